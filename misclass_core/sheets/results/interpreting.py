"""Giving each test's cells their meaning: words by the vocabulary, values by its own cut-off."""

from collections.abc import Iterator

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted, rows_named, sentences
from misclass_core.sheets.choices import by_test, each
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.columns.tests import (
    are_one_test,
    is_internal_control,
    is_retest,
    possible_results,
)
from misclass_core.sheets.questions import Question, choose
from misclass_core.sheets.results.meanings import ColumnCells, TestReading, named_cell, read_words
from misclass_core.sheets.results.values import Rule, counts_cycles, read_values
from misclass_core.sheets.vocabulary.headings import Heading, subject
from misclass_core.sheets.vocabulary.words import is_gap, is_result_word, split_result, word_meaning

_MANY = 10  # animals


def internal_controls(layout: Layout, tests: list[TestReading]) -> list[TestReading]:
    """The tests to set aside. One that the user names is read, and said to be what it is."""
    found = layout.found
    named = " ".join((*each(layout.choices.result), *layout.choices.only)).casefold()
    aside = []
    for test in tests:
        if is_internal_control(Heading(test.name), layout.table.contents[test.column], test.rows):
            fact = Message(
                "{test} is an internal control: it shows whether a sample was good, and gives no "
                "prevalence.",
                test=quoted(test.name),
            )
            is_named = test.name.casefold() in named
            (found.warnings if is_named else found.remarks).append(fact)
            aside += [] if is_named else [test]
    if len(aside) == len(tests):
        advice = Message("There is no other test. To count it, name it with --result or --only.")
        raise InputError(sentences(fact, advice))
    return aside


def interpret_results(layout: Layout, tests: list[TestReading]) -> list[ColumnCells]:
    """A question about one test does not keep the others from being read."""
    names, choices = [test.name for test in tests], layout.choices
    cutoffs, directions, greys = (
        by_test(given, names)
        for given in (choices.cutoff, choices.direction, choices.inconclusive_from)
    )
    read = []
    for test in tests:
        cutoff, direction, grey = (
            given.get(test.name, given.get(None)) for given in (cutoffs, directions, greys)
        )
        rule = Rule(cutoff, direction, grey, test.name if len(names) > 1 else None)
        cells = ColumnCells(layout.table.contents[test.column].within(test.rows), test.rows, layout)
        test.meanings, test.warnings = cells.meanings, cells.warnings
        read.append(cells)
        try:
            _interpret(
                test, cells, rule, layout, is_own_cutoff=len(names) == 1 or test.name in cutoffs
            )
        except Question as question:
            layout.found.questions.append(question)
    if cutoffs and not layout.all("measure") and (None in cutoffs or len(tests) == 1):
        raise _no_numbers(layout)
    for cells in read:
        if not cells.unknown:
            _doubt_gaps(cells, [other for other in read if other.rows is cells.rows])
    if len(read) == 1 and not (layout.found.questions or read[0].unknown):
        tests[0].warnings += [*_against_the_laboratory(read[0], layout), *_only_cases(read[0])]
    return read


def _interpret(
    test: TestReading, cells: ColumnCells, rule: Rule, layout: Layout, *, is_own_cutoff: bool
) -> None:
    column, whole = cells.column, layout.table.contents[test.column]
    is_all_known = all(map(layout.glossary.is_result, column.tally))
    if rule.cutoff is None:
        is_numeric = not is_all_known and column.holds_numbers and not column.has_few_codes
    elif is_own_cutoff or whole.holds_numbers:
        is_numeric = not (is_all_known and column.holds_words and not column.holds_numbers)
    else:
        is_numeric = not is_all_known  # a cut-off for the other tests leaves 0 and 1 as codes
    if is_numeric:
        layout.change(test.column, "result", "measure")
        test.values = test.column
        read_values(cells, rule, layout.choices)
        return
    read_words(cells)
    # Of several, the last is the one that the others only led to, as ODs do to a ratio.
    beside = (c.index for c in reversed(layout.unused()) if are_one_test(c, whole, layout))
    test.values = test.column if column.count(split_result) else next(beside, None)


def _doubt_gaps(cells: ColumnCells, beside: list[ColumnCells]) -> None:
    """Where only the positives are written down, the gaps left out would give far too many.

    Among Ct values and titres, a negative may have no value although a weak reaction has.
    """
    column, meanings = cells.column, cells.meanings
    results = set(meanings.results.values())
    if "positive" not in results or "negative" in meanings.words.values():
        return
    if any(is_retest(column, other.column, other.meanings.results.get) for other in beside):
        return
    is_titre = column.holds_titres or column.says("titre")
    has_floor = any("<" in m.sign or not m.value for m in meanings.measures.values())
    is_sparse = is_titre and not has_floor and 2 * column.filled < len(column.cells)
    is_ct = counts_cycles(column) and not (meanings.cutoff and meanings.cutoff.high_is_positive)
    for cell in cells.first_rows if "negative" not in results or is_sparse or is_ct else ():
        if is_gap(cell) and not cells.glossary.taught(cell):
            problem = Message(
                "{value} may stand for a negative here, since no cell of the column says negative.",
                value=named_cell(cell),
            )
            cells.doubt(cell, problem, "negative")


def _only_cases(cells: ColumnCells) -> Iterator[Message]:
    results = cells.meanings.results
    is_all = not cells.meanings.measures and "negative" not in results.values()
    if is_all and cells.column.count(lambda cell: results.get(cell) == "positive") >= _MANY:
        yield Message(
            "No result is negative. If the file lists only the cases, it gives no prevalence: "
            "that needs the number tested."
        )


def _against_the_laboratory(cells: ColumnCells, layout: Layout) -> Iterator[Message]:
    """A cut-off on the wrong scale or side shows as disagreement with the words beside it."""
    worded = [
        column for column in layout.unused() if column.holds_words and not column.holds_numbers
    ]
    if cells.meanings.cutoff is None or len(worded) != 1:
        return
    [words], [values] = worded, layout.columns("measure")
    has_positive = words.count(lambda cell: word_meaning(cell) == "positive")
    if not has_positive or (subject(words.title) and not are_one_test(values, words, layout)):
        return
    if differing := [
        row.number
        for row in cells.rows
        if is_result_word(word := row.at(words.index))
        and word_meaning(word) != cells.meanings.results[row.at(values.index)]
    ]:
        yield Message(
            "The cut-off gives another result than column {column} for {count:count} of the "
            "animals ({rows}).",
            column=quoted(words.name),
            count=len(differing),
            rows=rows_named(differing, most=6),
        )


def _no_numbers(layout: Layout) -> InputError:
    column = layout.columns("result")[0]
    problem = Message(
        "A cut-off was given, but column {column} holds no numbers. Leave the cut-off out, "
        "or choose another column.",
        column=quoted(column.name),
    )
    if not (others := [other.name for other in possible_results(layout) if other.holds_numbers]):
        return InputError(problem)
    question = choose(problem, "result", others)
    question.replaces = True
    return question.about(column.index)
