"""Which sheets and rows are to be read, and the names that stand once for many rows."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, Row, Sheet, folded, text_of
from misclass_core.sheets.choices import Choices, each
from misclass_core.sheets.columns.count_evidence import WholeNumbers
from misclass_core.sheets.columns.layout import Layout, assign_given, named
from misclass_core.sheets.columns.tests import result_candidates
from misclass_core.sheets.questions import Question, choose
from misclass_core.sheets.tables.table import Table, find_table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import code_meaning, looks_numeric, word_meaning


def choose_tables(sheets: list[Sheet], choices: Choices) -> list[Table]:
    if choices.sheet is not None and sheets[0].name:
        exact = [sheet for sheet in sheets if sheet.name == choices.sheet]
        alike = exact or [s for s in sheets if folded(s.name) == folded(choices.sheet)]
        if len(alike) != 1:
            problem = Message("No sheet with data is called {name}.", name=quoted(choices.sheet))
            raise choose(problem, "sheet", [sheet.name for sheet in sheets])
        return [find_table(alike[0], choices)]
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    tables = [find_table(sheet, choices) for sheet in shown]
    if len(tables) == 1:
        return tables
    fitting, rivals = _with_results(tables, choices)
    if fitting and (choices.all_sheets or len(fitting + rivals) == 1):
        return fitting
    names = [table.sheet.name for table in tables if not fitting or table in fitting + rivals]
    question = choose(Message("Which sheet holds the animals?"), "sheet", names)
    if len(fitting) > 1:
        way_out = sentences(question.way_out, Message("To read them together, add --all-sheets."))
        raise Question(question.prompt, way_out, "sheet", names)
    raise question


def _with_results(tables: list[Table], choices: Choices) -> tuple[list[Table], list[Table]]:
    """Those that surely have results, and longer ones that may: a key or a summary is short."""
    tables = [table for table in tables if table.rows]
    if given := each(choices.result) or each(choices.count_positive):
        return [table for table in tables if table.matching(given[0])], []
    lists, counts, possible = [], [], []
    for table in tables:
        layout = Layout()
        try:
            assign_given(table, layout, choices)
        except Question:
            layout = Layout()
        found = result_candidates(table, layout, choices)
        if WholeNumbers(table, layout).has_named_counts:
            counts.append(table)
        elif found.sure:
            lists.append(table)
        elif found.possible:
            possible.append(table)
    longest = max((len(table.rows) for table in lists or counts), default=0)
    others = possible + (counts if lists else [])
    return lists or counts, [table for table in others if len(table.rows) > longest]


def with_merges_filled(table: Table, choices: Choices) -> Table:
    """A herd, an id or a test often stands once, merged over its rows. A result is not spread."""
    if not table.sheet.merges:
        return table
    rows, numbers = list(table.rows), [row.number for row in table.rows]
    given = (*choices.groups, choices.herd, choices.id, *each(choices.test_column))
    labels = {column for name in given if name for column in table.matching(name)}
    kinds = (headings.HERD, headings.ANIMAL, headings.SAMPLE)
    labels |= {
        c for c, t in enumerate(table.titles) if any(headings.says_only(k, t) for k in kinds)
    }
    for column, first, last in table.sheet.merges:
        start = bisect_left(numbers, first)
        cell = rows[start].at(column) if numbers[start : start + 1] == [first] else ""
        is_name = not (looks_numeric(cell) or word_meaning(cell) or code_meaning(cell))
        if cell != "" and (
            column in labels or (is_name and column not in _results(table, choices))
        ):
            for index in range(start + 1, bisect_right(numbers, last)):
                rows[index] = rows[index].with_cell(column, cell)
    return replace(table, rows=rows)


def _results(table: Table, choices: Choices) -> list[int]:
    titled = [c for c, title in enumerate(table.titles) if headings.says(headings.MEASURE, title)]
    return titled + [column for name in each(choices.result) for column in table.matching(name)]


def filled_down(table: Table, rows: list[Row], layout: Layout, choices: Choices) -> list[Row]:
    columns = {*layout.all("herd", "test"), layout.groups.get(choices.by or "")}
    columns |= {
        c for c in layout.free(table) if headings.says_only(headings.TEST_NAME, table.titles[c])
    }
    for column in (column for column in columns if column is not None):
        above: Cell = ""
        names = {
            row.number: (above := above if row.at(column) == "" else row.at(column))
            for row in table.rows
        }
        rows = [row.with_cell(column, names[row.number]) for row in rows]
    return rows


def rows_with(table: Table, rows: list[Row], condition: str) -> list[Row]:
    name, sign, wanted = condition.partition("=")
    if not sign or not table.matching(name):
        raise InputError(
            Message(
                "Write --only as COLUMN=VALUE. The columns are: {names}.",
                names=all_quoted([table.names[column] for column in table.columns()], most=30),
            )
        )
    column = named(table, name, "only")
    kept = [row for row in rows if folded(row.at(column)) == folded(wanted)]
    if not kept and rows:
        raise InputError(
            Message(
                "No row has {condition}. That column holds: {values}.",
                condition=quoted(condition),
                values=all_quoted(list(dict.fromkeys(text_of(row.at(column)) for row in rows))),
            )
        )
    return kept
