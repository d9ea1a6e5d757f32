import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import guidance
from ground_tools import write_report
from tests.support import CASE_STUDY, example, example_plan, formation

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = ["</script><hr id=planted>", "<b>bold</b>", "$x^$", "_Zoé & co"]
# Animation frames keep real time, and would race the browser's virtual clock. Timers do not.
PLAY = """<script>
window.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 200);
window.cancelAnimationFrame = clearTimeout;
const view = [...document.querySelectorAll(".chart")].find((each) => each.layout.scene);
const where = () => String(view._fullData[0].x);
const waiting = setInterval(async () => {
  const last = view._transitionData?._frames.at(-1);
  if (!last) return;
  clearInterval(waiting);
  const before = where();
  await Plotly.animate(view, [last.name], {frame: {duration: 0}});
  document.body.dataset.moved = before !== where();
}, 100);
</script>"""
CHOOSE = """<script>
const chooser = document.getElementById("deputy"), distances = document.querySelector(".chart");
const drawn = () => distances._fullData.filter((trace) => trace.visible).length;
const before = drawn();
chooser.value = "1";
chooser.dispatchEvent(new Event("change"));
document.body.dataset.added = drawn() - before;
</script>"""
needs_browser = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")


def rendered(path):
    """The page as Chromium draws it with no network, less its scripts."""
    options = "--headless --no-sandbox --disable-dev-shm-usage --enable-unsafe-swiftshader "
    options += "--enable-logging=stderr --virtual-time-budget=10000 --dump-dom"
    offline = [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={path.parent / 'profile'}",
    ]
    result = subprocess.run(
        [BROWSER, *options.split(), *offline, path.as_uri()],
        capture_output=True,
        text=True,
        timeout=200,
        check=True,
    )
    assert "Uncaught" not in result.stderr
    return re.sub(r"(?s)<script.*?</script>", "", result.stdout)


def oddly_named():
    deputies = [replace(d, name=n) for d, n in zip(example().deputies, MARKUP, strict=True)]
    return guidance.plan(replace(example(), name=MARKUP[0], deputies=deputies))


@needs_browser
def test_a_plans_page_draws_offline_and_names_stay_text(tmp_path):
    write_report(oddly_named(), path := tmp_path / "plan.html")
    path.write_bytes(path.read_bytes() + CHOOSE.encode())
    page = rendered(path)
    assert page.count('js-plotly-plot"') == 12
    # The chosen deputy's distances from the chief and from the other three.
    assert 'data-added="4"' in page
    assert "<canvas" in page
    assert "Passive safety" in page
    assert '<hr id="planted">' not in page
    assert re.search(r"<text[^>]*>&lt;b&gt;bold&lt;/b&gt;</text>", page)


@needs_browser
def test_a_simulations_page_plays_and_shows_tasks_and_events(tmp_path):
    path = tmp_path / "run.html"
    assert formation("simulate", CASE_STUDY, "--out", tmp_path, "--report", path).returncode == 0
    path.write_bytes(path.read_bytes() + PLAY.encode())
    page = rendered(path)
    assert page.count('js-plotly-plot"') == 17
    assert "Estimate against truth" in page
    assert "FIRST_PLAN_READY" in page
    assert 'data-moved="true"' in page


def test_a_figure_keeps_odd_names(tmp_path):
    write_report(oddly_named(), tmp_path / "plan.svg")
    words = "".join(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert all(name in words for name in MARKUP)


def test_a_report_does_not_take_the_plans_word_for_its_safety(tmp_path):
    claimed = replace(example_plan(), scenario=replace(example(), keep_out_m=140))
    write_report(claimed, tmp_path / "plan.html")
    assert '<span class="bad">unsafe' in (tmp_path / "plan.html").read_text(encoding="utf-8")
