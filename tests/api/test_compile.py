import pytest

import ddbench
from ddbench.solvers import everything


def test_the_groups_follow_the_size():
    small, every = everything.kernel_groups(130), everything.kernel_groups()
    assert [name for name in small if "-" in name] == ["dd-128", "dd-256", "clique-320"]
    assert {"dd-16384", "clique-16384", *small} <= set(every)
    assert not any("weighted" in name for name in every)
    assert {"weighted clique-320", *small} <= set(everything.kernel_groups(130, weighted=True))


def test_it_fills_an_empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DDBENCH_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(everything, "kernel_groups", lambda *_, **__: ["ilp"])
    assert ddbench.compile_kernels(jobs=2) == 1
    compiled = {file.name.partition("-")[0] for file in tmp_path.rglob("*.kernel")}
    assert "_add_cliques" in compiled


def test_a_bad_number_of_jobs_is_refused():
    with pytest.raises(ddbench.InputError, match="jobs"):
        ddbench.compile_kernels(jobs=0)
