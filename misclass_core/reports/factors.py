"""A column as a risk factor: its levels, in order, and the one that the others are set against."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from misclass_core.formulas import cells
from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted
from misclass_core.reports.clustering import Counted, counted_by
from misclass_core.reports.ordering import in_order
from misclass_core.sheets import Reading, TestRecords
from misclass_core.sheets.cells.sheet import Cell, folded, text_of
from misclass_core.sheets.groups import evident_level, herd_key, levels_of
from misclass_core.stats.accuracy import Accuracy

MOST_LEVELS = 30
_MOST_NUMBERS = 8  # a column with more distinct numbers is cut into classes
_CLASSES = 4


@dataclass(frozen=True)
class Factor:
    heading: str
    of_records: list[str | None]  # None where a record's level is not known
    counts: dict[str, Counted]  # for each level, the reference first
    is_cut: bool
    lacking: int  # tested animals whose level is not known

    @property
    def reference(self) -> str:
        return next(iter(self.counts))

    @property
    def compared(self) -> list[str]:
        return list(self.counts)[1:]

    def name_of(self, level: str) -> str:
        return f"{self.heading}: {level}"


def _has_odds(counts: Counted, test: Accuracy) -> bool:
    """Whether the level is, by its estimate, neither free of the disease nor wholly affected."""
    return 0 < test.true_share(counts[0] / counts[1]) < 1


def find_factors(
    test: TestRecords, reading: Reading, baselines: Sequence[str], accuracy: Accuracy
) -> list[Factor]:
    names = {reading.heading(name): name for name in reading.choices.factors}
    asked = dict(_baseline(text, names) for text in baselines)
    return [
        _factor(test, name, heading, asked.get(heading), accuracy)
        for heading, name in names.items()
    ]


def _baseline(text: str, names: dict[str, str]) -> tuple[str, str]:
    for heading, name in names.items():
        for written in (heading, name):
            if text[len(written) :].lstrip()[:1] == "=" and folded(text[: len(written)]) == folded(
                written
            ):
                return heading, text[len(written) :].lstrip()[1:].strip()
    raise InputError(
        Message(
            "{text} names no factor and level, as in Breed=Gir. The factors are: {factors}.",
            text=quoted(text),
            factors=all_quoted(list(names)),
        )
    )


def _factor(
    test: TestRecords, name: str, heading: str, asked: str | None, accuracy: Accuracy
) -> Factor:
    column = test.cells(name)
    animals: Counter[Cell] = Counter()
    for record, cell in zip(test.records, column, strict=True):
        animals[cell] += record.counts.tested
    keys = levels_of([cell for cell, count in animals.most_common() if count])
    classes = _classes({cell: animals[cell] for cell in keys})
    spellings = {key: text_of(cell) for cell, key in reversed(keys.items())}  # the commonest stays
    labels = classes or {cell: spellings[key] for cell, key in keys.items()}
    of_records = [labels.get(cell) for cell in column]
    found = counted_by(test.records, of_records)
    counts = {level: found[level] for level in in_order(list(set(labels.values())))}
    if not 2 <= len(counts) <= MOST_LEVELS:
        raise InputError(
            Message(
                "A risk factor needs from 2 to {most} levels, and column {column} has "
                "{count:count}.",
                most=MOST_LEVELS,
                column=quoted(heading),
                count=len(counts),
            )
        )
    if asked is not None:
        reference = _named_level(asked, list(counts), heading)
    else:
        exposed = (
            {spellings[key] for key in evident_level(list(spellings))} if not classes else set()
        )
        reference = _usual_reference(counts, exposed, accuracy)
    counts = {reference: counts[reference]} | counts
    return Factor(heading, of_records, counts, bool(classes), found.get(None, (0, 0))[1])


def _usual_reference(counts: dict[str, Counted], exposed: set[str], accuracy: Accuracy) -> str:
    """The "no" of yes and no, the lowest of numbers, or else the largest group."""
    if exposed:
        return next(level for level in counts if level not in exposed)
    usable = [level for level in counts if _has_odds(counts[level], accuracy)] or list(counts)
    if all(level.lstrip("<>≤≥= -")[:1].isdigit() for level in counts):
        return usable[0]
    return max(usable, key=lambda level: counts[level][1])


def _named_level(asked: str, levels: list[str], heading: str) -> str:
    for level in levels:
        if herd_key(folded(level)) == herd_key(folded(asked)):
            return level
    raise InputError(
        Message(
            "Column {column} has no level {level}. Its levels are: {levels}.",
            column=quoted(heading),
            level=quoted(asked),
            levels=all_quoted(levels, MOST_LEVELS),
        )
    )


def _classes(animals: dict[Cell, int]) -> dict[Cell, str]:
    """For a column of many numbers, ranges that hold about as many animals each."""
    if not all(map(cells.is_number, animals)):
        return {}
    ordered = sorted(animals, key=cells.read_number)
    numbers = list(map(cells.read_number, ordered))
    if len(set(numbers)) <= _MOST_NUMBERS:
        return {}
    running = list(accumulate(animals[cell] for cell in ordered))
    tops = [
        numbers[bisect_left(running, running[-1] * part / _CLASSES)] for part in range(1, _CLASSES)
    ]
    tops = sorted({*tops, math.inf})
    members: dict[int, list[Cell]] = {}
    for cell, number in zip(ordered, numbers, strict=True):
        members.setdefault(bisect_left(tops, number), []).append(cell)
    return {
        cell: "–".join(dict.fromkeys(map(text_of, (same[0], same[-1]))))
        for same in members.values()
        for cell in same
    }
