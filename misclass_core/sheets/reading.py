"""The second step's outcome: how a file was read, as a value that can be shown and overruled."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from misclass_core.messages import Message
from misclass_core.phrases import all_quoted, shortened
from misclass_core.sheets.asking import Findings
from misclass_core.sheets.cells.sheet import Cell, Row, folded, text_of
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.columns.layout import Layout, Role
from misclass_core.sheets.columns.tests import possible_results
from misclass_core.sheets.questions import Question, Rival, choose
from misclass_core.sheets.results.meanings import Meanings
from misclass_core.sheets.results.meanings import TestReading as TestReading
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.rows.animals import Reason
from misclass_core.sheets.tables.letterhead import read_letterhead
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.headings import subject

_PURPOSES: dict[str, tuple[Role, ...]] = {
    "result": ("result", "measure", "positives"),
    "identity": ("id",),
    "herd": ("herd",),
    "reference": ("reference",),
    "test": ("test",),
    "tested": ("tested", "weight"),
    "negatives": ("negatives",),
}


class LeftOut(NamedTuple):
    row: int
    reason: Reason
    text: str  # the start of the row
    name: str  # its id or its kind of sample; without either, the text


@dataclass
class TableReading(Findings):
    """Filled in step by step. A question may stop it early, and what was found by then stays."""

    table: Table
    choices: Choices = field(default_factory=Choices)
    reasons: dict[int, Reason] = field(default_factory=dict)  # why a row was left out
    tests: list[TestReading] = field(default_factory=list)
    reference: Meanings = field(default_factory=Meanings)
    weights: dict[Cell, int | None] = field(default_factory=dict)
    counts: dict[int, dict[int, Counts]] = field(default_factory=dict)  # by column, then by row
    replicates: str | None = None

    def __post_init__(self) -> None:
        self.layout = Layout(self.table, self.choices, self)

    @property
    def possible_results(self) -> list[int]:
        return [column.index for column in possible_results(self.layout)]

    @property
    def rows_are(self) -> Literal["animals", "wells", "counts"]:
        if self.layout.all("positives", "weight"):
            return "counts"
        is_joined = self.replicates not in (None, "separate")
        return "wells" if is_joined or self.layout.all("well") else "animals"

    def left_out_for(self, *reasons: Reason) -> list[LeftOut]:
        numbers = {number for number, reason in self.reasons.items() if reason in reasons}
        rows = [row for row in self.table.rows if row.number in numbers] if numbers else []
        return list(map(self._left_out, rows))

    def _left_out(self, row: Row) -> LeftOut:
        text = shortened(" ".join(text_of(cell) for cell in row.cells if cell != ""), 40)
        names = (text_of(row.at(column)) for column in self.layout.all("id", "kind"))
        return LeftOut(row.number, self.reasons[row.number], text, next(filter(None, names), text))


@dataclass
class Reading:
    choices: Choices
    tables: list[TableReading] = field(default_factory=list)  # several if sheets are read together
    unread_sheets: list[str] = field(default_factory=list)
    about_sheets: Question | None = None

    @property
    def questions(self) -> list[Question]:
        """There are no figures while one is open. An answer may bring up the next."""
        first = [self.about_sheets] if self.about_sheets else []
        return first + [question for table in self.tables for question in table.questions]

    @property
    def rivals(self) -> list[Rival]:
        return [rival for table in self.tables for rival in table.rivals]

    @property
    def title(self) -> str:
        return self._agreed("title")

    @property
    def farm(self) -> str:
        return self._agreed("farm")

    @property
    def date(self) -> str:
        return self._agreed("date")

    def _agreed(self, part: str) -> str:
        """What the letterhead says, unless sheets that are read together differ in it."""
        said = {getattr(read_letterhead(found.table), part) for found in self.tables}
        return said.pop() if len(said) == 1 else ""

    @property
    def warnings(self) -> list[Message]:
        return [warning for table in self.tables for warning in table.warnings]

    @property
    def remarks(self) -> list[Message]:
        remarks = [remark for table in self.tables for remark in table.remarks]
        if self.unread_sheets:
            remarks.append(
                Message("Sheets not read: {names}.", names=all_quoted(self.unread_sheets))
            )
        return remarks

    @property
    def sheets(self) -> list[str]:
        return [found.table.sheet.name for found in self.tables]

    @property
    def columns(self) -> dict[str, str]:
        """The heading of the first column for each purpose."""
        columns: dict[str, str] = {}
        for found in self.tables:
            layout, choices = found.layout, self.choices
            by, exposure = (
                layout.groups.get(name or "") for name in (choices.by, choices.exposure)
            )
            purposes = {purpose: layout.one(*roles) for purpose, roles in _PURPOSES.items()}
            purposes |= {"by": by, "exposure": exposure}
            if by is not None and not choices.herd:
                purposes["herd"] = by
            columns |= {use: found.table.names[c] for use, c in purposes.items() if c is not None}
        return columns

    @property
    def groups_are_herds(self) -> bool:
        layout = self.tables[0].layout
        by = layout.groups[self.choices.by or ""]
        return layout.sheets_are_herds if by is None else by == layout.one("herd")

    def heading(self, group: str) -> str:
        """As the sheet writes it, of one of `choices.groups`."""
        found = self.tables[0]
        column = found.layout.groups[group]
        return group.capitalize() if column is None else found.table.names[column]

    def ask_for_one_test(self, problem: Message, or_else: Message | None = None) -> Question:
        """Where an analysis takes one test, and several were read."""
        found = self.tables[0]
        names = found.table.names
        if len({test.column for test in found.tests}) > 1:
            field = "count_positive" if found.layout.has_counts else "result"
            offered = [names[test.column] for test in found.tests]
        elif (column := found.layout.one("test")) is not None:
            field = "only"
            offered = [f"{names[column]}={text_of(t.rows[0].at(column))}" for t in found.tests]
        else:
            field, offered = "sheet", self.sheets
        question = choose(problem, field, list(dict.fromkeys(offered)), or_else=or_else)
        question.replaces = field != "only"
        return question

    def place(self, found: TableReading, row: int) -> str:
        return f"{found.table.sheet.name}!{row}" if len(self.tables) > 1 else str(row)

    @property
    def test_names(self) -> list[str]:
        names: dict[str, str] = {}
        for table in self.tables:
            for test in table.tests:
                names.setdefault(self.key_of(table, test), test.name)
        return list(names.values())

    def key_of(self, table: TableReading, test: TestReading) -> str:
        """Sheets that are read together have the same test unless they name different ones."""
        if len(table.tests) > 1 or table.layout.all("test"):
            return folded(test.name)
        subjects = {subject(each.tests[0].name) for each in self.tables if each.tests}
        return subject(test.name) if len(subjects - {""}) > 1 else ""
