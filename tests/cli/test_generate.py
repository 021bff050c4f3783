import pytest
from commands import assert_refused, in_process

from ddbench.generators.families import Settings, generate_graph
from ddbench.generators.folder import shipped_manifest
from ddbench.generators.suites import Group
from ddbench.instances.manifest import read_manifest


def test_with_no_arguments_it_writes_the_demo_suite(tmp_path):
    finished = in_process("generate", cwd=tmp_path)
    assert finished.returncode == 0, finished.stderr
    assert "instances/generated" in finished.stdout
    assert read_manifest(tmp_path / "instances" / "generated") == shipped_manifest("demo")


def test_the_manifest_holds_all_that_rebuilds_a_graph(tmp_path):
    flags = "--families erws,BAHK --sizes 30,40 --densities 12.5% --count 2 --seed 5 --out ."
    changed = "--rewiring 0.1 --triad 0.9 --link-fraction 0.05 --er-ratio 1"
    in_process("generate", *flags.split(), *changed.split(), cwd=tmp_path)
    settings = Settings(rewiring=0.1, triad=0.9, link_fraction=0.05, er_ratio=1)
    entries = read_manifest(tmp_path).values()
    assert len(entries) == 8
    for entry in entries:
        assert entry.parameters.items() >= Group(entry.family, 0).settings_used(settings).items()
        assert generate_graph(entry.family, entry.n, 12.5, entry.seed, settings).hash == entry.hash


@pytest.mark.parametrize(
    ("density", "words"), [("70,80", "BA stops near 53%"), ("0.2", "densities are in percent")]
)
def test_a_density_out_of_reach_is_warned_of_once(tmp_path, density, words):
    flags = ["--families", "BA,HK", "--sizes", 20, "--densities", density]
    finished = in_process("generate", *flags, cwd=tmp_path)
    assert (finished.returncode, finished.stderr.count("warning: ")) == (0, 1)
    assert words in finished.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--densities 20,150", "150"),
        ("--families ER,WSBX", "did you mean"),
        ("--families ,", "--families is empty"),
        ("--sizes 10.5", "whole numbers"),
        ("--suite paper", "paper-test"),
        ("--suite demo --sizes 10", "not both"),
        ("--count 0", "count"),
        ("--seed -1", "seed"),
        ("--rewiring 30", "rewiring"),
        ("--out /dev/null", "is a file"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, flags, cause):
    assert_refused(in_process("generate", *flags.split(), cwd=tmp_path), cause)
    assert not any(tmp_path.iterdir())
