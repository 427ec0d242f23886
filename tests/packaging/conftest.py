import re
import shutil

import pytest


@pytest.fixture(scope="session")
def repository(checkout, run, tmp_path_factory):
    """A git repository whose one commit is the checkout as it stands."""
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(checkout, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    settings = ["-c", "user.name=scanfactor", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    run("git", "init", "--initial-branch=main", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", *settings, "commit", "--no-verify", "--message=Everything", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def same_flags(build):
    """CMake's arguments for compiling as the main build did, so that ccache has the objects already."""
    names = "CMAKE_BUILD_TYPE|CMAKE_CXX_COMPILER|CMAKE_CXX_FLAGS_RELEASE|SCANFACTOR_WERROR"
    settings = re.findall(rf"^(?:{names}):.*", (build / "CMakeCache.txt").read_text(), re.MULTILINE)
    return [f"-D{setting}" for setting in settings] + ["-DSCANFACTOR_CUDA=OFF"]
