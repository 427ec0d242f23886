"""The keyword arguments, for type checkers. docs/python.md gives their meanings; None stands for a default."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from ._handles import Device
from ._progress import Iteration

Axes: TypeAlias = Iterable[Literal["x", "y", "z", "roll", "pitch", "yaw"]]


class ReadOptions(TypedDict, total=False):
    floats_per_point: int
    topic: str | None
    max_megabytes: int
    on_warning: Callable[[str], object] | None


class ScanOptions(TypedDict, total=False):
    voxel_size: float | None
    neighbors: int


class FeatureOptions(TypedDict, total=False):
    voxel_size: float | None
    edge_curvature: float
    plane_curvature: float
    sectors: int
    edges_per_sector: int


class CostOptions(TypedDict, total=False):
    method: str
    max_distance: float | None
    resolution: float | None
    kernel: str | None
    kernel_scale: float | None
    elementwise: bool
    validate_scan_lines: bool
    photometric_weight: float
    search: str
    outlier_ratio: float
    regularization: float
    covariance: str
    hessian: str
    residual_guard: bool
    eigenvalue_guard: bool
    residual_threshold: float
    magnusson_constants: bool
    device: Device | None
    skip_threshold: float


class SolverOptions(TypedDict, total=False):
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None


class MinimizeOptions(SolverOptions, total=False):
    lock: Axes


class AlignOptions(ScanOptions, FeatureOptions, CostOptions, MinimizeOptions, total=False):
    levels: int | None
    threads: int


class GlobalOptions(AlignOptions, total=False):
    upright: bool


class RefineOptions(AlignOptions, total=False):
    optimizer: str
    window: int
    min_overlap: float


class ImuOptions(TypedDict, total=False):
    T_sensor_imu: ArrayLike | None
    gyroscope_noise: float | None
    accelerometer_noise: float | None
    gyroscope_walk: float
    accelerometer_walk: float


class OdometryOptions(ImuOptions, total=False):
    voxel_size: float | None
    min_range: float
    max_range: float | None
    deskew: bool
    method: str
    lock: Axes
    threads: int


class LocalizerOptions(OdometryOptions, total=False):
    search_radius: float
    search_angle: float
    anywhere: bool


class TrackingOptions(TypedDict, total=False):
    kernel: str
    kernel_scale: float
    max_error: float | None
    far_depth: float | None


class GeoreferenceOptions(TypedDict, total=False):
    lever_arm: ArrayLike | None
    tilt_sigma: float


class BundleOptions(TypedDict, total=False):
    rotation: str
    max_iterations: int
    tolerance: float
    threads: int
    on_iteration: Callable[[int, float], object] | None


class SimulationOptions(TypedDict, total=False):
    scene: str
    scans: int
    rings: int
    columns: int
    range_noise: float
    step: float | None
    motion_distortion: bool
    handheld: bool
    flying: bool
    seed: int
    threads: int
