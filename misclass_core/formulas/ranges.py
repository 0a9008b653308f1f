"""The kinds of argument that are a whole range: a 2x2 table, strata, a pair of rates, a list."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, TypeVar, cast

from misclass_core.formulas import cells
from misclass_core.formulas.cells import Cell, CellError, Grid
from misclass_core.formulas.kinds import (
    POSITIVE,
    RATE,
    Kind,
    read_amount,
    read_count,
    read_rate,
)
from misclass_core.formulas.signs import read_label_sign, read_sign
from misclass_core.stats.table import Table

Value = TypeVar("Value")


@dataclass(frozen=True)
class TypedCells:
    """A column, to be read later beside the others. The types keep TRUE apart from 1."""

    cells: tuple[Cell, ...]
    types: tuple[type, ...]

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "TypedCells":
        cells = tuple(cells)
        return cls(cells, tuple(map(type, cells)))

    def __len__(self) -> int:
        return len(self.cells)

    def keyed(self, start: int) -> tuple[Sequence[Hashable], dict[Hashable, Cell]]:
        """From that place on: a key for each cell, shared by like cells, and each key's cell."""
        types, cells = self.types[start:], self.cells[start:]
        if len(set(types) - {str, type(None)}) < 2:
            return cells, {cell: cell for cell in dict.fromkeys(cells)}
        keys = list(zip(types, cells, strict=True))
        return keys, dict(zip(keys, cells, strict=True))


class RangeError(CellError):
    """The text is a whole clause, to follow the argument's name."""


def _read_at(
    grid: Grid, row: int, column: int, read: Callable[[Cell], Value], advice: str
) -> Value:
    cell = grid[row][column]
    try:
        return read(cell)
    except CellError as error:
        if cells.is_empty(cell):
            advice = "an empty cell is not a zero: type 0 if there were no animals"
        raise RangeError(
            f"has a cell that is {cells.describe(cell)} (row {row + 1}, column {column + 1} of the "
            f"selection); {error if str(error) else advice}"
        ) from None


def _is_label(cell: Cell) -> bool:
    if isinstance(cell, bool):
        return True
    return (
        isinstance(cell, str)
        and not (cells.is_empty(cell) or cells.is_error(cell))
        and not all(character in "0123456789.,% " for character in cells.tidy(cell))
        and not cells.is_number(cell)
    )


def _only_labels(line: Sequence[Cell]) -> bool:
    return any(map(_is_label, line)) and all(_is_label(c) or cells.is_empty(c) for c in line)


def _says_total(line: Sequence[Cell]) -> bool:
    return any(isinstance(c, str) and c.strip().casefold().startswith("tota") for c in line)


def _leading_labels(lines: Sequence[Sequence[Cell]]) -> int:
    """How many lines to pass over. An empty line counts only on the way to a label: it may be
    a row of the table that was not filled in, and then the totals would be taken for counts.
    """
    count = 0
    for index, line in enumerate(lines):
        if _only_labels(line):
            count = index + 1
        elif not all(map(cells.is_empty, line)):
            break
    return count


def _without_trailing_blanks(lines: Sequence[Sequence[Cell]], start: int) -> range:
    filled = [i for i, line in enumerate(lines) if not all(map(cells.is_empty, line))]
    return range(start, max(filled, default=-1) + 1)


def _body(grid: Grid) -> tuple[range, range]:
    """The rows and columns that hold counts, totals included."""
    columns = list(zip(*grid, strict=True))
    left = _leading_labels(columns)
    top = _leading_labels([row[left:] for row in grid])
    if (left, top) == (0, 0) and _is_coded(grid[0]) and _is_coded(columns[0]):
        left = top = 1
    return _without_trailing_blanks(grid, top), _without_trailing_blanks(columns, left)


def _is_coded(edge: Sequence[Cell]) -> bool:
    """Labelled 1 and 0 after a corner; no line of counts with its total can look so."""
    return (
        len(edge) >= 3
        and not cells.is_number(edge[0])
        and [read_sign(cell) for cell in edge[1:3]] == [True, False]
    )


def _check_labels(grid: Grid, rows: range, columns: range) -> None:
    """Labels can show that the selection is not the table that it seems to be."""
    beside = [grid[row][: columns[0]] for row in rows[:2]]
    above = [[line[column] for line in grid[: rows[0]]] for column in columns[:2]]
    for side, (first, second) in (("column", above), ("row", beside)):
        if not first:
            continue
        if _says_total(second):
            raise RangeError(f"has a total where its second {side} should be; select all 4 counts")
        if _is_label(first[-1]) and first[-1] == second[-1]:
            raise RangeError(
                f"has {cells.describe(first[-1])} at the start of both {side}s, which is neither "
                "a count nor a label that tells them apart; select only counts, with 0 for none"
            )
        if (read_label_sign(first[-1]), read_label_sign(second[-1])) == (False, True):
            raise RangeError(
                f"has its negative {side} first; put the positive, diseased or exposed {side} "
                "first, or select the 4 counts alone if this order is meant"
            )


def _check_total(grid: Grid, row: int, column: int, total: float) -> None:
    cell = grid[row][column]
    if not cells.is_number(cell) or abs(cells.read_number(cell) - total) > 1e-12 * total:
        raise RangeError(
            f"has an extra row or column that is not a total: row {row + 1}, column {column + 1} "
            f"is {cells.describe(cell)}, but the counts add up to {total:.15g}; "
            "select only the counts"
        )


def _read_table(grid: Grid, read: Callable[[Cell], float], advice: str) -> Table:
    def counts(rows: range, columns: range) -> Table:
        return Table(*[_read_at(grid, r, c, read, advice) for r in rows[:2] for c in columns[:2]])

    if len(grid) == len(grid[0]) == 2:
        return counts(range(2), range(2))
    rows, columns = _body(grid)
    if len(rows) not in (2, 3) or len(columns) not in (2, 3):
        raise RangeError(
            f"has {len(rows)} x {len(columns)} counts; select 2 rows by 2 columns, "
            "with their labels and totals if you like"
        )
    _check_labels(grid, rows, columns)
    table = counts(rows, columns)
    for column in columns[2:]:
        for row, total in zip(rows, table.row_totals, strict=False):
            _check_total(grid, row, column, total)
    for row in rows[2:]:
        for column, total in zip(columns, table.column_totals, strict=False):
            _check_total(grid, row, column, total)
        if len(columns) == 3 and not cells.is_empty(grid[row][columns[2]]):
            _check_total(grid, row, columns[2], table.total)
    return table


_WHOLE_COUNTS = "counts are whole numbers from 0 to 1,000,000,000"


def _read_counts(grid: Grid) -> Table:
    return _read_table(grid, read_count, _WHOLE_COUNTS)


def _read_amounts(grid: Grid) -> Table:
    return _read_table(grid, read_amount, "counts are numbers from 0 to 1,000,000,000")


def _read_table_or_ratio(given: Cell) -> Table | float:
    return _read_counts(given) if isinstance(given, list) else cast(float, POSITIVE.read(given))


class Strata(NamedTuple):
    tables: tuple[Table, ...]
    total_row: int | None = None  # of the selection, if one was left out as the total


def _read_strata(grid: Grid) -> Strata:
    rows, columns = _body(grid)
    if len(columns) not in (4, 5):
        raise RangeError(
            f"has {len(columns)} columns of counts; select one row for each stratum, with the "
            "4 counts a, b, c, d side by side"
        )
    filled = [row for row in rows if not all(cells.is_empty(grid[row][c]) for c in columns)]
    strata = [
        Table(*(_read_at(grid, row, column, read_count, _WHOLE_COUNTS) for column in columns[:4]))
        for row in filled
    ]
    for column in columns[4:]:
        for row, table in zip(filled, strata, strict=True):
            _check_total(grid, row, column, table.total)
    if len(strata) < 2:
        return Strata(tuple(strata))
    sums = Table(*map(sum, zip(*strata[:-1], strict=True)))
    label = grid[filled[-1]][: columns[0]]
    if _says_total(label):
        for column, total in zip(columns, sums, strict=False):
            _check_total(grid, filled[-1], column, total)
    elif any(map(_is_label, label)) or len(strata) == 2 or strata[-1] != sums:
        return Strata(tuple(strata))
    return Strata(tuple(strata[:-1]), filled[-1] + 1)


def _read_group_rates(grid: Grid) -> tuple[float, ...]:
    rates = [cell for row in grid for cell in row]
    if len(rates) > 2:
        raise RangeError(f"has {len(rates)} cells; give one value, or two: one for each group")
    for number, cell in enumerate(rates, start=1):
        try:
            read_rate(cell)
        except CellError:
            group = f"for group {number} " if len(rates) == 2 else ""
            raise RangeError(f"{group}is {cells.describe(cell)}; {RATE.advice}") from None
    return tuple(map(read_rate, rates))


def _read_list(grid: Grid) -> TypedCells:
    if len(grid) > 1 and len(grid[0]) > 1:
        raise RangeError(f"has {len(grid)} x {len(grid[0])} cells; select one column")
    return TypedCells.of(chain.from_iterable(grid))


def _read_columns(grid: Grid) -> tuple[TypedCells, ...]:
    flat, width = tuple(chain.from_iterable(grid)), len(grid[0]) if len(grid) > 1 else 1
    return tuple(TypedCells.of(flat[column::width]) for column in range(width))


def always_whole(_: Grid) -> bool:
    return True


_SELECT_TABLE = "select the 4 counts, 2 rows by 2 columns"
TABLE = Kind(_read_counts, _SELECT_TABLE, always_whole)
FRACTIONAL_TABLE = Kind(_read_amounts, _SELECT_TABLE, always_whole)
TABLE_OR_RATIO = Kind(
    _read_table_or_ratio,
    f"type an odds ratio above 0, or {_SELECT_TABLE}",
    takes_whole=lambda grid: len(grid[0]) > 1,
)
STRATA = Kind(_read_strata, "select one row of 4 counts for each stratum", always_whole)
GROUP_RATES = Kind(_read_group_rates, RATE.advice, always_whole)
LIST = Kind(_read_list, "select a column of cells", always_whole)
COLUMNS = Kind(_read_columns, "select one or more columns, side by side", always_whole)
