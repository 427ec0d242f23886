"""Other programs' odometry behind one interface. Each takes a sequence and a factor for its lengths, and gives its
poses, their stamps and its milliseconds. Converting the input is not timed.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from evalio import pipelines as evalio_pipelines  # type: ignore
from evalio import types as evalio
from kiss_icp.config import load_config  # type: ignore
from kiss_icp.kiss_icp import KissICP  # type: ignore
from recordings import Array
from rko_lio.config import LIOConfig  # type: ignore
from rko_lio.lio import LIO  # type: ignore
from sequences import Sequence

Result = tuple[Array, Array, float]
# These programs take a time of 0 for none.
CLOCK_START = 1.0
# In seconds. DLIO waits for ever unless it has samples from after the sweep.
IMU_LEAD = 0.2


def kiss_icp(sequence: Sequence, scale: float) -> Result:
    config = load_config(None)
    config.mapping.voxel_size *= scale
    config.adaptive_threshold.initial_threshold *= scale
    config.adaptive_threshold.min_motion_th *= scale
    odometry, poses, start = KissICP(config), [], time.perf_counter()
    for i, cloud in enumerate(sequence.clouds):
        odometry.register_frame(cloud, sequence.times[i] if sequence.times else np.array([]))
        poses.append(odometry.last_pose)
    return np.array(poses), sequence.stamps, 1000 * (time.perf_counter() - start)


def rko_lio(sequence: Sequence, scale: float) -> Result:
    def ticks(seconds: Any) -> Any:
        return np.round((seconds - sequence.stamps[0] + CLOCK_START) * 1e9).astype(np.int64)

    config, mounting, batches = LIOConfig(deskew=bool(sequence.times)), sequence.mounting(), sequence.imu_batches()
    for name in ("voxel_size", "max_correspondence_distance", "min_range"):
        setattr(config, name, scale * getattr(config, name))
    times = sequence.times or [np.zeros(len(cloud)) for cloud in sequence.clouds]
    point_ticks = [ticks(stamp + own) for stamp, own in zip(sequence.stamps, times)]
    samples = [[(row[4:], row[1:4], int(ticks(row[0]))) for row in batch] for batch in batches]
    lio, poses, start = LIO(config), [], time.perf_counter()
    for cloud, own, batch in zip(sequence.clouds, point_ticks, samples):
        for force, rate, tick in batch:
            lio.add_imu_measurement(force, rate, tick, mounting)
        lio.register_scan(cloud, own)
        poses.append(lio.pose().copy())
    return np.array(poses), sequence.stamps, 1000 * (time.perf_counter() - start)


def organized(cloud: Array, times: Array, rings: Array, shape: tuple[int, int]) -> list[Any]:
    """A point for each ring and column, ring by ring. Those with no return lie at the origin."""
    grid = np.zeros((*shape, 4))
    columns = np.round(np.arctan2(cloud[:, 1], cloud[:, 0]) / (2 * np.pi) * shape[1] + 0.25).astype(int) % shape[1]
    grid[rings.astype(int), columns] = np.column_stack([cloud, times])
    return [
        evalio.Point(x=x, y=y, z=z, t=evalio.Duration.from_sec(t), row=i // shape[1], col=i % shape[1])
        for i, (x, y, z, t) in enumerate(grid.reshape(-1, 4).tolist())
    ]


def through_evalio(name: str, lengths: list[str], sequence: Sequence, scale: float, **settings: Any) -> Result:
    def stamp_of(seconds: float) -> Any:
        return evalio.Stamp.from_sec(float(seconds - sequence.stamps[0] + CLOCK_START))

    rings = sequence.rings if name == "FORM" else None
    shape = (1, 1)
    if rings:
        shape = int(max(map(np.max, rings))) + 1, int(np.bincount(rings[0].astype(int)).max())
    pipeline, T_imu_sensor = getattr(evalio_pipelines, name)(), np.linalg.inv(sequence.mounting())
    defaults = pipeline.default_params()
    if "deskew" in defaults:
        settings["deskew"] = bool(sequence.times)
    pipeline.set_imu_params(evalio.ImuParams())
    pipeline.set_lidar_params(evalio.LidarParams(num_rows=shape[0], num_columns=shape[1], min_range=0.1, max_range=100))
    pipeline.set_imu_T_lidar(evalio.SE3.from_mat(np.asfortranarray(T_imu_sensor)))
    pipeline.set_params(defaults | {length: scale * defaults[length] for length in lengths} | settings)
    pipeline.initialize()

    seconds = 0.0
    for i, (cloud, batch) in enumerate(zip(sequence.clouds, sequence.imu_batches(IMU_LEAD))):
        stamp, times = stamp_of(sequence.stamps[i]), sequence.times[i] if sequence.times else np.zeros(len(cloud))
        if rings:
            scan = evalio.LidarMeasurement(stamp, organized(cloud, times, rings[i], shape))
        elif sequence.times:
            rows = np.column_stack([cloud, times]).tolist()
            points = [evalio.Point(x=x, y=y, z=z, t=evalio.Duration.from_sec(t)) for x, y, z, t in rows]
            scan = evalio.LidarMeasurement(stamp, points)
        else:
            scan = evalio.LidarMeasurement.from_vec_positions(stamp, np.asfortranarray(cloud))
        samples = [evalio.ImuMeasurement(stamp_of(row[0]), row[1:4].copy(), row[4:].copy()) for row in batch]
        start = time.perf_counter()
        for sample in samples:
            pipeline.add_imu(sample)
        pipeline.add_lidar(scan)
        seconds += time.perf_counter() - start
    saved = pipeline.saved_estimates()  # Poses of the IMU.
    stamps = np.array([stamp.to_sec() - CLOCK_START + sequence.stamps[0] for stamp, _ in saved])
    return np.array([pose.to_mat() @ T_imu_sensor for _, pose in saved]), stamps, 1000 * seconds


@dataclass
class Peer:
    run: Callable[[Sequence, float], Result]
    needs_imu: bool = False
    needs_rings: bool = False


PEERS = {
    "KISS-ICP": Peer(kiss_icp),
    "GenZ-ICP": Peer(partial(through_evalio, "GenZICP", ["voxel_size", "initial_threshold", "min_motion_th"])),
    # It would otherwise cut its iterations short to keep up with the sensor.
    "MAD-ICP": Peer(partial(through_evalio, "MadICP", ["b_max", "b_min", "rho_ker"], realtime=False)),
    "CT-ICP": Peer(
        partial(
            through_evalio,
            "CTICP",
            ["voxel_size", "sample_voxel_size", "size_voxel_map", "init_voxel_size", "init_sample_voxel_size"]
            + ["min_distance_points", "max_dist_to_plane_ct_icp"],
        )
    ),
    "FORM": Peer(partial(through_evalio, "FORM", ["max_dist_matching", "min_dist_map"]), needs_rings=True),
    "RKO-LIO": Peer(rko_lio, needs_imu=True),
    # It would otherwise take the first three seconds for a standstill.
    "DLIO": Peer(
        partial(through_evalio, "DLIO", ["vf_res", "crop_size"], imu_calibrate=False, wait_until_move=False),
        needs_imu=True,
    ),
}
