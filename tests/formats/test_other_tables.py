"""Objects that have the shape of a matrix or of named vertices, but mean something else."""

import igraph
import pandas as pd
import pytest

from ddbench.core.errors import InputError
from ddbench.instances.given import from_object


def test_a_square_table_of_edges_is_no_matrix():
    with pytest.raises(InputError, match="from_pandas_edgelist"):
        from_object(pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": 1}))


def test_igraph_names_that_repeat_give_way_to_indices():
    graph = igraph.Graph.Ring(4)
    graph.vs["name"] = ["a", "b", None, None]
    reading = from_object(graph)
    assert list(reading.graph.labels) == [0, 1, 2, 3]
    assert "indices" in reading.warnings[0]
