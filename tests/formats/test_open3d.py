"""PCD and PLY against Open3D, and text against itself."""

import numpy as np
import open3d
import pytest


def placed(points, T):
    return points @ T[:3, :3].T + T[:3, 3]


def test_a_pcd_has_floats_while_they_hold_a_millimetre(moved, street, scans, info, tmp_path):
    source = sorted((street / "scans").glob("*.pcd"))[1]
    T, warnings = moved(source, tmp_path / "out.pcd", shift=(16_000, 0, 0))
    points = np.asarray(open3d.io.read_point_cloud(str(tmp_path / "out.pcd")).points)
    assert warnings == "" and np.abs(points - placed(scans[1], T)).max() <= 0.0005

    T, warnings = moved(source, tmp_path / "out.pcd", shift=(5_400_000, 0, 0))
    assert "Open3D" in warnings and ".laz" in warnings
    assert info(tmp_path / "out.pcd")["max"] == pytest.approx(placed(scans[1], T).max(0), abs=1e-6)


@pytest.mark.parametrize("as_text", [False, True])
def test_a_mesh_keeps_its_faces_and_turns_its_normals(moved, scans, tmp_path, as_text):
    vectors, faces = open3d.utility.Vector3dVector, np.arange(300).reshape(-1, 3)
    mesh = open3d.geometry.TriangleMesh(vectors(scans[1]), open3d.utility.Vector3iVector(faces))
    mesh.vertex_normals = vectors(np.tile([1.0, 0, 0], (len(scans[1]), 1)))
    open3d.io.write_triangle_mesh(str(tmp_path / "mesh.ply"), mesh, write_ascii=as_text)
    T, warnings = moved(tmp_path / "mesh.ply", tmp_path / "out.ply")
    after = open3d.io.read_triangle_mesh(str(tmp_path / "out.ply"))
    assert warnings == "" and np.array_equal(after.triangles, faces)
    assert np.allclose(after.vertices, placed(scans[1], T), atol=1e-3)
    assert np.allclose(after.vertex_normals, T[:3, 0], atol=1e-6)
    assert "the elements face" in moved(tmp_path / "mesh.ply", tmp_path / "out.pcd")[1]


def test_a_pcd_keeps_its_grid_and_every_bit_of_its_other_fields(moved, scans, tmp_path):
    layout = [("xyz", "3f4"), ("rgb", "u4"), ("stamp", "u8"), ("histogram", "2f4"), ("label", "i2")]
    rows = np.frombuffer(np.random.default_rng(0).bytes(len(scans[1]) // 2 * 2 * 34), layout).copy()
    rows["xyz"] = scans[1][: len(rows)]
    rows["xyz"][::7] = np.nan
    header = (
        "VERSION 0.7\nFIELDS x y z rgb stamp histogram label\nSIZE 4 4 4 4 8 4 2\nTYPE F F F F U F I\n"
        f"COUNT 1 1 1 1 1 2 1\nWIDTH {len(rows) // 2}\nHEIGHT 2\n"
        f"VIEWPOINT 0 0 1 1 0 0 0\nPOINTS {len(rows)}\nDATA binary\n"
    ).encode()
    (tmp_path / "source.pcd").write_bytes(header + rows.tobytes())
    T, _ = moved(tmp_path / "source.pcd", tmp_path / "out.pcd")
    written = (tmp_path / "out.pcd").read_bytes()
    assert written.startswith(header)
    after = np.frombuffer(written[len(header) :], layout)
    assert all(after[name].tobytes() == rows[name].tobytes() for name, _ in layout[1:])
    assert np.allclose(after["xyz"], placed(rows["xyz"], T), atol=1e-4, equal_nan=True)

    moved(tmp_path / "source.pcd", tmp_path / "out.ply")
    labels = open3d.t.io.read_point_cloud(str(tmp_path / "out.ply")).point["histogram_2"].numpy().ravel()
    assert np.array_equal(labels, rows["histogram"][np.arange(len(rows)) % 7 != 0, 1], equal_nan=True)
    assert "stamp, histogram, label" in moved(tmp_path / "source.pcd", tmp_path / "out.xyz")[1]


def test_a_table_keeps_its_words_and_its_dialect(moved, scans, tmp_path):
    rows = [f"CP{i};{x:.4f};{y:.4f};{z:.4f};kerb stone".replace(".", ",") for i, (x, y, z) in enumerate(scans[1])]
    (tmp_path / "source.csv").write_bytes("\r\n".join(["Site 7", "Name;X;Y;Z;Code", *rows]).encode())
    T, _ = moved(tmp_path / "source.csv", tmp_path / "out.csv")
    title, header, *lines = (tmp_path / "out.csv").read_bytes().decode().split("\r\n")
    name, *point, code = lines[5].split(";")
    assert (title, header, name, code, len(lines)) == ("Site 7", "Name;X;Y;Z;Code", "CP5", "kerb stone", len(rows))
    assert "." not in lines[5]
    assert np.allclose([float(cell.replace(",", ".")) for cell in point], placed(scans[1][5], T), atol=1e-4)
    assert "columns of words" in moved(tmp_path / "source.csv", tmp_path / "out.ply")[1]
