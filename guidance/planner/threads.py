"""Does the work of independent deputies side by side. The results do not depend on the threads."""

from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

Result = TypeVar("Result")
Steps = Generator[str, None, Result]


def run_to_end(steps: Steps[Result], progress: Callable[[str], None] | None = None) -> Result:
    while True:
        try:
            line = next(steps)
        except StopIteration as end:
            return end.value
        if progress is not None:
            progress(line)


def for_each(
    deputies: Iterable[int], work: Callable[[int], Steps[Result]], threads: int
) -> Steps[list[Result]]:
    """With one thread, it yields after each step. With more, it yields after each deputy."""
    results = []
    if threads == 1:
        for deputy in deputies:
            results.append((yield from work(deputy)))
        return results
    from concurrent.futures import ThreadPoolExecutor

    def whole(deputy: int) -> tuple[Result, list[str]]:
        lines: list[str] = []
        return run_to_end(work(deputy), lines.append), lines

    pool = ThreadPoolExecutor(threads)
    try:
        for result, lines in pool.map(whole, deputies):
            results.append(result)
            yield from lines[-1:]
    finally:
        pool.shutdown(cancel_futures=True)
    return results
