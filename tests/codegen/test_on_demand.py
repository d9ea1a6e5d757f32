from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import codegen
import guidance
from codegen.library_cache import cached_library
from codegen.source_tree import SourceTree
from guidance.solvers import shipped_solvers
from tests.support import assert_truly_safe, example


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FORMATION_CACHE_DIR", str(tmp_path))
    return tmp_path


def tiny_source(folder, text="int answer(void) { return 42; }"):
    folder.mkdir(parents=True)
    (folder / "tiny.c").write_text(text)
    return SourceTree([], [folder / "tiny.c"], [])


def tiny_library(announce=None, write=tiny_source):
    return cached_library("a test library", [b"tiny"], write, announce)


def test_the_shipped_ladder_is_used_where_it_fits(cache):
    assert codegen.solvers_for(example(), formulation="lp") is shipped_solvers()
    assert not list(cache.iterdir())


@pytest.mark.parametrize(
    ("options", "schedule"),
    [
        ({"formulation": "lp", "directions": 7}, example().schedule),
        ({}, guidance.Schedule(duration_orbits=12, burns=150)),
    ],
)
def test_a_size_past_the_ladder_is_built_once_and_plans(cache, options, schedule):
    scenario, said = replace(example(), schedule=schedule), []
    solvers = codegen.solvers_for(scenario, announce=said.append, **options)
    assert codegen.solvers_for(scenario, announce=said.append, **options) is solvers
    assert len(said) == 1
    assert_truly_safe(guidance.plan(scenario, solvers=solvers, **options))


def test_concurrent_builds_take_turns(cache):
    said = []
    with ThreadPoolExecutor(4) as pool:
        paths = set(pool.map(tiny_library, [said.append] * 4))
    assert (len(paths), len(said)) == (1, 1)


def test_an_interrupted_or_damaged_entry_is_rebuilt(cache):
    def interrupted(folder):
        tiny_source(folder)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tiny_library(write=interrupted)
    library = tiny_library()
    whole = library.read_bytes()
    library.write_bytes(whole[:100])
    (library.parent / "work").mkdir()  # as a killed build leaves it
    assert tiny_library().read_bytes() == whole


def test_compiler_trouble_is_reported(cache, monkeypatch):
    with pytest.raises(guidance.SolverUnavailableError, match="failed with status"):
        tiny_library(write=lambda folder: tiny_source(folder, "not C"))
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(guidance.SolverUnavailableError, match="no C compiler 'no-such-compiler'"):
        tiny_library()


def test_a_missing_extra_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setattr("guidance.installation.find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"pip install '\.\[codegen\]'"):
        codegen.solvers_for(example(), formulation="lp", directions=9)
