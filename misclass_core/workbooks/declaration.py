"""What a template is declared with, once for both editions and every language.

Formulas name inputs and steps by symbol. In a list, a symbol of a list is the cell in the same
row, `symbol.above` the one before it, `symbol.all` the column, and `row` counts from 1.
A choice `x` also gives `x_word`, its English key. `valid` holds when each input is good by
itself, `ready` when they also fit together, and `answered` when no function has given a message.
`has_addin` holds when the add-in's functions answer; until they do, the built-in formulas serve.
"""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from typing import Any, NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.workbooks.formula.wording import Text
from misclass_core.workbooks.kinds import Kind

Grid = Sequence[Sequence[str]]


class Ref(NamedTuple):
    """One cell: a symbol, and its position from 0 if it is a list."""

    symbol: str
    position: int = 0


@dataclass(frozen=True)
class Input:
    name: str
    label: Message
    kind: Kind
    example: Any = None
    required: bool = True
    help: Message | None = None
    rows: int = 0  # the length of a list
    parts: Grid = ()  # the symbols of a table's cells
    is_later: bool = False  # the first forms of format 1 lack it, and are read as if it were empty

    @property
    def is_range(self) -> bool:
        return bool(self.rows or self.parts)

    @property
    def refs(self) -> list[list[Ref]]:
        if self.parts:
            return [[Ref(part) for part in row] for row in self.parts]
        return [[Ref(self.name, position)] for position in range(self.rows or 1)]


@dataclass(frozen=True)
class Step:
    """A computed cell. On the form it is a named result; otherwise it goes on the working sheet."""

    name: str
    label: Message
    formula: Text
    style: str = "working"
    addin: Text | None = None  # what the add-in edition has in place of `formula`
    when: str | None = "ready"
    otherwise: str | None = None  # unless given: FALSE for a flag, else a dash or nothing
    start: str = "0"  # in a list, `.above` of the first row


@dataclass(frozen=True)
class Section:
    title: Message
    steps: Sequence[Step]
    rows: int = 0  # makes each step a list of this length


@dataclass(frozen=True)
class Series:
    name: Message | str  # a str is the symbol of a label that the user can edit
    x: str
    y: str
    look: str
    below: str = ""  # lengths of error bars
    above: str = ""


@dataclass(frozen=True)
class Names:
    """Lists that label the horizontal axis with the user's words, in place of numbers."""

    text: str
    x: str
    y: str


@dataclass(frozen=True)
class Chart:
    """Shares against a number. A point with y below 0 is off the chart: that hides empty rows."""

    x_title: Message | Names
    y_title: Message
    series: Sequence[Series]
    x_axis: Mapping[str, Any] = field(default_factory=dict)
    y_axis: Mapping[str, Any] = field(default_factory=dict)
    legend: str = "right"

    @property
    def symbols(self) -> list[str]:
        drawn = [symbol for s in self.series for symbol in (s.x, s.y, s.below, s.above)]
        return drawn + (list(astuple(self.x_title)) if isinstance(self.x_title, Names) else [])


@dataclass(frozen=True)
class Remark:
    """Text that is the same in every language."""

    text: str


@dataclass(frozen=True)
class Box:
    """A cell of the form, or several merged. A str is a symbol."""

    content: str | Ref | Message | Remark | Chart | int | None
    look: str = "plain"
    width: int = 1  # 0 for the rest of the pane
    height: int = 1

    @property
    def ref(self) -> Ref | None:
        content = Ref(self.content) if isinstance(self.content, str) else self.content
        return content if isinstance(content, Ref) else None


Rows = Sequence[Sequence[Box]]


@dataclass(frozen=True)
class Template:
    name: str
    title: Message
    purpose: Message
    question: Message  # the user's, by which the page offers the form
    inputs: Sequence[Input]
    sections: Sequence[Section]
    left: Rows
    right: Rows
    sentences: Sequence[Text]
    warnings: Sequence[tuple[str, Text]]
    method: Text
    checks: Sequence[tuple[str, Text]] = ()  # faults between inputs that are each valid
    row_checks: Sequence[tuple[str, Message]] = ()  # the same, within one row of a list
    ranges: Mapping[str, Grid] = field(default_factory=dict)  # names for neighbouring cells
    below: Rows = ()  # a heading and a list, whose step `last_row` says how far it is in use
    sentence_lines: int = 2
    warning_lines: int = 3
    format: int = 1  # raise it only when an older misclass would misread the form

    def input(self, name: str) -> Input:
        for item in self.inputs:
            if item.name == name:
                return item
        raise InputError(
            f"The {self.name} template has no input called {name!r}. "
            f"Its inputs are: {', '.join(item.name for item in self.inputs)}."
        )


def with_limits(symbol: str) -> tuple[str, str, str]:
    """`kappa` has `kappa_lower` and `kappa_upper`; `estimate` has `lower` and `upper`."""
    stem = symbol.removesuffix("estimate") if symbol.endswith("estimate") else f"{symbol}_"
    return symbol, f"{stem}lower", f"{stem}upper"
