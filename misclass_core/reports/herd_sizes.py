"""The number of animals in each herd, from a column that repeats it or gives it once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted
from misclass_core.reports.clustering import counted_by, herd_heading, herds_of
from misclass_core.reports.sections.survey import Herds
from misclass_core.sheets import Reading, Record, TestRecords
from misclass_core.sheets.cells.sheet import Cell, text_of
from misclass_core.sheets.questions import choose
from misclass_core.sheets.vocabulary.words import whole_number


class HerdSizes:
    def __init__(self, test: TestRecords, column: str, heading: str) -> None:
        keys = herds_of(test.records)
        self._tested = {key: n for key, (_, n) in counted_by(test.records, keys).items()}
        self._names = {key: text_of(r.herd) for key, r in zip(keys, test.records, strict=True)}
        self._column = quoted(heading)
        cells: dict[str, set[Cell]] = defaultdict(set)
        for key, cell in set(zip(keys, test.cells(column), strict=True)):
            cells[key] |= {cell} - {""}
        found = {key: set(map(whole_number, cells[key])) for key in self._tested}
        self._sizes = {key: max(filter(None, own), default=0) for key, own in found.items()}
        self._check(has_visits=test.has_visits)
        self.warnings = self._about([key for key, own in found.items() if len(own) > 1])

    def of(self, tested: Mapping[str, int]) -> list[int]:
        """A group that holds part of a herd's sample stands for that part of the herd."""
        return [
            max(round(self._sizes[key] * n / self._tested[key]), n) for key, n in tested.items()
        ]

    def _check(self, *, has_visits: bool) -> None:
        if lacking := [key for key, size in self._sizes.items() if not size]:
            raise InputError(
                Message(
                    "Column {column} gives no whole number of animals for {herds}. Fill it in, or "
                    "leave the sizes out.",
                    column=self._column,
                    herds=all_quoted([self._names[key] for key in lacking]),
                )
            )
        small = [key for key, size in self._sizes.items() if size < self._tested[key]]
        if small and not has_visits:
            raise InputError(
                Message(
                    "{herd} has {tested:count} animals tested, but only {size:count} in column "
                    "{column}. Correct it, or leave the sizes out.",
                    herd=quoted(self._names[small[0]]),
                    tested=self._tested[small[0]],
                    size=self._sizes[small[0]],
                    column=self._column,
                )
            )

    def _about(self, uneven: Sequence[str]) -> list[Message]:
        if not uneven:
            return []
        return [
            Message(
                "Column {column} gives more than one size for {herds}. The largest was taken.",
                column=self._column,
                herds=all_quoted([self._names[key] for key in uneven], 5),
            )
        ]


def find_sizes(test: TestRecords, reading: Reading, column: str | None) -> HerdSizes | None:
    if not column:
        return None
    heading, is_one_herd = reading.heading(column), len(set(test.cells(column)) - {""}) <= 1
    if not (herd_heading(reading) or is_one_herd):
        others = reading.tables[0].layout.unused("group")
        problem = Message("Which column names the herds that have these sizes?")
        raise choose(problem, "herd", [each.name for each in others if each.name != heading])
    return HerdSizes(test, column, heading)


def herds_in(records: Sequence[Record], sizes: HerdSizes | None) -> Herds:
    counts = counted_by(records, herds_of(records))
    tested = {key: n for key, (_, n) in counts.items()}
    return Herds(list(counts.values()), sizes.of(tested) if sizes else None)
