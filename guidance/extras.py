"""Names the extra to install when an optional dependency is missing."""

from importlib.util import find_spec

from guidance.errors import MissingExtraError


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    for module in modules:
        if find_spec(module) is None:
            raise MissingExtraError(
                f"{purpose} needs {module}, which is not installed. "
                f"In a checkout of formation-guidance, run: pip install '.[{extra}]'"
            )
