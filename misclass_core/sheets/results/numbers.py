"""The numbers in the rows of a table of counts."""

from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import Cell, text_of
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Option, Question, offer
from misclass_core.sheets.results.meanings import ColumnCells, TestReading, named_cell
from misclass_core.sheets.vocabulary.words import looks_numeric, whole_number, word_meaning

_MOST_ANIMALS = 10**9


class Counts(NamedTuple):
    """Of animals."""

    positive: int = 0
    negative: int = 0
    inconclusive: int = 0
    missing: int = 0
    unjudged: int = 0  # with a value that awaits a cut-off

    @property
    def tested(self) -> int:
        return self.positive + self.negative


def read_counts(layout: Layout, test: TestReading) -> dict[int, Counts]:
    """By the number of the row."""
    partners = layout.columns("tested", "negatives")
    partner = partners[min(layout.all("positives").index(test.column), len(partners) - 1)]
    columns = (layout.table.contents[test.column], partner)
    numbers = {c.index: read_numbers(ColumnCells(c, test.rows, layout)) for c in columns}
    are_negatives, doubts = partner in layout.columns("negatives"), layout.all("inconclusive")
    counts = {}
    for row in test.rows:
        positives, other = (read[row.at(column)] for column, read in numbers.items())
        doubtful = sum(whole_number(row.at(column)) or 0 for column in doubts)
        if positives is None or other is None:
            counts[row.number] = Counts(missing=(other or positives or 0))
        elif are_negatives:
            counts[row.number] = Counts(positives, other, doubtful)
        elif positives + doubtful <= other:
            counts[row.number] = Counts(positives, other - positives - doubtful, doubtful)
        else:
            raise InputError(
                Message(
                    "Row {row} has more results ({results:count}) than animals tested "
                    "({tested:count}, in column {column}). Correct it, or add --skip-row {row}.",
                    row=row.number,
                    results=positives + doubtful,
                    tested=other,
                    column=quoted(partner.name),
                )
            )
    return counts


def read_numbers(cells: ColumnCells) -> dict[Cell, int | None]:
    """None where the number is not known. An empty cell or a dash is not taken for 0 unasked."""
    numbers: dict[Cell, int | None] = {}
    for cell in cells.first_rows:
        number, taught = whole_number(cell), cells.glossary.taught(cell)
        if number is not None and number <= _MOST_ANIMALS:
            numbers[cell] = number
        elif taught in ("negative", "missing") or (cell != "" and word_meaning(cell) == "missing"):
            numbers[cell] = 0 if taught == "negative" else None
        elif looks_numeric(cell):
            problem = Message(
                "{value} is not a whole number of animals.", value=quoted(text_of(cell))
            )
            raise InputError(cells.at(cell, problem))
        else:
            raise _ask_if_zero(cells, cell)
    return numbers


def _ask_if_zero(cells: ColumnCells, cell: Cell) -> Question:
    word = text_of(cell)
    problem = Message("{value} is not a number. Does it mean none?", value=named_cell(cell))
    options = {
        "negative": Option(Message("yes, it means 0"), {"negative": (word,)}),
        "missing": Option(Message("no, the number is not known"), {"missing": (word,)}),
    }
    question = offer(cells.at(cell, problem), "word", options)
    return question.about(cells.column.index, rows=[cells.first_rows[cell]])
