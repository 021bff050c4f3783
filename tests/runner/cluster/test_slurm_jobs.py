import pytest
from mock_slurm import MockSlurm

from ddbench.core.errors import InputError
from ddbench.runner.cluster.slurm_jobs import SlurmJobs


class Cluster(MockSlurm):
    """Jobs on a clock that the test moves."""

    def start(self, count):
        self.now, log = 0.0, f"{self.folder}/[100%%]-%N-%j.log"
        self.jobs = SlurmJobs([f"--output={log}"], lambda _: "#!/bin/sh\n", log, lambda: self.now)
        self.jobs.want(count)

    def wait(self, steps, workers=(), seconds=70):
        for _ in range(steps):
            self.jobs.maintain(workers)
            self.now += seconds


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    return Cluster(tmp_path / "slurm", monkeypatch)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        ("refuse", "sbatch failed: QOSMaxSubmitJobPerUserLimit"),
        ("crash", r"job 8 ended before its worker connected: .*ImportError: no module .*8\.log"),
        ("vanish", "left no log"),
        ("too-long", "PartitionTimeLimit.*--slurm-time"),
    ],
)
def test_each_job_is_tried_four_times_and_then_its_error_stops_the_run(slurm, act, words):
    slurm.plan(act)
    slurm.start(2)
    with pytest.raises(InputError, match=words):
        slurm.wait(30)
    assert (slurm.calls("sbatch"), slurm.alive) == (8, [])


@pytest.mark.parametrize("act", ["wait", "too-long-for-one"])
def test_a_job_may_wait_for_days_whatever_squeue_does_now_and_then(slurm, act):
    slurm.plan(act, "list fail list omit list fail fail fail omit list")
    slurm.start(1)
    slurm.wait(12, seconds=600)
    slurm.wait(5, seconds=86400)
    assert (slurm.calls("sbatch"), slurm.alive) == (1, [1])
    assert slurm.calls("squeue") == 16
    slurm.jobs.close()
    assert slurm.alive == []


def test_a_worker_that_joins_clears_the_failures_and_is_replaced_when_it_leaves(slurm):
    slurm.plan("refuse crash refuse wait refuse refuse refuse wait")
    slurm.start(1)
    slurm.wait(10)
    slurm.wait(1, {"ddbench-4"})
    slurm.wait(10)
    assert slurm.alive == [8]


def test_the_run_goes_on_with_the_jobs_that_slurm_allows(slurm):
    slurm.plan("wait refuse")
    slurm.start(2)
    slurm.wait(20)
    assert slurm.calls("sbatch") == 5
    slurm.plan("wait")
    slurm.wait(1, {"ddbench-1"})
    assert slurm.alive == [1, 6]


def test_squeue_failing_for_an_hour_stops_the_run_only_if_nothing_works(slurm):
    slurm.plan("wait", "fail")
    slurm.start(2)
    slurm.wait(10, {"ddbench-1"}, seconds=600)
    with pytest.raises(InputError, match="Socket timed out"):
        slurm.wait(1)
