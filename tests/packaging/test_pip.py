import os
import re
import sys
import zipfile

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


def test_the_repaired_wheel_holds_the_tool_its_libraries_and_their_licences(
    expect_installs_and_aligns, run, checkout, build, street, tmp_path, tmp_path_factory
):
    (plain,) = (build / "wheel").glob("*.whl")
    wheel = run(sys.executable, checkout / "tools/repair-wheel", plain, tmp_path_factory.mktemp("dist")).stdout.strip()
    expect_installs_and_aligns(wheel)
    site = os.environ | {"PYTHONPATH": str(tmp_path)}
    run(tmp_path / "bin/scanfactor", "slam", street / "scans", "-o", tmp_path / "poses.tum", env=site)

    (module,) = tmp_path.glob("scanfactor/_core*.so")
    from_system = re.findall(r"(\S+?)\.so\S* => /(?:usr/)?lib", run("ldd", module).stdout)
    assert set(from_system) <= {
        "libc",
        "libm",
        "libgcc_s",
        "libstdc++",
        "libz",
        "libresolv",
        "libdl",
        "libpthread",
        "librt",
    }
    names = " ".join(name for name in zipfile.ZipFile(wheel).namelist() if "/licenses/" in name)
    wanted = "GTSAM LASzip libE57Format nanobind libeigen3 libcli11 libtbb libhwy libzstd libmetis libxerces"
    assert [name for name in wanted.split() if name.lower() not in names.lower()] == []


def test_a_git_url(expect_installs_and_aligns, repository, same_flags):
    settings = ["build-dir=build-python", f"cmake.args={';'.join(same_flags)}"]
    options = ["--no-build-isolation", *(f"--config-settings={setting}" for setting in settings)]
    expect_installs_and_aligns(*options, f"git+{repository.as_uri()}")
