"""What a column holds, which is the evidence for its role, and what its heading says."""

import random
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import compress, filterfalse
from operator import itemgetter

from misclass_core.sheets.cells.sheet import Cell, Row, all_folded, cells_in, folded
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import (
    code_meaning,
    is_date,
    is_result_word,
    looks_numeric,
    plain,
    rough_number,
    says_no_amplification,
    split_result,
    whole_number,
    word_meaning,
)

_COMMONEST, _OTHERS_SAMPLED = 60, 140
_MOST_COUNTED, _GLANCE = 50_000, 500
_PLAIN_CODE = re.compile(r"[A-Za-z]{0,2}[-_/]?\d{4,}|-?\d*[.,]\d+")
_WELL = re.compile(r"[a-p]0?([1-9]|1\d|2[0-4])")
_TITRE = re.compile(r"[<>=≤≥ ]*1 ?[:/] ?\d+")
_FEW_REMARKS = 8
_HALVES = ("0.5", "0,5")
_USUAL_CYCLES = (9, 46)
_NO_CYCLE = (40, 45, 50, 99, 999, 9999)  # written where nothing amplified
_LEAST_IN_A_GROUP = 5
_LONG_CODE = 10_000
_MOST_STRAYS = 2  # different numbers among codes, such as 0.5 and a total
_SIGNS = ({"p", "n"}, {"r", "nr"})


class Column(Heading):
    def __init__(self, index: int, title: str, name: str, cells: Sequence[Cell]) -> None:
        super().__init__(title)
        self.index, self.title, self.name, self.cells = index, title, name, cells
        self.different, sample = _survey(cells)
        # "NA" and its like say as little about a column as an empty cell.
        self.tally = {cell: n for cell, n in sample.items() if word_meaning(cell) != "missing"}
        self.filled = round(sum(self.tally.values()))
        self.levels = len(self.different) - len(sample) + len(self.tally)

    def cells_of(self, rows: Sequence[Row]) -> Sequence[Cell]:
        """Not for a column of names, which may have been filled down in those rows."""
        return self.cells if len(rows) == len(self.cells) else cells_in(rows, self.index)

    def within(self, rows: Sequence[Row]) -> "Column":
        cells = self.cells_of(rows)
        return self if cells is self.cells else Column(self.index, self.title, self.name, cells)

    def count(self, test: Callable[[Cell], object]) -> float:
        return sum(weight for cell, weight in self.tally.items() if test(cell))

    def mostly(self, test: Callable[[Cell], object], share: float = 0.5) -> bool:
        return self.filled > 0 and self.count(test) >= share * self.filled - 1e-6

    def matching(self, test: Callable[[str], object]) -> set[Cell]:
        """Every text that passes when folded, also outside the sample; but no long plain code."""
        return set(compress(self._texts, map(test, all_folded(self._texts))))

    @cached_property
    def _texts(self) -> list[str]:
        texts = [cell for cell in self.different if isinstance(cell, str) and cell]
        return list(filterfalse(_PLAIN_CODE.fullmatch, texts))

    @property
    def variety(self) -> float:
        """1 if no value is repeated."""
        return self.levels / max(1, self.filled)

    @cached_property
    def holds_words(self) -> bool:
        has_word = any(is_result_word(cell) or split_result(cell) for cell in self.tally)
        return has_word and self.mostly(_is_word_or_code)

    @cached_property
    def holds_signs(self) -> bool:
        """P and N, or R and NR: unlike 0 and 1, they seldom stand for anything but results."""
        return self.levels <= 6 and any(pair <= set(map(plain, self.tally)) for pair in _SIGNS)

    @cached_property
    def holds_codes(self) -> bool:
        """Such as 0 and 1, or yes and no; also with a half for doubtful."""
        has_code = self.count(lambda cell: _is_word_or_code(cell) and plain(cell) != "-")
        is_coded = bool(has_code) and self.mostly(_is_word_or_code)
        return is_coded and (self.has_few_codes or not self.holds_numbers)

    @cached_property
    def has_few_codes(self) -> bool:
        """Codes such as 1, 2 and 9 are to be explained one by one, not cut."""
        numbers = {plain(cell) for cell in self.tally if not _is_word_or_code(cell)}
        return self.levels <= 4 and all(len(n) == 1 or n in _HALVES for n in numbers)

    @cached_property
    def holds_numbers(self) -> bool:
        """They may be few among "negative" or "Undetermined"; a total under words is none."""
        numbers = [cell for cell in self.tally if _has_number(cell) and not _is_code(cell)]
        amount = sum(self.tally[cell] for cell in numbers)
        numeric = self.count(_has_number)
        unknown = sorted(
            weight
            for cell, weight in self.tally.items()
            if not (_has_number(cell) or word_meaning(cell) or plain(cell) == "-")
        )
        are_many = amount > self.filled / 10 or len(numbers) > _MOST_STRAYS
        return (
            amount > self.count(lambda cell: word_meaning(cell) == "positive")
            and (are_many or not all(folded(n).isdigit() for n in numbers))
            and sum(unknown[:-1]) <= min(numeric, max(_FEW_REMARKS, numeric / 4))
            and not self.holds_dates
        )

    @cached_property
    def holds_whole_numbers(self) -> bool:
        """A few words may stand among them. 22.153 is not taken for thousands on its own."""
        numbers = [cell for cell in self.tally if looks_numeric(cell) or whole_number(cell)]
        whole = [cell for cell in numbers if whole_number(cell) is not None]
        return (
            self.mostly(whole.__contains__)
            and len(whole) >= 0.8 * len(numbers)
            and not all(re.fullmatch(r"\d\d?[.,]\d{3}", folded(cell)) for cell in whole)
        )

    @cached_property
    def holds_fractions(self) -> bool:
        return self.holds_numbers and not self.holds_whole_numbers

    @cached_property
    def holds_titres(self) -> bool:
        return self.holds_numbers and any(_TITRE.fullmatch(folded(cell)) for cell in self.tally)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(is_date, 0.7)

    @property
    def holds_times(self) -> bool:
        return self.holds_dates or self.says_only("time")

    @cached_property
    def holds_cycles(self) -> bool:
        """Values in the range of a PCR's Ct: with decimals, or beside a sign for "none"."""
        if self.holds_titres or self.count(lambda cell: "%" in str(cell)):
            return False
        values = [value for cell in self.tally if (value := rough_number(cell))]
        top = max(values, default=0)
        has_word = any(not looks_numeric(cell) for cell in self.tally)
        if top in _NO_CYCLE and self.mostly(lambda cell: rough_number(cell) == top, 0.2):
            has_word, values = True, [value for value in values if value < top]
        usual = [value for value in values if _USUAL_CYCLES[0] < value < _USUAL_CYCLES[1]]
        is_like = has_word or not all(value.is_integer() for value in usual)
        return is_like and len(usual) >= 0.8 * len(values) > 0 and max(values) <= 60

    @cached_property
    def holds_wells(self) -> bool:
        return self.levels > 3 and self.mostly(lambda cell: _WELL.fullmatch(folded(cell)), 0.7)

    @cached_property
    def holds_labels(self) -> bool:
        """Names of things, as opposed to numbers, dates and results."""
        is_other = self.holds_words or self.holds_dates or self.mostly(looks_numeric)
        return self.filled > 0 and not is_other and not self.holds_numbers

    @cached_property
    def holds_digits(self) -> bool:
        """A code has digits, and a name has none."""
        return self.mostly(lambda cell: any(map(str.isdigit, folded(cell))))

    @cached_property
    def whole_range(self) -> range:
        """From the least to the greatest of the sampled whole numbers."""
        numbers = [n for cell in self.tally if (n := whole_number(cell)) is not None]
        return range(min(numbers), max(numbers) + 1) if numbers else range(0)

    @cached_property
    def is_serial(self) -> bool:
        """Different whole numbers that lie close together, as those of rows and tags do."""
        span = self.whole_range
        is_close = span.stop - span.start <= (1.5 if self.levels > 4 else 1) * self.levels
        is_long = self.levels > 4 or span.start == 1 or span.start > 99
        return self.holds_whole_numbers and self.variety > 0.9 and is_close and is_long

    @cached_property
    def numbers_groups(self) -> bool:
        """Pens numbered 1, 2, 3, each as often; or long codes, as of municipalities."""
        span, sizes = self.whole_range, set(self.tally.values())
        if not self.holds_whole_numbers or self.levels <= 3:
            return False
        if span.start >= _LONG_CODE:
            return len(str(span.start)) == len(str(span[-1]))
        is_even = len(sizes) == 1 and min(sizes) >= _LEAST_IN_A_GROUP
        return is_even and span == range(1, self.levels + 1)

    @cached_property
    def counts_many(self) -> bool:
        """Whole numbers beyond 0 and 1, of which a total under the column is none."""
        above = self.count(lambda cell: (whole_number(cell) or 0) > 1)
        ones = self.count(lambda cell: whole_number(cell) == 1)
        is_many = above > 1 or (above == 1 and self.whole_range[-1] != ones)
        return self.holds_whole_numbers and is_many

    @cached_property
    def is_plain_test(self) -> bool:
        """Words can only be results. Codes can be anything, so there the heading has a say."""
        is_titled = self.says("result") and self.holds_codes
        return (self.holds_words or is_titled) and not self.says("trait")

    @cached_property
    def is_measure(self) -> bool:
        is_titled = self.says("measure", "result") and not self.says("trait", "label")
        is_evident = self.holds_titres or self.count(says_no_amplification) > 0
        return self.holds_numbers and (is_evident or (is_titled and not self.is_serial))


def _survey(cells: Sequence[Cell]) -> tuple[Sequence[Cell], dict[Cell, float]]:
    """The different values, and a tally of the commonest with some that stand for the rest."""
    if _seem_all_different(cells):
        return cells, _spread(cells, len(cells))
    counts = Counter(cells)
    counts.pop("", None)
    if len(counts) <= _COMMONEST + _OTHERS_SAMPLED:
        return list(counts), dict(counts)
    commonest: dict[Cell, float] = dict(counts.most_common(_COMMONEST))
    rest = [cell for cell in counts if cell not in commonest]
    return list(counts), commonest | _spread(rest, counts.total() - sum(commonest.values()))


def _spread(cells: Sequence[Cell], rows: float) -> dict[Cell, float]:
    chosen = [cell for cell in cells[:: 1 + len(cells) // _OTHERS_SAMPLED] if cell != ""]
    return dict.fromkeys(chosen, rows / len(set(chosen)))


def _seem_all_different(cells: Sequence[Cell]) -> bool:
    """Counting them would take long. A random tenth shows if enough repeat to change a role."""
    if len(cells) < _MOST_COUNTED or len(set(cells[:_GLANCE])) < 0.9 * _GLANCE:
        return False
    tenth = itemgetter(*_tenth_of(len(cells)))(cells)
    return len(set(tenth)) > 0.998 * len(tenth)  # as when under 4% of the cells have a twin


@lru_cache(maxsize=4)
def _tenth_of(size: int) -> list[int]:
    return sorted(random.Random(0).sample(range(size), size // 10))


def _is_code(cell: Cell) -> bool:
    return code_meaning(cell) is not None


def _is_word_or_code(cell: Cell) -> bool:
    return _is_code(cell) or word_meaning(cell) is not None or split_result(cell) is not None


def _has_number(cell: Cell) -> bool:
    return looks_numeric(cell) or split_result(cell) is not None
