"""Which sheets are to be read, and the names that stand once for many rows."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from misclass_core.messages import Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import Sheet, folded
from misclass_core.sheets.choices import Choices, each
from misclass_core.sheets.questions import choose
from misclass_core.sheets.tables.table import Table, find_table
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import code_meaning, looks_numeric, word_meaning

# How plainly a sheet has results.
_NOTHING, _PERHAPS, _VALUES, _COUNTS, _LIST = range(5)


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
    ranks = {table: _rank(table, choices) for table in tables}
    best = [table for table in tables if ranks[table] == max(ranks.values())]
    # A key or a summary may look plainer than the list itself, but is shorter.
    longest = max(len(table.rows) for table in best)
    others = [table for table in tables if ranks[table] and table not in best]
    if choices.all_sheets:
        return [t for t in tables if t in best or (t in others and t.titles == best[0].titles)]
    offered = [t for t in tables if t in best or (t in others and len(t.rows) > longest)]
    if len(offered) == 1:
        return offered
    raise choose(
        Message("Which sheet holds the animals?"),
        "sheet",
        [table.sheet.name for table in tables if table in best + others],
        or_else=Message("To read them together, add --all-sheets.") if len(best) > 1 else None,
    )


def _rank(table: Table, choices: Choices) -> int:
    if given := each(choices.result) or each(choices.count_positive):
        return _LIST if table.rows and table.matching(given[0]) else _NOTHING
    columns = [column for column in table.filled if not column.says("trait", "label")]
    whole = [column for column in columns if column.holds_whole_numbers]
    positives = [column for column in whole if column.says("positive", "cases")]
    sizes = [c for c in whole if c.counts_many and c.says("tested", "total", "negative")]
    has_values = any(column.is_measure for column in columns)
    if positives and set(sizes) - set(positives):
        return _COUNTS
    if has_values if choices.cutoff is not None else any(c.is_plain_test for c in columns):
        return _LIST
    if has_values:
        return _VALUES
    return _PERHAPS if any(c.holds_codes or c.holds_numbers for c in columns) else _NOTHING


def with_merges_filled(table: Table, choices: Choices) -> Table:
    """A herd, an id or a test often stands once, merged over its rows. A result is not spread."""
    if not table.sheet.merges:
        return table
    rows, numbers = list(table.rows), [row.number for row in table.rows]
    given = (*choices.groups, choices.herd, choices.id, *each(choices.test_column))
    labels = {column for name in given if name for column in table.matching(name)}
    results = {column for name in each(choices.result) for column in table.matching(name)}
    for column, heading in enumerate(map(Heading, table.titles)):
        if heading.says_only("herd", "animal", "specimen", "label"):
            labels.add(column)
        elif heading.says("measure"):
            results.add(column)
    for column, first, last in table.sheet.merges:
        start = bisect_left(numbers, first)
        cell = rows[start].at(column) if numbers[start : start + 1] == [first] else ""
        is_name = not (looks_numeric(cell) or word_meaning(cell) or code_meaning(cell))
        if cell != "" and (column in labels or (is_name and column not in results)):
            for index in range(start + 1, bisect_right(numbers, last)):
                rows[index] = rows[index].with_cell(column, cell)
    return replace(table, rows=rows)
