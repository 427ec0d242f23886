import importlib.metadata
import re
import sys

import pytest
import scanfactor
from scanfactor import _options


def test_the_version_is_the_tools(tool):
    assert importlib.metadata.version("scanfactor") == tool("--version").stdout.split()[1]


def test_the_manual_and_a_docstring_describe_every_name(checkout):
    manual = (checkout / "docs/python.md").read_text()
    assert [name for name in scanfactor.__all__ if name not in manual or not getattr(scanfactor, name).__doc__] == []


@pytest.mark.parametrize(
    ("typed", "call"),
    [
        (_options.AlignOptions, lambda cloud: scanfactor.align(cloud, cloud, unknown=1)),
        (_options.CostOptions, lambda cloud: scanfactor.make_cost(*[scanfactor.Scan(cloud)] * 2, unknown=1)),
        (_options.FeatureOptions, lambda cloud: scanfactor.extract_features(cloud, unknown=1)),
        (_options.LocalizerOptions, lambda cloud: scanfactor.Localizer(cloud, None, unknown=1)),
        (_options.ReadOptions, lambda cloud: scanfactor.read_cloud("unread.pcd", unknown=1)),
    ],
)
def test_the_typed_keywords_are_those_that_are_taken(clouds, typed, call):
    with pytest.raises(TypeError) as caught:
        call(clouds[0])
    assert set(str(caught.value).split("there are ")[1].split(", ")) == set(typed.__annotations__)


def test_a_type_checker_sees_the_installed_types(run, tmp_path):
    (tmp_path / "user.py").write_text("import scanfactor\nreveal_type(scanfactor.align([], [], voxel_size='big').fit)")
    printed = run(sys.executable, "-m", "mypy", "user.py", cwd=tmp_path, exits=(1,)).stdout
    assert re.search('Argument "voxel_size" .* incompatible type "str"', printed)
    assert re.search(r'Revealed type is "(builtins\.)?float"', printed)


def test_the_manuals_examples_run(run, checkout, street):
    examples = re.findall(r"```python\n(.*?)```", (checkout / "docs/python.md").read_text(), re.DOTALL)
    assert run(sys.executable, "-c", "\n".join(examples), cwd=street).stdout.startswith("converged")
