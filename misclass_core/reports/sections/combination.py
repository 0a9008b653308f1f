"""How one result was made from several tests, and which animals that leaves in doubt."""

from collections.abc import Sequence

from misclass_core.messages import Message
from misclass_core.phrases import Text, named, quoted, rows_named
from misclass_core.reports.combining import Combination, retests
from misclass_core.reports.document import NO_FIGURE, Content, Figure, Grid, Section
from misclass_core.reports.request import Combine
from misclass_core.reports.sections.findings import POSITIVE, Findings, describe_test
from misclass_core.reports.sections.prevalence import APPARENT, Estimator
from misclass_core.sheets import total
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.procedure import Procedure

_RULES: dict[Combine, Message] = {
    "confirm": Message(
        "An animal that is negative to the screen is negative. Any other takes the result of the "
        "confirmatory test, and a screen positive with none is inconclusive."
    ),
    "any": Message(
        "An animal is positive if any test is, and negative if every test done on it is."
    ),
    "all": Message(
        "An animal is positive if every test is, negative if any test is, and otherwise "
        "inconclusive."
    ),
}
_INDEPENDENT = Message(
    "The tests were taken to err independently, which two antibody tests seldom do. If you know "
    "the sensitivity and specificity of the whole procedure, give those instead."
)


def combination_section(
    combination: Combination, accuracies: Sequence[Accuracy | None], estimator: Estimator
) -> Section:
    """Its answer is a caveat: what the animals left in doubt could change."""
    rule, parts, test = combination.rule, combination.parts, estimator.test
    section = Section(grids=[_grid(combination)], methods=[_RULES[rule]])
    for part, accuracy in zip(parts, accuracies, strict=True):
        if part.cutoff:
            cut = Message("Positive: values {rule}.", rule=part.cutoff.rule)
            section.remarks.append(named(part.name, cut))
        if accuracy and isinstance(test, Procedure):
            section.methods.append(named(part.name, describe_test(accuracy)))
    if isinstance(test, Procedure):
        section.warnings.append(_INDEPENDENT)
    section.warnings += _lacking(combination) if rule == "any" else _overruled(combination)
    counts, worst = total(combination.whole.records), None
    if counts.inconclusive and rule != "any":
        result = estimator.of(*(n + counts.inconclusive for n in (counts.positive, counts.tested)))
        worst = Findings(estimator.conf).find("", lambda: result.estimate, "percent")
        section.answer.append(
            Message(
                "Animals not confirmed either way were left out ({count:count}); were they all "
                "positive, {subject} in the sample would be {estimate}.",
                count=counts.inconclusive,
                subject=estimator.subject,
                estimate=worst.phrase,
            )
        )
    section.data["combination"] = {
        "rule": rule,
        "tests": [part.name for part in parts],
        "sensitivity": test and test.sensitivity,
        "specificity": test and test.specificity,
        "if_all_positive": worst and worst.data,
    }
    return section


def _grid(combination: Combination) -> Grid:
    """A test that was done on another's positives has no prevalence of its own."""
    has_shares = combination.rule != "confirm" and not retests(combination.parts)
    rows: list[list[Content]] = []
    for test in (*combination.parts, combination.whole):
        counts = total(test.records)
        share = Figure(counts.positive / counts.tested, "percent") if counts.tested else NO_FIGURE
        figures = Figure(counts.tested, "count"), Figure(counts.positive, "count")
        rows.append([test.name, *figures, *[share] * has_shares])
    header: list[Text] = [Message("Test"), Message("Tested"), POSITIVE, *[APPARENT] * has_shares]
    return Grid(header, rows, [len(rows) - 1])


def _lacking(combination: Combination) -> list[Message]:
    count = sum(
        record.counts.negative
        for record, animal in zip(combination.whole.records, combination.animals, strict=True)
        if not all(each and each.counts.tested for each in animal)
    )
    warning = Message(
        "Animals counted as negative although they lacked one of the tests: {count:count}. The "
        "prevalence may be higher.",
        count=count,
    )
    return [warning] if count else []


def _overruled(combination: Combination) -> list[Message]:
    later = {id(r) for part in combination.parts[1:] for r in part.records if r.counts.positive}
    screens = (each[0] for each in combination.animals if not later.isdisjoint(map(id, each)))
    places = [s.place for s in screens if s and s.counts.negative == sum(s.counts) > 0]
    if combination.rule != "confirm" or not places:
        return []
    return [
        Message(
            "Some animals were negative to {screen} but positive to a later test, and count as "
            "negative: {rows}.",
            screen=quoted(combination.parts[0].name),
            rows=rows_named(places),
        )
    ]
