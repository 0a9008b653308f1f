"""Is it getting better? The prevalence of each period, and the odds ratio for one period more."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from misclass_core.messages import Message
from misclass_core.phrases import named
from misclass_core.reports.clustering import Clustering, counted_by, herds_of
from misclass_core.reports.document import IntervalChart, Section
from misclass_core.reports.grouping import PERIOD_LABELS, Timeline
from misclass_core.reports.sections.findings import Finding, Findings
from misclass_core.reports.sections.odds import Ratio, few_herds
from misclass_core.reports.sections.prevalence import PERFECT_TEST, Estimator, Herd
from misclass_core.sheets import TestRecords
from misclass_core.stats.adjusted import AdjustedModel, Term
from misclass_core.stats.survey import ENOUGH_HERDS

_MOST_PERIODS_DRAWN = 600  # more come of a mistyped year


def periods_chart(
    periods: Sequence[Herd], timeline: Timeline, estimator: Estimator
) -> list[IntervalChart]:
    findings, names = Findings(estimator.conf), timeline.names
    found = [estimator.find(each, each.name, findings) for each in periods if each.name]
    subject = Message(
        "{measure} by {period}", measure=estimator.label, period=PERIOD_LABELS[timeline.period]
    )
    if len(names) > _MOST_PERIODS_DRAWN:
        names = sorted(timeline.numbers)
    return [replace(chart, periods=names) for chart in findings.chart(subject, found)]


def trend_section(
    test: TestRecords, timeline: Timeline, clustering: Clustering, estimator: Estimator, name: str
) -> Section:
    by_herds = clustering.applies and clustering.herds >= ENOUGH_HERDS
    herds = herds_of(test.records) if by_herds else [""] * len(test.records)
    numbers = [timeline.numbers.get(str(cell)) for cell in test.cells(timeline.column)]
    alike = counted_by(test.records, zip(herds, numbers, strict=True))
    rows = {(herd, n): counts for (herd, n), counts in alike.items() if n is not None}
    period, times = PERIOD_LABELS[timeline.period], {n for _, n in rows}
    findings = Findings(estimator.conf)
    if len(times) < 2:
        warning = Message("A trend takes results from more than one {period}.", period=period)
        nothing = {"odds_ratio": Finding("", "number", estimator.conf).data, "p": None}
        return Section(warnings=[warning], data={"trend": nothing})
    positives, tested = np.array(list(rows.values()), float).T
    model = AdjustedModel(
        positives,
        tested,
        [Term(period, np.array([n for _, n in rows], float) - min(times))],
        estimator.test or PERFECT_TEST,
        [herd for herd, _ in rows] if by_herds else None,
        estimator.conf,
    )
    label = Message("Odds ratio for one {period} later", period=period)
    ratio = findings.measure("odds_ratio", label, partial(model.odds_ratio, 0), "number")
    p = findings.value("p", Message("p, no trend"), partial(model.p, 0), "p")
    section = Section(
        grids=[findings.grid(Message("Trend"))],
        warnings=findings.warnings,
        methods=[_method(clustering if by_herds else None)],
        data={"trend": findings.data},
    )
    if p is not None:
        first, *_, last = (key for key, n in sorted(timeline.numbers.items()) if n in times)
        section.answer = [named(name, _answer(first, last, ratio, p, period))]
        section.warnings += [few_herds(label, clustering.unit)] * model.has_few_herds(0)
    return section


def _answer(first: str, last: str, ratio: Finding, p: float, period: Message) -> Message:
    claim = Message("a rise or a fall in prevalence is neither shown nor ruled out")
    if Ratio(ratio, p).is_shown:
        claim = (
            Message("there is evidence that the prevalence rose")
            if (ratio.lower or 0) > 1
            else Message("there is evidence that the prevalence fell")
        )
    return Message(
        "From {first} to {last}, {claim}: the odds ratio for one {period} later is {ratio}, "
        "p {p:p}.",
        first=first,
        last=last,
        claim=claim,
        period=period,
        ratio=ratio.phrase,
        p=p,
    )


def _method(clustering: Clustering | None) -> Message:
    model = Message("logistic regression")
    if clustering:
        model = Message(
            "{model}, allowing for differences between {units}", model=model, units=clustering.unit
        )
    return Message("Trend: {model}. It supposes a steady change, with no season.", model=model)
