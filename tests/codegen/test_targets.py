"""The case study's bundle on foreign targets, under qemu. Run by `make test-targets`."""

import json
import platform
import re
import shutil

import numpy as np
import pytest

from tests.codegen.bundles import build, controls_in, ctest, run, tool, write_bundle
from tests.support import CASE_STUDY, formation

pytestmark = pytest.mark.targets

# The programs that each target needs, and Debian's packages for them.
TOOLS = {
    "aarch64": (
        "aarch64-linux-gnu-gcc qemu-aarch64",
        "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
    ),
    "s390x": (
        "s390x-linux-gnu-gcc qemu-s390x",
        "gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user",
    ),
    "arm": (
        "arm-linux-gnueabihf-gcc qemu-arm",
        "gcc-arm-linux-gnueabihf libc6-dev-armhf-cross qemu-user",
    ),
    "cortex-m7": (
        "arm-none-eabi-gcc qemu-system-arm",
        "gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm",
    ),
}
ONE_MEGABYTE, SMALL_BOARD_BYTES = 1_000_000, 64_000
SMALL_STACK_BYTES = 4096
WITH_CONTROLS = "nominal|with_cuts|padded|any_size"
TOLERANCE_32_BIT = 1e-9


@pytest.fixture(scope="module", params=["ecos", "qoco", "structured"])
def host(request, tmp_path_factory):
    bundle = write_bundle(
        tmp_path_factory.mktemp("targets") / request.param, "--backend", request.param
    )
    return bundle, build(bundle, "host")


def outcome(folder, server):
    result = formation(
        "simulate", CASE_STUDY, "--out", folder, "--solver-command", server, "--json"
    )
    assert result.returncode == 0, result.stderr
    return {key: value for key, value in json.loads(result.stdout).items() if key != "wall_s"}


def controls_without_avx2(host_build):
    """The same program must choose its SSE2 path."""
    program = ["qemu-x86_64", "-cpu", "Nehalem", host_build / "test_solver"]
    output = "".join(run(*program, name).stdout for name in WITH_CONTROLS.split("|"))
    return controls_in(output.replace("\ncontrols", "\n: controls"))


def assert_fits_a_small_board(folder, test_output):
    """The example holds the largest solver's workspace, a stack, and printf with its heap."""
    rows = re.findall(r": \|(?: \d+ \|){4} (\d+) \|", test_output)
    assert 0 < max(map(int, rows)) < SMALL_STACK_BYTES
    sizes = {
        "FLASH": SMALL_BOARD_BYTES,
        "RAM": SMALL_BOARD_BYTES,
        "STACK": SMALL_STACK_BYTES,
        "HEAP": 4096,
    }
    run(tool("cmake"), folder, *(f"-DFG_{name}_BYTES={size}" for name, size in sizes.items()))
    run(tool("cmake"), "--build", folder, "--target", "fg_example")
    assert "burn 0" in ctest(folder, "-R", "example").stdout
    print(run("arm-none-eabi-size", "fg_example", "libfg_solver.a", cwd=folder).stdout)


@pytest.mark.parametrize("target", TOOLS)
def test_the_bundle_gives_the_hosts_controls(host, target, tmp_path):
    programs, packages = TOOLS[target]
    if missing := [name for name in programs.split() if shutil.which(name) is None]:
        pytest.fail(
            f"missing {', '.join(missing)}; on Debian: apt-get install {packages}", pytrace=False
        )
    bundle, host_build = host
    options = [
        f"-DCMAKE_TOOLCHAIN_FILE={bundle / 'cmake' / f'toolchain-{target}.cmake'}",
        "-DFG_VARIED_SOLVES=50",  # the host runs all 1,000; emulated, they take a minute
    ]
    if target == "cortex-m7":  # every program must link within these
        options += [f"-DFG_FLASH_BYTES={ONE_MEGABYTE}", f"-DFG_RAM_BYTES={ONE_MEGABYTE}"]
    folder = build(bundle, target, *options)
    output = ctest(folder).stdout
    theirs, ours = (
        controls_in(output),
        controls_in(ctest(host_build, "-R", WITH_CONTROLS).stdout),
    )
    print(f"{bundle.name} on {target}: controls differ by at most {np.abs(theirs - ours).max()}")
    is_exact = target in ("aarch64", "s390x") or bundle.name == "structured"
    np.testing.assert_allclose(theirs, ours, rtol=0, atol=0 if is_exact else TOLERANCE_32_BIT)

    if target == "cortex-m7":
        print(*(line.partition(": ")[2] for line in output.splitlines() if ": |" in line), sep="\n")
        print(run("arm-none-eabi-size", "fg_example", cwd=folder).stdout)
    if target == "cortex-m7" and bundle.name == "structured":
        assert_fits_a_small_board(folder, output)
    if target == "aarch64" and bundle.name == "structured" and platform.machine() == "x86_64":
        np.testing.assert_array_equal(controls_without_avx2(host_build), theirs)
    if target == "arm" and bundle.name != "structured":  # identical bits make it needless
        emulated = outcome(tmp_path / "arm", f"qemu-arm {folder / 'fg_server'}")
        assert emulated == outcome(tmp_path / "host", str(host_build / "fg_server"))
        assert emulated["keep_out_held"]
        assert emulated["final_error_m"] <= 1
