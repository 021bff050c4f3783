"""The tables of a training: the paper's Tables 1 to 5, and how the models do as selectors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ddbench.ml.labels import MIN_CLASS
from ddbench.ml.measurements import Measurement
from ddbench.ml.scores import score, select
from ddbench.ml.tasks import EASY_HARD
from ddbench.ml.training import DUMMY, TrainedTask
from ddbench.report.content.table import Column, Filled, Row, Table

_MODELS = {DUMMY: "DUM", "svm": "SVM", "forest": "RF", "xgboost": "XGB"}
_KEY = (
    "DUM guesses in the proportions of the classes, SVM is a support vector machine, RF a random "
    "forest, and XGB, if it is installed, XGBoost."
)
_COUNT, _SCORE, _SHARE = "{:,}".format, "{:.3f}".format, "{:.1%}".format
_FINE = "{:.4f}".format
_RARE = 30  # with fewer test graphs in a class, one of them moves a score by several points


def training_tables(rows: Sequence[Measurement], tasks: Sequence[TrainedTask]) -> list[Table]:
    """The tables in the paper's order. A task that could not be learnt has none."""
    ilp_dd, ilp_no_ilp, easy_hard = tasks
    learnt = ilp_dd, ilp_dd, ilp_no_ilp, easy_hard, easy_hard
    makers = _performance, _importances, _performance, _performance, _importances
    paper = enumerate(zip(learnt, makers, strict=True), 1)
    tables = [_classes(rows, tasks)]
    tables += [make(i, trained) for i, (trained, make) in paper if trained.predicted]
    if selectors := [trained for trained in (ilp_dd, ilp_no_ilp) if trained.predicted]:
        tables.append(_selection(rows, selectors))
    if tried := [trained for trained in tasks if trained.unseen]:
        tables.append(_families(rows, tried))
    return tables


def _classes(rows: Sequence[Measurement], tasks: Sequence[TrainedTask]) -> Table:
    ilp, dd = np.array([(not row.ilp.solved, not row.dd.solved) for row in rows]).T
    specs = [" or ".join(sorted({getattr(row, x).solver for row in rows})) for x in ("ilp", "dd")]
    note = (
        f"Of {len(rows):,} graphs, {specs[0]} left {ilp.sum():,} unsolved, {specs[1]} left "
        f"{dd.sum():,}, and neither solved {(ilp & dd).sum():,}. A label is censored if a time-out "
        "hides which solver is faster. The solver with the smaller remaining gap then wins, and "
        "for ILP/NO-ILP the ILP's gap must be x times smaller. A graph that the ILP did not finish "
        "is hard."
    )
    lines: list[Row] = []
    for trained in tasks:
        labels, title, positive = trained.labels, trained.labels.task.title, trained.labels.positive
        classes = positive, ~positive, labels.censored, labels.censored & positive
        lines.append([title, labels.rule, *(int(members.sum()) for members in classes)])
        if not trained.predicted:
            note += f" {title} has under {MIN_CLASS} graphs in a class, so it has no tables."
    if len({row.family for row in rows}) == 1:
        note += " The graphs are of one family, so none can be left out."
    counts = ("Positive", "Negative", "Censored", "Censored positive")
    columns = [Column("Task"), Column("Positive when"), *(Column(x, _COUNT) for x in counts)]
    return Table("classes", "Class sizes", columns, lines, note=note)


def _performance(number: int, trained: TrainedTask) -> Table:
    task, truth = trained.labels.task, trained.labels.positive[trained.test]
    seen, rarest = ~trained.labels.censored[trained.test], min(truth.sum(), (~truth).sum())
    scores = [score(truth, guess) for guess in trained.predicted.values()]
    lines: list[Row] = [[measure, *(each[measure] for each in scores)] for measure in scores[0]]
    certain = [score(truth[seen], guess[seen])["Accuracy"] for guess in trained.predicted.values()]
    footer: list[Row] = [] if seen.all() else [["Accuracy on uncensored labels", *certain]]
    note = (
        f"Of {len(truth):,} test graphs, {truth.sum():,} are {task.positive} (the positive class) "
        f"and {(~truth).sum():,} are {task.negative}. Always answering the larger class has "
        f"accuracy {1 - rarest / len(truth):.3f}. "
    )
    note += "With a class this small, the scores are rough. " * int(rarest < _RARE) + _KEY
    title = f"Table {number}: Performance when predicting {task.positive} or {task.negative}"
    columns = [Column("Measure"), *(Column(_MODELS[model], _SCORE) for model in trained.predicted)]
    return Table(f"table{number}", title, columns, lines, footer, note)


def _importances(number: int, trained: TrainedTask) -> Table:
    title = f"The five features that RF relies on most for {trained.labels.task.title}"
    columns, lines = [Column("Feature"), Column("Score", _FINE)], [*trained.importances.items()][:5]
    return Table(f"table{number}", f"Table {number}: {title}", columns, lines)


def _selection(rows: Sequence[Measurement], tasks: Sequence[TrainedTask]) -> Table:
    lines: list[Row] = []
    for trained in tasks:
        tested = [rows[i] for i in trained.test]
        for model, use_ilp in trained.predicted.items():
            times = select(tested, use_ilp, needs_features=model != DUMMY)
            par10 = select(tested, use_ilp, needs_features=model != DUMMY, penalty=10)
            shares = times.gap_closed(), times.gap_closed(overhead=False), par10.gap_closed()
            lines.append([f"{trained.labels.task.title} {_MODELS[model]}", *times, *shares])
    seconds = ("Single best", "Virtual best", "Selector", "Its features")
    columns = [Column("Classifier"), *(Column(x, _FINE, "Mean CPU time (s)") for x in seconds)]
    columns += [Column(title, _SHARE, "Gap closed") for title in ("Net", "Free features", "PAR10")]
    note = (
        "The gap closed is 0% for the solver that is best overall, and 100% for the virtual best, "
        "which picks the faster solver for each graph. Selector, Net and PAR10 include the time to "
        "compute the features, and Free features leaves it out. A time-out counts as its limit, "
        "and in PAR10 as ten times that."
    )
    title = "The classifiers as selectors of a solver, on the test graphs"
    return Table("selection", title, columns, lines, note=note)


def _families(rows: Sequence[Measurement], tasks: Sequence[TrainedTask]) -> Table:
    families = np.array([row.family for row in rows])
    names = [str(name) or "(none)" for name in np.unique(families)]
    groups = [*(families == name for name in np.unique(families)), np.ones(len(rows), dtype=bool)]
    filled: list[Filled] = [
        (Column("Family"), [*names, "All", "F1-score", "Gap closed"]),
        (Column("Graphs", _COUNT), [*(int(among.sum()) for among in groups), None, None]),
    ]
    for trained in tasks:
        task, truth = trained.labels.task, trained.labels.positive
        positives = [int(truth[among].sum()) for among in groups]
        filled.append((Column("Positive", _COUNT, task.title), [*positives, None, None]))
        for model, guess in trained.unseen.items():
            accuracies = [score(truth[among], guess[among])["Accuracy"] for among in groups]
            closed = select(rows, guess, needs_features=model != DUMMY).gap_closed()
            overall = score(truth, guess)["F1-score"], None if task == EASY_HARD else closed
            filled.append((Column(_MODELS[model], _SCORE, task.title), [*accuracies, *overall]))
    note = (
        "Each model keeps the parameters of its grid search, and is fitted again on the other "
        "families. Gap closed is a fraction, and includes the time to compute features."
    )
    table = Table.of("Accuracy on a family that was left out of training", filled, note)
    return replace(table, name="families", rows=table.rows[:-3], footer=table.rows[-3:])
