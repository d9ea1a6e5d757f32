"""What every subcommand shares: exit codes, common options, messages and progress."""

import ctypes
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.text import Text

from ground_tools.errors import InputError

EXIT_INTERNAL_ERROR = 1
EXIT_BAD_INPUT = 2
EXIT_NOT_SAFE = 3

# In a log, progress is a line now and then; quick work prints none.
_LOG_INTERVAL_S = 2.0

ScenarioArgument = Annotated[Path, typer.Argument(metavar="SCENARIO", help="Scenario file (TOML).")]
PlanArgument = Annotated[Path, typer.Argument(metavar="PLAN", help="Plan file (JSON).")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")]


def console() -> Console:
    """Standard output. Users' text is never read as markup."""
    return Console(markup=False, emoji=False, highlight=False)


def printable(text: str) -> str:
    """Text from a file must not drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def refuse_overwriting(source: Path, *outputs: Path | None) -> None:
    for output in outputs:
        if output is not None and output.resolve() == source.resolve():
            raise InputError(f"{output}: is the input file; choose another name for the output")


def prepare_folder(folder: Path) -> None:
    """Find out before long work, not after it, that its output has nowhere to go."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: cannot be written")


@contextmanager
def progress_line(title: str) -> Iterator[Callable[[str], None]]:
    """Gives a function that shows what is being done, on standard error."""
    if sys.stderr.isatty():
        with Console(stderr=True).status(Text(title)) as spinner:
            yield lambda line: spinner.update(Text(f"{title}: {line}"))
        return
    last_s = time.monotonic()

    def log(line: str) -> None:
        nonlocal last_s
        if time.monotonic() - last_s >= _LOG_INTERVAL_S:
            last_s = time.monotonic()
            tell(f"{title}: {line}")

    yield log


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function that takes the count done so far."""
    if not sys.stderr.isatty():
        with progress_line(title) as line:
            yield lambda done: line(f"{done} of {total}")
        return
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.update(task, completed=done)


@contextmanager
def solver_chatter_hidden() -> Iterator[None]:
    """Some solvers' C code prints to standard output, which would spoil `--json`."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
