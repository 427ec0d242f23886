"""Lists the tool's flags, each with values to try, and the keys that it prints."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

INPUTS: dict[str, Any] = {
    "simulate": {
        "room": "--scene room --scans 4 --rings 16 --columns 120 --noise 0.02 --motion-distortion",
        "walk": "--scene room --scans 4 --rings 16 --columns 120 --handheld --motion-distortion --imu",
        "corridor": "--scene corridor --scans 2 --rings 32 --columns 300 --noise 0.02",
    },
    "texts": {
        "identity.txt": "0 0 0 0 0 0 1\n",
        # The last is an outlier, so that there is one to print.
        "positions.txt": "0 0 0\n0.01 0 0\n0.02 0 0\n90 0 0\n",
        "imu.csv": "t,wx,wy,wz,ax,ay,az\n0,0,0,0,0,0,9.8\n1,0,0,0,0,0,9.8\n",
        "stamped/12.5.xyz": "1 2 3\n4 5 6\n",
        "stamped/12.6.xyz": "1 2 3\n4 5 6\n",
    },
}
PAIR = "room/scans/000000.pcd room/scans/000001.pcd"

# For each command, its arguments and the flags that go with every other.
USUAL: dict[str, tuple[str, dict[str, str]]] = {
    "align": (PAIR, {}),
    "refine": ("room/scans", {"--initial": "room/initial.tum", "--output": "out/poses.tum"}),
    "compare": ("room/scans", {"--reference": "room/reference.tum", "--methods": "gicp"}),
    "odometry": ("room/scans", {"--output": "out/poses.tum"}),
    "localize": ("room/scans/000000.pcd room/scans", {"--initial": "identity.txt", "--output": "out/poses.tum"}),
    "slam": ("room/scans", {"--output": "out/poses.tum"}),
    "bundle": ("files/bundle.txt", {}),
    "info": ("room/scans", {}),
    "simulate": ("out/simulated", {"--scans": "2", "--rings": "4", "--columns": "16"}),
}

# For the flags whose help shows no default. A key may start with a command.
VALUES = {
    "--accelerometer-noise": "0.01",
    "--device-memory": "100",
    "--extrinsic": "identity.txt",
    "--graph": "out/graph.g2o",
    "--gyroscope-noise": "0.001",
    "--imu": "imu.csv",
    "--imu-extrinsic": "identity.txt --imu imu.csv",
    "--initial": "identity.txt",
    "--kernel-scale": "0.2",
    "--levels": "2",
    "--lever-arm": "0,0,0.1 --positions positions.txt",
    "--map": "out/map.pcd",
    "--map-voxel": "0.2",
    "--max-distance": "1.5",
    "--max-range": "50.5",
    "--noise": "0.02",
    "--positions": "positions.txt",
    "--prior": "room/reference.tum",
    "--reference": "room/reference.tum",
    "--report": "out/report.html",
    "--resolution": "1.5",
    "--rotation-tolerance": "0.001",
    "--step": "0.5",
    "--topic": "/points",
    "--translation-tolerance": "0.01",
    "--voxel-size": "0.3",
    "align --output": "out/cloud.pcd",
    "bundle --output": "out/bundle.txt",
    "compare --initial": "room/initial.tum",
}

# Between them, they print every key.
JSON_RUNS = [
    f"align {PAIR}",
    f"align {PAIR} --method ct-gicp",
    f"align {PAIR} --global --upright",
    "refine room/scans --global --upright -o out/poses.tum",
    "align corridor/scans/000000.pcd corridor/scans/000001.pcd",
    "refine room/scans --initial room/initial.tum -o out/poses.tum --positions positions.txt",
    "refine room/scans --initial room/initial.tum -o out/poses.tum --method ct-gicp",
    "refine corridor/scans --initial corridor/initial.tum -o out/poses.tum",
    "compare room/scans --reference room/reference.tum --methods gicp,ndt",
    "compare --methods gicp",
    "odometry room/scans -o out/poses.tum --reference room/reference.tum",
    "odometry corridor/scans -o out/poses.tum --no-deskew",
    "localize room/scans/000000.pcd room/scans --initial identity.txt -o out/poses.tum --reference room/reference.tum",
    "slam room/scans -o out/poses.tum --reference room/reference.tum",
    "slam walk/scans --imu walk/imu.csv -o out/poses.tum --positions positions.txt",
    "bundle files/bundle.txt",
    "info files/cloud.pcd",
    "info files/cloud.xyz",
    "info room/scans",
    "info stamped",
]

TYPES = {type(None): "null", bool: "boolean", int: "integer", float: "number", str: "string"}


def shape_of(values: list[Any]) -> Any:
    """What the values have in common: keys with their shapes, a list of one shape, or types between bars."""
    if all(isinstance(value, dict) for value in values):
        return {key: shape_of([value[key] for value in values]) for key in values[0]}
    if all(isinstance(value, list) for value in values):
        items = [item for value in values for item in value]
        return [shape_of(items)] if items else []
    return "|".join(sorted({TYPES[type(value)] for value in values}))


class Tool:
    def __init__(self, program: Path, work: Path, files: Path) -> None:
        self.program, self.work = program, work
        shutil.copytree(files, work / "files")
        (work / "out").mkdir()
        for name, flags in INPUTS["simulate"].items():
            self.run(f"simulate {name} {flags}")
        for name, text in INPUTS["texts"].items():
            (work / name).parent.mkdir(exist_ok=True)
            (work / name).write_text(text)

    def run(self, line: str) -> str:
        done = subprocess.run([self.program, *line.split()], cwd=self.work, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(f"scanfactor {line}: {done.stderr}")
        return done.stdout

    def printed_pose(self) -> str:
        return self.run(f"align {PAIR}")

    def flags(self, command: str) -> dict[str, list[str]]:
        """From the spellings of each flag, between commas, to what may follow it."""
        flags = {}
        for spellings, kind in re.findall(r"^  (-\S+) ?(\S*)", self.run(f"{command} --help"), re.MULTILINE):
            names = re.sub(r"\{.*?\}", "", spellings)
            name = names.split(",")[-1]
            if words := re.search(r"\{(.*)\}", kind):
                flags[names] = words[1].split(",")
            elif not kind:
                flags[names] = [""]
            else:
                value = USUAL[command][1].get(name) or VALUES.get(f"{command} {name}") or kind.partition("=")[2]
                value = value or VALUES.get(name) or sys.exit(f"give {name} a value in {Path(__file__).name}")
                # A whole number would not show that the flag has stopped taking fractions.
                flags[names] = [f"{value}.0" if kind.startswith("FLOAT") and value.isdigit() else value]
        if command in ("align", "refine"):  # These need other flags than the usual ones, and JSON_RUNS has them.
            del flags["--global"], flags["--upright"]
        for names in {"--lock", "--methods"} & set(flags):
            flags[names].append(",".join(flags[names][:2]))
        return flags

    def manifest(self) -> dict[str, Any]:
        commands = {}
        for command in re.findall(r"^  (\w\S*)", self.run("--help").partition("Subcommands:")[2], re.MULTILINE):
            if command not in USUAL:
                sys.exit(f"give {command} its arguments in {Path(__file__).name}")
            arguments, usual = USUAL[command]
            commands[command] = {"arguments": arguments, "usual": usual, "flags": self.flags(command)}
            if "--json" in commands[command]["flags"] and not any(run.split()[0] == command for run in JSON_RUNS):
                sys.exit(f"give {command} a run with --json in {Path(__file__).name}")
        shapes = {run: shape_of([json.loads(self.run(f"{run} --json"))]) for run in JSON_RUNS}
        return {"inputs": INPUTS, "flags": list(self.flags("")), "commands": commands, "json": shapes}
