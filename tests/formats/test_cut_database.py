"""A database large enough for a tree of three levels, whose inner pages stand after the rows that they lead to."""

import sqlite3
import struct

import pytest


def cloud_message(index, count):
    fields = b"".join(struct.pack("<I4sIII", 2, name, 4 * i, 7, 1) for i, name in enumerate([b"x", b"y", b"z"]))
    head = struct.pack("<I7I", 0x100, index + 1, 0, 4, 0, 1, count, 3) + fields
    return head + struct.pack("<4I", 0, 12, 12 * count, 12 * count) + struct.pack("<3f", 1, 2, 3) * count + b"\1"


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_rows_before_the_cut_are_read(tool, info, tmp_path, share):
    file = tmp_path / "drive.db3"
    base = sqlite3.connect(file)
    base.execute("create table topics(id integer primary key, name text, type text, serialization_format text)")
    base.execute("create table messages(id integer primary key, topic_id integer, timestamp integer, data blob)")
    base.execute("insert into topics values(1, '/points', 'sensor_msgs/msg/PointCloud2', 'cdr')")
    base.executemany("insert into messages values(null, 1, ?, ?)", [(i, cloud_message(i, 900)) for i in range(2000)])
    base.commit()
    base.close()
    whole = file.read_bytes()
    file.write_bytes(whole[: int(share * len(whole))])
    facts = info(file)
    assert facts["scans"] == pytest.approx(2000 * share, abs=3)
    assert (facts["duration_s"], facts["points"], facts["mean"]) == (facts["scans"] - 1, 900, [1, 2, 3])
    assert "cut off" in tool("info", file).stderr
