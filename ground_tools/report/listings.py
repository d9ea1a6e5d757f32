"""The tables that end a page: firings and events."""

import numpy as np

from ground_tools.report.flight import Flight
from ground_tools.report.markup import heading, table
from guidance.onboard import EventId

_MOST_ROWS = 2000
_FIRING_HEADINGS = ("Deputy", "Start (s)", "Length (s)", "Delta-v (mm/s)", "R", "T", "N")


def firing_listing(flight: Flight) -> str:
    deputies = np.repeat(flight.names, [len(each.times_s) for each in flight.firings])
    times_s, thrust_m_s2 = map(np.concatenate, zip(*flight.firings, strict=True))
    rows = []
    for at in times_s[:, 0].argsort(kind="stable")[:_MOST_ROWS]:
        (start_s, end_s), size_m_s2 = times_s[at], np.linalg.norm(thrust_m_s2[at])
        length_s = end_s - start_s
        figures = f"{start_s:.1f}", f"{length_s:.2f}", f"{1e3 * size_m_s2 * length_s:.2f}"
        rows.append([deputies[at], *figures, *(f"{x:+.3f}" for x in thrust_m_s2[at] / size_m_s2)])
    if not rows:
        return heading("Firings", "No thruster fired.")
    caption = f"The first {len(rows)} of {len(times_s)}." if len(rows) < len(times_s) else ""
    return heading("Firings", caption) + table(_FIRING_HEADINGS, rows)


def event_listing(flight: Flight) -> str:
    events, caption = flight.events, ""
    if len(events) > _MOST_ROWS:
        events = [row for row in events if EventId.REPLANNED.name != row[2]][:_MOST_ROWS]
        caption = (
            f"{len(events)} of the {len(flight.events)} in events.csv, from the start, "
            "without routine replans."
        )
    return heading("Events", caption) + table(("Time (s)", "Number", "Event", "Text"), events)
