"""Turns public headers into a program that uses every name in them, through tests/releases/probe.hpp."""

import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from clang.cindex import AccessSpecifier, Cursor, CursorKind, Diagnostic, TranslationUnit, Type, TypeKind

CLASSES = (CursorKind.STRUCT_DECL, CursorKind.CLASS_DECL, CursorKind.CLASS_TEMPLATE)
TRAITS = ("aggregate", "final", "copy_constructible", "copy_assignable", "move_constructible", "move_assignable")
# Members that need no line of their own.
IMPLIED = (CursorKind.CXX_ACCESS_SPEC_DECL, CursorKind.DESTRUCTOR, CursorKind.FRIEND_DECL, CursorKind.CXX_FINAL_ATTR)
TEMPLATE_PARAMETERS = (CursorKind.TEMPLATE_TYPE_PARAMETER, CursorKind.TEMPLATE_NON_TYPE_PARAMETER)
COMPARABLE = re.compile(r"(std::(optional|basic_string|basic_string_view)|Eigen::(Matrix|Transform))<")


@dataclass
class Class:
    cursor: Cursor
    name: str  # of a template, one instance
    outer: "Class | None" = None

    def spelled(self, text: str) -> str:
        """A type that the class names, as it is written outside."""
        for child in self.cursor.get_children():
            if child.kind in (CursorKind.TYPE_ALIAS_DECL, CursorKind.STRUCT_DECL):
                text = re.sub(rf"(?<![\w:]){child.spelling}\b", f"{self.name}::{child.spelling}", text)
            elif child.kind == CursorKind.TEMPLATE_TYPE_PARAMETER:
                text = re.sub(rf"\b{child.spelling}\b", self.name.partition("<")[2][:-1], text)
        return self.outer.spelled(text) if self.outer else text


def compiler_flags(root: Path, build: Path) -> list[str]:
    entries = json.loads((build / "compile_commands.json").read_text())
    words = shlex.split(next(entry["command"] for entry in entries if entry["file"].endswith("/mixed_graph.cpp")))
    folders = [word for before, word in zip(words, words[1:]) if before == "-isystem"]
    # The libclang package has no stddef.h. GCC's serves, but not its vector intrinsics.
    builtin = subprocess.check_output(["g++", "-print-file-name=include"], text=True).strip()
    return [
        *("-std=c++17", "-ferror-limit=0", "-DEIGEN_DONT_VECTORIZE", f"-I{root}/include", f"-idirafter{builtin}"),
        *(f"-isystem{folder}" for folder in folders),
        *(word for word in words if word.startswith("-D")),
    ]


def parse(text: str, flags: list[str]) -> Cursor:
    options = TranslationUnit.PARSE_SKIP_FUNCTION_BODIES
    unit = TranslationUnit.from_source("unit.cpp", flags, [("unit.cpp", text)], options)
    errors = [str(found) for found in unit.diagnostics if found.severity >= Diagnostic.Error]
    # TBB includes GCC's intrinsics, some of which Clang has built in.
    if errors := [error for error in errors if "definition of builtin function" not in error]:
        sys.exit("\n".join(errors))
    return unit.cursor


def refuse(cursor: Cursor) -> None:
    sys.exit(f"{cursor.location.file}:{cursor.location.line}: teach {Path(__file__).name} about {cursor.kind}")


def declarations(unit: Cursor, header: Path) -> Iterator[Cursor]:
    for space in unit.get_children():
        if space.spelling == "scanfactor" and Path(space.location.file.name) == header:
            yield from space.get_children()


def classes(cursor: Cursor) -> list[Class]:
    if cursor.kind not in CLASSES or not cursor.is_definition() or cursor.type.get_num_template_arguments() > 0:
        return []
    if cursor.kind != CursorKind.CLASS_TEMPLATE:
        owner = Class(cursor, cursor.spelling)
        public = (child for child in cursor.get_children() if child.access_specifier == AccessSpecifier.PUBLIC)
        nested = (child for child in public if child.kind == CursorKind.STRUCT_DECL)
        return [owner, *(Class(child, f"{owner.name}::{child.spelling}", owner) for child in nested)]
    names = re.findall(rf"extern template class ({cursor.spelling}<.*>);", Path(cursor.location.file.name).read_text())
    if not names:
        refuse(cursor)
    return [Class(cursor, name) for name in names]


def traits_of(found: list[Class], includes: str, flags: list[str]) -> dict[str, list[str]]:
    """Only the compiler knows which members it declares by itself, so it is asked."""
    pairs = [(owner.name, trait) for owner in found for trait in TRAITS]
    asked = ",".join(f"answer{i} = std::is_{trait}_v<scanfactor::{name}>" for i, (name, trait) in enumerate(pairs))
    *_, answers = parse(f"{includes}enum {{ {asked} }};", flags).get_children()
    true = [pair for pair, answer in zip(pairs, answers.get_children()) if answer.enum_value]
    return {owner.name: [trait for name, trait in true if name == owner.name] for owner in found}


def initializer(cursor: Cursor) -> str:
    """The text after the `=` of a member or a parameter."""
    text = Path(cursor.location.file.name).read_bytes()[cursor.location.offset : cursor.extent.end.offset]
    return text.decode().partition("=")[2].strip()


def argument(kind: Type) -> str:
    if kind.kind == TypeKind.RVALUEREFERENCE:
        return f"std::move(writable<{kind.get_pointee().spelling}>())"
    if kind.kind == TypeKind.LVALUEREFERENCE and not kind.get_pointee().is_const_qualified():
        return f"writable<{kind.get_pointee().spelling}>()"
    return f"some<{bare(kind)}>()"


def bare(kind: Type) -> str:
    return re.sub(r"^const | ?&$", "", kind.spelling)


def calls(function: Cursor, pattern: str) -> Iterator[str]:
    """One for each count of default arguments. They take the place of the `@` in `pattern`."""
    parameters = [child for child in function.get_children() if child.kind == CursorKind.PARM_DECL]
    for count in range(sum(not initializer(parameter) for parameter in parameters), len(parameters) + 1):
        call = pattern.replace("@", ", ".join(argument(parameter.type) for parameter in parameters[:count]))
        yield f"{call};" if function.result_type.kind == TypeKind.VOID else f"is<{bare(function.result_type)}>({call});"


def is_comparable(kind: Type) -> bool:
    canonical = kind.get_canonical()
    return canonical.kind != TypeKind.RECORD or bool(COMPARABLE.match(canonical.spelling))


def aggregate(owner: Class, bases: list[str], fields: list[Cursor]) -> Iterator[str]:
    entries = []
    for field in fields:
        default, kind = initializer(field), owner.spelled(field.type.spelling)
        if not default and kind.startswith(("std::optional", "std::string")):
            default = "{}"
        known = default and is_comparable(field.type) and "decltype" not in default
        pointer = f"&{owner.name}::{field.spelling}"
        entries.append(f"preset<{kind}>({pointer}, {default})" if known else f"member<{kind}>({pointer})")
        if default not in ("", "{}") and not is_comparable(field.type):
            for part in field.type.get_canonical().get_fields():
                now = f"{owner.name}().{field.spelling}.{part.spelling}"
                yield f"has_default({now}, {kind}{default}.{part.spelling});"
    yield f"aggregate<{', '.join([owner.name, *bases])}>({', '.join(entries)});"


def user_class(owner: Class, virtuals: list[Cursor]) -> Iterator[str]:
    yield f"struct Users{owner.name} : {owner.name} {{"
    for method in virtuals:
        parameters = ", ".join(parameter.type.spelling for parameter in method.get_arguments())
        result, const = method.result_type, "const" if method.is_const_method() else ""
        body = "" if result.kind == TypeKind.VOID else f"return some<{bare(result)}>();"
        yield f"{result.spelling} {method.spelling}({parameters}) {const} override {{ {body} }}"
    yield f"}};\nconstruct<Users{owner.name}>();"


def structured_binding(owner: Class, source: str) -> str:
    text = Path(owner.cursor.location.file.name).read_text()
    (count,) = re.findall(rf"tuple_size<scanfactor::{owner.name}> : .*, (\d+)>", text)
    members = ", ".join(f"member{i}" for i in range(int(count)))
    return f"{{ [[maybe_unused]] auto& [{members}] = {source}<{owner.name}>(); }}"


def class_uses(owner: Class, traits: list[str]) -> Iterator[str]:
    name, bases, fields = owner.name, [], []
    children = list(owner.cursor.get_children())
    for child in children:
        if child.access_specifier == AccessSpecifier.PRIVATE or child.kind in IMPLIED:
            continue
        if child.access_specifier == AccessSpecifier.PROTECTED:
            refuse(child)
        elif child.kind == CursorKind.CXX_BASE_SPECIFIER:
            bases.append(child.type.spelling)
            yield f"static_assert(std::is_convertible_v<{name}*, {child.type.spelling}*>);"
        elif child.kind == CursorKind.FIELD_DECL and "aggregate" in traits:
            fields.append(child)
        elif child.kind == CursorKind.FIELD_DECL:
            yield f"is<{owner.spelled(child.type.spelling)}>(writable<{name}>().{child.spelling});"
        elif child.kind == CursorKind.FUNCTION_TEMPLATE and child.spelling == "get":
            yield structured_binding(owner, "some" if child.is_const_method() else "writable")
        elif child.kind == CursorKind.CONSTRUCTOR:
            if not child.is_copy_constructor() and not child.is_move_constructor():
                pattern = f"construct<{name}>(@)" if child.is_explicit_method() else f"convert<{name}>({{@}})"
                yield from map(owner.spelled, calls(child, pattern))
        elif child.kind == CursorKind.CXX_METHOD:
            if child.spelling != "operator=" and not child.is_deleted_method():
                on = f"{'some' if child.is_const_method() else 'writable'}<{name}>()."
                on = f"{name}::" if child.is_static_method() else on
                yield from map(owner.spelled, calls(child, f"{on}{child.spelling}(@)"))
        elif child.kind == CursorKind.TYPE_ALIAS_DECL:
            meaning = owner.spelled(child.underlying_typedef_type.spelling).removeprefix("typename ")
            yield f"static_assert(std::is_same_v<{name}::{child.spelling}, {meaning}>);"
        elif child.kind == CursorKind.USING_DECLARATION:
            # The others bring in GTSAM's overloads, which differ between its versions.
            if bases in (["std::runtime_error"], ["std::invalid_argument"]):
                yield f"construct<{name}>(some<std::string>());"
        elif child.kind not in (*TEMPLATE_PARAMETERS, CursorKind.STRUCT_DECL):
            refuse(child)

    abilities = [trait for trait in traits if trait.startswith(("copy", "move"))]
    yield from (f"{ability}<{name}>();" for ability in (["copyable"] if len(abilities) == 4 else abilities))
    if "aggregate" in traits:
        yield from aggregate(owner, bases, fields)
    elif pure := [child for child in children if child.is_pure_virtual_method()]:
        yield from user_class(owner, pure)
    elif "final" not in traits:
        yield f"static_assert(!std::is_final_v<{name}>);"


def uses(cursor: Cursor, traits: dict[str, list[str]]) -> Iterator[str]:
    name = cursor.spelling
    if cursor.kind in CLASSES:
        for owner in classes(cursor):
            yield from class_uses(owner, traits[owner.name])
    elif name in ("Words", "words_for"):
        # The template itself is deleted, and each of its specializations gives Words of its own argument.
        if cursor.kind == CursorKind.FUNCTION_DECL:
            yield from calls(cursor, f"scanfactor::{name}{cursor.result_type.spelling.removeprefix('Words')}(@)")
    elif cursor.kind in (CursorKind.FUNCTION_DECL, CursorKind.FUNCTION_TEMPLATE):
        yield from calls(cursor, f"scanfactor::{name}(@)")
    elif cursor.kind == CursorKind.ENUM_DECL:
        for entry in cursor.get_children():
            yield f"static_assert(static_cast<int>({name}::{entry.spelling}) == {entry.enum_value});"
    elif cursor.kind == CursorKind.TYPE_ALIAS_DECL:
        if Path(cursor.location.file.name).read_text().count(f"using {name} =") > 1:  # under #if
            yield f"construct<{name}>();"
        else:
            yield f"static_assert(std::is_same_v<{name}, {cursor.underlying_typedef_type.spelling}>);"
    elif cursor.kind != CursorKind.NAMESPACE or any(child.is_definition() for child in cursor.get_children()):
        refuse(cursor)


def depth(header: Path, include: Path) -> int:
    included = re.findall(r'#include "(scanfactor/.*)"', header.read_text())
    return max((1 + depth(include / name, include) for name in included), default=0)


def program(root: Path, build: Path, headers: list[Path]) -> str:
    # Each header's names are used before the next is included, which shows a name that has moved to a later one.
    headers = sorted(headers, key=lambda header: depth(header, root / "include"))
    includes = [f"#include <{header.relative_to(root / 'include')}>\n" for header in headers]
    flags = compiler_flags(root, build)
    unit = parse("".join(includes), flags)
    found = [owner for header in headers for cursor in declarations(unit, header) for owner in classes(cursor)]
    traits = traits_of(found, "".join(includes), flags)

    text = (
        '// Written by tools/record-release. Do not edit it: docs/releases.md says why.\n#include "../../probe.hpp"\n'
    )
    checks = []
    for header, include in zip(headers, includes):
        lines = [line for cursor in declarations(unit, header) for line in uses(cursor, traits)]
        run = [line for line in lines if line.startswith(("aggregate<", "has_default("))]
        text += f"\n{include}namespace scanfactor::probe {{\n"
        text += "\n".join([f"void link_{header.stem}() {{", *(line for line in lines if line not in run), "}\n"])
        if run:
            text += "\n".join([f"void check_{header.stem}() {{", *run, "}\n"])
        text += "}  // namespace scanfactor::probe\n"
        checks.append((header.stem, bool(run)))
    linked = ", ".join(f"link_{stem}" for stem, _ in checks)
    checked = ", ".join(f"check_{stem}" for stem, has_checks in checks if has_checks)
    return f"{text}\nint main() {{\nusing namespace scanfactor::probe;\nreturn run({{{linked}}}, {{{checked}}});\n}}\n"
