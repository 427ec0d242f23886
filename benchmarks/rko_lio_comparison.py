#!/usr/bin/env python3
"""Runs `scanfactor odometry --imu` and RKO-LIO, with their default settings, on simulated runs and on recordings.

    pip install -r tools/requirements/odometry.txt
    benchmarks/rko_lio_comparison.py [RECORDING ...]

A RECORDING is a folder with reference.tum, imu.csv (t,wx,wy,wz,ax,ay,az), T_sensor_imu.txt, and scans/ of binary .pcd
files that are named by their stamps. No time includes reading, and the faster of two runs counts.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from evo.core.trajectory import PosePath3D  # type: ignore
from kiss_icp_comparison import errors_by_evo
from recordings import TOOL, Array, read_fields, read_tum
from rko_lio.config import LIOConfig  # type: ignore
from rko_lio.lio import LIO  # type: ignore

SIMULATED = {
    "hand-held": "--scene room --handheld --scans 150",
    "flying": "--scene street --flying --step 1 --scans 150",
    "tunnel": "--scene tunnel --scans 240",
}
REPETITIONS = 2


def nanoseconds(seconds: Any) -> Any:
    # RKO-LIO takes a time of 0 for none.
    return np.round((np.asarray(seconds, np.float64) + 1) * 1e9).astype(np.int64)


def run_rko_lio(folder: Path, stamps: Array, T_sensor_imu: Array) -> tuple[Array, Array, float]:
    """Its poses, the instants that they are for, and the milliseconds."""
    scans = [read_fields(file) for file in sorted((folder / "scans").iterdir())]
    clouds = [np.column_stack([scan[axis] for axis in "xyz"]).astype(np.float64) for scan in scans]
    timed = "time" in scans[0]
    times = [
        stamp + (scan["time"].astype(float) if timed else np.zeros(len(scan["x"])))
        for scan, stamp in zip(scans, stamps)
    ]
    ticks, samples = [nanoseconds(own) for own in times], np.loadtxt(folder / "imu.csv", delimiter=",", skiprows=1)
    ends = np.array([own.max() for own in times])
    batches = np.split(samples, np.searchsorted(samples[:, 0], ends, side="right"))
    sample_ticks = [nanoseconds(batch[:, 0]) for batch in batches]
    left, _, right = np.linalg.svd(T_sensor_imu[:3, :3])
    T_sensor_imu[:3, :3] = left @ right  # It aborts on a rotation that was rounded.
    lio, poses, start = LIO(LIOConfig(deskew=timed)), [], time.perf_counter()
    for cloud, own, batch, batch_ticks in zip(clouds, ticks, batches, sample_ticks):
        for row, tick in zip(batch, batch_ticks):
            lio.add_imu_measurement(row[4:], row[1:4], tick, T_sensor_imu)
        lio.register_scan(cloud, own)
        poses.append(lio.pose().copy())
    return np.array(poses), ends, 1000 * (time.perf_counter() - start)


def run_ours(tool: Path, folder: Path, *flags: str | Path) -> Any:
    with tempfile.TemporaryDirectory() as temporary:
        command = [tool, "odometry", folder / "scans", "--reference", folder / "reference.tum", "--json", *flags]
        return json.loads(
            subprocess.run([*command, "-o", f"{temporary}/poses.tum"], capture_output=True, check=False).stdout
        )


def compare(name: str, folder: Path, tool: Path) -> None:
    truth, stamps = read_tum(folder / "reference.tum")
    extrinsic = folder / "T_sensor_imu.txt"
    flags: list[str | Path] = ["--imu", folder / "imu.csv", "--imu-extrinsic", extrinsic]
    aided, plain, theirs = [], [], []
    for _ in range(REPETITIONS):
        aided.append(run_ours(tool, folder, *flags))
        plain.append(run_ours(tool, folder))
        poses, ends, milliseconds = run_rko_lio(folder, stamps, np.loadtxt(extrinsic))
        theirs.append(milliseconds)
    # Its poses are for the end of a sweep, which is the next one's stamp.
    poses, truth = (poses[:-1], truth[1:]) if ends[0] > stamps[0] else (poses, truth)
    their_ate, _ = errors_by_evo(PosePath3D(poses_se3=list(poses)), PosePath3D(poses_se3=list(truth)))
    with_imu, without = (min(run["milliseconds"] for run in runs) for runs in (aided, plain))
    print(
        f"{name:<11}{aided[0]['ate_m']:>9.3f}{plain[0]['ate_m']:>9.3f}{their_ate:>9.3f}"
        f"{with_imu / len(stamps):>11.1f}{with_imu / without:>14.2f}{min(theirs) / with_imu:>10.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recordings", metavar="RECORDING", type=Path, nargs="*")
    parser.add_argument("--tool", type=Path, default=TOOL)
    arguments = parser.parse_args()
    print(f"{'':<11}{'ATE, m':>9}{'no IMU':>9}{'RKO-LIO':>9}{'ms a scan':>11}{'over no IMU':>14}{'speed-up':>10}")
    for recording in arguments.recordings:
        compare(recording.name, recording, arguments.tool)
    for name, flags in SIMULATED.items():
        with tempfile.TemporaryDirectory() as temporary:
            command = [arguments.tool, "simulate", temporary, "--imu", "--motion-distortion", *flags.split()]
            subprocess.run(command, capture_output=True, check=True)
            np.savetxt(f"{temporary}/T_sensor_imu.txt", np.eye(4))
            compare(name, Path(temporary), arguments.tool)


if __name__ == "__main__":
    main()
