from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Doubles, packed, pose_of
from ._options import FeatureOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

# For each field, the shape of one point's entry and the type that the library keeps it in.
_LAYOUTS: dict[str, tuple[tuple[int, ...], type]] = {
    "points": ((3,), np.float64),
    "intensities": ((), np.float32),
    "colors": ((3,), np.float32),
    "times": ((), np.float64),
    "rings": ((), np.uint16),
    "normals": ((3,), np.float32),
    "covariances": ((3, 3), np.float32),
}


@dataclass(eq=False)
class Cloud:
    """Points, and optional fields with one entry for each. The arrays may have any real type and any strides.

    A cloud that scanfactor returned is matched without a copy, also after its arrays were changed in place, so do not
    write to it during a call. One with other arrays is copied for each call.

    Attributes:
        points: (N, 3), in any unit of length.
        intensities: (N,), in the sensor's own range.
        colors: (N, 3): red, green and blue, from 0 to 1.
        times: (N,): seconds, absolute or from any instant.
        rings: (N,): the laser that measured the point.
        normals: (N, 3), of unit length.
        covariances: (N, 3, 3), positive definite.
    """

    points: NDArray[Any]
    intensities: NDArray[Any] | None = None
    colors: NDArray[Any] | None = None
    times: NDArray[Any] | None = None
    rings: NDArray[Any] | None = None
    normals: NDArray[Any] | None = None
    covariances: NDArray[Any] | None = None

    def __len__(self) -> int:
        return len(self.points)


@dataclass(eq=False)
class Features:
    """The points that LOAM matches."""

    edges: Cloud
    planes: Cloud


def fields_of(name: str, cloud: Cloud | ArrayLike) -> dict[str, Any]:
    if not isinstance(cloud, Cloud):
        return {"points": packed(name, cloud, (None, 3))}
    return {
        field: packed(f"{name}.{field}", getattr(cloud, field), (len(cloud), *shape), dtype)
        for field, (shape, dtype) in _LAYOUTS.items()
        if getattr(cloud, field) is not None
    }


def cloud_of(fields: dict[str, Any]) -> Cloud:
    shaped = {field: flat.reshape(-1, *_LAYOUTS[field][0]) for field, flat in fields.items()}
    return Cloud(**shaped) if shaped else Cloud(np.empty((0, 3)))


def voxel_filter(cloud: Cloud | ArrayLike, size: float) -> Cloud:
    """One point for each occupied cube of side `size`: the mean of its points and their fields."""
    return _core.voxel_filter(cloud, size)


def transformed(cloud: Cloud | ArrayLike, T_new_old: ArrayLike) -> Cloud:
    """The cloud in another frame: points moved, normals and covariances turned."""
    return _core.transformed(cloud, pose_of(T_new_old))


def deskewed(cloud: Cloud, T_target_begin: ArrayLike, T_target_end: ArrayLike) -> Cloud:
    """The cloud in the target's frame, each point moved by the pose of its own time between the first and the last."""
    return _core.deskewed(cloud, pose_of(T_target_begin), pose_of(T_target_end))


def sweep_duration(cloud: Cloud) -> float:
    """The seconds from the first of its returns to the last; 0 if it has no times."""
    return _core.sweep_duration(cloud)


def estimate_normals(cloud: Cloud | ArrayLike, neighbors: int = 10) -> Doubles:
    """(N, 3): unit normals that face the origin. Thin a dense scan first, or all neighbours lie on one scan line."""
    return _core.estimate_normals(cloud, neighbors)


def estimate_covariances(cloud: Cloud | ArrayLike, neighbors: int = 10) -> Doubles:
    """(N, 3, 3): GICP's, with variance 0.001 along the normal and 1 across it."""
    return _core.estimate_covariances(cloud, neighbors)


def extract_features(cloud: Cloud | ArrayLike, **options: Unpack[FeatureOptions]) -> Features:
    """Picks edges and planes by their curvature along each ring. The cloud must be in the sensor's frame."""
    return _core.extract_features(cloud, options)


def describe_intensity_mismatch(target: Cloud, source: Cloud) -> str | None:
    """If the intensities seem to be on different scales, which the colour methods cannot compare, says how."""
    return _core.describe_intensity_mismatch(target, source)
