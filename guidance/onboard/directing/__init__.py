"""Takes telecommands: checks them, queues them, and finds a verified plan for each change."""

from guidance.onboard.directing.director import Director
from guidance.onboard.directing.proposals import Change

__all__ = ["Change", "Director"]
