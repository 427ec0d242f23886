from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._align import Verdict
from ._arrays import Doubles, pose_of
from ._cloud import Cloud, cloud_of, fields_of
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
        voxel_size: The size to which the scan was thinned.
    """

    T_world_sensor: Doubles
    matched: bool
    point_time: float | None
    velocity: Doubles
    voxel_size: float


def placed_in_world(scan: Cloud | ArrayLike, pose: ScanPose) -> Cloud:
    """The scan in the world's frame, each point moved by the pose at its own time."""
    return cloud_of(_core.placed_in_world(fields_of("scan", scan), pose.T_world_sensor, pose.point_time, pose.velocity))


class Odometry:
    """Matches each scan with a map of those before it. The first gets the pose `initial`, or the identity."""

    def __init__(self, initial: ArrayLike | None = None, **options: Unpack[OdometryOptions]) -> None:
        self._compiled = _core.Odometry(pose_of("initial", initial), options)

    def track(self, scan: Cloud | ArrayLike, stamp: float | None = None) -> ScanPose:
        """Takes the next scan, in the sensor's frame. `stamp` is in seconds. An empty scan stands for a lost one."""
        return ScanPose(**self._compiled.track(fields_of("scan", scan), stamp))


class Localizer:
    """Matches each scan with a map that was made before. `initial` is a rough pose for the first scan."""

    def __init__(self, map: Cloud | ArrayLike, initial: ArrayLike, **options: Unpack[LocalizerOptions]) -> None:
        self._compiled = _core.Localizer(fields_of("map", map), pose_of("initial", initial), options)

    def track(self, scan: Cloud | ArrayLike, stamp: float | None = None) -> ScanPose:
        """As Odometry.track. The world is the map's frame."""
        return ScanPose(**self._compiled.track(fields_of("scan", scan), stamp))
