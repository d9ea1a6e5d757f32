"""Runs the examples in a page as a reader would, for the tests and for the pictures."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def blocks(page: str, language: str) -> list[str]:
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", (ROOT / page).read_text("utf-8"))


def run_commands(page: str, folder: Path) -> str:
    """Gives what they print. Blocks that install, with `make` or `pip`, are taken as done."""
    script = "".join(each for each in blocks(page, "sh") if not re.match("make |pip ", each))
    return run_in(folder, "bash", "-euo", "pipefail", "-c", script)


def run_in(folder: Path, *command: str) -> str:
    """The folder stands in for the top of the repository, with this environment activated."""
    if not (folder / "examples").exists():
        (folder / "examples").symlink_to(ROOT / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True, timeout=600)
