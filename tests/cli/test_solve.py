import json
import signal
import subprocess

import pytest
from commands import DDBENCH, assert_refused, in_process
from misbehaving import install, is_running, noted, wait_until, write_cycles


@pytest.fixture
def here(tmp_path):
    return {"cwd": write_cycles(tmp_path, [6]), "env": install(tmp_path)}


def test_json_is_the_record_alone_and_the_compiling_note_reaches_the_user(here):
    spec = "actor:act=compile:notes=."
    finished = in_process("solve", "c6.dimacs", "--solver", spec, "--complement", "--json", **here)
    record = json.loads(finished.stdout)
    assert (record["status"], record["objective"], record["solver"]) == ("optimal", 2, spec)
    assert finished.stderr == "compiling for the test\n"


def test_a_clq_file_gets_a_reminder(here):
    (here["cwd"] / "c6.dimacs").rename(here["cwd"] / "c6.clq")
    finished = in_process("solve", "c6.clq", "--solver", "actor", **here)
    assert "set    1 3 5" in finished.stdout
    assert finished.stderr.count("--problem clique") == 1


def test_ctrl_c_inside_native_code_prints_the_best_set_and_bound(here):
    command = [*DDBENCH, "solve", "c6.dimacs", "--solver", "actor:act=hang:notes=."]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **here)
    wait_until(lambda: noted(here["cwd"]))
    process.send_signal(signal.SIGINT)
    lines = process.communicate(timeout=30)[0].splitlines()
    assert {"status interrupted", "size   1", "bound  6", "set    1"} <= set(lines)
    assert process.returncode == 130
    assert not any(map(is_running, noted(here["cwd"])))


@pytest.mark.parametrize(
    ("spec", "words"),
    [("actor:act=unlicensed", "the licence allows 1,000 rows"), ("actor:akt=1", "'act'")],
)
def test_what_the_user_can_mend_is_one_line(here, spec, words):
    assert_refused(in_process("solve", "c6.dimacs", "--solver", spec, **here), words)


def test_a_crash_exits_with_one_and_shows_the_log(here):
    finished = in_process("solve", "c6.dimacs", "--solver", "actor:act=raise", **here)
    assert finished.returncode == 1
    assert "in _raise" in finished.stderr
