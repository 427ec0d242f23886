"""Many scans at once: refining their poses, closing loops, and anchoring the map to measured positions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._align import Scale, Verdict
from ._arrays import Doubles, pose_of
from ._cloud import Cloud
from ._files import ScanSequence
from ._handles import require_gtsam
from ._odometry import ScanPose, _Follower
from ._options import GeoreferenceOptions, OdometryOptions, RefineOptions
from ._progress import Counts, OnProgress
from ._scans import Scan

if TYPE_CHECKING:
    from typing_extensions import Unpack


Clouds: TypeAlias = Sequence[Cloud | ArrayLike] | ScanSequence | Callable[[int], Cloud | ArrayLike]


@dataclass(frozen=True, eq=False)
class PairVerdict(Verdict):
    """The Verdict on the pose between two scans, which `target` and `source` index."""

    target: int
    source: int


@dataclass(frozen=True)
class Doubt:
    """A place at which a map may be wrong, by the indices of two scans.

    Attributes:
        cause: "contradiction" if around the two the map has points where the sensor saw empty space. "lookalike" if
            they show one place that has changed or two that look alike, and were not tied. "loose" if the scans from
            the first to the second leave a direction open, and nothing else holds them.
    """

    cause: Literal["contradiction", "lookalike", "loose"]
    first: int
    second: int


@dataclass(frozen=True, eq=False)
class Refinement:
    """The result of `refine`.

    Attributes:
        poses: (N, 4, 4), each a `T_world_scan`.
        pairs: Every pair that was matched.
        pieces: The groups of scans that trusted pairs tie together. How one lies to another is not known.
        T_begin_end: For the ct methods, each scan's motion during its sweep; otherwise empty.
        doubts: The places at which the map may be wrong.
    """

    poses: Doubles
    pairs: list[PairVerdict]
    pieces: list[list[int]]
    counts: Counts
    scale: Scale
    T_begin_end: Doubles
    tolerance: float
    # It is no field, for the same reason as Verdict.free_space_fraction.
    if TYPE_CHECKING:
        doubts: list[Doubt] = field(default_factory=list, kw_only=True)
    else:
        doubts: InitVar[Sequence[Doubt]] = field(default=(), kw_only=True)

        def __post_init__(self, doubts: Sequence[Doubt]) -> None:
            object.__setattr__(self, "doubts", list(doubts))

    @property
    def trusted(self) -> bool:
        """Whether all scans are in one piece, and no place is in doubt."""
        return len(self.pieces) == 1 and not self.doubts


def _reader(scans: Clouds | Sequence[Scan], poses: ArrayLike) -> object:
    if callable(scans):
        return scans
    if len(scans) != len(np.asarray(poses)):
        raise ValueError(f"there are {len(scans)} scans but {len(np.asarray(poses))} poses")
    return scans.__getitem__


def refine(
    scans: Clouds | Sequence[Scan],
    initial: ArrayLike,
    *,
    on_progress: OnProgress = None,
    **options: Unpack[RefineOptions],
) -> Refinement:
    """Improves the poses of overlapping scans in one graph. The first keeps its initial pose.

    A ScanSequence, or a function of the index, is read as it is needed, so it need not fit in memory.
    """
    require_gtsam("refine")
    if isinstance(scans, Sequence) and any(isinstance(scan, Scan) for scan in scans[:1]):
        return _core.refine_scans(scans, initial, options, on_progress)
    return _core.refine_read(_reader(scans, initial), initial, options, on_progress)


def refine_globally(
    scans: Sequence[Cloud | ArrayLike] | ScanSequence,
    *,
    upright: bool = False,
    on_progress: OnProgress = None,
    **options: Unpack[RefineOptions],
) -> Refinement:
    """For scans in no order, each in a frame of its own. The first scan of each piece gets the identity."""
    require_gtsam("refine_globally")
    return _core.refine_globally(scans, options, upright, on_progress)


def adjust_scans(
    scans: Clouds, poses: ArrayLike, *, on_progress: OnProgress = None, **options: Unpack[RefineOptions]
) -> Doubles:
    """LiDAR bundle adjustment of poses that are good already. Of the options it takes voxel_size, lock and threads."""
    require_gtsam("adjust_scans")
    return _core.adjust_scans(_reader(scans, poses), poses, options, on_progress)


@dataclass(frozen=True, eq=False)
class Loop(PairVerdict):
    """A place that was seen twice, with the pose that its match found."""

    T_target_source: Doubles


@dataclass(frozen=True, eq=False)
class SlamResult(Refinement):
    """The result of `Slam.finish`.

    Attributes:
        odometry: What odometry found of each scan, in its own drifting frame.
        dropped_loops: These passed their verdict, but disagree with the rest of the graph.
        T_upright_world: Turns the world so that z is up, if an IMU served most scans.
    """

    odometry: list[ScanPose]
    loops: list[Loop]
    dropped_loops: list[Loop]
    T_upright_world: Doubles | None


class Slam(_Follower):
    """Odometry with its loops closed: the pose that `track` gives jumps when one closes. It keeps no scans."""

    _kind = "Slam"

    def __init__(self, initial: ArrayLike | None = None, **options: Unpack[OdometryOptions]) -> None:
        require_gtsam("Slam")
        self._compiled = _core.make_slam(pose_of(initial), options)

    def trajectory(self) -> Doubles:
        """(N, 4, 4): `T_world_sensor` for each scan so far, corrected by the loops so far."""
        return _core.Slam_trajectory(self)

    def finish(self, *, on_progress: OnProgress = None) -> SlamResult:
        """Runs the last optimization. More scans may follow."""
        return _core.Slam_finish(self, on_progress)


def write_graph(file: str | PathLike[str], result: SlamResult) -> None:
    """Writes the poses, odometry's steps and the loops in g2o's format."""
    require_gtsam("write_graph")
    _core.write_graph(file, result)


@dataclass(frozen=True, eq=False)
class MeasuredPosition:
    """Where the antenna was at a scan, in a Cartesian frame with z up. A (3, 3) `covariance` replaces `sigma`."""

    scan: int
    position: ArrayLike
    sigma: float = 1
    covariance: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Georeference:
    """The poses in the positions' frame, and for each position the antenna's miss, in its sigmas."""

    poses: Doubles
    misses: Doubles
    consistent: bool
    fixes_heading: bool
    median_miss: float

    @property
    def trusted(self) -> bool:
        """Whether half of the misses are within 3, and the positions lie far enough apart to fix the heading."""
        return self.consistent and self.fixes_heading


def read_positions(file: str | PathLike[str], scans: ScanSequence, sigma: float = 1) -> list[MeasuredPosition]:
    """Reads rows of `[stamp] x y z`, and pairs them with the scans. `sigma` serves the rows that give none."""
    return _core.read_positions(file, scans, sigma)


def georeference(
    refinement: Refinement,
    positions: Sequence[MeasuredPosition],
    *,
    on_progress: OnProgress = None,
    **options: Unpack[GeoreferenceOptions],
) -> Georeference:
    """Anchors a Refinement or a SlamResult to measured positions, which may include outliers."""
    require_gtsam("georeference")
    return _core.georeference(refinement, positions, options, on_progress)
