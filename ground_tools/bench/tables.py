"""The studies' results as tables."""

from collections.abc import Iterable, Iterator
from typing import Any

from rich import box
from rich.table import Table

from ground_tools.bench.studies import TABLE_FORMULATIONS
from ground_tools.bench.worker import Row

Block = Table | str

_ECOS_SETTINGS = (
    "Our generated ECOS is set more loosely than the baseline's, which has ECOS's defaults. "
    "It refines linear solves to 1e-8 (LINSYSACC), against 1e-14. It stops at residuals of 1e-6 "
    "and a gap of 1e-5, or 1e-3 with cuts, against 1e-8 "
    "for all three."
)


def _table(title: str, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> Table:
    table = Table(title=title, title_justify="left", box=box.MARKDOWN)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    return table


def _cell(row: Row | None, key: str, form: str = ".3g") -> str:
    if row is None:
        return "-"
    if row.get(key) is None:
        return str(row.get("outcome", "-"))
    return f"{row[key]:{form}}" + ("*" if row.get("outcome") == "inaccurate" else "")


def _pair(row: Row, key: str, form: str) -> str:
    return f"{_cell(row['published'], key, form)} / {_cell(row['ours'], key, form)}"


def _comparison(result: dict[str, Any]) -> Iterator[Block]:
    rows = result["cases"]
    figures = (("delta_v_m_s", ".3f"), ("min_separation_m", ".0f"), ("final_error_m", ".2f"))
    yield _table(
        "Flown through nonlinear J2: the published SOCP / ours",
        ("Case", "Delta-v (m/s)", "Closest (m)", "Miss (m)"),
        ([row["case"], *(_pair(row, *figure) for figure in figures)] for row in rows),
    )
    means = result["paper_cases_geometric_mean"]
    yield _table(
        "Time, and how many times faster ours is",
        (
            "Case",
            "In ECOS (s)",
            "In CVXPY (s)",
            "Ours (s)",
            "Structured (s)",
            "x ECOS",
            "x CVXPY",
            "Structured x ECOS",
        ),
        [
            [
                row["case"],
                *(_cell(row["published"], key) for key in ("solver_s", "wall_s")),
                *(_cell(row[key], "wall_s") for key in ("ours", "structured")),
                *(_cell(row, key, ".1f") for key in means),
            ]
            for row in rows
        ]
        + [
            ["paper cases, geometric mean", *[""] * 4, *(_cell(means, key, ".1f") for key in means)]
        ],
    )
    yield _ECOS_SETTINGS
    for title, key in (("our", "time_shares"), ("structured's", "structured_time_shares")):
        if rows:
            yield _table(
                f"Where {title} time goes",
                ("Case", *rows[0][key]),
                ([row["case"], *(f"{share:.0%}" for share in row[key].values())] for row in rows),
            )
    ratio = result["start_up"]["ratio"]
    yield f"`formation plan` takes {ratio:.2f} times as long as importing CVXPY."


def _scaling(result: dict[str, Any]) -> Iterator[Block]:
    yield _table(
        "The paper's scaling study: the published SOCP / ours",
        (
            "Deputies",
            "In ECOS (s)",
            "Ours (s)",
            "Structured (s)",
            "Delta-v (m/s)",
            "Closest (m)",
            "Our status",
        ),
        (
            [
                row["deputies"],
                _cell(row["published"], "solver_s"),
                *(_cell(row[key], "wall_s") for key in ("ours", "structured")),
                _pair(row, "delta_v_m_s", ".2f"),
                _pair(row, "min_separation_m", ".0f"),
                row["ours"]["status"],
            ]
            for row in result["paper"]
        ),
    )
    keys = ("wall_s", "delta_v_m_s", "lower_bound_m_s", "peak_memory_mb")
    yield _table(
        "Ours on a growing ring, in 40 orbits",
        (
            "Deputies",
            "Time (s)",
            "Delta-v (m/s)",
            "Lower bound",
            "Peak MB",
            "Status",
            "Structured (s)",
            "Its status",
        ),
        (
            [
                row["deputies"],
                *(_cell(row, key, ".4g") for key in keys),
                row["status"],
                _cell(row["structured"], "wall_s", ".4g"),
                row["structured"]["status"],
            ]
            for row in result["growing_ring"]
        ),
    )
    if result["time_exponent"] is not None:
        yield (
            f"Over these rings, time grows as N^{result['time_exponent']:.2f}; "
            f"with structured, as N^{result['structured_time_exponent']:.2f}."
        )


def _burns(result: dict[str, Any]) -> Iterator[Block]:
    yield _table(
        "Time for ten times the burns, over the time for the case itself",
        ("Case", "Same duration", "Ten times as long"),
        (
            [row["case"]]
            + [
                f"{row[key]['time_ratio']:.1f} ({row[key]['status']})"
                for key in ("finer", "longer")
            ]
            for row in result["cases"]
        ),
    )


def _solvers(result: dict[str, Any]) -> Iterator[Block]:
    runs = {(run["solver"], run["case"], run["formulation"]): run for run in result["runs"]}
    solvers, cases = (list(dict.fromkeys(key[axis] for key in runs)) for axis in (0, 1))
    for formulation in TABLE_FORMULATIONS:
        if able := [name for name in solvers if (name, cases[0], formulation) in runs]:
            yield _table(
                f"{formulation.upper()}: seconds inside the solver (delta-v, m/s)",
                ("Solver", *cases),
                [
                    [name, *(_solver_cell(runs[name, c, formulation]) for c in cases)]
                    for name in able
                ]
                + [
                    [
                        "The paper",
                        *(
                            f"({runs[able[0], c, formulation]['paper_delta_v_m_s']:.2f})"
                            for c in cases
                        ),
                    ]
                ],
            )
    for (solver, case, formulation), run in runs.items():
        if run["outcome"] in ("failed", "inaccurate"):
            yield f"{solver}, {case}, {formulation}: {run['reason']}"
    for reason in result["unavailable"].values():
        yield f"Unavailable: {reason}"


def _solver_cell(run: Row) -> str:
    return _cell(run, "solver_s") + (f" ({run['delta_v_m_s']:.3f})" if "delta_v_m_s" in run else "")


def _solves(result: dict[str, Any]) -> Iterator[Block]:
    def against(row: Row, key: str) -> str:
        return (
            f"{1e6 * row[key]:.0f} ({row[key] / row['structured_s']:.1f}x)" if key in row else "-"
        )

    yield _table(
        "A solve alone: mean microseconds (times structured's)",
        (
            "Recorded from",
            "Burns",
            "Cuts",
            "Structured",
            "Generated ECOS",
            "QOCO",
            "Clarabel",
            "Iterations: structured / ECOS",
        ),
        (
            [
                row["kind"],
                *(f"{row[key]:.0f}" for key in ("burns", "cuts")),
                f"{1e6 * row['structured_s']:.0f}",
                *(against(row, key) for key in ("ecos_s", "qoco_s", "clarabel_s")),
                f"{row['structured_iterations']:.1f} / {row['ecos_iterations']:.1f}",
            ]
            for row in result["kinds"]
        ),
    )


def blocks(results: dict[str, Any]) -> Iterator[Block]:
    writers = {
        "comparison": _comparison,
        "scaling": _scaling,
        "burns": _burns,
        "solvers": _solvers,
        "solves": _solves,
    }
    for study, result in results.items():
        yield from writers[study](result)
