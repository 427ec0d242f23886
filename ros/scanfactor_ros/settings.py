"""The node's parameters. config/scanfactor.yaml says what they mean."""

from dataclasses import dataclass, field, fields
from typing import Any


def _origin() -> list[float]:
    return [0.0] * 6 + [1.0]


@dataclass(frozen=True)
class Settings:
    mode: str = "odometry"
    map_file: str = ""
    initial_pose: list[float] = field(default_factory=_origin)
    anywhere: bool = False
    output_folder: str = "."
    map_frame: str = "map"
    odom_frame: str = "odom"
    base_frame: str = ""
    sensor_pose: list[float] = field(default_factory=_origin)
    publish_tf: bool = True
    use_imu: bool = False
    imu_pose: list[float] = field(default_factory=_origin)
    imu_wait: float = 0.2
    voxel_size: float = 0.0
    min_range: float = 0.0
    max_range: float = 0.0
    deskew: bool = True
    lock: str = ""
    threads: int = 0
    queue_size: int = 3
    map_period: float = 2.0

    def __post_init__(self) -> None:
        if self.mode not in ("odometry", "localization", "slam"):
            raise ValueError(f"mode must be odometry, localization or slam, not {self.mode!r}")
        if self.mode == "localization" and not self.map_file:
            raise ValueError("localization needs a map_file")
        if self.queue_size < 1:
            raise ValueError(f"queue_size must be at least 1, not {self.queue_size}")
        for name in ("initial_pose", "sensor_pose", "imu_pose"):
            numbers = getattr(self, name)
            if len(numbers) != 7 or not abs(sum(part**2 for part in numbers[3:]) - 1) < 0.04:
                raise ValueError(f"{name} must be [x, y, z, qx, qy, qz, qw] with a unit quaternion, not {numbers}")

    @property
    def world_frame(self) -> str:
        """REP 105: odometry's poses never jump, and the others' may."""
        return self.odom_frame if self.mode == "odometry" else self.map_frame

    @classmethod
    def declared_on(cls, node: Any) -> "Settings":
        defaults = cls()
        return cls(
            **{one.name: node.declare_parameter(one.name, getattr(defaults, one.name)).value for one in fields(cls)}
        )
