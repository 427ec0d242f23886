"""Aligns the same real scans with scanfactor and its peers, from raw points to pose. benchmarks/peers/run starts it.

Each contender has a process of its own, on as many cores as it has threads. They take turns, and of each one's rounds
the best median counts. Memory is the peak of the first alignment, beyond the library and the input.
small_gicp has a second row if it is as precise as we are with a larger voxel, which a user could choose.
"""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from recordings import Array, read_kitti_calibration

HERE = Path(__file__).resolve().parent
PROGRAMS = HERE.parent.parent / "build/benchmarks/peers"
PEERS = {
    "gicp": ["small_gicp", "Open3D", "PCL"],
    "vgicp": ["small_gicp"],
    "ndt": ["PCL"],
    "plane": ["small_gicp", "Open3D"],
    "icp": ["small_gicp", "KISS-ICP"],
}


@dataclass(frozen=True)
class Result:
    milliseconds: float
    megabytes: float
    pose: Array


def read_points(file: Path) -> Array:
    """Without non-returns, which some peers would match."""
    if file.suffix == ".bin":
        points = np.fromfile(file, np.float32).reshape(-1, 4)[:, :3].astype(np.float64)
    else:
        points = np.asarray(importlib.import_module("open3d").io.read_point_cloud(str(file)).points)
    kept: Array = points[points.any(axis=1)]
    return kept


def tum_pose(row: Array) -> Array:
    pose = np.eye(4)
    pose[:3, :3] = importlib.import_module("open3d").geometry.get_rotation_matrix_from_quaternion(np.roll(row[4:], 1))
    pose[:3, 3] = row[1:4]
    return pose


def kitti_poses(folder: Path) -> list[Array]:
    """Of the LiDAR. The file has the camera's."""
    poses = (np.vstack([row.reshape(3, 4), [0, 0, 0, 1]]) for row in np.loadtxt(folder / "poses.txt"))
    T_camera_sensor = read_kitti_calibration(folder)
    return [pose @ T_camera_sensor for pose in poses]


def read_pair(folder: Path) -> tuple[Array, Array, Array]:
    """The target, the source and the true pose. Every contender starts from the identity."""
    if (folder / "T_target_source.txt").exists():
        target, source = (read_points(folder / name) for name in ("target.ply", "source.ply"))
        return target, source, np.loadtxt(folder / "T_target_source.txt")
    is_kitti = (folder / "velodyne").is_dir()
    target, source = map(read_points, sorted((folder / ("velodyne" if is_kitti else "scans")).iterdir())[:2])
    first, second = kitti_poses(folder)[:2] if is_kitti else map(tum_pose, np.loadtxt(folder / "reference.tum")[:2])
    # A sequence's steps are longer than the peers reach, so the source is moved to 0.3 m and 1 degree from its place.
    truth = tum_pose(np.array([0, 0.24, 0.18, 0, 0, 0, np.sin(np.radians(0.5)), np.cos(np.radians(0.5))]))
    move = np.linalg.inv(first @ truth) @ second
    return target, source @ move[:3, :3].T + move[:3, 3], truth


def run(library: str, folder: str, method: str, voxel: float, threads: int, seconds: float = 0.4) -> Result:
    programs = {"scanfactor": [str(PROGRAMS / "ours")], "PCL": [str(PROGRAMS / "pcl")]}
    program = programs.get(library, [sys.executable, str(HERE / "python_peers.py"), library])
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:threads]))
    command = ["taskset", "--cpu-list", cores, *program, folder, method, str(voxel), str(threads), str(seconds)]
    output = subprocess.check_output(command, text=True, env=os.environ | {"OMP_NUM_THREADS": str(threads)})
    numbers = np.array(output.splitlines()[-1].split(), float)
    return Result(numbers[0], numbers[1], numbers[2:].reshape(4, 4))


def errors_of(result: Result, truth: Array) -> tuple[float, float]:
    """In metres and degrees."""
    error = np.linalg.inv(truth) @ result.pose
    angle = np.linalg.norm(error[:3, :3] - error[:3, :3].T) / np.sqrt(8)
    return float(np.linalg.norm(error[:3, 3])), float(np.degrees(angle))


def coarsest_voxel(folder: str, truth: Array, method: str, voxel: float, ours: Result) -> float:
    """The last of ever larger voxels at which small_gicp's error is at most a tenth over ours, and at least `voxel`."""
    coarsest = voxel
    for factor in (1.5, 2, 3, 4, 6, 8):
        theirs = run("small_gicp", folder, method, factor * voxel, 1, seconds=1e-9)
        if errors_of(theirs, truth)[0] > 1.1 * errors_of(ours, truth)[0]:
            break
        coarsest = factor * voxel
    return coarsest


def compare(folder: str, truth: Array, method: str, voxel: float, threads: int, rounds: int, peers: list[str]) -> None:
    chosen = [peer for peer in PEERS[method] if not peers or f"{peer}:{method}" in peers or peer in peers]
    contenders = [(library, voxel) for library in ("scanfactor", *chosen)]
    if "small_gicp" in chosen:
        coarsest = coarsest_voxel(folder, truth, method, voxel, run("scanfactor", folder, method, voxel, 1, 1e-9))
        contenders += [("small_gicp", coarsest)] if coarsest > voxel else []
    runs = [[run(library, folder, method, size, threads) for library, size in contenders] for _ in range(rounds)]
    best = [min(results, key=lambda result: result.milliseconds) for results in zip(*runs)]
    for (library, size), result in zip(contenders, best):
        metres, degrees = errors_of(result, truth)
        print(
            f"{method:<7}{library:<12}{size:>6.3g}{threads:>8}{result.milliseconds:>9.1f}"
            f"{result.milliseconds / best[0].milliseconds:>11.1f}{metres:>10.3f}{degrees:>9.2f}"
            f"{result.megabytes:>7.1f}",
            flush=True,
        )


def main() -> None:
    data = Path(os.environ.get("SCANFACTOR_DATA", HERE.parents[2] / "shared/data"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", type=Path, default=[data / "pairs/velodyne"], help="pairs or sequences")
    parser.add_argument("--methods", nargs="+", choices=PEERS, default=list(PEERS))
    parser.add_argument("--peers", nargs="+", default=[], help="only these, such as small_gicp or PCL:ndt")
    parser.add_argument("--voxel", type=float, default=0.25)
    parser.add_argument("--threads", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    for path in arguments.sets:
        if not path.is_dir():
            sys.exit(f"{path} is not a folder: name one, or set SCANFACTOR_DATA")
        target, source, truth = read_pair(path)
        print(f"{path.name}: {len(target)} and {len(source)} points, thinned to {arguments.voxel}")
        print("method library      voxel threads       ms  over ours  error, m  degrees     MB")
        with tempfile.TemporaryDirectory() as folder:
            target.tofile(Path(folder) / "target")
            source.tofile(Path(folder) / "source")
            for threads in arguments.threads:
                for method in arguments.methods:
                    compare(folder, truth, method, arguments.voxel, threads, arguments.rounds, arguments.peers)


if __name__ == "__main__":
    main()
