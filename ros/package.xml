<?xml version="1.0"?>
<package format="3">
  <name>scanfactor_ros</name>
  <version>0.2.0</version>
  <description>LiDAR odometry, localization and SLAM as a ROS 2 node. It needs the Python package scanfactor.</description>
  <maintainer email="maintainers@users.noreply.scanfactor.example">scanfactor</maintainer>
  <license>MIT</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_ros_py</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
