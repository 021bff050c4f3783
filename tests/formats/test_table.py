"""The table reader, the decoding below it, and the rule that chooses among layouts."""

import csv
import io
import random
from decimal import Decimal

import pytest

from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.text import table as table_module
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.encoding import decoded
from ddbench.formats.text.table import read_table

WORDS = ["José", "Zoë", "ÉÈ", "é", "ß", "€", "O\u2019Neil", "São Paulo", "a", "1", "22", "{}"]


def texts(data):
    return [[cell.text for cell in row] for _, row in read_table(data.encode()).rows()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_in_a_usual_encoding_keeps_every_letter(encoding):
    rng = random.Random(encoding)
    words = WORDS + ([] if encoding == "cp1252" else ["北京", "Москва", "Łódź", "😀"])
    for _ in range(300):
        few, mark = rng.sample(words, 3), rng.choice(",; \t")
        rows = rng.choice([1, 2, 5, 300])
        text = "".join(mark.join(rng.choices(few, k=2)) + "\n" for _ in range(rows))
        text = rng.choice(["", "# ", "{"]) + text
        assert decoded(text.encode(encoding)).decode() == text


def test_wide_text_without_its_mark_is_refused_and_not_skipped():
    with pytest.raises(FileError, match="save it as UTF-8") as caught:
        decoded("1 2\n2 3\n".encode("utf-16-le"))
    assert not isinstance(caught.value, NotAGraphError)


@pytest.mark.parametrize("separator", ",;\t|")
def test_cells_are_those_that_the_csv_module_wrote(separator, monkeypatch):
    monkeypatch.setattr(table_module, "BLOCK_BYTES", 100)
    monkeypatch.setattr(table_module, "CELLS_AT_ONCE", 16)
    rng = random.Random(separator)
    words = [*WORDS, f'say "a{separator}b"', "007", ""]
    rows = [["x", *rng.choices(words, k=3), str(k)] for k in range(200)]
    csv.writer(file := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(rows)
    assert texts(file.getvalue()) == rows
    table = read_table(file.getvalue().encode())
    cells, places = table.cells([1, 3])
    assert [[cells[k].text for k in pair] for pair in places] == [row[1:4:2] for row in rows]
    plain = {"1": 1, "22": 22}
    expected = [[plain.get(row[1], -1), int(row[4]), -1] for row in rows]
    assert table.integers([1, 4, 5]).tolist() == expected


@pytest.mark.parametrize(
    "text",
    [
        "a\t0,5\n  b  2 # last",
        "# top\na;0,5;;\n;;\n\n b ; 2 \n",
        ',,\n,a,"0,5"\n,"b",2,\n',
        "| a | 0,5 |\n|---|--:|\n| b | 2 |\n",
        "a 0,5;\nb 2;\n",
        "a\t0,5,\nb\t2,\n",
        '""\n"a";"0,5"\n"";""\n"b";"2"\n',
    ],
)
def test_padding_comments_and_empty_rows_are_left_out(text):
    assert texts(text) == [["a", "0,5"], ["b", "2"]]


def test_titles_are_counted_and_rows_keep_their_lines():
    table = read_table(b"Scores, as of May 3\n\nnode weight\n# c\n1 2\n2 5\n3 1\n")
    assert (table.titles, table.lines.tolist()) == (1, [1, 3, 5, 6, 7])
    assert len(read_table(b"")) == read_table(b"").titles == 0


def test_what_a_cell_means():
    row = read_table(b'NA;"NA";;#N/A;4E+00;0,5;-inf;Nan\n').row(0)
    assert [cell.is_missing for cell in row] == [True, False, True, True, *[False] * 4]
    assert [cell.number for cell in row[4:]] == [4, Decimal("0.5"), Decimal("-inf"), None]
    assert [cell.whole for cell in row[4:]] == [4, None, None, None]
    assert Cell("Node_ID").title == "nodeid"


def claim(name, result, proven=False):
    def read():
        if result is None:
            raise FileError(f"{name} declines")
        return result

    return Claim(f"pass {name}", f"it is {name}", read, proven)


def chosen(*claims):
    try:
        return choose(claims, abs, FileError("unclaimed"))
    except FileError as error:
        return str(error)


def test_the_rule():
    assert chosen(claim("a", None), claim("b", 1), claim("c", -1)) == 1
    assert chosen(claim("a", 1), claim("b", 2, proven=True)) == 2
    assert chosen(claim("a", 1), claim("b", None, proven=True)) == "b declines"
    assert chosen(claim("a", 1), claim("b", 2)).endswith("pass a if it is a, or pass b if it is b")
    assert chosen() == "unclaimed"
