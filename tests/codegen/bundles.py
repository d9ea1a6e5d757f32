"""Writes, builds and tests flight bundles as a software team would."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import cmake
import numpy as np

from tests.support import CASE_STUDY, formation


def run(*command, check=True, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=900, **options
    )
    assert not check or result.returncode == 0, (result.stdout + result.stderr)[-3000:]
    return result


def tool(name):
    """The native program: the launcher on the path is itself Python."""
    return shutil.which(name, path=cmake.CMAKE_BIN_DIR)


def write_bundle(folder, *options, scenario=CASE_STUDY):
    result = formation("codegen", scenario, "--out", folder, *options)
    assert result.returncode == 0, result.stderr
    return folder


def build(bundle, name, *options):
    """With no Python environment on the path."""
    ours = str(Path(sys.executable).parent)
    path = os.pathsep.join(part for part in os.get_exec_path() if part != ours)
    folder, environment = bundle.parent / f"{bundle.name}-{name}", {**os.environ, "PATH": path}
    run(
        tool("cmake"),
        "-S",
        bundle,
        "-B",
        folder,
        "-DFG_WARNINGS_AS_ERRORS=ON",
        "-DCMAKE_C_FLAGS_RELWITHDEBINFO=-O2 -DNDEBUG",  # the same code, but quicker without -g
        *options,
        env=environment,
    )
    run(tool("cmake"), "--build", folder, "-j", 2, env=environment)
    return folder


def ctest(folder, *options, check=True):
    return run(
        tool("ctest"), "--test-dir", folder, "--verbose", "--no-tests=error", *options, check=check
    )


def controls_in(test_output):
    lines = (line.partition(": controls ")[2] for line in test_output.splitlines())
    controls = np.array(" ".join(lines).split(), dtype=float)
    assert len(controls) > 100
    return controls
