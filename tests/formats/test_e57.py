"""E57 against pye57, which wraps the same libE57Format but has its own use of it."""

import struct

import numpy as np
import pye57
import pytest
from pye57 import libe57


def write_stations(file, scans, rows):
    with pye57.E57(str(file), "w") as e57:
        for points, row in zip(scans, rows):
            fields = dict(zip(("cartesianX", "cartesianY", "cartesianZ"), points.T.copy()))
            fields["rowIndex"] = fields["columnIndex"] = np.arange(len(points)) % 600
            fields["cartesianInvalidState"] = 2 * (np.arange(len(points)) % 50 == 0)
            e57.write_scan_raw(fields, name="Süd", rotation=row[[7, 4, 5, 6]], translation=row[1:4])
        image = e57.image_file
        picture, blob = libe57.StructureNode(image), libe57.BlobNode(image, 4)
        picture.set("associatedData3DGuid", libe57.StringNode(image, e57.get_header(len(scans) - 1).guid))
        picture.set("jpegImage", blob)
        e57.root["images2D"].append(picture)
        blob.write(np.frombuffer(b"JFIF", "u1").copy(), 0, 4)


def with_checksums(content):
    """CRC-32C, big-endian, at the end of each page."""
    table = np.arange(256, dtype="u4")
    for _ in range(8):
        table = np.where(table & 1, table >> 1 ^ 0x82F63B78, table >> 1).astype("u4")
    pages = np.frombuffer(content, "u1").reshape(-1, 1024).copy()
    sums = np.full(len(pages), 0xFFFFFFFF, "u4")
    for column in pages.T[:1020]:
        sums = table[(sums ^ column) & 0xFF] ^ sums >> 8
    pages[:, 1020:] = (~sums).astype(">u4").view("u1").reshape(-1, 4)
    return pages.tobytes()


def with_xml_changed(content, old, new):
    data = b"".join(content[at : at + 1020] for at in range(0, len(content), 1024))
    assert old in data and len(old) == len(new)
    data = data.replace(old, new, 1)
    return with_checksums(b"".join(data[at : at + 1020] + bytes(4) for at in range(0, len(data), 1020)))


def test_refine_changes_the_stations_poses_and_nothing_else(tool, street, scans, tmp_path):
    write_stations(tmp_path / "site.e57", scans, np.loadtxt(street / "initial.tum"))
    tool("refine", tmp_path / "site.e57", "-o", tmp_path / "out.e57")
    truth = np.loadtxt(street / "reference.tum")
    with pye57.E57(str(tmp_path / "site.e57")) as before, pye57.E57(str(tmp_path / "out.e57")) as after:
        for i, row in enumerate(truth):
            assert np.allclose(after.get_header(i).translation, row[1:4], atol=0.01)
            assert after.get_header(i)["name"].value() == "Süd"
            old, new = before.read_scan_raw(i), after.read_scan_raw(i)
            assert old.keys() == new.keys() and all(np.array_equal(old[name], new[name]) for name in old)
        assert not np.allclose(before.get_header(3).translation, truth[3, 1:4], atol=0.01)
        picture = after.root["images2D"][0]
        assert bytes(picture["jpegImage"].read_buffer()) == b"JFIF"
        # The picture stood at the world's origin, and has moved with its station.
        old, new = before.get_header(3), after.get_header(3)
        origin = new.translation - new.rotation_matrix @ old.rotation_matrix.T @ old.translation
        assert np.allclose([picture["pose"]["translation"][axis].value() for axis in "xyz"], origin)


def test_a_folder_of_scans_becomes_stations_and_a_map(tool, info, street, scans, tmp_path):
    outputs = "-o", tmp_path / "out.e57", "--map", tmp_path / "map.e57"
    tool("refine", street / "scans", "--initial", street / "initial.tum", *outputs)
    with pye57.E57(str(tmp_path / "out.e57")) as e57:
        assert np.allclose(e57.read_scan_raw(2, ignore_unsupported_fields=True)["cartesianY"], scans[2][:, 1])
    stations, joined = info(tmp_path / "out.e57"), info(tmp_path / "map.e57")
    assert stations["scans"] == 4 and stations["points"] == joined["points"]
    assert np.allclose(stations["mean"], joined["mean"])


def test_a_move_keeps_the_other_fields(moved, scans, tmp_path):
    write_stations(tmp_path / "source.e57", scans[1:2], np.eye(8)[7:])
    T, _ = moved(tmp_path / "source.e57", tmp_path / "out.e57")
    with pye57.E57(str(tmp_path / "out.e57")) as e57:
        assert np.allclose(e57.get_header(0).translation, T[:3, 3])
    _, warnings = moved(tmp_path / "source.e57", tmp_path / "out.csv")
    valid = np.flatnonzero(np.arange(len(scans[1])) % 50)
    assert np.array_equal(np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)["rowIndex"], valid % 600)
    assert "pictures" in warnings


def test_spherical_scaled_integers_are_converted(info, tmp_path):
    with pye57.E57(str(tmp_path / "a.e57"), "w") as e57:
        image = e57.image_file
        columns = {"sphericalRange": [2, 4, 9], "sphericalAzimuth": [0, 1.5, 0], "sphericalElevation": [0.5, 0, 0]}
        columns = {name: np.array(values, float) for name, values in columns.items()}
        prototype, station, buffers = (
            libe57.StructureNode(image),
            libe57.StructureNode(image),
            libe57.VectorSourceDestBuffer(),
        )
        for name in columns:
            prototype.set(name, libe57.ScaledIntegerNode(image, 0, 0, 100_000, 0.001, 0.0))
        columns["sphericalInvalidState"] = np.array([0.0, 0, 1])
        prototype.set("sphericalInvalidState", libe57.IntegerNode(image, 0, 0, 2))
        points = libe57.CompressedVectorNode(image, prototype, libe57.VectorNode(image, True))
        station.set("points", points)
        e57.data3d.append(station)
        for name, values in columns.items():
            buffers.append(libe57.SourceDestBuffer(image, name, values, 3, True, True))
        writer = points.writer(buffers)
        writer.write(3)
        writer.close()
    facts = info(tmp_path / "a.e57")
    expected = np.mean([(2 * np.cos(0.5), 0, 2 * np.sin(0.5)), (4 * np.cos(1.5), 4 * np.sin(1.5), 0)], axis=0)
    assert facts["dropped"] == 1 and facts["mean"] == pytest.approx(expected)


def test_false_claims_and_references_are_refused(refusal, scans, tmp_path):
    file = tmp_path / "a.e57"
    write_stations(file, [scans[0][:100]], np.eye(8)[7:])
    whole = file.read_bytes()
    count = b'<points type="CompressedVector" fileOffset="48" recordCount="100">\n     '
    assert "claims 10000000 points" in refusal(file, with_xml_changed(whole, count, count[:-8] + b'00000">\n'))
    assert "claims 101 points" in refusal(file, with_xml_changed(whole, b'recordCount="100"', b'recordCount="101"'))
    assert "cut off" in refusal(file, whole[:-1024])
    assert "XML" in refusal(file, whole[:32] + struct.pack("<Q", 2**40) + whole[40:])
    assert "checksum" in refusal(file, whole[:200] + b"\xaa\x55" + whole[202:])
    declaration = b'<?xml version="1.0" encoding="UTF-8"?>'
    assert "another document" in refusal(
        file, with_xml_changed(whole, declaration, b"<!DOCTYPE e57Root>".ljust(len(declaration)))
    )
