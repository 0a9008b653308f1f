"""The numbers in the rows of a table of counts."""

from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, Row, text_of
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Alternatives, Option, Question
from misclass_core.sheets.results.meanings import ColumnCells, Vocabulary, named_cell
from misclass_core.sheets.tables.table import Table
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


def read_counts(
    table: Table, rows: list[Row], layout: Layout, index: int, vocabulary: Vocabulary
) -> dict[int, Counts]:
    """By the number of the row, for the column of positives with that index."""
    partners = [each for each in layout.assignments if each.role in ("tested", "negatives")]
    partner = partners[min(index, len(partners) - 1)]
    columns = [layout.all("positives")[index], partner.column, *layout.all("inconclusive")]
    cells = [ColumnCells.of(table, column, rows) for column in columns]
    numbers = [read_numbers(each, vocabulary) for each in cells[:2]]
    counts = {}
    for row in rows:
        positives, other = (read[row.at(c)] for read, c in zip(numbers, columns, strict=False))
        doubtful = sum(whole_number(row.at(column)) or 0 for column in columns[2:])
        if positives is None or other is None:
            counts[row.number] = Counts(missing=(other or positives or 0))
        elif partner.role == "negatives":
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
                    column=quoted(cells[1].name),
                )
            )
    return counts


def read_numbers(cells: ColumnCells, vocabulary: Vocabulary) -> dict[Cell, int | None]:
    """None where the number is not known. An empty cell or a dash is not taken for 0 unasked."""
    cells.refuse_uncalculated()
    numbers: dict[Cell, int | None] = {}
    for cell in cells.first_rows:
        number, taught = whole_number(cell), vocabulary.taught(cell)
        if number is not None and number <= _MOST_ANIMALS:
            numbers[cell] = number
        elif taught in ("negative", "missing") or (cell != "" and word_meaning(cell) == "missing"):
            numbers[cell] = 0 if taught == "negative" else None
        elif looks_numeric(cell):
            problem = Message(
                "{value} is not a whole number of animals.", value=quoted(text_of(cell))
            )
            raise InputError(sentences(cells.place(cell), problem))
        else:
            raise _ask_if_zero(cells, cell)
    return numbers


def _ask_if_zero(cells: ColumnCells, cell: Cell) -> Question:
    word = text_of(cell)
    problem = Message("{value} is not a number. Does it mean none?", value=named_cell(cell))
    way_out = Message(
        'Type the number; or add --negative="{word}" if it means 0, or --missing="{word}" if it is '
        "not known.",
        word=word,
    )
    options = {
        "negative": Option(Message("yes, it means 0"), {"negative": (word,)}),
        "missing": Option(Message("no, the number is not known"), {"missing": (word,)}),
    }
    question = Alternatives(sentences(cells.place(cell), problem), way_out, "word", options)
    return question.about(cells.column, rows=[cells.first_rows[cell]])
