"""Several tests and no gold standard: the accuracy of each, and each population's prevalence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from misclass_core.messages import Message
from misclass_core.phrases import Text, listed, shortened
from misclass_core.reports.document import Content, Figure, Grid, Section
from misclass_core.reports.sections.findings import SENSITIVITY, SPECIFICITY, Finding, Findings
from misclass_core.reports.sections.prevalence import NOT_GIVEN, TRUE
from misclass_core.stats.latent_class import METHOD, MOST_TESTS, LatentClass
from misclass_core.stats.measure import Measure

SUPPOSES = Message(
    "The method supposes that each test works alike in every population, and that the tests err "
    "independently, but for two that detect the same thing."
)


class _Fit(NamedTuple):
    sensitivity: list[Finding]
    specificity: list[Finding]
    prevalence: list[Finding]


def latent_class_section(result: LatentClass, heading: str) -> Section:
    """`heading` is that of the populations' column, if there is one."""
    findings = Findings(result.conf)
    fit = _found(result, heading, findings)
    tests = _tests_grid(Message("Test"), fit, findings)
    rows: list[list[Content]] = [
        [each.label, Figure(sum(counts.values()), "count"), *each.figures]
        for each, counts in zip(fit.prevalence, result.counts.values(), strict=True)
    ]
    header: list[Text] = [heading, Message("Tested"), TRUE, *findings.limit_headings]
    bars = [
        each._replace(label=Message("{test}: {measure}", test=each.label, measure=measure))
        for measure, found in ((SENSITIVITY, fit.sensitivity), (SPECIFICITY, fit.specificity))
        for each in found
    ]
    section = Section(
        answer=_answer(fit, heading),
        grids=[replace(tests, note=result.assumptions), Grid(header, rows)],
        charts=[*findings.chart(Message("Accuracy"), bars)],
        warnings=[*result.notes],
        methods=[METHOD, result.priors],
    )
    data = _data(result, fit)
    if result.dependent:
        other = _found(replace(result, dependent=None), heading, findings)
        title = Message("If the tests erred independently")
        rows = [[each.label, *each.figures] for each in other.prevalence]
        section.grids += [_tests_grid(title, other, findings), Grid([title, *header[2:]], rows)]
        data["dependent"] = [result.tests[place] for place in result.dependent]
        data["independent"] = _data(result, other)
    section.data["latent_class"] = data
    return section


def _found(result: LatentClass, heading: str, findings: Findings) -> _Fit:
    def each(labels: Sequence[Text], measures: Sequence[Measure]) -> list[Finding]:
        return [
            findings.find(label, lambda: measure, "given_percent")  # noqa: B023 - called at once
            for label, measure in zip(labels, measures, strict=True)
        ]

    tests = [shortened(name, 30) for name in result.tests]
    populations = [name or (NOT_GIVEN if heading else Message("All")) for name in result.counts]
    return _Fit(
        each(tests, result.sensitivity),
        each(tests, result.specificity),
        each(populations, result.prevalence),
    )


def _tests_grid(title: Message, fit: _Fit, findings: Findings) -> Grid:
    limits = findings.limit_headings
    pairs = zip(fit.sensitivity, fit.specificity, strict=True)
    rows = [[se.label, *se.figures, *sp.figures] for se, sp in pairs]
    return Grid([title, SENSITIVITY, *limits, SPECIFICITY, *limits], rows)


def _answer(fit: _Fit, heading: str) -> list[Message]:
    def of_each(found: list[Finding]) -> Text:
        said = [Message("{test} {estimate}", test=f.label, estimate=f.phrase) for f in found]
        return listed(said, MOST_TESTS)

    prevalence = Message("The true prevalence is {estimate}.", estimate=fit.prevalence[0].phrase)
    if len(fit.prevalence) > 1:
        lowest, *_, highest = sorted(fit.prevalence, key=lambda each: each.estimate or 0)
        prevalence = Message(
            "By {heading}, the true prevalence runs from {lowest:given_percent} in {low} to "
            "{highest:given_percent} in {high}.",
            heading=heading,
            lowest=lowest.estimate or 0,
            low=lowest.label,
            highest=highest.estimate or 0,
            high=highest.label,
        )
    return [
        Message(
            "With no gold standard, sensitivity is estimated at: {tests}.",
            tests=of_each(fit.sensitivity),
        ),
        Message("Specificity: {tests}.", tests=of_each(fit.specificity)),
        prevalence,
    ]


def _data(result: LatentClass, fit: _Fit) -> dict[str, Any]:
    tests = zip(result.tests, fit.sensitivity, fit.specificity, strict=True)
    populations = zip(result.counts.items(), fit.prevalence, strict=True)
    return {
        "tests": [
            {"name": name, "sensitivity": se.data, "specificity": sp.data} for name, se, sp in tests
        ],
        "populations": [
            {"name": name or None, "tested": sum(counts.values()), **prevalence.data}
            for (name, counts), prevalence in populations
        ],
    }
