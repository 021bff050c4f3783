import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    phases=[Phase.explicit, Phase.generate],  # shrinking a failed kernel takes minutes
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A background job starts with Ctrl-C ignored, and several tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def always_compiled():
    """With an empty cache, small graphs would otherwise test plain Python and not the kernels."""
    from ddbench.solvers.tuned import at_once

    at_once._MOST_INTERPRETED = -1


@pytest.fixture(scope="session", autouse=True)
def seldom_collected():
    """Numba leaves millions of objects, and the collector spent an eighth of the time on them."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*usual)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Tests skip when an optional back end or tool is missing, but never in CI."""
    report = yield
    if report.skipped and os.environ.get("DDBENCH_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report
