"""Two tests against one reference: which is the more sensitive, specific or telling."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from misclass_core.figures import Style
from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.phrases import Text
from misclass_core.reports.document import NO_FIGURE, Content, Figure, Grid, Line, Section
from misclass_core.reports.sections.cutoff import AREA, roc_chart, roc_points
from misclass_core.reports.sections.findings import SENSITIVITY, SPECIFICITY, Finding, Findings
from misclass_core.stats.measure import Measure
from misclass_core.stats.table import Table
from misclass_core.stats.two_tests import ComparedResults, ComparedValues
from misclass_core.stats.verified_pair import WeightedShares

Names = tuple[str, str]


class _Quality(NamedTuple):
    """One respect in which the tests are compared. Its figures wait, as they may be undefined."""

    key: str
    label: Message
    better: Message
    each: Callable[[], Sequence[Measure]]
    difference: Callable[[], Measure]
    p: Callable[[], float]
    style: Style = "percent"


_SENSITIVE = "sensitivity", SENSITIVITY, Message("the more sensitive")
_SPECIFIC = "specificity", SPECIFICITY, Message("the more specific")


def results_section(names: Names, result: ComparedResults, tested: Table | None = None) -> Section:
    """`tested` has all the animals, where the results decided which had the reference."""
    diseased, healthy, conf = result.diseased, result.healthy, result.conf
    qualities = [
        _Quality(
            *_SENSITIVE,
            lambda: result.sensitivities,
            lambda: result.sensitivity_diff,
            lambda: result.sensitivity_p,
        ),
        _Quality(
            *_SPECIFIC,
            lambda: result.specificities,
            lambda: result.specificity_diff,
            lambda: result.specificity_p,
        ),
    ]
    method = Message("Differences have Tango's limits (1998) and McNemar's mid-p.")
    if tested:
        verified = Table(*(a + b for a, b in zip(diseased, healthy, strict=True)))
        turned = (Table(*table[::-1]) for table in (healthy, verified, tested))
        qualities = [
            _weighted(_SENSITIVE, WeightedShares(diseased, verified, tested, conf)),
            _weighted(_SPECIFIC, WeightedShares(next(turned), next(turned), next(turned), conf)),
        ]
        method = Message(
            "Each combination of results is weighted by how often it had the reference (Begg and "
            "Greenes 1983), with delta-method limits."
        )
    section = _compared(names, qualities, conf)
    section.grids.append(_counts_grid(names, diseased, healthy))
    return replace(section, warnings=section.warnings + result.notes, methods=[method])


def _weighted(about: tuple[str, Message, Message], result: WeightedShares) -> _Quality:
    return _Quality(*about, lambda: result.shares, lambda: result.difference, lambda: result.p)


def values_section(names: Names, result: ComparedValues) -> Section:
    area = _Quality(
        "auc",
        AREA,
        Message("the more accurate, by the area under the ROC curve"),
        lambda: [curve.auc for curve in result.curves],
        lambda: result.auc_diff,
        lambda: result.auc_p,
        "number",
    )
    section = _compared(names, [area], result.conf)
    lines = [
        Line(Message("{test}", test=name), roc_points(curve))
        for name, curve in zip(names, result.curves, strict=True)
    ]
    method = Message("The two areas are compared by DeLong's paired method (1988).")
    return replace(
        section,
        charts=[roc_chart(lines)],
        warnings=section.warnings + result.notes,
        methods=[method],
    )


def _compared(names: Names, qualities: Sequence[_Quality], conf: float) -> Section:
    findings, section = Findings(conf), Section()
    data: dict[str, object] = {}
    rows: list[list[Content]] = []
    bars = []
    for quality in qualities:
        first, second, difference, p = _found(names, quality, findings)
        rows += [
            [quality.label, "", "", "", ""],
            *([f.label, *f.figures, ""] for f in (first, second)),
        ]
        label = Message("{first} less {second}", first=names[0], second=names[1])
        rows.append([label, *difference.figures, NO_FIGURE if p is None else Figure(p, "p")])
        bars += [
            each._replace(
                label=Message("{test}: {measure}", test=each.label, measure=quality.label)
            )
            for each in (first, second)
        ]
        data |= {f"{quality.key}_diff": difference.data, f"{quality.key}_p": p}
        section.answer.append(_verdict(quality, first, second, difference, p))
    header: list[Text] = [Message("Against the reference"), Message("Estimate")]
    section.grids = [Grid([*header, *findings.limit_headings, "p"], rows, range(0, len(rows), 4))]
    section.charts = [*findings.chart(Message("Accuracy"), bars)]
    return replace(section, warnings=findings.warnings, data={"comparison": data})


def _found(
    names: Names, quality: _Quality, findings: Findings
) -> tuple[Finding, Finding, Finding, float | None]:
    difference = findings.find(quality.label, quality.difference, quality.style)
    quiet = Findings(findings.conf)  # the difference has given any reason
    first = quiet.find(names[0], lambda: quality.each()[0], quality.style)
    second = quiet.find(names[1], lambda: quality.each()[1], quality.style)
    return first, second, difference, quiet.find("", quality.p, "p").estimate


def _verdict(
    quality: _Quality, first: Finding, second: Finding, difference: Finding, p: float | None
) -> Message:
    if first.estimate is None or second.estimate is None or difference.estimate is None:
        return Message("These data cannot tell which is {better}.", better=quality.better)
    figures = Message(
        "{first} {one} against {second} {other}",
        first=first.label,
        one=meaning.figure(first.estimate, quality.style),
        second=second.label,
        other=meaning.figure(second.estimate, quality.style),
    )
    if p is None or difference.lower is None or difference.upper is None:
        p, is_apart = None, False
    else:
        figures = Message("{figures} (p {p:p})", figures=figures, p=p)
        is_apart = not difference.lower <= 0 <= difference.upper
    if p is not None and is_apart and meaning.is_significant(p, difference.conf):
        return Message(
            "{test} is {better}: {figures}.",
            test=(first if difference.estimate > 0 else second).label,
            better=quality.better,
            figures=figures,
        )
    return Message(
        "These data do not show which is {better}: {figures}.",
        better=quality.better,
        figures=figures,
    )


def _counts_grid(names: Names, diseased: Table, healthy: Table) -> Grid:
    labels = (
        Message("Both tests positive"),
        *(Message("Only {test} positive", test=name) for name in names),
        Message("Both tests negative"),
    )
    rows: list[list[Content]] = [
        [label, Figure(sick, "count"), Figure(well, "count")]
        for label, sick, well in zip(labels, diseased, healthy, strict=True)
    ]
    header = [Message("Animals"), Message("Reference positive"), Message("Reference negative")]
    return Grid(header, rows)
