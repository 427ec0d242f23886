"""Clouds made ready for matching, and maps of many."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles
from ._cloud import Cloud, Features
from ._handles import Compiled
from ._options import ScanOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scan(Compiled):
    """A cloud made ready for matching. Its index, normals and voxel maps are built once and shared by its costs.

    LOAM needs scans that are made of Features. The options are `voxel_size` (0 keeps every point) and `neighbors`.
    """

    def __init__(self, cloud: Cloud | Features | ArrayLike, **options: Unpack[ScanOptions]) -> None:
        prepare = _core.scan_of_features if isinstance(cloud, Features) else _core.scan_of_cloud
        self._compiled = prepare(cloud, options)

    def __len__(self) -> int:
        return _core.Scan_size(self)

    @property
    def spacing(self) -> float:
        """The length from which costs take their defaults: the voxel size, or the cloud's own scale if that was 0."""
        return _core.Scan_spacing(self)

    @property
    def points(self) -> Doubles:
        """(N, 3): a copy of the thinned points, in the cloud's frame but in an order of their own."""
        return _core.Scan_points(self)

    @property
    def normals(self) -> Doubles:
        """(N, 3), of unit length and either sign."""
        return _core.Scan_normals(self)

    @property
    def covariances(self) -> Doubles:
        """(N, 3, 3), as GICP uses them."""
        return _core.Scan_covariances(self)

    @property
    def memory_bytes(self) -> int:
        """All that has been built so far."""
        return _core.Scan_memory_bytes(self)

    def nearest(self, query: ArrayLike, count: int = 1, max_distance: float = np.inf) -> list[int]:
        """The indices of the `count` points nearest to `query` and within `max_distance` of it, the nearest first."""
        return _core.Scan_nearest(self, query, count, max_distance)

    def level(self, level: int) -> Scan:
        """The scan at `2 ** level` times its spacing."""
        return Scan._of(_core.Scan_level(self, level))

    def sample(self, count: int) -> Scan:
        """`count` of its points, evenly spread. As the source of a cost, they are nearly as precise as all."""
        return Scan._of(_core.Scan_sample(self, count))


class VoxelMap(Compiled):
    """Many scans as one map that grows and forgets, for matching each new scan against those before it."""

    def __init__(self, voxel_size: float) -> None:
        self._compiled = _core.make_voxel_map(voxel_size)

    def __len__(self) -> int:
        """The number of voxels."""
        return _core.VoxelMap_size(self)

    @property
    def voxel_size(self) -> float:
        """The side of a voxel."""
        return _core.VoxelMap_voxel_size(self)

    @property
    def memory_bytes(self) -> int:
        """Without what `scan` has built."""
        return _core.VoxelMap_memory_bytes(self)

    def insert(self, scan: Scan, T_world_scan: ArrayLike) -> None:
        """A voxel stops changing once about 100 points have met in it."""
        _core.VoxelMap_insert(self, scan, T_world_scan)

    def forget_beyond(self, center: ArrayLike, radius: float) -> None:
        """Drops the voxels that lie wholly outside this ball."""
        _core.VoxelMap_forget_beyond(self, center, radius)

    def forget_older_than(self, insertions: int) -> None:
        """Drops the voxels that none of the last `insertions` scans touched."""
        _core.VoxelMap_forget_older_than(self, insertions)

    def scan(self) -> Scan:
        """The map as it is now, in the world's frame, as the target of `align` or of a cost."""
        return Scan._of(_core.VoxelMap_scan(self))
