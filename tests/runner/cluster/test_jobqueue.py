"""The user's dask-jobqueue settings and SBATCH_ variables, beside what a run needs."""

import shlex
from importlib.util import find_spec

import networkx as nx
import pytest
from mock_slurm import LOOPBACK_INTERFACE, MockSlurm

import ddbench
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.runner.cluster import slurm_jobs
from ddbench.runner.cluster.slurm import Slurm, _job_class

pytestmark = [
    pytest.mark.skipif(not find_spec("dask_jobqueue"), reason="needs the cluster extra"),
    pytest.mark.filterwarnings("ignore:.* has been renamed to :FutureWarning"),
]

LIMITS = Conditions(time_limit=600, memory_limit=1000, threads=2)
EXTRA = "job-extra-directives"


def configured(settings):
    import dask

    _job_class()  # the defaults must be loaded before they are set aside
    return dask.config.set({f"jobqueue.slurm.{name}": value for name, value in settings.items()})


def shown(settings, out, **flags):
    with configured(settings):
        return Slurm(LIMITS, out, 1, **flags).job_script()


@pytest.mark.parametrize(
    ("settings", "flags", "wanted"),
    [
        ({}, {}, "--job-name=ddbench --cpus-per-task=2 --mem=2024M --time=01:15:30"),
        (
            {"name": "mine", "cores": 8, "processes": 4, "memory": "16GiB", "walltime": "2:00:00"},
            {},
            "--job-name=mine --cpus-per-task=8 --mem=16G --time=2:00:00",
        ),
        ({"cores": 8, "job-cpu": 3, "job-mem": "0"}, {}, "--cpus-per-task=3 --mem=0"),
        (
            {"job-cpu": 1, "job-mem": "1G", "walltime": "10"},
            {},
            "--cpus-per-task=2 --mem=2024M --time=01:15:30",
        ),
        (
            {"job-mem": "9G", "walltime": "2:00:00", "cores": 8},
            {"time": "30", "memory": 3000, "option": ("-c 4", "--comment='a b'")},
            "--mem=3000M --time=00:30:00 --cpus-per-task=4 '--comment=a b'",
        ),
        ({EXTRA: ["-t UNLIMITED -C fast", "--mem 5000"]}, {}, "--time=UNLIMITED --mem=5000"),
        ({EXTRA: ["--mem-per-cpu=100"]}, {}, "--mem-per-cpu=1012M"),
        ({EXTRA: ["-o /o/%J.out", "-e /e/%j"]}, {}, "--output=/o/%j.out --error=/e/%j"),
        ({"log-directory": "/my logs/5%"}, {}, "'--error=/my logs/5%%/%j.log'"),
    ],
)
def test_flags_win_over_settings_which_are_raised_to_hold_a_run(settings, flags, wanted, tmp_path):
    command = shlex.split(shown(settings, tmp_path, **flags).splitlines()[-1])
    assert set(shlex.split(wanted)) <= set(command)
    assert sum(word.startswith("--mem") for word in command) == 1


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        ({EXTRA: ["--exclusive", "-t 90 -C fast"]}, "\n#SBATCH --exclusive\n#SBATCH -t 90 -C fast"),
        ({"job-extra": ["--exclusive"]}, "\n#SBATCH --exclusive\n"),
        ({"queue": "long", "account": "lab"}, "\n#SBATCH -p long\n#SBATCH -A lab\n"),
        ({"job-script-prologue": ["module load gcc"]}, "\nmodule load gcc\ntrap : TERM\n"),
        ({"env-extra": "module load gcc"}, "\nmodule load gcc\n"),
        ({"shebang": "#!/bin/zsh"}, "#!/bin/zsh\n"),
        ({"python": "apptainer exec a.sif python"}, "\napptainer exec a.sif python -m "),
        ({"worker-command": "my.worker"}, " -m my.worker "),
        ({"death-timeout": 7, "local-directory": "$TMP"}, "timeout 7 --local-directory $TMP "),
        ({"worker-extra-args": ["--lifetime", "55m"]}, " --lifetime 55m "),
        ({"extra": ["--lifetime", "55m"]}, " --lifetime 55m "),
    ],
)
def test_each_setting_reaches_the_script(settings, text, tmp_path):
    assert text in shown(settings, tmp_path)


def test_each_thread_gets_a_whole_core_unless_the_user_has_chosen_the_cpus(tmp_path):
    for settings in ({}, {"job-cpu": 72}, {EXTRA: ["--hint=multithread"]}):
        assert ("#SBATCH --threads-per-core=1" in shown(settings, tmp_path)) == (not settings)


def test_a_directive_that_the_site_refuses_is_skipped_unless_a_flag_gives_it(tmp_path):
    settings = {"job-directives-skip": ["--mem"]}
    assert "--mem=" not in shown(settings, tmp_path)
    assert "--mem=3000M" in shown(settings, tmp_path, memory=3000)


def test_a_time_in_the_users_file_counts_even_if_it_is_the_default(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_JOBQUEUE__SLURM__WALLTIME", "00:30:00")
    assert "--time=00:30:00" in shown({}, tmp_path)


def test_the_scheduler_takes_its_own_interface_or_else_the_workers(tmp_path):
    def scheduler_options(interface):
        return Slurm(LIMITS, tmp_path, 1, interface=interface).scheduler_options

    with configured({"interface": "nothing0"}):
        assert scheduler_options(LOOPBACK_INTERFACE)["interface"] == LOOPBACK_INTERFACE
        with pytest.raises(InputError, match=r"'nothing0'.*scheduler-options"):
            scheduler_options(None)
    own = {"host": "127.0.0.1", "port": 8786, "protocol": "tcp", "dashboard_address": ":8787"}
    with configured({"interface": "nothing0", "scheduler-options": own}):
        options = scheduler_options(None)
    assert "interface" not in options
    assert [options[name] for name in own] == ["127.0.0.1", 8786, "tls", "127.0.0.1:0"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(slurm_jobs, "SECONDS_BEFORE_RETRY", (0.0,))
    monkeypatch.setattr(slurm_jobs, "SECONDS_BETWEEN_POLLS", (0.0, 0.0))
    monkeypatch.setattr("ddbench.runner.cluster.scheduler._SECONDS_BETWEEN_COUNTS", 0.1)

    def run(settings):
        with configured({"interface": LOOPBACK_INTERFACE} | settings):
            out = tmp_path / "out"
            ddbench.run(nx.path_graph(3), "clique", slurm=True, memory_limit=500, out=out)

    return run


def test_a_job_follows_the_settings_whatever_the_variables_say(run, tmp_path, monkeypatch):
    slurm = MockSlurm(tmp_path / "bin", monkeypatch)
    slurm.plan("crash")
    variables = {"ERROR": tmp_path / "unread", "TIMELIMIT": 1, "WAIT": 1, "ARRAY_INX": "1-3"}
    for name, value in variables.items():
        monkeypatch.setenv(f"SBATCH_{name}", str(value))
    settings = {"log-directory": tmp_path / "my logs", "shared-temp-directory": tmp_path / "keys"}
    with pytest.raises(InputError, match=r"no module named dask \(see .*my logs/2\.log"):
        run(settings | {"worker-extra-args": ["--nthreads", 4]})
    assert "--time=01:00:00" in slurm.options(1)
    passed_on = (slurm.folder / "1.variables").read_text().splitlines()
    assert {line.partition("=")[0] for line in passed_on} == {"SBATCH_ERROR", "SBATCH_TIMELIMIT"}
    script = (slurm.folder / "1.sh").read_text()
    assert "tls://127.0.0.1:" in script
    assert f"--interface {LOOPBACK_INTERFACE}" in script
    assert f"--tls-key {tmp_path}/keys/" in script
    assert script.rpartition("--nthreads ")[2].startswith("1 ")


def test_scheduler_options_that_dask_refuses_are_named(run, tmp_path, monkeypatch):
    MockSlurm(tmp_path / "bin", monkeypatch)
    with pytest.raises(InputError, match=r"no_such_option.*scheduler-options"):
        run({"scheduler-options": {"no_such_option": 1}})
