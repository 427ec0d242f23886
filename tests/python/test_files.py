import dataclasses
import re

import numpy as np
import pytest
import scanfactor


def test_every_field_comes_back_from_a_file(tmp_path):
    random = np.random.default_rng(0)
    cloud = scanfactor.Cloud(
        points=random.normal(size=(50, 3)) + [500_000, 4_000_000, 0],
        intensities=random.random(50),
        colors=random.integers(256, size=(50, 3)) / 255,
        times=1.7e9 + np.arange(50) / 1000,
        rings=np.arange(50),
        normals=np.tile([0, 0.6, 0.8], (50, 1)),
    )
    scanfactor.write_cloud(tmp_path / "cloud.pcd", cloud)
    back = scanfactor.read_cloud(str(tmp_path / "cloud.pcd"))

    assert back.covariances is None
    for field in dataclasses.fields(cloud)[:-1]:
        np.testing.assert_allclose(getattr(back, field.name), getattr(cloud, field.name), rtol=0, atol=1e-6)


def test_reading_takes_options(tmp_path):
    np.arange(1, 61, dtype="<f4").tofile(tmp_path / "scan.bin")
    assert len(scanfactor.read_cloud(tmp_path / "scan.bin")) == 15
    assert scanfactor.read_cloud(tmp_path / "scan.bin", floats_per_point=3).points[1].tolist() == [4, 5, 6]


@pytest.mark.parametrize("name", ["absent.pcd", "caf\udce9.pcd"])
def test_a_bad_file_is_an_os_error_that_names_it(tmp_path, name):
    with pytest.raises(scanfactor.FileError, match=re.escape(name)) as caught:
        scanfactor.read_cloud(tmp_path / name)
    assert isinstance(caught.value, OSError)


def test_poses_come_back_from_a_file(truth, tmp_path):
    scanfactor.write_trajectory(tmp_path / "poses.tum", scanfactor.Trajectory(truth, np.arange(4) / 8))
    scanfactor.write_trajectory(tmp_path / "one.kitti", scanfactor.Trajectory(truth[1:2]))

    back = scanfactor.read_trajectory(tmp_path / "poses.tum")
    np.testing.assert_allclose(back.poses, truth, atol=1e-8)
    assert back.stamps.tolist() == [0, 0.125, 0.25, 0.375]
    assert scanfactor.read_trajectory(tmp_path / "one.kitti").stamps is None
    np.testing.assert_allclose(scanfactor.read_pose(tmp_path / "one.kitti"), truth[1], atol=1e-8)


def test_a_sequence_is_indexed_as_a_list_is(street, checkout):
    scans = scanfactor.ScanSequence(street / "scans")
    assert (len(scans), scans.name(-1), scans.T_camera_sensor) == (4, "000003.pcd", None)
    np.testing.assert_array_equal(scans[-1].points, scanfactor.read_cloud(street / "scans/000003.pcd").points)
    with pytest.raises(IndexError, match="no scan 4 among 4"):
        scans[4]

    recording = scanfactor.ScanSequence(checkout / "tests/io/recordings/zstd.mcap")
    assert recording.stamp(1) > recording.stamp(0)


def test_clouds_are_moved_and_thinned(truth):
    cloud = scanfactor.Cloud(
        np.array([[0.1, 0.2, 0.3], [0.3, 0.4, 0.5]]), covariances=np.tile(np.diag([1, 2, 3]), (2, 1, 1))
    )
    R, t = truth[3, :3, :3], truth[3, :3, 3]

    moved = scanfactor.transformed(cloud, truth[3])
    np.testing.assert_allclose(moved.points, cloud.points @ R.T + t, atol=1e-12)
    np.testing.assert_allclose(moved.covariances, R @ cloud.covariances @ R.T, atol=1e-6)
    np.testing.assert_allclose(scanfactor.voxel_filter(cloud.points, 1).points, [[0.2, 0.3, 0.4]], atol=1e-6)
    assert scanfactor.voxel_filter(np.empty((0, 3)), 1).points.shape == (0, 3)
