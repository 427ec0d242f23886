"""Many scans at once, against the tool, which calls the same library."""

import dataclasses
import os
import pickle
import signal
import sys
import threading

import numpy as np
import pytest
import scanfactor


@pytest.fixture(scope="module")
def initial(street):
    return scanfactor.read_trajectory(street / "initial.tum").poses


@pytest.fixture(scope="module")
def refined(clouds, initial):
    return scanfactor.refine(clouds, initial)


def test_refine_gives_the_tools_poses_from_any_kind_of_scans(tool, street, clouds, initial, refined, tmp_path):
    tool("refine", street / "scans", "--initial", street / "initial.tum", "-o", tmp_path / "out.kitti")
    assert refined.trusted and refined.pieces == [[0, 1, 2, 3]]
    assert np.allclose(refined.poses, scanfactor.read_trajectory(tmp_path / "out.kitti").poses, atol=1e-9)
    for scans in scanfactor.ScanSequence(street / "scans"), clouds.__getitem__:
        assert np.array_equal(scanfactor.refine(scans, initial).poses, refined.poses)
    prepared = [scanfactor.Scan(cloud) for cloud in clouds]
    for poses in (
        scanfactor.refine(prepared, initial, optimizer="isam2").poses,
        scanfactor.adjust_scans(clouds, refined.poses),
    ):
        assert scanfactor.absolute_error(poses, refined.poses).translation < 0.01
    with pytest.raises(ValueError, match="4 scans but 3 poses"):
        scanfactor.refine(clouds, initial[:3])
    with pytest.raises(ZeroDivisionError):
        scanfactor.refine(lambda index: 1 / 0, initial)


def test_a_map_is_anchored_to_positions(refined):
    T_utm_map = scanfactor.se3_exp([0, 0, 1, 5e5, 4e6, 100])
    fixes = [scanfactor.MeasuredPosition(i, (T_utm_map @ pose)[:3, 3], 0.01) for i, pose in enumerate(refined.poses)]
    anchored = scanfactor.georeference(refined, fixes)
    assert anchored.trusted and scanfactor.absolute_error(anchored.poses, T_utm_map @ refined.poses).translation < 0.01


def test_slam_with_an_imu_follows_a_drive(tmp_path):
    drive = scanfactor.Simulator(scans=20, rings=16, columns=300, motion_distortion=True, handheld=True, step=0.5)
    scanfactor.write_imu(tmp_path / "imu.csv", drive.imu_samples())
    slam, samples = scanfactor.Slam(drive.pose(0)), scanfactor.read_imu(tmp_path / "imu.csv")
    for sample in samples:
        slam.add_imu(sample)
    poses = [slam.track(drive.scan(i), drive.stamp(i)) for i in range(len(drive))]
    assert poses[-1].imu_status == "used" and np.linalg.norm(poses[-1].inertial.gravity) == pytest.approx(9.8, abs=0.2)
    assert scanfactor.gap_between(slam.pose_at(1.95), drive.pose_at(1.95)).translation < 0.1
    with pytest.raises(RuntimeError, match="callback cannot use"):
        slam.finish(on_progress=lambda progress: slam.trajectory())
    result = pickle.loads(pickle.dumps(slam.finish()))
    assert scanfactor.absolute_error(result.poses, [drive.pose(i) for i in range(20)]).translation < 0.05
    scanfactor.write_graph(tmp_path / "a.g2o", result)
    assert np.allclose(scanfactor.read_trajectory(tmp_path / "a.g2o").poses, result.poses, atol=1e-6)
    placed = scanfactor.placed_in_world(drive.scan(19), result.odometry[19])
    assert np.array_equal(placed.points, scanfactor.placed_in_world(drive.scan(19), poses[19]).points)


def test_the_blocks_build_an_odometry_and_a_search(clouds, truth, expect_near):
    first, second = scanfactor.Scan(clouds[0]), scanfactor.Scan(clouds[1])
    world = scanfactor.VoxelMap(first.spacing)
    world.insert(first, np.eye(4))
    pose = scanfactor.align(world.scan(), second).T_target_source
    expect_near(pose, truth[1], 0.05)
    cost = scanfactor.make_cost(first, second)
    solution = scanfactor.minimize(cost, pose, lock=["z"])
    assert solution.converged and solution.T_target_source[2, 3] == pytest.approx(pose[2, 3])
    assert scanfactor.judge(first, second, pose).trusted and scanfactor.overlap(first, second, pose) > 0.8
    assert sum(one.cost for one in scanfactor.correspondences_of(cost, pose)) == pytest.approx(
        cost.linearize(pose).cost, rel=1e-3
    )
    assert (
        first.nearest(first.points[7]) == [7]
        and first.normals.shape == (len(first), 3)
        and len(first.level(1)) < len(first)
    )
    assert np.allclose(
        scanfactor.estimate_normals(np.c_[np.random.default_rng(0).random((50, 2)), np.ones(50)]), [0, 0, -1]
    )

    far = scanfactor.se3_exp([0, 0, 2, 20, 5, 0])
    moved = scanfactor.transformed(clouds[1], far)
    found = scanfactor.align_globally(clouds[0], moved, upright=True)
    assert found.trusted and found.support > 0
    expect_near(found.T_target_source @ far, truth[1])
    keypoints = [scanfactor.describe_keypoints(scanfactor.Scan(cloud, voxel_size=0.7)) for cloud in (clouds[0], moved)]
    expect_near(
        scanfactor.estimate_poses(scanfactor.match_keypoints(*keypoints), 1)[0].T_target_source @ far, truth[1], 1, 3
    )
    assert (
        scanfactor.error_from_first_pose(scanfactor.refine_globally(clouds[:3]).poses, truth[:3]).max.translation < 0.02
    )


def test_cameras_are_tracked_and_adjusted(tmp_path, expect_near):
    points = np.random.default_rng(0).uniform([-2, -2, 4], [2, 2, 9], (40, 3))
    matches = [
        scanfactor.PixelMatch(p, 500 * p[:2] / p[2], 500 * (p[:2] - [0.2, 0]) / p[2], information=np.eye(4))
        for p in points
    ]
    cost = scanfactor.make_tracking_cost(scanfactor.rectified_pair(scanfactor.Pinhole(500, 500), 0.2), matches)
    expect_near(
        scanfactor.minimize_in("quaternion", cost, scanfactor.se3_exp([0.02] * 6)).T_target_source, np.eye(4), 1e-4
    )

    cameras = [scanfactor.BundleCamera(translation=[shift, 0, 0], focal_length=500) for shift in (0, 1, 2)]
    seen = [
        scanfactor.BundleObservation(c, i, 500 * (p[:2] + np.array([c, 0])) / p[2])
        for c in range(3)
        for i, p in enumerate(points)
    ]
    scanfactor.write_bundle_problem(
        tmp_path / "a.txt", scanfactor.BundleProblem(cameras, points * [1, 1, -1] + 0.05, seen)
    )
    problem = scanfactor.read_bundle_problem(tmp_path / "a.txt")
    summary = scanfactor.adjust_bundle(problem)
    assert summary.initial_cost > 100 and scanfactor.bundle_cost(problem) < 1e-3


def test_a_report_holds_its_texts(clouds, initial, refined, tmp_path):
    report = scanfactor.Report("my mapper", 4)
    for i, cloud in enumerate(clouds):
        report.add_scan(i, f"station {i}", cloud)
    report.initial = initial
    report.runs.append(
        scanfactor.Report.Run("gicp", True, refined.poses, [scanfactor.Report.Figure("time", "s", "12.5")])
    )
    report.write(tmp_path / "a.html")
    assert all(text in (tmp_path / "a.html").read_text() for text in ("my mapper", "station 3", "12.5"))


def test_clouds_and_results_pickle(street, clouds, refined):
    for value in (
        clouds[0],
        refined.pairs[0],
        scanfactor.align(*clouds[:2]),
        scanfactor.inspect(street / "scans").scans[1],
    ):
        np.testing.assert_equal(dataclasses.asdict(pickle.loads(pickle.dumps(value))), dataclasses.asdict(value))
    assert len(pickle.loads(pickle.dumps(scanfactor.inspect(street / "scans").scans))) == 4
    with pytest.raises(TypeError, match="Odometry cannot be pickled"):
        pickle.dumps(scanfactor.Odometry())


def test_dask_spreads_recordings_over_processes(run, checkout, street):
    printed = run(sys.executable, checkout / "examples/many_recordings.py", street / "scans", street / "scans").stdout
    assert printed.count("4 poses") == printed.count("trusted") == 2


def test_long_work_reports_and_stops_on_ctrl_c(clouds, initial):
    heard = []

    def listen(progress):
        heard.append(progress)
        if len(heard) == 2:
            threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT)).start()

    with pytest.raises(KeyboardInterrupt):
        scanfactor.refine(lambda i: clouds[0], np.tile(initial[0], (100_000, 1, 1)), on_progress=listen)
    assert heard[0] == scanfactor.Progress("refining scans", 0, 100_000)


def test_a_call_with_no_callback_stops_on_a_signal_too(clouds):
    """Signals that come during one call reach Python as one, so a second alarm shows that the call let the first in."""
    alarms = iter([1, 0])
    before = signal.signal(signal.SIGALRM, lambda *_: 1 / next(alarms, 1))
    signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
    try:
        with pytest.raises(ZeroDivisionError):
            scanfactor.refine_globally(clouds * 10)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("imports", ["scanfactor, gtsam", "gtsam, scanfactor"])
def test_our_gtsam_and_pypis_work_in_one_process(run, street, imports):
    script = f"""
import ctypes, sys
sys.setdlopenflags(sys.getdlopenflags() | ctypes.RTLD_GLOBAL)
import {imports}
graph, values = gtsam.NonlinearFactorGraph(), gtsam.Values()
graph.add(gtsam.PriorFactorPose3(0, gtsam.Pose3(gtsam.Rot3(), [1, 2, 3]), gtsam.noiseModel.Unit.Create(6)))
values.insert(0, gtsam.Pose3())
ours = scanfactor.refine(scanfactor.ScanSequence("scans"), scanfactor.read_trajectory("initial.tum").poses)
print(ours.trusted, round(gtsam.LevenbergMarquardtOptimizer(graph, values).optimize().atPose3(0).z(), 6))
"""
    assert run(sys.executable, "-c", script, cwd=street).stdout == "True 3.0\n"


def test_a_clean_map_and_its_grid_are_the_tools(tool, street, clouds, tmp_path):
    flags = ["--remove-moving", "--body=-9,-1,-9,0,1,9", "--map-voxel", 0.3, "--grid-resolution", 0.5]
    outputs = ["-o", tmp_path / "out.kitti", "--map", tmp_path / "map.pcd", "--grid", tmp_path / "tool.yaml"]
    tool("refine", street / "scans", "--initial", street / "initial.tum", *outputs, *flags)
    builder = scanfactor.MapBuilder(
        0.3, remove_moving=True, body=[[-9, -1, -9], [0, 1, 9]], grid=True, grid_resolution=0.5
    )
    for cloud, pose in zip(clouds, scanfactor.read_trajectory(tmp_path / "out.kitti").poses):
        builder.add(cloud, pose)
    assert len(builder.cloud()) == len(scanfactor.read_cloud(tmp_path / "map.pcd"))
    grid = builder.grid()
    assert grid.cells.dtype == np.int8 and set(np.unique(grid.cells)) == {-1, 0, 100}
    scanfactor.write_grid(tmp_path / "own.yaml", grid)
    assert (tmp_path / "own.pgm").read_bytes() == (tmp_path / "tool.pgm").read_bytes()
    with pytest.raises(ValueError, match="from -1 to 100"):
        scanfactor.write_grid(tmp_path / "own.yaml", dataclasses.replace(grid, cells=[[200]]))


def test_a_range_image_tells_places_before_at_and_behind_a_wall():
    wall = np.mgrid[5:6, -2:2:0.02, -1:1:0.02].reshape(3, -1).T
    seen = scanfactor.RangeImage(wall).classify([[3, 0, 0], [5, 0, 0], [7, 0, 0]])
    assert list(seen) == [scanfactor.Visibility.empty, scanfactor.Visibility.occupied, scanfactor.Visibility.unseen]


def test_a_doubt_makes_a_map_untrusted(refined):
    assert refined.doubts == []
    assert not dataclasses.replace(refined, doubts=[scanfactor.Doubt("loose", 0, 1)]).trusted
