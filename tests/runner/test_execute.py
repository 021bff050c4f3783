from by_keywords import as_sources
from learning import density_stump, write_model
from misbehaving import write_cycles

import ddbench
from ddbench.runner.experiments.experiment import Experiment
from ddbench.runner.experiments.recorder import run_experiment


def test_the_runs_of_a_retrained_model_are_redone(tmp_path):
    model = write_model(tmp_path, density_stump(1.0))
    graphs = as_sources([write_cycles(tmp_path / "graphs", [5])])
    experiment = Experiment(graphs, [f"portfolio:model={model}"], time_limit=60)
    first = run_experiment(experiment, tmp_path / "results")
    assert run_experiment(experiment, tmp_path / "results") == first
    write_model(tmp_path, density_stump(0.0))
    [second] = run_experiment(experiment, tmp_path / "results")
    assert second.stats["root_class"] != first[0].stats["root_class"]
    assert len(ddbench.load_results(tmp_path / "results" / "replaced")) == 1
