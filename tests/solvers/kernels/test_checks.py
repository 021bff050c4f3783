"""Checked mode raises on each kind of violation. It is chosen at import, so it needs a process."""

import json
import os
import subprocess
import sys

import pytest

# A kernel's body, an `x` that is allowed, one that is not, and the message.
CASES = [
    ("ints[x]", 3, 4, "an index is out of range"),
    ("ints[x]", 0, -1, "an index is out of range"),
    ("view(ints, 2)[x]", 1, 2, "an index is out of range"),
    ("count(sets[x])", 1, 2, "an index is out of range"),
    ("first(sets[x])", 1, 0, "the set is empty"),
    ("last(sets[x])", 1, 0, "the set is empty"),
    ("has(sets[0], x)", 1023, 1024, "a position is outside its set"),
    ("count(single(sets[0], x))", 0, -1, "a position is outside its set"),
    ("lowest_bit(x)", 1, 0, "no bit is set"),
    ("bits_below(x)", 64, 65, "a bit count is out of range"),
    ("1 << x", 63, 64, "a shift count is out of range"),
    ("x * x", 2**31, 2**32, "signed overflow"),
]

PROGRAM = """
import json
from ddbench.solvers.kernels.arrays import Ints, view
from ddbench.solvers.kernels.bitsets import Sets, count, first, has, last, single
from ddbench.solvers.kernels.checks import KernelCheckError
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.kernels.words import bits_below, lowest_bit

ints, sets, messages = Ints(4), Sets(2, 16), []
sets.assign(1, [700])
"""
PART = "@inline\ndef part{0}(ints, sets, x):\n    return {1}\n"
CALL = "    if case == {0}:\n        return part{0}(ints, sets, x)\n"
TRIALS = """
    return 0

for case, (_, allowed, forbidden, _) in enumerate({}):
    whole(case, ints, sets, allowed)
    try:
        messages.append(whole(case, ints, sets, forbidden))
    except KernelCheckError as error:
        messages.append(str(error))
print(json.dumps([messages, kernel_versions()]))
"""


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    parts = "".join(PART.format(i, case[0]) for i, case in enumerate(CASES))
    calls = "".join(map(CALL.format, range(len(CASES))))
    file = tmp_path_factory.mktemp("checked") / "p.py"
    file.write_text(
        f"{PROGRAM}{parts}@kernel\ndef whole(case, ints, sets, x):\n{calls}{TRIALS.format(CASES)}"
    )
    settings = os.environ | {"DDBENCH_CHECKED": "1"}
    return json.loads(subprocess.check_output([sys.executable, file], env=settings))


def test_each_violation_raises_and_names_its_function(outcome):
    assert outcome[0] == [f"{case[3]} in __main__.part{i}" for i, case in enumerate(CASES)]


def test_a_record_says_that_its_time_is_not_to_be_used(outcome):
    assert "checked mode" in outcome[1]["numba"]
