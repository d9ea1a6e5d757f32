"""How orbits move and where the Sun is. Other rooms may use the `orbit` module whole."""

from guidance.dynamics.eclipse import eclipses_s

__all__ = ["eclipses_s"]
