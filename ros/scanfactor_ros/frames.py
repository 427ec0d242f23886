"""Poses and covariances between the library's conventions and those of ROS (REP 103)."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import scanfactor
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[np.float64]
TRANSLATION_FIRST = np.ix_([3, 4, 5, 0, 1, 2], [3, 4, 5, 0, 1, 2])


def pose_of(numbers: Sequence[float]) -> Doubles:
    """From x, y, z, qx, qy, qz and qw."""
    half_sine = float(np.linalg.norm(numbers[3:6]))
    if not np.isfinite(numbers).all() or half_sine == numbers[6] == 0:
        raise ValueError(f"{list(numbers)} is not a pose")
    turn = np.multiply(numbers[3:6], 2 * np.arctan2(half_sine, numbers[6]) / (half_sine or 1))
    T = scanfactor.se3_exp([*turn, 0, 0, 0])
    T[:3, 3] = numbers[:3]
    return T


def numbers_of(T: Doubles) -> list[float]:
    """The reverse of `pose_of`."""
    turn = scanfactor.se3_log(T)[:3]
    angle = float(np.linalg.norm(turn))
    return [float(number) for number in (*T[:3, 3], *(turn * np.sin(angle / 2) / (angle or 1)), np.cos(angle / 2))]


def twist_covariance(covariance: Doubles, T_base_sensor: Doubles) -> Doubles:
    """From a step of the sensor, rotation first, to one of the base along its own axes, translation first."""
    carry = scanfactor.adjoint(T_base_sensor)
    return (carry @ covariance @ carry.T)[TRANSLATION_FIRST]


def pose_covariance(covariance: Doubles, T_base_sensor: Doubles, T_world_base: Doubles) -> Doubles:
    """The same along the world's fixed axes, as a PoseWithCovariance has it."""
    turn = np.kron(np.eye(2), T_world_base[:3, :3])
    return np.asarray(turn @ twist_covariance(covariance, T_base_sensor) @ turn.T)
