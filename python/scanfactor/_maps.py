"""Maps from scans with known poses, and the space that a scan saw through."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Doubles, pose_of
from ._cloud import Cloud
from ._handles import Compiled
from ._odometry import ScanPose
from ._options import MapOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Visibility(IntEnum):
    """What a scan says of a place: it is hidden or out of view, rays passed it on all sides, or a ray ended there."""

    unseen = 0
    empty = 1
    occupied = 2


class RangeImage(Compiled):
    """The ranges of a scan, which is in its sensor's frame. A place within `tolerance` of a return is never empty."""

    def __init__(
        self, scan: Cloud | ArrayLike, T_world_sensor: ArrayLike | None = None, tolerance: float | None = None
    ) -> None:
        self._compiled = _core.make_range_image(scan, pose_of(T_world_sensor), tolerance)

    def classify(self, places: ArrayLike) -> NDArray[np.int8]:
        """The value of a Visibility for each of the (N, 3) places, which are in the world's frame."""
        return _core.RangeImage_classify(self, places)


@dataclass(frozen=True, eq=False)
class OccupancyGrid:
    """A map from above, as ROS's nav_msgs/OccupancyGrid.

    Attributes:
        resolution: The side of a cell.
        origin: (2,): the corner with the least x and y.
        cells: By y and then x. 0 is free, 100 occupied and -1 unknown.
    """

    resolution: float
    origin: Doubles
    cells: NDArray[np.int8]


def write_grid(file: str | PathLike[str], grid: OccupancyGrid) -> None:
    """Writes the YAML file that Nav2's map server loads, and its image beside it, with the extension .pgm."""
    _core.write_grid(file, grid)


def check_grid_output(file: str | PathLike[str]) -> None:
    """Raises the FileError that `write_grid` would, and changes nothing."""
    _core.check_grid_output(file)


class MapBuilder(Compiled):
    """Scans with known poses as one cloud. A `voxel_size` of 0 keeps every point; by default it is from the scans."""

    def __init__(self, voxel_size: float | None = None, **options: Unpack[MapOptions]) -> None:
        self._compiled = _core.make_map_builder(voxel_size, options)

    def add(self, scan: Cloud | ArrayLike, pose: ScanPose | ArrayLike) -> None:
        """With a ScanPose, each point goes by the pose at its own time, and a scan that was not matched is left out."""
        (_core.MapBuilder_add_tracked if isinstance(pose, ScanPose) else _core.MapBuilder_add)(self, scan, pose)

    def cloud(self) -> Cloud:
        """The map so far."""
        return _core.MapBuilder_cloud(self)

    def grid(self) -> OccupancyGrid:
        """The occupancy grid so far. It needs the option `grid=True`."""
        return _core.MapBuilder_grid(self)
