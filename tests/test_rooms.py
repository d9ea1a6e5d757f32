"""The import linter holds the order of the rooms. This holds each to its stated surface."""

import grimp
import pytest

PACKAGES = ("guidance", "hil_sim", "ground_tools")
GRAPH = grimp.build_graph(*PACKAGES, "codegen", "benchmarks", cache_dir=None)
ROOMS = sorted(
    module
    for package in PACKAGES
    for module in GRAPH.find_descendants(package)
    if GRAPH.find_children(module)
)
# Rooms whose modules are all meant to be used by name, and single such modules.
OPEN = {
    "ground_tools.bench",
    "ground_tools.campaign",
    "ground_tools.cli.commands",
    "ground_tools.cli.app",
    "ground_tools.formats.bundle_folder",
    "ground_tools.orbit_data.importing",
    "guidance.dynamics.frames",
    "guidance.dynamics.orbit",
    "guidance.onboard.messages",
    "hil_sim.link.packets",
    # The test bed flies ground plans open loop, on the task's own timing.
    "guidance.onboard.commanding",
    "guidance.onboard.timeline",
}


@pytest.mark.parametrize("room", sorted(set(ROOMS) - OPEN))
def test_a_room_is_entered_only_through_its_init(room):
    inside = GRAPH.find_descendants(room)
    trespasses = [
        (importer, module)
        for module in inside - OPEN
        for importer in GRAPH.find_modules_that_directly_import(module) - inside - {room}
    ]
    assert trespasses == []
