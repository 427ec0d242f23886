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
def expect_near():
    def expect(found, expected, length=0.02, degrees=0.2):
        gap = np.linalg.inv(expected) @ found
        assert np.linalg.norm(gap[:3, 3]) < length
        assert np.degrees(np.arccos(min((np.trace(gap[:3, :3]) - 1) / 2, 1))) < degrees

    return expect
