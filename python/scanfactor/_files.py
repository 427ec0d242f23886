"""Clouds, poses and sequences of scans on disk."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles
from ._cloud import Cloud
from ._handles import Compiled
from ._options import ReadOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def warn(message: str) -> None:
    """The default `on_warning`."""
    warnings.warn(message, stacklevel=3)


def read_cloud(file: str | PathLike[str], **options: Unpack[ReadOptions]) -> Cloud:
    """Reads the format that the extension names, leaving out points that are not finite. Raises FileError."""
    return _core.read_cloud(file, options)


def read_cloud_message(message: bytes) -> Cloud:
    """The points of a sensor_msgs/PointCloud2 as ROS 2 serializes it, read as those of a recording are."""
    return _core.read_cloud_message(message)


def write_cloud(file: str | PathLike[str], cloud: Cloud | ArrayLike) -> None:
    """Writes the format that the extension names, whole or not at all. No format stores covariances."""
    _core.write_cloud(file, cloud)


def describe_output_risk(file: str | PathLike[str], cloud: Cloud | ArrayLike) -> str | None:
    """Why other programs may misread the file that `write_cloud` makes of this cloud, if they may."""
    return _core.describe_output_risk(file, cloud)


def write_moved_cloud(
    file: str | PathLike[str],
    source: str | PathLike[str],
    T_target_source: ArrayLike,
    T_target_end: ArrayLike | None = None,
    target: str | PathLike[str] = "",
    **options: Unpack[ReadOptions],
) -> None:
    """Writes the file `source` again with new coordinates and all else that it holds, as `align -o` does.

    `T_target_end` deskews it. If the file `target` is LAS or LAZ, such an output takes its coordinate system.
    """
    _core.write_moved_cloud(file, source, T_target_source, T_target_end, target, options)


@dataclass(eq=False)
class Trajectory:
    """`poses` is (N, 4, 4). `stamps` is (N,), in seconds, or None where the format has none."""

    poses: Doubles
    stamps: Doubles | None = None


def read_pose(file: str | PathLike[str]) -> Doubles:
    """Reads a 4x4 or 3x4 matrix, or a trajectory of one row."""
    return _core.read_pose(file)


def read_trajectory(file: str | PathLike[str]) -> Trajectory:
    """Reads TUM or KITTI rows."""
    return _core.read_trajectory(file)


def write_trajectory(file: str | PathLike[str], trajectory: Trajectory) -> None:
    """Writes TUM rows to a .tum file, and KITTI rows to a .kitti or .txt file."""
    _core.write_trajectory(file, trajectory)


def check_output(file: str | PathLike[str]) -> None:
    """Raises the FileError that writing a file there would, so that long work need not come first."""
    _core.check_output(file)


def check_cloud_output(file: str | PathLike[str]) -> None:
    """As `check_output`, and for a format that `write_cloud` lacks."""
    _core.check_cloud_output(file)


def check_trajectory_output(file: str | PathLike[str]) -> None:
    """As `check_output`, and for a format that `write_trajectory` lacks."""
    _core.check_trajectory_output(file)


class ScanSequence(Compiled):
    """The scans of a folder, a KITTI sequence, a recording or an E57 or PTX file, each read when it is indexed.

    It is pickled as its path and options, so the other process must see the same files.
    """

    def __init__(self, path: str | PathLike[str], **options: Unpack[ReadOptions]) -> None:
        self._compiled = _core.open_scans(path, options)
        self._source = os.path.abspath(path), options

    def __reduce__(self) -> tuple[Any, ...]:
        return _open_scans, self._source

    def __len__(self) -> int:
        return _core.ScanSequence_size(self)

    def __getitem__(self, index: int) -> Cloud:
        return _core.ScanSequence_read(self, self._position(index))

    def __iter__(self) -> Iterator[Cloud]:
        return (self[index] for index in range(len(self)))

    def name(self, index: int) -> str:
        """What to call the scan in a message."""
        return _core.ScanSequence_name(self, self._position(index))

    def stamp(self, index: int) -> float | None:
        """Seconds. Either every scan has a stamp or none has."""
        return _core.ScanSequence_stamp(self, self._position(index))

    def frame(self, index: int) -> str:
        """The frame_id in a recorded message's header; empty for a file."""
        return _core.ScanSequence_frame(self, self._position(index))

    def pose(self, index: int) -> Doubles | None:
        """`T_world_sensor`, as an E57 or PTX file gives it."""
        return _core.ScanSequence_pose(self, self._position(index))

    @property
    def T_camera_sensor(self) -> Doubles | None:
        """The `Tr` row of a KITTI sequence's calib.txt."""
        return _core.ScanSequence_T_camera_sensor(self)

    def _position(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no scan {index} among {len(self)}")
        return index % len(self)


def _open_scans(path: str, options: ReadOptions) -> ScanSequence:
    return ScanSequence(path, **options)


@dataclass(frozen=True, eq=False)
class FileContents:
    """A file's cloud or the first scan, the points left out of it, its fields' names, and the scans if it has many."""

    cloud: Cloud
    dropped: int
    fields: list[str]
    scans: ScanSequence | None


def inspect(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> FileContents:
    """What a cloud file, a folder or a recording holds. Only one cloud is read."""
    cloud, dropped, fields, compiled = _core.inspect(path, options)
    scans = None if compiled is None else ScanSequence._of(compiled)
    if scans is not None:
        scans._source = os.path.abspath(path), options
    return FileContents(cloud, dropped, fields, scans)


def write_stations(file: str | PathLike[str], scans: ScanSequence, poses: ArrayLike) -> None:
    """Writes an E57 file with a station for each scan. Of scans from one E57 file, all but the poses stays as it is."""
    _core.write_stations(file, scans, poses)


def poses_of_scans(trajectory: Trajectory, scans: ScanSequence) -> Doubles:
    """One pose for each scan: interpolated where both sides have stamps, and row by row otherwise."""
    return _core.poses_of_scans(trajectory, scans)


def poses_where_covered(trajectory: Trajectory, scans: ScanSequence) -> list[Doubles | None]:
    """As `poses_of_scans`, with None for a scan outside the trajectory's span or in a gap of it."""
    return _core.poses_where_covered(trajectory, scans)
