"""Every release's Python names are in the installed package, and can be called as they could."""

import dataclasses
import inspect
import json
import pkgutil
from pathlib import Path

import numpy as np
import pytest
import scanfactor

NAMES = [
    (folder.name, name, released)
    for folder in sorted(Path(__file__).parent.glob("[0-9]*"))
    for name, released in json.loads((folder / "python.json").read_text()).items()
]
CLASSES = [entry for entry in NAMES if "parameters" not in entry[2]]
FUNCTIONS = [entry for entry in NAMES if "parameters" in entry[2]] + [
    (version, f"{name}.{method}", described)
    for version, name, released in CLASSES
    for method, described in released.get("methods", {}).items()
]
# A compiled function has no signature to inspect.
DEVICE = "scanfactor.Device.__init__"


def each(entries):
    cases = [pytest.param(name, released, id=f"{version}-{name}") for version, name, released in entries]
    return pytest.mark.parametrize(("name", "released"), cases)


def split(parameters):
    """Into those that may be given by position, and the others."""
    star = parameters.index("*") if "*" in parameters else len(parameters)
    return parameters[:star], parameters[star + 1 :]


@pytest.fixture(scope="session")
def calls(tool, tmp_path_factory):
    """A call of each function that takes options."""
    folder = tmp_path_factory.mktemp("room")
    tool("simulate", folder, "--scene", "room", "--scans", 2, "--rings", 16, "--columns", 120, "--motion-distortion")
    clouds = list(scanfactor.ScanSequence(folder / "scans"))
    scans = [scanfactor.Scan(cloud) for cloud in clouds]
    poses = scanfactor.read_trajectory(folder / "reference.tum").poses
    first = folder / "scans/000000.pcd"
    (folder / "imu.csv").write_text("t,wx,wy,wz,ax,ay,az\n0,0,0,0,0,0,9.8\n1,0,0,0,0,0,9.8\n")
    cost = scanfactor.make_cost(*scans)
    camera = scanfactor.Pinhole(500, 500, 320, 240)
    pixels = [scanfactor.PixelMatch(np.array([0.0, 0.0, 5.0]), np.array([320.0, 240.0]))]
    problem = scanfactor.read_bundle_problem(Path(__file__).parent / "0.1.0/files/bundle.txt")
    refined = scanfactor.refine(clouds, poses)
    positions = [scanfactor.MeasuredPosition(i, pose[:3, 3]) for i, pose in enumerate(poses)]
    return {
        "adjust_bundle": lambda options: scanfactor.adjust_bundle(problem, **options),
        "adjust_scans": lambda options: scanfactor.adjust_scans(clouds, poses, **options),
        "align_globally": lambda options: scanfactor.align_globally(*clouds, **options),
        "georeference": lambda options: scanfactor.georeference(refined, positions, **options),
        "ignored_options": lambda options: scanfactor.ignored_options(**options),
        "inspect": lambda options: scanfactor.inspect(first, **options),
        "judge": lambda options: scanfactor.judge(*scans, np.eye(4), **options),
        "make_tracking_cost": lambda options: scanfactor.make_tracking_cost(camera, pixels, **options),
        "minimize": lambda options: scanfactor.minimize(cost, **options),
        "minimize_in": lambda options: scanfactor.minimize_in("quaternion", cost, **options),
        "read_imu": lambda options: scanfactor.read_imu(folder / "imu.csv", **options),
        "refine": lambda options: scanfactor.refine(clouds, poses, **options),
        "refine_globally": lambda options: scanfactor.refine_globally(clouds, **options),
        "write_moved_cloud": lambda options: scanfactor.write_moved_cloud(
            folder / "moved.pcd", first, np.eye(4), **options
        ),
        "Simulator.__init__": lambda options: scanfactor.Simulator(**options),
        "Slam.__init__": lambda options: scanfactor.Slam(**options),
        "align": lambda options: scanfactor.align(*clouds, **options),
        "extract_features": lambda options: scanfactor.extract_features(clouds[0], **options),
        "make_cost": lambda options: scanfactor.make_cost(*scans, **options),
        "make_sweep_cost": lambda options: scanfactor.make_sweep_cost(*scans, **{"method": "ct-gicp", **options}),
        "read_cloud": lambda options: scanfactor.read_cloud(folder / "scans/000000.pcd", **options),
        "Localizer.__init__": lambda options: scanfactor.Localizer(clouds[0], np.eye(4), **options),
        "Odometry.__init__": lambda options: scanfactor.Odometry(**options),
        "Scan.__init__": lambda options: scanfactor.Scan(clouds[0], **options),
        "ScanSequence.__init__": lambda options: scanfactor.ScanSequence(folder / "scans", **options),
    }


@each(NAMES)
def test_the_name_is_exported(name, released):
    module, _, last = name.rpartition(".")
    assert last in pkgutil.resolve_name(module).__all__
    assert callable(pkgutil.resolve_name(name))


@each(CLASSES)
def test_the_class_has_its_bases_fields_and_properties(name, released):
    kind = pkgutil.resolve_name(name)
    assert set(released.get("bases", [])) <= {base.__name__ for base in kind.__mro__}
    assert [key for key in released.get("properties", []) if not inspect.isdatadescriptor(getattr(kind, key))] == []
    if fields := released.get("fields"):
        assert [field.name for field in dataclasses.fields(kind)][: len(fields)] == fields


@each(entry for entry in FUNCTIONS if entry[1] != DEVICE)
def test_the_parameters_keep_their_names_places_and_defaults(name, released):
    now = inspect.signature(pkgutil.resolve_name(name)).parameters.values()
    now = [one.replace(annotation=one.empty) for one in now if one.kind != one.VAR_KEYWORD]
    positional, named = split(released["parameters"])
    # A parameter may gain a default.
    spellings = [{str(one), one.name} for one in now]
    by_position = [found for found, one in zip(spellings, now) if one.kind == one.POSITIONAL_OR_KEYWORD]
    assert len(by_position) >= len(positional)
    assert [old for old, found in zip(positional, by_position) if old not in found] == []
    assert set(named) <= set().union(*spellings)
    assert {one.name for one in now if one.default is one.empty} <= {*positional, *named}


@each(entry for entry in FUNCTIONS if entry[1] == DEVICE)
@pytest.mark.parametrize("kind", ["opencl", "cuda"])
def test_a_device_takes_its_parameters(name, released, kind):
    (_, first), named = split(released["parameters"])
    arguments = {first: kind} | {parameter.partition("=")[0]: 1000 for parameter in named}
    # No machine has a device of that index, and any other error is about the arguments.
    with pytest.raises(scanfactor.DeviceError):
        scanfactor.Device(**arguments)


@each(entry for entry in FUNCTIONS if "keywords" in entry[2])
def test_each_keyword_is_taken_with_each_word(calls, name, released):
    call = calls[name.removeprefix("scanfactor.")]
    refused = []
    for keyword, values in released["keywords"].items():
        for value in values:
            try:
                call({keyword: value})
            except (TypeError, ValueError) as error:
                refused.append(f"{keyword}={value!r}: {error}")
    assert refused == []
