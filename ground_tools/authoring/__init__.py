"""First drafts of scenarios, from named shapes or from orbit data."""

from ground_tools.authoring.drafting import (
    DEFAULT_ACCELERATION_M_S2,
    DEFAULT_CHIEF,
    import_chief,
    import_scenario,
    new_scenario,
)
from ground_tools.authoring.shapes import SHAPES, shape_roe_m

__all__ = [
    "DEFAULT_ACCELERATION_M_S2",
    "DEFAULT_CHIEF",
    "SHAPES",
    "import_chief",
    "import_scenario",
    "new_scenario",
    "shape_roe_m",
]
