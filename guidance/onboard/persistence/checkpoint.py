"""The task's state as bytes: a line of checksum, then JSON."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from guidance.arrays import Floats

_MAGIC = b"formation-guidance checkpoint 1 "
_MAX_MAGNITUDE = 1e15


class CheckpointError(ValueError):
    """A checkpoint that is damaged, or is for another scenario. The task is left as it was."""


def encode(content: Mapping[str, Any]) -> bytes:
    body = json.dumps(content, default=np.ndarray.tolist).encode()
    return _MAGIC + b"%08x\n" % zlib.crc32(body) + body


def decode(data: bytes) -> dict[str, Any]:
    head, _, body = data.partition(b"\n")
    if not head.startswith(_MAGIC):
        raise CheckpointError("this is not a checkpoint of format 1")
    if head != _MAGIC + b"%08x" % zlib.crc32(body):
        raise CheckpointError("the checkpoint is damaged: its checksum does not match")
    try:
        return dict(json.loads(body))
    except (ValueError, TypeError, RecursionError) as error:
        raise CheckpointError(f"the checkpoint is damaged: {error}") from None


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
