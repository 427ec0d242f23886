from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, pose_of
from ._cloud import Cloud, fields_of
from ._options import AlignOptions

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
    """

    status: Literal["converged", "degenerate", "poor_fit", "no_overlap", "iteration_limit"]
    covariance: Doubles
    weak_directions: Doubles
    inlier_fraction: float
    fit: float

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


def align(
    target: Cloud | ArrayLike,
    source: Cloud | ArrayLike,
    initial: ArrayLike | None = None,
    **options: Unpack[AlignOptions],
) -> Alignment:
    """Finds the pose that lays `source` on `target`, from `initial` or the identity.

    A cloud is a Cloud or an array of shape (N, 3). The main options are `method` ("gicp" by default), `voxel_size`
    (from the data by default), `lock` (such as ["z", "roll", "pitch"]) and `threads`.

    A failed match raises nothing: look at the result's `trusted`. Raises ValueError for an option out of range, a pose
    that is not rigid, or a cloud with no usable point.
    """
    clouds = fields_of("target", target), fields_of("source", source)
    fields = _core.align(*clouds, pose_of("initial", initial), options)
    return Alignment(scale=Scale(*fields.pop("scale")), **fields)
