"""Which columns tell the animals apart: the id, the well of a plate, and the herd."""

import re
from collections import Counter
from collections.abc import Callable

from misclass_core.messages import Message
from misclass_core.sheets.cells.sheet import folded
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.headings import says, says_only
from misclass_core.sheets.vocabulary.words import looks_numeric

DISTINCT = Message("it tells the rows apart")
_REPEATED = Message("its codes repeat as those of animals tested more than once do")
_WELLS = Message("it holds the wells of a plate")
_NOT_IDS = (headings.TRAIT, headings.COUNT, headings.MEASURE, headings.RESULT, headings.TESTED)
_MOST_REPLICATES = 4
_MOST_TESTS = 30
_MOST_SAMPLES_OF_AN_ANIMAL = 50


def find_herd(table: Table, layout: Layout) -> None:
    """Nothing in the cells tells a herd from another group. "Flock size" is no flock."""
    if layout.is_open("herd") and not layout.herd_is_sheet:
        for column in layout.free(table, "group"):
            contents = table.contents[column]
            if says_only(headings.HERD, table.titles[column]) and not contents.holds_words:
                layout.assign(column, "herd", BY_HEADING)
                return


def find_identity(table: Table, layout: Layout) -> None:
    finder = _Finder(table, layout)
    if layout.is_open("id") and (best := finder.best()):
        layout.assign(best[0], "id", best[1])
    for column in finder.wells:
        if layout.one("id") not in (None, column):
            layout.assign(column, "well", _WELLS)


def is_headed_as_animal(table: Table, column: int | None) -> bool:
    kinds = (headings.ANIMAL, headings.SAMPLE)
    return column is not None and any(says(kind, table.titles[column]) for kind in kinds)


def numbers_rows(table: Table, column: int) -> bool:
    """Also with gaps, where rows were deleted. Only a code is written 007."""
    contents = table.contents[column]
    if contents.count(lambda cell: re.match(r"0\d", str(cell))):
        return False
    is_from_one = contents.whole_range.start <= 1 or not table.titles[column]
    return contents.holds_whole_numbers and contents.variety > 0.95 and is_from_one


class _Finder:
    def __init__(self, table: Table, layout: Layout) -> None:
        self._table = table
        self._free = free = layout.free(table, "kind")
        self._candidates = [
            c for c in free if not self._says(headings.WELL, c) and self._may_be_id(c)
        ]
        self.wells = [column for column in free if self._holds_wells(column)]

    def best(self) -> tuple[int, Message] | None:
        """A code comes before a name, and a row's or a well's number last."""
        contents = self._table.contents
        proper = [c for c in self._candidates if c not in self.wells]
        codes = [c for c in proper if contents[c].holds_digits]
        tests: list[tuple[list[int], Callable[[int], bool], Message]] = [
            (codes, lambda c: self._is_headed(headings.ANIMAL, c), BY_HEADING),
            (codes, lambda c: self._is_headed(headings.SAMPLE, c), BY_HEADING),
            (codes, lambda c: self._says(headings.LABEL, c) and self._is_unique(c), BY_HEADING),
            (proper, self._is_repeated_in_full, _REPEATED),
            (codes, lambda c: self._is_unique(c) and not numbers_rows(self._table, c), DISTINCT),
            (proper, lambda c: self._is_headed(headings.ANIMAL, c, is_name=True), BY_HEADING),
            (proper, lambda c: self._is_headed(headings.SAMPLE, c, is_name=True), BY_HEADING),
            (proper, self._is_repeated, _REPEATED),
            (self._candidates, self._is_unique, DISTINCT),
        ]
        for columns, fits, evidence in tests:
            if fitting := [column for column in columns if fits(column)]:
                return max(fitting, key=lambda column: contents[column].levels), evidence
        return None

    def _says(self, kind: headings.Kind, column: int) -> bool:
        return says(kind, self._table.titles[column])

    def _may_be_id(self, column: int) -> bool:
        contents, title = self._table.contents[column], self._table.titles[column]
        is_named = any(says_only(kind, title) for kind in (headings.ANIMAL, headings.SAMPLE))
        is_other = contents.holds_dates or contents.holds_fractions or contents.holds_titres
        is_other = is_other or any(says(kind, title) for kind in _NOT_IDS)
        is_filled = 2 * contents.filled > len(self._table.rows)
        return not contents.holds_words and (is_named or (is_filled and not is_other))

    def _is_headed(self, kind: headings.Kind, column: int, *, is_name: bool = False) -> bool:
        """A column "Animal" that only says "cow" or "bull" is no id, nor is "Sample type"."""
        contents, title = self._table.contents[column], self._table.titles[column]
        if contents.variety > 0.5:
            return says(kind, title) and not says(headings.HERD, title)
        may_repeat = (bool(self.wells) or not is_name) and says_only(kind, title)
        return (
            may_repeat and contents.levels > 1 and contents.variety > 1 / _MOST_SAMPLES_OF_AN_ANIMAL
        )

    def _is_unique(self, column: int) -> bool:
        """A few counts or ages differ from each other too, so numbers need more to show."""
        contents = self._table.contents[column]
        is_bare = contents.holds_whole_numbers and contents.mostly(looks_numeric, 0.8)
        if is_bare and not self._says(headings.LABEL, column):
            is_long = contents.whole_range.start > 999 or contents.levels > 30
            return contents.is_serial or (is_long and contents.variety > 0.95)
        return contents.variety > 0.8 and not (contents.holds_numbers and contents.levels < 5)

    def _holds_wells(self, column: int) -> bool:
        """Animals too are numbered A1, A2, so it takes Ct values or replicates to show a plate."""
        contents = self._table.contents[column]
        if says_only(headings.WELL, self._table.titles[column]):
            return contents.holds_wells or contents.holds_whole_numbers
        is_spread = contents.variety > 0.8 or contents.levels > 2 * _MOST_TESTS
        if not (contents.holds_wells and is_spread) or is_headed_as_animal(self._table, column):
            return False
        others = [
            c for c in self._table.columns() if c != column and not self._says(headings.TRAIT, c)
        ]
        if any(self._table.contents[c].holds_cycles for c in others):
            return True
        return len({folded(cell)[0] for cell in contents.tally}) > 1 and any(
            1 < self._usual_repeats(c) <= _MOST_REPLICATES and not self._is_place(c)
            for c in self._candidates
        )

    def _usual_repeats(self, column: int) -> int:
        """How many rows each code has, if most have the same number."""
        contents = self._table.contents[column]
        if not 3 <= contents.levels <= contents.filled / 1.5 or contents.holds_codes:
            return 0
        [(times, codes)] = Counter(map(round, contents.tally.values())).most_common(1)
        return times if codes >= 0.7 * min(len(contents.tally), 60) else 0

    def _crossings(self, column: int) -> list[int]:
        """The numbers of levels of the columns that tell apart the rows of each code."""
        mine = self._table.contents[column]
        others = (self._table.contents[c] for c in self._free if c != column)
        return [
            other.levels
            for other in others
            if 1 < other.levels <= min(_MOST_TESTS, mine.levels)
            and other.levels * mine.levels >= 0.9 * mine.filled
            and other.holds_labels
            and len(set(zip(mine.cells, other.cells, strict=True))) >= 0.97 * mine.filled
        ]

    def _is_repeated_in_full(self, column: int) -> bool:
        """Each code once for each test, or the same few times on a plate."""
        times = self._usual_repeats(column)
        is_on_plate = bool(self.wells) and self._table.contents[column].levels > times
        return (
            times > 1
            and not self._is_place(column)
            and (is_on_plate or times in self._crossings(column))
        )

    def _is_repeated(self, column: int) -> bool:
        contents = self._table.contents[column]
        if self._is_place(column) or not contents.holds_digits or contents.levels < 3:
            return False
        if contents.variety < 1 / _MOST_TESTS:
            return False
        is_code = self._says(headings.LABEL, column) or not contents.mostly(looks_numeric, 0.9)
        is_crossed = is_code and contents.variety <= 0.8 and bool(self._crossings(column))
        is_often_single = is_code and 1 / _MOST_REPLICATES <= contents.variety <= 0.8
        is_regular = 1 < self._usual_repeats(column) <= _MOST_REPLICATES
        is_long = contents.levels > 5 or bool(self.wells)
        return is_crossed or (is_long and (is_regular or is_often_single))

    def _is_place(self, column: int) -> bool:
        return self._says(headings.HERD, column) or self._says(headings.PLACE, column)
