"""The best cut-off of a test whose result is a number."""

from collections.abc import Sequence

from misclass_core.messages import Message
from misclass_core.reports.document import Line, LineChart, Section
from misclass_core.reports.sections.findings import SENSITIVITY, SPECIFICITY, Findings
from misclass_core.sheets.results.measures import Cutoff, Measure
from misclass_core.stats.costs import LOW_IS_POSITIVE
from misclass_core.stats.roc import BestCutoff

AREA = Message("Area under the ROC curve")
_MOST_POINTS = 200


def cutoff_section(best: BestCutoff, at: Measure, direction: str | None = None) -> Section:
    """`at` is the best cut-off as the sheet writes it, and `direction` what the user expects."""
    rule = Cutoff(at, best.high_is_positive).rule
    findings = Findings(best.conf)
    se = findings.measure("sensitivity", SENSITIVITY, lambda: best.sensitivity, is_key=True)
    sp = findings.measure("specificity", SPECIFICITY, lambda: best.specificity, is_key=True)
    findings.measure("auc", AREA, lambda: best.auc, "number")
    found = "high" if best.high_is_positive else "low"
    notes = [note for note in best.notes if direction is None or note is not LOW_IS_POSITIVE]
    if direction not in (None, found):
        notes.insert(
            0,
            Message(
                "The data run against the stated direction of the test, and the best cut-off "
                "follows the data. Check the direction and the reference."
            ),
        )
    answer = Message(
        "The best cut-off counts values {rule} as positive. It gives sensitivity {se} and "
        "specificity {sp}.",
        rule=rule,
        se=se.phrase,
        sp=sp.phrase,
    )
    method = Message(
        "Best cut-off: the least cost of errors (Astudillo 1980), with a false positive costing "
        "{ratio:given} times a false negative, at {prevalence:given_percent} prevalence. The area "
        "has DeLong's limits, or Newcombe's if it is 1.",
        ratio=best.costs.cost_ratio,
        prevalence=best.costs.prevalence,
    )
    return Section(
        answer=[answer],
        grids=[findings.grid(Message("Best cut-off: {rule}", rule=rule))],
        charts=[_best_on_its_curve(best)],
        warnings=findings.warnings + notes,
        methods=[method],
        data={
            "best_cutoff": {"cutoff": at.value, "rule": rule.render(), "direction": found}
            | findings.data
        },
    )


def _best_on_its_curve(best: BestCutoff) -> LineChart:
    chosen = (1 - best.specificity.value, best.sensitivity.value)
    curve = Line(Message("All cut-offs"), sorted({*roc_points(best), chosen}))
    return roc_chart([curve, Line(Message("Best cut-off"), [chosen])])


def roc_points(best: BestCutoff) -> list[tuple[float, float]]:
    points = sorted((1 - point.specificity, point.sensitivity) for point in best.roc)
    return sorted({(0.0, 0.0), *points[:: 1 + len(points) // _MOST_POINTS], (1.0, 1.0)})


def roc_chart(lines: Sequence[Line]) -> LineChart:
    chance = Line(Message("A test no better than chance"), [(0, 0), (1, 1)])
    title = Message("Sensitivity against false positives (ROC curve)")
    return LineChart(title, Message("False positives (1 – specificity)"), [*lines, chance])
