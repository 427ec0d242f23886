"""The node as a process of its own on a real ROS 2. test_namespace.py runs this."""

import array
import dataclasses
import signal
import socket
import subprocess
import sys
import time
import types

import numpy as np
import pytest
import rclpy
import scanfactor
import yaml
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped, Vector3
from nav_msgs.msg import Odometry, Path
from rclpy.serialization import serialize_message
from scanfactor_ros import frames, messages, transforms
from scanfactor_ros.inbox import Inbox
from scanfactor_ros.settings import Settings
from sensor_msgs.msg import Imu, PointCloud2, PointField
from std_msgs.msg import Header
from std_srvs.srv import Trigger

assert [name for _, name in socket.if_nameindex() if name.startswith(("e", "w"))] == [], "this needs its own namespace"

DRIVE = scanfactor.Simulator(scans=16, rings=16, columns=300, step=0.6, motion_distortion=True)
MOUNT = [0.5, 0.0, 1.0, 0.0, 0.0, 0.6, 0.8]


def header_at(seconds, frame="lidar"):
    whole, micro = divmod(round((1_700_000_000 + seconds) * 1e6), 10**6)
    return Header(stamp=Time(sec=whole, nanosec=1000 * micro), frame_id=frame)


def scan_message(index):
    scan = DRIVE.scan(index)
    rows = np.column_stack([scan.points, scan.times]).astype("<f4")
    fields = [PointField(name=name, offset=4 * i, datatype=7, count=1) for i, name in enumerate([*"xyz", "time"])]
    layout = {"height": 1, "width": len(rows), "point_step": 16, "row_step": rows.nbytes}
    return PointCloud2(
        header=header_at(DRIVE.stamp(index)), fields=fields, data=array.array("B", rows.tobytes()), **layout
    )


SCANS = [scan_message(i) for i in range(len(DRIVE))]


def by_library(follower, count=16):
    clouds = [scanfactor.read_cloud_message(serialize_message(message)) for message in SCANS[:count]]
    return [follower.track(cloud, messages.seconds_of(sent.header.stamp)) for cloud, sent in zip(clouds, SCANS)]


def matrix_of(message):
    return messages.matrix_of(message.pose.pose.position, message.pose.pose.orientation)


class Robot:
    """What the node talks to."""

    def __init__(self):
        self.node = rclpy.create_node("robot")
        self.points = self.node.create_publisher(PointCloud2, "points", 100)
        self.imu = self.node.create_publisher(Imu, "imu", 1000)
        self.initial = self.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self.odometry, self.diagnostics, self.paths, self.maps = heard = [], [], [], []
        topics = "scanfactor/odometry", "/diagnostics", "scanfactor/path", "scanfactor/map"
        for kind, topic, kept in zip((Odometry, DiagnosticArray, Path, PointCloud2), topics, heard):
            self.node.create_subscription(kind, topic, kept.append, 100)

    def wait(self, holds, seconds=60):
        end = time.monotonic() + seconds
        while not holds() and time.monotonic() < end:
            rclpy.spin_once(self.node, timeout_sec=0.01)
        return holds()

    def call(self, service):
        client = self.node.create_client(Trigger, f"scanfactor/{service}")
        assert client.wait_for_service(60)
        answer = client.call_async(Trigger.Request())
        assert self.wait(answer.done)
        return answer.result()

    def connect(self):
        """Sends a broken scan until its error is heard, since discovery takes a while and scans are not resent."""
        broken = PointCloud2(height=1, width=9, point_step=16)
        assert self.wait(lambda: self.points.publish(broken) or self.wait(lambda: self.diagnostics, 0.2))
        assert self.diagnostics[0].status[0].level == DiagnosticStatus.ERROR
        assert not self.call("save").success
        self.wait(lambda: False, 0.5)

    def drive(self, scans):
        first = len(self.odometry)
        for count, scan in enumerate(scans, first + 1):
            self.points.publish(scan)
            assert self.wait(lambda count=count: len(self.odometry) == count)
        return self.odometry[first:]


def command(checkout, **parameters):
    overrides = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
    return [
        sys.executable,
        "-m",
        "scanfactor_ros.node",
        "--ros-args",
        "--params-file",
        checkout / "ros/config/scanfactor.yaml",
        *overrides,
    ]


@pytest.fixture
def start(checkout, tmp_path):
    rclpy.init()
    robot, started = Robot(), []

    def start_node(**parameters):
        started.append(subprocess.Popen(command(checkout, **parameters), cwd=tmp_path))
        robot.connect()
        return robot

    yield start_node
    started[0].send_signal(signal.SIGINT)
    status = started[0].wait(60)
    rclpy.shutdown()
    assert status == 0


def test_odometry_gives_the_librarys_poses_and_survives_a_loop_of_the_bag(start):
    robot = start(base_frame="base_link", sensor_pose=MOUNT, map_period=0.0)
    T_base_sensor = frames.pose_of(MOUNT)
    expected = by_library(scanfactor.Odometry(T_base_sensor))
    for _ in range(2):
        heard = robot.drive(SCANS)
        assert np.allclose(
            [matrix_of(one) @ T_base_sensor for one in heard], [one.T_world_sensor for one in expected], atol=1e-9
        )
    last = heard[-1]
    assert (last.header.frame_id, last.child_frame_id, last.header.stamp) == (
        "odom",
        "base_link",
        SCANS[-1].header.stamp,
    )
    assert np.allclose(
        last.pose.covariance,
        frames.pose_covariance(expected[-1].covariance, T_base_sensor, matrix_of(last)).ravel(),
        atol=0,
    )
    moved = (np.linalg.inv(matrix_of(heard[-2])) @ matrix_of(last))[:3, 3]
    assert np.allclose([last.twist.twist.linear.x, last.twist.twist.linear.y], moved[:2] / 0.1, atol=0.02)
    assert robot.wait(
        lambda: robot.paths and robot.maps and robot.diagnostics[-1].status[0].level == DiagnosticStatus.OK
    )
    assert robot.maps[-1].width > 100 and robot.paths[-1].header.frame_id == "odom"
    assert robot.call("reset").success
    assert np.allclose(matrix_of(robot.drive(SCANS[-1:])[0]), np.eye(4))


def test_slam_uses_the_imu_and_saves_a_map(start, tmp_path):
    robot = start(mode="slam", use_imu="true", imu_wait=5.0)
    samples = DRIVE.imu_samples()
    for index, scan in enumerate(SCANS[:-1]):
        while samples[0].stamp < DRIVE.stamp(index) + 0.11:
            sample = samples.pop(0)
            rate, force = (Vector3(**dict(zip("xyz", part.tolist()))) for part in (sample.rate, sample.force))
            robot.imu.publish(
                Imu(header=header_at(sample.stamp, "imu"), angular_velocity=rate, linear_acceleration=force)
            )
        robot.drive([scan])
    assert {value.key: value.value for value in robot.diagnostics[-1].status[0].values}["imu_status"] == "used"
    assert robot.odometry[-1].header.frame_id == "map"
    assert robot.call("save").message == str(tmp_path / "run-1")
    poses = scanfactor.read_trajectory(tmp_path / "run-1/poses.tum").poses
    assert scanfactor.error_from_first_pose(poses, [DRIVE.pose(i) for i in range(15)]).max.translation < 0.1
    assert len(scanfactor.read_cloud(tmp_path / "run-1/map.ply")) > 1000


def test_localization_starts_from_the_initial_pose(start, tmp_path):
    T_map_world = scanfactor.se3_exp([0, 0, 2, 50, 20, 0])
    world = scanfactor.MapBuilder(0.1)
    for i in range(len(DRIVE)):
        world.add(scanfactor.deskewed(DRIVE.scan(i), DRIVE.pose(i), DRIVE.pose_at(DRIVE.stamp(i) + 0.1)), T_map_world)
    scanfactor.write_cloud(tmp_path / "map.ply", world.cloud())
    robot = start(mode="localization", map_file="map.ply")
    rough = PoseWithCovarianceStamped(header=Header(frame_id="map"))
    rough.pose.pose = messages.pose_message(T_map_world @ DRIVE.pose(0) @ scanfactor.se3_exp([0, 0, 0.05, 0.3, 0, 0]))
    robot.initial.publish(rough)
    robot.wait(lambda: False, 1)
    expected = by_library(scanfactor.Localizer(scanfactor.read_cloud(tmp_path / "map.ply"), matrix_of(rough)), 5)
    found = matrix_of(robot.drive(SCANS[:5])[-1])
    assert np.allclose(found, expected[-1].T_world_sensor, atol=1e-9)
    assert scanfactor.gap_between(found, T_map_world @ DRIVE.pose(4)).translation < 0.1


def test_a_bad_parameter_ends_it_with_the_cause(run, checkout):
    assert "lock must be one of" in run(*command(checkout, lock="up"), exits=(2,), timeout=60).stderr


def test_the_parameter_file_has_every_default(checkout):
    listed = yaml.safe_load((checkout / "ros/config/scanfactor.yaml").read_text())["/**"]["ros__parameters"]
    assert listed == dataclasses.asdict(Settings())


def test_the_oldest_scans_are_dropped():
    inbox = Inbox(2)
    for scan in b"1", b"2", b"3":
        inbox.add_scan(scan)
    assert (inbox.next_scan(), inbox.next_scan(), inbox.dropped) == (b"2", b"3", 1)


def test_a_covariance_is_that_of_the_bases_position_and_of_turns_about_the_worlds_axes():
    T_base_sensor, T_world_base = frames.pose_of(MOUNT), scanfactor.se3_exp([0.3, -0.2, 1, 4, 5, 6])
    step = 1e-6 * np.arange(1.0, 7)
    moved = T_world_base @ T_base_sensor @ scanfactor.se3_exp(step) @ np.linalg.inv(T_base_sensor)
    change = np.r_[(moved - T_world_base)[:3, 3], scanfactor.se3_log(moved @ np.linalg.inv(T_world_base))[:3]]
    found = frames.pose_covariance(np.outer(step, step), T_base_sensor, T_world_base)
    assert np.allclose(found, np.outer(change, change), rtol=1e-3, atol=0)


@pytest.mark.parametrize(
    ("world", "has_wheels", "child"), [("odom", True, "base"), ("map", False, "base"), ("map", True, "odom")]
)
def test_the_transform_gives_no_frame_two_parents(monkeypatch, world, has_wheels, child):
    """This ROS has no tf2, so a stand-in takes its place."""
    sent, wheels = [], TransformStamped()
    wheels.transform.translation.x = 1.0

    def lookup_transform(*arguments):
        if not has_wheels:
            raise LookupError
        return wheels

    tf2 = types.SimpleNamespace(
        Buffer=lambda: types.SimpleNamespace(lookup_transform=lookup_transform),
        TransformListener=lambda buffer, node: None,
        TransformBroadcaster=lambda node: types.SimpleNamespace(sendTransform=sent.append),
        TransformException=LookupError,
    )
    monkeypatch.setattr(transforms, "tf2_ros", tf2)
    transforms.Transforms(None).send(header_at(0, world), "odom", "base", scanfactor.se3_exp([0, 0, 0, 5, 0, 0]))
    assert (sent[0].header.frame_id, sent[0].child_frame_id) == (world, child)
    assert sent[0].transform.translation.x == (4 if child == "odom" else 5)
