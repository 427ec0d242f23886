"""The node. Subscriptions only fill an inbox, and a thread of its own matches, so a slow scan blocks nothing."""

import math
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
import scanfactor
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs import msg as navigation
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, PointCloud2
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from . import messages
from .frames import Doubles, pose_of
from .inbox import LONGEST_DISORDER, Inbox
from .run import Run
from .settings import Settings
from .transforms import Transforms

# Python builds a few thousand poses a second, so a longer path is published with only every so many.
MOST_PATH_POSES = 500


def sensor_data(depth: int) -> QoSProfile:
    """As ROS's own profile for sensors, whose depth of 5 would lose an IMU's samples."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT, durability=DurabilityPolicy.VOLATILE)


class Follower:
    def __init__(self, node: Any) -> None:
        self._node = node
        self._settings = settings = Settings.declared_on(node)
        self._prior_map = scanfactor.read_cloud(settings.map_file) if settings.mode == "localization" else None
        self._inbox = Inbox(settings.queue_size)
        self._transforms = Transforms(node)
        self._lock = threading.Lock()  # For all that follows.
        self._T_world_start = pose_of(settings.initial_pose)
        self._T_base_sensor = pose_of(settings.sensor_pose)
        self._imu_frame = ""
        self._run: Run | None = None
        self._map_due = -math.inf
        # A bad option is refused now, and not at each scan.
        Run(settings, None, np.eye(4), np.eye(4))
        self._connect()

    def _connect(self) -> None:
        node, kept = self._node, QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._odometry = node.create_publisher(navigation.Odometry, "~/odometry", 10)
        self._path = node.create_publisher(navigation.Path, "~/path", kept)
        self._map = node.create_publisher(PointCloud2, "~/map", kept)
        self._diagnostics = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        node.create_subscription(PointCloud2, "points", self._inbox.add_scan, sensor_data(5), raw=True)
        if self._settings.use_imu:
            node.create_subscription(Imu, "imu", self._take_sample, sensor_data(1000))
        node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._take_initial_pose, 1)
        node.create_service(Trigger, "~/save", self._save)
        node.create_service(Trigger, "~/reset", self._reset)
        if self._prior_map is not None:
            self._map.publish(messages.cloud_message(Header(frame_id=self._settings.map_frame), self._prior_map))

    def spin(self) -> None:
        worker = threading.Thread(target=self._work)
        worker.start()
        try:
            while worker.is_alive():
                rclpy.spin_once(self._node, timeout_sec=0.2)
        finally:
            self._inbox.close()
            worker.join()

    def _take_sample(self, message: Imu) -> None:
        sample = messages.sample_of(message)
        if np.isfinite(sample.rate).all() and np.isfinite(sample.force).all():
            self._imu_frame = message.header.frame_id
            self._inbox.add_sample(sample)

    def _take_initial_pose(self, message: PoseWithCovarianceStamped) -> None:
        try:
            if message.header.frame_id not in ("", self._settings.world_frame):
                raise ValueError(f"it is in the frame {message.header.frame_id}, not {self._settings.world_frame}")
            T_world_base = messages.matrix_of(message.pose.pose.position, message.pose.pose.orientation)
        except ValueError as error:
            self._node.get_logger().error(f"initialpose is ignored: {error}")
            return
        with self._lock:
            self._T_world_start = T_world_base
            self._start_again("a new initial pose")

    def _save(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        with self._lock:
            response.success, response.message = self._saved()
        return response

    def _reset(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        with self._lock:
            self._run = None
        response.success = True
        return response

    def _saved(self) -> tuple[bool, str]:
        if self._run is None or not self._run.stamps:
            return False, "no scan has come yet"
        try:
            return True, str(self._run.save(Path(self._settings.output_folder).expanduser()).resolve())
        except (OSError, ValueError) as error:
            return False, str(error)

    def _start_again(self, cause: str) -> None:
        """Nobody asked to lose a map that SLAM has made, so it is saved first."""
        is_mapping = self._settings.mode == "slam" and self._run is not None
        self._node.get_logger().warning(
            f"starting again after {cause}" + (f"; saving: {self._saved()[1]}" if is_mapping else "")
        )
        self._run = None

    def _work(self) -> None:
        while (message := self._inbox.next_scan()) is not None:
            started, header = time.monotonic(), Header()
            try:
                header = messages.header_of(message)
                outcome: scanfactor.ScanPose | Exception = self._follow(header, scanfactor.read_cloud_message(message))
            except (ValueError, scanfactor.FileError) as error:
                self._node.get_logger().error(f"a scan is passed over: {error}", throttle_duration_sec=5)
                outcome = error
            counts = {
                "dropped_scans": self._inbox.dropped,
                "milliseconds": round(1e3 * (time.monotonic() - started), 1),
            }
            self._diagnostics.publish(messages.diagnostics_message(header, self._node.get_name(), outcome, **counts))

    def _follow(self, header: Header, scan: scanfactor.Cloud) -> scanfactor.ScanPose:
        settings, stamp = self._settings, messages.seconds_of(header.stamp)
        end = stamp + scanfactor.sweep_duration(scan)
        samples = self._inbox.samples_until(end, settings.imu_wait) if settings.use_imu else []
        with self._lock:
            interval = stamp - self._run.stamps[-1] if self._run and self._run.stamps else math.inf
            if interval < -LONGEST_DISORDER:
                self._start_again("time ran backwards")
            elif interval <= 0:
                raise ValueError(f"its stamp is {abs(interval):.3f} s before the last one, or the same")
            run = self._run = self._run or self._new_run(header.frame_id)
            pose, step = run.track(scan, stamp, samples)
            world, base = (
                Header(stamp=header.stamp, frame_id=settings.world_frame),
                settings.base_frame or header.frame_id,
            )
            self._odometry.publish(messages.odometry_message(world, base, self._T_base_sensor, pose, step, interval))
            if settings.publish_tf:
                self._transforms.send(
                    world, settings.odom_frame, base, pose.T_world_sensor @ np.linalg.inv(self._T_base_sensor)
                )
            if time.monotonic() >= self._map_due:
                self._publish_map(run, world)
        return pose

    def _mounting(self, parent: str, child: str, otherwise: list[float]) -> Doubles:
        found = self._transforms.find(parent, child) if parent and child else None
        return pose_of(otherwise) if found is None else found

    def _new_run(self, sensor_frame: str) -> Run:
        settings = self._settings
        self._T_base_sensor = (
            self._mounting(settings.base_frame, sensor_frame, settings.sensor_pose)
            if settings.base_frame
            else np.eye(4)
        )
        T_sensor_imu = self._mounting(sensor_frame, self._imu_frame, settings.imu_pose)
        return Run(settings, self._prior_map, self._T_world_start @ self._T_base_sensor, T_sensor_imu)

    def _publish_map(self, run: Run, world: Header) -> None:
        started = time.monotonic()
        if self._path.get_subscription_count() > 0:
            every = -(1 + len(run.stamps) // MOST_PATH_POSES)
            poses = run.poses()[::every][::-1] @ np.linalg.inv(self._T_base_sensor)
            self._path.publish(messages.path_message(world, run.stamps[::every][::-1], poses))
        if self._prior_map is None and self._map.get_subscription_count() > 0:
            self._map.publish(messages.cloud_message(world, run.map()))
        # As the map grows it is drawn less often, so that matching keeps nine tenths of the time.
        self._map_due = started + max(self._settings.map_period, 10 * (time.monotonic() - started))


def main() -> int:
    rclpy.init()
    node = rclpy.create_node("scanfactor")
    try:
        Follower(node).spin()
    except (KeyboardInterrupt, ExternalShutdownException):
        return 0
    except (OSError, ValueError, ImportError) as error:
        node.get_logger().fatal(str(error))
        return 2
    finally:
        node.destroy_node()
        rclpy.try_shutdown()
    return 1


if __name__ == "__main__":
    sys.exit(main())
