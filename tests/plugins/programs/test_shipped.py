"""The solver files that come with ddbench. Stand-ins print in the layouts of the real programs."""

import pytest

from ddbench import Graph, InputError, solve
from ddbench.plugins.specs import create_solver

PATH = Graph(5, [(v, v + 1) for v in range(4)], "abcde")
CLISAT = r"\033[1;32msolving....\n%s4 0 2  [3]\nomega:3\tts(s):0.1\tsteps:9\n"
CLISAT_2025 = r"solving....\nw:3\tt_par: 0\t#steps: 9\n*****\n4 0 2  [3]\n"
MOMC = r"c  Size| Index|\nc    2 |  3 |\nM 5 1 3 \ns Instance g Max_CLQ 3 Branching 9 Time 0s\n"
KAMIS = r"""[ "$(head -n 1 "$1")" = "5 4" ] && printf '1\n0\n1\n0\n1\n' > "${2#--output=}"
printf 'Size:\t\t3\t[0.1]\n7\nTime found:\t\t0.5\n'"""
TSM = r"""grep -q '^v 5 1$' "$1" && printf 'C  1 |  2 | 0 0 0 0| 1 0.00 \nM 5 1 3 \n'
printf '>>g |V| 5 |E| 6 D 0.6 max_weight 3 branches 9 read_time 0.01 \n'"""
PACE = r"""[ "$(head -n 1)" = "p td 5 4" ] && printf 'c 1 remark\ns vc 5 2\n2\n4\n'"""


@pytest.mark.parametrize(
    ("name", "script", "status", "stats"),
    [
        ("clisat", f"printf '{CLISAT}' ''", "optimal", {"steps": 9}),
        ("clisat", f"printf '{CLISAT}' 'exiting on time out\n'", "timeout", {"steps": 9}),
        ("momc", f"printf '{MOMC}'; exit 1", "optimal", {"branchings": 9}),
        ("kamis", KAMIS, "timeout", {"time_to_best": 0.5}),
        ("kamis-online", KAMIS, "timeout", {}),
        ("kamis-weighted", KAMIS + "; echo MIS_weight_check 3", "optimal", {}),
        ("kamis-weighted", KAMIS + "; echo %timeout; echo MIS_weight_check 3", "timeout", {}),
        ("kamis-struction", KAMIS + "; echo %optimal", "optimal", {}),
        ("kamis-struction", KAMIS, "timeout", {}),
        ("tsm-mwc", TSM, "optimal", {"branchings": 9}),
        ("pace", PACE, "optimal", {}),
        ("pace-heuristic", PACE, "timeout", {}),
    ],
)
def test_each_layout_is_read(name, script, status, stats, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stand-in").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "stand-in").chmod(0o755)
    result = solve(PATH, f"{name}:program=./stand-in")
    assert (result.status, result.solution, result.stats) == (status, tuple("ace"), stats)


def clisat(folder, arguments, output):
    """As the real releases do, it refuses any other number of arguments."""
    script = (
        f"""echo "$@" >> '{folder}/calls'\n[ $# = {arguments} ] || exit 255\nprintf '{output}' ''"""
    )
    (folder / "CliSAT").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "CliSAT").chmod(0o755)
    return f"clisat:program={folder}/CliSAT"


def calls(folder):
    return [line.split()[1:] for line in (folder / "calls").read_text().splitlines()]


@pytest.mark.parametrize("output", [CLISAT, CLISAT_2025])
def test_a_later_clisat_gets_its_fourth_argument_and_is_found_out_off_the_clock(output, tmp_path):
    spec = clisat(tmp_path, 4, output)
    create_solver(spec).check_available()
    trials = len(calls(tmp_path))
    result = solve(PATH, spec, time_limit=77)
    assert (result.status, result.solution, result.stats) == ("optimal", tuple("ace"), {"steps": 9})
    assert calls(tmp_path)[trials:] == [["77", "1", "1"]]
    solve(PATH, f"{spec}:heuristic=0", time_limit=77)
    assert calls(tmp_path)[-1] == ["77", "1", "0"]


def test_the_first_clisat_keeps_the_digest_of_its_stored_runs_until_it_is_replaced(tmp_path):
    spec = clisat(tmp_path, 3, CLISAT)
    versions = create_solver(spec).versions()
    assert versions == {"solver_file": "84562af92f5b", "program": versions["program"]}
    with pytest.raises(InputError, match="has no option heuristic"):
        solve(PATH, f"{spec}:heuristic=0")
    assert solve(PATH, clisat(tmp_path, 4, CLISAT_2025)).status == "optimal"
    assert "variant" in create_solver(spec).versions()
    assert "255" in solve(PATH, clisat(tmp_path, 5, CLISAT)).message


@pytest.mark.parametrize(
    ("variant", "words"),
    [
        ("command = ['other', '{graph}']", "the same program"),
        ("command = ['sh', '{graph}', '{depth}']", "unknown placeholder"),
        ("command = ['sh', '{graph}']\nweighted_command = ['sh', '{graph}']", "only if"),
        ("command = ['sh', '{graph}']\n[variants.patterns]\noptimal = 'x'", "needs a solution"),
        ("format = 'metis'", "unknown key"),
    ],
)
def test_a_faulty_variant_is_refused(variant, words, tmp_path):
    text = f"command = ['sh', '{{graph}}']\n[patterns]\nsize = '(.*)'\n[[variants]]\n{variant}\n"
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=words):
        create_solver(str(tmp_path / "mine.toml"))


def test_a_missing_program_and_a_graph_that_is_too_large_are_explained():
    with pytest.raises(InputError, match=":program=/path"):
        solve(PATH, "momc:program=no-such-program")
    with pytest.raises(InputError, match="at most 10,000 vertices"):
        solve(Graph(10_001), "momc:program=sh", problem="clique")
    with pytest.raises(InputError, match="a solver for clique needs the complement"):
        solve(Graph(20_000), "clisat:program=sh")
