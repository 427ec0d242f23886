import json
import re
import shutil
import sys
from xml.etree import ElementTree

import pytest


@pytest.fixture(scope="module")
def prefix(run, build, tmp_path_factory):
    """An installation that has been moved since."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def configure(run, checkout, tmp_path):
    source = shutil.copytree(checkout / "tests/packaging/consumer", tmp_path / "consumer")
    return lambda folder, *arguments, **options: run(
        "cmake", "-G", "Ninja", "-S", source, "-B", folder, *arguments, **options
    )


@pytest.fixture
def expect_aligns(run):
    def expect(folder, program):
        run("cmake", "--build", folder, "--target", program, "--parallel", 2)
        status, error = run(folder / program, cwd=folder).stdout.split()
        assert status == "converged"
        assert float(error) < 0.01

    return expect


def expect_tool_aligns(run, prefix, street):
    assert f"{prefix}/bin/../lib" in run("ldd", prefix / "bin/scanfactor").stdout
    done = run(prefix / "bin/scanfactor", "align", "000000.pcd", "000001.pcd", "--json", cwd=street / "scans")
    assert json.loads(done.stdout)["T_target_source"][0][3] == pytest.approx(0.7, abs=0.05)


def test_the_installed_tool_aligns(run, prefix, street):
    expect_tool_aligns(run, prefix, street)


def test_the_installed_package_names_no_folder_of_the_build(prefix, checkout):
    files = list(prefix.rglob("*.cmake"))
    assert files
    assert [file.name for file in files if f"{checkout}/" in file.read_text()] == []


def test_the_core_serves_a_program_with_march_native_and_no_gtsam(configure, expect_aligns, run, prefix, tmp_path):
    configure(tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_DISABLE_FIND_PACKAGE_GTSAM=ON")
    expect_aligns(tmp_path / "build", "uses_core_natively")

    # A mix-up need not crash at once, so the loader is asked where each of the library's calls goes.
    loader = run(tmp_path / "build/uses_core_natively", env={"LD_BIND_NOW": "1", "LD_DEBUG": "bindings"}).stderr
    calls = [line for line in loader.splitlines() if re.search(r"binding file \S*libscanfactor_(matching|io)", line)]
    assert calls
    assert [call for call in calls if re.search("uses_core_natively.*`_ZNK?5Eigen", call)] == []


def test_the_graph_library_serves_a_program_with_gtsam(configure, run, prefix, tmp_path):
    configure(tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}", "-DCOMPONENTS=graph")
    run("cmake", "--build", tmp_path / "build", "--target", "uses_graph")
    assert float(run(tmp_path / "build/uses_graph").stdout) < 0.01


def test_asking_for_the_graph_library_without_gtsam_says_so(configure, prefix, tmp_path):
    arguments = [f"-DCMAKE_PREFIX_PATH={prefix}", "-DCOMPONENTS=graph", "-DCMAKE_DISABLE_FIND_PACKAGE_GTSAM=ON"]
    assert "component graph is not available" in configure(tmp_path / "build", *arguments, exits=(1,)).stderr


def test_fetch_content(configure, expect_aligns, repository, same_flags, tmp_path):
    arguments = [f"-DREPOSITORY={repository.as_uri()}", *same_flags]
    configure(tmp_path / "build", *arguments)
    # ccache knows the objects only if the compiler runs in their build folder, with the sources at ../src.
    clone, hook = tmp_path / "build/_deps/scanfactor-src", tmp_path / "launcher.cmake"
    settings = f"CCACHE_BASEDIR={clone} CCACHE_SLOPPINESS=pch_defines,time_macros"
    launcher = f"env -C {clone}/scanfactor-build {settings} ccache" if shutil.which("ccache") else ""
    hook.write_text(f"set(CMAKE_CXX_COMPILER_LAUNCHER {launcher})")
    arguments += [f"-DFETCHCONTENT_BASE_DIR={clone}", f"-DCMAKE_PROJECT_scanfactor_INCLUDE={hook}"]
    configure(tmp_path / "again", f"-DFETCHCONTENT_SOURCE_DIR_SCANFACTOR={clone}", *arguments)
    expect_aligns(tmp_path / "again", "uses_core")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not Debian or Ubuntu")
def test_the_deb_aligns_and_apt_accepts_it(run, build, street, tmp_path):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (deb,) = tmp_path.glob("*.deb")
    run("apt-get", "install", "--simulate", deb)
    depends = run("dpkg-deb", "--field", deb, "Depends").stdout
    assert all(name in depends for name in ("libhwy", "libtbb", "liblzf", "libxerces", "libmetis", "libeigen3-dev"))
    run("dpkg-deb", "--extract", deb, tmp_path / "root")
    licenses = " ".join(file.name.lower() for file in (tmp_path / "root/usr/share/doc/scanfactor/licenses").iterdir())
    assert [name for name in ("gtsam", "laszip", "e57format", "cli11", "eigen") if name not in licenses] == []
    expect_tool_aligns(run, tmp_path / "root/usr", street)


def test_every_missing_package_is_named_in_one_message(run, checkout, tmp_path):
    hidden = ["-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON", "-Dlzf_LIBRARY=OFF"]
    hidden.append("-Dhwy_LIBRARY=OFF")
    done = run("cmake", "-G", "Ninja", "-S", checkout, "-B", tmp_path, *hidden, exits=(1,))
    assert "apt-get install libhwy-dev libfmt-dev liblzf-dev\n" in done.stderr
    assert done.stderr.count("CMake Error") == 1


def test_colcon_sees_a_cmake_package_of_the_same_version(run, tool, checkout, tmp_path):
    done = run(sys.executable, "-m", "colcon", "list", "--paths", checkout, cwd=tmp_path)
    name, _, kind = done.stdout.strip().split("\t")
    assert (name, kind) == ("scanfactor", "(ros.cmake)")
    assert ElementTree.parse(checkout / "package.xml").findtext("version") == tool("--version").stdout.split()[1]
