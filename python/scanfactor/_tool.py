"""The `scanfactor` command, which is a program of its own inside the package."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    tool = Path(__file__).parent / "bin/scanfactor"
    if not tool.exists():
        print("scanfactor: this package was built without GTSAM: run tools/setup, and install again", file=sys.stderr)
        sys.exit(2)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the tool would inherit that.
    os.execv(tool, sys.argv)
