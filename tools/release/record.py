"""The work of tools/record-release."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import record_commands
import record_cpp
import record_python

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


def json_text(value: object, indent: str = "") -> str:
    """What fits on a line stays on one."""
    flat, inner = json.dumps(value), indent + "  "
    if len(inner + flat) <= 100 or not isinstance(value, dict):
        return flat + ("" if indent else "\n")
    entries = ",\n".join(f"{inner}{json.dumps(key)}: {json_text(item, inner)}" for key, item in value.items())
    return f"{{\n{entries}\n{indent}}}" + ("" if indent else "\n")


def record_programs(folder: Path) -> None:
    include = ROOT / "include/scanfactor"
    built_with_the_tool = {*include.glob("graph/*.hpp"), include / "report.hpp"}
    for library, headers in ("core", set(include.glob("*.hpp")) - built_with_the_tool), ("graph", built_with_the_tool):
        text = record_cpp.program(ROOT, BUILD, sorted(headers))
        (folder / library).mkdir()
        (folder / library / "names.cpp").write_bytes(
            subprocess.check_output(["clang-format", "--assume-filename=names.cpp"], input=text.encode(), cwd=ROOT)
        )
    listing = (ROOT / "examples/CMakeLists.txt").read_text()
    libraries = dict(re.findall(r"scanfactor_add_example\((\w+) scanfactor::(\w+)\)", listing))
    for example in (ROOT / "examples").glob("*.cpp"):
        shutil.copy(example, folder / ("graph" if libraries[example.stem] in ("graph", "report") else "core"))


def record(folder: Path, work: Path) -> None:
    files = folder / "files"
    files.mkdir(parents=True)
    record_programs(folder)
    release_files = BUILD / "tests/releases/release_files"
    subprocess.run([release_files, "write", files], check=True)
    tool = record_commands.Tool(BUILD / "scanfactor", work, files)
    (files / "pose.txt").write_text(tool.printed_pose())
    tool.run(f"slam room/scans -o out/poses.tum --graph {files / 'trajectory.g2o'}")
    (folder / "files.txt").write_bytes(subprocess.check_output([release_files, "describe", files]))
    commands = tool.manifest()
    (folder / "commands.json").write_text(json_text(commands))
    (folder / "python.json").write_text(json_text(record_python.manifest(ROOT / "python", commands["commands"])))


def main() -> None:
    version = subprocess.check_output([BUILD / "scanfactor", "--version"], text=True).split()[1]
    folder = ROOT / "tests/releases" / version
    if folder.exists():
        sys.exit(f"error: {folder} exists, and a release is recorded once: raise the version first")
    # Half a record would pass for a whole one.
    with tempfile.TemporaryDirectory() as record_folder, tempfile.TemporaryDirectory() as work:
        record(Path(record_folder) / version, Path(work))
        shutil.copytree(Path(record_folder) / version, folder)
    print(f"Wrote {folder.relative_to(ROOT)}. Run ./check, and commit it.")


if __name__ == "__main__":
    main()
