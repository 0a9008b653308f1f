"""Recognising values laid out as on the plate, which say nothing of whose they are."""

from collections.abc import Iterator
from itertools import islice

from misclass_core.messages import InputError, Message
from misclass_core.sheets.cells.sheet import Row, folded
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.words import whole_number

_ROWS_SEARCHED = 300
_LETTERS = "abcdefgh"


def refuse_plate(table: Table) -> None:
    """A list under the plates is read as any other."""
    start = table.header_row
    for first, last, wells in _plates(table.sheet.rows[:_ROWS_SEARCHED]):
        if last >= start and not _has_list_above(table, first):
            raise InputError(
                Message(
                    "Rows {first} to {last} are laid out as a {wells}-well plate, which does not "
                    "say which wells are animals and which are controls. Export the results as a "
                    "list, with one row for each sample or well.",
                    first=first,
                    last=last,
                    wells=wells,
                )
            )


def _plates(rows: list[Row]) -> Iterator[tuple[int, int, int]]:
    """Columns 1 to 12 over rows A to H, or the same on its side."""
    for index, row in enumerate(rows):
        texts = [folded(cell) for cell in row.cells]
        below = rows[index + 1 : index + 49]
        if (at := _start_of([str(n) for n in range(1, 13)], texts)) is not None:
            labels, wells = list(_LETTERS), 384 if texts[at + 23 : at + 24] == ["24"] else 96
        elif (at := _start_of(list(_LETTERS), texts)) is not None:
            labels, wells = [str(n) for n in range(1, 13)], 96
        else:
            continue
        named = [r for r in below if any(folded(cell) in labels for cell in r.cells[:at])]
        firsts = [next(t for t in map(folded, r.cells) if t in labels) for r in islice(named, 3)]
        is_bare = at == 0 and len(below) == len(labels) and whole_number(row.cells[-1]) == 12
        if firsts == labels[:3] or is_bare:
            yield (
                row.number,
                (named or below)[: len(labels) * (2 if wells > 96 else 1)][-1].number,
                wells,
            )


def _start_of(run: list[str], texts: list[str]) -> int | None:
    return next((at for at in range(min(len(texts), 30)) if texts[at : at + len(run)] == run), None)


def _has_list_above(table: Table, row: int) -> bool:
    worded = [column for column in table.columns() if table.contents[column].holds_words]
    return any(above.number < row and above.at(c) != "" for above in table.rows[:1] for c in worded)
