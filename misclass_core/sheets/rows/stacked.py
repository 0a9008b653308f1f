"""Several tests one under another: the column that names them, and the rows of each."""

from collections import Counter, defaultdict
from itertools import groupby

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, all_quoted, quoted, rows_named
from misclass_core.sheets.asking import Evidence
from misclass_core.sheets.cells.sheet import Cell, Row, all_folded, cells_in, folded, text_of
from misclass_core.sheets.choices import NO_COLUMN
from misclass_core.sheets.columns.identity import names_animals
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Option, Rival, offer
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import code_meaning, word_meaning

_SAME_ANIMALS = Message("it names tests, and each has the same animals")
_MOST_TESTS = 200
_SHORTEST_BLOCK = 4
_SOME, _MOST = 0.1, 0.7


def find_test_columns(layout: Layout, rows: list[Row]) -> None:
    """One that is named so and has the same animals under each name is taken. Either is a doubt."""
    exposure = layout.groups.get(layout.choices.exposure or "")
    free = [c for c in layout.unused("group") if c.index != exposure and _holds_names(c)]
    for column in sorted(free, key=lambda column: (not _names_tests(column), column.levels)):
        is_named = _names_tests(column)
        # A species may also be a parasite's, if one animal has several.
        is_other = column.says("background") and not (column.says("species") and layout.all("id"))
        may_be = layout.is_open("test") and not is_other
        if "test" in layout.denied or not (is_named or may_be):
            continue
        evidence = _same_animals(column, layout, rows)
        if not (is_named or evidence) or not _splits(column, layout, rows):
            continue
        if evidence == "strong" and (is_named or column.says("test-name", "technique")):
            layout.assign(column, "test", _SAME_ANIMALS)
        elif is_named and not _follows_from_result(column, layout, rows):
            _doubt(column, layout, rows, "strong")
        elif evidence:
            _doubt(column, layout, rows, evidence)


def rows_by_test(layout: Layout, rows: list[Row]) -> dict[str, list[Row]]:
    """Under each test's first spelling, or all under "" if no column names tests."""
    if not (columns := layout.columns("test")):
        return {"": rows}
    lines = list(zip(*(cells_in(rows, column.index) for column in columns), strict=True))
    spellings: dict[str, str] = {}
    names = {line: " ".join(filter(None, map(text_of, line))) for line in dict.fromkeys(lines)}
    names = {line: spellings.setdefault(folded(name), name) for line, name in names.items()}
    tests: dict[str, list[Row]] = defaultdict(list)
    for line, row in zip(lines, rows, strict=True):
        tests[names[line]].append(row)
    if nameless := tests.get(""):
        raise InputError(
            Message(
                "Column {column} names no test in {rows}. Fill it in; or add --fill-down if each "
                "test is named only in its first row.",
                column=quoted(columns[0].name),
                rows=rows_named([row.number for row in nameless]),
            )
        )
    if len(tests) > _MOST_TESTS:
        raise too_many(quoted(columns[0].name), _MOST_TESTS)
    return dict(tests)


def only_test(layout: Layout, rows: list[Row]) -> str:
    """The name of the test, where a column gives the same one in every row."""
    named = (c for c in layout.unused() if _holds_names(c) and _names_tests(c))
    cells = (set(cells_in(rows, column.index)) - {""} for column in named)
    return " ".join(text_of(*names) for names in cells if len(names) == 1)


def refuse_titled_blocks(layout: Layout, rows: list[Row]) -> None:
    """Lists of different tests under their own titles would be read as one."""
    table, counted = layout.table, {row.number for row in rows}
    between = [r for r in table.rows if r.number not in counted and r.number < rows[-1].number]
    titles: dict[str, int] = {}
    for row in (*table.above[-1:], *between):
        text = row.at(row.filled()[0]) if len(set(row.cells) - {""}) == 1 else ""
        if names := Heading(text).naming("method", "disease"):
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


def _holds_names(column: Column) -> bool:
    """Remarks mention tests too, but a name stands in every row, or at the top of its block."""
    is_steady = column.filled >= _MOST * len(column.cells)
    if column.says_only("test-name"):
        is_names = column.holds_labels or (column.holds_whole_numbers and column.numbers_groups)
        is_names = is_names and (is_steady or any(column.cells[:2]))
    else:
        is_names = is_steady and column.holds_labels and column.levels <= _MOST_TESTS
    is_answer = column.mostly(lambda cell: code_meaning(cell) or word_meaning(cell))
    return is_names and not is_answer and not column.says("notes")


def _names_tests(column: Column) -> bool:
    """ "Test date" names no test, but "Parasite species" does."""
    if column.says("test-name") and not column.besides("test-name", "technique", "kind-of"):
        return True
    return column.mostly(_names_a_test, 0.3)


def _names_a_test(cell: Cell) -> bool:
    """Unlike the remarks "repeat ELISA" and "PCR pending"."""
    name = Heading(cell)
    is_remark = name.says("run") or any(word_meaning(word.text) for word in name.words)
    return name.says("method", "disease", "internal-control") and not is_remark


def _splits(column: Column, layout: Layout, rows: list[Row]) -> bool:
    """Whether it tells more tests apart than the columns already taken."""
    indexes = (column.index, *layout.all("test"))
    lines = set(zip(*(cells_in(rows, index) for index in indexes), strict=True))
    kinds = {tuple(map(folded, line)) for line in lines if line[0] != ""}
    return len(kinds) > len({kind[1:] for kind in kinds})


def _follows_from_result(column: Column, layout: Layout, rows: list[Row]) -> bool:
    """As the agent that was found does: every negative has one name, and no positive has that."""
    if len(layout.results) != 1:
        return False
    lines = {(row.at(column.index), row.at(*layout.results)) for row in rows}
    meant = {(name, layout.glossary.meaning(cell)) for name, cell in lines}
    negatives = {name for name, meaning in meant if meaning == "negative"}
    return len(negatives) == 1 and (*negatives, "positive") not in meant


def _same_animals(column: Column, layout: Layout, rows: list[Row]) -> Evidence | None:
    """The evidence that the same animals come again under each name, as they do under tests."""
    identity = layout.column("id")
    if identity and identity.variety < (1 if names_animals(identity) else 0.9):
        return _same_ids(column, layout, rows)
    if (identity and identity.says("animal")) or column.index in layout.all("group"):
        return None
    names = all_folded(cells_in(rows, column.index))
    sizes = Counter(names).values()
    others = [c for c in layout.unused("herd", "group") if c is not column and c.levels > 1]
    if layout.has_counts:
        return _same_groups(names, [c for c in others if c.holds_labels], layout, rows)
    if min(sizes) < max(_SHORTEST_BLOCK, 0.8 * max(sizes)):
        return None
    # Each name has the same animals of each herd or the like; or, with nothing else, is in order.
    groups = [c for c in others if c.variety <= 0.5 and not c.says("trait")]
    is_in_order = len(list(groupby(names))) == len(sizes)
    if identity and not identity.holds_whole_numbers and not _names_tests(column):
        groups, is_in_order = [c for c in groups if c.levels == max(sizes)], False
    mixes = (_has_same_mix(names, cells_in(rows, group.index)) for group in groups)
    is_alike = any(mixes) if groups else is_in_order and min(sizes) == max(sizes)
    return "strong" if is_alike else "possible" if is_in_order else None


def _same_ids(column: Column, layout: Layout, rows: list[Row]) -> Evidence | None:
    """On a plate nearly every sample has every target, and some differ in any other column."""
    cells = (cells_in(rows, index) for index in (column.index, *layout.all("id", "herd", "test")))
    lines = {line for line in zip(*cells, strict=True) if line[0] != ""}
    tests, names = Counter(line[1:] for line in lines), {line[0] for line in lines}
    if sum(count > 1 for count in tests.values()) < max(2, _SOME * len(tests)):
        return None
    if layout.all("well"):
        is_full = len(lines) >= _MOST * len(tests) * len(names)
        return "strong" if is_full or _names_tests(column) else None
    # Otherwise the repeated ids are asked about, with this column as one of the answers.
    return "strong" if _names_tests(column) or column.says("test-name", "technique") else "possible"


def _same_groups(
    names: list[str], labels: list[Column], layout: Layout, rows: list[Row]
) -> Evidence | None:
    """Of counts: each name has the same numbers tested, or at least the same groups."""
    tested, levels = cells_in(rows, layout.all("tested", "negatives")[0]), len(set(names))
    if _has_same_mix(names, tested) and (
        len(set(tested)) > 1 or (levels == len(rows) and not labels)
    ):
        return "strong"
    groups = (cells_in(rows, column.index) for column in labels if column.variety <= _MOST)
    is_crossed = any(len(set(zip(names, cells, strict=True))) == len(rows) for cells in groups)
    return "some" if is_crossed and 2 * levels <= len(rows) else None


def _has_same_mix(names: list[str], cells: list[Cell]) -> bool:
    times, levels = Counter(cells), len(set(names))
    together = Counter(zip(names, cells, strict=True))
    return all(count * levels == times[cell] for (_, cell), count in together.items())


def _doubt(column: Column, layout: Layout, rows: list[Row], evidence: Evidence) -> None:
    levels = [text_of(cell) for cell in dict.fromkeys(cells_in(rows, column.index)) if cell != ""]
    named = {"column": quoted(column.name), "names": all_quoted(levels, most=4)}
    prompt = Message("Does column {column} name different tests or diseases ({names})?", **named)
    remark = Message("All the kinds in column {column} ({names}) were counted together.", **named)
    label = Message("report each kind in column {column} on its own", column=named["column"])
    options = {
        column.name: Option(label, {"test_column": (column.name,)}),
        NO_COLUMN: Option(Message("no: count them together"), {"test_column": (NO_COLUMN,)}),
    }
    question = offer(prompt, "test_column", options).about(column.index)
    taken = (*(each.name for each in layout.columns("test")), column.name)
    rival = Rival(Advised(remark, question.way_out), label, {"test_column": taken})
    answer = layout.choices.test_column or (layout.choices.replicates and not _names_tests(column))
    layout.found.weigh(question, rival, evidence, answer)
