import dataclasses
from pathlib import Path

import pytest

from ddbench.core.errors import InputError
from ddbench.instances.manifest import MANIFEST_NAME, append_entry, read_manifest

SAMPLE = Path(__file__).parents[1] / "samples" / "manifest-1"
TEXT = (SAMPLE / MANIFEST_NAME).read_text()


def test_the_first_schema_still_opens():
    er, ws = read_manifest(SAMPLE).values()
    assert (er.file, er.family, er.group) == ("ER-30-25-01.dimacs", "ER", "ER-30-25")
    assert (er.hash, er.seed) == ("67c04ba42f3ba23b8cdb3d7a210cbaa0", 236935658881787)
    assert (er.optimum, ws.optimum, ws.parameters["rewiring"]) == (11, None, 0.3)


def test_the_weighted_schema_still_opens():
    made, fetched = read_manifest(SAMPLE.with_name("manifest-2")).values()
    assert (made.weighted, made.parameters["weight_period"], made.optimum) == (True, 200, None)
    assert (fetched.weighted, fetched.complement, fetched.optimum) == (True, True, 343832272901)


def test_the_schema_with_mutations_still_opens_and_is_written_only_for_them():
    folder = SAMPLE.with_name("manifest-3")
    favouring, weighted, hard, _ = entries = list(read_manifest(folder).values())
    assert (favouring.order["over"], weighted.mutations) == (["ilp"], ("rotate:2:5",))
    assert (hard.mutations, hard.order["window"]) == ((), [0.1, 1.0])
    assert b"".join(x.to_line() for x in entries) == (folder / MANIFEST_NAME).read_bytes()


def test_a_fetched_folders_manifest_still_opens():
    plain, clique = read_manifest(SAMPLE.with_name("manifest-1-fetched")).values()
    assert (plain.file, plain.complement, plain.optimum) == ("C1000.9.txt", False, None)
    assert (clique.group, clique.complement, clique.optimum) == ("keller4", True, 11)


def test_a_folder_with_no_manifest_has_no_entries(tmp_path):
    assert read_manifest(tmp_path) == {}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / MANIFEST_NAME).write_text(TEXT + "\n", encoding=encoding, newline="\r\n")
    assert read_manifest(tmp_path) == read_manifest(SAMPLE)


def test_a_torn_line_costs_only_itself_and_the_last_entry_wins(tmp_path):
    (tmp_path / MANIFEST_NAME).write_text(TEXT[:-40])
    [entry] = read_manifest(tmp_path).values()
    corrected = dataclasses.replace(entry, optimum=99)
    append_entry(tmp_path, corrected)
    assert read_manifest(tmp_path) == {entry.file: corrected}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT.replace('"schema":1', '"schema":4'), "line 1 .* upgrade ddbench"),
        (TEXT.replace("null", '"9"'), "line 2 has no valid 'optimum'"),
        ("[1, 2]", "not a ddbench manifest"),
    ],
    ids=["newer", "mistyped", "foreign"],
)
def test_what_cannot_be_trusted_is_refused(tmp_path, text, cause):
    (tmp_path / MANIFEST_NAME).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_manifest(tmp_path)
