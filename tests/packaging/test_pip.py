import os
import sys

import pytest

SCRIPT = """
import sys, scanfactor
result = scanfactor.align(*(scanfactor.read_cloud(f"00000{i}.pcd").points for i in (0, 1)))
print(scanfactor.__file__, result.status, result.T_target_source[0, 3], "gtsam" in sys.modules, sep="\\n")
"""


@pytest.fixture
def expect_installs_and_aligns(run, street, tmp_path):
    def expect(*arguments):
        run(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", tmp_path, *arguments)
        done = run(sys.executable, "-c", SCRIPT, cwd=street / "scans", env=os.environ | {"PYTHONPATH": str(tmp_path)})
        file, status, step, needs_gtsam = done.stdout.splitlines()
        assert (file, status, needs_gtsam) == (str(tmp_path / "scanfactor/__init__.py"), "converged", "False")
        assert float(step) == pytest.approx(0.7, abs=0.05)
        assert done.stderr == ""

    return expect


def test_the_wheel(expect_installs_and_aligns, build):
    expect_installs_and_aligns("--find-links", build / "wheel", "scanfactor")


def test_a_git_url(expect_installs_and_aligns, repository, same_flags):
    settings = ["build-dir=build-python", f"cmake.args={';'.join(same_flags)}"]
    options = ["--no-build-isolation", *(f"--config-settings={setting}" for setting in settings)]
    expect_installs_and_aligns(*options, f"git+{repository.as_uri()}")
