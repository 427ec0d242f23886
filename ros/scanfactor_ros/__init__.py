"""LiDAR odometry, localization and SLAM as a ROS 2 node."""
