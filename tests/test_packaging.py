"""What pyproject.toml asks pip to install."""

import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT, SETUPTOOLS = SETTINGS["project"], SETTINGS["tool"]["setuptools"]
EXTRAS = PROJECT["optional-dependencies"]


def versions(lines, operator):
    return {
        requirement.name: clause.version
        for requirement in map(Requirement, lines)
        for clause in requirement.specifier
        if clause.operator == operator
    }


def test_every_folder_of_source_is_listed_as_a_package():
    """An editable install finds an unlisted folder anyway, but a wheel leaves it out."""
    found = {
        ".".join([package, *file.parent.relative_to(ROOT / folder).parts])
        for package, folder in SETUPTOOLS["package-dir"].items()
        for file in (ROOT / folder).rglob("*.py")
    }
    assert sorted(SETUPTOOLS["packages"]) == sorted(found)


def test_the_oldest_set_that_is_tested_is_exactly_the_lower_bounds():
    declared = PROJECT["dependencies"] + EXTRAS["xgboost"]
    lines = (ROOT / ".ci" / "oldest.txt").read_text("utf-8").splitlines()
    pinned = versions([line for line in lines if not line.startswith("#")], "==")
    assert pinned == versions(declared, ">=")
    assert pinned.keys() == {Requirement(line).name for line in declared}


def test_the_libraries_whose_internals_the_kernels_use_are_capped():
    assert versions(PROJECT["dependencies"], "<").keys() >= {"numba", "llvmlite"}


def test_only_its_own_extra_installs_an_xgboost():
    groups = {"dependencies": PROJECT["dependencies"], **EXTRAS}
    assert [name for name, lines in groups.items() if "xgboost" in str(lines)] == ["xgboost"]


def test_python_in_a_clone_finds_the_subpackages_with_nothing_installed():
    """There the folder ddbench hides an installed package. -S hides an editable one too."""
    code = "import ddbench.generators, ddbench.instances, ddbench.ml, ddbench.solvers"
    subprocess.run([sys.executable, "-S", "-c", code], cwd=ROOT, check=True)
