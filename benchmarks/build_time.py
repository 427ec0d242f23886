#!/usr/bin/env python3
"""The processor time that compiling the libraries and the tool takes, with no cache, beside that of another commit.

    benchmarks/build_time.py COMMIT      after tools/setup

The units of both builds are shuffled into one queue, so that a machine whose speed wanders treats both alike.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Unit:
    tree: str
    command: str
    folder: str
    file: str


def units_of(tree: str, source: Path, build: Path) -> list[Unit]:
    settings = ["-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG", "-DSCANFACTOR_CUDA=OFF", "--log-level=ERROR"]
    subprocess.run(
        ["cmake", "-G", "Ninja", "-S", source, "-B", build, *settings], check=True, stdout=subprocess.DEVNULL
    )
    entries = json.loads((build / "compile_commands.json").read_text())
    return [Unit(tree, entry["command"], entry["directory"], Path(entry["file"]).name) for entry in entries]


def seconds_for(unit: Unit) -> float:
    """The listed commands have no ccache before them."""
    compiler = subprocess.Popen(unit.command, shell=True, cwd=unit.folder)
    _, status, usage = os.wait4(compiler.pid, 0)
    if status != 0:
        sys.exit(f"{unit.file} of {unit.tree} did not compile")
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{seconds:6.1f} s  {usage.ru_maxrss >> 10:5} MB  {unit.tree:9} {unit.file}", flush=True)
    return seconds


def main(commit: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        archive = subprocess.check_output(["git", "archive", "--prefix=other/", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=work, check=True)
        units = units_of(commit, work / "other", work / "theirs") + units_of("this tree", ROOT, work / "ours")
        random.Random(0).shuffle(units)
        headers = [unit for unit in units if unit.file.startswith("cmake_pch")]
        totals = {"this tree": 0.0, commit: 0.0}
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for batch in (headers, [unit for unit in units if unit not in headers]):
                for unit, seconds in zip(batch, pool.map(seconds_for, batch)):
                    totals[unit.tree] += seconds
    ours, theirs = totals.values()
    print(f"{ours:.0f} s against {theirs:.0f} s of {commit}: {ours / theirs:.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
