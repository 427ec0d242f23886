from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, pose_of
from ._cloud import Cloud, Features, fields_of
from ._options import CostOptions, ScanOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scan:
    """A cloud made ready for matching. Its index, normals and voxel maps are built once and shared by its costs.

    LOAM needs scans that are made of Features. The options are `voxel_size` (0 keeps every point) and `neighbors`.
    """

    def __init__(self, cloud: Cloud | Features | ArrayLike, **options: Unpack[ScanOptions]) -> None:
        if isinstance(cloud, Features):
            parts = fields_of("edges", cloud.edges), fields_of("planes", cloud.planes)
            self._scan = _core.scan_of_features(*parts, options)
        else:
            self._scan = _core.scan_of_cloud(fields_of("cloud", cloud), options)

    def __len__(self) -> int:
        return self._scan.size()

    @property
    def spacing(self) -> float:
        """The length from which costs take their defaults: the voxel size, or the cloud's own scale if that was 0."""
        return self._scan.spacing()


@dataclass(frozen=True, eq=False)
class Linearization:
    """A cost to second order: `cost(T Exp(x)) ~ cost + g @ x + x @ H @ x / 2`. `inliers` counts the matched terms."""

    H: Doubles
    g: Doubles
    cost: float
    inliers: int


class _Sum:
    _cost: _core.Cost | _core.SweepCost

    def __len__(self) -> int:
        """The number of terms."""
        return self._cost.size()

    @property
    def name(self) -> str:
        """The method."""
        return self._cost.name()


class Cost(_Sum):
    """A function of one relative pose, from `make_cost`. It never changes, so threads and factors can share it."""

    _cost: _core.Cost

    def __init__(self, compiled: _core.Cost) -> None:
        self._cost = compiled

    def linearize(self, T_target_source: ArrayLike) -> Linearization:
        """Matches afresh and linearizes."""
        return Linearization(**self._cost.linearize(pose_of("T_target_source", T_target_source)))


class SweepCost(_Sum):
    """A function of the source's poses at the first and the last of its times, from `make_sweep_cost`."""

    _cost: _core.SweepCost

    def __init__(self, compiled: _core.SweepCost) -> None:
        self._cost = compiled

    def linearize(self, T_target_begin: ArrayLike, T_target_end: ArrayLike) -> Linearization:
        """Matches afresh and linearizes in twelve coordinates, the begin pose's first."""
        poses = pose_of("T_target_begin", T_target_begin), pose_of("T_target_end", T_target_end)
        return Linearization(**self._cost.linearize(*poses))


def _compiled(name: str, scan: object) -> _core.Scan:
    if not isinstance(scan, Scan):
        raise TypeError(f"{name} must be a scanfactor.Scan, not {type(scan).__name__}")
    return scan._scan


def make_cost(target: Scan, source: Scan, **options: Unpack[CostOptions]) -> Cost:
    """The cost of laying `source` on `target`, by any `method` but the ct ones. It keeps both alive."""
    return Cost(_core.Cost(_compiled("target", target), _compiled("source", source), options))


def make_sweep_cost(target: Scan, source: Scan, **options: Unpack[CostOptions]) -> SweepCost:
    """The cost of a source that moved while it was scanned, and has times. `method` is "ct-icp" or "ct-gicp"."""
    return SweepCost(_core.SweepCost(_compiled("target", target), _compiled("source", source), options))
