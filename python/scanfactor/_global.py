"""Registration with no initial pose, and its three steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._align import Alignment
from ._arrays import Doubles
from ._cloud import Cloud
from ._options import GlobalOptions
from ._progress import OnProgress
from ._scans import Scan

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class GlobalAlignment(Alignment):
    """An Alignment, with the other pose if it is "ambiguous", and the number of keypoint matches that agree with it."""

    T_alternative: Doubles | None = None
    support: int = 0


def align_globally(
    target: Cloud | Scan | ArrayLike,
    source: Cloud | Scan | ArrayLike,
    *,
    on_progress: OnProgress = None,
    **options: Unpack[GlobalOptions],
) -> GlobalAlignment:
    """Finds the pose that lays `source` on `target`, however they lie. `upright` says that z is up in both."""
    prepared = isinstance(target, Scan) or isinstance(source, Scan)
    compiled = _core.align_globally_scans if prepared else _core.align_globally_clouds
    return compiled(target, source, options, on_progress)


@dataclass(frozen=True, eq=False)
class Keypoints:
    """`points` is (N, 3), and `descriptors` (N, 32)."""

    points: Doubles
    descriptors: Doubles


@dataclass(frozen=True, eq=False)
class PointMatch:
    """Two points that may be the same."""

    target: Doubles
    source: Doubles


@dataclass(frozen=True, eq=False)
class PoseHypothesis:
    """A rough pose, and the number of matches that it brings within the tolerance."""

    T_target_source: Doubles
    inliers: int


def describe_keypoints(scan: Scan) -> Keypoints:
    """The scan's points but for those amid a plane, each described by its surroundings."""
    return _core.describe_keypoints(scan)


def match_keypoints(target: Keypoints, source: Keypoints) -> list[PointMatch]:
    """Each keypoint with the most alike of the other side, the surest first. The scans need the same spacing."""
    return _core.match_keypoints(target, source)


def estimate_poses(matches: Sequence[PointMatch], tolerance: float, upright: bool = False) -> list[PoseHypothesis]:
    """Distinct poses that groups of the matches agree on, the best supported first."""
    return _core.estimate_poses(matches, tolerance, upright)
