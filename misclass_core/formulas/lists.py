"""Reading columns that stand side by side, with one row a herd or an animal."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from misclass_core.formulas import cells
from misclass_core.formulas.cells import Cell, CellError
from misclass_core.formulas.kinds import COUNT, NUMBER, SIZE, read_count
from misclass_core.formulas.ranges import TypedCells
from misclass_core.formulas.signs import read_sign
from misclass_core.messages import InputError
from misclass_core.stats.accuracy import Floats
from misclass_core.stats.adjusted import Term, check_size

Value = TypeVar("Value")
Marks = NDArray[np.bool_]


class Herds(NamedTuple):
    positives: list[int]
    tested: list[int]
    sizes: list[int] | None
    total_row: int | None  # of the selection, if one was left out as the total


class Animals(NamedTuple):
    results: Floats  # 1 for a positive
    terms: list[Term]
    herds: list[float] | None
    left_out: int


class Column(NamedTuple):
    """NaN stands for an empty cell. With `levels`, each value is the place of a category there."""

    values: Floats
    levels: Sequence[str] = ()


def require_same_length(columns: Mapping[str, TypedCells]) -> None:
    (first, cells_of_first), *others = columns.items()
    for name, column in others:
        if len(column) != len(cells_of_first):
            raise InputError(
                f"{first} has {len(cells_of_first)} cells but {name} has {len(column)}; "
                "select ranges of the same length"
            )


def refusal(name: str, row: int, cell: Cell, advice: str) -> InputError:
    advice = "correct that cell first" if cells.is_error(cell) else advice
    return InputError(f"{name} is {cells.describe(cell)} in row {row}; {advice}")


def _read_distinct(
    name: str, column: TypedCells, start: int, read: Callable[[Cell], Value], advice: str
) -> tuple[Sequence[Hashable], dict[Hashable, Value | None]]:
    """A key for each cell, and what each key stands for: None for an empty cell."""
    known: dict[Hashable, Value | None] = {}
    keys, distinct = column.keyed(start)
    for key, cell in distinct.items():
        try:
            known[key] = None if cells.is_empty(cell) else read(cell)
        except CellError as error:
            raise refusal(name, start + keys.index(key) + 1, cell, str(error) or advice) from None
    return keys, known


def is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and not cells.is_error(cell) and any(map(str.isalpha, cell))


def read_herds(positives: TypedCells, tested: TypedCells, sizes: TypedCells | None) -> Herds:
    """A heading and unused rows are passed over; a half-filled row is refused."""
    columns = {"positives": positives, "tested": tested} | ({"herd_sizes": sizes} if sizes else {})
    require_same_length(columns)
    start = int(all(is_word(column.cells[0]) for column in columns.values()))
    distinct = (_read_distinct(n, c, start, read_count, COUNT.advice) for n, c in columns.items())
    read = [[known[key] for key in keys] for keys, known in distinct]
    rows = {}
    for number, counts in enumerate(zip(*read, strict=True), start + 1):
        if any(counts[:2]):
            rows[number] = _checked_herd(number, dict(zip(columns, counts, strict=True)))
    herds, total_row = list(rows.values()), None
    if len(herds) > 3 and np.array_equal(np.sum(herds[:-1], axis=0), herds[-1]):
        herds, total_row = herds[:-1], max(rows)
    if not herds:
        raise InputError("tested has no numbers; select one row for each herd")
    found = [list(column) for column in zip(*herds, strict=True)]
    return Herds(found[0], found[1], found[2] if sizes else None, total_row)


def _checked_herd(row: int, counts: dict[str, int | None]) -> list[int]:
    for name, count in counts.items():
        if count is None:
            advice = COUNT.advice if name == "positives" else SIZE.advice
            raise refusal(
                name, row, None, f"an empty cell is not a zero: {advice}, or clear the row"
            )
    positives, tested, *size = filled = [count or 0 for count in counts.values()]
    if positives > tested:
        raise refusal("positives", row, positives, f"that is more than the {tested} tested")
    if size and size[0] < tested:
        raise refusal("herd_sizes", row, size[0], f"that is fewer than the {tested} tested")
    return filled


def read_animals(
    results: TypedCells,
    exposure: TypedCells,
    adjust_for: Sequence[TypedCells],
    herds: TypedCells | None,
) -> Animals:
    """A heading and unused rows are passed over; a row with an empty cell is left out."""
    others = {f"column {n} of adjust_for": column for n, column in enumerate(adjust_for, 1)}
    require_same_length(
        {"results": results, "exposure": exposure} | others | ({"herds": herds} if herds else {})
    )
    start = int(_has_heading(results, exposure))
    columns = [
        read_signs("results", results, start),
        read_numbers_or_signs("exposure", exposure, start, _EXPOSURE_ADVICE),
        *(_read_factor(name, column, start) for name, column in others.items()),
        *([read_categories("herds", herds, start)] if herds else []),
    ]
    gaps = np.isnan([column.values for column in columns])
    kept = ~gaps.any(axis=0)
    if not kept.any():
        raise InputError("results has no row in which every column is filled in")
    terms = [Term("exposure", columns[1].values[kept])]
    for name, (values, levels) in zip(others, columns[2:], strict=False):
        terms += _terms(name, values[kept], levels, len(terms))
    left_out = int((~kept & ~gaps.all(axis=0)).sum())
    in_herds = columns[-1].values[kept].tolist() if herds else None
    return Animals(columns[0].values[kept], terms, in_herds, left_out)


_SIGN_ADVICE = 'type 1 or "positive", 0 or "negative", or clear the cell to leave the animal out'
_EXPOSURE_ADVICE = (
    'type 1 or "yes" for the exposed and 0 or "no" for the others, or a number for each'
)


def _has_heading(results: TypedCells, exposure: TypedCells) -> bool:
    """A heading may itself be a word such as "Positive", but then it is not used again."""
    columns = results.cells, exposure.cells
    return all(is_word(column[0]) and column.count(column[0]) == 1 for column in columns)


def _sign(cell: Cell) -> bool:
    if (sign := read_sign(cell)) is None:
        raise CellError
    return sign


def read_name(cell: Cell) -> str:
    if cells.is_error(cell):
        raise CellError
    return cells.tidy(f"{cell:.15g}" if type(cell) is float else str(cell))


def _is_numeric(column: TypedCells, start: int) -> bool:
    """By most of its animals, so that a stray "n/a" does not turn ages into categories."""
    if 2 * column.types[start:].count(float) > len(column):
        return True
    keys, distinct = column.keyed(start)
    filled = {key: cells.is_number(c) for key, c in distinct.items() if not cells.is_empty(c)}
    if not any(filled.values()):
        return False
    kinds = Counter(map(filled.get, keys))
    return kinds[True] > kinds[False]


def read_column(
    name: str, column: TypedCells, start: int, read: Callable[[Cell], float], advice: str
) -> Column:
    keys, known = _read_distinct(name, column, start, read, advice)
    numbers = {key: math.nan if value is None else float(value) for key, value in known.items()}
    return Column(np.fromiter(map(numbers.__getitem__, keys), float, len(keys)))


def _read_numbers(name: str, column: TypedCells, start: int, advice: str) -> Column:
    """Weights may all differ. If all are numbers already, the largest can speak for the rest."""
    if set(column.types[start:]) == {float}:
        with suppress(CellError):
            values = np.fromiter(column.cells[start:], float)
            NUMBER.read(float(np.abs(values).max()))
            return Column(values)
    return read_column(name, column, start, lambda cell: cast(float, NUMBER.read(cell)), advice)


def read_categories(name: str, column: TypedCells, start: int) -> Column:
    places: dict[str, int] = {}
    coded = read_column(
        name, column, start, lambda c: places.setdefault(read_name(c).casefold(), len(places)), ""
    )
    return Column(coded.values, list(places))


def read_signs(name: str, column: TypedCells, start: int, advice: str = _SIGN_ADVICE) -> Column:
    return read_column(name, column, start, _sign, advice)


def read_numbers_or_signs(name: str, column: TypedCells, start: int, advice: str) -> Column:
    read = _read_numbers if _is_numeric(column, start) else read_signs
    return read(name, column, start, advice)


def _read_factor(name: str, column: TypedCells, start: int) -> Column:
    if _is_numeric(column, start):
        advice = "the rest of that column is numbers: type one, or clear the cell"
        return _read_numbers(name, column, start, advice)
    return read_categories(name, column, start)


def _terms(name: str, values: Floats, levels: Sequence[str], before: int) -> list[Term]:
    """A number is one term. Categories are one each, but for the commonest."""
    if not levels:
        return [Term(name, values)]
    sizes = np.bincount(values.astype(int))
    places = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist()
    check_size(len(values), before + len(places) - 1)
    return [
        Term(f'"{levels[place]}" in {name}', 1.0 * (values == place))
        for place in places[1:] or places
    ]
