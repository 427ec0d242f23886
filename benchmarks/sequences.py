"""A recording as the comparisons of odometry and mapping read it, run the tool on it, and measure a trajectory.

It is a folder with reference.tum and scans/ of binary .pcd files, as `scanfactor simulate` writes it. It may have
imu.csv (t,wx,wy,wz,ax,ay,az) and T_sensor_imu.txt too.
"""

from __future__ import annotations

import json
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from evo.core import metrics  # type: ignore
from evo.core.trajectory import PosePath3D  # type: ignore
from recordings import Array, read_fields, read_tum, write_pcd


@dataclass
class Sequence:
    scans: Path
    clouds: list[Array]
    poses: Array
    stamps: Array
    times: list[Array] | None = None  # From each scan's stamp.
    rings: list[Array] | None = None
    imu: Path | None = None
    T_sensor_imu: Path | None = None

    def sweep_seconds(self) -> float:
        return float(self.times[0].max()) if self.times else 0

    def mounting(self) -> Array:
        T = np.loadtxt(self.T_sensor_imu) if self.T_sensor_imu else np.eye(4)
        left, _, right = np.linalg.svd(T[:3, :3])
        T[:3, :3] = left @ right  # RKO-LIO aborts on a rotation that was rounded.
        return T

    def imu_batches(self, lead: float = 0) -> list[Array]:
        """For each scan, the rows up to `lead` seconds after the end of its sweep."""
        rows = np.loadtxt(self.imu, delimiter=",", skiprows=1) if self.imu else np.zeros((0, 7))
        ends = self.stamps + self.sweep_seconds() + lead
        return np.split(rows, np.searchsorted(rows[:, 0], ends, side="right") + 1)


def read_sequence(folder: Path) -> Sequence:
    scans = [read_fields(file) for file in sorted((folder / "scans").glob("*.pcd"))]
    clouds = [np.column_stack([scan[axis] for axis in "xyz"]).astype(np.float64) for scan in scans]
    times, rings = (
        [scan[field].astype(np.float64) for scan in scans] if np.ptp(scans[0].get(field, 0)) > 0 else None
        for field in ("time", "ring")
    )
    imu, mounting = (file if file.exists() else None for file in (folder / "imu.csv", folder / "T_sensor_imu.txt"))
    return Sequence(folder / "scans", clouds, *read_tum(folder / "reference.tum"), times, rings, imu, mounting)


def varied(sequence: Sequence, variant: str, folder: Path) -> Sequence:
    """The points alone, written to a new folder: `backwards`, or with 5% dropped by the seed that `variant` is."""
    clouds, poses, stamps = sequence.clouds, sequence.poses, sequence.stamps
    if variant == "backwards":
        clouds, poses, stamps = clouds[::-1], poses[::-1], stamps[0] + stamps[-1] - stamps[::-1]
    else:
        random = np.random.default_rng(int(variant))
        clouds = [cloud[random.random(len(cloud)) >= 0.05] for cloud in clouds]
    folder.mkdir()
    for cloud, stamp in zip(clouds, stamps):
        write_pcd(folder / f"{stamp:.6f}.pcd", cloud)
    return Sequence(folder, clouds, poses, stamps)


def without_imu(sequence: Sequence) -> Sequence:
    return replace(sequence, imu=None, T_sensor_imu=None)


def run_tool(tool: Path, command: str, sequence: Sequence, output: Path) -> Any:
    """What it prints with --json."""
    words: list[str | Path] = [tool, command, sequence.scans, "-o", output, "--json"]
    for flag, file in (("--imu", sequence.imu), ("--imu-extrinsic", sequence.T_sensor_imu)):
        words += [flag, file] if file else []
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def ate(found: Array, truth: Array) -> float:
    """As `evo_ape --align` gives it."""
    path, reference, error = PosePath3D(poses_se3=list(found)), PosePath3D(poses_se3=list(truth)), metrics.APE()
    path.align(reference)
    error.process_data((reference, path))
    return float(error.get_statistic(metrics.StatisticsType.rmse))
