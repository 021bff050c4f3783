import inspect

import pytest
import typer.main

import ddbench
from ddbench.cli.main import app

COMMANDS = typer.main.get_command(app).commands
FUNCTIONS = {"compile": "compile_kernels", "convert": "write_graph", "draw": "diagram"}
ONLY_FOR_COMMANDS = {"file", "paths", "json"}


@pytest.mark.parametrize(
    "name",
    [
        "check",
        "compile",
        "convert",
        "count",
        "draw",
        "features",
        "fetch",
        "generate",
        "info",
        "label",
        "run",
        "solutions",
        "solve",
        "train",
        "tune",
    ],
)
def test_each_flag_is_a_documented_keyword_and_no_other_is_taken(name):
    function = getattr(ddbench, FUNCTIONS.get(name, name))
    keywords = inspect.signature(function).parameters
    assert {flag.name for flag in COMMANDS[name].params} - ONLY_FOR_COMMANDS <= keywords.keys()
    assert [keyword for keyword in keywords if f" {keyword}: " not in function.__doc__] == []
    with pytest.raises(TypeError, match="unexpected keyword argument 'wieghts'"):
        function(wieghts=1)


def test_features_and_diagrams_are_of_the_graph_that_a_solver_gets():
    paw = ddbench.Graph(5, [(0, 1), (1, 2), (0, 2), (2, 3)])
    assert [ddbench.features(paw, problem=p)["m"] for p in ("clique", "cover")] == [6, 4]
    assert set(ddbench.diagram(paw, "exact", problem="clique").solution) == {0, 1, 2}
