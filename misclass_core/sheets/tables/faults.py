"""Tables that no answer can make readable: empty, shifted, or laid out as on the plate."""

from collections.abc import Iterator
from itertools import islice, pairwise
from statistics import mode

from misclass_core.messages import InputError, Message
from misclass_core.sheets.cells.sheet import Row, folded
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.words import whole_number

_ROWS_SEARCHED = 300
_LETTERS = "abcdefgh"


def no_animals(table: Table) -> InputError:
    return InputError(
        Message(
            "No animals were found under the header (row {row}). The sheet needs one row for "
            "each animal; if the header is another row, give it with --header-row.",
            row=(table.header or table.sheet.rows[:1])[-1].number,
        )
    )


def refuse_unreadable(table: Table, choices: Choices) -> None:
    if choices.header_row is None:
        _refuse_plate(table)
    if table.sheet.fault:
        raise InputError(table.sheet.fault)
    if len(table.sheet.rows) == 1 or not table.rows:
        raise no_animals(table)
    counts = table.sheet.field_counts
    if not counts or not table.header:
        return
    width = max(counts[line.number - 1] for line in table.header)
    if max(counts) <= width:
        return
    usual = mode(counts[row.number - 1] for row in table.rows)
    for row in table.rows:
        fields = counts[row.number - 1]
        # Some programs end each row but the header with a separator, which does no harm.
        if fields > width and (len(row.cells) > width or fields != usual or _has_split_number(row)):
            raise InputError(
                Message(
                    "Row {row} has {fields} fields and the header has {width}, so its columns "
                    "are out of place. A decimal comma or a comma in a name needs quotation "
                    "marks; or save the file as .xlsx.",
                    row=row.number,
                    fields=fields,
                    width=width,
                )
            )


def _has_split_number(row: Row) -> bool:
    return any(str(a).isdigit() and str(b).isdigit() for a, b in pairwise(row.cells[1:]))


def _refuse_plate(table: Table) -> None:
    for first, last, wells in _plates(table.sheet.rows[:_ROWS_SEARCHED]):
        if not _has_list_apart(table, first, last):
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


def _has_list_apart(table: Table, first: int, last: int) -> bool:
    """Results under the plate, or in words above it, are read as any others."""
    if last < table.header_row:
        return any(c.holds_codes or c.holds_numbers for c in table.filled)
    above = [row for row in table.rows[:1] if row.number < first]
    return any(row.at(c.index) != "" for row in above for c in table.filled if c.holds_words)
