#!/usr/bin/env python3
"""Runs `scanfactor odometry` and its peers on the same recordings, on every core.

    pip install -r tools/requirements/odometry.txt
    benchmarks/odometry_peers.py RECORDING ... [--peers KISS-ICP RKO-LIO] [--variants backwards 0 1]

sequences.py says what a RECORDING holds. The peers' defaults are for outdoors, so where the median range is under 5 m
each also runs with a quarter of its lengths. No time includes reading. A wrong step is one between two trusted scans
that is over 0.6 m or 6 degrees off.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import tempfile
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from pipelines import PEERS, Peer, Result
from recordings import TOOL, Array, read_tum
from sequences import Sequence, ate, read_sequence, run_tool, varied, without_imu


def run_apart(peer: Peer, sequence: Sequence, scale: float, seconds: float) -> Result | str:
    """In a process of its own, since a peer may crash, print or never end. It gives the result or why there is none."""

    def child(parent: Connection) -> None:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        try:
            parent.send(peer.run(sequence, scale))
        except Exception as error:
            parent.send(f"failed: {error}")

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=child, args=(theirs,))
    process.start()
    theirs.close()
    try:
        result: Result | str = ours.recv() if ours.poll(seconds) else f"did not end in {seconds:.0f} s"
    except EOFError:
        result = "crashed"
    process.kill()
    return result


def peers_ate(poses: Array, stamps: Array, sequence: Sequence) -> float:
    """Peers differ in the instant of the sweep that a pose is for, so the best of three counts."""
    errors = []
    for delay in {0, sequence.sweep_seconds() / 2, sequence.sweep_seconds()}:
        known = stamps + delay <= sequence.stamps[-1] + 1e-6
        truth = poses[known]
        for axis in range(3):
            truth[:, axis, 3] = np.interp(stamps[known] + delay, sequence.stamps, sequence.poses[:, axis, 3])
        errors.append(ate(poses[known], truth))
    return min(errors)


def wrong_steps(found: Array, truth: Array, trusted: list[bool]) -> int:
    gaps = np.linalg.inv(np.linalg.inv(truth[:-1]) @ truth[1:]) @ np.linalg.inv(found[:-1]) @ found[1:]
    is_far = np.linalg.norm(gaps[:, :3, 3], axis=1) > 0.6
    is_turned = np.trace(gaps[:, :3, :3], axis1=1, axis2=2) < 1 + 2 * np.cos(np.radians(6))
    return int(np.sum((is_far | is_turned) & trusted[:-1] & trusted[1:]))


def run_ours(name: str, sequence: Sequence, tool: Path) -> float:
    """Prints its row, and gives its milliseconds."""
    with tempfile.TemporaryDirectory() as temporary:
        printed = run_tool(tool, "odometry", sequence, Path(temporary) / "poses.tum")
        found = read_tum(Path(temporary) / "poses.tum")[0]
    trusted = [verdict["status"] == "converged" for verdict in printed["verdicts"]]
    print(
        f"  {name:<22}{ate(found, sequence.poses):>9.3f}{printed['milliseconds'] / len(found):>11.2f}{'':>13}"
        f"{np.mean(trusted):>9.1%}{wrong_steps(found, sequence.poses, trusted):>13}",
        flush=True,
    )
    return float(printed["milliseconds"])


def compare(sequence: Sequence, arguments: argparse.Namespace) -> None:
    ours = {False: run_ours("scanfactor", without_imu(sequence), arguments.tool)}
    if sequence.imu:
        ours[True] = run_ours("scanfactor, with IMU", sequence, arguments.tool)
    is_indoors = np.median([np.median(np.linalg.norm(cloud, axis=1)) for cloud in sequence.clouds]) < 5
    for name in arguments.peers:
        peer = PEERS[name]
        if peer.needs_imu and not sequence.imu or peer.needs_rings and not sequence.rings:
            continue
        for scale, label in ((1, name), (0.25, f"{name}, indoor"))[: 1 + int(is_indoors)]:
            result = run_apart(peer, sequence if peer.needs_imu else without_imu(sequence), scale, arguments.seconds)
            if not isinstance(result, str):
                poses, stamps, milliseconds = result
                error = peers_ate(poses, stamps, sequence) if np.isfinite(poses).all() else np.nan
                each, ratio = milliseconds / len(sequence.clouds), milliseconds / ours[peer.needs_imu]
                result = f"{error:>9.3f}{each:>11.2f}{ratio:>13.1f}"
            print(f"  {label:<22}{result}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recordings", metavar="RECORDING", type=Path, nargs="+")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--variants", nargs="*", default=[], help="backwards, or a seed by which to drop 5%% of points")
    parser.add_argument("--seconds", type=float, default=120, help="the most that a peer may take")
    parser.add_argument("--tool", type=Path, default=TOOL)
    arguments = parser.parse_args()
    print(f"{'':<24}{'ATE, m':>9}{'ms a scan':>11}{'over ours':>13}{'trusted':>9}{'wrong steps':>13}")
    for folder in arguments.recordings:
        sequence = read_sequence(folder)
        print(folder.name, flush=True)
        compare(sequence, arguments)
        for variant in arguments.variants:
            with tempfile.TemporaryDirectory() as temporary:
                print(f"{folder.name}, {variant}", flush=True)
                compare(varied(sequence, variant, Path(temporary) / "scans"), arguments)


if __name__ == "__main__":
    main()
