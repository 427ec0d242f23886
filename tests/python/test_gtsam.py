import gtsam
import numpy as np
import pytest
import scanfactor
from scanfactor.gtsam import matching_factor, sweep_factor, weight_for_deviation

METHODS = ["icp", "plane", "gicp", "vgicp", "ndt", "loam", "color-icp", "color-gicp"]
WORLD = gtsam.Pose3.Expmap([0.3, -0.2, 1.0, 20, -30, 5])
NUDGE = gtsam.Pose3.Expmap([0.004, -0.003, 0.005, 0.08, -0.06, 0.04])


def scans_for(method, clouds):
    prepare = scanfactor.extract_features if method.startswith("loam") else lambda cloud: cloud
    return [scanfactor.Scan(prepare(cloud)) for cloud in clouds]


def values_of(poses):
    values = gtsam.Values()
    for key, pose in dict(poses).items():
        values.insert(key, pose)
    return values


def graph_of(*factors):
    graph = gtsam.NonlinearFactorGraph()
    for factor in factors:
        graph.add(factor)
    return graph


def normal_equations(factor, values):
    A, b = factor.linearize(values).jacobian()
    return A.T @ A, -A.T @ b


def expect_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def anchor():
    return gtsam.PriorFactorPose3(0, WORLD, gtsam.noiseModel.Isotropic.Sigma(6, 1e-6))


@pytest.mark.parametrize("method", [*METHODS, "loam-edge", "loam-plane", "color"])
def test_the_factor_has_its_costs_error_gradient_and_hessian(clouds, truth, method):
    cost = scanfactor.make_cost(*scans_for(method, clouds[:2]), method=method)
    poses = WORLD, WORLD * gtsam.Pose3(truth[1]) * NUDGE
    D_target, D_source = np.zeros((6, 6), order="F"), np.zeros((6, 6), order="F")
    at = cost.linearize(poses[0].between(poses[1], D_target, D_source).matrix())
    assert cost.name == method
    assert 0 < at.inliers <= len(cost)

    values = values_of(enumerate(poses))
    for target, D in [(0, np.hstack([D_target, D_source])), (WORLD, D_source)]:
        factor = matching_factor(target, 1, cost, weight=3)
        H, g = normal_equations(factor, values)
        assert factor.error(values) == pytest.approx(3 * at.cost, rel=1e-12)
        expect_close(g, 3 * D.T @ at.g)
        expect_close(H, 3 * D.T @ at.H @ D)


def test_an_indefinite_hessian_is_raised_and_the_gradient_kept(clouds, truth):
    cost = scanfactor.make_cost(
        *scans_for("ndt", clouds[:2]), method="ndt", hessian="full-newton", residual_guard=False, eigenvalue_guard=False
    )
    pose = gtsam.Pose3(truth[1]) * NUDGE
    at = cost.linearize(pose.matrix())
    assert np.linalg.eigvalsh(at.H).min() < 0

    H, g = normal_equations(matching_factor(gtsam.Pose3(), 1, cost), values_of({1: pose}))
    expect_close(g, at.g)
    assert np.linalg.eigvalsh(H - at.H).min() > -1e-9 * np.abs(at.H).max()


@pytest.mark.parametrize("method", METHODS)
def test_levenberg_marquardt_finds_the_poses(clouds, truth, expect_near, method):
    scans = scans_for(method, clouds[:3])
    factors = [
        matching_factor(i, j, scanfactor.make_cost(scans[i], scans[j], method=method))
        for i, j in [(0, 1), (1, 2), (0, 2)]
    ]
    initial = values_of({0: WORLD} | {i: WORLD * gtsam.Pose3(truth[i]) * NUDGE for i in (1, 2)})

    result = gtsam.LevenbergMarquardtOptimizer(graph_of(anchor(), *factors), initial).optimize()
    for i in (1, 2):
        expect_near(WORLD.between(result.atPose3(i)).matrix(), truth[i])


@pytest.mark.parametrize("method", ["gicp", "ndt"])
def test_isam2_finds_the_poses(clouds, truth, expect_near, method):
    scans = scans_for(method, clouds)
    settings = gtsam.ISAM2Params()
    settings.setRelinearizeThreshold(1e-4)
    settings.relinearizeSkip = 1
    isam = gtsam.ISAM2(settings)
    isam.update(graph_of(anchor()), values_of({0: WORLD}))
    for i in (1, 2, 3):
        factor = matching_factor(i - 1, i, scanfactor.make_cost(scans[i - 1], scans[i], method=method), damping=1e-5)
        isam.update(graph_of(factor), values_of({i: WORLD * gtsam.Pose3(truth[i]) * NUDGE}))
        for _ in range(10):
            isam.update()

    for i in (1, 2, 3):
        expect_near(WORLD.between(isam.calculateEstimate().atPose3(i)).matrix(), truth[i])


@pytest.mark.parametrize("target", [0, WORLD], ids=["free", "fixed"])
def test_a_sweep_factor_finds_both_poses(sweeps, expect_near, target):
    *pair, begin, end = sweeps
    cost = scanfactor.make_sweep_cost(*map(scanfactor.Scan, pair), method="ct-gicp")
    initial = values_of({0: WORLD, 1: WORLD * gtsam.Pose3(begin) * NUDGE, 2: WORLD * gtsam.Pose3(end) * NUDGE})

    result = gtsam.LevenbergMarquardtOptimizer(graph_of(anchor(), sweep_factor(target, 1, 2, cost)), initial).optimize()
    for key, expected in [(1, begin), (2, end)]:
        expect_near(WORLD.between(result.atPose3(key)).matrix(), expected, degrees=0.5)


def test_a_weight_gives_the_deviation_that_it_was_made_for(clouds, truth):
    cost = scanfactor.make_cost(*scans_for("gicp", clouds[:2]))
    factor = matching_factor(gtsam.Pose3(), 1, cost, weight=weight_for_deviation(cost, truth[1], 0.05))
    H, _ = normal_equations(factor, values_of({1: gtsam.Pose3(truth[1])}))
    assert H.diagonal()[3:].mean() == pytest.approx(1 / 0.05**2)


def test_scans_that_do_not_meet_pull_nowhere(clouds):
    cost = scanfactor.make_cost(*scans_for("gicp", clouds[:2]))
    H, g = normal_equations(
        matching_factor(gtsam.Pose3(), 1, cost), values_of({1: gtsam.Pose3(gtsam.Rot3(), [5000, 0, 0])})
    )
    assert not H.any()
    assert not g.any()


def test_bad_arguments_are_refused(clouds):
    scan = scanfactor.Scan(clouds[0].points)
    cost = scanfactor.make_cost(scan, scan)
    with pytest.raises(ValueError, match="same key twice"):
        matching_factor(1, 1, cost)
    with pytest.raises(ValueError, match="weight must be above 0"):
        matching_factor(0, 1, cost, weight=0)
    with pytest.raises(TypeError, match="cost must be a scanfactor.SweepCost"):
        sweep_factor(0, 1, 2, cost)
    with pytest.raises(TypeError, match="source must be a scanfactor.Scan"):
        scanfactor.make_cost(scan, clouds[1])
    with pytest.raises(ValueError, match="intensities"):
        scanfactor.make_cost(scan, scan, method="color-icp")
