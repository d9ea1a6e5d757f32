"""The problems, stated in CVXPY, and the C generated from them.

The build imports this package before `guidance` can be imported, and most callers never need
CVXPY, so each public name is loaded on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from codegen.bundle.contents import bundle_files
    from codegen.on_demand import solvers_for
    from codegen.published.discrete_model import NonconvexEvaluation, evaluate_nonconvex
    from codegen.published.planning import PublishedResult, plan_published

__all__ = [
    "NonconvexEvaluation",
    "PublishedResult",
    "bundle_files",
    "evaluate_nonconvex",
    "plan_published",
    "solvers_for",
]

_HOMES = {
    "NonconvexEvaluation": "published.discrete_model",
    "PublishedResult": "published.planning",
    "bundle_files": "bundle.contents",
    "evaluate_nonconvex": "published.discrete_model",
    "plan_published": "published.planning",
    "solvers_for": "on_demand",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
