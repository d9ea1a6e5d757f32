import hashlib
import json
import re
import shutil
from contextlib import closing
from importlib.metadata import version

import numpy as np
import pytest

from guidance.solvers import SolveStatus, best_fit, shipped_solvers
from hil_sim.link.ports import LinkError, ProcessPort
from hil_sim.link.solver_client import remote_solvers
from tests.codegen.bundles import build, ctest, run, tool, write_bundle
from tests.releases.stored import RELEASE_0_1
from tests.support import CASE_STUDY, ROOT, edited_case_study, formation, random_problem

SHORT_CASE = ROOT / "examples" / "cartwheel_to_helix.toml"
# All that the library may ask of its platform.
ALLOWED_SYMBOLS = (
    r"mem(cpy|set|move)|_*(sig)?(set|long)jmp\w*|sqrt|log|exp|pow|fabs"
    r"|_GLOBAL_\w+|__(stack_chk|tls)_\w+|__cpu_model"
)
BACKENDS = ["ecos", "qoco", "structured"]


@pytest.fixture(scope="module", params=BACKENDS)
def built(request, tmp_path_factory):
    bundle = write_bundle(tmp_path_factory.mktemp("a team") / "bundle", "--backend", request.param)
    return bundle, build(bundle, "host")


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def backend_of(bundle):
    return json.loads((bundle / "manifest.json").read_text())["backend"]


def test_the_bundle_passes_its_own_tests(built):
    count = 14 if backend_of(built[0]) == "structured" else 13
    assert f"out of {count}" in ctest(built[1]).stdout


def test_the_library_defines_only_the_names_in_its_header(built):
    listing = run("nm", "--extern-only", "--defined-only", built[1] / "libfg_solver.a").stdout
    declared = re.findall(r"FG_API [^(]*\b(\w+)\(", (built[0] / "include/fg_solver.h").read_text())
    if backend_of(built[0]) != "structured":
        declared = [name for name in declared if "structured" not in name]
    assert set(re.findall(r"(?m)^\w+ \w (\w+)$", listing)) == set(declared) - {"__attribute__"}


def test_only_generated_solvers_have_static_state_or_longjmp(built):
    library = built[1] / "libfg_solver.a"
    sections = run("size", "-A", library).stdout
    has_state = bool(re.search(r"(?m)^\.t?(bss|data)(?!\.rel\.ro)\S* +[1-9]", sections))
    is_generated = backend_of(built[0]) != "structured"
    assert (has_state, "longjmp" in run("nm", library).stdout) == (is_generated, is_generated)


def test_a_program_written_for_the_first_header_runs_on_every_back_end(built, tmp_path):
    source, program = RELEASE_0_1 / "program.c", tmp_path / "program"
    library = built[1] / "libfg_solver.a"
    run("cc", "-std=c99", "-I", built[0] / "include", source, library, "-lm", "-o", program)
    assert run(program, check=False).returncode == 0, "the code is the line that failed"


def test_the_headers_version_is_the_packages():
    header = (ROOT / "cpp_ext" / "solver" / "fg_solver.h").read_text()
    parts = re.findall(r"#define FG_VERSION_\w+ (\d+)", header)
    assert ".".join(parts) == version("formation-guidance")


def test_the_library_asks_for_no_heap_stdio_signal_or_clock(built):
    symbols = [line.split() for line in run("nm", built[1] / "libfg_solver.a").stdout.splitlines()]
    needed = {s[1] for s in symbols if len(s) == 2} - {s[2] for s in symbols if len(s) == 3}
    assert "sqrt" in needed or "memset" in needed
    assert [name for name in needed if not re.fullmatch(ALLOWED_SYMBOLS, name)] == []


def test_the_manifest_accounts_for_every_file_and_the_interface_is_the_extensions(built):
    files = contents(built[0])
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["sha256"] == {
        name: hashlib.sha256(data).hexdigest() for name, data in files.items()
    }
    assert files["src/fg_solver.c"] == (ROOT / "cpp_ext" / "solver" / "fg_solver.c").read_bytes()
    has_gpl = any(b"GNU General Public License" in data for data in files.values())
    assert has_gpl == (manifest["backend"] == "ecos")


def test_every_library_in_the_bundle_has_its_licence(built):
    texts = b"".join(contents(built[0] / "licenses").values())
    marks = {
        "ecos": [b"GNU GENERAL PUBLIC LICENSE", b"AMD License:", b"LDL License:"],
        "qoco": [b"BSD 3-Clause License", b"AMD License: BSD 3-clause"],
        "structured": [b"Apache License"],
    }
    assert [mark for mark in marks[backend_of(built[0])] if mark not in texts] == []


def test_the_installed_target_can_be_found_and_linked(built, tmp_path):
    run(tool("cmake"), "--install", built[1], "--prefix", tmp_path / "prefix")
    user = tmp_path / "user"
    user.mkdir()
    shutil.copy(built[0] / "example" / "example.c", user)
    (user / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(user C)\nfind_package(fg_solver REQUIRED)\n"
        "add_executable(user example.c)\ntarget_link_libraries(user fg_solver::fg_solver)\n"
    )
    assert (
        "burn 0"
        in run(build(user, "b", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}") / "user").stdout
    )


def test_the_server_answers_as_the_extension_does(built):
    problem = random_problem(np.random.default_rng(0), 20, 12)
    local = best_fit(shipped_solvers(), 24, 16, 0).solve(problem, 60, 1e-7, 1e9)
    with closing(ProcessPort(f"'{built[1] / 'fg_server'}'", "solver", 20)) as port:
        solver = best_fit(remote_solvers(port, 20), 20, 12, 0)
        assert solver.solve(problem, 60, 1e-7, 1e9).objective == pytest.approx(
            local.objective, rel=1e-5
        )
        assert solver.solve(problem, 2, 1e-7, 1e9).status is SolveStatus.ITERATION_LIMIT
        port.send(b"FGS1\0\0\0\0??")
        with pytest.raises(LinkError, match="damaged"):
            solver.solve(problem, 60, 1e-7, 1e9)


def test_the_loop_flies_on_the_bundles_solver(built, tmp_path):
    server = f"'{built[1] / 'fg_server'}'"
    result = formation(
        "simulate", CASE_STUDY, "--out", tmp_path, "--solver-command", server, "--json"
    )
    summary = json.loads(result.stdout)
    assert (result.returncode, summary["backend"], summary["replans"]) == (0, "remote", 22)
    assert summary["final_error_m"] <= 1
    assert summary["delta_v_m_s"] == pytest.approx(summary["planned_delta_v_m_s"], rel=0.03)


@pytest.mark.parametrize(
    ("command", "code", "message"), [("false", 3, "solver broke"), ("./absent", 2, "cannot start")]
)
def test_a_lost_solver_is_a_clear_error(tmp_path, command, code, message):
    result = formation("simulate", CASE_STUDY, "--out", tmp_path, "--solver-command", command)
    assert (result.returncode, message in result.stderr) == (code, True)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_lp_is_clean_under_address_and_undefined_behaviour_sanitizers(tmp_path, backend):
    options = ["--backend", backend, "--formulation", "lp", "--max-cuts", 6]
    bundle = write_bundle(tmp_path / "bundle", *options, scenario=SHORT_CASE)
    flags = "-DCMAKE_C_FLAGS=-fsanitize=address,undefined -fno-sanitize-recover=all"
    checked = build(bundle, "checked", flags, "-DCMAKE_BUILD_TYPE=Debug", "-DFG_VARIED_SOLVES=100")
    assert "100% tests passed" in ctest(checked).stdout


def test_breaking_one_generated_coefficient_fails_the_numerical_tests(tmp_path):
    bundle = write_bundle(tmp_path / "bundle", "--max-cuts", 4, scenario=SHORT_CASE)
    source = bundle / "generated" / "socp_k15_m4.c"
    good = source.read_text()
    for matrix, entry in (("A", 100), ("G", 77), ("c", 3), ("h", 9)):
        at = good.index(f"canon_{matrix}_map_x[")
        number = list(re.finditer(r"1\.0{20}", good[at:]))[entry]
        source.write_text(good[: at + number.start()] + "1.1" + good[at + number.end() :])
        report = ctest(
            build(bundle, "b", "-DCMAKE_BUILD_TYPE=Debug"), "-R", "with_cuts|manifest", check=False
        )
        assert "2 tests failed" in report.stdout


def test_the_same_inputs_give_the_same_bytes_and_a_name_stays_out_of_the_c(tmp_path):
    scenario = edited_case_study(tmp_path, ("Coplanar to PCO", "*/ #error Zoë"))
    first, second = (contents(write_bundle(tmp_path / name, scenario=scenario)) for name in "ab")
    assert first == second
    assert [name for name, data in first.items() if b"#error Zo" in data] == ["manifest.json"]


def test_only_a_bundles_own_untouched_files_are_ever_replaced(tmp_path):
    def refusal():
        before = contents(tmp_path)
        result = formation("codegen", SHORT_CASE, "--out", tmp_path, "--backend", "qoco")
        assert (result.returncode, contents(tmp_path)) == (2, before)
        return result.stderr

    (tmp_path / "notes.txt").write_text("mine")
    assert "is not a bundle" in refusal()
    (tmp_path / "notes.txt").unlink()
    write_bundle(tmp_path, scenario=SHORT_CASE)
    (tmp_path / "notes.txt").write_text("mine")
    write_bundle(tmp_path, "--backend", "qoco", scenario=SHORT_CASE)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert not [name for name in contents(tmp_path) if "ecos" in name]
    (tmp_path / "example" / "example.c").write_text("edited")
    assert "is not as it was generated" in refusal()
