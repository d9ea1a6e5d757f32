"""What the task remembers across a restart, and its form as bytes."""

from guidance.onboard.persistence.checkpoint import CheckpointError, decode, encode
from guidance.onboard.persistence.state import TaskState, restored, saved

__all__ = ["CheckpointError", "TaskState", "decode", "encode", "restored", "saved"]
