"""Solvers that run in a flight bundle's server: another process, an emulator or a board.

`pil/fg_server.h` in the bundle gives the protocol.
"""

import binascii
import math
import struct
import time

import numpy as np
from numpy.typing import ArrayLike

from guidance.arrays import Floats
from guidance.solvers import DeputyProblem, Solution, SolverSet, SolveStatus
from hil_sim.link.ports import LinkError, Port

_MAGIC = b"FGS1"
_MAX_REPLY_VALUES = 10_000


class _Server:
    def __init__(self, port: Port, timeout_s: float) -> None:
        self._port, self._timeout_s = port, timeout_s

    def ask(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, ">f8")
        body = struct.pack(">I", numbers.size) + numbers.tobytes()
        self._port.send(_MAGIC + body + struct.pack(">H", binascii.crc_hqx(body, 0xFFFF)))
        data, give_up_s = b"", time.monotonic() + self._timeout_s
        while (wait_s := give_up_s - time.monotonic()) > 0:
            data += self._port.receive(wait_s)
            # A board may greet us first.
            _, found, frame = data.partition(_MAGIC)
            if not found or len(frame) < 4:
                data = found + frame if found else data[-len(_MAGIC) :]
                continue
            count = int.from_bytes(frame[:4])
            is_whole = len(frame) >= 4 + 8 * count + 2
            if not 0 < count <= _MAX_REPLY_VALUES or (
                is_whole and binascii.crc_hqx(frame[: 4 + 8 * count + 2], 0xFFFF)
            ):
                raise LinkError("a frame to or from the solver was damaged")
            if is_whole:
                return np.frombuffer(frame, ">f8", count, offset=4).astype(float)
        raise LinkError(f"the solver did not answer in {self._timeout_s:g} s")


class _RemoteSolver:
    """The server has no clock: a deadline reaches it as the iteration cap."""

    def __init__(self, server: _Server, index: int, shape: Floats) -> None:
        self._server, self._index = server, index
        self.burns, self.cuts, self.directions = map(int, shape)

    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution:
        burns, cuts = len(problem.burn_cost), len(problem.cut_bound)
        if time_limit_s <= 0:
            return Solution(SolveStatus.DEADLINE, np.full((burns, 3), math.nan), math.nan, 0)
        header = [self._index, burns, cuts, max_iterations, tolerance]
        reply = self._server.ask(np.concatenate([header, *(part.ravel() for part in problem)]))
        if (
            len(reply) != 3 + 3 * burns
            or reply[0] not in list(SolveStatus)
            or not 0 <= reply[1] < 1e6
        ):
            raise LinkError("the solver's reply does not fit the problem")
        return Solution(
            SolveStatus(int(reply[0])), reply[3:].reshape(burns, 3), reply[2], int(reply[1])
        )


def remote_solvers(port: Port, timeout_s: float) -> SolverSet:
    server = _Server(port, timeout_s)
    shapes = server.ask([])
    if len(shapes) % 3 or not np.isfinite(shapes).all():
        raise LinkError("the solver's list of sizes is malformed")
    rows = enumerate(shapes.reshape(-1, 3))
    return SolverSet(tuple(_RemoteSolver(server, index, shape) for index, shape in rows), "remote")
