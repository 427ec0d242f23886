"""LiDAR scan matching for factor graphs.

    result = scanfactor.align(target, source)    # arrays of shape (N, 3), or clouds
    result.T_target_source, result.status, result.covariance

A pose is a 4x4 array, and `T_a_b` takes points from frame b to frame a. A step of a pose is `T Exp(x)`, with rotation
before translation, as in GTSAM. `scanfactor.gtsam` makes factors of the costs.
"""

from ._align import Alignment, Scale, Verdict, align
from ._cloud import Cloud, Features, deskewed, extract_features, transformed, voxel_filter
from ._core import Device, DeviceError, FileError
from ._costs import Cost, Linearization, Scan, SweepCost, make_cost, make_sweep_cost
from ._files import ScanSequence, Trajectory, read_cloud, read_pose, read_trajectory, write_cloud, write_trajectory
from ._odometry import Localizer, Odometry, ScanPose, placed_in_world

__all__ = [
    "Alignment",
    "Cloud",
    "Cost",
    "Device",
    "DeviceError",
    "Features",
    "FileError",
    "Linearization",
    "Localizer",
    "Odometry",
    "Scale",
    "Scan",
    "ScanPose",
    "ScanSequence",
    "SweepCost",
    "Trajectory",
    "Verdict",
    "align",
    "deskewed",
    "extract_features",
    "make_cost",
    "make_sweep_cost",
    "placed_in_world",
    "read_cloud",
    "read_pose",
    "read_trajectory",
    "transformed",
    "voxel_filter",
    "write_cloud",
    "write_trajectory",
]
