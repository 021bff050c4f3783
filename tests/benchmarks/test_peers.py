import importlib
from pathlib import Path

import pandas as pd
import pytest

COLUMNS = ["instance", "solver", "status", "cpu_time"]


@pytest.fixture
def peers(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("peers")


def times(peers, *runs):
    return peers.contest(
        pd.DataFrame(runs, columns=COLUMNS).assign(time_limit=20), "we", ["a", "b"]
    )


def test_the_best_peer_is_the_fastest_that_proved_the_optimum(peers):
    runs = [("g", "we", "optimal", 1), ("g", "a", "error", 0.1), ("g", "b", "optimal", 4)]
    assert peers.summary_row("set", times(peers, *runs)) == ["set", 1, 1, 1, 0, 1, "4.0"]


def test_speed_leaves_out_the_easy_and_the_open_and_counts_a_time_out_as_the_limit(peers):
    found = times(
        peers,
        *[("easy", "we", "optimal", 0.01), ("easy", "a", "optimal", 0.4)],
        *[("open", "we", "timeout", 20), ("open", "a", "timeout", 20)],
        *[("lost", "we", "timeout", 19), ("lost", "a", "optimal", 10)],
        *[("won", "we", "optimal", 2.5), ("won", "a", "timeout", 21)],
    )
    assert peers.summary_row("set", found) == ["set", 4, 2, 2, 1, 2, "2.0"]
    assert peers.losses(found) == [["lost", "open", "10.00", "a"]]
