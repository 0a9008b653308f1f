"""A sheet of cells, whatever kind of file it came from, and the limits on its size."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from misclass_core.messages import InputError, Message

Cell = str | float  # an empty cell is ""
NumberedCells = tuple[int, Sequence[Cell]]
Progress = Callable[[float], None]

MOST_ROWS = 1_100_000  # a full Excel sheet has 1,048,576
MOST_COLUMNS = 16_384
MOST_CELLS = 60_000_000
MOST_BYTES = 1_500_000_000  # unpacked
UNCALCULATED = "#UNCALCULATED"  # stands for a formula that was saved without its value

_ROWS_IN_A_BATCH = 2000
_MOST_KEPT = 30_000
_ROWS_PROBED = 100
_CELLS_IN_A_BATCH = 20_000  # so that they stay in the processor's cache
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff"
    "\ufffe\uffff]"
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN_SIGNS = str.maketrans("‐‑‒–—−’", "------'")


class Row(NamedTuple):
    number: int
    cells: tuple[Cell, ...]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def with_cell(self, column: int, cell: Cell) -> "Row":
        before = tuple(self.at(earlier) for earlier in range(column))
        return Row(self.number, (*before, cell, *self.cells[column + 1 :]))

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]


def cells_in(rows: Sequence[Row], column: int) -> list[Cell]:
    """As `Row.at` gives them, but quicker for a long sheet."""
    try:
        return list(map(itemgetter(column), map(itemgetter(1), rows)))
    except IndexError:
        return [cells[column] if column < len(cells) else "" for _, cells in rows]


class Merge(NamedTuple):
    """Cells merged downwards, whose value stands in the first."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Sheet:
    name: str  # empty for a text file
    rows: list[Row] = field(default_factory=list)  # without the empty ones
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    field_counts: list[int] = field(default_factory=list)  # of each row of a text file
    warnings: list[Message] = field(default_factory=list)
    fault: Message | None = None  # why it cannot be read; the file's other sheets still can
    # What the columns hold, by the header's place: worked out once, for any number of readings.
    surveys: dict[int | None, list[Any]] = field(default_factory=dict, init=False, repr=False)


class Collector:
    """Adds rows to sheets, keeping few copies of each text and the whole file within the limits."""

    def __init__(self) -> None:
        self._rows = self._cells = 0
        self._kept: dict[Cell, Cell] = {}  # the one copy of each cell, tidied

    def fill(self, sheet: Sheet, rows: Iterable[NumberedCells]) -> Iterator[int]:
        """Works as it is iterated, and yields now and then the number of the row it has reached."""
        batch: list[NumberedCells] = []
        size = 0
        for row in rows:
            batch.append(row)
            size += len(row[1])
            if len(batch) == _ROWS_IN_A_BATCH or size > _CELLS_IN_A_BATCH:
                self._add(sheet, batch)
                batch, size = [], 0
                yield row[0]
        self._add(sheet, batch)

    def _add(self, sheet: Sheet, batch: list[NumberedCells]) -> None:
        """Each different cell is looked at once; the rest of the work is done by built-ins."""
        if len(self._kept) > _MOST_KEPT:
            self._kept.clear()
        lines, new = _with_copies_shared([cells for _, cells in batch], self._kept)
        texts = (cell for cell in new if isinstance(cell, str) and not cell[:1].isalnum())
        changes: dict[Cell, Cell] = {
            text: tidy for text in texts if (tidy := _tidied(text)) != text
        }
        if changes:
            self._kept |= changes
            lines = [tuple(map(changes.get, line, line)) for line in lines]
        for (number, _), line in zip(batch, lines, strict=True):
            end = len(line)
            while end and line[end - 1] == "":
                end -= 1
            if end:
                self._rows += 1
                self._cells += end
                sheet.rows.append(Row(number, line[:end]))
        if self._rows > MOST_ROWS or self._cells > MOST_CELLS:
            raise too_large()


def _with_copies_shared(
    rows: list[Sequence[Cell]], kept: dict[Cell, Cell]
) -> tuple[list[tuple[Cell, ...]], Collection[Cell]]:
    """The rows, and the cells that may need tidying. A column with no repeats is left alone."""
    known = len(kept)
    others: list[Cell] = []
    if len(rows) < _ROWS_PROBED or len(widths := set(map(len, rows))) > 1 or 0 in widths:
        lines = [tuple(map(kept.setdefault, cells, cells)) for cells in rows]
    else:
        columns = list(zip(*rows, strict=True))
        for index, cells in enumerate(columns):
            if len(set(cells[:_ROWS_PROBED])) == _ROWS_PROBED:
                others += () if _all_begin_plainly(cells) else cells
            else:
                columns[index] = tuple(map(kept.setdefault, cells, cells))
        lines = list(zip(*columns, strict=True))
    return lines, [*islice(reversed(kept), len(kept) - known), *others]


def _all_begin_plainly(cells: Sequence[Cell]) -> bool:
    """With a letter, or all with a digit: the first and last in order show it for the rest."""
    with suppress(TypeError):  # texts and numbers have no order
        first, last = str(min(cells)), str(max(cells))
        return any(low <= first and last < high for low, high in ("A{", "0:"))
    return False


def _tidied(text: str) -> str:
    """Exports write ="0001" to keep Excel from dropping the zeros."""
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return text if text_of(text) else ""


def too_large() -> InputError:
    return InputError(
        Message(
            "The file is too large: the limits are {rows:count} rows, {cells:count} cells and "
            "{size:count} MB unpacked. Split it, or delete the columns that are not needed.",
            rows=MOST_ROWS,
            cells=MOST_CELLS,
            size=MOST_BYTES // 1_000_000,
        )
    )


def text_of(cell: Cell) -> str:
    """As a person would read it: single spaces, and nothing invisible."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", _COLOUR_CODE.sub("", cell)))
    return " ".join(cell.split())


@lru_cache(maxsize=4096)
def folded(cell: Cell) -> str:
    """For comparing words: no case, accents or typographic signs."""
    text = text_of(cell)
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.translate(_PLAIN_SIGNS)))
    return text.casefold()


def all_folded(cells: Sequence[Cell]) -> list[str]:
    """Plain texts, as ids mostly are, can be folded in one piece."""
    joined = "\0".join([cell if isinstance(cell, str) else text_of(cell) for cell in cells])
    is_plain = joined.isascii() and joined.replace("\0", "").isprintable() and "  " not in joined
    if is_plain and len(texts := joined.lower().split("\0")) == len(cells):
        return list(map(str.strip, texts))
    return list(map(folded, cells))
