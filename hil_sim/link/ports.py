"""Byte pipes between two processes: a TCP socket, a serial line, or a child's standard streams."""

import select
import shlex
import socket
import subprocess
import time
from typing import Protocol
from urllib.parse import urlsplit

from guidance import ScenarioError
from guidance.installation import require_extra

_CHUNK_BYTES = 1 << 16
_DEFAULT_BAUD = 115_200
_RETRY_S = 0.1


class LinkError(ConnectionError):
    """The other end is gone, silent, or not the one expected."""


class Port(Protocol):
    def send(self, data: bytes) -> None: ...
    def receive(self, timeout_s: float) -> bytes:
        """Whatever has arrived; nothing if the time passes first."""

    def close(self) -> None: ...


class SocketPort:
    def __init__(self, connection: socket.socket, peer: str, timeout_s: float) -> None:
        if connection.family != socket.AF_UNIX:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket, self._peer, self._timeout_s = connection, peer, timeout_s

    def send(self, data: bytes) -> None:
        try:
            self._socket.settimeout(self._timeout_s)
            self._socket.sendall(data)
        except OSError as error:
            raise LinkError(f"the link to the {self._peer} broke: {error}") from None

    def receive(self, timeout_s: float) -> bytes:
        try:
            self._socket.settimeout(max(timeout_s, 0.0))
            data = self._socket.recv(_CHUNK_BYTES)
        except (TimeoutError, BlockingIOError):
            return b""
        except OSError as error:
            raise LinkError(f"the link to the {self._peer} broke: {error}") from None
        if not data:
            raise LinkError(f"the link to the {self._peer} broke: it was closed at that end")
        return data

    def close(self) -> None:
        self._socket.close()


class ProcessPort(SocketPort):
    """Starts a command, without a shell, and ends it on closing."""

    def __init__(self, command: str, peer: str, timeout_s: float) -> None:
        ours, theirs = socket.socketpair()
        super().__init__(ours, peer, timeout_s)
        with theirs:
            try:
                end = theirs.fileno()
                self._process = subprocess.Popen(shlex.split(command), stdin=end, stdout=end)
            except (OSError, ValueError, IndexError) as error:
                ours.close()
                raise ScenarioError("command", f"cannot start {command!r}: {error}") from None

    def close(self) -> None:
        super().close()
        self._process.kill()
        self._process.wait()


class SerialPort:
    def __init__(self, address: str, peer: str, timeout_s: float) -> None:
        require_extra("serial", "A serial link", "serial")
        import serial

        device, _, baud = address.removeprefix("serial:").partition("@")
        if baud and not (baud.isascii() and baud.isdigit()):
            raise ScenarioError("link", f"the baud rate in {address!r} must be a whole number")
        self._peer = peer
        try:
            self._line = serial.Serial(device, int(baud or _DEFAULT_BAUD), write_timeout=timeout_s)
        except (OSError, ValueError) as error:
            raise ScenarioError("link", f"cannot open {device}: {error}") from None

    def send(self, data: bytes) -> None:
        try:
            self._line.write(data)
        except OSError as error:
            raise LinkError(f"the link to the {self._peer} broke: {error}") from None

    def receive(self, timeout_s: float) -> bytes:
        try:
            if not select.select([self._line], [], [], max(timeout_s, 0.0))[0]:
                return b""
            return bytes(self._line.read(max(self._line.in_waiting, 1)))
        except OSError as error:
            raise LinkError(f"the link to the {self._peer} broke: {error}") from None

    def close(self) -> None:
        self._line.close()


def _host_and_port(address: str) -> tuple[str, int]:
    try:
        parts = urlsplit(address)
        if parts.scheme == "tcp" and parts.port is not None:
            return parts.hostname or "127.0.0.1", parts.port
    except ValueError:
        pass
    raise ScenarioError(
        "link", f"must be tcp://[HOST]:PORT or serial:DEVICE[@BAUD], not {address!r}"
    )


class Listener:
    """The plant's end. `address` has the real port, if 0 was asked for."""

    def __init__(self, address: str, peer: str, timeout_s: float) -> None:
        self._peer, self._timeout_s, self.address = peer, timeout_s, address
        self._server = None
        if not address.startswith("serial:"):
            try:
                self._server = socket.create_server(_host_and_port(address))
            except OSError as error:
                raise ScenarioError("link", f"cannot listen on {address}: {error}") from None
            self.address = "tcp://{}:{}".format(*self._server.getsockname())

    def accept(self) -> Port:
        if self._server is None:
            return SerialPort(self.address, self._peer, self._timeout_s)
        with self._server:
            self._server.settimeout(self._timeout_s)
            try:
                return SocketPort(self._server.accept()[0], self._peer, self._timeout_s)
            except TimeoutError:
                raise LinkError(f"no {self._peer} connected in {self._timeout_s:g} s") from None


def connect(address: str, peer: str, timeout_s: float) -> Port:
    """The other end, which may be started first."""
    if address.startswith("serial:"):
        return SerialPort(address, peer, timeout_s)
    target, give_up_s = _host_and_port(address), time.monotonic() + timeout_s
    while True:
        try:
            return SocketPort(socket.create_connection(target, timeout_s), peer, timeout_s)
        except OSError as error:
            if time.monotonic() >= give_up_s:
                raise LinkError(
                    f"no {peer} answered at {address} in {timeout_s:g} s: {error}"
                ) from None
            time.sleep(_RETRY_S)
