"""Someone else's parser reads a recorded flight by our XTCE description."""

import io
import math
from dataclasses import replace
from enum import Enum
from pathlib import Path

import numpy as np
import pytest
import space_packet_parser

from guidance.onboard import Estimate, Event, EventId, Fix, Goal, Telecommand
from guidance.solvers import shipped_solvers
from hil_sim import Recorder, ScriptedCommand
from hil_sim.computer import Mission
from hil_sim.link import packets
from hil_sim.simulation import ClosedLoop, Pacing
from tests.hil_sim.flights import Tapped
from tests.hil_sim.test_commanded_flights import ERRORS, PAIR, reconfigure
from tests.releases import wire
from tests.releases.stored import RELEASE_0_1
from tests.support import CASE_STUDY, formation


@pytest.fixture(scope="module")
def description(tmp_path_factory):
    path = tmp_path_factory.mktemp("xtce") / "link.xml"
    assert formation("xtce", CASE_STUDY, "--out", path).returncode == 0
    return path


def recorded_flight():
    commands = reconfigure(900, orbits=1.5), ScriptedCommand(kind="release", time_s=9, deputy="B")
    settings = replace(ERRORS, commands=commands, navigation_frame="rtn")
    mission = Mission(PAIR, settings, shipped_solvers())
    port = Tapped(mission)
    assert ClosedLoop(mission, "j2", 0, Recorder(), None).fly(port, Pacing()).problems == ()
    return bytes(port.recording)


def flattened(value):
    if isinstance(value, Enum):
        return [value.name]
    if isinstance(value, tuple | list | np.ndarray):
        return [each for part in value for each in flattened(part)]
    return [] if value is None else [value]


def our_values(message):
    """In the order of docs/hardware-in-the-loop.md."""
    if isinstance(message, Fix):
        satellite = 0 if message.deputy is None else message.deputy + 1
        tags = message.time_s, message.time_scale, satellite, message.frame
        return flattened([tags, message.state, message.covariance])
    if isinstance(message, Telecommand):
        keys = "time_s", "deputy", "duration_s", "duration_orbits", "keep_out_m", "target_roe_m"
        *values, targets = optional = [getattr(message, key) for key in keys]
        given = sum(2**bit for bit, value in enumerate(optional) if value is not None)
        head = message.number, message.kind, message.time_scale, given
        return flattened([head, [value or 0 for value in values], list((targets or {}).items())])
    return flattened(message if isinstance(message, tuple) else list(vars(message).values()))


def test_the_description_is_valid_by_the_schema(description):
    schema = Path(space_packet_parser.__file__).parent / "xtce" / "schemas" / "SpaceSystem.xsd"
    result = space_packet_parser.validate_xtce(
        description, local_xsd=schema, allow_schema_download=False, print_results=False
    )
    assert result.valid


def test_every_kind_of_packet_decodes_to_our_values(description):
    """The flight has most kinds; release 0.1's recording and a few made up have the rest."""
    fix = Fix(time_s=1e9, state=np.arange(6.0), covariance=np.eye(6) + 1, time_scale="gps")
    long = Event(time_s=0.0, id=EventId.REBOOTED, text="a" + "δ" * 600)
    stream = recorded_flight() + (RELEASE_0_1 / "link_from_plant.bin").read_bytes()
    stream += b"".join(map(packets.PacketWriter().pack, (packets.Busy(), fix, long)))
    definition, kinds = space_packet_parser.load_xtce(description), set()
    ours = packets.PacketReader().feed(stream)
    for packet, message in zip(wire.packets_in(io.BytesIO(stream)), ours, strict=True):
        theirs = definition.parse_bytes(packet.whole[len(packets.SYNC) :])
        kinds.add(theirs["PKT_APID"])
        # Between the header and the checksum. The old recording has fixes that are NaN.
        for their, our in zip(list(theirs.values())[7:-1], our_values(message), strict=True):
            assert their == our or (math.isnan(their) and math.isnan(our))
        if isinstance(message, Estimate):
            assert theirs["ESTIMATE_dlambda_m"] == message.roe_m[1]
        if isinstance(message, Goal):
            assert theirs["GOAL_0_dlambda_m"] == -400
    assert kinds == set(packets.Apid)
