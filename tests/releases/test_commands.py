"""Every release's command lines still run, and print at least the keys that they did."""

import json
import shutil
from pathlib import Path

import pytest

RELEASES = {
    folder.name: json.loads((folder / "commands.json").read_text()) for folder in Path(__file__).parent.glob("[0-9]*")
}
TYPES = {type(None): "null", bool: "boolean", int: "integer", float: "number", str: "string"}
# Whether these have entries is a result, which a later release may improve on.
MAY_BE_EMPTY = ("weak_directions", "outliers")


def each(section):
    return [(version, key) for version, release in sorted(RELEASES.items()) for key in release[section]]


@pytest.fixture(scope="session")
def run_line(tool, tmp_path_factory):
    """Runs a command line among a release's inputs, with an empty folder `out`."""
    folders = {}
    for version, release in RELEASES.items():
        folder = folders[version] = tmp_path_factory.mktemp("release")
        shutil.copytree(Path(__file__).parent / version / "files", folder / "files")
        for name, flags in release["inputs"]["simulate"].items():
            tool("simulate", name, *flags.split(), cwd=folder)
        for name, text in release["inputs"]["texts"].items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)

    def run(version, line):
        shutil.rmtree(folders[version] / "out", ignore_errors=True)
        (folders[version] / "out").mkdir()
        return tool(*line.split(), cwd=folders[version], exits=(0, 1, 2))

    return run


def differences(shape, value, path=""):
    if isinstance(shape, dict) and isinstance(value, dict):
        for key in shape:
            yield from differences(shape[key], value[key], f"{path}.{key}") if key in value else [f"no {path}.{key}"]
    elif isinstance(shape, list) and isinstance(value, list):
        if shape and not value and not path.endswith(MAY_BE_EMPTY):
            yield f"{path} is empty"
        for item in value if shape else []:
            yield from differences(shape[0], item, f"{path}[]")
    elif not isinstance(shape, str) or TYPES.get(type(value)) not in shape.replace("number", "number|integer").split(
        "|"
    ):
        yield f"{path} was {shape}, and is {value!r}"


@pytest.mark.parametrize(("version", "names"), each("flags"))
def test_the_tools_own_flags_are_taken(run_line, version, names):
    assert [name for name in names.split(",") if run_line(version, name).returncode != 0] == []


@pytest.mark.parametrize(("version", "command"), each("commands"))
def test_each_spelling_of_each_flag_is_taken_with_each_word(run_line, version, command):
    released = RELEASES[version]["commands"][command]
    refused = {}
    for spellings, values in released["flags"].items():
        names = spellings.split(",")
        usual = " ".join(f"{name} {value}" for name, value in released["usual"].items() if name not in names)
        for given in (f"{name} {value}" for name in names for value in values):
            line = f"{command} {released['arguments']} {usual} {given}"
            if given in ("--device opencl", "--device cuda"):
                # The machine may have none. The index is looked at after the word is taken, and before it is opened.
                done = run_line(version, f"{line} --device-index=-1")
                taken = "--device-index must" in done.stderr
            else:
                done = run_line(version, line)
                taken = done.returncode != 2
            if not taken:
                refused[given] = done.stderr
    assert refused == {}


@pytest.mark.parametrize(("version", "line"), each("json"))
def test_the_json_has_each_key_with_its_type(run_line, version, line):
    done = run_line(version, f"{line} --json")
    assert done.returncode != 2, done.stderr
    assert set(differences(RELEASES[version]["json"][line], json.loads(done.stdout))) == set()
