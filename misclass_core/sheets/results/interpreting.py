"""Giving each test's cells their meaning: words by the vocabulary, values by its own cut-off."""

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import cells_in
from misclass_core.sheets.choices import Choices, by_test
from misclass_core.sheets.doubts import against_the_laboratory
from misclass_core.sheets.questions import Question, choose
from misclass_core.sheets.reading import TableReading, TestReading
from misclass_core.sheets.results.meanings import (
    ColumnCells,
    Vocabulary,
    ask_about_gaps,
    read_words,
)
from misclass_core.sheets.results.values import Rule, read_values
from misclass_core.sheets.tables.contents import Contents
from misclass_core.sheets.tables.table import Table


def interpret_results(found: TableReading, choices: Choices) -> None:
    """A question about one test does not keep the others from being read."""
    names = [test.name for test in found.tests]
    cutoffs, directions, greys = (
        by_test(given, names)
        for given in (choices.cutoff, choices.direction, choices.inconclusive_from)
    )
    for test in found.tests:
        cutoff, direction, grey = (
            each.get(test.name, each.get(None)) for each in (cutoffs, directions, greys)
        )
        rule = Rule(cutoff, direction, grey, test.name if len(names) > 1 else None)
        try:
            _interpret(
                found, test, rule, choices, is_own_cutoff=len(names) == 1 or test.name in cutoffs
            )
        except Question as question:
            test.meanings.questions.append(question)
        found.questions += test.meanings.questions
        found.warn_about(test, *test.meanings.warnings)
    if cutoffs and not found.layout.all("measure"):
        raise _no_numbers(found.table, found.tests[0].column)
    if not found.questions and len(found.tests) == 1:
        [test] = found.tests
        found.warnings += against_the_laboratory(
            found.table, test.rows, found.layout, test.meanings, Vocabulary(choices)
        )


def _interpret(
    found: TableReading, test: TestReading, rule: Rule, choices: Choices, *, is_own_cutoff: bool
) -> None:
    table, vocabulary = found.table, Vocabulary(choices)
    cells = ColumnCells.of(table, test.column, test.rows)
    contents = Contents(cells_in(test.rows, test.column))
    is_all_known = all(map(vocabulary.is_result, contents.tally))
    if rule.cutoff is None:
        is_numeric = not is_all_known and contents.holds_numbers and not contents.has_few_codes
    elif is_own_cutoff or table.contents[test.column].holds_numbers:
        is_numeric = not (is_all_known and contents.holds_words and not contents.holds_numbers)
    else:
        is_numeric = not is_all_known  # a cut-off for the other tests leaves 0 and 1 as codes
    if is_numeric:
        found.layout.change(test.column, "result", "measure")
        test.meanings = read_values(cells, contents, vocabulary, rule, choices)
    else:
        test.meanings = read_words(cells, vocabulary)
        ask_about_gaps(cells, test.meanings, vocabulary)


def _no_numbers(table: Table, column: int) -> InputError:
    problem = Message(
        "A cut-off was given, but column {column} holds no numbers. Leave the cut-off out, "
        "or choose another column.",
        column=quoted(table.names[column]),
    )
    if not (others := [table.names[c] for c in table.columns() if c != column]):
        return InputError(problem)
    question = choose(problem, "result", others)
    question.corrects = table.names[column]
    return question.about(column)
