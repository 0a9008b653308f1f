"""Reading the results of several tests on the same animals, a row for each animal or pattern."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from misclass_core.formulas import cells, lists
from misclass_core.formulas.cells import Cell, CellError, Grid
from misclass_core.formulas.kinds import COUNT, RATE, SIZE, Kind, read_count
from misclass_core.formulas.ranges import RangeError, TypedCells, always_whole
from misclass_core.formulas.signs import read_sign
from misclass_core.messages import InputError
from misclass_core.stats.accuracy import Floats
from misclass_core.stats.latent_class import Pattern, Validation

_NOT_TESTED = 'type 1 or "positive", 0 or "negative", or clear the cell if it was not tested'


class Patterns(NamedTuple):
    counts: dict[str, Counter[Pattern]]  # by population, in order of appearance
    tests: list[str]
    left_out: int


class Pairs(NamedTuple):
    first: Floats
    second: Floats
    status: Floats
    counts: Floats
    has_values: bool
    left_out: int


def read_patterns(
    results: Sequence[TypedCells], populations: TypedCells | None, counts: TypedCells | None
) -> Patterns:
    """A heading names the tests. An animal with no result at all is left out."""
    given = _given(results=results[0], populations=populations, counts=counts)
    start = _first_row(results, list(given.values())[1:])
    signs = np.array(
        [
            lists.read_signs(f"column {number} of results", column, start, _NOT_TESTED).values
            for number, column in enumerate(results, 1)
        ]
    )
    has_result = ~np.isnan(signs).all(axis=0)
    animals = _read_counts(counts, start, has_result)
    places, names = _read_populations(populations, start, has_result)
    found: dict[str, Counter[Pattern]] = {name: Counter() for name in names}
    codes = np.nan_to_num(signs, nan=2).astype(int)
    # A number for each population and pattern, since rows of numbers are slow to sort.
    keys = places * 3.0 ** len(results) + 3.0 ** np.arange(len(results)) @ codes
    _, firsts, kinds = np.unique(keys[has_result], return_index=True, return_inverse=True)
    totals = np.bincount(kinds, animals[has_result])
    for row, total in zip(np.flatnonzero(has_result)[firsts], totals, strict=True):
        pattern = tuple((False, True, None)[code] for code in codes[:, row])
        found[names[int(places[row])]][pattern] += int(total)
    headings = [column.cells[start - 1] if start else None for column in results]
    tests = [
        f"test {number}" if cells.is_empty(heading) else cells.tidy(str(heading))
        for number, heading in enumerate(headings, 1)
    ]
    is_animal = ~np.isnan(places) if populations else np.full(len(places), counts is not None)
    return Patterns(found, tests, int(animals[is_animal & ~has_result].sum()))


def read_pairs(
    first: TypedCells, second: TypedCells, status: TypedCells, counts: TypedCells | None
) -> Pairs:
    """Results are read as 1 and 0. An animal with an empty cell is left out."""
    given = _given(first=first, second=second, status=status, counts=counts)
    start = _first_row([first, second], list(given.values())[2:])
    tests = {
        "first": _read_test("first", first, start),
        "second": _read_test("second", second, start),
    }
    # A stray code among results must not turn them into values.
    beyond = {
        name: np.flatnonzero(~np.isin(np.nan_to_num(test), (0, 1))) for name, test in tests.items()
    }
    with_values = [name for name, rows in beyond.items() if len(rows)]
    if len(with_values) == 1:
        row = start + int(beyond[with_values[0]][0])
        advice = "the other test is positive or negative: give both so, or both as values"
        raise lists.refusal(with_values[0], row + 1, given[with_values[0]].cells[row], advice)
    columns = np.array([*tests.values(), lists.read_signs("status", status, start).values])
    gaps = np.isnan(columns)
    kept = gaps.sum(axis=0) == 0
    animals = _read_counts(counts, start, kept)
    if not animals[kept].any():
        raise InputError("first, second and status have no animal with all three filled in")
    left_out = int(animals[~kept & ~gaps.all(axis=0)].sum())
    one, other, truth = columns[:, kept]
    return Pairs(one, other, truth, animals[kept], bool(with_values), left_out)


def _read_test(name: str, column: TypedCells, start: int) -> Floats:
    with suppress(InputError):
        return lists.read_signs(name, column, start).values
    advice = 'type 1 or "positive" and 0 or "negative", or a value for each, or clear the cell'
    return lists.read_numbers_or_signs(name, column, start, advice).values


def _given(**columns: TypedCells | None) -> Mapping[str, TypedCells]:
    given = {name: column for name, column in columns.items() if column}
    lists.require_same_length(given)
    return given


def _first_row(tests: Sequence[TypedCells], others: Sequence[TypedCells]) -> int:
    """Past any heading: a first row of words, in which no test's cell could be a result."""
    rows = enumerate(zip(*(column.cells for column in (*tests, *others)), strict=True))
    place, row = next(each for each in rows if not all(map(cells.is_empty, each[1])))
    names = [cell for cell in row[: len(tests)] if not cells.is_empty(cell)]
    are_words = all(cells.is_empty(cell) or lists.is_word(cell) for cell in row)
    are_names = all(read_sign(name) is None and not cells.is_number(name) for name in names)
    return place + 1 if names and are_words and are_names else 0


def _read_counts(column: TypedCells | None, start: int, is_used: lists.Marks) -> Floats:
    if column is None:
        return np.ones(len(is_used))
    counts = lists.read_column("counts", column, start, read_count, COUNT.advice).values
    _require_filled(
        "counts", counts, start, is_used, f"an empty cell is not a zero: {COUNT.advice}"
    )
    return np.nan_to_num(counts)


def _read_populations(
    column: TypedCells | None, start: int, is_used: lists.Marks
) -> tuple[Floats, list[str]]:
    """Each row's place among the names, which are as they were first typed."""
    if column is None:
        return np.zeros(len(is_used)), [""]
    places = lists.read_categories("populations", column, start).values
    _require_filled("populations", places, start, is_used, "name the population of every row")
    filled = np.flatnonzero(~np.isnan(places))
    _, firsts = np.unique(places[filled], return_index=True)
    return places, [lists.read_name(column.cells[start + row]) for row in filled[firsts]]


def _require_filled(
    name: str, values: Floats, start: int, is_used: lists.Marks, advice: str
) -> None:
    for row in np.flatnonzero(np.isnan(values) & is_used)[:1]:
        raise lists.refusal(name, start + int(row) + 1, None, advice)


_VALIDATION_CELLS = (("sensitivity", RATE), ("n_se", SIZE), ("specificity", RATE), ("n_sp", SIZE))
_FOUR_COLUMNS = "select a row for each test, with 4 cells: sensitivity, n_se, specificity, n_sp"


def _read_validations(grid: Grid) -> tuple[Validation, ...]:
    if len(grid[0]) != len(_VALIDATION_CELLS):
        raise RangeError(f"has {len(grid[0])} columns; {_FOUR_COLUMNS}")
    start = int(all(lists.is_word(cell) and not cells.is_number(cell) for cell in grid[0]))

    def read(number: int, cell: Cell, name: str, kind: Kind) -> Cell:
        try:
            return None if cells.is_empty(cell) else kind.read(cell)
        except CellError as error:
            advice = str(error) or kind.advice
            raise lists.refusal(f"validation's {name}", number, cell, advice) from None

    return tuple(
        Validation._make(
            read(number, c, *what) for c, what in zip(row, _VALIDATION_CELLS, strict=True)
        )
        for number, row in enumerate(grid[start:], start + 1)
    )


def _read_two_numbers(grid: Grid) -> tuple[int, ...]:
    given = [cell for row in grid for cell in row]
    try:
        numbers = tuple(map(read_count, given))
    except CellError:
        numbers = ()
    if len(numbers) != 2 or numbers[0] == numbers[1] or 0 in numbers:
        shown = ", ".join(map(cells.describe, given[:4])) + ", …" * (len(given) > 4)
        raise RangeError(f"is {shown}; {TWO_NUMBERS.advice}")
    return numbers


VALIDATIONS = Kind(_read_validations, _FOUR_COLUMNS, always_whole)
TWO_NUMBERS = Kind(
    _read_two_numbers,
    "select two cells with the numbers of two different tests, counting the columns of results "
    "from 1",
    always_whole,
)
