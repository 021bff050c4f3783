import json
from collections import Counter

import pytest
from by_keywords import as_instance, as_sources
from commands import in_process

import ddbench
from ddbench.core.graph import Graph
from ddbench.instances.manifest import MANIFEST_NAME


def test_the_customary_weights_count_the_vertices_from_1():
    weights = as_instance(Graph(201), weights="mod:200").data.weights.tolist()
    assert weights == [*range(2, 201), 1, 2]


def test_uniform_weights_fill_their_range_and_never_change():
    def draw(rule, graph=Graph(4000)):  # noqa: B008
        return as_instance(graph, weights=rule).data.weights.tolist()

    counts = Counter(draw("uniform:-1:2"))
    assert sorted(counts) == [-1, 0, 1, 2]
    assert all(900 < count < 1100 for count in counts.values())
    assert draw("uniform:1:100", Graph(5)) == [68, 26, 69, 51, 3]
    assert draw("uniform:1:100:7") != draw("uniform:1:100")
    assert draw("uniform:1:100", Graph(4000, [(0, 1)])) != draw("uniform:1:100")


@pytest.mark.parametrize("rule", ["mod:7", "uniform:1:100"])
@pytest.mark.parametrize("options", [{"families": "RB", "sizes": 60}, {"suite": "smoke"}])
def test_weights_leave_a_seeds_edges_alone_and_lose_its_optimum(rule, options):
    pairs = zip(ddbench.generate(**options), ddbench.generate(**options, weights=rule), strict=True)
    for plain, heavy in pairs:
        later = as_instance(plain, weights=rule)
        assert (heavy.with_weights(None).hash, heavy.hash) == (plain.hash, later.data.hash)
        assert plain.optimum
        assert heavy.optimum is later.optimum is None
        assert heavy.group != plain.group


def test_a_manifests_optimum_holds_only_for_its_own_weights(tmp_path, caplog):
    options = {"families": "SAT", "sizes": 30, "count": 1, "out": tmp_path}
    ddbench.generate(**options)
    assert [ddbench.generate(**options, weights="mod:7").written for _ in range(2)] == [1, 0]
    old, new = map(json.loads, (tmp_path / MANIFEST_NAME).read_text().splitlines())
    assert (old["schema"], "weighted" in old, new["schema"], new["optimum"]) == (1, False, 2, None)
    (tmp_path / MANIFEST_NAME).write_text(f"{json.dumps(old)}\n{json.dumps(new | {'optimum': 55})}")

    def facts(entry, **asked):
        [source] = as_sources(tmp_path / entry["file"], **asked)
        assert (source.group, source.family) == (entry["group"], "SAT")
        return source.weighted, source.optimum

    assert [facts(old), facts(old, weights="mod:1")] == [(False, 10), (True, None)]
    assert [facts(new), facts(new, weights="mod:7")] == [(True, 55)] * 2
    assert facts(new, weighted=False) == (False, None)
    assert facts(new, weights="mod:8") == (True, None)
    assert "differs" not in caplog.text
    path = tmp_path / new["file"]
    path.write_text(path.read_text().replace("n 1 2\n", "n 1 3\n"))
    assert as_instance(path, weighted=True).optimum is None
    assert "differs from its manifest entry" in caplog.text


def test_the_commands_pass_weights_on(tmp_path):
    def run(line):
        return in_process(*line.split(), cwd=tmp_path).stdout

    run("generate --families ER --sizes 9 --count 1 --weights mod:4 --out .")
    run("convert ER-9-20-mod4-01.dimacs g.graph --complement")
    [graph] = ddbench.generate(families="ER", sizes=9, count=1, weights="mod:4")
    facts = json.loads(run("info g.graph --complement --json"))
    assert (facts["hash"], facts["total_weight"]) == (graph.hash, 22)
    (tmp_path / "set").write_text("3")
    assert "set of weight 4 and size 1" in run("check g.graph set --weights mod:4")
