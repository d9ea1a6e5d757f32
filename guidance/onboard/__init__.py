"""The onboard guidance task: navigation in, time-tagged commands out, for any executive."""

from guidance.onboard.messages import (
    Command,
    Estimate,
    Event,
    EventId,
    Fix,
    Goal,
    Mode,
    Telecommand,
    TelecommandCounts,
    Telemetry,
)
from guidance.onboard.persistence import CheckpointError
from guidance.onboard.settings import TaskSettings
from guidance.onboard.task import GuidanceTask

__all__ = [
    "CheckpointError",
    "Command",
    "Estimate",
    "Event",
    "EventId",
    "Fix",
    "Goal",
    "GuidanceTask",
    "Mode",
    "TaskSettings",
    "Telecommand",
    "TelecommandCounts",
    "Telemetry",
]
