"""The contenders that come from PyPI. It is called, and answers, as the compiled ones are in contest.hpp."""

import importlib
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Align = Callable[[], Any]


def small_gicp(target: Array, source: Array, method: str, voxel: float, threads: int) -> Align:
    library = importlib.import_module("small_gicp")
    raw = [library.PointCloud(points) for points in (target, source)]
    options = {"max_correspondence_distance": 4 * voxel, "num_threads": threads}

    def align_to_points() -> Any:
        """With no more than the method needs: a tree of the target, and for planes its normals."""
        fixed, moving = (library.voxelgrid_sampling(cloud, voxel, num_threads=threads) for cloud in raw)
        tree = library.KdTree(fixed, num_threads=threads)
        if method == "plane":
            library.estimate_normals(fixed, tree, num_neighbors=10, num_threads=threads)
        kind = "PLANE_ICP" if method == "plane" else "ICP"
        return library.align(fixed, moving, tree, registration_type=kind, **options).T_target_source

    def align() -> Any:
        (fixed, tree), (moving, _) = (library.preprocess_points(cloud, voxel, num_threads=threads) for cloud in raw)
        if method == "gicp":
            return library.align(fixed, moving, tree, **options).T_target_source
        voxels = library.GaussianVoxelMap(4 * voxel)
        voxels.insert(fixed)
        return library.align(voxels, moving, **options).T_target_source

    return align if method in ("gicp", "vgicp") else align_to_points


def open3d(target: Array, source: Array, method: str, voxel: float, _threads: int) -> Align:
    library = importlib.import_module("open3d")
    geometry, registration = library.geometry, library.pipelines.registration
    raw = [geometry.PointCloud(library.utility.Vector3dVector(points)) for points in (target, source)]

    def align() -> Any:
        fixed, moving = (cloud.voxel_down_sample(voxel) for cloud in raw)
        if method == "gicp":
            return registration.registration_generalized_icp(moving, fixed, 4 * voxel).transformation
        fixed.estimate_normals(geometry.KDTreeSearchParamKNN(10))
        plane = registration.TransformationEstimationPointToPlane()
        return registration.registration_icp(moving, fixed, 4 * voxel, estimation_method=plane).transformation

    return align


def kiss_icp(target: Array, source: Array, _method: str, voxel: float, threads: int) -> Align:
    mapping, registration, voxelization = (
        importlib.import_module(f"kiss_icp.{name}") for name in ("mapping", "registration", "voxelization")
    )
    solver = registration.Registration(max_num_iterations=500, convergence_criterion=1e-4, max_num_threads=threads)

    def align() -> Any:
        voxels = mapping.VoxelHashMap(voxel_size=4 * voxel, max_distance=1000, max_points_per_voxel=20)
        voxels.add_points(voxelization.voxel_down_sample(target, voxel))
        moving = voxelization.voxel_down_sample(source, voxel)
        return solver.align_points_to_map(moving, voxels, np.eye(4), 4 * voxel, 4 * voxel / 3)

    return align


def status_megabytes(field: str) -> float:
    words = Path("/proc/self/status").read_text().split()
    return int(words[words.index(field) + 1]) / 1024


def main() -> None:
    name, folder, method, voxel, threads, seconds = sys.argv[1:]
    target, source = (np.fromfile(Path(folder) / cloud).reshape(-1, 3) for cloud in ("target", "source"))
    prepare = {"small_gicp": small_gicp, "Open3D": open3d, "KISS-ICP": kiss_icp}[name]
    align = prepare(target, source, method, float(voxel), int(threads))

    Path("/proc/self/clear_refs").write_text("5")  # Forgets the earlier peak.
    before = status_megabytes("VmRSS:")
    pose = align()
    megabytes = status_megabytes("VmHWM:") - before
    times: list[float] = []
    while sum(times) < float(seconds):
        start = time.perf_counter()
        align()
        times.append(time.perf_counter() - start)
    print(1000 * statistics.median(times), megabytes, *np.ravel(pose))


if __name__ == "__main__":
    main()
