"""The copy of ECOS that CVXPYgen carries, and how we compile it."""

from importlib.metadata import distribution
from pathlib import Path

INCLUDE_FOLDERS = (
    "include",
    "external/SuiteSparse_config",
    "external/amd/include",
    "external/ldl/include",
)
# CTRLC makes ECOS poll check_ctrlc once an iteration; fg_ecos.c supplies it as the deadline.
DEFINITIONS = ("CTRLC=1", "NDEBUG", "NPRINT")

_CORE = ("cone", "ecos", "equil", "expcone", "kkt", "preproc", "spla", "splamm", "wright_omega")
_ORDERING = ("1", "2", "aat", "defaults", "global", "order", "post_tree", "postorder")
SOURCES = (
    *(f"src/{name}.c" for name in _CORE),
    *(f"external/amd/src/amd_{name}.c" for name in (*_ORDERING, "preprocess", "valid")),
    "external/ldl/src/ldl.c",
)

# Settings that ECOS offers only as lines in its headers.
_SETTINGS = (
    ("include/glblopts.h", "#define PRINTLEVEL (2)", "#define PRINTLEVEL (0)"),
    ("include/glblopts.h", "#define PROFILING (1)", "#define PROFILING (0)"),
    # Refining every linear solve to 1e-14 is a third of the time, and wasted at our tolerance.
    ("include/ecos.h", "#define LINSYSACC  (1E-14)", "#define LINSYSACC  (1E-8)"),
)


def ecos_files() -> dict[str, str]:
    """Text of every file needed to compile ECOS, and its licence, by relative path."""
    root = Path(str(distribution("cvxpygen").locate_file("cvxpygen/solvers/ecos")))
    headers = [
        path.relative_to(root).as_posix()
        for folder in INCLUDE_FOLDERS
        for path in sorted((root / folder).glob("*.h"))
    ]
    files = {
        name: (root / name).read_text(encoding="utf-8", errors="replace")
        for name in ("COPYING", *SOURCES, *headers)
    }
    for name, old, new in _SETTINGS:
        if old not in files[name]:
            raise RuntimeError(f"this copy of ECOS has no line {old!r}; is cvxpygen 1.0.2?")
        files[name] = files[name].replace(old, new)
    return files
