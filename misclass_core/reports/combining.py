"""One result from several tests: a step from their records to those of one procedure."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import cast

from misclass_core.formulas import kinds
from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, quoted, sentences, shortened
from misclass_core.reports.records import with_fields
from misclass_core.reports.request import Combine, Request
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Reading, Record, TestRecords, total
from misclass_core.sheets.cells.sheet import folded, text_of
from misclass_core.sheets.groups import herd_key
from misclass_core.sheets.questions import Changes, Option, Question, flags_for, offer
from misclass_core.sheets.records import counts_of
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.vocabulary.words import Result
from misclass_core.stats.fisher import FisherExact
from misclass_core.stats.table import Table

Animal = tuple[Record | None, ...]  # its record in each test
RULE_LABELS: dict[Combine, Message] = {
    "confirm": Message("positives of the first test are confirmed by the next"),
    "any": Message("positive to any of the tests"),
    "all": Message("positive to all of the tests"),
}
_MOST_COMPARED = 12  # among more tests, none is taken for another's confirmation
_RETESTED_NEGATIVES = 0.25  # their share, against that of the positives
_CHANCE = 0.01
_NOTHING = Counts()


@dataclass(frozen=True)
class Combination:
    rule: Combine
    parts: Sequence[TestRecords]  # the screen first
    animals: Sequence[Animal]  # one for each record of `whole`
    whole: TestRecords


def by_animal(tests: Sequence[TestRecords]) -> list[Animal]:
    """By the row where tests stand side by side, and by the id where they do not."""
    keys: list[list[Hashable]] = [list(map(attrgetter("sheet", "row"), t.records)) for t in tests]
    if all(own == keys[0] for own in keys):
        return list(zip(*(test.records for test in tests), strict=True))
    if set(keys[0]).isdisjoint(key for own in keys[1:] for key in own):
        keys = _identities(tests)
    found = [dict(zip(own, t.records, strict=True)) for own, t in zip(keys, tests, strict=True)]
    order = dict.fromkeys(key for own in keys for key in own)
    return list(zip(*(map(records.get, order) for records in found), strict=True))


def _identities(tests: Sequence[TestRecords]) -> list[list[Hashable]]:
    """A retest may bear another date, so the groups count only where an id alone will not do."""
    has_herds = all(any(record.herd != "" for record in test.records) for test in tests)

    def key_of(record: Record, with_groups: bool) -> Hashable:
        if record.identity == "":
            problem = Message(
                "The tests are in separate rows, and row {row} has no id to match them by. Fill "
                "it in, or name the column of ids with --id.",
                row=record.place,
            )
            raise InputError(problem)
        herd = herd_key(record.herd) if has_herds else ""
        return herd, folded(record.identity), record.groups if with_groups else ()

    for with_groups in (False, True):
        keys = [[key_of(record, with_groups) for record in test.records] for test in tests]
        if all(len(set(own)) == len(own) for own in keys):
            return keys
    raise InputError(
        Message(
            "The tests are in separate rows, and some animals have several rows for one test, so "
            "they cannot be matched. Add --replicates any, or put the tests side by side."
        )
    )


def retests(tests: Sequence[TestRecords]) -> list[tuple[TestRecords, TestRecords]]:
    """Each test that was done on another's positives and hardly on its negatives, after that
    screen. Of several screens, it is the one with the fewest negatives retested.
    """
    counted = [(test, total(test.records)) for test in tests if 1 < len(tests) <= _MOST_COMPARED]
    pairs = []
    for retest, second in counted:
        fits = [
            (negatives, screen)
            for screen, first in counted
            if 0
            < _done(second)
            <= _flagged(first) + _RETESTED_NEGATIVES * first.negative
            < _done(first)
            and (negatives := _negatives_retested(screen, retest)) is not None
        ]
        pairs += [(min(fits, key=itemgetter(0))[1], retest)] if fits else []
    return pairs


def _flagged(counts: Counts) -> int:
    return counts.positive + counts.inconclusive


def _done(counts: Counts) -> int:
    return counts.tested + counts.inconclusive


def _negatives_retested(screen: TestRecords, retest: TestRecords) -> int | None:
    """None unless the screen's result plainly decided which animals were retested."""
    try:
        pairs = Counter((a.counts, b.counts) for a, b in by_animal([screen, retest]) if a and b)
    except InputError:
        return None
    flagged = negatives = 0  # that had the retest
    for (first, second), times in pairs.items():
        flagged += times * min(_flagged(first), _done(second))
        negatives += times * min(first.negative, max(_done(second) - _flagged(first), 0))
    first = total(screen.records)
    if 2 * (flagged + negatives) <= _done(total(retest.records)) or not flagged:
        return None  # it was done on other animals
    table = Table(flagged, _flagged(first) - flagged, negatives, first.negative - negatives)
    is_uneven = negatives * _flagged(first) <= _RETESTED_NEGATIVES * flagged * first.negative
    is_plain = negatives == 0 or (is_uneven and FisherExact(table).greater < _CHANCE)
    return negatives if is_plain else None


def rule_for(tests: Sequence[TestRecords], request: Request) -> Combine | None:
    """The rule that was asked for, or that two tests plainly call for."""
    if request.combine is not None:
        return cast(Combine, Settings(vars(request)).required("combine", kinds.one_of(Combine)))
    are_compared = request.reference or request.latent_class
    return "confirm" if len(tests) == 2 and not are_compared and retests(tests) else None


def about_retest(screen: TestRecords, retest: TestRecords, reading: Reading) -> Advised:
    counts = total(retest.records)
    warning = Message(
        "{retest} was done on animals chosen by their result in {screen}, so its share of "
        "positives ({positives:count} of {tested:count}) is no prevalence.",
        screen=quoted(screen.name),
        retest=quoted(retest.name),
        positives=counts.positive,
        tested=counts.tested,
    )
    flags = flags_for(_choosing([screen, retest], reading))
    advice = Message("For the confirmed result: {flags} --combine confirm.", flags=flags)
    return Advised(warning, advice)


def ask_about_retests(
    pairs: Sequence[tuple[TestRecords, TestRecords]], tests: Sequence[TestRecords], reading: Reading
) -> Question:
    """It offers each confirmed result, and each of the tests that every animal had."""
    options = {}
    for pair in pairs:
        label = _name(pair, "confirm")
        options[label.render()] = Option(label, _choosing(pair, reading) | {"combine": "confirm"})
    for test in tests:
        if all(test is not retest for _, retest in pairs):
            options[test.name] = Option(test.name, _choosing([test], reading))
    prompt = sentences(
        about_retest(*pairs[0], reading), Message("Which result should be reported?")
    )
    question = offer(prompt, "combine", options)
    question.replaces = "test" not in reading.columns
    return question


def _choosing(tests: Sequence[TestRecords], reading: Reading) -> Changes:
    if column := reading.columns.get("test"):
        return {"only": tuple(f"{column}={test.name}" for test in tests)}
    return {"result": tuple(test.column for test in tests)}


def combine(tests: Sequence[TestRecords], rule: Combine, request: Request) -> Combination:
    if len(tests) < 2:
        raise InputError(
            Message(
                "--combine takes two tests or more, and there is only {test}. Name each with "
                "--result.",
                test=quoted(tests[0].name),
            )
        )
    if unjudged := [test.name for test in tests if total(test.records).unjudged]:
        problem = Message("To be combined, {test} needs a cut-off.", test=quoted(unjudged[0]))
        raise InputError(problem)
    done = [_done(total(test.records)) for test in tests]
    if rule == "confirm" and done[0] < max(done):  # the screen may not have been named first
        confirming = [id(retest) for _, retest in retests(tests)]
        tests = sorted(tests, key=lambda test: confirming.count(id(test)))
    animals, join = by_animal(tests), cache(partial(_joined, rule=rule))
    results = ((own.counts if own else _NOTHING for own in animal) for animal in animals)
    records = with_fields(
        [next(filter(None, animal)) for animal in animals],
        counts=map(join, map(tuple, results)),
        measure=repeat(None),
        value=repeat(""),
    )
    whole = replace(
        tests[0],
        name=_name(tests, rule).render(request.language or "en"),
        column=" + ".join(dict.fromkeys(test.column for test in tests)),
        cutoff=None,
        records=records,
    )
    return Combination(rule, tests, animals, whole)


def _name(tests: Sequence[TestRecords], rule: Combine) -> Message:
    *earlier, last = (shortened(text_of(test.name), 30) for test in tests)
    names = {"first": ", ".join(earlier), "last": last}
    if rule == "confirm":
        return Message("{first} confirmed by {last}", **names)
    return (
        Message("{first} or {last}", **names)
        if rule == "any"
        else Message("{first} and {last}", **names)
    )


def result_of(counts: Counts) -> Result | None:
    """None for a group whose animals differ."""
    found = [name for name, count in counts._asdict().items() if count] or ["missing"]
    return cast(Result, found[0]) if len(found) == 1 and not counts.unjudged else None


def _joined(counts: tuple[Counts, ...], rule: Combine) -> Counts:
    if rule == "confirm":
        return reduce(_confirmed, counts)
    results, sizes = set(map(result_of, counts)), set(map(sum, counts)) - {0}
    if None in results or len(sizes) > 1:
        raise InputError(
            Message(
                "The rows are counts of animals, which do not show who was positive to which "
                "test. Combining them takes a row for each animal."
            )
        )
    order: tuple[Result, ...] = ("positive", "inconclusive", "negative", "missing")
    if rule == "all" and len(results) > 1:
        order = ("negative", "inconclusive")
    result = next((name for name in order if name in results), order[-1])
    return counts_of(result, max(sizes, default=0))


def _confirmed(screen: Counts, retest: Counts) -> Counts:
    """Of one animal or of a group. Only the screen's negatives are settled without the retest."""
    positive = min(retest.positive, (sum(screen) or sum(retest)) - screen.negative)
    unsettled = (sum(screen) or sum(retest)) - screen.negative - positive
    cleared = min(retest.negative, unsettled)
    waiting = max(_flagged(screen) - positive - cleared, retest.inconclusive)
    doubtful = min(waiting, unsettled - cleared)
    return Counts(positive, screen.negative + cleared, doubtful, unsettled - cleared - doubtful)
