from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scanfactor


def test_odometry_makes_a_map_in_which_a_scan_is_found(clouds, truth, expect_near):
    odometry = scanfactor.Odometry(max_range=60)
    poses = [odometry.track(cloud, 0.1 * i) for i, cloud in enumerate(clouds[:3])]
    for pose, expected in zip(poses, truth):
        assert pose.trusted
        expect_near(pose.T_world_sensor, expected)

    world = np.vstack([scanfactor.placed_in_world(*pair).points for pair in zip(clouds, poses)])
    found = scanfactor.Localizer(world, truth[1], search_radius=3).track(clouds[3].points.astype(np.float32))
    assert found.trusted
    expect_near(found.T_world_sensor, truth[3])


def test_odometry_starts_at_its_initial_pose_and_survives_bad_scans(clouds, truth, expect_near):
    odometry = scanfactor.Odometry(truth[1])
    odometry.track(clouds[1])
    with pytest.raises(ValueError, match="stamp"):
        odometry.track(clouds[2], np.nan)
    assert not odometry.track(np.empty((0, 3))).matched
    expect_near(odometry.track(clouds[3]).T_world_sensor, truth[3])


def test_a_prediction_leads_to_a_scan_that_is_turned_round(clouds, truth, expect_near):
    odometry = scanfactor.Odometry(method="gicp")
    odometry.track(clouds[0])
    half_turn = np.diag([-1.0, -1, 1, 1])
    odometry.predict(truth[1] @ half_turn, 1e-3 * np.eye(6))
    pose = odometry.track(scanfactor.transformed(clouds[1], half_turn))
    expect_near(pose.T_world_sensor, truth[1] @ half_turn)
    assert pose.segment == 0
    assert np.linalg.eigvalsh(pose.step_covariance).min() > 0
    assert len(odometry.map().points) == len(odometry.map().normals) > 1000


def test_a_locked_axis_keeps_its_value(clouds):
    odometry = scanfactor.Odometry(lock=["z"])
    heights = [odometry.track(cloud).T_world_sensor[2, 3] for cloud in clouds[:3]]
    assert heights == pytest.approx([0, 0, 0], abs=1e-9)


def test_threads_that_share_an_odometry_take_turns(clouds, expect_near):
    odometry = scanfactor.Odometry()
    with ThreadPoolExecutor(4) as pool:
        for pose in pool.map(odometry.track, [clouds[0]] * 8):
            expect_near(pose.T_world_sensor, np.eye(4))


def test_a_bad_option_is_refused(clouds):
    with pytest.raises(ValueError, match="search_angle"):
        scanfactor.Localizer(clouds[0], np.eye(4), search_angle=90)
    with pytest.raises(TypeError, match="unknown option 'search_angle'"):
        scanfactor.Odometry(search_angle=1)
