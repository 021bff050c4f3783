import pytest

from ddbench.generators.suites import SUITES
from ddbench.report.analysis.published import published_rows, published_table6


@pytest.mark.parametrize("suite", ["paper-test", "paper-test-2"])
def test_each_group_of_either_suite_finds_its_published_row(suite):
    groups = {recipe.group_name for recipe in SUITES[suite]}
    rows = published_rows([*groups, "ER-10-20"])
    assert sorted(rows.index) == sorted(groups)
    assert (rows.to_numpy() == published_table6().to_numpy()).all()
