"""Runs calls in a separate process that can be killed, so no solver can hang or crash the run."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Self

Row = dict[str, Any]


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    import cvxpy  # noqa: F401  # before any clock starts

    connection.send(None)
    while True:
        function, arguments = connection.recv()
        try:
            connection.send(function(*arguments))
        except Exception as error:
            connection.send({"outcome": "failed", "reason": str(error) or repr(error)})


class Worker:
    def __init__(self, time_limit_s: float) -> None:
        self._time_limit_s = time_limit_s
        self._running: tuple[BaseProcess, Connection] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def call(self, function: Callable[..., Row], *arguments: object) -> Row:
        """The function's row, or one whose `outcome` says why there is none."""
        try:
            connection = self._connection()
            connection.send((function, arguments))
            if connection.poll(self._time_limit_s):
                return connection.recv()
            row = {"outcome": "time limit", "reason": f"stopped after {self._time_limit_s:g} s"}
        except (EOFError, ConnectionError):
            row = {"outcome": "failed", "reason": "the solver's process died"}
        self._stop()
        return row

    def _connection(self) -> Connection:
        if self._running is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
            ours.recv()
        return self._running[1]

    def _stop(self) -> None:
        if self._running is not None:
            process, connection = self._running
            process.kill()
            process.join()
            connection.close()
            self._running = None
