"""The third step: one shape for every layout. Analyses see only these records."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.cells.sheet import Cell, Row, cells_in
from misclass_core.sheets.reading import Reading, TableReading, TestReading
from misclass_core.sheets.results.measures import Cutoff, Measure
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.results.replicates import Outcome, join, outcomes
from misclass_core.sheets.vocabulary.words import RESULTS, Result

_ONE: dict[Result | None, Counts] = {
    None: Counts(unjudged=1),
    **{result: Counts(**{result: 1}) for result in RESULTS},
}


class Record(NamedTuple):
    """One animal, or a group of animals that are alike in everything but their result."""

    counts: Counts
    herd: Cell
    groups: tuple[Cell, ...]  # in the order of `Choices.groups`
    measure: Measure | None
    reference: Result | None
    identity: Cell
    sheet: str  # empty unless several were read
    row: int
    value: Cell = ""  # as written, where the result is a value or has one beside it

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.row}" if self.sheet else str(self.row)


@dataclass
class TestRecords:
    name: str
    column: str  # its heading
    groups: tuple[str, ...]  # as they were typed
    cutoff: Cutoff | None
    may_be_low: bool  # whether low values could be the positive ones
    records: list[Record] = field(default_factory=list, repr=False)
    has_visits: bool = False  # whether one animal may have several records, each of which counts

    def cells(self, group: str) -> list[Cell]:
        """Of each record, in one of `groups`."""
        index = self.groups.index(group)
        return [record.groups[index] for record in self.records]


def make_records(reading: Reading) -> list[TestRecords]:
    """For each test, in the order of the sheet. An open question is raised."""
    if reading.questions:
        raise reading.questions[0]
    tests: dict[str, TestRecords] = {}
    with collector_paused():
        for found in reading.tables:
            sheet = found.table.sheet.name if len(reading.tables) > 1 else ""
            for test in found.tests:
                new = TestRecords(
                    test.name,
                    found.table.names[test.column],
                    reading.choices.groups,
                    test.meanings.cutoff,
                    test.meanings.may_be_low,
                )
                own = tests.setdefault(reading.key_of(found, test), new)
                own.records += _records(found, test, sheet)
                own.has_visits |= test.has_visits
    return list(tests.values())


def total(records: Iterable[Record]) -> Counts:
    alike = Counter(map(attrgetter("counts"), records))
    parts = ([times * part for part in counts] for counts, times in alike.items())
    return Counts(*map(sum, zip(*parts, strict=True)))


def counts_of(result: Result | None, animals: int) -> Counts:
    return _ONE[result] if animals == 1 else Counts(*(animals * part for part in _ONE[result]))


def _records(found: TableReading, test: TestReading, sheet: str) -> Iterator[Record]:
    """Built column by column, which is several times faster than row by row."""
    layout, meanings, rows = found.layout, test.meanings, test.rows
    repeats = test.repeats if found.replicates not in (None, "separate") else []
    if later := {row.number for same in repeats for row in same[1:]}:
        rows = [row for row in rows if row.number not in later]

    def cells(column: int | None, otherwise: Cell = "") -> Sequence[Cell]:
        return [otherwise] * len(rows) if column is None else cells_in(rows, column)

    written = cells(test.column)
    results = list(map(meanings.results.get, written))
    measures = list(map(meanings.measures.get, written))
    references = list(map(found.reference.results.get, cells(layout.one("reference"))))
    places = {row.number: index for index, row in enumerate(rows)} if repeats else {}
    for same in repeats:
        index, wells = places[same[0].number], outcomes(same, test.column, meanings)
        results[index], measures[index] = join(wells, found.replicates or "", meanings)
        references[index] = _joined_reference(found, same)
    if layout.has_counts:
        counts = [found.counts[test.column][row.number] for row in rows]
    elif (weight := layout.one("weight")) is not None:
        counts = [
            counts_of(r, found.weights[c] or 0) for r, c in zip(results, cells(weight), strict=True)
        ]
    else:
        counts = list(map(_ONE.__getitem__, results))
    name = found.table.sheet.name
    herds = cells(layout.one("herd"), name if layout.sheets_are_herds else "")
    groups = (
        zip(*(cells(column, name) for column in layout.groups.values()), strict=True)
        if layout.groups
        else [()] * len(rows)
    )
    numbers = [row.number for row in rows]
    identities = cells(layout.one("id"))
    values = cells(test.values)
    fields = (counts, herds, groups, measures, references, identities, [sheet] * len(rows), numbers)
    return map(partial(tuple.__new__, Record), zip(*fields, values, strict=True))


def _joined_reference(found: TableReading, rows: list[Row]) -> Result | None:
    column = found.layout.one("reference")
    if column is None:
        return None
    said = [Outcome(well.result, None) for well in outcomes(rows, column, found.reference)]
    return join(said, "any" if found.replicates == "any" else "majority", found.reference).result
