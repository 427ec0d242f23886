#!/usr/bin/env python3
"""Runs `scanfactor odometry` and KISS-ICP on whole recordings: as they are, backwards, and with 5% of the points gone.

    pip install -r tools/requirements/odometry.txt
    benchmarks/whole_recordings.py RECORDING ...

A RECORDING is a folder with reference.tum and scans/ of binary .pcd files, named by their stamps. Both programs keep
their default settings. A wrong step is one between two trusted scans that is over 0.6 m or 6 degrees off.
"""

from __future__ import annotations

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from evo.core.trajectory import PosePath3D, PoseTrajectory3D  # type: ignore
from evo.tools import file_interface  # type: ignore
from kiss_icp_comparison import Sequence, read_sequence, run_kiss_icp, run_scanfactor
from recordings import TOOL, Array, read_tum, write_pcd


def variants(clouds: list[Array], poses: Array, stamps: Array) -> Iterator[tuple[str, list[Array], Array, Array]]:
    yield "forwards", clouds, poses, stamps
    yield "backwards", clouds[::-1], poses[::-1], stamps[0] + stamps[-1] - stamps[::-1]
    random = np.random.default_rng(0)
    yield "5% dropped", [cloud[random.random(len(cloud)) >= 0.05] for cloud in clouds], poses, stamps


def written(folder: Path, clouds: list[Array], poses: Array, stamps: Array) -> Sequence:
    (folder / "scans").mkdir()
    for cloud, stamp in zip(clouds, stamps):
        write_pcd(folder / f"scans/{stamp:.6f}.pcd", cloud)
    reference = folder / "reference.tum"
    file_interface.write_tum_trajectory_file(reference, PoseTrajectory3D(poses_se3=list(poses), timestamps=stamps))
    return Sequence(folder / "scans", reference, clouds, np.eye(4))


def errors(found: Array, truth: Array) -> str:
    """The ATE, and its part in x and y."""
    path = PosePath3D(poses_se3=list(found))
    path.align(PosePath3D(poses_se3=list(truth)))
    squares = np.mean((path.positions_xyz - truth[:, :3, 3]) ** 2, axis=0)
    return f"{np.sqrt(squares.sum()):>9.2f}{np.sqrt(squares[:2].sum()):>7.2f}"


def wrong_steps(found: Array, truth: Array, trusted: list[bool]) -> int:
    gaps = np.linalg.inv(np.linalg.inv(truth[:-1]) @ truth[1:]) @ np.linalg.inv(found[:-1]) @ found[1:]
    is_far = np.linalg.norm(gaps[:, :3, 3], axis=1) > 0.6
    is_turned = np.trace(gaps[:, :3, :3], axis1=1, axis2=2) < 1 + 2 * np.cos(np.radians(6))
    return int(np.sum((is_far | is_turned) & trusted[:-1] & trusted[1:]))


def compare(recording: Path, tool: Path, threads: int) -> None:
    for variant, clouds, truth, stamps in variants(
        read_sequence(recording).clouds, *read_tum(recording / "reference.tum")
    ):
        with tempfile.TemporaryDirectory() as temporary:
            sequence, output = written(Path(temporary), clouds, truth, stamps), Path(temporary) / "poses.tum"
            printed = run_scanfactor(tool, sequence, threads, output)
            ours = read_tum(output)[0]
        theirs, their_milliseconds = run_kiss_icp(sequence, threads)
        trusted = [verdict["status"] == "converged" for verdict in printed["verdicts"]]
        print(
            f"{recording.name:<13}{variant:<11}{errors(ours, truth)}{np.mean(trusted):>9.1%}"
            f"{wrong_steps(ours, truth, trusted):>7}{errors(np.array(theirs), truth)}"
            f"{their_milliseconds / printed['milliseconds']:>10.1f}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recordings", metavar="RECORDING", type=Path, nargs="+")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--tool", type=Path, default=TOOL)
    arguments = parser.parse_args()
    print(f"{'':<24}{'ATE, m':>9}{'in xy':>7}{'trusted':>9}{'wrong':>7}{'KISS-ICP':>9}{'in xy':>7}{'speed-up':>10}")
    for recording in arguments.recordings:
        compare(recording, arguments.tool, arguments.threads)


if __name__ == "__main__":
    main()
