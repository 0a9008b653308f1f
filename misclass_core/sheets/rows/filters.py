"""What the user asks of the rows: names filled down, and only those with some value."""

from collections import defaultdict

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted
from misclass_core.sheets.cells.sheet import Cell, Row, folded, text_of
from misclass_core.sheets.columns.layout import Layout, named


def filled_down(layout: Layout, rows: list[Row]) -> list[Row]:
    columns = {*layout.all("herd", "test"), layout.groups.get(layout.choices.by or "")}
    columns |= {column.index for column in layout.unused() if column.says_only("test-name")}
    for column in (column for column in columns if column is not None):
        above: Cell = ""
        names = {
            row.number: (above := above if row.at(column) == "" else row.at(column))
            for row in layout.table.rows
        }
        rows = [row.with_cell(column, names[row.number]) for row in rows]
    return rows


def rows_asked_for(layout: Layout, rows: list[Row]) -> list[Row]:
    """A row must meet a condition of each column, and any one of those of the same column."""
    table = layout.table
    wanted: dict[int, set[str]] = defaultdict(set)
    for condition in layout.choices.only:
        name, sign, value = condition.partition("=")
        if not sign or not table.matching(name):
            raise InputError(
                Message(
                    "Write --only as COLUMN=VALUE. The columns are: {names}.",
                    names=all_quoted([column.name for column in table.filled], most=30),
                )
            )
        column = named(table, name, "only").index
        held = dict.fromkeys(row.at(column) for row in rows)
        if rows and folded(value) not in map(folded, held):
            raise InputError(
                Message(
                    "No row has {condition}. That column holds: {values}.",
                    condition=quoted(condition),
                    values=all_quoted(list(dict.fromkeys(map(text_of, held)))),
                )
            )
        wanted[column].add(folded(value))
    return [row for row in rows if all(folded(row.at(c)) in wanted[c] for c in wanted)]
