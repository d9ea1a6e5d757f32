"""A histogram in plain SVG. Places across it are percentages, so its text fits any screen."""

import html
import math
from collections.abc import Sequence

import numpy as np

_MOST_BINS, _LEAST_BINS, _MOST_TICKS = 50, 10, 5
_TOP_PX, _HEIGHT_PX = 28, 150
_FLOOR_PX = _TOP_PX + _HEIGHT_PX


def _ticks(low: float, high: float, least_step: float = 0.0) -> list[float]:
    """Round numbers within the range."""
    rough = max((high - low) / _MOST_TICKS, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def histogram(values: Sequence[float], title: str, mark: float, mark_name: str) -> str:
    low, high = min(mark, min(values)), max(mark, max(values))
    # Runs with no errors are all alike, and must still have a range to stand in.
    spare = max(0.02 * (high - low), 1e-3 * abs(high)) or 1.0
    low, high = max(low - spare, min(low, 0.0)), high + spare
    bins = min(max(2 * math.isqrt(len(values)), _LEAST_BINS), _MOST_BINS)
    counts, edges = np.histogram(values, bins, (low, high))
    most = int(counts.max())

    def x(value: float) -> str:
        return f"{100 * (value - low) / (high - low):.2f}%"

    parts = [
        f'<div class="histogram"><svg width="100%" height="{_FLOOR_PX + 42}">'
        f'<text transform="translate(-46 {_TOP_PX + _HEIGHT_PX // 2}) rotate(-90)">Runs</text>'
    ]
    for count in _ticks(0, most, least_step=1):
        y = _FLOOR_PX - _HEIGHT_PX * count / most
        parts.append(
            f'<line x2="100%" y1="{y:.1f}" y2="{y:.1f}" stroke="#ddd"/>'
            f'<text class="count" x="-6" y="{y + 4:.1f}">{count:.0f}</text>'
        )
    for at in np.flatnonzero(counts):
        # One run in a thousand must still show.
        height = max(_HEIGHT_PX * counts[at] / most, 2)
        parts.append(
            f'<rect x="{x(edges[at])}" y="{_FLOOR_PX - height:.1f}" width="{94 / bins:.2f}%" '
            f'height="{height:.1f}" fill="#3b78b0">'
            f"<title>{counts[at]} runs from {edges[at]:.4g} to {edges[at + 1]:.4g}</title></rect>"
        )
    parts += (f'<text x="{x(at)}" y="{_FLOOR_PX + 17}">{at:.6g}</text>' for at in _ticks(low, high))
    return "".join(parts) + (
        f'<text x="50%" y="{_FLOOR_PX + 36}">{html.escape(title)}</text>'
        f'<line x1="{x(mark)}" x2="{x(mark)}" y1="18" y2="{_FLOOR_PX}" stroke="crimson" '
        f'stroke-dasharray="4"/><text x="{x(mark)}" y="12" fill="crimson">'
        f"{html.escape(mark_name)}</text></svg></div>"
    )
