import numpy as np
import pytest
import scanfactor


@pytest.fixture(scope="session")
def clouds(street):
    return list(scanfactor.ScanSequence(street / "scans"))


@pytest.fixture(scope="session")
def truth(street):
    """Each scan's pose in the first one's frame."""
    poses = scanfactor.read_trajectory(street / "reference.tum").poses
    return np.linalg.inv(poses[0]) @ poses


@pytest.fixture(scope="session")
def sweeps(tool, tmp_path_factory):
    """A scan of a room taken standing, and one taken on the move with its poses at begin and end."""
    folder = tmp_path_factory.mktemp("sweeps")
    size = ["--rings", 32, "--columns", 400]
    tool("simulate", folder / "moving", "--scene", "room", "--scans", 32, "--motion-distortion", *size)
    tool("simulate", folder / "standing", "--scene", "room", "--scans", 1, *size)
    (T_world_target,) = scanfactor.read_trajectory(folder / "standing/reference.tum").poses
    begin, end = np.linalg.inv(T_world_target) @ scanfactor.read_trajectory(folder / "moving/reference.tum").poses[30:]
    return (
        scanfactor.ScanSequence(folder / "standing/scans")[0],
        scanfactor.ScanSequence(folder / "moving/scans")[30],
        begin,
        end,
    )


@pytest.fixture(scope="session")
def expect_near():
    def expect(found, expected, length=0.02, degrees=0.2):
        gap = np.linalg.inv(expected) @ found
        assert np.linalg.norm(gap[:3, 3]) < length
        assert np.degrees(np.arccos(min((np.trace(gap[:3, :3]) - 1) / 2, 1))) < degrees

    return expect
