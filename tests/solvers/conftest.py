import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def seldom_collected():
    """Numba leaves millions of objects, and the collector spent an eighth of the time on them."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*usual)
