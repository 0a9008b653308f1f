"""The role of each column, with the evidence for it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.asking import Findings
from misclass_core.sheets.cells.sheet import folded
from misclass_core.sheets.choices import NO_COLUMN, SHEET_AS_COLUMN, Choices, each
from misclass_core.sheets.questions import choose
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.words import RESULTS, Glossary

Role = Literal[
    "result", "measure", "reference", "positives", "tested", "negatives", "inconclusive", "weight",
    "test", "id", "well", "kind", "herd", "group", "other",
]  # fmt: skip
GIVEN = Message("given by you")
BY_HEADING = Message("its heading says so, and its cells fit")
# The field of `Choices` that gives a column each role.
FIELDS: dict[Role, str] = {
    "result": "result",
    "reference": "reference",
    "positives": "count_positive",
    "tested": "count_tested",
    "negatives": "count_negative",
    "test": "test_column",
    "id": "id",
    "kind": "control_column",
    "herd": "herd",
}
_GROUP_FIELDS = ("by", "exposure", "factors", "herd_size")
_MAY_BE_NONE: tuple[Role, ...] = ("test", "id", "kind", "herd")
_LABELS: tuple[Role, ...] = (*_MAY_BE_NONE, "group")  # one column may serve as several of these


class Assignment(NamedTuple):
    column: int
    role: Role
    evidence: Message


@dataclass
class Layout:
    """All that a detector needs: it finds the roles so far here, and leaves its findings."""

    table: Table
    choices: Choices
    found: Findings = field(repr=False)
    assignments: list[Assignment] = field(default_factory=list)
    groups: dict[str, int | None] = field(default_factory=dict)  # as typed; None is the sheet
    denied: set[Role] = field(default_factory=set)  # the user says that no column has these
    herd_is_sheet: bool = False

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary({result: getattr(self.choices, result) for result in RESULTS})

    def assign(self, column: Column, role: Role, evidence: Message) -> None:
        self.assignments.append(Assignment(column.index, role, evidence))

    def change(self, column: int, role: Role, new_role: Role) -> None:
        self.assignments = [
            each._replace(role=new_role) if each[:2] == (column, role) else each
            for each in self.assignments
        ]

    def drop(self, *roles: Role) -> None:
        self.assignments = [each for each in self.assignments if each.role not in roles]

    def all(self, *roles: Role) -> list[int]:
        return [each.column for each in self.assignments if each.role in roles]

    def one(self, *roles: Role) -> int | None:
        return next(iter(self.all(*roles)), None)

    def columns(self, *roles: Role) -> list[Column]:
        return [self.table.contents[index] for index in self.all(*roles)]

    def column(self, *roles: Role) -> Column | None:
        return next(iter(self.columns(*roles)), None)

    def is_open(self, role: Role) -> bool:
        return role not in self.denied and self.one(role) is None

    def unused(self, *sharing: Role) -> list[Column]:
        """The filled columns that have no role yet, or only one of `sharing`."""
        taken = {each.column for each in self.assignments if each.role not in sharing}
        return [column for column in self.table.filled if column.index not in taken]

    @property
    def results(self) -> list[int]:
        return self.all("result", "measure")

    @property
    def sheets_are_herds(self) -> bool:
        return self.herd_is_sheet or (None in self.groups.values() and self.is_open("herd"))

    @property
    def has_counts(self) -> bool:
        return self.one("positives") is not None


def assign_given(layout: Layout) -> None:
    table, choices = layout.table, layout.choices

    def is_word(name: str, word: str) -> bool:
        return folded(name) == word and not table.matching(word)

    for name in choices.groups:
        if choices.all_sheets and is_word(name, SHEET_AS_COLUMN):
            layout.groups[name] = None
        else:
            asked = next(f for f in _GROUP_FIELDS if name in each(getattr(choices, f)))
            column = named(table, name, asked)
            layout.groups[name] = column.index
            layout.assign(column, "group", GIVEN)
    for role, asked in FIELDS.items():
        for name in each(getattr(choices, asked)):
            if role in _MAY_BE_NONE and is_word(name, NO_COLUMN):
                layout.denied.add(role)
            elif role == "herd" and choices.all_sheets and is_word(name, SHEET_AS_COLUMN):
                layout.herd_is_sheet = True
            else:
                layout.assign(named(table, name, asked), role, GIVEN)
    _refuse_two_purposes(layout, choices)


def named(table: Table, name: str, field: str) -> Column:
    found = table.matching(name)
    if len(found) == 1:
        return table.contents[found[0]]
    if found:
        problem = Message("More than one column is called {name}.", name=quoted(name))
    elif table.header:
        problem = Message(
            "There is no column {name} in the header (row {row}).",
            name=quoted(name),
            row=table.header[-1].number,
        )
    else:
        problem = Message("There is no column {name}: no header was found.", name=quoted(name))
    question = choose(problem, field, [table.names[column] for column in found or table.columns()])
    question.corrects = name
    raise question.about(*found)


def _refuse_two_purposes(layout: Layout, choices: Choices) -> None:
    labels, others = layout.all(*_LABELS), [a for a in layout.assignments if a.role not in _LABELS]
    # Several columns of positives may share one of animals tested.
    columns = [a.column for a in others if a.role != "tested"] + list(set(layout.all("tested")))
    repeated = [column for column in columns if columns.count(column) > 1 or column in labels]
    if choices.by and choices.exposure:
        by, exposure = layout.groups[choices.by], layout.groups[choices.exposure]
        repeated += [by] if by == exposure and by is not None else []
    if repeated:
        raise InputError(
            Message(
                "Column {name} was given for two purposes. Give each its own column.",
                name=quoted(layout.table.names[repeated[0]]),
            )
        )
