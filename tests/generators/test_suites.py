import dataclasses
from pathlib import Path

import pytest
from by_keywords import as_instance
from oracles import optimum

from ddbench.generators.families import FAMILIES, Settings
from ddbench.generators.folder import describe, shipped_manifest
from ddbench.generators.suites import SUITES, Group, Recipe, Suite, grid

SMOKE = Path(__file__).parents[2] / "instances" / "smoke"


def test_the_paper_suites_have_the_paper_sizes():
    assert (len(SUITES["paper-test"].groups), len(SUITES["paper-test"])) == (28, 700)
    assert len({recipe.file_name for recipe in SUITES["paper-train"]}) == 18_500


@pytest.mark.parametrize("name", SUITES)
def test_every_suite_has_all_ten_families(name):
    assert {group.family for group in SUITES[name].groups} == set(FAMILIES)


def test_training_graphs_are_in_no_other_suite():
    training = {recipe.seed for recipe in SUITES["paper-train"]}
    others = [SUITES["paper-test"], SUITES["demo"], Suite(SUITES["paper-train"].groups, 25)]
    assert len(training) == 18_500
    assert training.isdisjoint(recipe.seed for suite in others for recipe in suite)


def test_a_larger_suite_changes_no_graph():
    small = Suite(grid(["WSBA"], [30], [20]), count=2)
    large = Suite(grid(["ER", "WSBA"], [20, 30], [10, 20.0]), count=3)
    hashes = [{recipe.file_name: recipe.graph().hash for recipe in s} for s in (small, large)]
    assert hashes[0].items() < hashes[1].items()


def test_names_tell_unlike_graphs_apart():
    recipe = Recipe(Group("WS", 50, 12.5), 3, base_seed=7, settings=Settings(rewiring=0.1, triad=1))
    assert recipe.group_name == "WS-50-12.5-rewiring0.1"
    assert recipe.file_name == "WS-50-12.5-rewiring0.1-s7-03.dimacs"


@pytest.mark.parametrize("name", ["smoke", "demo", "paper-test"])
def test_seeds_still_give_the_graphs_of_the_shipped_manifests(name):
    """This pins the hashes. If it fails, networkx or a generator has changed the graphs."""
    shipped = shipped_manifest(name)
    assert list(shipped) == [recipe.file_name for recipe in SUITES[name]]
    for recipe in dataclasses.replace(SUITES[name], count=1):
        entry = shipped[recipe.file_name]
        assert describe(recipe, recipe.graph()) == dataclasses.replace(entry, optimum=None)


def test_the_smoke_files_have_their_listed_hashes_and_optima():
    for entry in shipped_manifest("smoke").values():
        graph = as_instance(SMOKE / entry.file).data
        assert (graph.hash, optimum(graph)) == (entry.hash, entry.optimum)
