"""What a report says, apart from how the terminal, a PDF or a workbook shows it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from misclass_core import __version__
from misclass_core.figures import Language, Style, write_figure
from misclass_core.messages import Message
from misclass_core.phrases import Text

WARNINGS = Message("Warnings")
DATA = Message("Data")
METHOD = Message("Method")
SIGNATURE = Message("Signature")
PLACE_AND_DATE = Message("Place and date")
NO_FIGURE = "—"
MOST_LISTED = 500  # animals; a longer list stands only in the workbook
_MOST_SENTENCES = 3


class Figure(NamedTuple):
    value: float
    style: Style


Content = Text | Figure


@dataclass(frozen=True)
class Grid:
    """The first columns hold labels. The header's first cell is the table's title."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Content]]
    key_rows: Sequence[int] = ()  # shown in bold
    labels: int = 1  # how many columns
    note: Message | None = None  # how to read it


class Bar(NamedTuple):
    label: Text
    value: float | None
    lower: float
    upper: float


@dataclass(frozen=True)
class IntervalChart:
    title: Message
    bars: Sequence[Bar]
    of_ratios: bool = False  # on a log scale, with a line at 1; otherwise shares
    periods: Sequence[str] = ()  # to run across the page: the bars' labels, and those between


class Line(NamedTuple):
    label: Message
    points: Sequence[tuple[float, float]]  # a single point is drawn as a dot


@dataclass(frozen=True)
class LineChart:
    """The vertical axis is a share; so is the horizontal one, unless it counts animals."""

    title: Message
    across: Message
    lines: Sequence[Line]
    counts_across: bool = False


class Bin(NamedTuple):
    label: Text
    animals: int
    result: str


@dataclass(frozen=True)
class Histogram:
    title: Message
    across: Text
    bins: Sequence[Bin]
    cutoff: int  # how many bins lie to its left
    rule: Message


Chart = IntervalChart | LineChart | Histogram


@dataclass
class Section:
    """One analysis. `data` is its part of the JSON."""

    answer: list[Message] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    methods: list[Message] = field(default_factory=list)
    lists: list[Grid] = field(default_factory=list)  # of animals, which may follow the signature
    registers: list[Callable[[], Grid]] = field(default_factory=list)  # every animal, if asked
    data: dict[str, Any] = field(default_factory=dict)

    def __add__(self, other: "Section") -> "Section":
        lists = {
            name: mine + vars(other)[name] for name, mine in vars(self).items() if name != "data"
        }
        return Section(**lists, data=self.data | other.data)

    @property
    def printed_lists(self) -> list[Grid]:
        return self.lists if sum(len(grid.rows) for grid in self.lists) <= MOST_LISTED else []


def fit_the_answer(messages: Sequence[Message]) -> bool:
    """Whether they are few enough sentences to head a report."""
    return sum(len(re.findall(r"\.(?= |$)", each.render())) for each in messages) <= _MOST_SENTENCES


def fitting_the_answer(messages: Sequence[Message]) -> list[Message]:
    """The first, and as many of the next as fit."""
    return [each for n, each in enumerate(messages) if not n or fit_the_answer(messages[: n + 1])]


@dataclass(frozen=True)
class Report:
    title: Message
    details: dict[str, tuple[Message, str]]  # laboratory, farm and so on: label and text
    body: Section
    language: Language
    source: Path

    def write(self, content: Content) -> str:
        if isinstance(content, Figure):
            written = write_figure(content.value, content.style, self.language)
            return written.removeprefix("= ").replace("Inf", "∞")  # "Inf" reads as "inferior"
        return content if isinstance(content, str) else content.render(self.language)

    def write_all(self, messages: Sequence[Message]) -> list[str]:
        """Each once: several analyses may give the same warning."""
        return list(dict.fromkeys(map(self.write, messages)))

    @property
    def made_with(self) -> str:
        return self.write(Message("Calculated with misclass {version}.", version=__version__))
