"""The files that the Python benchmarks read and write."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
TOOL = Path(__file__).resolve().parent.parent / "build/scanfactor"


def read_fields(file: Path) -> dict[str, Array]:
    header, found, body = file.read_bytes().partition(b"DATA binary\n")
    if not found:
        sys.exit(f"{file}: it must be binary")
    rows = {words[0]: words[1:] for words in map(str.split, header.decode(errors="replace").splitlines()) if words}
    layout = [(name, kind.lower() + size) for name, kind, size in zip(rows["FIELDS"], rows["TYPE"], rows["SIZE"])]
    points = np.frombuffer(body, layout, int(rows["POINTS"][0]))
    return {name: points[name] for name in rows["FIELDS"]}


def read_pcd(file: Path) -> Array:
    fields = read_fields(file)
    if "time" in fields and np.ptp(fields["time"]) == 0:  # As in a simulated scan that is taken in an instant.
        del fields["time"]
    if not set(fields) <= {"x", "y", "z", "intensity", "ring", "rgb"}:
        sys.exit(f"{file}: it must have no fields but x, y, z, intensity, ring and rgb")
    return np.column_stack([fields[axis] for axis in "xyz"]).astype(np.float64)


def write_pcd(file: Path, points: Array) -> Path:
    size = f"WIDTH {len(points)}\nHEIGHT 1\nPOINTS {len(points)}"
    header = f"FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\n{size}\nDATA binary\n"
    file.write_bytes(header.encode() + points.astype("<f4").tobytes())
    return file


def rotation_of(quaternion: Array) -> Array:
    """For x, y, z and w, of any length."""
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.array(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def read_kitti_calibration(folder: Path) -> Array:
    """T_camera_sensor of a KITTI sequence."""
    (row,) = (line for line in (folder / "calib.txt").read_text().splitlines() if line.startswith("Tr:"))
    return np.vstack([np.array(row.split()[1:], float).reshape(3, 4), [0, 0, 0, 1]])


def read_tum(file: Path) -> tuple[Array, Array]:
    """The poses and their stamps."""
    rows = np.loadtxt(file, ndmin=2)
    poses = np.tile(np.eye(4), (len(rows), 1, 1))
    poses[:, :3, :3], poses[:, :3, 3] = [rotation_of(row[4:]) for row in rows], rows[:, 1:4]
    return poses, rows[:, 0]
