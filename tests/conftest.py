import os

# One BLAS thread: the matrices are tiny, and the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

# What `make test-quick` runs, with any test marked `quick`. Tests opt in, so that the run
# keeps under 90 s as the suite grows. Each entry is the start of a test's name below tests/.
QUICK = (
    "codegen/test_generation.py",
    "codegen/test_on_demand.py::test_the_shipped_ladder",
    "codegen/test_published.py::test_a_collision_free_plan",
    "ground_tools/authoring/test_new.py::test_a",
    "ground_tools/bench/test_bench.py::test_the_ring",
    "ground_tools/campaign/test_campaign.py::test_a_crash",
    "ground_tools/campaign/test_campaign.py::test_the_",
    "ground_tools/cli/test_plan_command.py::test_plan_then_verify",
    "ground_tools/formats/test_numbering.py",
    "ground_tools/formats/test_plan_file.py",
    "ground_tools/formats/test_scenario_file.py",
    "ground_tools/orbit_data/test_import.py",
    "ground_tools/report/test_report.py::test_a_report",
    "guidance/dynamics/",
    "guidance/mission/test_conversions.py",
    "guidance/mission/test_operating_limits.py::test_impossible_limits",
    "guidance/mission/test_operating_limits.py::test_the_verifier",
    "guidance/mission/test_schedule.py",
    "guidance/onboard/navigation/test_navigator.py",
    "guidance/onboard/persistence/",
    "guidance/onboard/replanning/",
    "guidance/onboard/test_commanding.py::test_the_last",
    "guidance/onboard/test_task.py",
    "guidance/planner/test_every_orbit.py::test_eccentric",
    "guidance/planner/test_planning.py",
    "guidance/planner/test_sweeps.py",
    "guidance/verification/test_verifier.py",
    "hil_sim/computer/test_processor.py",
    "hil_sim/link/test_packets.py",
    "hil_sim/plant/test_actuator.py",
    "hil_sim/plant/test_forces.py",
    "hil_sim/test_faults.py::test_a_dead_deputy_gets_only",
    "releases/test_programs_0_1.py::test_a_",
    "releases/test_release_0_1.py::test_the_checkpoint",
    "releases/test_release_0_1.py::test_the_plan",
    "test_docs.py",
    "test_public_names.py",
    "test_rooms.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(QUICK):
            item.add_marker(pytest.mark.quick)


@pytest.fixture(scope="session", autouse=True)
def private_solver_cache(tmp_path_factory):
    os.environ["FORMATION_CACHE_DIR"] = str(tmp_path_factory.mktemp("solver-cache"))
