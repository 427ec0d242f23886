"""The keyword arguments, for type checkers. The build writes this from apps/options/tables.hpp."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from ._handles import Device
from ._progress import Iteration

Axes: TypeAlias = Iterable[Literal["x", "y", "z", "roll", "pitch", "yaw"]]


class ReadOptions(TypedDict, total=False):
    floats_per_point: int
    max_megabytes: int
    topic: str | None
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
    search: str
    outlier_ratio: float
    regularization: float
    covariance: str
    hessian: str
    residual_threshold: float
    magnusson_constants: bool
    residual_guard: bool
    eigenvalue_guard: bool
    photometric_weight: float
    validate_scan_lines: bool
    device: Device | None
    skip_threshold: float


class SolverOptions(TypedDict, total=False):
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None


class MinimizeOptions(TypedDict, total=False):
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None
    lock: Axes


class AlignOptions(TypedDict, total=False):
    voxel_size: float | None
    neighbors: int
    levels: int | None
    method: str
    max_distance: float | None
    resolution: float | None
    kernel: str | None
    kernel_scale: float | None
    elementwise: bool
    search: str
    outlier_ratio: float
    regularization: float
    covariance: str
    hessian: str
    residual_threshold: float
    magnusson_constants: bool
    residual_guard: bool
    eigenvalue_guard: bool
    photometric_weight: float
    validate_scan_lines: bool
    device: Device | None
    skip_threshold: float
    edge_curvature: float
    plane_curvature: float
    sectors: int
    edges_per_sector: int
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None
    threads: int
    lock: Axes


class GlobalOptions(TypedDict, total=False):
    voxel_size: float | None
    neighbors: int
    levels: int | None
    method: str
    max_distance: float | None
    resolution: float | None
    kernel: str | None
    kernel_scale: float | None
    elementwise: bool
    search: str
    outlier_ratio: float
    regularization: float
    covariance: str
    hessian: str
    residual_threshold: float
    magnusson_constants: bool
    residual_guard: bool
    eigenvalue_guard: bool
    photometric_weight: float
    validate_scan_lines: bool
    device: Device | None
    skip_threshold: float
    edge_curvature: float
    plane_curvature: float
    sectors: int
    edges_per_sector: int
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None
    threads: int
    lock: Axes
    upright: bool


class RefineOptions(TypedDict, total=False):
    voxel_size: float | None
    neighbors: int
    levels: int | None
    method: str
    max_distance: float | None
    resolution: float | None
    kernel: str | None
    kernel_scale: float | None
    elementwise: bool
    search: str
    outlier_ratio: float
    regularization: float
    covariance: str
    hessian: str
    residual_threshold: float
    magnusson_constants: bool
    residual_guard: bool
    eigenvalue_guard: bool
    photometric_weight: float
    validate_scan_lines: bool
    device: Device | None
    skip_threshold: float
    edge_curvature: float
    plane_curvature: float
    sectors: int
    edges_per_sector: int
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    on_iteration: Callable[[Iteration], object] | None
    threads: int
    lock: Axes
    optimizer: str
    window: int
    min_overlap: float


class ImuOptions(TypedDict, total=False):
    T_sensor_imu: ArrayLike | None
    gyroscope_noise: float | None
    accelerometer_noise: float | None
    gyroscope_walk: float
    accelerometer_walk: float


class OdometryOptions(TypedDict, total=False):
    method: str
    lock: Axes
    voxel_size: float | None
    min_range: float
    max_range: float | None
    deskew: bool
    threads: int
    T_sensor_imu: ArrayLike | None
    gyroscope_noise: float | None
    accelerometer_noise: float | None
    gyroscope_walk: float
    accelerometer_walk: float


class LocalizerOptions(TypedDict, total=False):
    anywhere: bool
    search_radius: float
    search_angle: float
    method: str
    lock: Axes
    voxel_size: float | None
    min_range: float
    max_range: float | None
    deskew: bool
    threads: int
    T_sensor_imu: ArrayLike | None
    gyroscope_noise: float | None
    accelerometer_noise: float | None
    gyroscope_walk: float
    accelerometer_walk: float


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
