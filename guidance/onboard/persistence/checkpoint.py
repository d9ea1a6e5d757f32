"""The task's state as bytes: a line of checksum, then JSON."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from guidance.arrays import Floats
from guidance.onboard.persistence.migration import from_format_1

FORMAT = 2
_MAGIC = b"formation-guidance checkpoint "
_MAX_MAGNITUDE = 1e15


class CheckpointError(ValueError):
    """A checkpoint that is damaged, or is for another scenario. The task is left as it was."""


def encode(content: Mapping[str, Any]) -> bytes:
    body = json.dumps(content, default=_packed).encode()
    return _MAGIC + b"%d %08x\n" % (FORMAT, zlib.crc32(body)) + body


def decode(data: bytes) -> dict[str, Any]:
    """The content as the newest format has it, whichever format it was stored in."""
    head, _, body = data.partition(b"\n")
    if not head.startswith(_MAGIC):
        raise CheckpointError("this is not a checkpoint")
    number, _, checksum = head.removeprefix(_MAGIC).partition(b" ")
    if number not in (b"%d" % known for known in range(1, FORMAT + 1)):
        raise CheckpointError(f"this is not a checkpoint of format 1 to {FORMAT}")
    if checksum != b"%08x" % zlib.crc32(body):
        raise CheckpointError("the checkpoint is damaged: its checksum does not match")
    try:
        content = dict(json.loads(body, object_hook=_unpacked))
        return from_format_1(content) if number == b"1" else content
    except (LookupError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise CheckpointError(f"the checkpoint is damaged: {error!r}") from None


def _packed(values: Floats) -> dict[str, Any]:
    """Printing each number in decimal would take most of the commanding slot."""
    return {"shape": values.shape, "f64": base64.b64encode(values.astype("<f8").tobytes()).decode()}


def _unpacked(table: dict[str, Any]) -> Any:
    if "f64" not in table:
        return table
    return np.frombuffer(base64.b64decode(table["f64"]), "<f8").reshape(table["shape"]).tolist()


def array(values: Any, *shape: int) -> Floats:
    """Finite numbers of a given shape, where -1 is any length. Raises `ValueError` otherwise."""
    result = np.array(values, dtype=float)
    if result.ndim != len(shape) or any(
        n not in (-1, m) for n, m in zip(shape, result.shape, strict=True)
    ):
        raise ValueError(f"an array has shape {result.shape}, not {shape}")
    if not (np.abs(result) < _MAX_MAGNITUDE).all():
        raise ValueError("a number is not finite, or is absurdly large")
    return result


def number(value: Any) -> float:
    return float(array(value))
