from by_keywords import as_sources
from learning import density_stump, write_model
from misbehaving import write_cycles

from ddbench.runner.execute import run_experiment
from ddbench.runner.experiment import Experiment


def test_resuming_after_retraining_warns_even_with_nothing_left_to_run(tmp_path, caplog):
    model = write_model(tmp_path, density_stump(1.0))
    graphs = as_sources([write_cycles(tmp_path / "graphs", [5])])
    experiment = Experiment(graphs, [f"portfolio:model={model}"], time_limit=60)
    first = run_experiment(experiment, tmp_path / "results")
    assert "classifier" not in caplog.text
    write_model(tmp_path, density_stump(0.0))
    assert run_experiment(experiment, tmp_path / "results") == first
    assert first[0].environment["classifier_ilp_dd"] in caplog.text
    assert "not redone" in caplog.text
