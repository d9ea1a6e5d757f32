import os
import signal
from contextlib import closing
from functools import partial

import distributed

from hil_sim import Campaign
from hil_sim.campaign.workers import DaskWorkers, LocalWorkers, flown_runs
from tests.support import example


def note_and_die(path, _):
    with path.open("a") as file:
        file.write("x")
    os.kill(os.getpid(), signal.SIGKILL)


def deaths_before_failing(workers, path):
    with closing(workers):
        (run,) = flown_runs(Campaign(scenario=example()), [0], workers, partial(note_and_die, path))
    assert run.outcome == "failed"
    return len(path.read_text())


def test_a_deadly_run_costs_three_local_workers(tmp_path):
    assert deaths_before_failing(LocalWorkers(1), tmp_path / "deaths") == 3


def test_on_dask_only_the_scheduler_flies_a_run_again(tmp_path):
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=tmp_path,
        scheduler_kwargs={"allowed_failures": 1, "dashboard": False},
    ) as cluster:
        workers = DaskWorkers(cluster.scheduler_address)
        assert deaths_before_failing(workers, tmp_path / "deaths") == 2
