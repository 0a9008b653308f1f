"""Several tests one under another: finding the column that names them."""

from collections import defaultdict

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, listed, quoted, rows_named, sentences
from misclass_core.sheets.cells.sheet import Cell, Row, cells_in, folded, text_of
from misclass_core.sheets.choices import NO_COLUMN, Choices
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.columns.same_animals import (
    describes_animals,
    has_same_animals,
    may_be_stacked,
    may_repeat_animals,
    splits_other_ids,
)
from misclass_core.sheets.questions import Alternatives, Option, Question
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.headings import says, says_only
from misclass_core.sheets.vocabulary.words import code_meaning, word_meaning

_SAME_ANIMALS = Message("it names tests, and each has the same animals")
_MOST_TESTS = 200
_MOST_OFFERED = 5
_TITLE_ROWS = 2
_USUALLY = 0.7


def find_test_columns(table: Table, layout: Layout, rows: list[Row], choices: Choices) -> None:
    """Tests are never pooled: a column that may name them is either taken or asked about."""
    if "test" in layout.denied:
        return
    exposure = layout.groups.get(choices.exposure or "")
    free = [c for c in layout.free(table, "group") if c != exposure and _holds_names(table, c)]
    doubtful = []
    for column in sorted(
        free, key=lambda c: (not _names_tests(table, c), table.contents[c].levels)
    ):
        is_named, is_first = _names_tests(table, column), layout.one("test") is None
        if not is_named and (not is_first or describes_animals(table, layout, column)):
            continue
        if not is_named and not may_repeat_animals(table, layout, column):
            if splits_other_ids(table, layout, rows, column):
                doubtful.append(column)
            continue
        if not _splits(rows, column, layout.all("test")):
            continue
        is_crossed = has_same_animals(table, layout, rows, column)
        if is_crossed and (is_named or says(headings.TEST_NAME, table.titles[column])):
            layout.assign(column, "test", _SAME_ANIMALS)
        elif is_named or is_crossed or may_be_stacked(table, layout, rows, column):
            doubtful.append(column)
    if doubtful:
        raise _ask(table, layout, rows, doubtful[:_MOST_OFFERED])


def rows_by_test(table: Table, layout: Layout, rows: list[Row]) -> dict[str, list[Row]]:
    """Under each test's first spelling, or all under "" if no column names tests."""
    columns = layout.all("test")
    if not columns:
        return {"": rows}
    tests: dict[str, list[Row]] = defaultdict(list)
    spellings: dict[str, str] = {}
    names: dict[tuple[Cell, ...], str] = {}
    for row in rows:
        cells = tuple(map(row.at, columns))
        if cells not in names:
            name = " ".join(filter(None, map(text_of, cells)))
            names[cells] = spellings.setdefault(folded(name), name)
        tests[names[cells]].append(row)
    column = quoted(table.names[columns[0]])
    if nameless := tests.get(""):
        raise InputError(
            Message(
                "Column {column} names no test in {rows}. Fill it in; or add --fill-down if each "
                "test is named only in its first row.",
                column=column,
                rows=rows_named([row.number for row in nameless]),
            )
        )
    if len(tests) > _MOST_TESTS:
        raise too_many(column, _MOST_TESTS)
    return dict(tests)


def only_test(table: Table, layout: Layout, rows: list[Row]) -> str:
    """The name of the test, where a column gives the same one in every row."""
    named = (c for c in layout.free(table) if _holds_names(table, c) and _names_tests(table, c))
    cells = ({row.at(column) for row in rows} - {""} for column in named)
    return " ".join(text_of(*names) for names in cells if len(names) == 1)


def refuse_titled_blocks(table: Table, rows: list[Row]) -> None:
    """Lists of different tests under their own titles would be read as one."""
    counted = {row.number for row in rows}
    start = table.sheet.rows.index(table.header[0]) if table.header else 0
    above = table.sheet.rows[max(0, start - 1) : start]
    between = [r for r in table.rows if r.number not in counted and r.number < rows[-1].number]
    titles: dict[str, int] = {}
    for row in (*above, *between):
        text = folded(row.at(row.filled()[0])) if len(set(row.cells) - {""}) == 1 else ""
        if names := headings.TEST_OR_DISEASE.findall(text):
            titles.setdefault(" ".join(names), row.number)
    if len(titles) > 1 and max(titles.values()) > rows[0].number:
        raise InputError(
            Message(
                "The list has blocks under the names of different tests ({rows}). Write each "
                'row\'s test in a column headed "Test", or put each block on its own sheet.',
                rows=rows_named(list(titles.values())),
            )
        )


def too_many(column: str, most: int) -> InputError:
    return InputError(
        Message(
            "Column {column} has more than {most:count} different values. Is it the right column?",
            column=column,
            most=most,
        )
    )


def _holds_names(table: Table, column: int) -> bool:
    contents = table.contents[column]
    is_yes_or_no = contents.mostly(lambda cell: code_meaning(cell) or word_meaning(cell))
    is_numbered = contents.holds_whole_numbers and says_only(
        headings.TEST_NAME, table.titles[column]
    )
    is_few = contents.levels <= _MOST_TESTS or says_only(headings.TEST_NAME, table.titles[column])
    return is_few and (is_numbered or (not is_yes_or_no and contents.holds_labels))


def _names_tests(table: Table, column: int) -> bool:
    title = table.titles[column]
    is_titled = says(headings.TEST_NAME, title) and not headings.qualifies(
        headings.TEST_NAME, title
    )
    contents = table.contents[column]
    # Remarks mention tests too, but a name stands in every row, or at the top of its block.
    is_steady = contents.filled >= _USUALLY * len(table.rows) or any(contents.cells[:_TITLE_ROWS])
    return is_titled or (
        is_steady and contents.mostly(lambda cell: says(headings.TEST_OR_DISEASE, cell), 0.3)
    )


def _splits(rows: list[Row], column: int, taken: list[int]) -> bool:
    """Whether it tells more tests apart than the columns already taken."""
    lines = {tuple(row.at(c) for c in (column, *taken)) for row in rows}
    kinds = {tuple(map(folded, line)) for line in lines if line[0] != ""}
    return len(kinds) > len({kind[1:] for kind in kinds})


def _ask(table: Table, layout: Layout, rows: list[Row], columns: list[int]) -> Question:
    """About all at once, since a no to one of them would count the others together as well."""
    names = [table.names[column] for column in columns]
    levels = [all_quoted(_levels(rows, column), most=4) for column in columns]
    if len(columns) == 1:
        prompt = Message(
            "Does column {column} name different tests or diseases ({names})?",
            column=quoted(names[0]),
            names=levels[0],
        )
        labels = [Message("yes: report each on its own")]
    else:
        described = [
            Message("{column} ({names})", column=quoted(name), names=each)
            for name, each in zip(names, levels, strict=True)
        ]
        prompt = Message(
            "Does one of these columns name different tests or diseases: {columns}?",
            columns=listed(described),
        )
        labels = [Message("yes: column {column}", column=quoted(name)) for name in names]
    way_out = Message(
        'Add --test-column "{column}" for a row for each, or --test-column none to count them '
        "together.",
        column=names[0],
    )
    options = {
        name: Option(label, {"test_column": (name,)})
        for name, label in zip(names, labels, strict=True)
    }
    options[NO_COLUMN] = Option(Message("no: count them together"), {"test_column": (NO_COLUMN,)})
    if len(columns) == 1 and layout.one("herd") is None and not _names_tests(table, columns[0]):
        options["herd"] = Option(Message("no: it names the herds"), {"herd": names[0]})
        way_out = sentences(way_out, Message("If it names the herds, give it with --herd."))
    return Alternatives(prompt, way_out, "test_column", options).about(*columns)


def _levels(rows: list[Row], column: int) -> list[str]:
    return list(dict.fromkeys(text_of(cell) for cell in cells_in(rows, column) if cell != ""))
