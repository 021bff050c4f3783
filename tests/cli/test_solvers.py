from commands import assert_refused, in_process
from misbehaving import install

from ddbench.solvers.registry import BUILT_IN


def test_every_solver_is_listed_and_a_broken_plug_in_hides_none(tmp_path):
    listing = in_process("solvers", env=install(tmp_path, "nowhere:Solver", "broken")).stdout
    titles = [block.split()[0] for block in listing.split("\n\n")]
    assert titles[: len(BUILT_IN) + 2] == [*BUILT_IN, "broken", "cliquer"]
    assert "dd  [available]" in listing
    assert "width=128" in listing
    assert "broken  [unavailable: solver 'broken' cannot be loaded" in listing


def test_an_unknown_solver_is_refused():
    assert_refused(in_process("solvers", "hybird"), "did you mean 'hybrid'")


def test_a_solver_of_another_problem_says_so(tmp_path):
    code = "import ddbench\nclass Mine(ddbench.Solver):\n problem = 'cover'\n solve = print"
    (tmp_path / "covers.py").write_text(code)
    assert in_process("solvers", "covers.py", "dd", cwd=tmp_path).stdout.count("[solves") == 1
