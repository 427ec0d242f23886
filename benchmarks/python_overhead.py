"""What `align` and a step of odometry cost through Python, over C++. The two take turns, on one thread.

python benchmarks/python_overhead.py SCANS...
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import scanfactor

NATIVE = Path(__file__).resolve().parent.parent / "build/benchmarks/native_calls"
ROUNDS = 31


def python_round(scans: list[scanfactor.Cloud]) -> list[float]:
    start = time.perf_counter()
    scanfactor.align(scans[0], scans[1], threads=1)
    aligning = time.perf_counter() - start
    odometry = scanfactor.Odometry(threads=1)
    start = time.perf_counter()
    for scan in scans:
        odometry.track(scan)
    return [1e3 * aligning, 1e3 * (time.perf_counter() - start) / len(scans)]


def compare(path: str) -> None:
    scans, native, ours = list(scanfactor.ScanSequence(path)), [], []
    with subprocess.Popen([NATIVE, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as peer:
        assert peer.stdin and peer.stdout
        for _ in range(ROUNDS):
            peer.stdin.write("\n")
            native.append([float(word) for word in peer.stdout.readline().split()])
            ours.append(python_round(scans))
    for name, milliseconds, ratio in zip(
        ("align", "track"), np.median(native, 0), np.median(np.divide(ours, native), 0)
    ):
        print(f"{path}, {len(scans[0])} points, {name}: {milliseconds:.2f} ms in C++, {ratio:.3f} times that in Python")


if __name__ == "__main__":
    for argument in sys.argv[1:] or sys.exit(__doc__):
        compare(argument)
