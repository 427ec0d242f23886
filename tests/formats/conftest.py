import json
import resource

import numpy as np
import open3d
import pytest


@pytest.fixture(scope="session")
def scans(street):
    files = sorted((street / "scans").glob("*.pcd"))
    return [np.asarray(open3d.io.read_point_cloud(str(file)).points) for file in files]


@pytest.fixture
def info(tool):
    return lambda *arguments: json.loads(tool("info", *arguments, "--json").stdout)


@pytest.fixture
def moved(tool, scans, tmp_path):
    """Aligns `source`, which holds the second scan, to the first. Gives T_target_source and the warnings."""

    def move(source, output, target=None, shift=(0, 0, 0)):
        if target is None:
            target = tmp_path / "target.xyz"
            np.savetxt(target, scans[0] + shift)
        start = np.eye(4)
        start[:3, 3] = shift
        np.savetxt(tmp_path / "start.txt", start)
        done = tool("align", target, source, "--initial", tmp_path / "start.txt", "-o", output, "--json")
        return np.array(json.loads(done.stdout)["T_target_source"]), done.stderr

    return move


@pytest.fixture
def refusal(tool):
    """What the tool says of a file that it must refuse at once, in 1 GB of address space."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    def refuse(file, content):
        file.write_bytes(content)
        said = tool("info", file, exits=(2,), timeout=10, preexec_fn=cap).stderr
        assert file.name in said and "memory" not in said
        return said

    return refuse
