"""The costs as factors for the `gtsam` package, on `gtsam.Pose3` variables that are each a `T_world_scan`."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Doubles
from ._costs import Cost, Linearization, SweepCost

try:
    import gtsam
except ImportError as error:
    raise ImportError("scanfactor.gtsam needs the gtsam package: pip install gtsam") from error

__all__ = ["matching_factor", "sweep_factor", "weight_for_deviation"]


def matching_factor(
    target: int | gtsam.Pose3, source: int, cost: Cost, *, weight: float = 1, damping: float = 0
) -> gtsam.CustomFactor:
    """A factor whose error is `weight` times the cost at the pose of `source` relative to `target`.

    `target` is a key, or the pose of a target that does not move. `damping` is the share of the Hessian's mean
    curvature that is added in every direction. It moves no optimum, and about 1e-5 keeps the undamped optimizers,
    iSAM2 among them, from raising in a corridor.
    """
    _require_kind(cost, Cost)
    return _Residual(target, [source], cost.linearize, weight, damping).factor()


def sweep_factor(
    target: int | gtsam.Pose3, begin: int, end: int, cost: SweepCost, *, weight: float = 1, damping: float = 0
) -> gtsam.CustomFactor:
    """As `matching_factor`, on the sensor's poses at the begin and the end of a sweep."""
    _require_kind(cost, SweepCost)
    return _Residual(target, [begin, end], cost.linearize, weight, damping).factor()


def weight_for_deviation(cost: Cost, T_target_source: ArrayLike, deviation: float) -> float:
    """The weight at which the cost holds the translation as firmly as a measurement with this standard deviation."""
    if not 0 < deviation < math.inf:
        raise ValueError(f"deviation must be above 0, not {deviation}")
    linearization = cost.linearize(T_target_source)
    if linearization.inliers == 0:
        raise ValueError("the cost has no inliers at this pose")
    return float(1 / (deviation**2 * _stiffness_of(linearization.H)[3]))


def _require_kind(cost: object, kind: type) -> None:
    if not isinstance(cost, kind):
        raise TypeError(f"cost must be a scanfactor.{kind.__name__}, not {type(cost).__name__}")


def _stiffness_of(H: Doubles) -> Doubles:
    """The diagonal, with each rotation's and each translation's three entries replaced by their mean."""
    means = np.abs(H.diagonal()).reshape(-1, 3).mean(axis=1)
    return np.repeat(np.maximum(means, 1e-100), 3)


def _jacobian_of(at: Linearization, damping: float) -> Doubles:
    """J such that, with the residual r = (sqrt(2 cost), 0, ..., 0), J'r is g and J'J is H.

    No square has the curvature H where that is below g g' / (2 cost), as a Newton Hessian's may be. There it is raised.
    """
    stiffness = _stiffness_of(at.H)
    first_row = at.g / math.sqrt(2 * at.cost) if at.cost > 0 else np.zeros_like(at.g)
    # Rotation and translation are brought to one scale, or the smaller would be lost to rounding.
    scale = np.sqrt(stiffness)
    curvatures, directions = np.linalg.eigh((at.H - np.outer(first_row, first_row)) / np.outer(scale, scale))
    roots = np.sqrt(np.maximum(curvatures, 0) + damping)
    return np.vstack([first_row, roots[:, None] * directions.T * scale])


class _Residual:
    """What a CustomFactor calls."""

    def __init__(
        self,
        target: int | gtsam.Pose3,
        sources: list[int],
        linearize: Callable[..., Linearization],
        weight: float,
        damping: float,
    ) -> None:
        if not 0 < weight < math.inf:
            raise ValueError(f"weight must be above 0, not {weight}")
        if not 0 <= damping < math.inf:
            raise ValueError(f"damping must be 0 or more, not {damping}")
        self._fixed = target if isinstance(target, gtsam.Pose3) else None
        self._keys = sources if isinstance(target, gtsam.Pose3) else [target, *sources]
        if len(set(self._keys)) < len(self._keys):
            raise ValueError("the factor has the same key twice")
        self._rows = 1 + 6 * len(sources)
        self._linearize = linearize
        self._weight = weight
        self._damping = damping
        self._last: tuple[Doubles, Linearization] | None = None

    def factor(self) -> gtsam.CustomFactor:
        return gtsam.CustomFactor(gtsam.noiseModel.Unit.Create(self._rows), self._keys, self)

    def __call__(self, factor: gtsam.CustomFactor, values: gtsam.Values, jacobians: list[Doubles] | None) -> Doubles:
        poses = [values.atPose3(key) for key in factor.keys()]  # noqa: SIM118 (it is no dict)
        target = poses.pop(0) if self._fixed is None else self._fixed
        relatives = [target.between(pose) for pose in poses]
        at = self._linearized(np.array([pose.matrix() for pose in relatives]))
        if jacobians is not None:
            blocks = np.hsplit(math.sqrt(self._weight) * _jacobian_of(at, self._damping), len(relatives))
            if self._fixed is None:
                # Exp(-a) T = T Exp(-Ad(T^-1) a)
                moves = np.vstack([-pose.inverse().AdjointMap() for pose in relatives])
                blocks.insert(0, np.hstack(blocks) @ moves)
            for i, block in enumerate(blocks):
                jacobians[i] = np.asfortranarray(block)
        residual = np.zeros(self._rows)
        residual[0] = math.sqrt(2 * self._weight * max(at.cost, 0))
        return residual

    def _linearized(self, relatives: Doubles) -> Linearization:
        # An optimizer asks for the error at a pose, and then for the Jacobians there.
        last = self._last
        if last is None or not np.array_equal(last[0], relatives):
            last = self._last = relatives, self._linearize(*relatives)
        return last[1]
