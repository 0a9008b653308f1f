"""Signs that a table is not the plain list of animals that it seems to be."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import mode

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, quoted, rows_named
from misclass_core.sheets.cells.sheet import Row, cells_in, folded
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.columns.same_test import are_one_test, is_written_twice
from misclass_core.sheets.results.meanings import Meanings, Vocabulary
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import is_result_word, looks_numeric, word_meaning


def no_animals(table: Table) -> InputError:
    return InputError(
        Message(
            "No animals were found under the header (row {row}). The sheet needs one row for "
            "each animal; if the header is another row, give it with --header-row.",
            row=(table.header or table.sheet.rows[:1])[-1].number,
        )
    )


def refuse_unreadable(table: Table) -> None:
    if table.sheet.fault:
        raise InputError(table.sheet.fault)
    if len(table.sheet.rows) == 1 or not table.rows:
        raise no_animals(table)
    counts = table.sheet.field_counts
    if not counts or not table.header:
        return
    width = max(counts[line.number - 1] for line in table.header)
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


def about_table(
    table: Table, rows: list[Row], layout: Layout, vocabulary: Vocabulary
) -> list[Message]:
    found = [*_about_header(table, rows, layout), *_about_hidden_rows(table, rows)]
    found += _about_rows_of_pools(table, layout)
    if len(layout.results) == 1:
        [result] = layout.results
        found += _about_pools(table, rows, result)
        found += _about_twin_columns(table, layout, result, vocabulary)
        found += _about_missing_ids(rows, layout.one("id"), result)
        found += _misplaced_results(table, rows, result)
    return found


def about_rows_below(rows: list[Row]) -> Iterator[Message]:
    if rows:
        yield Message(
            "Rows under the list hold a result but do not look like its animals, and were not "
            "counted ({rows}). If they are animals, move them up among the others.",
            rows=rows_named([row.number for row in rows]),
        )


def _about_header(table: Table, rows: list[Row], layout: Layout) -> Iterator[Message]:
    if not table.header:
        yield Message(
            "No header was found, so row {row} was read as the first animal.", row=rows[0].number
        )
        return
    result = layout.all("result", "measure", "positives")[0]
    above = table.sheet.rows[: table.sheet.rows.index(table.header[0])]
    if unread := [row.number for row in above if _is_like(row, rows[0], result)]:
        yield Message(
            "Results above the header were not counted ({rows}).", rows=rows_named(unread)
        )


def _is_like(row: Row, animal: Row, result: int) -> bool:
    is_alike = row.filled() == animal.filled() and not any(str(c).endswith(":") for c in row.cells)
    return is_result_word(row.at(result)) or (is_alike and looks_numeric(row.at(result)))


def _about_hidden_rows(table: Table, rows: list[Row]) -> Iterator[Message]:
    if hidden := [row.number for row in rows if row.number in table.sheet.hidden_rows]:
        yield Advised(
            Message("Hidden or filtered rows were counted too ({rows}).", rows=rows_named(hidden)),
            Message("To leave them out, add --skip-hidden."),
        )


def _about_pools(table: Table, rows: list[Row], result: int) -> Iterator[Message]:
    merges = [merge for merge in table.sheet.merges if merge.column == result]
    blank = {row.number for row in rows if row.at(result) == ""} if merges else set()
    if pools := [merge.first_row for merge in merges if merge.last_row in blank]:
        yield Message(
            "A result merged over several rows, as for a pooled sample, was counted for the "
            "first animal only ({rows}).",
            rows=rows_named(pools),
        )


def _about_rows_of_pools(table: Table, layout: Layout) -> Iterator[Message]:
    """A pool's name beside the animals' own ids only says where each went."""
    for column, title in enumerate(table.titles):
        is_size = headings.says(headings.COUNT, title)
        is_read = column in layout.all("id", "tested", "positives")
        if headings.says(headings.POOL, title) and (is_size or is_read):
            yield Message(
                "By column {column}, the samples are pools. Each was counted as one animal; for "
                "the prevalence among animals, use POOLED_PREV.",
                column=quoted(table.names[column]),
            )
            return


def _about_twin_columns(
    table: Table, layout: Layout, result: int, vocabulary: Vocabulary
) -> Iterator[Message]:
    for column in layout.free(table):
        is_twin = "" != folded(table.titles[column]) == folded(table.titles[result])
        if is_twin and not is_written_twice(table, column, result, vocabulary):
            yield Message(
                "Column {column} has the same heading as the results and was not read. If it goes "
                "on with the list, move its animals under the others.",
                column=quoted(table.names[column]),
            )


def _blank(rows: list[Row], column: int) -> list[Row]:
    return [row for row, cell in zip(rows, cells_in(rows, column), strict=True) if cell == ""]


def _about_missing_ids(rows: list[Row], identity: int | None, result: int) -> Iterator[Message]:
    nameless = [] if identity is None else _blank(rows, identity)
    counted = [row.number for row in nameless if row.at(result) != ""]
    if counted and len(counted) <= max(2, len(rows) / 20) and len(nameless) < len(rows) / 2:
        yield Advised(
            Message("Rows with no id were counted as animals ({rows}).", rows=rows_named(counted)),
            Message("To leave one out, add --skip-row."),
        )


def _misplaced_results(table: Table, rows: list[Row], result: int) -> Iterator[Message]:
    blank = _blank(rows, result)
    strays = {c: table.contents[c].count(is_result_word) for c in table.columns() if blank}
    unlikely = [
        c
        for c, words in strays.items()
        if words <= len(blank) and not table.contents[c].holds_words
    ]
    unlikely += [c for c in table.columns() if table.header and not table.titles[c]]
    if shifted := [r.number for r in blank if any(is_result_word(r.at(c)) for c in unlikely)]:
        yield Message(
            "A result stands in the wrong column, and was not counted ({rows}).",
            rows=rows_named(shifted),
        )


def against_the_laboratory(
    table: Table, rows: list[Row], layout: Layout, meanings: Meanings, vocabulary: Vocabulary
) -> Iterator[Message]:
    """A cut-off on the wrong scale or side shows as disagreement with the words beside it."""
    worded = [c for c in layout.free(table) if table.contents[c].holds_words]
    worded = [c for c in worded if not table.contents[c].holds_numbers]  # another serovar
    if meanings.cutoff is None or len(worded) != 1 or len(layout.results) != 1:
        return
    [words], [result] = worded, layout.results
    if not table.contents[words].count(lambda cell: word_meaning(cell) == "positive"):
        return
    if headings.subject(table.titles[words]) and not are_one_test(table, result, words, vocabulary):
        return
    differing = [
        row.number
        for row in rows
        if is_result_word(row.at(words))
        and word_meaning(row.at(words)) != meanings.results[row.at(result)]
    ]
    if differing:
        yield Message(
            "The cut-off gives another result than column {column} for {count:count} of the "
            "animals ({rows}).",
            column=quoted(table.names[words]),
            count=len(differing),
            rows=rows_named(differing, most=6),
        )
