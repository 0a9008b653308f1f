"""The second step: from cells to a reading. It takes the detectors in turn, and decides nothing."""

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, introduced, quoted, rows_named
from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.cells.sheet import Sheet
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.columns.counts import find_counts, results_as_counts
from misclass_core.sheets.columns.frequencies import find_frequencies
from misclass_core.sheets.columns.identity import find_herd, find_identity
from misclass_core.sheets.columns.layout import assign_given
from misclass_core.sheets.columns.tests import find_tests, other_tests
from misclass_core.sheets.questions import Question, refuse_unknown_words
from misclass_core.sheets.reading import Reading, TableReading
from misclass_core.sheets.results.interpreting import internal_controls, interpret_results
from misclass_core.sheets.results.meanings import (
    ColumnCells,
    TestReading,
    ask_about_words,
    read_words,
    refuse_uncalculated,
)
from misclass_core.sheets.results.numbers import read_counts, read_numbers
from misclass_core.sheets.results.repeats import settle_repeats
from misclass_core.sheets.rows import controls, filters, stacked
from misclass_core.sheets.rows.animals import Reason, separate_rows
from misclass_core.sheets.rows.recounts import recounts
from misclass_core.sheets.rows.totals import separate_groups
from misclass_core.sheets.rows.warnings import about_rows
from misclass_core.sheets.tables.faults import no_animals, refuse_unreadable
from misclass_core.sheets.tables.selection import choose_tables, with_merges_filled


def read_sheets(sheets: list[Sheet], choices: Choices) -> Reading:
    """What it cannot settle is in `questions`. Only a fault that no answer mends is raised."""
    reading = Reading(choices)
    with collector_paused():
        try:
            tables = choose_tables(sheets, choices)
        except Question as question:
            reading.about_sheets = question
            return reading
        for table in tables:
            reading.tables.append(TableReading(with_merges_filled(table, choices), choices))
            opening = Message("Sheet {name}:", name=quoted(table.sheet.name))
            _read_table(reading.tables[-1], opening if len(tables) > 1 else None)
    reading.unread_sheets = [sheet.name for sheet in sheets if sheet.name not in reading.sheets]
    return reading


def _read_table(found: TableReading, opening: Message | None) -> None:
    """The reading ends with the first step that leaves a question, since the next build on it."""
    try:
        for step in _TableReader(found).steps:
            if not found.questions:
                step()
    except Question as question:
        found.questions.append(question)
    except InputError as error:
        _name_the_sheet(error, opening)
        raise
    for each in found.questions:
        _name_the_sheet(each, opening)
    if opening:
        found.warnings = [introduced(opening, warning) for warning in found.warnings]


def _name_the_sheet(error: InputError, opening: Message | None) -> None:
    if opening and isinstance(error.reason, Message):
        error.reason = introduced(opening, error.reason)


class _TableReader:
    def __init__(self, found: TableReading) -> None:
        self._found, self._layout, self._choices = found, found.layout, found.choices
        self._rows = found.table.rows
        self.steps = (
            self._find_columns, self._find_results, self._find_rows, self._find_tests,
            self._name_tests, self._read_cells, self._finish,
        )  # fmt: skip

    def _find_columns(self) -> None:
        refuse_unreadable(self._found.table, self._choices)
        refuse_unknown_words(self._choices)
        for detector in (assign_given, find_herd, find_identity, find_counts):
            detector(self._layout)

    def _find_results(self) -> None:
        layout = self._layout
        if not layout.has_counts and not layout.results:
            find_tests(layout)
        if not layout.has_counts and self._choices.rows != "animals":
            results_as_counts(layout)
            if not self._found.questions:
                find_frequencies(layout)
        if self._found.rows_are == "counts":
            layout.drop("id", "well")

    def _find_rows(self) -> None:
        found, layout, choices = self._found, self._layout, self._choices
        hidden = found.table.sheet.hidden_rows if choices.skip_hidden else ()
        self._leave_out(dict.fromkeys({*choices.skip_rows, *hidden}, "asked"))
        if found.reasons:
            skipped = rows_named(list(found.reasons))
            found.remarks.append(Message("Skipped on request: {rows}.", rows=skipped))
        marks = [] if layout.has_counts else controls.find_controls(layout)
        self._leave_out(dict.fromkeys(controls.sure_controls(marks, self._rows), "control"))
        self._leave_out(dict.fromkeys(controls.unused_wells(layout), "no sample"))
        self._leave_out(
            (separate_groups if layout.has_counts else separate_rows)(layout, self._rows)
        )
        if choices.fill_down:
            self._rows = filters.filled_down(layout, self._rows)
        if choices.only:
            kept = {row.number for row in filters.rows_asked_for(layout, self._rows)}
            others = [row.number for row in self._rows if row.number not in kept]
            self._leave_out(dict.fromkeys(others, "other value"))
            remark = Message(
                "Only rows with {condition} were read; other rows: {others:count}.",
                condition=all_quoted(choices.only),
                others=len(others),
            )
            found.remarks.append(remark)
        if not self._rows:
            raise no_animals(found.table)
        controls.doubtful_controls(marks, self._rows, layout)

    def _leave_out(self, reasons: dict[int, Reason]) -> None:
        if reasons := {n: why for n, why in reasons.items() if n not in self._choices.keep_rows}:
            rows = self._rows
            self._found.reasons |= {
                r.number: reasons[r.number] for r in rows if r.number in reasons
            }
            self._rows = [row for row in rows if row.number not in reasons]

    def _find_tests(self) -> None:
        stacked.find_test_columns(self._layout, self._rows)

    def _name_tests(self) -> None:
        found, layout = self._found, self._layout
        if layout.is_open("test") and found.reasons:
            stacked.refuse_titled_blocks(layout, self._rows)
        columns = layout.columns("positives", "result")
        shared = stacked.only_test(layout, self._rows)
        for name, rows in stacked.rows_by_test(layout, self._rows).items():
            for column in columns:
                own = column.name if column.says("method", "disease") else shared or column.name
                label = f"{name} {column.name}".strip() if len(columns) > 1 else name or own
                found.tests.append(TestReading(label, column.index, rows))
        for test in internal_controls(layout, found.tests):
            found.tests.remove(test)
            if layout.all("test") and len(columns) == 1:
                self._leave_out({row.number: "internal control" for row in test.rows})

    def _read_cells(self) -> None:
        found, layout, choices = self._found, self._layout, self._choices
        if layout.has_counts:
            if choices.cutoff is not None or choices.reference or choices.replicates:
                raise InputError(
                    Message(
                        "The rows are counts of animals, so leave out --cutoff, --reference and "
                        "--replicates."
                    )
                )
            for test in found.tests:
                counts = read_counts(layout, test)
                found.counts.setdefault(test.column, {}).update(counts)
                sums = [(each.positive, each.tested) for each in counts.values()]
                recounts(layout, test.rows, sums)
        read = [] if layout.has_counts else interpret_results(layout, found.tests)
        for column in layout.columns("reference"):
            read.append(cells := ColumnCells(column, self._rows, layout))
            read_words(cells)
            found.reference = cells.meanings
            found.warnings += cells.warnings
        for column in layout.columns("weight"):
            found.weights = read_numbers(ColumnCells(column, self._rows, layout))
        for column in layout.columns("group"):
            refuse_uncalculated(column, self._rows)
        if unknown := [cells for cells in read if cells.unknown]:
            found.questions.append(ask_about_words(unknown))

    def _finish(self) -> None:
        found, layout = self._found, self._layout
        found.replicates = settle_repeats(layout, found.tests)
        other_tests(layout)
        for test in found.tests:
            opening = Message("{test}:", test=quoted(test.name))
            found.warnings += [
                introduced(opening, w) if found.tests[1:] else w for w in test.warnings
            ]
        found.warnings += [*found.table.sheet.warnings, *about_rows(layout, self._rows)]
