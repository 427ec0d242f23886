#!/usr/bin/env python3
"""Runs `scanfactor align --global` beside KISS-Matcher and Open3D's RANSAC and fast global registration.

    pip install -r tools/requirements/peers.txt
    benchmarks/peers/global_registration.py SET ... [--apart 1000]

A SET is a folder with reference.tum and scans/ of binary .pcd files, and is named as one in PAIRS. Each source is
turned at random, and every other one is shifted too. A pose is right within 5 degrees and the set's tolerance.
KISS-Matcher runs at each of the set's voxel sizes, and its best counts; Open3D takes that size. Times are medians,
from points in memory. Ours end with a refined pose and its verdict, and the peers' with a rough pose.

With --apart it draws that many pairs of scans that do not overlap, in equal parts from the sets, and counts those that
are trusted.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import kiss_matcher  # type: ignore
import numpy as np
import open3d  # type: ignore

sys.path.append(str(Path(__file__).resolve().parent.parent))
from recordings import TOOL, Array, read_pcd, read_tum, rotation_of, write_pcd

Method = Callable[[Array, Array], tuple[Array, float]]
REGISTRATION = open3d.pipelines.registration


@dataclass
class Task:
    pairs: list[tuple[int, int]]
    metres: float
    voxel_sizes: list[float]


PAIRS = {
    "facade": Task(list(combinations(range(7), 2)), 0.5, [0.2, 0.3, 0.4]),
    "kitti07": Task(list(combinations(range(5), 2)), 1, [0.3, 0.5, 0.8]),
    "kaist03": Task([(i, i + s) for s in (5, 10, 15) for i in range(0, 21 - s, 3)], 1, [0.3, 0.5, 0.8]),
    "kitti00": Task([(i, i + s) for s in (5, 10) for i in range(0, 440, 22)], 1, [0.3, 0.5, 0.8]),
    "avia-loop": Task([(i, i + 5) for i in range(0, 300, 15)], 0.5, [0.15, 0.3, 0.5]),
}


def run_tool(target: Path, source: Path) -> Any:
    done = subprocess.run([TOOL, "align", target, source, "--global", "--json"], capture_output=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.decode())
    return json.loads(done.stdout)


def ours(target: Array, source: Array) -> tuple[Array, float]:
    with tempfile.TemporaryDirectory() as folder:
        found = run_tool(write_pcd(Path(folder, "a.pcd"), target), write_pcd(Path(folder, "b.pcd"), source))
    return np.array(found["T_target_source"]), found["milliseconds"]


def by_kiss_matcher(voxel: float, target: Array, source: Array) -> tuple[Array, float]:
    matcher, pose = kiss_matcher.KISSMatcher(kiss_matcher.KISSMatcherConfig(voxel)), np.eye(4)
    points = source.astype(np.float32), target.astype(np.float32)
    start = time.perf_counter()
    found = matcher.estimate(*points)
    pose[:3, :3], pose[:3, 3] = found.rotation, np.ravel(found.translation)
    return pose, 1000 * (time.perf_counter() - start)


def with_fpfh(points: Array, voxel: float) -> tuple[Any, Any]:
    """With the radii of Open3D's tutorial."""
    near = open3d.geometry.KDTreeSearchParamHybrid
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points)).voxel_down_sample(voxel)
    cloud.estimate_normals(near(2 * voxel, 30))
    return cloud, REGISTRATION.compute_fpfh_feature(cloud, near(5 * voxel, 100))


def by_open3d(fast: bool, voxel: float, target: Array, source: Array) -> tuple[Array, float]:
    start = time.perf_counter()
    (moving, moving_features), (fixed, fixed_features) = with_fpfh(source, voxel), with_fpfh(target, voxel)
    both = moving, fixed, moving_features, fixed_features
    if fast:
        option = REGISTRATION.FastGlobalRegistrationOption(maximum_correspondence_distance=0.5 * voxel)
        found = REGISTRATION.registration_fgr_based_on_feature_matching(*both, option)
    else:
        checks = [
            REGISTRATION.CorrespondenceCheckerBasedOnEdgeLength(0.9),
            REGISTRATION.CorrespondenceCheckerBasedOnDistance(1.5 * voxel),
        ]
        found = REGISTRATION.registration_ransac_based_on_feature_matching(*both, True, 1.5 * voxel, checkers=checks)
    return np.array(found.transformation), 1000 * (time.perf_counter() - start)


def score(method: Method, files: list[Path], poses: Array, task: Task) -> tuple[int, float]:
    """How many poses are right, and the median milliseconds."""
    random, right, times = np.random.default_rng(7), 0, []
    for count, (i, j) in enumerate(task.pairs):
        source, frame = read_pcd(files[j]), np.eye(4)
        frame[:3, :3] = rotation_of(random.normal(size=4))
        frame[:3, 3] = count % 2 * np.ptp(source, axis=0).mean() * random.uniform(-1, 1, 3)
        found, milliseconds = method(read_pcd(files[i]), source @ frame[:3, :3].T + frame[:3, 3])
        gap = np.linalg.inv(poses[j]) @ poses[i] @ found @ frame
        right += bool(np.linalg.norm(gap[:3, 3]) < task.metres and np.trace(gap) > 2 + 2 * np.cos(np.radians(5)))
        times.append(milliseconds)
    return right, float(np.median(times))


def compare(folder: Path) -> None:
    task, poses = PAIRS[folder.name], read_tum(folder / "reference.tum")[0]
    run = partial(score, files=sorted((folder / "scans").iterdir()), poses=poses, task=task)
    kiss = {voxel: run(partial(by_kiss_matcher, voxel)) for voxel in task.voxel_sizes}
    voxel = min(kiss, key=lambda size: (-kiss[size][0], kiss[size][1]))
    rows = {"scanfactor": run(ours), f"KISS-Matcher at {voxel}": kiss[voxel]}
    rows |= {name: run(partial(by_open3d, name == "FGR", voxel)) for name in ("RANSAC", "FGR")}
    for name, (right, milliseconds) in rows.items():
        ratio = milliseconds / rows["scanfactor"][1]
        row = f"{right:>3} of {len(task.pairs)}{milliseconds:>8.1f} ms{ratio:>7.1f}"
        print(f"{folder.name:<11}{name:<22}{row}", flush=True)


def count_trusted_apart(folder: Path, count: int) -> None:
    files, places = sorted((folder / "scans").iterdir()), read_tum(folder / "reference.tum")[0][:, :3, 3]
    reaches = np.array([np.quantile(np.linalg.norm(read_pcd(file), axis=1), 0.95) for file in files])
    drawn = np.random.default_rng(11).integers(0, len(files), (200 * count, 2))
    first, second = drawn.T
    pairs = drawn[np.linalg.norm(places[first] - places[second], axis=1) > reaches[first] + reaches[second]][:count]
    trusted = [(int(i), int(j)) for i, j in pairs if run_tool(files[i], files[j])["status"] == "converged"]
    print(f"{folder.name:<11}{len(trusted)} of {len(pairs)} trusted {trusted}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", metavar="SET", type=Path, nargs="+")
    parser.add_argument("--apart", type=int)
    arguments = parser.parse_args()
    open3d.utility.set_verbosity_level(open3d.utility.VerbosityLevel.Error)
    for folder in arguments.sets:
        if arguments.apart:
            count_trusted_apart(folder, arguments.apart // len(arguments.sets))
        else:
            compare(folder)


if __name__ == "__main__":
    main()
