"""The formats that release 0.2 adds. The files in 0.2/ are never changed."""

import json
from pathlib import Path

import numpy as np
import pytest

import ground_tools
from guidance.onboard import GuidanceTask, Mode, TaskSettings

RELEASE = Path(__file__).parent / "0.2"


def test_a_plan_of_format_2_is_safe_with_the_same_firings():
    stored, plan = (
        json.loads((RELEASE / "plan.json").read_text()),
        ground_tools.load_plan(RELEASE / "plan.json"),
    )
    assert (stored["format"], plan.status) == (2, "safe")
    assert plan.scenario == ground_tools.load_scenario(RELEASE / "scenario.toml")
    assert plan.delta_v_m_s == pytest.approx(stored["delta_v_m_s"], rel=1e-12)
    valve, throttled = plan.deputies
    np.testing.assert_array_equal(valve.firing_times_s, stored["deputies"][0]["firing_times_s"])
    assert throttled.firing_times_s is None


def test_a_checkpoint_of_format_2_restores_and_the_task_goes_on_to_command():
    data, now_s = (RELEASE / "checkpoint.bin").read_bytes(), 3000.0
    assert data.startswith(b"formation-guidance checkpoint 2 ")
    scenario = ground_tools.load_scenario(RELEASE / "scenario.toml")
    task = GuidanceTask(scenario, lambda: now_s, TaskSettings(hold_s=6000.0))
    task.restore(data)
    restored = task.check_health()
    assert (restored.mode, restored.next_burn) == (Mode.MANOEUVRE, 3)
    while not (commands := task.commands()) and now_s < 20_000:
        now_s += 10
        while task.step_guidance():
            pass
    assert commands[0].burn >= 3
    assert task.check_health().replans > restored.replans
