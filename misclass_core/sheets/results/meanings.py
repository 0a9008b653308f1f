"""What the cells of one column mean, and the questions about those that have no meaning yet."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, Text, all_quoted, listed, quoted, sentences
from misclass_core.sheets.cells.sheet import UNCALCULATED, Cell, Row, folded, text_of
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import MOST_LISTED, Question, WordQuestion
from misclass_core.sheets.results.measures import Cutoff, Measure
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.words import (
    RESULTS,
    Result,
    code_meaning,
    looks_numeric,
    plain,
    word_meaning,
)

_MOST_DOUBTS, _MOST_UNKNOWN = 20, 500
_ERROR = re.compile(r"#.+[!?]|#N/[AD]|#N/D|Err:\d+|#+")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}.*|\d\d?[-/ ][a-z]{3}|[a-z]{3}[-/ ]\d\d(\d\d)?")
_CODE_IN_HEADING = re.compile(r"(\d) ?[=:] ?([a-z]+(?: [a-z]+)?)|([a-z]+) ?= ?(\d)")
# Each is a negative beside its partner, but alone it may mean "not tested" ("não realizado").
_PARTNERS = {"-": ("+", "++", "+++"), "nr": ("r",)}


@dataclass
class Meanings:
    """Of the different cells in one column of results."""

    results: dict[Cell, Result] = field(default_factory=dict)  # without a cut-off, only of words
    measures: dict[Cell, Measure] = field(default_factory=dict)
    cutoff: Cutoff | None = None
    may_be_low: bool = False  # whether low values could be the positive ones

    @property
    def words(self) -> dict[Cell, Result]:
        return {cell: result for cell, result in self.results.items() if cell not in self.measures}


@dataclass
class TestReading:
    """One test: its column, its rows, and what their cells mean."""

    name: str
    column: int
    rows: list[Row] = field(repr=False)
    meanings: Meanings = field(default_factory=Meanings)
    values: int | None = None  # the column of the values that its results stand for
    repeats: list[list[Row]] = field(default_factory=list)  # the rows of each id that has several
    has_visits: bool = False  # whether an animal has several rows that each count
    warnings: list[Message] = field(default_factory=list)


class ColumnCells:
    """Reads the different values of a column, and keeps what is unsettled about them."""

    def __init__(self, column: Column, rows: Sequence[Row], layout: Layout) -> None:
        self.column, self.rows, self.glossary = column, rows, layout.glossary
        self.meanings = Meanings()
        self.unknown: list[Cell] = []
        self.found = layout.found
        self.warnings: list[Message] = []
        self._others = next((each for each in RESULTS if each == layout.choices.others), None)
        cells = column.cells_of(rows)
        last_first = dict(zip(cells[::-1], map(itemgetter(0), rows[::-1]), strict=True))
        self.first_rows: dict[Cell, int] = dict(sorted(last_first.items(), key=itemgetter(1)))
        refuse_uncalculated(column, rows)

    def at(self, cell: Cell, problem: Message) -> Message:
        return _at(self.first_rows[cell], self.column, problem)

    def ask(self, cell: Cell, problem: Message, likeliest: Result = "positive") -> Question:
        row, words = self.first_rows[cell], {text_of(cell): self.column.cells.count(cell)}
        question = WordQuestion(self.at(cell, problem), words, row, likeliest)
        return question.about(self.column.index, rows=[row])

    def doubt(self, cell: Cell, problem: Message, likeliest: Result) -> None:
        """What was said of all other words holds for such a cell only if it is the likeliest."""
        self.meanings.measures.pop(cell, None)
        self.meanings.results.pop(cell, None)
        if self._others == likeliest:
            self.meanings.results[cell] = likeliest
        elif len(self.found.questions) < _MOST_DOUBTS:
            self.found.weigh(self.ask(cell, problem, likeliest))

    def has_no_meaning(self, cell: Cell) -> None:
        value = quoted(text_of(cell))
        if _ERROR.fullmatch(text_of(cell)):
            self.doubt(cell, Message("{value} is a spreadsheet error.", value=value), "missing")
        elif _DATE.fullmatch(plain(cell)):
            problem = Message(
                "{value} is a date; spreadsheets turn a titre such as 1/16 into one.", value=value
            )
            self.doubt(cell, problem, "missing")
        elif self._others:
            self.meanings.results[cell] = self._others
        elif len(self.unknown) < _MOST_UNKNOWN:
            self.unknown.append(cell)


def _at(row: int, column: Column, problem: Message) -> Message:
    place = Message("Row {row}, column {column}:", row=row, column=quoted(column.name))
    return sentences(place, problem)


def refuse_uncalculated(column: Column, rows: Sequence[Row]) -> None:
    for row in rows if UNCALCULATED in column.different else ():
        if row.at(column.index) == UNCALCULATED:
            problem = Message(
                "the cell holds a formula that was saved without its value. Open the file in "
                "Excel or LibreOffice, recalculate (Ctrl+Shift+F9) and save it."
            )
            raise InputError(_at(row.number, column, problem))


def named_cell(cell: Cell) -> Text:
    return quoted(text_of(cell)) if cell != "" else Message("an empty cell")


def read_words(cells: ColumnCells) -> None:
    for cell in cells.first_rows:
        if (meaning := cells.glossary.meaning(cell)) is None:
            cells.has_no_meaning(cell)
        elif _may_be_coded_otherwise(cell, cells):
            problem = Message(
                "{value} may not have its usual meaning in this column.",
                value=quoted(text_of(cell)),
            )
            cells.doubt(cell, problem, "negative" if meaning == "positive" else "positive")
        else:
            cells.meanings.results[cell] = meaning
    cells.warnings += _doubtful_negatives(cells)


def ask_about_words(columns: list[ColumnCells]) -> Question:
    """All at once, the commonest first. Each of these columns has some."""
    spellings: dict[str, str] = {}
    rows: Counter[str] = Counter()
    for cells in columns:
        times = Counter(cells.column.cells_of(cells.rows))
        for cell in cells.unknown:
            rows[spellings.setdefault(plain(cell), text_of(cell))] += times[cell]
    first = columns[0]
    if len(rows) == 1:
        problem = Message("{value} is not a result that misclass knows.", value=quoted(*rows))
        return first.ask(first.unknown[0], problem)
    words = dict(rows.most_common())
    counted = [Message("{word} ({rows:count})", word=quoted(w), rows=n) for w, n in words.items()]
    problem = Message(
        "Column {column} has results that misclass does not know: {words}.",
        column=all_quoted(list(dict.fromkeys(cells.column.name for cells in columns))),
        words=listed(counted, MOST_LISTED),
    )
    places = [cells.first_rows[cell] for cells in columns for cell in cells.unknown]
    question = WordQuestion(problem, words, places[0])
    return question.about(*(cells.column.index for cells in columns), rows=places)


def _may_be_coded_otherwise(cell: Cell, cells: ColumnCells) -> bool:
    """1 is no positive under "Test negative" or "1=neg", nor where 2 is the positive."""
    usual, heading = code_meaning(cell), cells.column
    if usual is None or cells.glossary.taught(cell):
        return False
    pairs = _CODE_IN_HEADING.findall(folded(heading.title))
    key = {
        (a or d): word_meaning(b or c) or word_meaning(b.partition(" ")[0]) for a, b, c, d in pairs
    }
    if stated := key.get(plain(cell)):
        return stated != usual
    if looks_numeric(cell) and cells.glossary.has_other_number_for(usual):
        return True
    return heading.says("negative") and not key and not heading.says("positive")


def _doubtful_negatives(cells: ColumnCells) -> Iterator[Message]:
    results = cells.meanings.results
    spellings = {plain(cell): text_of(cell) for cell in results}
    negatives = {plain(cell) for cell, result in results.items() if result == "negative"}
    for sign, partners in _PARTNERS.items():
        is_alone = spellings.keys().isdisjoint(partners) and not cells.glossary.taught(sign)
        if is_alone and {sign} < negatives:
            word = quoted(spellings[sign])
            warning = Message(
                "In column {column}, {word} was counted as negative, although other negatives are "
                "written {others}.",
                column=quoted(cells.column.name),
                word=word,
                others=all_quoted([spellings[other] for other in sorted(negatives - {sign})], 2),
            )
            yield Advised(
                warning, Message("If it means not tested, add --missing={word}.", word=word)
            )
