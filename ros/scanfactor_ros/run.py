"""One run of the sensor, from a start or a reset on: its poses and its map. Nothing here is of ROS."""

import dataclasses
import itertools
from pathlib import Path
from typing import Any

import numpy as np
import scanfactor
from scanfactor import Cloud, ImuSample, ScanPose

from .frames import Doubles
from .settings import Settings

# A scan is kept for the map when the sensor has moved this many voxels, or turned this many radians, since the last.
KEYFRAME_VOXELS = 4
KEYFRAME_TURN = 0.3


class Run:
    def __init__(
        self, settings: Settings, prior_map: Cloud | None, T_world_sensor: Doubles, T_sensor_imu: Doubles
    ) -> None:
        options: dict[str, Any] = {
            "voxel_size": settings.voxel_size or None,
            "min_range": settings.min_range,
            "max_range": settings.max_range or None,
            "deskew": settings.deskew,
            "lock": settings.lock.replace(",", " ").split(),
            "threads": settings.threads,
            "T_sensor_imu": T_sensor_imu,
        }
        self._follower: scanfactor.Odometry | scanfactor.Localizer | scanfactor.Slam
        if prior_map is not None:
            self._follower = scanfactor.Localizer(prior_map, T_world_sensor, anywhere=settings.anywhere, **options)
        else:
            self._follower = (scanfactor.Slam if settings.mode == "slam" else scanfactor.Odometry)(
                T_world_sensor, **options
            )
        self.stamps: list[float] = []
        self._poses: list[Doubles] = []
        self._last: ScanPose | None = None
        self._keyframes: dict[int, Cloud] = {}

    def track(self, scan: Cloud, stamp: float, samples: list[ImuSample]) -> tuple[ScanPose, Doubles | None]:
        """Also gives the step from the scan before, unless only a guess joins the two."""
        for sample in samples:
            self._follower.add_imu(sample)
        pose = self._follower.track(scan, stamp)
        is_tied = self._last is not None and self._last.segment == pose.segment
        self.stamps.append(stamp)
        self._poses.append(pose.T_world_sensor)
        self._last = pose
        self._keep_for_map(scan, pose)
        if not is_tied:
            return pose, None
        # A loop that has just closed has moved the pose before too.
        before, after = (self.poses() if isinstance(self._follower, scanfactor.Slam) else self._poses)[-2:]
        return pose, scanfactor.se3_log(np.linalg.inv(before) @ after)

    def poses(self) -> Doubles:
        return self._follower.trajectory() if isinstance(self._follower, scanfactor.Slam) else np.array(self._poses)

    def map(self) -> Cloud:
        """All of it for SLAM, and otherwise the sensor's surroundings."""
        return self._merged(self.poses()) if isinstance(self._follower, scanfactor.Slam) else self._follower.map()

    def save(self, parent: Path) -> Path:
        """Writes the sensor's poses, and the map unless it was given, into a new folder."""
        poses = self._follower.finish().poses if isinstance(self._follower, scanfactor.Slam) else self.poses()
        folder = next(path for number in itertools.count(1) if not (path := parent / f"run-{number}").exists())
        folder.mkdir(parents=True)
        scanfactor.write_trajectory(folder / "poses.tum", scanfactor.Trajectory(poses, np.array(self.stamps)))
        if self._keyframes:
            scanfactor.write_cloud(folder / "map.ply", self._merged(poses))
        return folder

    def _keep_for_map(self, scan: Cloud, pose: ScanPose) -> None:
        if isinstance(self._follower, scanfactor.Localizer) or not pose.matched:
            return
        if self._keyframes:
            gap = scanfactor.gap_between(self._poses[next(reversed(self._keyframes))], pose.T_world_sensor)
            if gap.translation < KEYFRAME_VOXELS * pose.voxel_size and gap.rotation < KEYFRAME_TURN:
                return
        keyframe = scanfactor.MapBuilder(pose.voxel_size / 2)
        keyframe.add(scan, dataclasses.replace(pose, T_world_sensor=np.eye(4)))
        thin = keyframe.cloud()
        self._keyframes[len(self._poses) - 1] = Cloud(thin.points.astype(np.float32), thin.intensities)

    def _merged(self, poses: Doubles) -> Cloud:
        merged = scanfactor.MapBuilder(self._last.voxel_size / 2 if self._last else None)
        for index, keyframe in self._keyframes.items():
            merged.add(keyframe, poses[index])
        return merged.cloud()
