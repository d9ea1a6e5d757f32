"""What this installation has: optional extras, and data from the build."""

from importlib.util import find_spec
from pathlib import Path

from guidance import _native
from guidance.errors import MissingExtraError

DATA_FOLDER = Path(_native.__file__).parent / "_data"


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    for module in modules:
        if find_spec(module) is None:
            raise MissingExtraError(
                f"{purpose} needs {module}, which is not installed. "
                f"In a checkout of formation-guidance, run: pip install '.[{extra}]'"
            )
