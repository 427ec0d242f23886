#!/usr/bin/env python3
"""What `remove_moving` and DUFOMap each keep of a map, and how long they take. Both get the same poses.

    benchmarks/moving_things.py [RECORDING ...]     needs scanfactor, and tools/requirements/moving.txt

It always runs simulated traffic, whose points carry their labels. A RECORDING is a folder with scans/ from a car. That
has no labels, so what lies where the car itself drove counts as moving, and the road and the far scene as standing.
"""

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import scanfactor
from dufomap import dufomap  # type: ignore
from numpy.typing import NDArray
from recordings import Array
from scipy.spatial import KDTree  # type: ignore

Mask = NDArray[np.bool_]
Result = TypeVar("Result")
VOXEL = 0.2
MIN_RANGE = 3.0


@dataclass
class Drive:
    name: str
    scans: list[scanfactor.Cloud]  # A simulated point's intensity is 1 if it moves.
    poses: Array
    is_labelled: bool


def ranges_to(boxes: Array, origin: Array, rays: Array) -> Array:
    """For each ray, to the nearest box. A box is its least corner and its greatest."""
    nearest = np.full(len(rays), np.inf)
    for box in boxes:
        crossings = (box[:, None] - origin) / rays
        enters, leaves = crossings.min(axis=0).max(axis=1), crossings.max(axis=0).min(axis=1)
        nearest = np.where((enters > 0) & (enters < leaves), np.minimum(nearest, enters), nearest)
    return nearest


def simulated_traffic(rings: int, seed: int) -> Drive:
    """A street with houses, parked cars and posts. Cars come the other way, one follows, and people walk beside it."""
    random = np.random.default_rng(seed)

    def boxes(xs: Array, ys: Array, size: tuple[float, float, float]) -> Array:
        low = np.column_stack([xs, ys, np.zeros(len(xs))])
        return np.stack([low, low + size], axis=1)

    along = np.arange(-45.0, 110, 15)
    standing = np.concatenate(
        [
            np.array([[[-500, -500, -1], [500, 500, 0]]]),
            boxes(along, random.uniform(11, 14, len(along)), (12, 8, 9)),
            boxes(along, random.uniform(-22, -19, len(along)), (13, 8, 7)),
            boxes(along + random.uniform(0, 9, len(along)), np.full(len(along), -6.3), (4.3, 1.8, 1.5)),
            boxes(along + 7, np.full(len(along), 6.5), (0.2, 0.2, 5)),
        ]
    )
    cars = boxes(np.array([30.0, 65, 100, -12]), np.array([2.5, 2.7, 2.4, -0.9]), (4.4, 1.8, 1.6))
    people = boxes(random.uniform(0, 60, 6), random.choice([-8.5, 8], 6), (0.4, 0.5, 1.8))
    speeds = np.r_[-1.1, -1.2, -1, 0.8, random.choice([-0.14, 0.14], 6)]
    azimuths, elevations = np.meshgrid(np.linspace(0.001, 6.28, 900), np.radians(np.linspace(-24, 8.1, rings)))
    rays = np.stack([np.cos(azimuths), np.sin(azimuths), np.tan(elevations)], axis=-1).reshape(-1, 3)
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)

    scans, poses = [], []
    for i in range(70):
        pose = scanfactor.se3_exp([0.005 * np.sin(i), 0.007 * np.cos(0.7 * i), 0.02 * np.sin(i / 9), 0, 0, 0])
        pose[:3, 3] = 0.8 * i, 0, 1.8
        moving = np.concatenate([cars, people]) + np.outer(i * speeds, [1, 0, 0])[:, None]
        to_standing, to_moving = (ranges_to(some, pose[:3, 3], rays @ pose[:3, :3].T) for some in (standing, moving))
        ranges = np.minimum(to_standing, to_moving) + random.normal(0, 0.02, len(rays))
        hit = ranges < 70
        scans.append(scanfactor.Cloud(rays[hit] * ranges[hit, None], intensities=1.0 * (to_moving < to_standing)[hit]))
        poses.append(pose)
    return Drive(f"simulated, {rings} rings", scans, np.array(poses), True)


def recorded(folder: Path) -> Drive:
    scans = list(scanfactor.ScanSequence(folder / "scans"))
    slam = scanfactor.Slam(min_range=MIN_RANGE)
    for scan in scans:
        slam.track(scan)
    return Drive(folder.name, scans, slam.finish().poses, False)


def map_of(drive: Drive, remove_moving: bool) -> scanfactor.Cloud:
    builder = scanfactor.MapBuilder(VOXEL, min_range=MIN_RANGE, remove_moving=remove_moving)
    for scan, pose in zip(drive.scans, drive.poses):
        builder.add(scan, pose)
    return builder.cloud()


def kept_by_dufomap(drive: Drive, points: Array, resolution: float) -> Mask:
    """Its margins are those of its own example."""
    grid = dufomap(resolution, 0.2, 2, num_threads=0)
    for scan, pose in zip(drive.scans, drive.poses):
        ranges = np.linalg.norm(scan.points, axis=1)
        grid.run(scan.points[ranges > MIN_RANGE].astype(np.float32), pose, cloud_transform=True)
    grid.oncePropagateCluster(if_propagate=True, if_cluster=False)
    kept: Mask = grid.segment(points.astype(np.float32), np.eye(4), cloud_transform=False) == 0
    return kept


def classes_of(drive: Drive, whole: scanfactor.Cloud) -> Iterator[tuple[str, Mask]]:
    if drive.is_labelled and whole.intensities is not None:
        yield "moving", whole.intensities > 0.5
        yield "standing", whole.intensities <= 0.5
        return
    aside, nearest = KDTree(drive.poses[:, :2, 3]).query(whole.points[:, :2])
    height = whole.points[:, 2] - drive.poses[nearest, 2, 3]
    yield "in the lane", (aside < 0.8) & (height > -1.3) & (height < 0)
    yield "road", (aside < 0.8) & (height < -1.5)
    yield "far scene", (aside > 9) & (height > 0.3)


def timed(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def compare(drive: Drive) -> None:
    """DUFOMap is given the merged map, so our time is what cleaning adds to that of merging."""
    maps = {remove: [timed(map_of, drive, remove) for _ in range(3)] for remove in (False, True)}
    merging, both = (min(seconds for _, seconds in runs) for runs in maps.values())
    whole, clean, ours = maps[False][0][0], maps[True][0][0], both - merging
    print(f"{drive.name}: merging alone takes {merging:.2f} s")
    results = {"scanfactor": (KDTree(clean.points).query(whole.points)[0] == 0, ours)}
    for resolution in (0.1, 0.2):
        results[f"DUFOMap, {resolution} m"] = timed(kept_by_dufomap, drive, whole.points, resolution)
    for name, (kept, seconds) in results.items():
        shares = ", ".join(f"{label} {kept[members].mean():.1%}" for label, members in classes_of(drive, whole))
        print(f"  {name:16}{seconds:6.2f} s ({seconds / ours:5.1f} times ours)  kept: {shares}", flush=True)


if __name__ == "__main__":
    for drive in (simulated_traffic(16, 0), simulated_traffic(64, 1), *(recorded(Path(arg)) for arg in sys.argv[1:])):
        compare(drive)
