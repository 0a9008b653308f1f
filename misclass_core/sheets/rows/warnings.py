"""Signs that a table is not the plain list of animals that it seems to be."""

from collections.abc import Iterator

from misclass_core.messages import Message
from misclass_core.phrases import Advised, quoted, rows_named
from misclass_core.sheets.cells.sheet import Row
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.words import is_result_word, looks_numeric


def about_rows(layout: Layout, rows: list[Row]) -> Iterator[Message]:
    table, (result, *others) = layout.table, layout.columns("result", "measure", "positives")
    if not table.header:
        yield Message(
            "No header was found, so row {row} was read as the first animal.", row=rows[0].number
        )
    if unread := [row.number for row in table.above if _is_like(row, rows[0], result.index)]:
        yield Message(
            "Results above the header were not counted ({rows}).", rows=rows_named(unread)
        )
    if hidden := [row.number for row in rows if row.number in table.sheet.hidden_rows]:
        yield Advised(
            Message("Hidden or filtered rows were counted too ({rows}).", rows=rows_named(hidden)),
            Message("To leave them out, add --skip-hidden."),
        )
    yield from _about_pools(layout)
    if not others and not layout.has_counts:
        yield from _about_missing_ids(rows, layout.column("id"), result.index)
        yield from _about_missing_results(table, _blank(rows, result), result.index)


def _is_like(row: Row, animal: Row, result: int) -> bool:
    is_alike = row.filled() == animal.filled() and not any(str(c).endswith(":") for c in row.cells)
    return is_result_word(row.at(result)) or (is_alike and looks_numeric(row.at(result)))


def _about_pools(layout: Layout) -> Iterator[Message]:
    """A pool's name beside the animals' own ids only says where each went."""
    read = layout.columns("id", "tested", "positives")
    pools = [c for c in layout.table.filled if c.says("pool") and (c.says("count") or c in read)]
    if pools:
        yield Message(
            "By column {column}, the samples are pools. Each was counted as one animal; for "
            "the prevalence among animals, use POOLED_PREV.",
            column=quoted(pools[0].name),
        )


def _blank(rows: list[Row], column: Column | None) -> list[Row]:
    if column is None or "" not in column.cells:
        return []
    return [row for row in rows if row.at(column.index) == ""]


def _about_missing_ids(rows: list[Row], identity: Column | None, result: int) -> Iterator[Message]:
    nameless = _blank(rows, identity)
    counted = [row.number for row in nameless if row.at(result) != ""]
    if counted and len(counted) <= max(2, len(rows) / 20) and len(nameless) < len(rows) / 2:
        yield Advised(
            Message("Rows with no id were counted as animals ({rows}).", rows=rows_named(counted)),
            Message("To leave one out, add --skip-row."),
        )


def _about_missing_results(table: Table, blank: list[Row], result: int) -> Iterator[Message]:
    numbers = {row.number for row in blank}
    merges = (merge for merge in table.sheet.merges if merge.column == result)
    if pools := [merge.first_row for merge in merges if merge.last_row in numbers]:
        yield Message(
            "A result merged over several rows, as for a pooled sample, was counted for the "
            "first animal only ({rows}).",
            rows=rows_named(pools),
        )
    unlikely = [
        column.index
        for column in (table.filled if blank else ())
        if (table.header and not column.title)
        or (column.count(is_result_word) <= len(blank) and not column.holds_words)
    ]
    if shifted := [r.number for r in blank if any(is_result_word(r.at(c)) for c in unlikely)]:
        yield Message(
            "A result stands in the wrong column, and was not counted ({rows}).",
            rows=rows_named(shifted),
        )
