"""A clock that gains a second at each look, so that a limit cuts a solve at a known point."""

import itertools
from types import SimpleNamespace

from ddbench.core import clock


def use_ticking_clock(monkeypatch):
    ticks = itertools.count()
    fake = SimpleNamespace(perf_counter=lambda: next(ticks), process_time=lambda: 0.0)
    monkeypatch.setattr(clock, "time", fake)
    monkeypatch.setattr(clock, "_pauses", clock._Pauses())
