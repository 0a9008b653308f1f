"""Which animals: the positives by herd, those to retest, and every animal's result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count
from operator import attrgetter
from typing import Any

from misclass_core.formulas import cells
from misclass_core.messages import Message
from misclass_core.phrases import Text, named, rows_named
from misclass_core.reports.clustering import herds_of
from misclass_core.reports.combining import Combination, result_of
from misclass_core.reports.document import Content, Figure, Grid, Section
from misclass_core.reports.ordering import in_order
from misclass_core.reports.sections.findings import RESULT_WORDS
from misclass_core.sheets import Record, TestRecords, total
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.vocabulary.words import Result
from misclass_core.stats.accuracy import Accuracy

_VALUE, _RESULT = Message("Value"), Message("Result")


@dataclass(frozen=True)
class AnimalList:
    """Each record of `test` is one animal, or one visit."""

    test: TestRecords
    herd: str | None  # the heading of the herds
    group: tuple[str, str] | None  # another column to show: as it was typed, and its heading
    combination: Combination | None = None

    def where(self, *results: Result) -> list[int]:
        alike = {counts for counts in set(self._counts) if result_of(counts) in results}
        return list(compress(count(), map(alike.__contains__, self._counts)))

    @cached_property
    def _counts(self) -> list[Counts]:
        return list(map(attrgetter("counts"), self.test.records))

    def by_herd(self, places: list[int]) -> list[int]:
        herds = herds_of([self.test.records[n] for n in places])
        ranks = {herd: rank for rank, herd in enumerate(in_order(list(dict.fromkeys(herds))))}
        return [n for _, n in sorted(zip(map(ranks.get, herds), places, strict=True))]

    def grid(self, title: Text, places: Sequence[int], *, with_result: bool = True) -> Grid:
        header: list[Text] = [title, *filter(None, (self.herd, self.group and self.group[1]))]
        labels = len(header)
        header += [Message("Row"), *self._value_headings, *[_RESULT] * with_result]
        return Grid(header, [self._row(n)[: len(header)] for n in places], labels=labels)

    @property
    def entries(self) -> list[dict[str, Any]]:
        """Of the positives, for the JSON."""
        return list(map(self._entry, self.where("positive")))

    def _entry(self, place: int) -> dict[str, Any]:
        """Of several tests, the value is that of the last one with a positive value."""
        record = self.test.records[place]
        parts = self.combination.animals[place] if self.combination else [record]
        valued = [each for each in parts if each and each.counts.positive and _has_value(each)]
        return {
            "id": text_of(record.identity) or None,
            "row": record.row,
            **({"sheet": record.sheet} if record.sheet else {}),
            "herd": text_of(record.herd) or None,
            "value": _number(valued[-1]) if valued else None,
        }

    @cached_property
    def _value_headings(self) -> list[Text]:
        if self.combination:
            return [part.name for part in self.combination.parts]
        return [_VALUE] * any(map(_has_value, self.test.records))

    def _row(self, place: int) -> list[Content]:
        record = self.test.records[place]
        row: list[Content] = [text_of(record.identity) or rows_named([record.place])]
        row += [text_of(record.herd)] if self.herd else []
        if self.group:
            row.append(text_of(record.groups[self.test.groups.index(self.group[0])]))
        row.append(record.place if record.sheet else Figure(record.row, "given"))
        if self.combination:
            row += map(_value_or_result, self.combination.animals[place])
        elif self._value_headings:
            row.append(_value(record))
        return [*row, _word(record)]


def _word(record: Record) -> Text:
    return RESULT_WORDS.get(result_of(record.counts) or "", "")


def _has_value(record: Record) -> bool:
    return record.value != "" or record.measure is not None


def _value(record: Record) -> Content:
    if measure := record.measure:
        is_plain = not (measure.sign or measure.form)
        return Figure(measure.value, "given") if is_plain else measure.written(measure.sign)
    return text_of(record.value) if isinstance(record.value, str) else Figure(record.value, "given")


def _value_or_result(record: Record | None) -> Content:
    if record is None or (record.counts.missing and not record.measure):
        return ""
    return _value(record) or _word(record)


def _number(record: Record) -> float | str:
    """Of a titre, the dilution. What is no number stays as it was written."""
    if record.measure:
        return record.measure.value
    return cells.read_number(record.value) if cells.is_number(record.value) else record.value


def animals_section(animals: AnimalList, accuracy: Accuracy | None, name: str = "") -> Section:
    """`name` tells one test's lists from another's."""
    section, positives = Section(), animals.where("positive")
    if accuracy and positives and accuracy.specificity < 1:
        false = section.data["false_positives"] = _expected_false(animals.test, accuracy)
        section.answer.append(_about_false(false, len(positives)))
    if positives:
        title = named(name, Message("Positives ({count:count})", count=len(positives)))
        grid = animals.grid(title, animals.by_herd(positives), with_result=False)
        section.lists.append(replace(grid, note=next(iter(section.answer), None)))
    if doubtful := animals.where("inconclusive", "missing"):
        title = named(name, Message("To retest ({count:count})", count=len(doubtful)))
        section.lists.append(animals.grid(title, animals.by_herd(doubtful)))
    return section


def every_animal(animals: AnimalList, name: str = "") -> Grid:
    """With a column for the `name` of the test, and one for values even if it has none."""
    grid = animals.grid(Message("Animal"), range(len(animals.test.records)))
    if not name:
        return grid
    gap = [""] * (len(grid.header) - grid.labels < 3)
    rows = [[name, *row[:-1], *gap, row[-1]] for row in grid.rows]
    header = [Message("Test"), *grid.header[: grid.labels + 1], _VALUE, _RESULT]
    return Grid(header, rows, labels=grid.labels + 1)


def _expected_false(test: TestRecords, accuracy: Accuracy) -> float:
    counts = total(test.records)
    healthy = 1 - min(max(accuracy.true_share(counts.positive / counts.tested), 0), 1)
    return min(counts.tested * healthy * (1 - accuracy.specificity), counts.positive)


def _about_false(false: float, positives: int) -> Message:
    if false >= positives:
        return Message("False positives alone could account for every positive result.")
    if false < 1:
        return Message("Less than one false positive is expected among the positive results.")
    return Message(
        "Of the {positives:count} positive results, about {false:count} may be expected to be "
        "false; the test cannot say which.",
        positives=positives,
        false=round(false),
    )
