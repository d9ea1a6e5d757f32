"""Hands runs to local processes or to a Dask cluster, and flies them again if a worker is lost."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from importlib.metadata import version
from typing import Protocol

from guidance.installation import require_extra
from hil_sim.campaign.runs import Campaign, Run, SolversFor, failed_run, fly_run

_ATTEMPTS = 3
_POLL_S = 2.0
_CONNECT_S = 10


class WorkerError(Exception):
    """The workers cannot go on. No run is to blame, so none is counted as failed."""


class Workers(Protocol):
    """A run whose worker dies gets the error `lost`, and is submitted `attempts` times in all."""

    lost: type[Exception]
    attempts: int

    def capacity(self) -> int: ...
    def submit(self, job: Callable[..., Run], *arguments: object) -> Future[Run]: ...
    def close(self) -> None: ...


def _follow_the_coordinator() -> None:
    def leave_with_it() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_it, daemon=True).start()


class LocalWorkers:
    """A pool for each process, so that a death spoils only the run that it was flying."""

    lost: type[Exception] = BrokenProcessPool
    attempts = _ATTEMPTS

    def __init__(self, count: int) -> None:
        self._count = count
        self._jobs: dict[ProcessPoolExecutor, Future[Run]] = {}
        self._pids: dict[ProcessPoolExecutor, int] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, job: Callable[..., Run], *arguments: object) -> Future[Run]:
        for pool in [pool for pool, last in self._jobs.items() if last.done()]:
            try:
                self._jobs[pool] = pool.submit(job, *arguments)
                return self._jobs[pool]
            except BrokenProcessPool:
                del self._jobs[pool], self._pids[pool]
        pool = self._started()
        self._jobs[pool] = pool.submit(job, *arguments)
        return self._jobs[pool]

    def _started(self) -> ProcessPoolExecutor:
        for _ in range(_ATTEMPTS):
            pool = ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), _follow_the_coordinator
            )
            with suppress(BrokenProcessPool):
                self._pids[pool] = pool.submit(os.getpid).result()
                return pool
        raise WorkerError(
            "no worker process would start. "
            'In a script, call this under `if __name__ == "__main__":`'
        )

    def close(self) -> None:
        for pool, last in self._jobs.items():
            if not last.done():
                with suppress(ProcessLookupError):
                    os.kill(self._pids[pool], signal.SIGTERM)
            pool.shutdown()


class DaskWorkers:
    # The scheduler flies a lost run again by itself, and no client can stop it.
    attempts = 1

    def __init__(self, address: str) -> None:
        require_extra("cluster", "A campaign on Dask", "distributed")
        import distributed

        try:
            self._client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise WorkerError(f"no Dask scheduler answers at {address}: {error}") from None
        self.lost: type[Exception] = distributed.KilledWorker
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        try:
            if self._client.status == "running":
                # No more than a run a thread: Dask blames a death on the waiting runs too.
                return max(sum(self._client.nthreads().values()), 1)
        except OSError:
            pass
        raise WorkerError("the Dask scheduler was lost")

    def submit(self, job: Callable[..., Run], *arguments: object) -> Future[Run]:
        return self._executor.submit(job, *arguments)

    def close(self) -> None:
        self._client.close()


def _fly_as(release: str, campaign: Campaign, index: int, solvers_for: SolversFor | None) -> Run:
    if (own := version("formation-guidance")) != release:
        raise WorkerError(f"it has version {own}, not {release}")
    return fly_run(campaign, index, solvers_for)


def flown_runs(
    campaign: Campaign, indices: Iterable[int], workers: Workers, solvers_for: SolversFor | None
) -> Iterator[Run]:
    """Runs in the order that they finish. Only as many are in hand as the workers can take."""
    waiting, release = iter(indices), version("formation-guidance")
    flying: dict[Future[Run], tuple[int, int]] = {}
    again: list[tuple[int, int]] = []
    while True:
        for _ in range(workers.capacity() - len(flying)):
            index, attempt = again.pop() if again else (next(waiting, -1), 1)
            if index < 0:
                break
            flying[workers.submit(_fly_as, release, campaign, index, solvers_for)] = index, attempt
        if not flying:
            return
        for future in wait(flying, _POLL_S, FIRST_COMPLETED).done:
            index, attempt = flying.pop(future)
            try:
                run = future.result()
            except workers.lost:
                if attempt < workers.attempts:
                    again.append((index, attempt + 1))
                    continue
                run = failed_run(campaign, index, "crashed: its worker kept dying")
            except CancelledError:
                raise WorkerError("the scheduler was lost, or cancelled a run") from None
            except Exception as error:
                raise WorkerError(f"a worker cannot fly runs: {error}") from error
            yield run
