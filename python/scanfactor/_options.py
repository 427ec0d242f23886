"""The keyword arguments, for type checkers. docs/python.md gives their meanings; None stands for a default."""

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._core import Device


class ReadOptions(TypedDict, total=False):
    floats_per_point: int
    topic: str | None
    max_megabytes: int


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


class AlignOptions(ScanOptions, FeatureOptions, CostOptions, total=False):
    max_iterations: int
    tolerance: float
    rotation_tolerance: float | None
    translation_tolerance: float | None
    hold_through_trials: bool
    levels: int | None
    threads: int
    lock: Iterable[Literal["x", "y", "z", "roll", "pitch", "yaw"]]


class OdometryOptions(TypedDict, total=False):
    voxel_size: float | None
    min_range: float
    max_range: float | None
    deskew: bool
    method: str
    lock: Iterable[Literal["x", "y", "z", "roll", "pitch", "yaw"]]
    threads: int


class LocalizerOptions(OdometryOptions, total=False):
    search_radius: float
    search_angle: float
    anywhere: bool
