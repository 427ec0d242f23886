import json
import pickle
import sys
import threading

import numpy as np
import pytest
import scanfactor


def unaligned(points):
    records = np.zeros(len(points), [("flag", "u1"), ("xyz", "f8", 3)])
    records["xyz"] = points
    return records["xyz"]


LAYOUTS = {
    "float32": lambda points: points.astype(np.float32),
    "fortran": np.asfortranarray,
    "columns": lambda points: np.hstack([points, points]).astype(np.float32)[:, :3],
    "reversed": lambda points: points[::-1].copy()[::-1],
    "big-endian": lambda points: points.astype(">f8"),
    "unaligned": unaligned,
    "read-only": lambda points: np.broadcast_to(points, points.shape),
    "list": lambda points: points.tolist(),
}


def test_two_arrays_give_a_pose_a_status_and_a_covariance(clouds, truth, expect_near):
    result = scanfactor.align(clouds[0].points, clouds[1].points)

    expect_near(result.T_target_source, truth[1])
    assert (result.status, result.trusted, result.T_target_end) == ("converged", True, None)
    assert np.linalg.eigvalsh(result.covariance).min() > 0
    assert result.weak_directions.shape == (0, 6)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).covariance, result.covariance)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_of_an_array_changes_nothing(clouds, layout):
    pair = [cloud.points.astype(np.float32).astype(np.float64) for cloud in clouds[:2]]
    found = scanfactor.align(*map(LAYOUTS[layout], pair))
    np.testing.assert_array_equal(found.T_target_source, scanfactor.align(*pair).T_target_source)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "icp", "max_distance": 1.5, "kernel": "huber", "kernel_scale": 0.2, "max_iterations": 4},
        {"method": "plane", "voxel_size": 0.5, "neighbors": 15, "levels": 2, "tolerance": 1e-3},
        {"method": "gicp", "rotation_tolerance": 0.01, "translation_tolerance": 0.1, "threads": 1},
        {"method": "vgicp", "resolution": 1.2},
        {"method": "ndt", "hessian": "full-newton", "search": "direct1", "outlier_ratio": 0.3},
        {"method": "ndt", "covariance": "averaged", "regularization": 0.01},
        {"method": "loam", "edge_curvature": 0.4, "plane_curvature": 0.05, "sectors": 4, "edges_per_sector": 5},
        {"method": "color-icp", "photometric_weight": 0.3},
        {"method": "color-gicp"},
    ],
    ids=lambda options: options["method"],
)
def test_keywords_do_what_the_flags_of_the_same_name_do(tool, street, clouds, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    files = sorted((street / "scans").iterdir())[:2]
    printed = json.loads(tool("align", *files, "--json", *flags, exits=(0, 1)).stdout)

    result = scanfactor.align(*clouds[:2], **options)
    for key in ("T_target_source", "status", "covariance", "inlier_fraction", "fit", "iterations", "trials"):
        np.testing.assert_array_equal(getattr(result, key), printed[key], err_msg=key)
    assert (vars(result.scale), result.match_updates) == (printed["scale"], printed["match_updates"])


@pytest.mark.parametrize("method", ["ct-icp", "ct_gicp"])
def test_a_sweep_gets_two_poses(sweeps, expect_near, method):
    target, source, begin, end = sweeps
    result = scanfactor.align(target, source, begin, method=method)

    expect_near(result.T_target_source, begin, degrees=0.5)
    expect_near(result.T_target_end, end, degrees=0.5)
    straight = scanfactor.deskewed(source, result.T_target_source, result.T_target_end)
    expect_near(scanfactor.align(target, straight).T_target_source, np.eye(4))


def test_a_locked_axis_keeps_its_initial_value(clouds):
    initial = np.eye(4)
    initial[2, 3] = 0.05
    pose = scanfactor.align(*clouds[:2], initial, lock=["z"]).T_target_source
    assert pose[2, 3] == pytest.approx(0.05, abs=1e-12)
    assert pose[0, 3] > 0.5


def test_a_failed_match_is_a_status(clouds):
    result = scanfactor.align(clouds[0], clouds[1].points + 5000)
    assert (result.status, result.trusted) == ("no_overlap", False)


def test_a_device_gives_the_cpus_result(clouds, expect_near):
    with pytest.raises(scanfactor.DeviceError):
        scanfactor.Device("opencl", index=1000)
    try:
        device = scanfactor.Device("opencl")
    except scanfactor.DeviceError as error:
        pytest.skip(str(error))
    found, expected = (scanfactor.align(*clouds[:2], method="vgicp", device=where) for where in (device, None))
    expect_near(found.T_target_source, expected.T_target_source, 1e-3, 0.01)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"target": np.ones((5, 4))}, ValueError, r"target must have the shape \(N, 3\), not \(5, 4\)"),
        ({"source": "scan.pcd"}, TypeError, "source must be an array of real numbers, not str"),
        ({"source": np.empty((0, 3))}, ValueError, "source"),
        ({"target": np.full((9, 3), np.nan)}, ValueError, "target"),
        ({"source": scanfactor.Cloud(np.ones((5, 3)), times=np.ones(4))}, ValueError, "source.times must have"),
        ({"source": scanfactor.Cloud(np.ones((1, 3)), rings=np.array([-1]))}, ValueError, "rings must be whole"),
        ({"initial": np.diag([2, 2, 2, 1])}, ValueError, "initial.* is not a rigid pose"),
        ({"initial": np.eye(4) + np.eye(4, k=-3)}, ValueError, "transposed"),
        ({"method": "magic"}, ValueError, "method must be one of icp, .*, not 'magic'"),
        ({"voxel_size": -1}, ValueError, "voxel_size must be"),
        ({"voxel_size": "big"}, TypeError, "voxel_size must be a number, not 'big'"),
        ({"voxel": 1}, TypeError, "unknown option 'voxel': there are voxel_size, "),
        ({"lock": "z"}, TypeError, "lock must be a list"),
        ({"device": "cuda"}, TypeError, "device must be a scanfactor.Device"),
    ],
)
def test_bad_input_raises_an_ordinary_exception(clouds, change, error, message):
    with pytest.raises(error, match=message):
        scanfactor.align(**{"target": clouds[0], "source": clouds[1], **change})


def test_other_threads_run_during_a_match(clouds):
    # With this interval, no thread is made to give the GIL up. The arrays are packed, so NumPy has no cause to either.
    interval = sys.getswitchinterval()
    events = []

    def match():
        events.append("started")
        for _ in range(20):
            if "meanwhile" not in events:
                scanfactor.align(clouds[0].points, clouds[1].points)
        events.append("finished")

    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=match)
        thread.start()
        events.append("meanwhile")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["started", "meanwhile", "finished"]


def test_a_cloud_gets_no_field_of_the_one_before():
    points = np.random.default_rng(0).normal(size=(50, 3))
    lit = scanfactor.transformed(scanfactor.Cloud(points, intensities=np.ones(50)), np.eye(4))
    plain = scanfactor.transformed(points[:20], np.eye(4))
    assert len(lit.intensities) == 50
    assert len(plain) == 20 and plain.intensities is None


def test_a_cloud_of_the_library_is_matched_as_it_is_now(clouds):
    target, source = (scanfactor.voxel_filter(cloud, 0.1) for cloud in clouds[:2])
    before = scanfactor.align(target, source).T_target_source

    def expect_as_a_copy():
        found = scanfactor.align(target, source).T_target_source
        assert np.array_equal(found, scanfactor.align(target, source.points.copy()).T_target_source)
        return found

    source.points += [0.2, 0, 0]
    assert np.linalg.norm((expect_as_a_copy() - before)[:3, 3]) == pytest.approx(0.2, abs=0.02)
    source = scanfactor.Cloud(source.points[: len(source) // 2])
    expect_as_a_copy()


def test_an_array_outlives_its_cloud(clouds):
    expected = scanfactor.voxel_filter(clouds[0], 0.5).points.copy()
    points = scanfactor.voxel_filter(clouds[0], 0.5).points
    scanfactor.voxel_filter(clouds[1], 0.5)
    assert np.array_equal(points, expected)


def test_a_sample_is_a_scan(clouds):
    assert len(scanfactor.Scan(clouds[0]).sample(500).points) == 500
