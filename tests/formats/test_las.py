"""LAS and LAZ against laspy, whose LAZ is lazrs and not LASzip."""

import struct

import laspy
import numpy as np
import pytest
from laspy.vlrs.known import WktCoordinateSystemVlr
from laspy.vlrs.vlrlist import VLRList

WAVE_DIRECTION = ["x_t", "y_t", "z_t"]


def survey(points, point_format=6, version="1.4", system="site"):
    """Every field holds noise, and a tenth of the points are withheld."""
    header = laspy.LasHeader(point_format=point_format, version=version)
    header.scales = [0.001] * 3
    header.offsets = points[0].round()
    header.global_encoding.gps_time_type = laspy.header.GpsTimeType.STANDARD
    header.add_extra_dims([laspy.ExtraBytesParams("echo", "3u2"), laspy.ExtraBytesParams("serial", "u8")])
    header.vlrs.append(WktCoordinateSystemVlr(f'LOCAL_CS["{system}"]'))
    size = header.point_format.size
    noise = np.frombuffer(np.random.default_rng(0).bytes(len(points) * size), header.point_format.dtype()).copy()
    las = laspy.LasData(header, laspy.PackedPointRecord(noise, header.point_format))
    las.x, las.y, las.z = points.T
    las.withheld = np.arange(len(points)) % 10 == 0
    names = set(header.point_format.dimension_names)
    if "gps_time" in names:
        las.gps_time = 4e8 + np.linspace(0, 60, len(points))
    if "scanner_channel" in names:
        las.scanner_channel = np.ones(len(points), "u1")
    for axis, name in enumerate(WAVE_DIRECTION if "x_t" in names else []):
        las[name] = np.full(len(points), float(axis == 0))
    if version >= "1.4":
        las.evlrs = VLRList([laspy.VLR("site", 7, "notes", b"kept")])
    return las


def systems(las):
    return [record.string for record in las.header.vlrs.get("WktCoordinateSystemVlr")]


@pytest.mark.parametrize(
    "point_format,version,source,output",
    [(f, "1.4", "laz", "laz") for f in range(11)]
    + [(3, "1.2", "las", "laz"), (1, "1.3", "laz", "las"), (7, "1.5", "laz", "laz"), (6, "1.5", "las", "las")],
)
def test_a_move_changes_coordinates_and_nothing_else(moved, scans, tmp_path, point_format, version, source, output):
    survey(scans[1], point_format, version).write(tmp_path / f"source.{source}")
    before = laspy.read(tmp_path / f"source.{source}")
    T, warnings = moved(tmp_path / f"source.{source}", tmp_path / f"out.{output}")
    after = laspy.read(tmp_path / f"out.{output}")

    assert warnings == ""
    assert np.abs(after.xyz - (before.xyz @ T[:3, :3].T + T[:3, 3])).max() <= 0.000501
    assert np.allclose([after.header.mins, after.header.maxs], [after.xyz.min(0), after.xyz.max(0)])
    assert (after.header.version, after.header.point_format) == (before.header.version, before.header.point_format)
    assert after.header.global_encoding.value == before.header.global_encoding.value
    assert after.header.are_points_compressed == (output == "laz")
    assert systems(after) == systems(before)
    assert version < "1.4" or after.evlrs[0].record_data == b"kept"
    for name in set(before.points.array.dtype.names) - {"X", "Y", "Z", *WAVE_DIRECTION}:
        assert after.points.array[name].tobytes() == before.points.array[name].tobytes(), name
    if "x_t" in before.points.array.dtype.names:
        assert np.allclose([after[name][1] for name in WAVE_DIRECTION], T[:3, 0], atol=1e-6)


def test_a_move_takes_the_targets_system_and_a_grid_that_reaches_it(moved, scans, tmp_path):
    shift = np.array([500_000, 5_400_000, 0])
    survey(scans[0] + shift, system="national").write(tmp_path / "target.laz")
    source = survey(scans[1])
    source.write(tmp_path / "source.las")
    T, _ = moved(tmp_path / "source.las", tmp_path / "out.laz", tmp_path / "target.laz", shift)
    after = laspy.read(tmp_path / "out.laz")
    assert systems(after) == ['LOCAL_CS["national"]']
    assert np.abs(after.xyz - (source.xyz @ T[:3, :3].T + T[:3, 3])).max() <= 0.000501


def test_other_formats_get_the_fields_and_say_what_they_lack(moved, scans, tmp_path):
    source = survey(scans[1])
    source.write(tmp_path / "source.laz")
    _, warnings = moved(tmp_path / "source.laz", tmp_path / "out.csv")
    kept = source[~np.asarray(source.withheld, bool)]
    rows = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True, dtype=None)
    assert "coordinate system" in warnings and f"{len(source) - len(kept)} withheld points" in warnings
    for name in ("classification", "return_number", "scan_angle", "point_source_id"):
        assert np.array_equal(rows[name], kept[name])
    assert np.array_equal(rows["echo_3"], kept["echo"][:, 2])
    assert (tmp_path / "out.csv").read_text().splitlines()[1].endswith(f",{kept['serial'][0]}")
    # 1.4e9 s of GPS time is 2024-05-17 16:53:02 UTC.
    assert rows["time"][0] - (kept.gps_time[0] - 4e8) == pytest.approx(1715964782, abs=1e-6)


def test_times_since_1970_are_written_as_standard_gps_time(moved, scans, tmp_path):
    rows = np.c_[scans[1], np.full(len(scans[1]), 1715964782.5), np.arange(len(scans[1])) % 20]
    np.savetxt(tmp_path / "source.csv", rows, delimiter=",", header="x,y,z,time,classification", comments="")
    moved(tmp_path / "source.csv", tmp_path / "out.laz")
    after = laspy.read(tmp_path / "out.laz")
    assert after.header.global_encoding.gps_time_type == laspy.header.GpsTimeType.STANDARD
    assert after.gps_time[0] == 4e8 + 0.5
    assert np.array_equal(after.classification, rows[:, 4])


def test_the_time_offset_of_version_1_5_is_added(moved, scans, tmp_path):
    source = survey(scans[1], version="1.5")
    source.header.global_encoding.gps_time_offset = True
    source.header.gps_time_offset = 1400
    source.gps_time = np.full(len(source), 0.5)
    source.write(tmp_path / "source.las")
    moved(tmp_path / "source.las", tmp_path / "out.csv")
    assert np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)["time"][0] == 1715964782.5


@pytest.mark.parametrize("point_format", [1, 6])
def test_withheld_points_are_left_out_and_false_claims_refused(info, refusal, scans, tmp_path, point_format):
    survey(scans[0][:1000], point_format).write(tmp_path / "a.laz")
    assert [info(tmp_path / "a.laz")[key] for key in ("points", "dropped")] == [900, 100]
    whole = (tmp_path / "a.laz").read_bytes()
    (table,) = struct.unpack_from("<Q", whole, struct.unpack_from("<I", whole, 96)[0])

    def with_number(position, number):
        return whole[:position] + struct.pack("<I", number) + whole[position + 4 :]

    assert "claims 60000000 points" in refusal(tmp_path / "a.laz", with_number(107, 60_000_000))
    assert "damaged" in refusal(tmp_path / "a.laz", with_number(107, 1001)).replace("header is wrong", "damaged")
    assert "chunks" in refusal(tmp_path / "a.laz", with_number(table + 4, 2**32 - 1))
    assert "cut off" in refusal(tmp_path / "a.laz", whole[: len(whole) // 2])


def test_a_system_in_liblas_own_record_is_not_lost_in_silence(moved, scans, tmp_path):
    source = survey(scans[1])
    source.header.vlrs.extract("WktCoordinateSystemVlr")
    source.header.vlrs.append(laspy.VLR("liblas", 2112, "", b'LOCAL_CS["site"]\0'))
    source.write(tmp_path / "source.las")
    assert "coordinate system" in moved(tmp_path / "source.las", tmp_path / "out.csv")[1]
