import fcntl
import logging
import os
import runpy
import subprocess
import sys
import tempfile

import pytest

from ddbench.solvers.kernels import cache

PROGRAM = """
from ddbench.solvers.kernels.jit import kernel

@kernel
def answer(x):
    return x + {}

print(answer(40))
"""


def start(tmp_path, before="", **environment):
    """The program in a process of its own."""
    code = f"import logging, runpy; logging.basicConfig(level=logging.INFO); {before}\n"
    code += f"runpy.run_path({str(tmp_path / 'program.py')!r}, run_name='__main__')"
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def forget():
    for function in (cache._folder, cache._scan, cache._say_once):
        function.cache_clear()


@pytest.fixture
def run(tmp_path, monkeypatch, caplog, capsys):
    """Run the program as if in a new process. Returns its log, once it has printed the answer."""

    def run(answer=42):
        forget()
        caplog.clear()
        runpy.run_path(str(tmp_path / "program.py"), run_name="__main__")
        assert capsys.readouterr().out == f"{answer}\n"
        return caplog.text

    (tmp_path / "program.py").write_text(PROGRAM.format(2))
    monkeypatch.setenv("DDBENCH_CACHE_DIR", str(tmp_path / "cache"))
    caplog.set_level(logging.INFO, cache.logger.name)
    yield run
    forget()


def test_of_several_processes_one_compiles_and_says_so_until_the_source_changes(tmp_path, run):
    outputs = [process.communicate() for process in [start(tmp_path) for _ in range(2)]]
    assert [out for out, _ in outputs] == ["42\n"] * 2
    assert sum("compiling" in err for _, err in outputs) == 1
    assert not list(tmp_path.glob("__pycache__/*.nb?")), "nothing is written beside the source"
    assert run() == ""

    (tmp_path / "program.py").write_text(PROGRAM.format(3))
    assert "compiling" in run(answer=43)


@pytest.mark.parametrize("flaw", ["cannot be made", "others can write to it"])
def test_an_unfit_cache_folder_gives_way_to_a_private_one(tmp_path, flaw, run, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    if flaw == "cannot be made":
        (tmp_path / "cache").write_text("a file")
    else:
        (tmp_path / "cache/kernels").mkdir(parents=True)
        (tmp_path / "cache/kernels").chmod(0o777)
    run()
    assert [path.parts[-3] for path in tmp_path.rglob("*.kernel")] == [f"ddbench-{os.getuid()}"]


def test_a_damaged_kernel_is_compiled_again_and_replaced(tmp_path, run):
    run()
    [file] = tmp_path.rglob("*.kernel")
    whole = file.read_bytes()
    for damaged in (b"", whole[:-100], whole[:2000] + bytes([whole[2000] ^ 1]) + whole[2001:]):
        file.write_bytes(damaged)
        assert "is damaged" in run()
    assert run() == ""


@pytest.mark.usefixtures("run")
def test_with_no_room_on_the_disk_it_goes_on_uncached(tmp_path):
    tiny_files = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    out, log = start(tmp_path, tiny_files, PYTHONDONTWRITEBYTECODE="1").communicate()
    assert (out, "cannot be cached" in log) == ("42\n", True)
    assert not any(file.stat().st_size for file in (tmp_path / "cache/kernels").iterdir())


def test_without_file_locks_two_processors_keep_their_code_apart(tmp_path, run, monkeypatch):
    def refuse(*_):
        raise OSError(37, "No locks")

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert start(tmp_path, NUMBA_CPU_NAME="generic").communicate()[0] == "42\n"
    [theirs] = tmp_path.rglob("*.kernel")
    assert "compiling" in run()
    assert run() == ""
    [ours] = set(tmp_path.rglob("*.kernel")) - {theirs}
    ours.write_bytes(theirs.read_bytes())
    assert "is damaged" in run()


def test_the_fingerprint_covers_files_that_are_imported_indirectly(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_SOLVERS", tmp_path)
    (tmp_path / "a.py").write_text("from ddbench.solvers.b import x\n")
    (tmp_path / "b.py").write_text("from ddbench.solvers import (\n    c,\n)\n")
    prints = set()
    for text in ("x = 1", "x = 2"):
        (tmp_path / "c.py").write_text(text)
        cache._scan.cache_clear()
        prints.add(cache._fingerprint(tmp_path / "a.py"))
    assert len(prints) == 2
