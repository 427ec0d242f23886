#!/usr/bin/env python3
"""Runs `scanfactor slam`, `scanfactor odometry` and KISS-SLAM on whole recordings, with their default settings.

    pip install -r tools/requirements/odometry.txt
    benchmarks/kiss_slam_comparison.py RECORDING ...

sequences.py says what a RECORDING holds. A map's blur is the number of 0.2 m cells
that it fills, over that of the reference's map. No time includes reading.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from kiss_slam.config import load_config  # type: ignore
from kiss_slam.slam import KissSLAM  # type: ignore
from recordings import TOOL, Array, read_tum
from sequences import ate, read_sequence, run_tool, without_imu


def run_kiss_slam(clouds: list[Array]) -> tuple[Array, int, float]:
    """The poses, the number of loops, and the milliseconds."""
    slam, no_times = KissSLAM(load_config(None)), np.array([])
    start = time.perf_counter()
    for cloud in clouds:
        slam.process_scan(cloud, no_times)
    slam.generate_new_node()
    slam.local_map_graph.erase_last_local_map()
    poses, _ = slam.fine_grained_optimization()
    return np.array(poses), len(slam.get_closures()), 1000 * (time.perf_counter() - start)


def occupied_cells(clouds: list[Array], poses: Array) -> int:
    placed = (cloud @ pose[:3, :3].T + pose[:3, 3] for cloud, pose in zip(clouds, np.linalg.inv(poses[0]) @ poses))
    keys = np.sort(
        np.concatenate([np.floor(points / 0.2).astype(np.int64) @ [1, 1 << 21, 1 << 42] for points in placed])
    )
    return 1 + int(np.count_nonzero(np.diff(keys)))


def compare(recording: Path, tool: Path) -> None:
    sequence = without_imu(read_sequence(recording))
    truth = sequence.poses
    true_cells = occupied_cells(sequence.clouds, truth)

    def figures(poses: Array, loops: int) -> str:
        return f"{ate(poses, truth):>10.2f}{occupied_cells(sequence.clouds, poses) / true_cells:>7.3f}{loops:>6}"

    with tempfile.TemporaryDirectory() as temporary:
        output = Path(temporary) / "poses.tum"
        odometry = run_tool(tool, "odometry", sequence, output)
        slam = run_tool(tool, "slam", sequence, output)
        ours = figures(read_tum(output)[0], len(slam["loops"]))
    poses, loops, milliseconds = run_kiss_slam(sequence.clouds)
    print(
        f"{recording.name:<13}{ours}{figures(poses, loops)}{milliseconds / slam['milliseconds']:>10.1f}"
        f"{slam['milliseconds'] / odometry['milliseconds']:>15.2f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recordings", metavar="RECORDING", type=Path, nargs="+")
    parser.add_argument("--tool", type=Path, default=TOOL)
    arguments = parser.parse_args()
    columns = f"{'blur':>7}{'loops':>6}"
    print(f"{'':<13}{'ATE, m':>10}{columns}{'KISS-SLAM':>10}{columns}{'speed-up':>10}{'over odometry':>15}")
    for recording in arguments.recordings:
        compare(recording, arguments.tool)


if __name__ == "__main__":
    main()
