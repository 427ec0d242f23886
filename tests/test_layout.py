import shutil

import pytest


def test_the_includes_follow_the_layout(run, checkout):
    assert "follow the layout" in run(checkout / "tools/check-layout").stdout


@pytest.mark.parametrize(
    ("file", "included"),
    [
        ("src/cloud/grid.cpp", "scan/scan_data.hpp"),
        ("src/cost/device/queue.cpp", "cost/lidar/scan_cost.hpp"),
        ("src/scan/scan.cpp", "scanfactor/align.hpp"),
        ("src/odometry/odometry.cpp", "gtsam/geometry/Pose3.h"),
        ("include/scanfactor/align.hpp", "common/se3.hpp"),
        ("apps/cli/main.cpp", "common/se3.hpp"),
        ("python/binding/module.cpp", "../../src/common/se3.hpp"),
    ],
)
def test_a_wrong_include_is_named(run, checkout, tmp_path, file, included):
    for folder in ("src", "include", "apps", "python"):
        shutil.copytree(checkout / folder, tmp_path / folder)
    with (tmp_path / file).open("a") as text:
        text.write(f'#include "{included}"\n')
    assert f"{file} must not include {included}" in run(checkout / "tools/check-layout", tmp_path, exits=(1,)).stdout
