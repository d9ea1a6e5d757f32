"""The solver libraries that CVXPYgen carries, and how we compile them for flight."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

# Every allocation comes from the caller's workspace: see fg_call.c.
_NO_HEAP = tuple(f"{name}=fg_workspace_{name}" for name in ("malloc", "calloc", "realloc", "free"))
_ORDERING = ("1", "2", "aat", "defaults", "order", "post_tree", "postorder", "preprocess", "valid")


@dataclass(frozen=True)
class Backend:
    """Paths are below the library's own root. An edit is a file, its old text and the new."""

    name: str
    licence: str
    sources: tuple[str, ...]
    include_folders: tuple[str, ...]
    definitions: tuple[str, ...]
    other_files: tuple[str, ...]
    edits: tuple[tuple[str, str, str], ...]
    # Bytes of workspace for each: stored matrix entry, row of the conic form, and cut squared.
    workspace_rates: tuple[int, int, int]
    configure: Callable[[dict[str, str]], None] = lambda files: None
    # A licence that this copy lacks: its place here, and another library's copy of it.
    borrowed_licences: tuple[tuple[str, str], ...] = ()

    @property
    def interface_sources(self) -> tuple[str, ...]:
        """Our own files that go with it."""
        return ("fg_solver.c", "fg_checks.c", "fg_padding.c", "fg_call.c", f"fg_{self.name}.c")

    def files(self) -> dict[str, str]:
        """Text of every file needed to compile it, and of its licences."""
        root = Path(str(distribution("cvxpygen").locate_file(f"cvxpygen/solvers/{self.name}")))
        headers = [
            path.relative_to(root).as_posix()
            for folder in self.include_folders
            for path in sorted((root / folder).glob("*.h"))
        ]
        files = {
            name: (root / name).read_text(encoding="utf-8", errors="replace")
            for name in (*self.other_files, *self.sources, *headers)
        }
        for name, source in self.borrowed_licences:
            files[name] = (root.parent / source).read_text(encoding="utf-8")
        for name, old, new in self.edits:
            if old not in files[name]:
                raise RuntimeError(f"{self.name}'s {name} has no text {old!r}; is cvxpygen 1.0.2?")
            files[name] = files[name].replace(old, new)
        self.configure(files)
        return files


_ECOS_CORE = (
    "cone",
    "ecos",
    "equil",
    "expcone",
    "kkt",
    "preproc",
    "spla",
    "splamm",
    "wright_omega",
)
ECOS = Backend(
    name="ecos",
    licence="GPL-3.0-or-later",
    sources=(
        *(f"src/{name}.c" for name in _ECOS_CORE),
        *(f"external/amd/src/amd_{name}.c" for name in (*_ORDERING, "global")),
        "external/ldl/src/ldl.c",
    ),
    include_folders=(
        "include",
        "external/SuiteSparse_config",
        "external/amd/include",
        "external/ldl/include",
    ),
    # CTRLC makes ECOS poll check_ctrlc once an iteration; fg_ecos.c supplies it as the deadline.
    definitions=("CTRLC=1", "NDEBUG", "NPRINT", *_NO_HEAP),
    # AMD and LDL state their licences in their READMEs.
    other_files=("COPYING", "external/amd/README.txt", "external/ldl/README.txt"),
    edits=(
        ("include/glblopts.h", "#define PRINTLEVEL (2)", "#define PRINTLEVEL (0)"),
        ("include/glblopts.h", "#define PROFILING (1)", "#define PROFILING (0)"),
        ("src/wright_omega.c", "M_PI", "3.14159265358979323846"),  # it is not in C99
        # Refining every linear solve to 1e-14 is a third of the time, and wasted at our tolerance.
        ("include/ecos.h", "#define LINSYSACC  (1E-14)", "#define LINSYSACC  (1E-8)"),
    ),
    workspace_rates=(75, 600, 4),
)

_QOCO_CONFIG = """/* Stands in for the header from QOCO's own build: no clock, no printing. */
#include <stdio.h>
#undef printf
#define printf(...) ((void)0)
typedef struct { char unused; } QOCOTimer;
"""
_QDLDL_TYPES = {
    "@QDLDL_INT_TYPE@": "int",
    "@QDLDL_FLOAT_TYPE@": "double",
    "@QDLDL_BOOL_TYPE@": "unsigned char",
    "@QDLDL_INT_TYPE_MAX@": "INT_MAX",
    "#cmakedefine": "#undef",
}


def _configure_qoco(files: dict[str, str]) -> None:
    types = files.pop("lib/qdldl/configure/qdldl_types.h.in")
    for placeholder, value in _QDLDL_TYPES.items():
        types = types.replace(placeholder, value)
    files["lib/qdldl/include/qdldl_types.h"] = types
    files["lib/qdldl/include/qdldl_version.h"] = "/* Nothing here reads the version. */\n"
    files["include/qoco_config.h"] = _QOCO_CONFIG


_QOCO_CORE = ("common_linalg", "cone", "equilibration", "input_validation", "kkt")
QOCO = Backend(
    name="qoco",
    licence="BSD-3-Clause",
    sources=(
        *(f"src/{name}.c" for name in (*_QOCO_CORE, "qoco_api", "qoco_status", "qoco_utils")),
        *(f"algebra/builtin/{name}.c" for name in ("builtin_linalg", "qdldl_backend")),
        *(f"lib/amd/amd_{name}.c" for name in _ORDERING),
        "lib/qdldl/src/qdldl.c",
    ),
    include_folders=("include", "algebra", "algebra/builtin", "lib/amd", "lib/qdldl/include"),
    definitions=("QOCO_ALGEBRA_BACKEND_BUILTIN", "NDEBUG", "NPRINT", *_NO_HEAP),
    other_files=("LICENSE", "lib/qdldl/LICENSE", "lib/qdldl/configure/qdldl_types.h.in"),
    edits=(
        (
            "src/qoco_api.c",
            "if (check_stopping(solver))",
            "extern unsigned char fg_qoco_should_stop(QOCOSolver*);\n"
            "    if (fg_qoco_should_stop(solver))",
        ),
    ),
    workspace_rates=(103, 715, 1),
    configure=_configure_qoco,
    borrowed_licences=(("lib/amd/LICENSE.txt", "scs/linsys/external/amd/LICENSE.txt"),),
)

BACKENDS = {backend.name: backend for backend in (ECOS, QOCO)}
