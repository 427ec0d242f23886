"""tf2, where it is installed. Without it nothing is known and nothing is sent."""

from typing import Any

import numpy as np
from geometry_msgs.msg import TransformStamped, Vector3
from rclpy.time import Time
from std_msgs.msg import Header

from .frames import Doubles
from .messages import matrix_of, pose_message

try:
    import tf2_ros
except ImportError:
    tf2_ros = None


class Transforms:
    def __init__(self, node: Any) -> None:
        if tf2_ros is None:
            node.get_logger().info("tf2_ros is not installed, so no transform is broadcast")
            return
        self._buffer = tf2_ros.Buffer()
        self._listener = tf2_ros.TransformListener(self._buffer, node)
        self._broadcaster = tf2_ros.TransformBroadcaster(node)

    def find(self, parent: str, child: str, stamp: Any = None) -> Doubles | None:
        """`T_parent_child` at the stamp, or else the latest."""
        if tf2_ros is None:
            return None
        for time in [*([] if stamp is None else [Time.from_msg(stamp)]), Time()]:
            try:
                found = self._buffer.lookup_transform(parent, child, time).transform
            except tf2_ros.TransformException:
                continue
            return matrix_of(found.translation, found.rotation)
        return None

    def send(self, header: Header, odom_frame: str, base_frame: str, T_world_base: Doubles) -> None:
        """REP 105: a frame has one parent, so where another node ties the base to odom, the map is tied to odom."""
        if tf2_ros is None:
            return
        T_odom_base = None if header.frame_id == odom_frame else self.find(odom_frame, base_frame, header.stamp)
        pose = pose_message(T_world_base if T_odom_base is None else T_world_base @ np.linalg.inv(T_odom_base))
        message = TransformStamped(header=header, child_frame_id=base_frame if T_odom_base is None else odom_frame)
        message.transform.translation = Vector3(x=pose.position.x, y=pose.position.y, z=pose.position.z)
        message.transform.rotation = pose.orientation
        self._broadcaster.sendTransform(message)
