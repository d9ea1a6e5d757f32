"""Programs written against release 0.1 keep working: in Python, in the shell and in C."""

import enum
import inspect
import typing
from importlib import import_module

import pytest
import typer

from ground_tools.cli.app import app
from tests.codegen.bundles import build, run, write_bundle
from tests.releases.stored import RELEASE_0_1, SCENARIO, stored_json

API = {
    f"{package}:{name}": entry
    for package, names in stored_json("python_api.json").items()
    for name, entry in names.items()
}
COMMANDS = stored_json("commands.json")


def assert_old_calls_bind(function, old_parameters):
    new = inspect.signature(function).parameters
    old = {parameter["name"]: parameter for parameter in old_parameters}
    for name, was in old.items():
        assert name in new
        assert new[name].kind.name in (was["kind"], "POSITIONAL_OR_KEYWORD"), name
        if "default" in was:
            assert new[name].default is not inspect.Parameter.empty, name
            # The fixture has "..." for a default that is not a plain value.
            assert was["default"] in ("...", repr(new[name].default)), name
    for name in new.keys() - old.keys():
        assert new[name].default is not inspect.Parameter.empty, f"{name} needs a default"
    for kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"):
        names = [name for name in new if new[name].kind.name == kind]
        kept = [name for name in old if name in names]
        assert names[: len(kept)] == kept, "new parameters come last"


@pytest.mark.parametrize("path", API)
def test_a_python_name_is_still_used_in_the_same_way(path):
    package, name = path.split(":")
    module, old = import_module(package), API[path]
    assert name in module.__all__
    value = getattr(module, name)
    if "parameters" in old:
        assert_old_calls_bind(value, old["parameters"])
    for method, parameters in old.get("methods", {}).items():
        assert_old_calls_bind(getattr(value, method), parameters)
    for attribute in old.get("properties", []):
        assert inspect.isdatadescriptor(getattr(value, attribute))
    for base in old.get("bases", []):
        assert base in [kind.__name__ for kind in value.__mro__]
    for member, number in old.get("members", {}).items():
        assert value[member].value == number


def plain(value):
    """Versions of typer differ in whether they hold an enum, its value, or a mark for no value."""
    if getattr(value, "name", None) == "UNSET":
        return None
    value = getattr(value, "value", value)
    return value if isinstance(value, int | float | str | None) else str(value)


@pytest.mark.parametrize("name", COMMANDS, ids=lambda name: name or "formation")
def test_a_command_still_takes_its_options(name):
    # Only attributes are read: the classes are click's in some versions, and typer's in others.
    root = typer.main.get_command(app)
    command = root.commands[name] if name else root
    parameters, hints = command.params, typing.get_type_hints(inspect.unwrap(command.callback))
    arguments = [item for item in parameters if not item.opts[0].startswith("-")]
    by_key = {f"argument {index}": item for index, item in enumerate(arguments)}
    by_key |= {flag: item for item in parameters for flag in item.opts if flag.startswith("-")}
    for key, old in COMMANDS[name].items():
        assert key in by_key
        new = by_key[key]
        if not old["required"]:
            assert plain(new.default) == old["default"], key
        assert getattr(new, "is_flag", False) == (old["default"] is False), key
        for kind in (hints[new.name], *typing.get_args(hints[new.name])):
            if isinstance(kind, enum.EnumType):
                assert set(old["choices"]) <= set(map(plain, kind)), key
    were_required = {by_key[key].name for key, old in COMMANDS[name].items() if old["required"]}
    assert {item.name for item in parameters if item.required} <= were_required


def test_the_c_program_builds_and_solves_with_todays_bundle(tmp_path):
    bundle = write_bundle(tmp_path / "bundle", scenario=SCENARIO)
    library = build(bundle, "host", "-DFG_PROGRAMS=OFF") / "libfg_solver.a"
    source, program = RELEASE_0_1 / "program.c", tmp_path / "program"
    strict = ("-std=c99", "-Wall", "-Wpedantic", "-Werror")
    run("cc", *strict, "-I", bundle / "include", source, library, "-lm", "-o", program)
    assert run(program, check=False).returncode == 0, "the code is the line that failed"
