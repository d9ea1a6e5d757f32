"""Prints requirements from pyproject.toml, for pip to install before the package is built."""

import argparse
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

FILE = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
PROJECT = FILE["project"]
GROUPS = {"build": FILE["build-system"]["requires"], **PROJECT["optional-dependencies"]}
DECLARED = [line for lines in GROUPS.values() for line in lines]


def requirements(name: str) -> Iterator[str]:
    lines = GROUPS.get(name) or [line for line in DECLARED if re.split("[<=>]", line)[0] == name]
    if not lines:
        raise SystemExit(f"pyproject.toml declares no extra or package named {name}")
    for line in lines:
        if extras := re.fullmatch(rf"{PROJECT['name']}\[(.*)\]", line):
            for extra in extras[1].split(","):
                yield from requirements(extra)
        else:
            yield line


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="extras, packages of an extra, or `build`")
    parser.add_argument("--minimums", action="store_true", help="pin each to its lower bound")
    options = parser.parse_args()
    wanted = {*PROJECT["dependencies"], *(x for name in options.names for x in requirements(name))}
    for line in sorted(wanted):
        print(line.replace(">=", "==") if options.minimums else line)
