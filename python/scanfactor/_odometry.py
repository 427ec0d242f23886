from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._align import Verdict
from ._arrays import Doubles, packed, pose_of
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
        segment: It rises by one wherever the tie to the poses before is lost.
        step_covariance: (6, 6), of the step from the pose before, for a BetweenFactor.
    """

    T_world_sensor: Doubles
    matched: bool
    point_time: float | None
    velocity: Doubles
    voxel_size: float
    segment: int = 0
    step_covariance: Doubles = field(default_factory=lambda: np.eye(6))


def placed_in_world(scan: Cloud | ArrayLike, pose: ScanPose) -> Cloud:
    """The scan in the world's frame, each point moved by the pose at its own time."""
    return cloud_of(_core.placed_in_world(fields_of("scan", scan), pose.T_world_sensor, pose.point_time, pose.velocity))


class _Follower:
    _compiled: _core.Odometry | _core.Localizer

    def track(self, scan: Cloud | ArrayLike, stamp: float | None = None) -> ScanPose:
        """Takes the next scan, in the sensor's frame. `stamp` is in seconds. An empty scan stands for a lost one."""
        return ScanPose(**self._compiled.track(fields_of("scan", scan), stamp))

    def predict(self, T_world_sensor: ArrayLike, covariance: ArrayLike | None = None) -> None:
        """Predicts the next scan's pose, as from wheels. By default the (6, 6) covariance is learnt as it goes."""
        given = None if covariance is None else packed("covariance", covariance, (6, 6))
        self._compiled.predict(pose_of("T_world_sensor", T_world_sensor), given)

    def map(self) -> Cloud:
        """The sensor's surroundings in the world's frame, with a point and a normal for each voxel."""
        return cloud_of(self._compiled.map())


class Odometry(_Follower):
    """Matches each scan with a map of those before it. The first gets the pose `initial`, or the identity."""

    def __init__(self, initial: ArrayLike | None = None, **options: Unpack[OdometryOptions]) -> None:
        self._compiled = _core.Odometry(pose_of("initial", initial), options)


class Localizer(_Follower):
    """Matches each scan with a map that was made before. `initial` is a rough pose for the first scan."""

    def __init__(self, map: Cloud | ArrayLike, initial: ArrayLike, **options: Unpack[LocalizerOptions]) -> None:
        self._compiled = _core.Localizer(fields_of("map", map), pose_of("initial", initial), options)
