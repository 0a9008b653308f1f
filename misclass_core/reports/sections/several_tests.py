"""Several tests in one report: a row for each, and never a total."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from misclass_core.messages import Message
from misclass_core.phrases import Text, all_quoted, introduced, listed, named, sentences, shortened
from misclass_core.reports.document import Grid, IntervalChart, Section, fitting_the_answer
from misclass_core.reports.sections.findings import Finding, Findings, describe_test
from misclass_core.reports.sections.prevalence import (
    APPARENT,
    MOST_BARS,
    TRUE,
    Estimator,
    Herd,
    counts_grid,
)

_MOST_IN_THE_ANSWER = 4


class OneTest(NamedTuple):
    counts: Herd  # under the test's name
    estimator: Estimator
    section: Section  # its report on its own; empty if no animal has a result
    asked: Section  # its verdict on freedom, and its trend


def several_tests_section(tests: Sequence[OneTest], *, by_group: bool) -> Section:
    conf = tests[0].estimator.conf
    findings = Findings(conf)
    found = [(test, test.estimator.find(test.counts, test.counts.name, findings)) for test in tests]
    section, charts = Section(answer=_answer(found)), []
    # Corrected and uncorrected figures never share a column.
    for is_corrected in (True, False):
        if alike := [(t, f) for t, f in found if bool(t.estimator.test) == is_corrected]:
            rows = [(test.counts, finding) for test, finding in alike]
            section.grids.append(
                counts_grid(Message("Test"), rows, alike[0][0].estimator, findings)
            )
            charts += findings.chart(
                TRUE if is_corrected else APPARENT, [f for _, f in rows][:MOST_BARS]
            )
    section.charts = [max(charts, key=lambda chart: len(chart.bars))] if charts else []
    if over_time := _over_time(tests):
        section.charts = [*over_time]
    # The last table of a test repeats its row here, unless it has groups.
    _join_grids(section, [(t, [*t.asked.grids, *t.section.grids[:-1]]) for t in tests])
    for test in tests if by_group else ():
        for grid in test.section.grids[-1:]:
            title = sentences(_name(test), grid.header[0])
            section.grids.append(replace(grid, header=[title, *grid.header[1:]]))
    # Where there is a region, that table says for whom these limits hold.
    scope = [grid.note for test in tests for grid in test.section.grids[-1:] if grid.note]
    section.answer = fitting_the_answer(section.answer + scope[:1])
    if verdicts := [said for test in tests for said in test.asked.answer[:1]]:
        said = fitting_the_answer([*verdicts, *section.answer])
        section.answer = said if len(said) >= len(verdicts) else section.answer
    regions = [test.section.data["region"] for test in tests if "region" in test.section.data]
    section.data |= {"region": regions[0]} if regions else {}
    section.warnings = findings.warnings + _grouped(tests)
    described = [
        sentences(_name(t), describe_test(t.estimator.test)) for t in tests if t.estimator.test
    ]
    own = {describe_test(t.estimator.test).render() for t in tests if t.estimator.test}
    section.methods = described + [
        m for t in tests for m in (t.section + t.asked).methods if m.render() not in own
    ]
    return section


def _over_time(tests: Sequence[OneTest]) -> list[IntervalChart]:
    return [
        replace(chart, title=named(test.counts.name, chart.title))
        for test in tests[:MOST_BARS]
        for chart in test.section.charts
        if isinstance(chart, IntervalChart) and chart.periods
    ]


def _join_grids(section: Section, grids: Sequence[tuple[OneTest, list[Grid]]]) -> None:
    """Tables of one title become one, with the test's name before each row."""
    joined: dict[str, Grid] = {}
    for test, own in grids:
        for grid in own:
            whole = joined.setdefault(" ".join(map(str, grid.header)), Grid(grid.header, []))
            rows = [[sentences(_name(test), cast(Text, row[0])), *row[1:]] for row in grid.rows]
            joined[" ".join(map(str, grid.header))] = replace(whole, rows=[*whole.rows, *rows])
    section.grids += joined.values()


def _name(test: OneTest) -> Message:
    return Message("{test}:", test=shortened(test.counts.name))


def _answer(found: list[tuple[OneTest, Finding]]) -> list[Message]:
    def counted(test: OneTest) -> Message:
        name, positives, tested, _ = test.counts
        return Message(
            "{test} {positives:count} of {tested:count}",
            test=shortened(name),
            positives=positives,
            tested=tested,
        )

    def estimated(test: OneTest, finding: Finding) -> Message:
        return Message(
            "{test} {estimate}", test=shortened(test.counts.name), estimate=finding.phrase
        )

    counts = listed([counted(test) for test, _ in found], _MOST_IN_THE_ANSWER)
    answer = [Message("Animals that tested positive: {tests}.", tests=counts)]
    if any(test.counts.by_animal for test, _ in found):
        answer = [Message("Positive results: {tests}.", tests=counts)]
    if true := [estimated(test, finding) for test, finding in found if test.estimator.test]:
        answer.append(
            Message(
                "Allowing for each test's errors, the true prevalence is estimated at: {tests}.",
                tests=listed(true, _MOST_IN_THE_ANSWER),
            )
        )
    if apparent := [estimated(test, finding) for test, finding in found if not test.estimator.test]:
        answer.append(
            Message(
                "Apparent prevalence, not corrected for test errors: {tests}.",
                tests=listed(apparent, _MOST_IN_THE_ANSWER),
            )
        )
    return answer


def _grouped(tests: Sequence[OneTest]) -> list[Message]:
    """Each warning once, after the names of its tests unless it holds for all."""
    warnings: dict[str, tuple[Message, list[str]]] = {}
    for test in tests:
        for warning in test.asked.warnings + test.section.warnings:
            warnings.setdefault(warning.render(), (warning, []))[1].append(test.counts.name)
    return [
        warning
        if len(set(names)) == len(tests)
        else introduced(Message("{test}:", test=all_quoted(list(dict.fromkeys(names)), 4)), warning)
        for warning, names in warnings.values()
    ]
