import os

# One BLAS thread: the matrices are tiny, and the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_solver_cache(tmp_path_factory):
    os.environ["FORMATION_CACHE_DIR"] = str(tmp_path_factory.mktemp("solver-cache"))
