#!/usr/bin/env python3
"""Writes the small recordings in this folder with two independent writers: pip install rosbags mcap.

Each has three scans on /points, with other messages between them. Scan k is stamped 1700000000.25 + k and recorded
0.1 s later. Its point i, for i below 6, is (i, k, 0.5) with intensity 10 i, ring i % 2 and t = 0.01 i s.
Point 4 is NaN.
"""

# The two writers are installed only to run this, and one has gaps in its types.
# mypy: disable-error-code="import-not-found, no-untyped-call"

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from mcap import writer as mcap
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

HERE = Path(__file__).resolve().parent
CLOUD = "sensor_msgs/msg/PointCloud2"
TEXT = "std_msgs/msg/String"
ROS1 = get_typestore(Stores.ROS1_NOETIC)
ROS2 = get_typestore(Stores.ROS2_HUMBLE)
FIELDS = {"x": ("f4", 7), "y": ("f4", 7), "z": ("f4", 7), "intensity": ("f4", 7), "ring": ("u2", 4), "t": ("u4", 6)}


def cloud(store: Any, scan: int, order: str = "<", padding: int = 0, stamped: bool = True) -> Any:
    """Two rows of three points, with `padding` bytes after each row. The field t is not aligned."""
    layout = np.dtype([(name, order + kind) for name, (kind, _) in FIELDS.items()])
    points = np.array([(np.nan if i == 4 else i, scan, 0.5, 10 * i, i % 2, i * 10**7) for i in range(6)], layout)
    data = b"".join(row.tobytes() + bytes(padding) for row in points.reshape(2, 3))
    offsets = np.cumsum([0] + [layout[name].itemsize for name in FIELDS])
    types = store.types
    stamp = types["builtin_interfaces/msg/Time"](*((1700000000 + scan, 250_000_000) if stamped else (0, 0)))
    return types[CLOUD](
        header=types["std_msgs/msg/Header"](*([scan] if store is ROS1 else []), stamp, "lidar"),
        height=2,
        width=3,
        fields=[
            types["sensor_msgs/msg/PointField"](name, int(offset), code, 1)
            for (name, (_, code)), offset in zip(FIELDS.items(), offsets)
        ],
        is_bigendian=order == ">",
        point_step=layout.itemsize,
        row_step=len(data) // 2,
        data=np.frombuffer(data, np.uint8),
        is_dense=False,
    )


def messages(store: Any, second_lidar: bool = False, **style: Any) -> Iterator[tuple[str, str, int, bytes]]:
    """Topic, type, time of recording and bytes."""

    def serialized(message: Any, kind: str) -> bytes:
        if store is ROS1:
            return bytes(store.serialize_ros1(message, kind))
        return bytes(store.serialize_cdr(message, kind, little_endian=style.get("order") != ">"))

    for scan in range(3):
        time = (1700000000 + scan) * 10**9 + 350_000_000
        yield "/status", TEXT, time - 1, serialized(store.types[TEXT]("fine"), TEXT)
        yield "/points", CLOUD, time, serialized(cloud(store, scan, **style), CLOUD)
        if second_lidar and scan == 0:
            yield "/rear/points", CLOUD, time + 1, serialized(cloud(store, 9, **style), CLOUD)


def record(writer: Any, store: Any, **style: Any) -> None:
    with writer:
        connections = {}
        for topic, kind, time, data in messages(store, **style):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(connections[topic], time, data)


def write_bag(name: str, compression: str | None, **style: Any) -> None:
    (HERE / name).unlink(missing_ok=True)
    writer = rosbag1.Writer(HERE / name)
    writer.chunk_threshold = 600
    if compression:
        writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    record(writer, ROS1, **style)


def write_ros2(name: str, compression: str | None = None, **style: Any) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        suffix = Path(name).suffix
        storage = rosbag2.StoragePlugin.MCAP if suffix == ".mcap" else rosbag2.StoragePlugin.SQLITE3
        writer = rosbag2.Writer(Path(scratch) / "bag", version=9, storage_plugin=storage)
        if compression:
            writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
        record(writer, ROS2, **style)
        shutil.copyfile(Path(scratch) / f"bag/bag{suffix}", HERE / name)


def write_mcap(name: str, store: Any, **layout: Any) -> None:
    """The layouts that rosbags does not write."""
    with open(HERE / name, "wb") as file:
        writer = mcap.Writer(file, chunk_size=400, **layout)
        writer.start()
        channels = {}
        for topic, kind, time, data in messages(store):
            if topic not in channels:
                spelling, encoding = (kind.replace("/msg", ""), "ros1") if store is ROS1 else (kind, "cdr")
                schema = writer.register_schema(spelling, "ros1msg" if store is ROS1 else "ros2msg", b"")
                channels[topic] = writer.register_channel(topic, encoding, schema)
            writer.add_message(channels[topic], time, data, time)
        writer.finish()


def main() -> None:
    write_bag("plain.bag", None)
    write_bag("lz4.bag", "LZ4", padding=5)
    write_bag("bz2.bag", "BZ2")
    write_bag("two_lidars.bag", None, second_lidar=True, stamped=False)
    write_ros2("plain.db3")
    write_ros2("zstd_messages.db3", "MESSAGE")
    write_ros2("big_endian.mcap", order=">")
    write_ros2("zstd.mcap", "STORAGE")
    write_mcap("ros1_lz4.mcap", ROS1, compression=mcap.CompressionType.LZ4)
    write_mcap("no_chunks.mcap", ROS2, use_chunking=False)
    write_mcap("no_schemas_in_summary.mcap", ROS2, repeat_schemas=False)
    bare = {"repeat_channels": False, "repeat_schemas": False, "use_statistics": False, "use_summary_offsets": False}
    write_mcap("no_index.mcap", ROS2, compression=mcap.CompressionType.NONE, index_types=mcap.IndexType.NONE, **bare)


if __name__ == "__main__":
    main()
