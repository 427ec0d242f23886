"""Following a moving sensor, one scan at a time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._align import Verdict
from ._arrays import Doubles, pose_of
from ._cloud import Cloud
from ._handles import Compiled
from ._imu import ImuSample, InertialState
from ._options import LocalizerOptions, OdometryOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class ScanPose(Verdict):
    """Where a scan was taken, with the map's Verdict on that. The covariance takes the map as exact.

    Attributes:
        T_world_sensor: (4, 4).
        matched: False if the scan found no place in the map. The pose then carries the last motion on.
        point_time: The instant that the pose is for, on the clock of the scan's times; None if it was not deskewed.
        velocity: (6,). At time t the sensor was at `T_world_sensor Exp((t - point_time) velocity)`.
        voxel_size: That of the map. The scan was thinned to it, or more finely in a narrow place.
        segment: It rises by one wherever the tie to the poses before is lost.
        step_covariance: (6, 6), of the step from the pose before, for a BetweenFactor.
        imu_status: What became of the IMU's samples during this scan.
        inertial: Set where the IMU was used.
        seems_deskewed: Set once pairs of scans have fitted each other better as they were given than deskewed.
    """

    T_world_sensor: Doubles
    matched: bool
    point_time: float | None
    velocity: Doubles
    voxel_size: float
    segment: int = 0
    step_covariance: Doubles = field(default_factory=lambda: np.eye(6))
    imu_status: Literal["absent", "used", "saturated", "not_covered", "disagrees"] = "absent"
    inertial: InertialState | None = None
    seems_deskewed: bool = False


def placed_in_world(scan: Cloud | ArrayLike, pose: ScanPose) -> Cloud:
    """The scan in the world's frame, each point moved by the pose at its own time."""
    return _core.placed_in_world(scan, pose)


class _Follower(Compiled):
    _kind: str

    def _call(self, method: str, *arguments: object) -> Any:
        return getattr(_core, f"{self._kind}_{method}")(self, *arguments)

    def track(self, scan: Cloud | ArrayLike, stamp: float | None = None) -> ScanPose:
        """Takes the next scan, in the sensor's frame. `stamp` is in seconds. An empty scan stands for a lost one."""
        pose: ScanPose = self._call("track", scan, stamp)
        return pose

    def predict(self, T_world_sensor: ArrayLike, covariance: ArrayLike | None = None) -> None:
        """Predicts the next scan's pose, as from wheels. By default the (6, 6) covariance is learnt as it goes."""
        self._call("predict", pose_of(T_world_sensor), covariance)

    def add_imu(self, sample: ImuSample) -> None:
        """Takes a sample. A scan uses those that have come by then, so pass it after those of its sweep."""
        self._call("add_imu", sample)

    def pose_at(self, stamp: float) -> Doubles | None:
        """`T_world_sensor` from a second before the last scan up to the newest sample; None without the IMU."""
        pose: Doubles | None = self._call("pose_at", stamp)
        return pose


class _MapFollower(_Follower):
    def map(self) -> Cloud:
        """The sensor's surroundings in the world's frame, with a point and a normal for each voxel."""
        cloud: Cloud = self._call("map")
        return cloud


class Odometry(_MapFollower):
    """Matches each scan with a map of those before it. The first gets the pose `initial`, or the identity."""

    _kind = "Odometry"

    def __init__(self, initial: ArrayLike | None = None, **options: Unpack[OdometryOptions]) -> None:
        self._compiled = _core.make_odometry(pose_of(initial), options)


class Localizer(_MapFollower):
    """Matches each scan with a map that was made before. `initial` is a rough pose for the first scan."""

    _kind = "Localizer"

    def __init__(self, map: Cloud | ArrayLike, initial: ArrayLike, **options: Unpack[LocalizerOptions]) -> None:
        self._compiled = _core.make_localizer(map, pose_of(initial), options)
