"""The one place where text files are read and written."""

import codecs
import gzip
import io
import os
import re
import stat
import uuid
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ground_tools.errors import InputError, InputWarning

# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP_MARK = b"\x1f\x8b"
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x1f\x9d": "Unix compress (.Z)", b"\xfd7zXZ": "xz"}
_DOS_END_OF_FILE = "\x1a"
_COMMENT = re.compile(rb"^([^\"'#\r\n]*#|[ \t]*COMMENT)[^\r\n]*", re.MULTILINE)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
# Western text has an accent here and there. Other scripts come in runs of high bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\x80-\xbf][\x80-\xff]")


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with Unix line ends and plain spaces, however it was saved."""
    too_large = InputError(f"{path}: is larger than the limit of {max_bytes // 2**20} MiB")
    try:
        if path.stat().st_size > max_bytes:
            raise too_large
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) <= max_bytes:
        data = _unpacked(path, data, max_bytes + 1)
    if len(data) > max_bytes:
        raise too_large
    text = _decode(path, data).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if not text.strip():
        raise InputError(f"{path}: is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def _unpacked(path: Path, data: bytes, most_bytes: int) -> bytes:
    """It stops at `most_bytes`, so a small file cannot unpack to fill the memory."""
    for mark, kind in _OTHER_ARCHIVES.items():
        if data.startswith(mark):
            raise InputError(f"{path}: is a {kind} archive. Unpack it; only gzip is read as it is")
    if not data.startswith(_GZIP_MARK):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return file.read(most_bytes)
    except EOFError:
        raise InputError(f"{path}: is cut short: its gzip stream has no end") from None
    except (OSError, zlib.error) as error:
        raise InputError(f"{path}: is a damaged gzip file: {error}") from None


def _decode(path: Path, data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    # Our formats all begin in ASCII, which gives away UTF-16 that has no mark.
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # XML may say which code page it is in.
    if encoding == "utf-8" and (declared := _XML_ENCODING.match(data)):
        with suppress(LookupError, UnicodeDecodeError):
            if not declared[1].lower().startswith(b"utf"):
                return data.decode(declared[1].decode())
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(
                f"{path}: is not text, or is damaged {encoding.upper()}: {error.reason}"
            ) from None
    return _decode_code_page(path, data)


def _decode_code_page(path: Path, data: bytes) -> str:
    """Nothing says which code page a file is in. In comments, it does not matter."""
    data = _COMMENT.sub(lambda comment: comment[0].decode("ascii", "ignore").encode(), data)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        fault = f"{path}: line {line}: byte 0x{data[error.start]:02X} is not UTF-8"
    if _NOT_WESTERN.search(data):
        raise InputError(f"{fault}, and the file does not say its code page. Save it as UTF-8")
    message = f"{fault}; read as Windows-1252. If a name looks wrong, save the file as UTF-8"
    warnings.warn(message, InputWarning, stacklevel=1)
    return data.decode("cp1252")


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path, "wb") as file:
        file.write(data)


@contextmanager
def replacing(path: Path, mode: str) -> Iterator[Any]:
    """A file that takes its name once it is whole: a failure leaves an old one as it was."""
    encoding = None if "b" in mode else "utf-8"
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            with path.open(mode, encoding=encoding) as device:  # it must not be replaced
                yield device
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.parent / f".{uuid.uuid4().hex}.partial"
        try:
            with partial.open(mode, encoding=encoding) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        if error.errno is None:  # raised by the caller's own work, not by the file system
            raise
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
