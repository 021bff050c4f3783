import importlib
import sys

import pytest
from misbehaving import FIRST_VERTICES, from_a_cell

from ddbench.plugins.classes.digest import code_digest
from ddbench.plugins.specs import create_solver

FILE = f"""import ddbench, dataclasses
from digest_helper import VERTICES
@dataclasses.dataclass(frozen=True){FIRST_VERTICES}
    k: int = 0
"""


@pytest.fixture
def helper(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "digest_helper.py").write_text("VERTICES = [0]\ndef pick(): return [0]")
    yield tmp_path / "digest_helper.py"
    for name in ("digest_helper", "digest_mine"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    "setting",
    [
        "VERTICES = [%d]",
        "VERTICES = {'a': {%d}}",
        "import numpy; VERTICES = numpy.array([%d])",
        "def VERTICES(): return %d",
        "class Model: pass\nVERTICES = Model(); VERTICES.weight = %d; VERTICES.me = VERTICES",
    ],
)
def test_whatever_a_cells_class_uses_counts(setting):
    def digest(number, more=""):
        return code_digest(from_a_cell(f"{more}{setting % number}{FIRST_VERTICES}", "Mine")())

    assert digest(0) == digest(0, more="unused = 5  # a comment\n") != digest(1)


@pytest.mark.parametrize(
    "code",
    [
        f"import digest_helper as VERTICES{FIRST_VERTICES}",
        f"from digest_helper import pick as VERTICES{FIRST_VERTICES}",
        f"{FIRST_VERTICES}        import digest_helper",
        "import digest_mine; Mine = digest_mine.Mine",
    ],
)
def test_an_edit_to_a_module_of_the_users_own_counts(helper, code):
    helper.with_name("digest_mine.py").write_text(FILE)
    importlib.invalidate_caches()
    solver = from_a_cell(code, "Mine")()
    before = code_digest(solver)
    helper.write_text(helper.read_text() + "  # a comment")
    assert code_digest(solver) == before
    helper.write_text(helper.read_text().replace("[0]", "[1]"))
    assert code_digest(solver) != before


def test_a_file_keeps_the_digest_that_release_30e72a3_stored(tmp_path):
    (tmp_path / "help1.py").write_text("K = 3")
    (tmp_path / "mine.py").write_text(
        "import ddbench, help1\nclass G(ddbench.Solver):\n"
        "    def solve(self, graph, run):\n        run.report_set([help1.K])\n"
    )
    assert code_digest(create_solver(str(tmp_path / "mine.py"))) == "371da021b6da"


def test_a_file_has_one_digest_however_it_is_loaded_and_whatever_its_options(helper):
    file = helper.with_name("digest_mine.py")
    file.write_text(FILE)
    importlib.invalidate_caches()
    solvers = [create_solver(f"{file}:k=2"), importlib.import_module("digest_mine").Mine()]
    [digest] = set(map(code_digest, solvers))
    helper.write_text("VERTICES = [1]")
    assert code_digest(create_solver(str(file))) != digest
