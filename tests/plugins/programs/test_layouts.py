"""Standard input, output files, vectors, covers, options and counters, through real programs."""

import json
import random

import pytest
from misbehaving import best_set
from oracles import random_graph

import ddbench
from ddbench import Graph, InputError, solve
from ddbench.plugins.specs import create_solver

PATH = Graph(7, [(v, v + 1) for v in range(6)], range(1, 8))
ALL = (1, 3, 5, 7)
ANY = "patterns.solution = '^x(.*)'\npatterns.optimal = '^done'\n"
COVER, VECTOR = 'problem = "cover"\n', "vector = true\n"


@pytest.fixture
def shell(tmp_path):
    """A solver file for a shell script, which finds its arguments in $1 and on."""

    def solver_file(script, keys=ANY, arguments=("{graph}",)):
        command = json.dumps(["sh", "-c", script, "sh", *arguments])
        (tmp_path / "mine.toml").write_text(f"command = {command}\n{keys}")
        return str(tmp_path / "mine.toml")

    return solver_file


def prints(text):
    return "printf '{}'".format(text.replace("|", "\\n"))


def test_the_graph_can_come_on_standard_input(shell):
    script = 'read p edge n m; echo "x 1 $n"'
    assert solve(PATH, shell(script, f"stdin = true\n{ANY}", ())).solution == (1, 7)
    with pytest.raises(InputError, match="add stdin = true"):
        create_solver(shell(script, ANY, ()))


def test_a_set_is_read_from_the_output_file_and_not_from_what_is_printed(shell):
    spec = shell('echo x 1 2; echo done; printf "x 1 3 5 7" > "$2"', ANY, ["{graph}", "{output}"])
    result = solve(PATH, spec)
    assert (result.status, result.solution) == ("optimal", ALL)
    missing = solve(PATH, shell("echo x 1; echo done", ANY, ["{graph}", "{output}"]))
    assert (missing.status, missing.message) == ("error", "it wrote nothing to its {output} file")


@pytest.mark.parametrize(
    ("output", "keys"),
    [
        ("x 1 0 1 0 1 0 1", VECTOR),
        ("x1010101", VECTOR),
        ("x1|x0|x1|x0|x1|x0|x1", VECTOR),
        ("x[1.0, -0.0, 0.9999999,|x 1e-9, 1, 0, 1]", VECTOR),
        ("x[True, False, True, False, True, False, True]", VECTOR),
        ("x0100010|x1010101|x0000001", VECTOR),
        ("x 1 0 1| 0 1 0 1 # 4", VECTOR + "patterns.continuation='^ (.*)'\npatterns.comment='#'\n"),
        ("x0101010", VECTOR + COVER),
        ("x 2 4 6", COVER),
        ("x 1 3 5 7|x 2 4 6", COVER),
        ("x 1 3 5", COVER + "first_vertex = 0\n"),
        ("x2|x4|x6", COVER + "join_lines = true\n"),
        ("s|x1|x3|x5|x7|s|x2|x4|x6", COVER + "patterns.set_start = '^s'\n"),
        ("size 3|x 2 4 6", COVER + "patterns.size = 'size (.*)'\n"),
    ],
)
def test_vectors_and_covers_give_the_set(shell, output, keys):
    result = solve(PATH, shell(prints(f"{output}|done"), keys + ANY))
    assert (result.status, result.solution) == ("optimal", ALL), result.message


@pytest.mark.parametrize(
    ("output", "keys", "status", "words"),
    [
        ("x 1 0 1", VECTOR, "error", "3 entries, but the graph has 7"),
        ("x 1 0 1 0 1 0 1 0", VECTOR, "error", "8 entries"),
        ("x 1 3 5 7", VECTOR, "error", "not all 0 and 1"),
        ("x 1 0 0.5 0 1 0 1", VECTOR, "error", "not all 0 and 1"),
        ("x2|x4|x6", COVER, "error", "join_lines = true"),
        ("x1|x0|x1|x0|x1|x0|x1", "join_lines = true\n", "error", "vector = true"),
        ("x 2 4", COVER, "wrong", "are not"),
        ("x 2 4 6 8", COVER, "wrong", "are not"),
        (
            "size 2|x 2 4 6",
            COVER + "patterns.size='size (.*)'\n",
            "wrong",
            "cover of 2 but lists 3",
        ),
        ("x 0 2 4 6", "", "wrong", "numbered from 0 (first_vertex = 0 in"),
        ("x 1 3 5 7", "first_vertex = 0\n", "wrong", "numbered from 1 (first_vertex = 1 in"),
        ("x 2 3 5 6", "", "wrong", 'as a vertex cover (problem = "cover" in'),
        ("x 2 4 6", "", "wrong", 'as a vertex cover (problem = "cover" in'),
        (
            "x 0 1 3 5",
            "",
            "wrong",
            'from 0 as a vertex cover (first_vertex = 0, problem = "cover" in',
        ),
        ("x 3 4", "", "wrong", 'as a clique (problem = "clique" in'),
        ("x 3 4", "complement = true\n", "wrong", "as an independent set (problem ="),
        ("x 1 0 1 0 1 0 1", "", "wrong", "as a 0/1 vector (vector = true in"),
        ("x 0 1 0 1 0 1 0", COVER, "wrong", "as a 0/1 vector (vector = true in"),
        ("x0110110", VECTOR, "wrong", 'as a vertex cover (problem = "cover" in'),
        (
            "x1001001",
            VECTOR + COVER,
            "wrong",
            'as an independent set (problem = "independent-set" in',
        ),
        ("x 1 4 7", COVER, "wrong", 'as an independent set (problem = "independent-set" in'),
        ("x 0 2 4 6", COVER, "wrong", "numbered from 0 (first_vertex = 0 in"),
    ],
)
def test_a_bad_answer_proves_nothing_and_names_the_likely_key(shell, output, keys, status, words):
    result = solve(PATH, shell(prints(f"{output}|done"), keys + ANY))
    assert result.status == status
    assert words in result.message


def test_an_answer_that_no_reading_saves_gets_no_hint(shell):
    assert "would be" not in solve(PATH, shell("echo x 1 2 3")).message


def test_a_hint_goes_by_the_shuffled_graph_that_the_program_saw(shell, tmp_path):
    leaves_from_0 = """awk '$1 == "e" { d[$2]++; d[$3]++ }
        END { printf "x"; for (v in d) if (d[v] == 1) printf " %d", v - 1; print "" }' "$1" """
    star = Graph(9, [(0, v) for v in range(1, 9)])
    runs = ddbench.run(star, shell(leaves_from_0), shuffle=True, seeds=2, out=tmp_path / "out")
    assert all("numbered from 0 (first_vertex = 0" in message for message in runs.message)


def test_every_notation_of_a_maximum_set_is_read_back(shell):
    draw = random.Random(0)
    for seed in range(20):
        graph = random_graph(draw.randint(1, 14), draw.choice([0, 0.2, 0.6, 1]), seed)
        best, cover, vector = best_set(graph), draw.random() < 0.5, draw.random() < 0.5
        marked = [(v in best) != cover for v in range(graph.n)]
        words = map(int, marked) if vector else [v + 1 for v in range(graph.n) if marked[v]]
        output = "x" + "".join(f"{word}{draw.choice([' ', '|x'])}" for word in words)
        keys = f"join_lines = true\n{COVER * cover}{VECTOR * vector}{ANY}"
        result = solve(graph, shell(prints(f"{output}|done"), keys))
        assert (result.status, result.solution) == ("optimal", tuple(best)), (output, keys)


@pytest.mark.parametrize(
    ("output", "keys", "expected"),
    [
        ("s|x1|x3|x5|x7|s|x2|x4|", COVER + "patterns.set_start = '^s'\n", (2, 4, 6)),
        ("x 2 4", COVER, ()),
        ("x0100010|x10101", VECTOR, (2, 6)),
    ],
)
def test_half_a_cover_or_vector_at_the_limit_is_dropped(shell, output, keys, expected):
    result = solve(PATH, shell(f"{prints(output)}; exec sleep 600", keys + ANY), time_limit=0.3)
    assert (result.status, result.solution) == ("timeout", expected)


def test_a_covers_lower_bound_is_an_upper_bound_on_the_set(shell):
    keys = f"{COVER}{ANY}patterns.bound = 'lower (.*)'"
    assert solve(PATH, shell(prints("x 1 3 5 7|lower 1.5"), keys)).bound == 5


def test_a_program_can_be_left_to_stop_by_itself(shell):
    keys = f"sigterm = false\ntime_margin = 0.5\n{ANY}counters.told = 'told (.*)'"
    script = "trap 'echo x 1 2' TERM; echo told $2; sleep 0.3; echo x 1 3"
    result = solve(PATH, shell(script, keys, ["{graph}", "{time_limit}"]), time_limit=0.2)
    assert (result.status, result.stats["told"]) == ("timeout", 0.1)


def test_a_line_can_withdraw_the_claim_of_a_proof(shell):
    spec = shell(prints("gave up|x 1 4 7|done"), f"{ANY}patterns.not_optimal = 'gave up'")
    assert (solve(PATH, spec).status, solve(PATH, spec).bound) == ("timeout", 7)


def test_options_fill_the_command_and_counters_keep_their_last_value(shell):
    keys = f"""{ANY}[options]\nfirst = 1\nrate = 0.5\nmode = "fast"\n[counters]
        rate = 'rate (\\S+)'\nmode = 'mode (.*)'\nnodes = 'nodes (.*)'\nabsent = 'absent (.*)'"""
    script = 'echo "x $2"; echo "rate $3 mode $4"; echo nodes 5; echo nodes 12'
    file = shell(script, keys, ["{graph}", "{first}", "{rate}", "{mode}"])
    result = solve(PATH, f"{file}:mode=a b.toml:rate=.50:first=3")
    assert (result.solver, result.solution) == ("mine:first=3:mode=a b.toml", (3,))
    assert result.stats == {"rate": 0.5, "mode": "a b.toml", "nodes": 12}
    for option, words in [("frist=2", "did you mean 'first'"), ("first=a", "a whole number")]:
        with pytest.raises(InputError, match=words):
            create_solver(f"{file}:{option}")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("options.depth = 3", "no effect"),
        ("options.seed = 3", "not as graph"),
        ("options.depth = [3]", "a number or text"),
        ("counters.nodes = 'nodes'", "exactly one group"),
        ("patterns.cover = true", "move it above"),
        ("time_margin = 2", "from 0 to 0.5"),
        ("vector = true\npatterns.set_end = 'e'", "leave out set_start"),
    ],
)
def test_a_bad_key_is_refused(shell, keys, words):
    with pytest.raises(InputError, match=words):
        create_solver(shell("", ANY + keys))


@pytest.fixture
def script(tmp_path):
    def solver_file(text, mode=0o755, program="./run.sh"):
        (tmp_path / "run.sh").write_bytes(text)
        (tmp_path / "run.sh").chmod(mode)
        (tmp_path / "mine.toml").write_text(f'command = ["{program}", "{{graph}}"]\n{ANY}')
        return str(tmp_path / "mine.toml")

    return solver_file


def test_a_script_that_cannot_be_found_or_run_is_refused_with_the_fix(script):
    with pytest.raises(InputError, match=r"lacks its run bit.*chmod \+x .*run\.sh"):
        solve(PATH, script(b"#!/bin/sh\n", mode=0o644))
    with pytest.raises(InputError, match=r"write \./run\.sh"):
        solve(PATH, script(b"#!/bin/sh\n", program="run.sh"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"echo x 1\n", "needs a first line"),
        (b"#!/bin/sh\r\necho x 1\r\n", "Windows line endings"),
        (b"#!/no/such/python\n", "its interpreter /no/such/python"),
    ],
)
def test_a_fault_in_a_scripts_first_line_is_named(script, text, words):
    assert words in solve(PATH, script(text)).message
