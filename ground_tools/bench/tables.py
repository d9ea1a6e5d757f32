"""The studies' results as tables."""

from collections.abc import Iterable, Iterator
from typing import Any

from rich import box
from rich.table import Table

from ground_tools.bench.studies import TABLE_FORMULATIONS
from ground_tools.bench.worker import Row

Block = Table | str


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
        ("Case", "In ECOS (s)", "In CVXPY (s)", "Ours (s)", "x ECOS", "x CVXPY"),
        [
            [
                row["case"],
                *(_cell(row["published"], key) for key in ("solver_s", "wall_s")),
                _cell(row["ours"], "wall_s"),
                *(_cell(row, key, ".1f") for key in means),
            ]
            for row in rows
        ]
        + [
            [
                "paper cases, geometric mean",
                "",
                "",
                "",
                *(_cell(means, key, ".1f") for key in means),
            ]
        ],
    )
    if rows:
        yield _table(
            "Where our time goes",
            ("Case", *rows[0]["time_shares"]),
            ([row["case"], *(f"{s:.0%}" for s in row["time_shares"].values())] for row in rows),
        )
    ratio = result["start_up"]["ratio"]
    yield f"`formation plan` takes {ratio:.2f} times as long as importing CVXPY."


def _scaling(result: dict[str, Any]) -> Iterator[Block]:
    yield _table(
        "The paper's scaling study: the published SOCP / ours",
        ("Deputies", "In ECOS (s)", "Ours (s)", "Delta-v (m/s)", "Closest (m)", "Our status"),
        (
            [
                row["deputies"],
                _cell(row["published"], "solver_s"),
                _cell(row["ours"], "wall_s"),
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
        ("Deputies", "Time (s)", "Delta-v (m/s)", "Lower bound", "Peak MB", "Status"),
        (
            [row["deputies"], *(_cell(row, key, ".4g") for key in keys), row["status"]]
            for row in result["growing_ring"]
        ),
    )
    if result["time_exponent"] is not None:
        yield f"Over these rings, time grows as N^{result['time_exponent']:.2f}."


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


def blocks(results: dict[str, Any]) -> Iterator[Block]:
    writers = {"comparison": _comparison, "scaling": _scaling, "burns": _burns, "solvers": _solvers}
    for study, result in results.items():
        yield from writers[study](result)
