"""The pose between two clouds from a rough start, and the verdict on it."""

# Annotations are evaluated here, since classes in other modules inherit these fields.
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, pose_of
from ._cloud import Cloud
from ._options import AlignOptions
from ._progress import Counts
from ._scans import Scan

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the clouds say about a pose.

    Attributes:
        status: Only "converged" is to be trusted.
        covariance: (6, 6), of a step `T Exp(x)`: rotation, then translation.
        weak_directions: (K, 6): unit steps that the overlap cannot see.
        inlier_fraction: The share of the thinned source that lies on the target's surface.
        fit: The share of agreement among the surfaces that fix the worst direction, from 0 to 1.
        free_space_fraction: Among the points that the other sensor could test, the share in space that it saw empty.
    """

    status: Literal["converged", "degenerate", "poor_fit", "no_overlap", "iteration_limit", "ambiguous"]
    covariance: Doubles
    weak_directions: Doubles
    inlier_fraction: float
    fit: float
    # A further field would come before those of the subclasses, and shift them in `dataclasses.astuple`.
    if TYPE_CHECKING:
        free_space_fraction: float = field(default=0.0, kw_only=True)
    else:
        free_space_fraction: InitVar[float] = field(default=0.0, kw_only=True)

        def __post_init__(self, free_space_fraction: float) -> None:
            object.__setattr__(self, "free_space_fraction", free_space_fraction)

    @property
    def trusted(self) -> bool:
        """Whether the status is "converged"."""
        return self.status == "converged"


@dataclass(frozen=True)
class Scale:
    """The lengths that were used at the finest level, whether given or chosen from the data."""

    voxel_size: float
    max_distance: float
    resolution: float
    kernel_scale: float
    levels: int


@dataclass(frozen=True, eq=False)
class Alignment(Verdict):
    """The result of `align`, with its Verdict.

    Attributes:
        T_target_source: (4, 4). For the ct methods, it is the pose at the source's first instant.
        T_target_end: For the ct methods, the pose at the source's last instant; otherwise None.
        iterations: Linearizations, over all levels.
        trials: Steps tried, each with its own damping.
        match_updates: Searches for matches.
        scale: The lengths that were used.
        tolerance: The stopping tolerance, as far as changing matches made it loosen.
    """

    T_target_source: Doubles
    T_target_end: Doubles | None
    iterations: int
    trials: int
    match_updates: int
    scale: Scale
    tolerance: float = 0

    @property
    def counts(self) -> Counts:
        """The three counts together, as other results have them."""
        return Counts(self.iterations, self.trials, self.match_updates)


def align(
    target: Cloud | Scan | ArrayLike,
    source: Cloud | Scan | ArrayLike,
    initial: ArrayLike | None = None,
    **options: "Unpack[AlignOptions]",
) -> Alignment:
    """Finds the pose that lays `source` on `target`, from `initial` or the identity.

    A cloud is a Cloud or an array of shape (N, 3); or both are Scans. The main options are `method` ("gicp" by
    default), `voxel_size` (from the data by default), `lock` (such as ["z", "roll", "pitch"]) and `threads`.

    A failed match raises nothing: look at the result's `trusted`. Raises ValueError for an option out of range, a pose
    that is not rigid, or a cloud with no usable point.
    """
    compiled = _core.align_scans if isinstance(target, Scan) or isinstance(source, Scan) else _core.align_clouds
    return compiled(target, source, pose_of(initial), options)


def judge(target: Scan, source: Scan, T_target_source: ArrayLike, **options: "Unpack[AlignOptions]") -> Verdict:
    """The verdict on a pose from anywhere, as `align` would give it had it ended there."""
    return _core.judge(target, source, T_target_source, options)


def overlap(target: Scan, source: Scan, T_target_source: ArrayLike, max_distance: float | None = None) -> float:
    """The share of the source's points that have one of the target's within `max_distance`, by default 3 spacings."""
    return _core.overlap(target, source, T_target_source, max_distance)


def explanation_of(status: str) -> str:
    """What a Verdict's status means."""
    return _core.explanation_of(status)


def describe_direction(step: ArrayLike, source: Cloud | ArrayLike) -> str:
    """A weak direction of `source` in words, such as "shifting along (0.99, 0.10, 0.00)"."""
    return _core.describe_direction(step, source)


def ignored_options(**options: "Unpack[AlignOptions]") -> list[str]:
    """The options that differ from their defaults and have no effect, such as "max_distance" for NDT."""
    return _core.ignored_options(options)
