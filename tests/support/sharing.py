"""Worker processes that go on from test to test, so that solvers' libraries are imported once."""

import pytest

from ddbench.runner.local import pool, worker

_idle = []


@pytest.fixture
def warm_workers(monkeypatch, request):
    """Such a worker keeps the folder and the variables of its first test, so rely on neither."""
    start = worker._Link

    def keep(*workers):
        for each in workers:
            if each._link is not None:
                _idle.append(each._link)
                each._link = None

    def close_all():
        while _idle:
            _idle.pop().close()

    monkeypatch.setattr(worker, "_Link", lambda: _idle.pop() if _idle else start())
    monkeypatch.setattr(worker.Worker, "__exit__", lambda self, *_: keep(self))
    monkeypatch.setattr(pool.Local, "close", lambda self: keep(*self._workers))
    request.config.add_cleanup(close_all)
