"""What the figures draw, read back from their axes."""

from itertools import pairwise

import pytest
from made_up import report_of, run, timeout
from matplotlib.colors import to_hex

from ddbench.report.content.figures.charts import MOST_SOLVERS
from ddbench.report.render.images import draw, to_images

OTHER = "hybrid:n_ilp=150"


@pytest.fixture(scope="module")
def plots():
    runs = [run("A-1", "ilp", 8), run("A-2", "ilp", 2), timeout("A-3", "ilp")]
    for i, time in enumerate([2, 4, 16], start=1):
        runs.append(run(f"A-{i}", "dd", 50, stats={"dd_nodes": 1000}))
        runs.append(run(f"A-{i}", "hybrid", time, stats={"dd_nodes": 10**i, "sub_ilps": i - 1}))
        runs.append(run(f"A-{i}", OTHER, 40, stats={"dd_nodes": 7, "sub_ilps": 3}))
    return {name: draw(plot) for name, plot in report_of(runs).plots.items()}


def lines(figure, spec, plots):
    """The lines in the colour that the cactus plot's legend gives this solver."""
    legend = plots["cactus"].legends[0]
    labels = [label.get_text() for label in legend.get_texts()]
    colour = legend.legend_handles[labels.index(spec)].get_color()
    return [line for line in figure.axes[0].lines if to_hex(line.get_color()) == to_hex(colour)]


def test_cactus_counts_solved_runs_only(plots):
    [line] = lines(plots["cactus"], "ilp", plots)
    assert line.get_xydata().tolist() == [[1, 2], [2, 8]]


def test_profile_ends_at_the_share_solved(plots):
    [line] = lines(plots["profile"], "ilp", plots)
    assert line.get_xdata()[:2].tolist() == [1, 4]
    assert line.get_ydata() == pytest.approx([100 / 3, 200 / 3, 200 / 3])


def test_figure7_has_the_hybrids_against_ilp_and_marks_time_outs(plots):
    solved, unsolved = lines(plots["figure7"], "hybrid", plots)
    assert solved.get_xydata().tolist() == [[2, 8], [4, 2]]
    assert (unsolved.get_xydata().tolist(), unsolved.get_markerfacecolor()) == ([[16, 100]], "none")
    assert lines(plots["figure7"], OTHER, plots)[0].get_marker() != solved.get_marker()
    assert lines(plots["figure7"], "dd", plots) == []
    assert plots["figure7"].axes[0].get_xscale() == "log"


@pytest.mark.parametrize(("name", "ends"), [("figure8", [10, 1000]), ("figure9", [0, 2])])
def test_boxes_keep_the_colour_and_reach_the_extremes(plots, name, ends):
    [whisker] = lines(plots[name], "hybrid", plots)
    low, high = plots[name].axes[0].get_xlim()
    assert list(whisker.get_xdata()) == ends
    assert low < ends[0] < ends[1] < high


def test_with_more_solvers_than_colours_the_caption_says_so():
    runs = [run("A-1", f"s{i}", i + 1) for i in range(MOST_SOLVERS + 2)]
    plot = report_of(runs).plots["cactus"]
    assert "Not shown: 2 solvers" in plot.caption
    assert len({line.get_color() for line in draw(plot).legends[0].legend_handles[:-1]}) == 12


def test_the_same_runs_give_the_same_file():
    plot = report_of([run("A-1", "a")]).plots["cactus"]
    assert to_images(plot, ["svg", "pdf"]) == to_images(plot, ["svg", "pdf"])


@pytest.mark.parametrize(("least", "most"), [(268, 600), (450, 900), (600, 610), (2000, 7200)])
def test_the_numbers_on_a_narrow_axis_do_not_overlap(least, most):
    runs = [run("A-1", spec, most, time_limit=7200.0) for spec in "abcd"]
    runs += [run("A-2", spec, least, time_limit=7200.0) for spec in "abcd"]
    figure = draw(report_of(runs).plots["head-to-head"])
    figure.draw_without_rendering()
    axes = figure.axes[0]
    low, high = axes.get_xlim()
    labels = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert all(left.x1 + 1 < right.x0 for left, right in pairwise(boxes))


@pytest.mark.parametrize("nodes", [(15, 750), (2, 9), (20, 3000)])
def test_a_logarithmic_axis_has_enough_ticks_to_read_its_scale(nodes):
    runs = [run(f"A-{count}", "dd", stats={"dd_nodes": count}) for count in nodes]
    axes = draw(report_of(runs).plots["figure8"]).axes[0]
    low, high = axes.get_xlim()
    assert sum(low <= tick <= high for tick in axes.get_xticks()) >= 2
