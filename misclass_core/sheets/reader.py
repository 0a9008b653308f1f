"""The second step: from cells to a reading. Each decision is made in a module of its own."""

from misclass_core.messages import InputError, Message
from misclass_core.phrases import introduced, quoted, rows_named
from misclass_core.sheets import doubts
from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.cells.sheet import Row, Sheet
from misclass_core.sheets.choices import ROW_KINDS, Choices
from misclass_core.sheets.columns.counts import CountFinder
from misclass_core.sheets.columns.identity import find_herd, find_identity
from misclass_core.sheets.columns.layout import assign_given
from misclass_core.sheets.columns.stacked import (
    find_test_columns,
    only_test,
    refuse_titled_blocks,
    rows_by_test,
)
from misclass_core.sheets.columns.tests import find_results
from misclass_core.sheets.questions import Question, choose
from misclass_core.sheets.reading import Reading, TableReading, TestReading
from misclass_core.sheets.results.interpreting import interpret_results
from misclass_core.sheets.results.meanings import ColumnCells, Vocabulary, read_words
from misclass_core.sheets.results.numbers import read_counts, read_numbers
from misclass_core.sheets.rows.animals import Reason, separate_rows
from misclass_core.sheets.rows.blocks import ask_about_blocks
from misclass_core.sheets.rows.controls import ask_about_controls, find_controls, unused_wells
from misclass_core.sheets.rows.repeats import settle_repeats
from misclass_core.sheets.rows.totals import separate_groups
from misclass_core.sheets.tables import selection
from misclass_core.sheets.tables.plates import refuse_plate
from misclass_core.sheets.vocabulary import headings


def read_sheets(sheets: list[Sheet], choices: Choices) -> Reading:
    """What it cannot settle is in `questions`. Only a fault that no answer mends is raised."""
    reading = Reading(choices)
    with collector_paused():
        try:
            tables = selection.choose_tables(sheets, choices)
        except Question as question:
            reading.about_sheets = question
            return reading
        for table in tables:
            reading.tables.append(TableReading(selection.with_merges_filled(table, choices)))
            opening = Message("Sheet {name}:", name=quoted(table.sheet.name))
            _read_table(reading.tables[-1], choices, opening if len(tables) > 1 else None)
    read = [table.sheet.name for table in tables]
    reading.unread_sheets = [sheet.name for sheet in sheets if sheet.name not in read]
    return reading


def _read_table(found: TableReading, choices: Choices, opening: Message | None) -> None:
    def name_the_sheet(error: InputError) -> None:
        if opening and isinstance(error.reason, Message):
            error.reason = introduced(opening, error.reason)

    try:
        _TableReader(found, choices).read()
    except Question as question:
        found.questions.append(question)
    except InputError as error:
        name_the_sheet(error)
        raise
    for each in found.questions:
        name_the_sheet(each)
    if opening:
        found.warnings = [introduced(opening, warning) for warning in found.warnings]


class _TableReader:
    def __init__(self, found: TableReading, choices: Choices) -> None:
        self._found, self._table, self._layout = found, found.table, found.layout
        self._choices = choices
        self._vocabulary = Vocabulary(choices)

    def read(self) -> None:
        found, table, layout = self._found, self._table, self._layout
        if self._choices.header_row is None:
            refuse_plate(table)
        doubts.refuse_unreadable(table)
        self._find_columns()
        rows = self._find_rows()
        find_test_columns(table, layout, rows, self._choices)
        if layout.is_open("test") and len(rows) < len(table.rows):
            refuse_titled_blocks(table, rows)
        self._name_tests(rows)
        if layout.has_counts:
            self._read_counts()
        else:
            interpret_results(found, self._choices)
        self._read_other_columns(rows)
        if not found.questions:
            settle_repeats(found, self._choices)
            found.warnings += table.sheet.warnings
            found.warnings += doubts.about_table(table, rows, layout, self._vocabulary)

    def _find_columns(self) -> None:
        table, layout, choices = self._table, self._layout, self._choices
        if choices.rows not in (None, *ROW_KINDS):
            raise choose(Message("What is each row?"), "rows", ROW_KINDS)
        assign_given(table, layout, choices)
        find_herd(table, layout)
        find_identity(table, layout)
        counts = CountFinder(table, layout, choices)
        if not counts.find():
            if not layout.results:
                find_results(table, layout, choices)
            counts.check_list()
        if self._found.rows_are == "counts":
            layout.drop("id", "well")

    def _find_rows(self) -> list[Row]:
        found, table, layout, choices = self._found, self._table, self._layout, self._choices
        hidden = table.sheet.hidden_rows if choices.skip_hidden else ()
        rows = self._without(table.rows, dict.fromkeys({*choices.skip_rows, *hidden}, "asked"))
        if found.reasons:
            skipped = rows_named(list(found.reasons))
            found.remarks.append(Message("Skipped on request: {rows}.", rows=skipped))
        if layout.has_counts:
            separated = separate_groups(table, rows, layout, choices)
        else:
            controls = find_controls(table, layout)
            rows = self._without(rows, dict.fromkeys(controls.sure, "control"))
            rows = self._without(rows, dict.fromkeys(unused_wells(table, layout), "no sample"))
            is_numeric = any(table.contents[column].holds_numbers for column in layout.results)
            is_result = self._vocabulary.is_result
            if is_numeric or choices.cutoff is not None:
                is_result = self._vocabulary.is_result_or_number
            separated = separate_rows(table, rows, layout, is_result)
            ask_about_controls(table, controls, separated.animals, choices)
        rows = self._without(rows, separated.others)
        found.warnings += doubts.about_rows_below(
            [r for r in separated.doubtful if r.number in found.reasons]
        )
        if choices.fill_down:
            rows = selection.filled_down(table, rows, layout, choices)
        for condition in choices.only:
            rows = self._with_only(rows, condition)
        if not rows:
            raise doubts.no_animals(table)
        return rows

    def _without(self, rows: list[Row], reasons: dict[int, Reason]) -> list[Row]:
        reasons = {n: why for n, why in reasons.items() if n not in self._choices.keep_rows}
        if not reasons:
            return rows
        self._found.reasons |= {r.number: reasons[r.number] for r in rows if r.number in reasons}
        return [row for row in rows if row.number not in reasons]

    def _with_only(self, rows: list[Row], condition: str) -> list[Row]:
        kept = {row.number for row in selection.rows_with(self._table, rows, condition)}
        others = [row.number for row in rows if row.number not in kept]
        self._found.remarks.append(
            Message(
                "Only rows with {condition} were read; other rows: {others:count}.",
                condition=quoted(condition),
                others=len(others),
            )
        )
        return self._without(rows, dict.fromkeys(others, "other value"))

    def _name_tests(self, rows: list[Row]) -> None:
        table, layout = self._table, self._layout
        columns, shared = layout.all("positives") or layout.results, only_test(table, layout, rows)
        for name, own in rows_by_test(table, layout, rows).items():
            for column in columns:
                heading = table.names[column]
                if len(columns) > 1:
                    label = f"{name} {heading}".strip()
                else:
                    label = name or (
                        heading
                        if headings.says(headings.TEST_OR_DISEASE, heading)
                        else shared or heading
                    )
                self._found.tests.append(TestReading(label, column, own))

    def _read_counts(self) -> None:
        layout, choices = self._layout, self._choices
        if choices.cutoff is not None or choices.reference or choices.replicates:
            raise InputError(
                Message(
                    "The rows are counts of animals, so leave out --cutoff, --reference and "
                    "--replicates."
                )
            )
        for test in self._found.tests:
            index = layout.all("positives").index(test.column)
            test.counts = read_counts(self._table, test.rows, layout, index, self._vocabulary)
            ask_about_blocks(self._table, test.rows, test.counts, choices)

    def _read_other_columns(self, rows: list[Row]) -> None:
        found, table, layout = self._found, self._table, self._layout
        if (column := layout.one("reference")) is not None:
            found.reference = read_words(ColumnCells.of(table, column, rows), self._vocabulary)
            found.questions += found.reference.questions
            found.warnings += found.reference.warnings
        if (column := layout.one("weight")) is not None:
            found.weights = read_numbers(ColumnCells.of(table, column, rows), self._vocabulary)
        for column in layout.all("group"):
            ColumnCells.of(table, column, rows).refuse_uncalculated()
