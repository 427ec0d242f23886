"""Every public C++ function, class, method, member and option is in Python, or cpp_only.txt says why not."""

import dataclasses
import fnmatch
import importlib
import sys
from pathlib import Path

import pytest
import scanfactor
import scanfactor.gtsam
from clang.cindex import AccessSpecifier, CursorKind
from scanfactor import _options

FUNCTIONS = CursorKind.FUNCTION_DECL, CursorKind.FUNCTION_TEMPLATE, CursorKind.CXX_METHOD
CLASSES = CursorKind.STRUCT_DECL, CursorKind.CLASS_DECL, CursorKind.CLASS_TEMPLATE
SPELLINGS = {"size": "__len__", "empty": "__len__", "read": "__getitem__"}
LINES = [line for line in Path(__file__).with_name("cpp_only.txt").read_text().splitlines() if line[0] != "#"]
EXCUSED = [pattern for line in LINES for pattern in line.split(": ")[0].split()]


def names_in(cursor, prefix=""):
    for child in cursor.get_children():
        if child.access_specifier in (AccessSpecifier.PRIVATE, AccessSpecifier.PROTECTED):
            continue
        if child.kind in (*FUNCTIONS, CursorKind.FIELD_DECL) and not child.spelling.startswith("operator"):
            yield prefix + child.spelling, child
        elif child.kind in CLASSES and child.is_definition():
            yield prefix + child.spelling, child
            yield from names_in(child, f"{prefix}{child.spelling}.")


@pytest.fixture(scope="module")
def public(checkout, build):
    sys.path.append(str(checkout / "tools/release"))
    reader = importlib.import_module("record_cpp")
    text = "".join(f'#include "{header}"\n' for header in sorted(checkout.glob("include/**/*.hpp")))
    unit = reader.parse(text, reader.compiler_flags(checkout, build))
    spaces = [child for child in unit.get_children() if child.spelling == "scanfactor"]
    return dict(entry for space in spaces for entry in names_in(space))


def is_in_python(name):
    *owners, last = name.split(".")
    if not owners:
        return last in scanfactor.__all__ + scanfactor.gtsam.__all__
    owner = scanfactor
    for part in owners:
        owner = getattr(owner, {"SweepLinearization": "Linearization"}.get(part, part), None)
    fields = [one.name for one in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    sample = scanfactor.Report("", 1) if owner is scanfactor.Report else owner
    return owner is not None and (last in fields or hasattr(sample, last) or hasattr(owner, SPELLINGS.get(last, last)))


def test_every_name_is_in_python_or_has_a_reason(public):
    lacking = [name for name in public if not is_in_python(name) and name != "SweepLinearization"]
    excuses = {
        name: [p for p in EXCUSED if fnmatch.fnmatch(name, p) or fnmatch.fnmatch(name, f"{p}.*")] for name in lacking
    }
    assert [name for name, patterns in excuses.items() if not patterns] == []
    assert set(EXCUSED) - {pattern for patterns in excuses.values() for pattern in patterns} == set()
    assert {"refine", "Slam.finish", "ScanPose.inertial"} <= set(public)


def test_every_option_is_a_keyword(public):
    typed = {name: kind.__annotations__ for name, kind in vars(_options).items() if name.endswith("Options")}
    typed |= {
        "RegistrationOptions": typed["AlignOptions"],
        "NdtOptions": typed["CostOptions"],
        "MatchControl": typed["SolverOptions"],
    }
    options = {
        name: cursor
        for name, cursor in public.items()
        if name.split(".")[0] in typed and cursor.kind == CursorKind.FIELD_DECL
    }
    # Nested options are flat here.
    plain = [name.split(".") for name, cursor in options.items() if cursor.type.spelling.split("::")[-1] not in typed]
    assert len(plain) > 70
    assert [(owner, name) for owner, name in plain if name not in typed[owner]] == []
