"""Seeded one-deputy problems, most of them awkward on purpose."""

from collections.abc import Callable

import numpy as np

from guidance.solvers import DeputyProblem

Random = np.random.Generator
_DIRECTIONS = (0, 0, 0, 0, 12, 12, 5, 7, 16, 64)


def _plain(rng: Random) -> DeputyProblem:
    burns, cuts = int(2 ** rng.uniform(1, 6)), int(2 ** rng.uniform(0, 6)) - 1
    effects, rows = rng.normal(size=(6, 3 * burns)), rng.normal(size=(cuts, 3 * burns))
    return DeputyProblem(
        rng.uniform(0.5, 2, burns),
        rng.uniform(0.8, 1.2, burns),
        effects,
        effects @ rng.uniform(-0.25, 0.25, 3 * burns),
        rows * (np.arange(3 * burns) // 3 <= rng.integers(burns, size=(cuts, 1))),
        rng.normal(size=cuts),
        10 ** rng.uniform(-1, 1, cuts),
    )


def _with_effects(problem: DeputyProblem, effects: np.ndarray, rng: Random) -> DeputyProblem:
    controls = np.repeat(problem.burn_limit, 3) * rng.uniform(-0.25, 0.25, effects.shape[1])
    return problem._replace(terminal_matrix=effects, terminal_target=effects @ controls)


def _dependent_rows(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    rank = int(rng.integers(1, 6))
    return _with_effects(problem, rng.normal(size=(6, rank)) @ problem.terminal_matrix[:rank], rng)


def _contradictory_rows(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    dependent = _dependent_rows(problem, rng)
    error = 10 ** rng.uniform(-3, 0) * rng.normal(size=6)
    return dependent._replace(terminal_target=dependent.terminal_target + error)


def _no_target(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    return _with_effects(problem, 0 * problem.terminal_matrix, rng)


def _at_rest(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    bounds = np.where(rng.integers(2, size=len(problem.cut_bound)), -np.abs(problem.cut_bound), 0.0)
    return problem._replace(terminal_target=np.zeros(6), cut_bound=bounds)


def _dead_burns(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    kept = np.repeat(rng.random(len(problem.burn_cost)) < rng.random(), 3)
    problem = problem._replace(cut_matrix=problem.cut_matrix * kept)
    return _with_effects(problem, problem.terminal_matrix * kept, rng)


def _equal_burns(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    """The optimum is far from unique."""
    burns = len(problem.burn_cost)
    columns = np.arange(3 * burns) % (3 * int(rng.integers(1, 5)))
    problem = problem._replace(burn_cost=np.ones(burns), cut_matrix=problem.cut_matrix[:, columns])
    return _with_effects(problem, problem.terminal_matrix[:, columns], rng)


def _one_burn_is_enough(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    """The multipliers are far from unique."""
    return problem._replace(terminal_target=problem.terminal_matrix[:, :3] @ rng.random(3) / 4)


def _repeated_and_opposed_cuts(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    cuts = len(problem.cut_bound)
    picks, signs = rng.integers(cuts // 3 + 1, size=cuts), rng.choice([-1, 0, 1, 1], cuts)
    return problem._replace(
        cut_matrix=signs[:, None] * problem.cut_matrix[picks],
        cut_bound=signs * problem.cut_bound[picks],
    )


def _dear_cuts(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    return problem._replace(
        cut_bound=problem.cut_bound * 10 ** rng.uniform(-1, 1),
        cut_penalty=problem.cut_penalty * 10 ** rng.uniform(1, 3),
    )


def _uneven_scales(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    burns = len(problem.burn_cost)
    effects = problem.terminal_matrix * 10 ** rng.uniform(-1.5, 1.5, (6, 1))
    return _with_effects(problem, effects, rng)._replace(
        burn_cost=10 ** rng.uniform(-1.5, 1.5, burns), burn_limit=10 ** rng.uniform(0, 3, burns)
    )


def _near_the_edge(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    """From a thousandth to a half inside or outside what the SOCP can reach."""
    primer = (rng.normal(size=6) @ problem.terminal_matrix).reshape(-1, 3)
    controls = primer * (problem.burn_limit / np.linalg.norm(primer, axis=1))[:, None]
    share = 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-3, -0.3)
    return problem._replace(terminal_target=share * problem.terminal_matrix @ controls.ravel())


def _far_target(problem: DeputyProblem, rng: Random) -> DeputyProblem:
    return problem._replace(terminal_target=problem.terminal_target * 10 ** rng.uniform(0, 2))


KINDS: dict[str, Callable[[DeputyProblem, Random], DeputyProblem]] = {
    "plain": lambda problem, _: problem,
    "dependent rows": _dependent_rows,
    "contradictory rows": _contradictory_rows,
    "no target": _no_target,
    "at rest": _at_rest,
    "dead burns": _dead_burns,
    "equal burns": _equal_burns,
    "one burn is enough": _one_burn_is_enough,
    "repeated and opposed cuts": _repeated_and_opposed_cuts,
    "dear cuts": _dear_cuts,
    "uneven scales": _uneven_scales,
    "near the edge": _near_the_edge,
    "far target": _far_target,
}


def random_problem(seed: int, index: int) -> tuple[str, DeputyProblem, int]:
    """Its kind, the problem, and its directions."""
    rng, kind = np.random.default_rng([seed, index]), list(KINDS)[index % len(KINDS)]
    return kind, KINDS[kind](_plain(rng), rng), int(rng.choice(_DIRECTIONS))
