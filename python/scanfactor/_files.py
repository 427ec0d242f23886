from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, packed, pose_of
from ._cloud import Cloud, cloud_of, fields_of
from ._options import ReadOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def read_cloud(file: str | PathLike[str], **options: Unpack[ReadOptions]) -> Cloud:
    """Reads the format that the extension names, leaving out points that are not finite. Raises FileError."""
    return cloud_of(_core.read_cloud(file, options))


def write_cloud(file: str | PathLike[str], cloud: Cloud | ArrayLike) -> None:
    """Writes the format that the extension names, whole or not at all. No format stores covariances."""
    _core.write_cloud(file, fields_of("cloud", cloud))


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
    poses, stamps = _core.read_trajectory(file)
    return Trajectory(np.array(poses), np.array(stamps) if stamps else None)


def write_trajectory(file: str | PathLike[str], trajectory: Trajectory) -> None:
    """Writes TUM rows to a .tum file, and KITTI rows to a .kitti or .txt file."""
    poses = [pose_of(f"poses[{i}]", pose) for i, pose in enumerate(trajectory.poses)]
    stamps = [] if trajectory.stamps is None else packed("stamps", trajectory.stamps, (len(poses),)).tolist()
    _core.write_trajectory(file, poses, stamps)


class ScanSequence:
    """The scans of a folder, a KITTI sequence or a recording. Each is read when it is indexed or iterated over."""

    def __init__(self, path: str | PathLike[str], **options: Unpack[ReadOptions]) -> None:
        self._scans = _core.ScanSequence(path, options)

    def __len__(self) -> int:
        return self._scans.size()

    def __getitem__(self, index: int) -> Cloud:
        return cloud_of(self._scans.read(self._position(index)))

    def __iter__(self) -> Iterator[Cloud]:
        return (self[index] for index in range(len(self)))

    def name(self, index: int) -> str:
        """What to call the scan in a message."""
        return self._scans.name(self._position(index))

    def stamp(self, index: int) -> float | None:
        """Seconds. Either every scan has a stamp or none has."""
        return self._scans.stamp(self._position(index))

    @property
    def T_camera_sensor(self) -> Doubles | None:
        """The `Tr` row of a KITTI sequence's calib.txt."""
        return self._scans.T_camera_sensor()

    def _position(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no scan {index} among {len(self)}")
        return index % len(self)
