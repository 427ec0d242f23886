"""ROS's discovery would reach other machines, so the node's tests run in a network namespace that has only `lo`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def unshare():
    for flags in ("--net",), ("--net", "--map-root-user"):
        command = ["unshare", *flags, "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
        if (
            shutil.which("unshare")
            and subprocess.run([*command, "true"], capture_output=True, check=False).returncode == 0
        ):
            return command
    pytest.skip("no network namespace can be made here")


def test_the_node(run, checkout, tmp_path):
    paths = os.pathsep.join([str(checkout / "ros"), os.environ.get("PYTHONPATH", "")])
    environment = {"PYTHONPATH": paths, "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_HOME": str(tmp_path)}
    inside = Path(__file__).with_name("in_namespace.py")
    run(
        *unshare(), sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", inside, env=os.environ | environment
    )


def test_colcon_builds_the_package(run, checkout, tmp_path):
    shutil.copytree(checkout / "ros", tmp_path / "src")
    run(sys.executable, "-m", "colcon", "build", cwd=tmp_path)
    prefix = tmp_path / "install/scanfactor_ros"
    for file in "lib/scanfactor_ros/node", "share/scanfactor_ros/launch/scanfactor.launch.xml":
        assert (prefix / file).exists()
