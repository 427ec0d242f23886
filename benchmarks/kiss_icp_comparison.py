#!/usr/bin/env python3
"""Runs `scanfactor odometry` and KISS-ICP on the same scans and threads, and has evo measure both trajectories.

    pip install -r tools/requirements/odometry.txt
    benchmarks/kiss_icp_comparison.py SEQUENCE ...

A SEQUENCE is a KITTI sequence folder with poses.txt, or a folder with reference.tum and scans/ of binary .pcd files
without times. Both programs keep their default settings, and neither one's time includes reading.
It exits with 1 if evo does not find the ATE and RPE that scanfactor printed.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from evo.core import metrics  # type: ignore
from evo.core.trajectory import PosePath3D  # type: ignore
from evo.tools import file_interface  # type: ignore
from kiss_icp.config import load_config  # type: ignore
from kiss_icp.kiss_icp import KissICP  # type: ignore
from recordings import TOOL, Array, read_kitti_calibration, read_pcd


@dataclass
class Sequence:
    scans: Path
    reference: Path
    clouds: list[Array]
    T_reference_sensor: Array  # KITTI's poses are of a camera.


def read_sequence(folder: Path) -> Sequence:
    if not (folder / "velodyne").is_dir():
        clouds = [read_pcd(file) for file in sorted((folder / "scans").glob("*.pcd"))]
        return Sequence(folder / "scans", folder / "reference.tum", clouds, np.eye(4))
    files = sorted((folder / "velodyne").glob("*.bin"))
    clouds = [np.fromfile(file, np.float32).reshape(-1, 4)[:, :3].astype(np.float64) for file in files]
    return Sequence(folder, folder / "poses.txt", clouds, read_kitti_calibration(folder))


def run_kiss_icp(sequence: Sequence, threads: int) -> tuple[list[Array], float]:
    """The poses, in the reference's frame, and the milliseconds."""
    config = load_config(None)
    config.registration.max_num_threads = threads
    odometry, poses, no_times = KissICP(config), [], np.array([])
    start = time.perf_counter()
    for cloud in sequence.clouds:
        odometry.register_frame(cloud, no_times)
        poses.append(odometry.last_pose)
    milliseconds = 1000 * (time.perf_counter() - start)
    change = sequence.T_reference_sensor
    return [change @ pose @ np.linalg.inv(change) for pose in poses], milliseconds


def run_scanfactor(tool: Path, sequence: Sequence, threads: int, output: Path, command: str = "odometry") -> Any:
    flags = ["--reference", str(sequence.reference), "--threads", str(threads), "-o", str(output), "--json"]
    done = subprocess.run([str(tool), command, str(sequence.scans), *flags], stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.returncode)
    return json.loads(done.stdout)


def read_with_evo(file: Path) -> Any:
    read = file_interface.read_tum_trajectory_file if file.suffix == ".tum" else file_interface.read_kitti_poses_file
    return read(file)


def errors_by_evo(path: Any, reference: Any) -> tuple[float, float]:
    """ATE and RPE, as `evo_ape --align` and `evo_rpe` give them."""
    path.align(reference)
    ate, rpe = metrics.APE(), metrics.RPE()
    ate.process_data((reference, path))
    rpe.process_data((reference, path))
    return ate.get_statistic(metrics.StatisticsType.rmse), rpe.get_statistic(metrics.StatisticsType.rmse)


def compare(folder: Path, tool: Path, threads: int, repetitions: int) -> bool:
    sequence = read_sequence(folder)
    reference = read_with_evo(sequence.reference)
    our_times, their_times = [], []
    with tempfile.TemporaryDirectory() as temporary:
        output = Path(temporary) / f"poses{sequence.reference.suffix}"
        for _ in range(repetitions):
            printed = run_scanfactor(tool, sequence, threads, output)
            their_poses, milliseconds = run_kiss_icp(sequence, threads)
            our_times.append(printed["milliseconds"])
            their_times.append(milliseconds)
        our_ate, our_rpe = errors_by_evo(read_with_evo(output), reference)
    their_ate, _ = errors_by_evo(PosePath3D(poses_se3=their_poses), reference)
    ours, theirs = (min(times) / len(sequence.clouds) for times in (our_times, their_times))
    print(
        f"{folder.name:<10}{ours:>8.1f}{theirs:>9.1f}{theirs / ours:>10.1f}"
        f"{printed['ate_m']:>11.6f}{our_ate:>11.6f}{their_ate:>11.6f}"
    )
    return bool(np.allclose([our_ate, our_rpe], [printed["ate_m"], printed["rpe_m"]], rtol=0, atol=1e-5))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sequences", metavar="SEQUENCE", type=Path, nargs="+")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--repetitions", type=int, default=3, help="the fastest counts")
    parser.add_argument("--tool", type=Path, default=TOOL)
    arguments = parser.parse_args()
    print(f"{'':<10}{'ms a scan':>17}{'':>10}{'ATE, m':>33}")
    print(f"{'':<10}{'ours':>8}{'KISS-ICP':>9}{'speed-up':>10}{'printed':>11}{'by evo':>11}{'KISS-ICP':>11}")
    agreed = [compare(path, arguments.tool, arguments.threads, arguments.repetitions) for path in arguments.sequences]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
