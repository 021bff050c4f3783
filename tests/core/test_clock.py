import time

import ddbench
from ddbench.core.clock import off_the_clock


def loader(seconds):
    class SlowLoader(ddbench.Solver):
        name = "slow-loader"

        def solve(self, graph, run):
            with off_the_clock(), off_the_clock():
                ballast = b"x" * 300_000_000
                time.sleep(seconds)
                until = time.process_time() + 0.5
                while time.process_time() < until:
                    pass
            time.sleep(0.1)
            if not run.finished and ballast:
                run.report_set([0])

    return SlowLoader()


def test_loading_counts_towards_no_time_and_no_limit_in_a_worker():
    result = ddbench.solve(ddbench.Graph(1), loader(1.1), time_limit=0.5, memory_limit=200)
    assert (result.status, result.message) == ("optimal", None)
    assert result.cpu_time < 0.5


def test_nor_in_the_calling_process():
    result = ddbench.solve(ddbench.Graph(1), loader(0.1), time_limit=0.5)
    assert (result.status, result.message) == ("optimal", None)
    assert result.cpu_time < 0.5
