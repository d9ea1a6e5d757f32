"""Makes every picture in docs/images, and prints what the tutorial's commands print."""

import argparse
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

import guidance
from ground_tools import load_scenario, write_report

from .commands import ROOT, run_commands
from .drawings import DRAWINGS

IMAGES = ROOT / "docs" / "images"


def draw() -> None:
    # Text stays text, and names are not random, so that a file changes only with its drawing.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "manual"}):
        for drawing in DRAWINGS:
            drawing().savefig(IMAGES / f"{drawing.__name__}.svg", metadata={"Date": None})


def copy_reports(folder: Path) -> None:
    plan = guidance.plan(load_scenario(ROOT / "examples" / "coplanar_to_pco.toml"))
    write_report(plan, folder / "case_study.png")
    print(run_commands("docs/tutorial.md", folder))
    for name, source in (
        ("case_study", "case_study.png"),
        ("tutorial_plan", "out/tutorial/plan.png"),
        ("tutorial_flight", "out/tutorial/flight.png"),
    ):
        with Image.open(folder / source) as image:
            few_colours = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
            few_colours.save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drawings-only", action="store_true", help="Plan and fly nothing.")
    drawings_only = parser.parse_args().drawings_only
    draw()
    if not drawings_only:
        with tempfile.TemporaryDirectory() as folder:
            copy_reports(Path(folder))


if __name__ == "__main__":
    main()
