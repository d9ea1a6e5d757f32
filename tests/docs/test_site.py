"""The site's own machinery, on a manual of two pages. `make docs` builds the real one."""

import re
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

from docs.tools.reference import c_reference, python_reference
from tests.ground_tools.report.test_report import needs_browser, rendered
from tests.support import ROOT


def build(folder, text):
    shutil.copytree(ROOT / "docs" / "tools", folder / "docs" / "tools")
    settings = (ROOT / "mkdocs.yml").read_text().partition("\nnav:")[0]
    (folder / "mkdocs.yml").write_text(f"{settings}\nnav: [Start: [index.md, page.md]]\n")
    (folder / "README.md").write_text("# Home\n\nSee [the page](docs/page.md#slews).\n")
    (folder / "code").mkdir()
    (folder / "code" / "limits.py").write_text("MOST_DEPUTIES = 200\n")
    (folder / "docs" / "page.md").write_text(f"# Page\n\n## Slews\n\n{text}\n")
    command = [sys.executable, "-m", "properdocs", "build", "--config-file", "mkdocs.yml"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    result = build(folder, "A half turn. [Home](../README.md#home), [code](../code).")
    assert result.returncode == 0, result.stderr
    return folder / "out" / "site"


def test_the_site_holds_all_that_it_refers_to(site):
    assert "MOST_DEPUTIES" in (site / "source" / "code" / "limits.py.html").read_text()
    for page in site.rglob("*.html"):
        for target in re.findall(r'(?:href|src)="(?!data:)([^"#]+)', page.read_text()):
            assert (page.parent / target).is_file(), (page, target)


def test_each_kind_of_broken_link_fails_the_build(tmp_path):
    targets = ("gone.md", "#no-such-part", "../README.md#away", "../code/lost.py", "absent.svg")
    result = build(tmp_path, " ".join(f"[link]({target})" for target in targets))
    assert result.returncode != 0
    warnings = [line for line in result.stderr.splitlines() if line.startswith("WARNING")]
    for word in ("gone.md", "no-such-part", "away", "lost.py", "absent.svg"):
        assert any(word in line for line in warnings), word


@needs_browser
def test_search_works_from_a_file_with_no_network(site):
    typing = """<script>addEventListener("load", () => {
      box.value = "HALF turn";
      box.dispatchEvent(new Event("input"));
    })</script>"""
    page = site / "typed.html"
    page.write_text((site / "index.html").read_text().replace("</body>", f"{typing}</body>"))
    shown = rendered(page)
    assert "Sections found: 1" in shown
    assert 'page.html#slews">Page: Slews</a>' in shown


@pytest.mark.parametrize("package", ["guidance", "guidance.onboard", "hil_sim", "ground_tools"])
def test_the_reference_has_every_public_name_and_field(package):
    module, text = import_module(package), python_reference(package)
    sections = dict(re.findall(rf"(?ms)^### `{package}\.(\w+)`(.*?)(?=^### |\Z)", text))
    assert set(sections) == set(module.__all__)
    for name, section in sections.items():
        for field in getattr(getattr(module, name), "__dataclass_fields__", ()):
            assert f"    {field}: " in section


def test_the_reference_has_every_c_function_and_type():
    header = (ROOT / "cpp_ext" / "solver" / "fg_solver.h").read_text()
    headings = re.findall(r"(?m)^### `(fg_\w+)`", c_reference(header))
    assert set(headings) == set(re.findall(r"\b(fg_\w+)[(;]", header))
