"""A caller can name every type that a public call takes, returns or raises."""

import ast
import inspect
import typing
from importlib import import_module

import guidance
from tests.support import ROOT

PACKAGES = ("guidance", "guidance.onboard", "hil_sim", "ground_tools", "codegen")
PUBLIC = {
    getattr(module, name) for module in map(import_module, PACKAGES) for name in module.__all__
}
# Callers only pass it on, so what it holds is free to change.
OPAQUE = {guidance.SolverSet}
# Each is caught, and becomes a status or a problem, before a public call returns.
CAUGHT_INSIDE = {"DeadlineError", "LinkError"}


def annotated_parts(value):
    yield value
    if inspect.isclass(value):
        for name, member in inspect.getmembers(value):
            member = member.fget if isinstance(member, property) else member
            if inspect.isroutine(member) and (name == "__init__" or not name.startswith("_")):
                yield member


def our_types_in(hint):
    if inspect.isclass(hint) and hint.__module__.partition(".")[0] in PACKAGES:
        yield hint
    for part in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from our_types_in(part)


def test_every_type_in_a_public_annotation_is_public():
    used = {
        kind
        for value in PUBLIC - OPAQUE
        for part in annotated_parts(value)
        for hint in typing.get_type_hints(part).values()
        for kind in our_types_in(hint)
    }
    assert guidance.DeputyPlan in used
    assert used - PUBLIC == set()


def test_every_error_and_warning_is_public_or_caught_inside():
    defined = {
        node.name
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef)
        and any(
            ast.unparse(base).endswith(("Error", "Exception", "Warning")) for base in node.bases
        )
    }
    assert defined - {value.__name__ for value in PUBLIC} == CAUGHT_INSIDE
