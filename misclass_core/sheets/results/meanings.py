"""Turning the cells of one column into results."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, Text, all_quoted, quoted, sentences
from misclass_core.sheets.cells.sheet import UNCALCULATED, Cell, Row, cells_in, folded, text_of
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.questions import Question, WordQuestion
from misclass_core.sheets.results.measures import Cutoff, Measure
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import (
    RESULTS,
    Result,
    code_meaning,
    looks_numeric,
    plain,
    split_result,
    word_meaning,
)

MOST_QUESTIONS = 20  # about the cells of one column
_GAP = re.compile(r"|n/a|na|nan|null|indeterminad[oa]")
_ERROR = re.compile(r"#.+[!?]|#N/[AD]|#N/D|Err:\d+|#+")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}.*|\d\d?[-/ ][a-z]{3}|[a-z]{3}[-/ ]\d\d(\d\d)?")
_CODE_IN_HEADING = re.compile(r"(\d) ?[=:] ?([a-z]+(?: reagente| reactivo)?)|([a-z]+) ?= ?(\d)")
# Each is a negative beside its partner, but alone it may mean "not tested" ("não realizado").
_PARTNERS = {"-": ("+", "++", "+++"), "nr": ("r",)}


class Vocabulary:
    """The known words, and those that the user has explained, which come first."""

    def __init__(self, choices: Choices) -> None:
        self._taught: dict[str, Result] = {}
        for result in RESULTS:
            for word in getattr(choices, result):
                if self._taught.setdefault(plain(word), result) != result:
                    raise InputError(
                        Message("{word} was given two meanings. Keep one.", word=quoted(word))
                    )

    def taught(self, cell: Cell) -> Result | None:
        return self._taught.get(plain(cell))

    def has_other_number_for(self, meaning: Result) -> bool:
        return any(word.isdigit() and meant == meaning for word, meant in self._taught.items())

    def meaning(self, cell: Cell) -> Result | None:
        known = self.taught(cell) or word_meaning(cell) or code_meaning(cell)
        with_number = None if known else split_result(cell)
        return with_number[0] if with_number else known

    def is_result(self, cell: Cell) -> bool:
        return cell != "" and self.meaning(cell) is not None

    def is_result_or_number(self, cell: Cell) -> bool:
        return looks_numeric(cell) or self.is_result(cell)


@dataclass
class Meanings:
    """Of the different cells in one column of results."""

    results: dict[Cell, Result] = field(default_factory=dict)  # without a cut-off, only of words
    measures: dict[Cell, Measure] = field(default_factory=dict)
    cutoff: Cutoff | None = None
    may_be_low: bool = False  # whether low values could be the positive ones
    warnings: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # one for each cell not understood

    @property
    def words(self) -> dict[Cell, Result]:
        return {cell: result for cell, result in self.results.items() if cell not in self.measures}


@dataclass
class ColumnCells:
    """The different values of a column, each with the first row where it stands."""

    name: str
    column: int
    first_rows: dict[Cell, int]

    @classmethod
    def of(cls, table: Table, column: int, rows: Sequence[Row]) -> "ColumnCells":
        last_first = dict(
            zip(cells_in(rows, column)[::-1], map(itemgetter(0), rows[::-1]), strict=True)
        )
        return cls(table.names[column], column, dict(sorted(last_first.items(), key=itemgetter(1))))

    def place(self, cell: Cell) -> Message:
        return Message(
            "Row {row}, column {column}:", row=self.first_rows[cell], column=quoted(self.name)
        )

    def ask(self, cell: Cell, problem: Message, likeliest: Result = "positive") -> Question:
        row = self.first_rows[cell]
        question = WordQuestion(sentences(self.place(cell), problem), text_of(cell), row, likeliest)
        return question.about(self.column, rows=[row])

    def refuse_uncalculated(self) -> None:
        if UNCALCULATED in self.first_rows:
            problem = Message(
                "the cell holds a formula that was saved without its value. Open the file in "
                "Excel or LibreOffice, recalculate (Ctrl+Shift+F9) and save it."
            )
            raise InputError(sentences(self.place(UNCALCULATED), problem))

    def unknown(self, cell: Cell) -> Question:
        text = quoted(text_of(cell))
        if _ERROR.fullmatch(text_of(cell)):
            return self.ask(cell, Message("{value} is a spreadsheet error.", value=text), "missing")
        if _DATE.fullmatch(plain(cell)):
            problem = Message(
                "{value} is a date; spreadsheets turn a titre such as 1/16 into one.", value=text
            )
        else:
            problem = Message("{value} is not a result that misclass knows.", value=text)
        return self.ask(cell, problem)


def named_cell(cell: Cell) -> Text:
    return quoted(text_of(cell)) if cell != "" else Message("an empty cell")


def read_words(cells: ColumnCells, vocabulary: Vocabulary) -> Meanings:
    cells.refuse_uncalculated()
    found = Meanings()
    for cell in cells.first_rows:
        meaning = vocabulary.meaning(cell)
        if meaning is None:
            found.questions.append(cells.unknown(cell))
        elif _may_be_coded_otherwise(cell, cells.name, vocabulary):
            problem = Message(
                "{value} may not have its usual meaning in this column.",
                value=quoted(text_of(cell)),
            )
            found.questions.append(cells.ask(cell, problem))
        else:
            found.results[cell] = meaning
        if len(found.questions) == MOST_QUESTIONS:
            break
    found.warnings = _doubtful_negatives(cells.name, found.results, vocabulary)
    return found


def ask_about_gaps(cells: ColumnCells, found: Meanings, vocabulary: Vocabulary) -> None:
    """Where only the positives are written down, a gap left out would give 100%."""
    if found.questions or "positive" not in found.results.values():
        return
    if "negative" in found.words.values():
        return
    for cell in cells.first_rows:
        if _GAP.fullmatch(plain(cell)) and not vocabulary.taught(cell):
            problem = Message(
                "{value} may stand for a negative here, since no cell of the column says negative.",
                value=named_cell(cell),
            )
            found.questions.append(cells.ask(cell, problem, "negative"))
            del found.results[cell]


def _may_be_coded_otherwise(cell: Cell, heading: str, vocabulary: Vocabulary) -> bool:
    """1 is no positive under "Test negative" or "1=neg", nor where 2 is the positive."""
    usual = code_meaning(cell)
    if usual is None or vocabulary.taught(cell):
        return False
    pairs = _CODE_IN_HEADING.findall(folded(heading))
    key = {(a or d): word_meaning(b or c) for a, b, c, d in pairs}
    if stated := key.get(plain(cell)):
        return stated != usual
    if looks_numeric(cell) and vocabulary.has_other_number_for(usual):
        return True
    marks_negatives = headings.says(headings.NEGATIVE, heading)
    return marks_negatives and not key and not headings.says(headings.POSITIVE, heading)


def _doubtful_negatives(
    column: str, results: dict[Cell, Result], vocabulary: Vocabulary
) -> list[Message]:
    spellings = {plain(cell): cell for cell in results}
    negatives = {plain(cell) for cell, result in results.items() if result == "negative"}
    return [
        Advised(
            Message(
                "In column {column}, {word} was counted as negative, although other negatives are "
                "written {others}.",
                column=quoted(column),
                word=quoted(text_of(spellings[sign])),
                others=all_quoted([text_of(spellings[n]) for n in sorted(negatives - {sign})], 2),
            ),
            Message(
                "If it means not tested, add --missing={word}.",
                word=quoted(text_of(spellings[sign])),
            ),
        )
        for sign, partners in _PARTNERS.items()
        if sign in negatives
        and len(negatives) > 1
        and not vocabulary.taught(sign)
        and spellings.keys().isdisjoint(partners)
    ]
