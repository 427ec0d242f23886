"""Costs of one relative pose, and the solver for them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, pose_of
from ._handles import Compiled
from ._options import CostOptions, MinimizeOptions, SolverOptions
from ._progress import Counts
from ._scans import Scan

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Linearization:
    """A cost to second order: `cost(T Exp(x)) ~ cost + g @ x + x @ H @ x / 2`. `inliers` counts the matched terms."""

    H: Doubles
    g: Doubles
    cost: float
    inliers: int
    full_newton: bool = False


class Cost(Compiled):
    """A function of one relative pose, from `make_cost`. It never changes, so threads and factors can share it."""

    def __init__(self, compiled: _core.Handle) -> None:
        self._compiled = compiled

    def __len__(self) -> int:
        """The number of terms."""
        return _core.Cost_size(self)

    @property
    def name(self) -> str:
        """The method."""
        return _core.Cost_name(self)

    def linearize(self, T_target_source: ArrayLike) -> Linearization:
        """Matches afresh and linearizes."""
        return _core.Cost_linearize(self, pose_of(T_target_source))


class SweepCost(Compiled):
    """A function of the source's poses at the first and the last of its times, from `make_sweep_cost`."""

    def __init__(self, compiled: _core.Handle) -> None:
        self._compiled = compiled

    def __len__(self) -> int:
        """The number of terms."""
        return _core.SweepCost_size(self)

    @property
    def name(self) -> str:
        """The method."""
        return _core.SweepCost_name(self)

    def linearize(self, T_target_begin: ArrayLike, T_target_end: ArrayLike) -> Linearization:
        """Matches afresh and linearizes in twelve coordinates, the begin pose's first."""
        return _core.SweepCost_linearize(self, pose_of(T_target_begin), pose_of(T_target_end))


def make_cost(target: Scan, source: Scan, **options: Unpack[CostOptions]) -> Cost:
    """The cost of laying `source` on `target`, by any `method` but the ct ones. It keeps both alive."""
    return Cost(_core.make_cost(target, source, options))


def make_sweep_cost(target: Scan, source: Scan, **options: Unpack[CostOptions]) -> SweepCost:
    """The cost of a source that moved while it was scanned, and has times. `method` is "ct-icp" or "ct-gicp"."""
    return SweepCost(_core.make_sweep_cost(target, source, options))


@dataclass(frozen=True, eq=False)
class Correspondence:
    """A source point, its match in the target's frame or None, the way from where it lands to that, and its cost."""

    source: Doubles
    target: Doubles | None
    residual: Doubles
    cost: float
    inlier: bool


def correspondences_of(cost: Cost, T_target_source: ArrayLike) -> list[Correspondence]:
    """A cost of `make_cost` point by point, in the order of the source's `Scan.points`."""
    return _core.correspondences_of(cost, T_target_source)


@dataclass(frozen=True, eq=False)
class Solution:
    """Where `minimize` ended. `converged` says that the steps became small, not that the pose is right."""

    T_target_source: Doubles
    linearization: Linearization
    counts: Counts
    converged: bool
    tolerance: float


def minimize(cost: Cost, initial: ArrayLike | None = None, **options: Unpack[MinimizeOptions]) -> Solution:
    """The solver behind `align`: Levenberg-Marquardt over one pose, at one scale and with no verdict."""
    return _core.minimize(cost, pose_of(initial), options)


def minimize_in(form: str, cost: Cost, initial: ArrayLike | None = None, **options: Unpack[SolverOptions]) -> Solution:
    """`minimize`, with steps added to a "small-angle", "rotation-vector" or "quaternion" form of the rotation."""
    if "lock" in options:
        raise TypeError("only minimize can lock axes")
    return _core.minimize_in(form, cost, pose_of(initial), options)
