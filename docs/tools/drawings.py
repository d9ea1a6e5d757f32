"""The manual's explanatory drawings. Each function gives one Matplotlib figure."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, FancyBboxPatch

from guidance.arrays import Floats

Point = tuple[float, float]
INK, FAINT, BLUE, RED, GREEN = "#1f2933", "#7b8794", "#14599c", "#c0392b", "#1c6b35"
PALE_BLUE, PALE_GREEN, PALE_AMBER, PALE_GREY = "#dcebf8", "#dff2e3", "#fdeecd", "#f1f3f5"


class Sheet:
    """Boxes, arrows and words, placed in inches from the top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure(figsize=(width, height))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self.axes.set_axis_off()

    def words(self, at: Point, text: str, colour: str = INK, align: str = "center") -> None:
        self.axes.text(*at, text, color=colour, ha=align, va="center", fontsize=9.5)

    def frame(self, corner: Point, size: Point, fill: str) -> None:
        style = "round,pad=0,rounding_size=0.06"
        self.axes.add_patch(FancyBboxPatch(corner, *size, boxstyle=style, fc=fill, ec=FAINT))

    def box(self, centre: Point, size: Point, title: str, text: str, fill: str = PALE_BLUE) -> None:
        x, y = centre
        self.frame((x - size[0] / 2, y - size[1] / 2), size, fill)
        lines = len(text.splitlines())
        self.axes.text(x, y - 0.09 * lines, title, ha="center", va="center", weight="bold", c=INK)
        self.words((x, y + 0.11), text)

    def arrow(self, *points: Point, colour: str = INK) -> None:
        self.axes.plot(*zip(*points[:-1], strict=True), color=colour, linewidth=1.3)
        style = {"arrowstyle": "-|>", "color": colour, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", points[-1], points[-2], arrowprops=style)


def rtn_frame() -> Figure:
    sheet = Sheet(8, 3.6)
    earth, across, deep = np.array([2.7, 2.3]), 2.3, 0.95
    sheet.axes.add_patch(Ellipse((earth[0], earth[1]), 2 * across, 2 * deep, fill=False, ec=FAINT))
    sheet.axes.add_patch(Circle((earth[0], earth[1]), 0.55, fc=PALE_BLUE, ec=BLUE))
    sheet.words((earth[0], earth[1]), "Earth")
    sheet.words((1.2, 1.3), "the chief's orbit", FAINT)
    angle = math.radians(50)
    radial = np.array([across * math.cos(angle), deep * math.sin(angle)])
    along = np.array([across * math.sin(angle), -deep * math.cos(angle)])
    chief = earth + radial
    sheet.axes.plot(*np.transpose([earth + 0.34 * radial, chief]), ":", color=FAINT)
    for step, colour, offset, text in (
        (0.55 * radial, RED, (0.1, 0), "R, radial: away from the Earth"),
        (0.75 * along, GREEN, (0.1, 0), "T, transversal: along the track"),
        (np.array([0, -2.3]), BLUE, (0.1, 0.05), "N, normal: along the angular momentum"),
    ):
        tip = chief + step
        sheet.arrow((chief[0], chief[1]), (tip[0], tip[1]), colour=colour)
        sheet.words((tip[0] + offset[0], tip[1] + offset[1]), text, colour, "left")
    sheet.axes.plot(*chief, "*", color=INK, markersize=14)
    sheet.words((chief[0] - 0.15, chief[1] + 0.3), "chief")
    return sheet.figure


def _path_m(roe_m: Floats, orbits: float) -> dict[str, Floats]:
    """Free motion about a circular orbit, from the ascending node."""
    a, along, ex, ey, ix, iy = roe_m
    u = np.linspace(0, math.tau * orbits, 97)
    return {
        "R": a - ex * np.cos(u) - ey * np.sin(u),
        "T": along - 1.5 * a * u + 2 * ex * np.sin(u) - 2 * ey * np.cos(u),
        "N": ix * np.sin(u) - iy * np.cos(u),
    }


def _draw_path(axes: Axes, path_m: dict[str, Floats], upward: str) -> None:
    x, y = path_m["T"], path_m[upward]
    axes.plot(0, 0, "*", color=INK, markersize=11)
    axes.plot(x, y, color=BLUE)
    axes.plot(x[0], y[0], "o", color=BLUE)
    if np.ptp(x) + np.ptp(y) > 0:
        style = {"arrowstyle": "-|>", "color": BLUE, "mutation_scale": 18}
        axes.annotate("", (x[19], y[19]), (x[17], y[17]), arrowprops=style)
    axes.set(xlim=(-260, 260), ylim=(-150, 150), xlabel="T (m)", ylabel=f"{upward} (m)")
    axes.set_aspect("equal")
    axes.spines[["top", "right"]].set_visible(False)


def relative_elements() -> Figure:
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    titles = (
        "δa: higher, so it falls behind",
        "δλ: a fixed place ahead",
        "δex: an ellipse, from below",
        "δey: the same, from behind",
        "δix: a swing, from the middle",
        "δiy: the same, from one side",
    )
    for index, axes in enumerate(figure.subplots(2, 3).T.flat):
        path_m = _path_m(100 * np.eye(6)[index], 0.26 if index == 0 else 1)
        _draw_path(axes, path_m, "N" if index >= 4 else "R")
        axes.set_title(titles[index], fontsize=10.5)
    return figure


def rooms() -> Figure:
    sheet = Sheet(9, 5.9)
    for corner, size, title, names, fill in (
        (
            (0.1, 0.1),
            (8.8, 1.1),
            "ground_tools: what an operator touches",
            "cli|bench\ncampaign|authoring\nreport|orbit_data|formats|text",
            PALE_BLUE,
        ),
        (
            (0.1, 1.6),
            (5.9, 1.1),
            "hil_sim: the test bed",
            "campaign|simulation|computer\nplant|link",
            PALE_BLUE,
        ),
        ((6.6, 1.6), (2.3, 1.1), "codegen: CVXPY to C", "bundle\npublished", PALE_BLUE),
        (
            (0.1, 3.1),
            (7.7, 1.1),
            "guidance: the flight code",
            "onboard|planner|verification|mission|dynamics",
            PALE_GREEN,
        ),
        (
            (0.1, 4.6),
            (8.8, 1.1),
            "cpp_ext: C and C++",
            "bindings|kernels\nsolver",
            PALE_AMBER,
        ),
    ):
        sheet.frame(corner, size, fill)
        x, y = corner
        sheet.axes.text(x + 0.15, y + 0.22, title, weight="bold", va="center", color=INK)
        row = names.split("|")
        pitch = size[0] / len(row)
        for index, name in enumerate(row):
            left = x + index * pitch + 0.15
            sheet.frame((left, y + 0.45), (pitch - 0.3, 0.52), "white")
            sheet.words((left + pitch / 2 - 0.15, y + 0.71), name)
            if index:
                sheet.arrow((left - 0.3, y + 0.71), (left, y + 0.71), colour=FAINT)
    for x, y in ((3, 1.2), (7.2, 1.2), (3, 2.7), (7.2, 2.7), (3, 4.2)):
        sheet.arrow((x, y), (x, y + 0.4))
    sheet.arrow((8.1, 2.7), (8.1, 4.6), colour=RED)
    sheet.words((8.17, 3.65), "writes\nthe C\nsolvers", RED, "left")
    return sheet.figure


def planner_loop() -> Figure:
    sheet = Sheet(9, 5.9)
    steps = (
        ("1. Solve", "each deputy alone, ignoring the keep-out", PALE_BLUE),
        ("2. Fly", "the thrust through nonlinear J2", PALE_BLUE),
        ("3. Find", "every close approach, in continuous time", PALE_BLUE),
        ("4. Sweep", "move each deputy in conflict, one at a time", PALE_BLUE),
        ("5. Verify", "with no solver and no linear model", PALE_GREEN),
        ("Plan", "the cheapest safe one found", PALE_GREY),
    )
    rows = [0.45 + index for index in range(len(steps))]
    for y, (title, text, fill) in zip(rows, steps, strict=True):
        sheet.box((4.3, y), (3.4, 0.6), title, text, fill)
    for above, below in pairwise(rows):
        sheet.arrow((4.3, above + 0.3), (4.3, below - 0.3))
    sheet.arrow((2.6, rows[3]), (2.1, rows[3]), (2.1, rows[1]), (2.6, rows[1]))
    sheet.words((2, rows[2]), "until a flight ends\non target and\nkeeps the margin", INK, "right")
    sheet.box((7.6, rows[2]), (2.5, 0.8), "6. Start again", "so that deputies pass\non other sides")
    sheet.arrow((6, rows[4]), (7.6, rows[4]), (7.6, rows[2] + 0.4))
    sheet.words((7.7, rows[3] + 0.2), "unsafe, or\ndearer than\nusual", INK, "left")
    sheet.arrow((7.6, rows[2] - 0.4), (7.6, rows[1]), (6, rows[1]))
    return sheet.figure


def task_modes() -> Figure:
    sheet = Sheet(9, 4.1)
    sheet.frame((1.9, 0.1), (5.3, 3.9), PALE_GREY)
    sheet.words((4.55, 0.35), "In flight, each replan chooses one of these four")
    sheet.frame((2.05, 0.6), (5, 1.15), "white")
    sheet.box((3.05, 1.17), (1.7, 0.85), "MANOEUVRE", "flying to\nthe targets", PALE_GREEN)
    sheet.box((6.05, 1.17), (1.7, 0.85), "HOLD", "staying at\nthe targets", PALE_GREEN)
    sheet.arrow((3.9, 1.05), (5.2, 1.05))
    sheet.words((4.55, 0.9), "last burn done")
    sheet.arrow((5.2, 1.3), (3.9, 1.3))
    sheet.words((4.55, 1.47), "new targets")
    for x, title, text, cause in (
        (3.3, "LAST_PLAN", "the earlier plan\nis still safe", "replan late\nor failed"),
        (5.85, "SEPARATE", "separation comes\nbefore the targets", "keep-out\nin danger"),
    ):
        sheet.box((x, 3.35), (1.8, 0.85), title, text, PALE_AMBER)
        sheet.arrow((x - 0.1, 1.75), (x - 0.1, 2.92))
        sheet.words((x - 0.2, 2.35), cause, INK, "right")
        sheet.arrow((x + 0.1, 2.92), (x + 0.1, 1.75))
        sheet.words((x + 0.2, 2.35), "a good\nreplan", INK, "left")
    sheet.arrow((4.2, 3.25), (4.95, 3.25))
    sheet.arrow((4.95, 3.45), (4.2, 3.45))
    sheet.box((0.7, 1.17), (1.2, 0.85), "STANDBY", "no plan yet")
    sheet.arrow((1.3, 1.17), (2.2, 1.17))
    sheet.words((1.6, 0.9), "first\nplan")
    sheet.box((8.35, 1.17), (1.1, 0.85), "DONE", "no more\nburns")
    sheet.arrow((7.2, 1.17), (7.8, 1.17))
    sheet.words((7.5, 0.9), "time\nis up")
    return sheet.figure


DRAWINGS = (rtn_frame, relative_elements, rooms, planner_loop, task_modes)
