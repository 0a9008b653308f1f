"""Telling animals from the other rows of a table: totals, repeated headers, footers."""

import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import compress, pairwise
from typing import Literal

from misclass_core.messages import InputError, Message
from misclass_core.phrases import rows_named
from misclass_core.sheets.cells.sheet import Cell, Row, cells_in, folded
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import any_of
from misclass_core.sheets.vocabulary.words import (
    code_meaning,
    is_result_word,
    looks_numeric,
    word_meaning,
)

Reason = Literal[
    "control", "internal control", "summary", "header", "note", "no counts", "no sample", "asked",
    "other value",
]  # fmt: skip
SUMMARY = re.compile(f"{any_of('rows', 'total', 'statistic')}[:.]?")
MENTIONS_TOTAL = re.compile(rf"\b{any_of('rows', 'total')}\b")
_LABEL_FOR_ID = re.compile(
    rf".*:|(% ?|({any_of('rows', 'number-of')}\.? )+)?{any_of('rows', 'figure')}(?<!\d)[^0-9]*"
)
_MAY_BE_SUMMARY = re.compile(
    f"{SUMMARY.pattern}|{_LABEL_FOR_ID.pattern}|.*{MENTIONS_TOTAL.pattern}.*"
)
_KEY_HEADING = re.compile(rf"{any_of('rows', 'key')}\b.*")
_LONGEST_KEY = 10
_USUALLY = 0.7
_ROWS_SAMPLED = 500


def separate_rows(layout: Layout, rows: list[Row]) -> dict[int, Reason]:
    """A row with a strange result is an animal unless it clearly is none, and so stops the run."""
    table, is_result = layout.table, layout.glossary.is_result
    if layout.choices.cutoff is not None or any(c.holds_numbers for c in layout.columns("result")):
        is_result = layout.glossary.is_result_or_number
    results = layout.results
    cells = _results_of(rows, results)
    titles = {folded(table.titles[column]) for column in results}  # which may be "Positive"
    known = {cell for cell in set(cells) if is_result(cell) and folded(cell) not in titles}
    with_result = [row for row, cell in zip(rows, cells, strict=True) if cell in known]
    pattern = _AnimalPattern(layout, with_result)
    suspects = _rows_with_odd_labels(layout)
    others: dict[int, Reason] = {}
    strangers = []
    previous, in_footer = 0, False
    for place, (row, result) in enumerate(zip(rows, cells, strict=True)):
        is_past_end = row.number > pattern.last_row
        in_footer = in_footer or (is_past_end and row.number > previous + 1)
        previous = row.number
        reason: Reason | None
        if result in known and not is_past_end and row.number not in suspects:
            reason = None
        elif pattern.is_summary(row) or (is_past_end and pattern.explains_a_code(row)):
            reason, in_footer = "summary", is_past_end
        elif len(others) == place and pattern.goes_on_with_header(row):
            reason = "header"
        elif result in known:
            is_stray = in_footer or looks_numeric(result) or pattern.rest(row)  # a bare sum, say
            reason = "note" if is_past_end and is_stray and not pattern.fits(row) else None
            strangers += [row.number] if reason and is_result_word(result) else []
        else:
            reason = pattern.why_not_animal(row, is_past_end=is_past_end, in_footer=in_footer)
        if reason:
            others[row.number] = reason
    if strangers := [number for number in strangers if number not in layout.choices.keep_rows]:
        warning = Message(
            "Rows under the list hold a result but do not look like its animals, and were not "
            "counted ({rows}). If they are animals, move them up among the others.",
            rows=rows_named(strangers),
        )
        layout.found.warnings.append(warning)
    return others


def _results_of(rows: list[Row], columns: list[int]) -> list[Cell]:
    """With several tests side by side, a row is judged by the first result that it has."""
    first, *others = (cells_in(rows, column) for column in columns)
    for other in others:
        first = [a if a != "" else b for a, b in zip(first, other, strict=True)]
    return first


def _rows_with_odd_labels(layout: Layout) -> set[int]:
    """Only these need a closer look, which would take long for every row of a large sheet."""
    table, odd = layout.table, set()
    texts = [column for column in table.filled if column.holds_labels]
    for column in {table.contents[0], *texts[:1], *layout.columns("id")}:
        cells = column.matching(_MAY_BE_SUMMARY.fullmatch) | {""}
        odd |= {row.number for row in compress(table.rows, map(cells.__contains__, column.cells))}
    return odd


class _AnimalPattern:
    """What the rows with a result look like in their other columns."""

    def __init__(self, layout: Layout, with_result: list[Row]) -> None:
        table = layout.table
        self._table, self._identity, self._results = table, layout.one("id"), layout.results
        sample = _spread(with_result)
        filled = Counter(column for row in sample for column in self.rest(row))
        self.usual = {c for c, count in filled.items() if count >= _USUALLY * len(sample)}
        self._key = self._identity if self._identity in self.usual else None
        solid = [r for r in sample if self._is_named(r) and not self.is_summary(r)]
        solid = self._without_appendix(solid, table)
        self.last_row = (solid or table.rows)[-1].number
        self._known = solid or _spread([row for row in table.rows if self._result_of(row) != ""])

    @cached_property
    def _shapes(self) -> set[tuple[int, str]]:
        return {(c, shape(row.at(c))) for row in self._known for c in self.rest(row)}

    def rest(self, row: Row) -> list[int]:
        return [column for column in row.filled() if column not in self._results]

    def is_complete(self, row: Row) -> bool:
        return all(row.at(column) != "" for column in self.usual)

    def fits(self, row: Row) -> bool:
        rest = self.rest(row)
        fitting = [c for c in rest if (c, shape(row.at(c))) in self._shapes]
        if self._key in fitting or (len(self.usual) > 1 and self.is_complete(row) and fitting):
            return True
        least = 1 if self._key is None else 2
        return len(fitting) >= max(least, len(rest) / 2)

    def is_summary(self, row: Row) -> bool:
        identity = folded(row.at(self._identity))
        first = folded(next((c for c in row.cells if c != "" and not looks_numeric(c)), ""))
        has_word = is_result_word(self._result_of(row))
        if not has_word and (SUMMARY.fullmatch(identity) or SUMMARY.fullmatch(first)):
            return True
        # A count of reactors may stand in the column of ids, with its label further left.
        opening = folded(row.at(row.filled()[0])) if self._result_of(row) == "" else ""
        is_label = any(map(_LABEL_FOR_ID.fullmatch, (identity, opening)))
        if is_label or MENTIONS_TOTAL.search(f"{identity} {first}"):
            return not (self.is_complete(row) and (has_word or len(self.usual) > 1))
        return False

    def goes_on_with_header(self, row: Row) -> bool:
        """A further line of the header: no id, and little else or numbers that no animal has."""
        cells = [(column, row.at(column)) for column in row.filled()]
        if self._key is None or row.at(self._key) != "":
            return False
        if self._result_of(row) == "" and 2 * len(cells) < len(self.usual):
            return True
        if not all(looks_numeric(cell) for _, cell in cells):
            return False
        seen = {(c, _form(other.at(c))) for other in self._known for c, _ in cells}
        return 2 * sum((c, _form(cell)) not in seen for c, cell in cells) >= len(cells) > 1

    def why_not_animal(self, row: Row, *, is_past_end: bool, in_footer: bool) -> Reason | None:
        """For a row whose result is empty or not known."""
        if _repeats_header(self._table, row, self._results[0]):
            return "header"
        if self._result_of(row) == "":
            return None if self.fits(row) else "note"
        is_remark = is_past_end and (in_footer or not self.is_complete(row))
        return "note" if is_remark and self.usual and not self.fits(row) else None

    def explains_a_code(self, row: Row) -> bool:
        """As "NR | Não reagente" does, in a key to the results."""
        meaning = word_meaning(self._result_of(row))
        rest = [code_meaning(row.at(c)) or word_meaning(row.at(c)) for c in self.rest(row)]
        return meaning is not None and rest == [meaning]

    def _without_appendix(self, solid: list[Row], table: Table) -> list[Row]:
        """A key or a note under the list may hold results too, but no id like those above."""
        breaks = _breaks(table.rows[-4 * _LONGEST_KEY :])
        for start in range(max(len(solid) - _LONGEST_KEY, len(solid) // 2 + 1), len(solid)):
            above, below = solid[:start], solid[start:]
            if not any(above[-1].number < number <= below[0].number for number in breaks):
                continue
            shapes = {shape(row.at(self._key)) for row in above}
            is_key = len(below) > 1 and all(map(self.explains_a_code, below))
            if is_key or shapes.isdisjoint(shape(row.at(self._key)) for row in below):
                return above
        return solid

    def _result_of(self, row: Row) -> Cell:
        return _results_of([row], self._results)[0]

    def _is_named(self, row: Row) -> bool:
        needed = self.usual if self._key is None else {self._key}
        return not needed or any(row.at(column) != "" for column in needed)


def _breaks(rows: list[Row]) -> list[int]:
    """The numbers of the rows that follow an empty one or head a key."""
    return [
        row.number
        for before, row in pairwise(rows)
        if row.number > before.number + 1 or _KEY_HEADING.fullmatch(folded(row.at(row.filled()[0])))
    ]


def _spread(rows: list[Row]) -> list[Row]:
    """Rows from all over a long table, and all of its end, where the footer begins."""
    return rows[:-_ROWS_SAMPLED][:: 1 + len(rows) // _ROWS_SAMPLED] + rows[-_ROWS_SAMPLED:]


@lru_cache(maxsize=4096)
def shape(cell: Cell) -> str:
    """The kind of a value: "BR-0012" and "ar-7" have one shape, and so have all short names."""
    if looks_numeric(cell):
        return "9"
    shape = re.sub(r"[^\W\d]+", "a", folded(cell))
    return re.sub(r"a( a){1,2}", "a", re.sub(r"\d+", "9", shape))


def _form(cell: Cell) -> str:
    """Finer than the shape: a titre is not a plain number."""
    return "titre" if re.search(r"\d[:/]\d", str(cell)) else shape(cell)


def _repeats_header(table: Table, row: Row, result: int) -> bool:
    """As on each printed page. A header in another order starts a table that cannot be followed."""
    cells = [folded(cell) for cell in row.cells]
    for line in table.header:
        titles = [folded(cell) for cell in line.cells]
        if cells == titles:
            return True
        if len((set(cells) & set(titles)) - {""}) >= 2 and line.at(result) != "":
            raise InputError(
                Message(
                    "Row {row} starts a second table, with other columns than the first. Put "
                    "each table on its own sheet.",
                    row=row.number,
                )
            )
    return False
