import json
import shutil

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

MARKUP = "<!--<script><img src=x onerror=alert(1)>&amp;\"'{{data}}"


@pytest.fixture
def show(tool, page, tmp_path):
    """Runs a command, opens its report, and gives its JSON."""

    def show_report(*arguments, exits=(0,)):
        done = tool(*arguments, "--json", "--report", tmp_path / "report.html", exits=exits)
        assert (tmp_path / "report.html").stat().st_size < 20e6
        page.open(tmp_path / "report.html")
        return json.loads(done.stdout)

    return show_report


def first_two(street):
    return sorted((street / "scans").iterdir())[:2]


def write_ply(file, points):
    properties = "".join(f"property double {axis}\n" for axis in "xyz")
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n{properties}end_header\n"
    file.write_bytes(header.encode() + points.astype("<f8").tobytes())
    return file


def test_compare_shows_what_it_printed(show, page, street):
    result = show("compare", street / "scans", "--reference", street / "reference.tum", "--methods", "icp,ndt")

    _, before, *rows = page.table("results")
    assert before[:2] == ["before", f"{result['initial']['mean_translation_m']:.4f}"]
    for row, method in zip(rows, result["methods"], strict=True):
        errors = [f"{method[f'{kind}_translation_m']:.4f}" for kind in ("mean", "max")]
        errors += [f"{method[f'{kind}_rotation_deg']:.3f}" for kind in ("mean", "max")]
        assert row == [method["method"], *errors, str(method["iterations"]), f"{method['milliseconds']:.1f}"]
    assert "6 converged" in page.text("#statuses")
    assert all(page.pixels_of(f"PALETTE[{scan}]") > 500 for scan in range(4))


def test_each_switch_changes_the_view_and_changes_it_back(show, page, street):
    show("compare", street / "scans", "--reference", street / "reference.tum", "--methods", "icp,ndt")
    start = page.picture()

    for there, back in [("Before", "After"), ("ndt", "icp"), ("Trajectory", "Trajectory"), ("Top", "Oblique")]:
        page.click(there)
        assert page.picture() != start, there
        page.click(back)
        assert page.picture() == start, back

    chart = page.all("#chart")[0].get_attribute("innerHTML")
    page.click("ndt")
    assert page.text("#chart-title").startswith("Cost of ndt")
    assert page.all("#chart")[0].get_attribute("innerHTML") != chart
    assert page.text("#results .chosen").startswith("ndt")


def test_mouse_and_keys_move_the_camera(show, page, street):
    show("align", *first_two(street))
    view = page.all("#view")[0]
    gestures = [
        lambda hand: hand.drag_and_drop_by_offset(view, 60, 20),
        lambda hand: hand.scroll_from_origin(ScrollOrigin.from_element(view), 0, -200),
        lambda hand: hand.key_down(Keys.SHIFT).drag_and_drop_by_offset(view, 30, 0).key_up(Keys.SHIFT),
        lambda hand: hand.send_keys(Keys.ARROW_LEFT),
        lambda hand: hand.move_to_element_with_offset(view, 80, 80).double_click(),
    ]
    pictures = [page.picture()]
    for gesture in gestures:
        gesture(ActionChains(page.driver, duration=0)).perform()
        pictures.append(page.picture())
    assert len(set(pictures)) == len(pictures)


def test_align_shows_its_pose_and_every_iteration(show, page, street):
    result = show("align", *first_two(street))

    np.testing.assert_allclose(
        np.loadtxt(page.text("#pose").splitlines()[1:]), result["T_target_source"][:3], atol=1e-6
    )
    assert page.text("#trust") == "trusted"
    assert len(page.all("#chart circle")) == result["iterations"]


@pytest.mark.parametrize("optimizer", ["lm", "isam2"])
def test_refine_lists_each_pair(show, page, street, tmp_path, optimizer):
    poses = ["--initial", street / "initial.tum", "-o", tmp_path / "poses.tum"]
    result = show("refine", street / "scans", *poses, "--optimizer", optimizer)

    expected = [[f"{pair['target']} ← {pair['source']}", pair["status"]] for pair in result["pairs"]]
    assert [row[:2] for row in page.table("findings")[1:]] == expected
    assert page.all("#chart polyline")


def test_odometry_charts_each_scan_and_its_map_serves_localize(show, page, street, tmp_path):
    common = [street / "scans", "-o", tmp_path / "poses.tum", "--reference", street / "reference.tum"]
    start = tmp_path / "start.tum"
    start.write_text((street / "reference.tum").read_text().splitlines()[0])
    cloud = tmp_path / "map.pcd"

    for command in (["odometry", "--map", cloud], ["localize", cloud]):
        result = show(*command, *common, "--initial", start)
        assert f"{result['ate_m']:.4f}" in page.table("results")[1]
        assert [row[0] for row in page.table("findings")[1:]] == [verdict["scan"] for verdict in result["verdicts"]]
        assert len(page.all("#chart circle")) == 2 * result["scans"]
        after = page.picture()
        page.click("Before")
        assert page.picture() != after
    assert page.pixels_of("MAP_COLOR") > 500


def test_a_long_sequence_with_the_worst_names_stays_under_the_limit(show, page, tool, tmp_path):
    tool("simulate", tmp_path, "--scene", "room", "--scans", 1, "--rings", 16, "--columns", 156)
    scan = next((tmp_path / "scans").iterdir())
    (tmp_path / "long").mkdir()
    drawn = {i * 1599 // 199 for i in range(200)}
    for i in range(1600):
        link = tmp_path / "long" / f"{'<' * 240}{i}.pcd"
        # The others cannot be read, and so cost no time.
        link.symlink_to(scan if i in drawn else tmp_path / "reference.tum")
    cloud = write_ply(tmp_path / "map.ply", np.random.default_rng(0).uniform(100, 200, (250_000, 3)))
    (tmp_path / "start.txt").write_text("1 0 0 0\n0 1 0 0\n0 0 1 0\n")
    options = ["--initial", tmp_path / "start.txt", "-o", tmp_path / "poses.tum"]
    show("localize", cloud, tmp_path / "long", *options, exits=(1,))

    assert (tmp_path / "report.html").stat().st_size > 13e6, "the limits were not reached"
    assert "scans 1 to 1600, 200 of them drawn" in page.text("#legend")
    assert page.text("#left-out") == "100 more are not listed."


def test_a_result_not_to_trust_says_why(show, page, street, tmp_path):
    (tmp_path / "far.txt").write_text("1 0 0 5000\n0 1 0 0\n0 0 1 0\n")
    show("align", *first_two(street), "--initial", tmp_path / "far.txt", exits=(1,))

    assert page.text("#trust") == "not to be trusted"
    assert "no_overlap: the clouds hardly meet" in page.text("#statuses")


def test_file_names_stay_text(show, page, street, tmp_path):
    folder = tmp_path / "<" / "script><h1>"
    folder.mkdir(parents=True)
    names = [MARKUP + ".pcd", "caf\udce9\n.pcd"]
    show("align", *(shutil.copy(scan, folder / name) for scan, name in zip(first_two(street), names)))

    assert [key.text for key in page.all("#legend > span")] == [names[0], "caf\ufffd\\x0a.pcd"]
    assert "</script><h1>/" + MARKUP in page.text("#inputs")
    assert MARKUP in page.table("findings")[1][0]
    assert (len(page.all("img")), len(page.all("h1")), len(page.all("script"))) == (0, 1, 2)


def test_millions_of_points_far_from_the_origin_are_drawn(show, page, tmp_path):
    points = np.random.default_rng(0).uniform(-50, 50, (2_000_000, 3)) + [500_000, 4_000_000, 0]
    points[0] = 1e30
    cloud = write_ply(tmp_path / "large.ply", points)
    show("align", cloud, cloud, "--voxel", 10, "--levels", 1, exits=(0, 1))

    assert page.pixels_of("PALETTE[0]") > 5000


@pytest.mark.parametrize(("name", "cause"), [("report.pcd", "must end in .html"), ("no/report.html", "cannot")])
def test_a_bad_path_is_refused_before_any_work(tool, tmp_path, name, cause):
    done = tool("align", "unread.pcd", "unread.pcd", "--report", tmp_path / name, exits=(2,))

    assert f"{name}: " in done.stderr
    assert cause in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_slam_lists_each_loop_and_goes_to_the_one_that_is_clicked(show, page, tool, tmp_path):
    tool("simulate", tmp_path, "--scene", "room", "--scans", "180", "--rings", "32", "--columns", "240")
    result = show("slam", tmp_path / "scans", "-o", tmp_path / "poses.tum")

    _, *rows = page.table("loops")
    assert [row[1] for row in rows] == ["kept"] * len(result["loops"]) != []
    assert "before loops" in page.text("#legend")
    from_above = page.picture()
    page.all("#loops button")[0].click()
    assert page.picture() != from_above
    page.click("Top")
    assert page.picture() == from_above


def test_slam_names_a_doubtful_place_and_goes_to_it(show, page, tool, tmp_path):
    tool("simulate", tmp_path, "--scene", "corridor", "--scans", "20", "--rings", "32", "--columns", "240")
    (tmp_path / "scans").rename(tmp_path / "<b>scans")
    result = show("slam", tmp_path / "<b>scans", "-o", tmp_path / "poses.tum", exits=(1,))

    assert [doubt["cause"] for doubt in result["doubts"]] == ["loose"]
    assert page.text("#trust") == "not to be trusted" and page.text("#doubt-title") == "Doubtful places: 1"
    assert result["doubts"][0]["second"] in page.text("#doubts li") and not page.all("#doubts b")
    assert page.pixels_of([255, 32, 32]) > 50
    from_above = page.picture()
    page.all("#doubts button")[0].click()
    assert page.picture() != from_above
