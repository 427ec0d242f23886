"""Steps of poses in GTSAM's conventions, and how far a trajectory is from a reference."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles


@dataclass(frozen=True)
class PoseGap:
    """A length, and an angle in radians."""

    translation: float
    rotation: float


@dataclass(frozen=True)
class TrajectoryError:
    """The mean and the largest gap."""

    mean: PoseGap
    max: PoseGap


def se3_exp(step: ArrayLike) -> Doubles:
    """The pose of a step of six numbers: rotation, then translation."""
    return _core.se3_exp(step)


def se3_log(T: ArrayLike) -> Doubles:
    """The step whose `se3_exp` is T."""
    return _core.se3_log(T)


def adjoint(T: ArrayLike) -> Doubles:
    """(6, 6), with `T @ se3_exp(x) == se3_exp(adjoint(T) @ x) @ T`. It takes covariances to another frame."""
    return _core.adjoint(T)


def gap_between(a: ArrayLike, b: ArrayLike) -> PoseGap:
    """How far apart two poses are."""
    return _core.gap_between(a, b)


def made_rigid(T: ArrayLike) -> Doubles:
    """The nearest rigid pose to one that rounding has bent. Raises ValueError for one that is scaled or sheared."""
    return _core.made_rigid(T)


def aligned_with(reference: ArrayLike, poses: ArrayLike) -> Doubles:
    """`poses`, (N, 4, 4), moved as one rigid body so that their positions are nearest to the reference's."""
    return _core.aligned_with(reference, poses)


def absolute_error(poses: ArrayLike, reference: ArrayLike) -> PoseGap:
    """ATE: the root mean square of the gaps between the poses as they are."""
    return _core.absolute_error(poses, reference)


def relative_error(poses: ArrayLike, reference: ArrayLike) -> PoseGap:
    """RPE: the root mean square of the gaps between the steps from each pose to the next."""
    return _core.relative_error(poses, reference)


def kitti_drift(
    poses: ArrayLike, reference: ArrayLike, lengths: ArrayLike = (100, 200, 300, 400, 500, 600, 700, 800)
) -> PoseGap | None:
    """The mean error for each unit of length, over stretches of these lengths. None if the reference is too short."""
    return _core.kitti_drift(poses, reference, lengths)


def error_from_first_pose(poses: ArrayLike, reference: ArrayLike) -> TrajectoryError:
    """Over every pose but the first, each taken relative to the first."""
    return _core.error_from_first_pose(poses, reference)
