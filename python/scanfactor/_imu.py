"""An IMU's samples, their files, and what odometry makes of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, pose_of
from ._options import ReadOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class ImuSample:
    """Seconds on the scans' clock, radians a second, and specific force in m/s^2 or g, along the IMU's own axes."""

    stamp: float
    rate: ArrayLike
    force: ArrayLike


@dataclass(frozen=True, eq=False)
class InertialState:
    """What is estimated with an IMU.

    Attributes:
        velocity: (3,): the sensor's, along the world's axes, as is `gravity`.
        gyroscope_bias: (3,), along the IMU's axes, as is `accelerometer_bias`.
        sweep: Even instants of the sweep, each with the sensor's pose then, relative to the one that is reported.
    """

    velocity: Doubles
    velocity_covariance: Doubles
    gyroscope_bias: Doubles
    accelerometer_bias: Doubles
    gravity: Doubles
    sweep: list[tuple[float, Doubles]]


@dataclass(frozen=True, eq=False)
class ImuFit:
    """Seconds to add to the stamps, the mounting, a factor for the rates, and the share of the turning left over."""

    clock_offset: float
    T_sensor_imu: Doubles
    rate_scale: float
    unexplained: float


def read_imu(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> list[ImuSample]:
    """Reads a table with a header, a KITTI `oxts` folder, or the Imu messages of a recording."""
    return _core.read_imu(path, options)


def write_imu(file: str | PathLike[str], samples: Sequence[ImuSample]) -> None:
    """Writes a table with the header t,wx,wy,wz,ax,ay,az."""
    _core.write_imu(file, samples)


def fit_imu(
    samples: Sequence[ImuSample], stamps: ArrayLike, poses: ArrayLike, T_sensor_imu: ArrayLike | None = None
) -> ImuFit | None:
    """The mounting and timing under which the gyroscope agrees best with the poses. None if they hardly turn."""
    return _core.fit_imu(samples, stamps, poses, pose_of(T_sensor_imu))
