"""From the records of two tests and a reference to their comparison, on the same animals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from misclass_core.messages import Message, UndefinedError
from misclass_core.phrases import named, shortened
from misclass_core.reports.combining import by_animal, result_of
from misclass_core.reports.comparisons import validation_sections
from misclass_core.reports.document import Grid, Section, fitting_the_answer
from misclass_core.reports.sections.two_tests import results_section, values_section
from misclass_core.reports.settings import Settings
from misclass_core.reports.thresholds import ranking
from misclass_core.sheets import Reading, Record, TestRecords, total
from misclass_core.stats.table import Table
from misclass_core.stats.two_tests import ComparedResults, ComparedValues

_Pair = tuple[Record, Record]
_SIGNS = ("positive", "negative")


def two_tests_report(
    tests: Sequence[TestRecords], reading: Reading, settings: Sequence[Settings]
) -> tuple[Section, list[Section]]:
    """The comparison, and each test's own validation."""
    names, conf = (shortened(tests[0].name, 30), shortened(tests[1].name, 30)), settings[0].conf
    lack_cutoffs = [bool(total(test.records).unjudged) for test in tests]
    validations = [
        validation_sections(test, reading, own) for test, own in zip(tests, settings, strict=True)
    ]
    alone = [sum(sections, Section()) for sections in validations]
    animals = by_animal(tests)
    pairs = [(a, b) for a, b in animals if a and b and a.counts.tested and b.counts.tested]
    verified = [pair for pair in pairs if _status(pair)]
    if not verified:
        raise UndefinedError(Message("No animal has a result of both tests and of the reference."))
    is_biased = any(each.data["validation"]["verification_bias"] for each in alone)
    parts = []
    if all("best_cutoff" in each.data for each in alone):
        parts.append(values_section(names, _values(tests, settings, verified)))
    # Cut-offs that were fitted to these animals say less than the whole curves do.
    if not (parts and any(lack_cutoffs)):
        tables = (_table([p for p in verified if _status(p) == status]) for status in _SIGNS)
        compared = ComparedResults(next(tables), next(tables), conf)
        parts.insert(0, results_section(names, compared, _table(pairs) if is_biased else None))
    section = sum(parts, Section(remarks=alone[0].remarks))
    section.data = {"comparison": {k: v for p in parts for k, v in p.data["comparison"].items()}}
    for name, own, lacks in zip(names, validations, lack_cutoffs, strict=True):
        if lacks:
            section += _own_cutoff(name, own)
    everyone = sum(sum(next(filter(None, animal)).counts) for animal in animals)
    section.warnings += _warnings(everyone - int(_table(verified).total), is_biased=is_biased)
    section.methods.append(Message("The reference is taken to be always right."))
    answer = fitting_the_answer(section.answer)
    return replace(section, answer=answer, charts=section.charts[-1:]), alone


def _status(pair: _Pair) -> str | None:
    return next((record.reference for record in pair if record.reference in _SIGNS), None)


def _table(pairs: Sequence[_Pair]) -> Table:
    counts: Counter[tuple[str | None, ...]] = Counter()
    for pair in pairs:
        counts[tuple(result_of(record.counts) for record in pair)] += pair[0].counts.tested
    return Table(*(counts[first, second] for first in _SIGNS for second in _SIGNS))


def _values(
    tests: Sequence[TestRecords], settings: Sequence[Settings], pairs: Sequence[_Pair]
) -> ComparedValues:
    rank_first, rank_second = map(ranking, tests, settings)
    ranked = [
        (first, second, _status(pair) == "positive", pair[0].counts.tested)
        for pair in pairs
        if (first := rank_first(pair[0])) is not None
        and (second := rank_second(pair[1])) is not None
    ]
    firsts, seconds, status, counts = zip(*ranked, strict=True)
    return ComparedValues(firsts, seconds, status, counts, settings[0].conf)


def _own_cutoff(name: str, validation: Sequence[Section]) -> Section:
    """The best one, for a test that was given none."""
    [[grid]] = (section.grids for section in validation if "best_cutoff" in section.data)
    warning = Message(
        "A cut-off that was chosen on these same animals makes its test look a little better."
    )
    title = named(name, Message("{test}", test=grid.header[0]))
    return Section(grids=[Grid([title, *grid.header[1:]], grid.rows[:2])], warnings=[warning])


def _warnings(left_out: int, *, is_biased: bool) -> list[Message]:
    biased = Message(
        "The tests' results decided which animals had the reference. Sensitivity and specificity "
        "are weighted for that; ROC curves and cut-offs are not."
    )
    lacking = Message(
        "Animals without a positive or negative result of both tests and of the reference were "
        "left out of the comparison: {count:count}.",
        count=left_out,
    )
    return [biased] if is_biased else [lacking] * bool(left_out)
