"""A camera's pose from known points, and bundle adjustment."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, identity, zeros
from ._costs import Cost
from ._handles import require_gtsam
from ._options import BundleOptions, TrackingOptions
from ._progress import OnProgress

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False)
class Pinhole:
    """A camera that looks along its z axis, with x to the right and y down. Lengths are in pixels."""

    fx: float
    fy: float
    cx: float = 0
    cy: float = 0
    T_body_camera: ArrayLike = field(default_factory=identity)


@dataclass(eq=False)
class StereoPair:
    """Two cameras on one body. They need not be rectified."""

    left: Pinhole
    right: Pinhole


def rectified_pair(left: Pinhole, baseline: float) -> StereoPair:
    """The pair whose right camera is a copy of `left`, moved along its x axis by `baseline`."""
    return _core.rectified_pair(left, baseline)


@dataclass(eq=False)
class PixelMatch:
    """A known point and where it was seen, as column and row.

    Attributes:
        translation_weight: At 0 the point steers only the rotation.
        information: In place of `sigma`, the inverse covariance: (2, 2), or (4, 4) with a right pixel.
    """

    point: ArrayLike
    pixel: ArrayLike
    right_pixel: ArrayLike | None = None
    sigma: float = 1
    translation_weight: float = 1
    information: ArrayLike | None = None


def make_tracking_cost(
    camera: Pinhole | StereoPair, matches: Sequence[PixelMatch], **options: Unpack[TrackingOptions]
) -> Cost:
    """The robust reprojection error, as a cost of the pose of the body that carries the camera."""
    make = _core.make_stereo_tracking_cost if isinstance(camera, StereoPair) else _core.make_tracking_cost
    return Cost(make(camera, matches, options))


@dataclass(eq=False)
class BundleCamera:
    """A camera of "Bundle Adjustment in the Large". It looks along -z, and `rotation` is an axis times an angle."""

    rotation: ArrayLike = field(default_factory=zeros)
    translation: ArrayLike = field(default_factory=zeros)
    focal_length: float = 1
    k1: float = 0
    k2: float = 0


@dataclass(eq=False)
class BundleObservation:
    """Where a camera saw a landmark, from the image's centre."""

    camera: int
    landmark: int
    pixel: ArrayLike


@dataclass(eq=False)
class BundleProblem:
    """`landmarks` is (N, 3)."""

    cameras: list[BundleCamera]
    landmarks: Doubles
    observations: list[BundleObservation]


@dataclass(frozen=True)
class BundleSummary:
    """`converged` is False if it stopped at `max_iterations`."""

    initial_cost: float
    final_cost: float
    iterations: int
    converged: bool


def bundle_cost(problem: BundleProblem) -> float:
    """Half the sum of squared pixel errors."""
    return _core.bundle_cost(problem)


def read_bundle_problem(file: str | PathLike[str]) -> BundleProblem:
    """Reads the text format of "Bundle Adjustment in the Large"."""
    return _core.read_bundle_problem(file)


def write_bundle_problem(file: str | PathLike[str], problem: BundleProblem) -> None:
    """Writes that format, with every digit."""
    _core.write_bundle_problem(file, problem)


def adjust_bundle(
    problem: BundleProblem, *, on_progress: OnProgress = None, **options: Unpack[BundleOptions]
) -> BundleSummary:
    """Replaces the problem's cameras and landmarks by ones of a lower cost. Nothing is held fixed."""
    require_gtsam("adjust_bundle")
    summary, (problem.cameras, problem.landmarks) = _core.adjust_bundle(problem, options, on_progress)
    return summary
