"""Which columns tell the animals apart: the id, the well of a plate, and the herd."""

import re
from collections import Counter
from collections.abc import Callable

from misclass_core.messages import Message
from misclass_core.sheets.cells.sheet import folded
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import looks_numeric

_DISTINCT = Message("it tells the rows apart")
_REPEATED = Message("its codes repeat as those of animals tested more than once do")
_WELLS = Message("it holds the wells of a plate")
_MOST_REPLICATES = 4
_MOST_TESTS = 30
_MOST_SAMPLES_OF_AN_ANIMAL = 50


def find_herd(layout: Layout) -> None:
    """Nothing in the cells tells a herd from another group. "Flock size" is no flock."""
    names = [column for column in layout.unused("group") if not column.holds_words]
    own = layout.table.last_lines  # without the heading of a group of columns
    herds = [c for c in names if c.says_only("herd") or Heading(own[c.index]).says_only("herd")]
    if herds and layout.is_open("herd") and not layout.herd_is_sheet:
        layout.assign(herds[0], "herd", BY_HEADING)


def find_identity(layout: Layout) -> None:
    """A code comes before a name, and a row's or a well's number last."""
    free = layout.unused("kind")
    candidates = [column for column in free if _may_be_id(column)]
    wells = [column for column in free if _holds_wells(column, layout, candidates)]
    proper = [column for column in candidates if column not in wells]
    codes = [column for column in proper if column.holds_digits]
    signs: list[tuple[list[Column], Callable[[Column], bool], Message]] = [
        (codes, lambda c: c.says("animal") and _is_headed(c, may_repeat=True), BY_HEADING),
        (codes, lambda c: _is_headed(c, may_repeat=True), BY_HEADING),
        (codes, lambda c: c.says("label") and _is_unique(c), BY_HEADING),
        (proper, lambda c: _is_repeated_in_full(c, free, is_on_plate=bool(wells)), _REPEATED),
        (codes, lambda c: _is_unique(c) and not numbers_rows(c), _DISTINCT),
        (proper, lambda c: _is_headed(c, may_repeat=bool(wells)), BY_HEADING),
        (codes, _is_repeated, _REPEATED),
        (candidates, _is_unique, _DISTINCT),
    ]
    for columns, fits, evidence in signs:
        if layout.is_open("id") and (fitting := list(filter(fits, columns))):
            layout.assign(max(fitting, key=lambda column: column.levels), "id", evidence)
    for column in wells:
        if layout.column("id") not in (None, column):
            layout.assign(column, "well", _WELLS)


def names_animals(column: Column | None) -> bool:
    """By its heading. A bare "ID" or "Name" does too."""
    return column is not None and (column.says("animal", "specimen") or column.says_only("label"))


def numbers_rows(column: Column) -> bool:
    """Also with gaps, where rows were deleted. Only a code is written 007."""
    if column.count(lambda cell: re.match(r"0\d", str(cell))):
        return False
    is_from_one = column.whole_range.start <= 1 or not column.title
    return column.holds_whole_numbers and column.variety > 0.95 and is_from_one


def _may_be_id(column: Column) -> bool:
    if column.holds_words or column.says("well"):
        return False
    is_other = column.holds_dates or column.holds_fractions or column.holds_titres
    is_other = is_other or column.says("trait", "count", "measure", "result", "tested", "notes")
    is_filled = 2 * column.filled > len(column.cells)
    return (names_animals(column) and column.says_only("animal", "specimen", "label")) or (
        is_filled and not is_other
    )


def _is_headed(column: Column, *, may_repeat: bool) -> bool:
    """A column "Animal" that only says "cow" or "bull" is no id, nor is "Sample type"."""
    if column.variety > 0.5:
        return names_animals(column) and not column.says("herd")
    is_spread = column.levels > 1 and column.variety > 1 / _MOST_SAMPLES_OF_AN_ANIMAL
    return may_repeat and is_spread and column.says_only("animal", "specimen", "label")


def _is_unique(column: Column) -> bool:
    """A few counts or ages differ from each other too, so numbers need more to show."""
    is_bare = column.holds_whole_numbers and column.mostly(looks_numeric, 0.8)
    if is_bare and not column.says("label"):
        is_long = column.whole_range.start > 999 or column.levels > 30
        return column.is_serial or (is_long and column.variety > 0.95)
    return column.variety > 0.8 and not (column.holds_numbers and column.levels < 5)


def _holds_wells(column: Column, layout: Layout, ids: list[Column]) -> bool:
    """Animals too are numbered A1, A2, so it takes Ct values or replicates to show a plate."""
    if column.says_only("well"):
        return column.holds_wells or column.holds_whole_numbers
    is_spread = column.variety > 0.8 or column.levels > 2 * _MOST_TESTS
    if not (column.holds_wells and is_spread) or names_animals(column):
        return False
    if any(other.holds_cycles and not other.says("trait") for other in layout.table.filled):
        return True
    has_replicates = any(1 < _usual_repeats(other) <= _MOST_REPLICATES for other in ids)
    return has_replicates and len({folded(cell)[0] for cell in column.tally}) > 1


def _usual_repeats(column: Column) -> int:
    """How many rows each code has, if most have the same number."""
    is_other = column.holds_codes or column.says("herd", "place")
    if is_other or not 3 <= column.levels <= column.filled / 1.5:
        return 0
    [(times, codes)] = Counter(map(round, column.tally.values())).most_common(1)
    return times if codes >= 0.7 * min(len(column.tally), 60) else 0


def _is_repeated_in_full(column: Column, others: list[Column], *, is_on_plate: bool) -> bool:
    """The same few times on a plate, or once for each name in another column."""
    if (times := _usual_repeats(column)) < 2 or column.levels < times:
        return False
    return is_on_plate or any(
        len(set(zip(column.cells, other.cells, strict=True))) >= 0.97 * column.filled
        for other in others
        if other.levels == times <= _MOST_TESTS and other.holds_labels
    )


def _is_repeated(column: Column) -> bool:
    is_code = column.says("label") or not column.mostly(looks_numeric, 0.9)
    is_often_single = is_code and 1 / _MOST_REPLICATES <= column.variety <= 0.8
    is_regular = 1 < _usual_repeats(column) <= _MOST_REPLICATES
    is_place = column.says("herd", "place")
    return column.levels > 5 and not is_place and (is_regular or is_often_single)
