"""The messages that the node reads and writes."""

import array
import struct
from typing import Any

import numpy as np
import scanfactor
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Vector3
from nav_msgs.msg import Odometry, Path
from scanfactor import Cloud, ImuSample, ScanPose
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header

from .frames import Doubles, numbers_of, pose_covariance, pose_of, twist_covariance

# The variance that marks a twist as not known, since ROS has no other way to say so.
UNKNOWN = 1e6


def seconds_of(stamp: Time) -> float:
    return float(stamp.sec + stamp.nanosec / 1e9)


def header_of(message: bytes) -> Header:
    """Of a serialized message. The library reads the rest of a cloud far faster than rclpy would."""
    if len(message) < 16:
        raise ValueError("a PointCloud2 is cut off in its header")
    seconds, nanoseconds, length = struct.unpack_from("<iII" if message[1] & 1 else ">iII", message, 4)
    frame = message[16 : 16 + length].partition(b"\0")[0].decode(errors="replace")
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=frame)


def _three(vector: Any) -> list[float]:
    return [vector.x, vector.y, vector.z]


def sample_of(message: Any) -> ImuSample:
    return ImuSample(
        seconds_of(message.header.stamp), _three(message.angular_velocity), _three(message.linear_acceleration)
    )


def matrix_of(position: Any, orientation: Any) -> Doubles:
    return pose_of([*_three(position), *_three(orientation), orientation.w])


def pose_message(T: Doubles) -> Pose:
    x, y, z, *turn = numbers_of(T)
    return Pose(position=Point(x=x, y=y, z=z), orientation=Quaternion(**dict(zip("xyzw", turn))))


def odometry_message(
    header: Header, base_frame: str, T_base_sensor: Doubles, pose: ScanPose, step: Doubles | None, interval: float
) -> Odometry:
    """`step` is the sensor's over the last `interval` seconds."""
    T_world_base = pose.T_world_sensor @ np.linalg.inv(T_base_sensor)
    message = Odometry(header=header, child_frame_id=base_frame)
    message.pose.pose = pose_message(T_world_base)
    # The map says nothing of a scan that found no place in it.
    covariance = pose.covariance if pose.matched else pose.covariance + pose.step_covariance
    message.pose.covariance = pose_covariance(covariance, T_base_sensor, T_world_base).ravel()
    message.twist.covariance = UNKNOWN * np.eye(6).ravel()
    if step is not None:
        twist = (scanfactor.adjoint(T_base_sensor) @ step / interval).tolist()
        message.twist.twist.angular = Vector3(**dict(zip("xyz", twist[:3])))
        message.twist.twist.linear = Vector3(**dict(zip("xyz", twist[3:])))
        message.twist.covariance = twist_covariance(pose.step_covariance, T_base_sensor).ravel() / interval**2
    return message


def path_message(header: Header, stamps: list[float], poses: Doubles) -> Path:
    def stamped(stamp: float, T: Doubles) -> PoseStamped:
        seconds, microseconds = divmod(round(stamp * 1e6), 10**6)
        time = Time(sec=seconds, nanosec=1000 * microseconds)
        return PoseStamped(header=Header(stamp=time, frame_id=header.frame_id), pose=pose_message(T))

    return Path(header=header, poses=[stamped(stamp, T) for stamp, T in zip(stamps, poses)])


def cloud_message(header: Header, cloud: Cloud) -> PointCloud2:
    names = ["x", "y", "z"] if cloud.intensities is None else ["x", "y", "z", "intensity"]
    rows = np.column_stack([cloud.points, *([] if cloud.intensities is None else [cloud.intensities])]).astype("<f4")
    fields = [PointField(name=name, offset=4 * i, datatype=PointField.FLOAT32, count=1) for i, name in enumerate(names)]
    layout = {"height": 1, "width": len(rows), "point_step": 4 * len(names), "row_step": rows.nbytes}
    return PointCloud2(header=header, fields=fields, data=array.array("B", rows.tobytes()), is_dense=True, **layout)


def diagnostics_message(header: Header, name: str, outcome: ScanPose | Exception, **counts: object) -> DiagnosticArray:
    status = DiagnosticStatus(
        name=name, hardware_id=header.frame_id, level=DiagnosticStatus.ERROR, message=str(outcome)
    )
    if isinstance(outcome, ScanPose):
        status.message = f"{outcome.status}: {scanfactor.explanation_of(outcome.status)}"
        if outcome.matched:
            is_fine = outcome.trusted and outcome.imu_status in ("absent", "used")
            status.level = DiagnosticStatus.OK if is_fine else DiagnosticStatus.WARN
        counts |= {key: getattr(outcome, key) for key in ("fit", "inlier_fraction", "segment", "imu_status")}
    status.values = [KeyValue(key=key, value=str(value)) for key, value in counts.items()]
    return DiagnosticArray(header=header, status=[status])
