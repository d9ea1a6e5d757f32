"""The solvers that can run the published method, and which problems each one takes."""

from importlib.util import find_spec
from typing import NamedTuple

from guidance import SolverUnavailableError

FORMULATIONS = ("qcqp", "socp", "lp", "lp-unscaled")
GENERATED = "generated"
_LINEAR = ("lp", "lp-unscaled")
_BENCH_EXTRA = "is not installed. In a checkout of formation-guidance, run: pip install '.[bench]'"
_COMMERCIAL = "is commercial, and its Python package {module} is not installed"


class Entry(NamedTuple):
    name: str
    cvxpy_name: str = ""
    module: str | None = None
    formulations: tuple[str, ...] = FORMULATIONS
    if_missing: str = _BENCH_EXTRA

    @property
    def why_unavailable(self) -> str | None:
        if self.module is None or find_spec(self.module) is None:
            return f"{self.name} {self.if_missing.format(module=self.module)}"
        return None


CATALOGUE = (
    Entry("ECOS", "ECOS", "ecos"),
    Entry("SCS", "SCS", "scs"),
    Entry("OSQP", "OSQP", "osqp", _LINEAR),
    Entry("GLPK", "GLPK", "cvxopt", _LINEAR),
    # CVXPY's CBC interface hands a problem without integers straight to CLP.
    Entry("CLP", "CBC", "cylp", _LINEAR),
    Entry("SCIP", "SCIP", "pyscipopt"),
    Entry("IPOPT", module="casadi"),
    Entry("HiGHS", "HIGHS", "highspy", _LINEAR),
    Entry("Clarabel", "CLARABEL", "clarabel"),
    Entry("QOCO", "QOCO", "qoco"),
    Entry("MOSEK", "MOSEK", "mosek", if_missing=_COMMERCIAL),
    Entry("Gurobi", "GUROBI", "gurobipy", if_missing=_COMMERCIAL),
    Entry("CPLEX", "CPLEX", "cplex", if_missing=_COMMERCIAL),
    Entry("COPT", "COPT", "coptpy", if_missing=_COMMERCIAL),
    Entry("Knitro", "KNITRO", "knitro", if_missing=_COMMERCIAL),
    Entry("Xpress", "XPRESS", "xpress", if_missing=_COMMERCIAL),
    Entry("OOQP", if_missing="has no CVXPY interface"),
    Entry("Matlab", if_missing="is commercial, and has no CVXPY interface"),
)
_GENERATED_ENTRY = Entry(GENERATED, module="cvxpygen", formulations=("socp", *_LINEAR))


def entry_named(name: str) -> Entry:
    entries = (*CATALOGUE, _GENERATED_ENTRY)
    for entry in entries:
        if entry.name.lower() == name.strip().lower():
            return entry
    known = ", ".join(entry.name for entry in entries if entry.module)
    raise SolverUnavailableError(f"unknown solver {name!r}; choose one of {known}")


def usable_entry(name: str, formulation: str) -> Entry:
    entry = entry_named(name)
    if reason := entry.why_unavailable:
        raise SolverUnavailableError(reason)
    if formulation not in entry.formulations:
        raise SolverUnavailableError(
            f"solver {entry.name} cannot take the {formulation} formulation, "
            f"only {', '.join(entry.formulations)}"
        )
    return entry
