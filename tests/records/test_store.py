import gzip
import json
import lzma
from pathlib import Path

import pytest

import ddbench
from ddbench.core.errors import InputError
from ddbench.instances.known import review
from ddbench.records.result import Result
from ddbench.records.store import read_results
from ddbench.runner.experiments.folder import ResultFolder

SAMPLE = Path(__file__).parents[1] / "samples" / "runs-v1.jsonl"


def record(solver="dd", status="optimal", objective=3, bound=3, verified=True, **rest):
    solution = tuple(range(1, objective + 1)) if verified else None
    fields = {"instance": "g", "instance_hash": "h", "n": 9, "m": 4, "cpu_time": 1, "wall_time": 1}
    answer = {"objective": objective, "bound": bound, "solution": solution, "verified": verified}
    return Result(solver=solver, status=status, **answer, **fields | rest)


def write(file, *results):
    file.write_text("".join(f"{result.to_json()}\n" for result in results))
    return file


def statuses(tmp_path, *results):
    return [
        result.status
        for result in review(read_results([write(tmp_path / "r.jsonl", *results)])).results
    ]


def test_a_record_survives_the_round_trip(tmp_path):
    result = record(stats={"nodes": 3}, trace=((0.5, 3, 9),), positions=(4, 5, 6), log="é\n")
    assert read_results([write(tmp_path / "runs.jsonl", result).parent]) == [result]


def test_the_frozen_sample_opens():
    table = ddbench.load_results(SAMPLE)
    assert list(table.status) == ["optimal", "timeout", "error"]
    assert table.solution[0] == (1, 3)


def test_the_frozen_weighted_sample_opens_and_only_weighted_records_have_its_schema():
    [old, *_], [new, _] = read_results([SAMPLE]), read_results([SAMPLE.with_stem("runs-v2")])
    assert (new.weighted, new.objective, new.size, new.total_weight) == (True, 2.35, 2, 3.85)
    assert (old.weighted, old.size) == (False, old.objective)
    stored = json.loads(SAMPLE.read_text().splitlines()[0])
    assert json.loads(old.to_json()) == stored
    assert json.loads(new.to_json())["schema"] == 2


def test_the_frozen_parallel_sample_opens_and_earlier_records_had_one_thread():
    [old, *_], [new] = read_results([SAMPLE]), read_results([SAMPLE.with_stem("runs-v3")])
    assert (old.threads, new.threads, new.schema, new.objective) == (1, 2, 3, 2)


def test_the_frozen_sample_of_other_problems_opens_and_is_written_back_the_same():
    sample = SAMPLE.with_stem("runs-v4")
    clique, cover = read_results([sample])
    assert (clique.problem, clique.objective, clique.solution) == ("clique", 3, (1, 2, 3))
    assert (cover.problem, cover.sense, cover.status) == ("cover", "min", "optimal")
    assert (cover.objective, cover.solution, cover.start) == (2.5, (1, 3), (8.5, 0))
    stored = [json.loads(line) for line in sample.read_text().splitlines()]
    assert [json.loads(run.to_json()) for run in (clique, cover)] == stored
    assert list(ddbench.load_results(sample).schema) == [4, 4]


def test_the_frozen_sample_of_targets_pools_and_forced_vertices_opens_and_is_written_back():
    sample = SAMPLE.with_stem("runs-v5")
    reached, forced = read_results([sample])
    assert (reached.schema, reached.status, reached.target) == (5, "reached", 0.9)
    assert (reached.objective, reached.pool) == (4 / 3, (("a", "d"), ("b", "d")))
    assert (forced.status, forced.include, forced.exclude) == ("optimal", ("c",), ("a",))
    assert forced.instance_hash != reached.instance_hash
    stored = [json.loads(line) for line in sample.read_text().splitlines()]
    assert [json.loads(run.to_json()) for run in (reached, forced)] == stored


@pytest.mark.parametrize(("suffix", "pack"), [(".gz", gzip.compress), (".xz", lzma.compress)])
def test_compressed_records_open_and_cut_ones_are_refused(tmp_path, suffix, pack):
    file = tmp_path / f"runs.jsonl{suffix}"
    file.write_bytes(pack(SAMPLE.read_bytes()))
    assert read_results([tmp_path]) == read_results([SAMPLE])
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_results([file])


def test_merging_keeps_each_run_once_under_each_name(tmp_path):
    first = write(tmp_path / "a.jsonl", record(), record(instance="twin"))
    second = write(tmp_path / "b.jsonl", record(cpu_time=2), record(seed=1), record(time_limit=5))
    assert [result.cpu_time for result in read_results([first, second, first])] == [1] * 4


def test_a_retry_replaces_its_error_in_either_order(tmp_path):
    assert statuses(tmp_path, record(status="error"), record()) == ["optimal"]
    assert statuses(tmp_path, record(), record(status="error")) == ["optimal"]


def test_a_verified_set_beats_a_bound_or_a_claimed_optimum(tmp_path):
    runs = record("a"), record("b", "timeout", 2, 3), record("c", "error", 4, 9)
    assert statuses(tmp_path, *runs) == ["wrong", "wrong", "error"]


def test_an_unverified_claim_convicts_nobody_else(tmp_path):
    boast = record("boast", objective=5, bound=5, verified=False)
    assert statuses(tmp_path, boast, record()) == ["wrong", "optimal"]
    assert statuses(tmp_path, boast, record(verified=False)) == ["timeout", "timeout"]


def test_a_refuted_bound_convicts_nobody(tmp_path):
    runs = record("a", "optimal", 5, 5, False), record("b"), record("c", "timeout", 4, 9)
    assert statuses(tmp_path, *runs) == ["timeout", "wrong", "timeout"]


def test_a_last_line_torn_at_any_byte_loses_no_other_record(tmp_path):
    file = write(tmp_path / "runs.jsonl", record(), record(seed=1))
    data = file.read_bytes()
    for cut in [*range(data.index(b"\n") + 1, len(data) - 1, 37), len(data) - 1]:
        file.write_bytes(data[:cut])
        expected = [0, 1] if cut == len(data) - 1 else [0]
        assert [result.seed for result in read_results([tmp_path])] == expected
        with ResultFolder(tmp_path) as folder:
            folder.append(record(seed=2))
        seeds = [json.loads(line)["seed"] for line in file.read_text().splitlines()]
        assert seeds == [*expected, 2]


@pytest.mark.parametrize("damage", ["oops", "[1]", '{"schema":1}', '{"schema":"x"}'])
def test_a_damaged_line_costs_that_line(tmp_path, damage):
    file = tmp_path / "runs.jsonl"
    file.write_text(f"{damage}\n")
    with pytest.raises(InputError, match="no run records"):
        read_results([file])
    file.write_text(f"{damage}\n{record().to_json()}\n")
    assert read_results([file]) == [record()]


@pytest.mark.parametrize(
    "field",
    [{"trace": [[1, 2]]}, {"group": 5}, {"message": 5}, {"verified": "no"}, {"cpu_time": -1}],
)
def test_a_record_that_a_report_could_not_use_is_a_damaged_line(tmp_path, field):
    file = write(tmp_path / "runs.jsonl", record(**field), record(seed=1))
    assert read_results([file]) == [record(seed=1)]


def test_a_repeat_from_another_environment_is_not_dropped_silently(tmp_path, caplog):
    old, new = (record(environment={"cpu": "Z80", "model": digest}) for digest in "ab")
    assert read_results([write(tmp_path / "a.jsonl", old, old)]) == [old]
    assert not caplog.text
    assert read_results([write(tmp_path / "a.jsonl", old, new)]) == [old]
    assert "another model, and only the first" in caplog.text


def test_a_newer_schema_is_refused(tmp_path):
    with pytest.raises(InputError, match="upgrade"):
        read_results([write(tmp_path / "runs.jsonl", record(schema=6))])


def test_a_newer_record_that_lacks_its_newline_is_not_dropped_as_torn(tmp_path):
    line = record(schema=6).to_json()
    (tmp_path / "runs.jsonl").write_text(line)
    with ResultFolder(tmp_path):
        assert (tmp_path / "runs.jsonl").read_text() == f"{line}\n"


def test_a_write_that_fails_once_is_saved_in_the_reserve(tmp_path, monkeypatch):
    reserve = (tmp_path / "reserve").open("wb")
    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: reserve)

    def fsync(descriptor):
        if not reserve.closed:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fsync)
    with ResultFolder(tmp_path) as folder, pytest.raises(InputError, match="No space left"):
        folder.append(record())
    assert (tmp_path / "runs.jsonl").read_text() == f"{record().to_json()}\n"
