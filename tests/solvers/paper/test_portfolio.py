import subprocess
import sys

import pytest
from learning import density_stump, write_classifier, write_model
from oracles import optimum, random_graph

import ddbench
from ddbench.core.errors import InputError
from ddbench.ml import features
from ddbench.ml.model import Classifier
from ddbench.ml.tasks import ILP_DD
from ddbench.solvers.paper.portfolio import Portfolio, root_class
from ddbench.solvers.runs import set_run


@pytest.fixture
def model(tmp_path):
    return write_model(tmp_path, density_stump(0.4, largest_n=20))


@pytest.mark.parametrize(("density", "expected"), [(0.2, "ILP"), (0.6, "DD")])
def test_the_portfolio_runs_the_solver_that_is_predicted(model, density, expected):
    graph = random_graph(20, density, 0)
    result = ddbench.solve(graph, f"portfolio:model={model}")
    assert (result.status, result.objective) == ("optimal", optimum(graph))
    assert result.stats["root_class"] == expected
    assert ("dd_nodes" in result.stats) == (expected == "DD")
    assert "root_fallback" not in result.stats


def test_the_hybrids_task_has_its_own_classes(model):
    assert root_class(random_graph(20, 0.6, 0), set_run(20), "ilp_no_ilp", model) == "NO-ILP"


@pytest.mark.parametrize(("density", "expected"), [(0.05, "ILP"), (0.2, "DD")])
def test_a_graph_far_larger_than_the_training_set_gets_the_cheap_rule(
    model, monkeypatch, density, expected
):
    monkeypatch.delattr(features, "compute_features")
    run = set_run(41)
    assert root_class(random_graph(41, density, 0), run, "ilp_dd", model) == expected
    assert run.stats["root_fallback"] == "density"


def test_another_learner_can_decide_and_the_record_tells_them_apart(model, tmp_path):
    write_classifier(tmp_path, ILP_DD, "svm", Classifier.constant(False, 20), {})
    graph = random_graph(20, 0.2, 0)
    forest, svm = (
        ddbench.solve(graph, Portfolio(model=model, learner=k)) for k in ("forest", "svm")
    )
    assert (svm.stats["root_class"], svm.stats["root_fallback"]) == ("DD", "constant")
    assert svm.environment["classifier_ilp_dd"] != forest.environment["classifier_ilp_dd"]


def test_a_missing_model_is_refused_before_solving(tmp_path):
    with pytest.raises(InputError, match="ddbench train"):
        Portfolio(model=str(tmp_path)).check_available()


def test_the_shipped_model_solves_without_the_learning_libraries():
    program = (
        "import sys; sys.modules['sklearn'] = sys.modules['xgboost'] = None\n"
        "import ddbench, ddbench.core.graph\n"
        "graph = ddbench.core.graph.Graph(5, [(v, (v + 1) % 5) for v in range(5)])\n"
        "print(ddbench.solve(graph, 'portfolio').objective)"
    )
    command = [sys.executable, "-P", "-c", program]
    assert subprocess.check_output(command, text=True) == "2\n"
