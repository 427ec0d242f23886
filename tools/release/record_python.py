"""Lists the Python package's names. Its compiled part need not be built: the type stub stands in for that."""

import dataclasses
import importlib
import inspect
import re
import sys
import types
from pathlib import Path
from typing import Any

SPECIAL_METHODS = ("__init__", "__len__", "__getitem__", "__iter__", "__call__", "__enter__", "__exit__")
NONE: list[Any] = [None]
GEOMETRIC = ["icp", "plane", "gicp", "vgicp", "ndt"]
# Where the flag of a keyword's name has no value that suits. A key may start with a function.
VALUES: dict[str, list[Any]] = {
    **dict.fromkeys(("device", "on_iteration", "on_warning", "T_sensor_imu", "lever_arm"), NONE),
    **{f"{sensor}_{error}": [0.001] for sensor in ("gyroscope", "accelerometer") for error in ("noise", "walk")},
    "max_error": [50.0],
    "far_depth": [20.0],
    "tilt_sigma": [0.1],
    "make_cost method": [*GEOMETRIC, "color", "color-icp", "color-gicp"],
    **{f"{owner} method": GEOMETRIC for owner in ("Odometry", "Localizer", "Slam")},
    **{f"{owner} method": [*GEOMETRIC, "loam", "color-gicp"] for owner in ("align_globally", "refine_globally")},
    **{f"{owner} lock": [[]] for owner in ("align_globally", "refine_globally")},
    "make_sweep_cost method": ["ct-icp", "ct-gicp"],
}


def import_from_sources(folder: Path) -> list[types.ModuleType]:
    sys.path.insert(0, str(folder))
    sys.modules["gtsam"] = types.ModuleType("gtsam")
    core = sys.modules["scanfactor._core"] = types.ModuleType("scanfactor._core")
    # The stub's own import would start the package before the stub has its names.
    stub = re.sub(r"(?m)^from \.\w+ import (\([^)]*\)|.*)", "", (folder / "scanfactor/_core.pyi").read_text())
    exec(f"from __future__ import annotations\n{stub}", vars(core))
    public = sorted(file.stem for file in (folder / "scanfactor").glob("[!_]*.py"))
    return [importlib.import_module(name) for name in ("scanfactor", *(f"scanfactor.{stem}" for stem in public))]


def keyword_values(owner: str, keyword: str, annotation: object, flags: dict[str, list[str]]) -> list[Any]:
    if values := VALUES.get(f"{owner} {keyword}") or VALUES.get(keyword):
        return values
    if annotation is bool:
        return [False, True]
    words = flags.get("--" + keyword.replace("_", "-")) or sys.exit(f"give {keyword} a value in {Path(__file__).name}")
    if "Iterable" in str(annotation):
        return [word.split(",") for word in words]
    if "str" in str(annotation):
        return list(dict.fromkeys([*words, *(word.replace("-", "_") for word in words)]))
    return [(float if "float" in str(annotation) else int)(word) for word in words]


def describe_function(owner: str, function: Any, flags: dict[str, list[str]]) -> dict[str, Any]:
    """Parameters are written as in a `def`, without their types."""
    parameters, keywords = [], {}
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.VAR_KEYWORD:
            options = function.__globals__[parameter.annotation.removeprefix("Unpack[").removesuffix("]")]
            keywords = {
                name: keyword_values(owner, name, kind, flags) for name, kind in options.__annotations__.items()
            }
            continue
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in parameters:
            parameters.append("*")
        parameters.append(str(parameter.replace(annotation=parameter.empty)))
    return {"parameters": parameters} | ({"keywords": keywords} if keywords else {})


def describe_class(kind: type, flags: dict[str, list[str]]) -> dict[str, Any]:
    methods, properties = {}, []
    for name, member in inspect.getmembers(kind):
        if name.startswith("_") and name not in SPECIAL_METHODS:
            continue
        if isinstance(member, property):
            properties.append(name)
        # Users cannot call what takes a compiled object.
        elif inspect.isfunction(member) and "_core." not in str(inspect.signature(member)):
            methods[name] = describe_function(kind.__name__, member, flags)
    described = {
        "bases": [base.__name__ for base in kind.__mro__[1:-1] if not base.__name__.startswith("_")],
        "fields": [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else [],
        "properties": properties,
        "methods": methods,
    }
    return {key: value for key, value in described.items() if value}


def manifest(folder: Path, commands: dict[str, Any]) -> dict[str, Any]:
    flags: dict[str, list[str]] = {}
    for command in commands.values():
        for names, values in command["flags"].items():
            flags = dict.fromkeys(names.split(","), values) | flags
    described = {}
    for module in import_from_sources(folder):
        for name in module.__all__:
            thing = getattr(module, name)
            is_class = inspect.isclass(thing)
            entry = describe_class(thing, flags) if is_class else describe_function(name, thing, flags)
            described[f"{module.__name__}.{name}"] = entry
    return described
