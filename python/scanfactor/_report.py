"""A result as one HTML page."""

from __future__ import annotations

from dataclasses import dataclass, field
from os import PathLike

from numpy.typing import ArrayLike

from . import _core
from ._cloud import Cloud
from ._handles import Compiled, require_gtsam
from ._progress import Iteration


class Report(Compiled):
    """A page with a 3D view, figures and verdicts. Add the scans, set `initial`, append to `runs`, and `write`."""

    @dataclass
    class Figure:
        """One cell of the table, under its column's heading and unit."""

        heading: str
        unit: str
        value: str

    @dataclass
    class Finding:
        """The verdict on one scan or pair, by their names."""

        scans: list[str]
        status: str
        fit: float = 0
        inlier_fraction: float = 0

    @dataclass(eq=False)
    class Run:
        """What one method made of the scans."""

        method: str
        trusted: bool
        poses: ArrayLike
        figures: list[Report.Figure] = field(default_factory=list)
        findings: list[Report.Finding] = field(default_factory=list)
        iterations: list[Iteration] = field(default_factory=list)

    @dataclass
    class Loop:
        """A place that two scans both saw."""

        target: int
        source: int
        kept: bool = True
        fit: float = 0
        inlier_fraction: float = 0

    @dataclass
    class Doubt:
        """A place at which the map may be wrong. The view marks the two scans."""

        first: int
        second: int
        text: str

    def __init__(self, title: str, scan_count: int) -> None:
        require_gtsam("Report")
        self._compiled = _core.make_report(title, scan_count)
        self.title = title
        self.inputs: list[str] = []
        self.initial: ArrayLike = []
        self.initial_figures: list[Report.Figure] = []
        self.reference: ArrayLike = []
        self.has_trajectory = True
        self.runs: list[Report.Run] = []
        self.loops: list[Report.Loop] | None = None
        self.doubts: list[Report.Doubt] = []

    def shows(self, index: int) -> bool:
        """Whether `add_scan` would keep anything of this scan."""
        return _core.Report_shows(self, index)

    def add_scan(self, index: int, name: str, cloud: Cloud | ArrayLike) -> None:
        """The cloud is in its own frame."""
        _core.Report_add_scan(self, index, name, cloud)

    def set_map(self, map: Cloud | ArrayLike) -> None:
        """A cloud in the world's frame, drawn behind the scans."""
        _core.Report_set_map(self, map)

    def write(self, file: str | PathLike[str]) -> None:
        """Raises FileError, or ValueError if there is no run or a scan has no pose."""
        start = self.initial, self.initial_figures, self.reference
        found = self.runs, self.loops, self.doubts
        _core.Report_write(self, file, self.title, self.inputs, *start, self.has_trajectory, *found)
