"""A ray-cast LiDAR in made-up scenes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles
from ._cloud import Cloud
from ._handles import Compiled
from ._imu import ImuSample
from ._options import SimulationOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Simulator(Compiled):
    """A spinning LiDAR with a range of 80 m, carried through a `scene`. Sweep i starts at 0.1 i seconds."""

    def __init__(self, **options: Unpack[SimulationOptions]) -> None:
        self._compiled = _core.make_simulator(options)

    def __len__(self) -> int:
        return _core.Simulator_size(self)

    def stamp(self, index: int) -> float:
        """The second at which a sweep starts."""
        return _core.Simulator_stamp(self, index)

    def pose(self, index: int) -> Doubles:
        """`T_world_sensor` at the start of a sweep."""
        return _core.Simulator_pose(self, index)

    def pose_at(self, seconds: float) -> Doubles:
        """`T_world_sensor` at any time."""
        return _core.Simulator_pose_at(self, seconds)

    def scan(self, index: int) -> Cloud:
        """Casts a sweep. Each point is in the sensor's frame at its own time."""
        return _core.Simulator_scan(self, index)

    def imu_samples(self) -> list[ImuSample]:
        """What a cheap IMU at the sensor measures over all sweeps, at 200 Hz."""
        return _core.Simulator_imu_samples(self)


def disturbed(poses: ArrayLike, noise: float, seed: int = 0) -> Doubles:
    """Each pose but the first times Exp of a step that is uniform within `noise` of 0 in all six coordinates."""
    return _core.disturbed(poses, noise, seed)
