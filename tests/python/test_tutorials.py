import os
import re
import sys
from pathlib import Path

import pytest

TUTORIALS = sorted((Path(__file__).parents[2] / "docs/tutorials").glob("*.md"))


def code_in(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_every_step_of_a_tutorial_gives_a_trusted_result(page, run, build, tmp_path):
    commands = code_in(page, "sh")
    assert "scanfactor" in commands
    run("bash", "-ec", commands, cwd=tmp_path, env={**os.environ, "PATH": f"{build}:{os.environ['PATH']}"})
    run(sys.executable, "-c", code_in(page, "python"), cwd=tmp_path)
