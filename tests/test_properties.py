"""Seeded property tests, and a bounded fuzz of every parser of ours. FUZZ_EXAMPLES runs more."""

import binascii
import copy
import json
import math
import os
from contextlib import suppress
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ground_tools import InputError, load_campaign, load_plan, load_scenario, save_scenario
from ground_tools.formats.plan_file import plan_content
from ground_tools.text.strict_json import json_text
from guidance.dynamics import orbit
from guidance.mission import plannable_transfer
from guidance.mission.windows import around_windows
from guidance.onboard import CheckpointError, GuidanceTask
from guidance.onboard.persistence import checkpoint
from hil_sim.link import packets
from tests.support import ROOT, assert_truly_safe, example, example_plan, thrust_array

pytestmark = pytest.mark.filterwarnings("ignore::ground_tools.errors.InputWarning")
seeded = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "80")),
    derandomize=True,
    deadline=None,
    database=None,
)
ODD_NUMBERS = [0, -1, 1e-320, 1e300, -1e300, 10**400, 2**31, 0.5, math.nan, math.inf]
ODD_VALUES = st.sampled_from(
    [*ODD_NUMBERS, None, True, "", "x", "\ud800", [], [[]], [1], {}, {"a": 1}]
)
ODD_TOML = st.sampled_from(
    [
        *map(str, ODD_NUMBERS),
        "true",
        '""',
        "[]",
        "[[1]]",
        "{}",
        "1979-05-27",
        "07:32:00",
        "[" * 2000,
    ]
)
CHOICES = st.integers(0, 2**32).map(
    lambda seed: np.random.default_rng(seed).integers(99, size=1 + seed % 5).tolist()
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "file"


def with_one_value_changed(content, choices, value):
    holder = node = content = copy.deepcopy(content)
    for choice in choices:
        if isinstance(node, dict | list) and node:
            keys = list(node) if isinstance(node, dict) else range(len(node))
            holder, key = node, keys[choice % len(keys)]
            node = node[key]
    holder[key] = value
    return content


@seeded
@given(st.data(), ODD_TOML)
def test_a_scenario_is_refused_or_read_whole(path, data, value):
    text = (ROOT / "examples" / "coplanar_to_pco_noisy.toml").read_text()
    lines = [*text.splitlines(), "[campaign]", "cpu_spread = 0.1", "fault_kinds = ['reboot']"]
    at = data.draw(st.sampled_from([at for at, line in enumerate(lines) if " = " in line]))
    key = lines[at].split(" = ")[0]
    lines[at] = f"{key} = " + (f"[0, 0, {value}, 0, 0, 0]" if "roe" in key else value)
    path.write_text("\n".join(lines))
    try:
        scenario = load_campaign(path).scenario
    except InputError as error:
        assert str(path) in str(error)  # noqa: PT017
    else:
        save_scenario(scenario, path)
        assert load_scenario(path) == scenario


@seeded
@given(
    st.binary(max_size=200),
    st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"format=1\n", b'{"format":1,']),
)
def test_noise_is_neither_a_scenario_nor_a_plan(path, noise, start):
    path.write_bytes(start + noise)
    for load in (load_scenario, load_plan):
        with pytest.raises(InputError):
            load(path)


@seeded
@given(CHOICES, ODD_VALUES)
def test_a_tampered_plan_is_refused_or_judged_afresh(path, choices, value):
    content = json.loads(json_text(plan_content(example_plan())))
    path.write_text(json.dumps(with_one_value_changed(content, choices, value)))
    with suppress(InputError):
        plan = load_plan(path)
        if plan.status == "safe" and plan.min_separation_m != example_plan().min_separation_m:
            assert_truly_safe(plan)
        assert (plan.status == "safe") == (not plan.problems)


def flown_through(task, clock, times_s):
    """The commands given, with fixes from the ground plan's flight."""
    plan, commands = example_plan(), []
    start = plannable_transfer(example()).initial_states
    flown = orbit.propagate(start, plan.switch_times_s, thrust_array(plan), times_s)
    for clock.now_s, states in zip(times_s, flown, strict=True):
        task.accept_navigation(clock.now_s, states)
        while task.step_guidance():
            pass
        task.check_health()
        commands += task.commands()
    return commands


@cache
def saved_task():
    clock = SimpleNamespace(now_s=-1000.0)
    task = GuidanceTask(example(), lambda: clock.now_s)
    list(task.prepare())
    assert flown_through(task, clock, range(0, 1300, 30))
    return task, clock, task.checkpoint()


@seeded
@given(CHOICES, ODD_VALUES)
def test_a_checkpoint_is_refused_whole_or_can_be_flown(choices, value):
    task, clock, good = saved_task()
    task.restore(good)
    good = task.checkpoint()
    try:
        task.restore(
            checkpoint.encode(with_one_value_changed(checkpoint.decode(good), choices, value))
        )
    except CheckpointError:
        assert task.checkpoint() == good
    else:
        with np.errstate(all="ignore"):
            commands = flown_through(task, clock, range(2250, 2520, 30))
        assert all(0 < command.acceleration_m_s2 <= 35e-6 for command in commands)


@seeded
@given(st.lists(st.binary(max_size=30), min_size=1, max_size=6), st.integers(1, 40))
def test_packets_are_found_among_noise_however_the_stream_is_cut(noises, chunk):
    writer, reader = packets.PacketWriter(), packets.PacketReader()
    sent = [packets.Tick(float(number)) for number in range(len(noises))]
    stream = b"".join(
        packets.SYNC + noise + writer.pack(tick) for noise, tick in zip(noises, sent, strict=True)
    )
    found = [m for at in range(0, len(stream), chunk) for m in reader.feed(stream[at : at + chunk])]
    assert found + reader.feed(bytes(10_000)) == sent


@seeded
@given(st.sampled_from(packets.Apid), st.sampled_from([0, 7, 8, 10, 17, 56, 62, 93]), st.data())
def test_any_body_under_a_good_checksum_is_read_or_counted(apid, size, data):
    packet = apid.to_bytes(2) + b"\xc0\x00" + (size + 1).to_bytes(2)
    packet += data.draw(st.binary(min_size=size, max_size=size))
    reader = packets.PacketReader()
    found = reader.feed(packets.SYNC + packet + binascii.crc_hqx(packet, 0xFFFF).to_bytes(2))
    assert len(found) + reader.rejected == 1


@seeded
@given(st.lists(st.tuples(st.floats(-100, 5000), st.floats(0.01, 600)), min_size=1, max_size=6))
def test_burns_fit_around_any_windows_with_time_to_slew(spans_s):
    windows_s = np.cumsum(spans_s, axis=1)
    times_s = around_windows(np.array([0.0, 1900, 2000, 3900, 4000, 5900, 6000]), windows_s, 100.0)
    assert (np.diff(times_s) > 0).all()
    burns_s = np.array([b for b in times_s[:-1].reshape(-1, 2) if b[1] - b[0] >= 1])
    assert (burns_s[1:, 0] - burns_s[:-1, 1] >= 100 - 1e-9).all()
    assert all(
        end <= opens or start >= closes for start, end in burns_s for opens, closes in windows_s
    )


@seeded
@given(
    st.floats(0, math.tau),
    st.floats(0, 0.05),
    st.floats(0.06, 3.08),
    st.lists(st.floats(-3e4, 3e4), min_size=6, max_size=6),
)
def test_relative_elements_survive_a_trip_through_states(latitude, ex, inclination, roe_m):
    states = orbit.EQUATOR.formation_states(
        np.array([7.4e6, latitude, ex, 0, inclination, 1]), [roe_m]
    )
    assert orbit.EQUATOR.mean_formation(states)[1][0] == pytest.approx(roe_m, abs=1e-3)
