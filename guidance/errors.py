"""Errors that callers are expected to catch."""


class ScenarioError(ValueError):
    """A scenario that cannot be planned as given. `key` names the field at fault."""

    def __init__(self, key: str, problem: str, deputy: str | None = None) -> None:
        super().__init__(key, problem, deputy)
        self.key = key
        self.problem = problem
        self.deputy = deputy

    def __str__(self) -> str:
        owner = "" if self.deputy is None else f"deputy {self.deputy!r}: "
        return f"{owner}{self.key}: {self.problem}"


class SolverUnavailableError(LookupError):
    """No solver at hand fits the problem, and none could be built."""


class MissingExtraError(ImportError):
    """An optional dependency is missing. The message gives the install command."""
