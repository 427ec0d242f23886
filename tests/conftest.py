import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def build(checkout):
    return Path(os.environ.get("SCANFACTOR_BUILD", checkout / "build"))


@pytest.fixture(scope="session")
def run():
    """Runs a command, and fails with all that it printed unless it ends with one of `exits`."""

    def run_command(*command, exits=(0,), **options):
        done = subprocess.run([str(word) for word in command], capture_output=True, errors="replace", **options)
        assert done.returncode in exits, f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
        return done

    return run_command


@pytest.fixture(scope="session")
def tool(run, build):
    return lambda *arguments, **options: run(build / "scanfactor", *arguments, **options)


@pytest.fixture(scope="session")
def street(tool, tmp_path_factory):
    """A folder with scans/*.pcd, reference.tum and initial.tum."""
    folder = tmp_path_factory.mktemp("street")
    tool("simulate", folder, "--scans", 4, "--step", 0.7, "--rings", 32, "--columns", 600, "--noise", 0.05)
    return folder
