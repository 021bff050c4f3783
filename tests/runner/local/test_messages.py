import json

import numpy as np
import pytest

from ddbench.runner.local.messages import packed, unpacked
from ddbench.solvers.runs import set_run

EVEN = np.arange(0, 100_000, 2)


def sent(vertices):
    run = set_run(100_000)
    run.report_set(vertices)
    return json.dumps(packed(run.reported))


def test_a_large_set_travels_as_bits():
    assert len(sent(EVEN[::-1])) < 100_000 / 5
    assert unpacked(json.loads(sent(EVEN[::-1]))) == EVEN.tolist()


@pytest.mark.parametrize("fault", [0, -1, 2**40])
def test_a_repeated_or_impossible_vertex_arrives_to_be_found_wrong(fault):
    vertices = np.append(EVEN, fault)
    assert unpacked(json.loads(sent(vertices))) == vertices.tolist()
