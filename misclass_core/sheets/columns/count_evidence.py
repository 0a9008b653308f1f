"""What the columns of whole numbers show: which could count animals, and which belong together."""

from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from misclass_core.sheets.columns.layout import Layout, Role
from misclass_core.sheets.tables.contents import rough_number
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.headings import says, says_only
from misclass_core.sheets.vocabulary.words import whole_number, word_meaning

ROWS_COMPARED = 2000
_MOST_COLUMNS_PAIRED = 12
_FAR = 0.2  # between two shares
_YEARS = range(1950, 2100)
_PARTNER_ROLES: tuple[Role, ...] = ("tested", "negatives")


class Pair(NamedTuple):
    positives: int
    other: int
    role: Role  # of the other: "tested" or "negatives"


class WholeNumbers:
    def __init__(self, table: Table, layout: Layout) -> None:
        self._table = table
        free = layout.free(table, "id", "tested", "negatives")
        self._free = free
        self.whole = [column for column in free if self._could_count(column)]

    def _could_count(self, column: int) -> bool:
        contents, title = self._table.contents[column], self._table.titles[column]
        if not contents.holds_whole_numbers or says(headings.SHARE, title):
            return False
        if any(says(k, title) for k in (headings.POSITIVES, headings.NEGATIVE, headings.TESTED)):
            return True
        if self.is_inconclusive(column):
            return True
        span = contents.whole_range
        is_numbering = contents.is_serial and (span.start > 99 or len(span) == contents.levels)
        if contents.numbers_groups and not says(headings.COUNT, title):
            return False
        if says(headings.LABEL, title) or (
            is_numbering and not says_only(headings.FREQUENCY, title)
        ):
            return False
        is_year = span.start in _YEARS and span.stop in _YEARS
        is_other = is_year or says(headings.TRAIT, title) or says_only(headings.ANIMAL, title)
        return says(headings.COUNT, title) or not is_other

    def apart_from(self, *taken: int) -> list[int]:
        """The columns to offer for the positives: the likely ones, or else any of whole numbers."""
        whole = (c for c in self._free if self._table.contents[c].holds_whole_numbers)
        whole = (c for c in whole if not self._table.contents[c].numbers_groups)
        unlikely = [c for c in whole if c not in taken and not self.says(headings.SHARE, c)]
        likely = [column for column in self.countable if column not in taken]
        sizes = [column for column in taken if self.names_tested(column)]
        fitting = [c for c in likely if all(self.is_within(c, size) for size in sizes)]
        offered = fitting or likely or unlikely
        return [c for c in offered if not any(self._belies_prevalence(c, size) for size in sizes)]

    def _belies_prevalence(self, positives: int, tested: int) -> bool:
        """Far, in many rows, from the table's one column of prevalence, corrected or not."""
        kinds = (headings.POSITIVES, headings.PREVALENCE)
        shares = [c for c in self._free if self.says(headings.SHARE, c)]
        if len(shares) != 1 or not any(self.says(kind, shares[0]) for kind in kinds):
            return False
        cells = (
            self._table.contents[c].cells[:ROWS_COMPARED] for c in (positives, tested, *shares)
        )
        rows = (list(map(rough_number, row)) for row in zip(*cells, strict=True))
        pairs = [
            (a / n, share) for a, n, share in rows if a is not None and n and share is not None
        ]
        scale = 100 if any(share > 1 for _, share in pairs) else 1
        return sum(abs(own - share / scale) > _FAR for own, share in pairs) > len(pairs) / 3

    @property
    def has_named_counts(self) -> bool:
        return any(self.named_partners(column) for column in self.named_positives)

    @cached_property
    def countable(self) -> list[int]:
        return [c for c in self.whole if not self.says(headings.MEASURE, c)]

    @cached_property
    def named_positives(self) -> list[int]:
        return [
            column
            for column in self.countable
            if self.says(headings.POSITIVES, column) and not self.says(headings.NEGATIVE, column)
        ]

    def named_partners(self, positives: int) -> list[Pair]:
        """One pair if the headings settle it. "Organs sampled" beside 0 and 1 settles nothing."""
        others = [c for c in self.countable if c not in self.named_positives and c != positives]
        others = [c for c in others if self.is_above_one(c) or self.is_above_one(positives)]
        negatives = self._alike([c for c in others if self.says(headings.NEGATIVE, c)], positives)
        others = [c for c in others if not self.says(headings.NEGATIVE, c)]
        tested = [c for c in others if self.says(headings.TESTED, c)]
        totals = [c for c in others if says_only(headings.TOTAL, self._table.titles[c])]
        is_total, tested = not tested, tested or totals
        if not self.is_above_one(positives):
            tested = [c for c in tested if self.names_tested(c)]
        tested = self._alike(tested, positives)
        rivals = [c for c in others if c not in tested and self._may_be_size(c, positives)]
        if is_total:  # which may be the whole herd, and not the animals tested
            tested += [c for c in rivals if any(self.is_within(c, total) for total in tested)]
        elif self._count_herds(tested) and not self._count_herds([positives]):
            tested = rivals + tested
        pairs = [Pair(positives, c, "negatives") for c in negatives]
        if len(negatives) == 1 and any(self._adds_up(positives, negatives[0], c) for c in tested):
            return pairs
        return pairs + [Pair(positives, c, "tested") for c in tested]

    def _count_herds(self, columns: list[int]) -> bool:
        return all(self.says(headings.CLUSTERS, column) for column in columns)

    def _may_be_size(self, column: int, positives: int) -> bool:
        is_other = self.is_inconclusive(column) or self.names_a_test(column)
        return not is_other and self.is_within(positives, column)

    def _alike(self, columns: list[int], positives: int) -> list[int]:
        """Among several, "ELISA tested" goes with "ELISA positive"."""
        subjects = [headings.subject(self._table.titles[c]) for c in (positives, *columns)]
        return [
            c for c, s in zip(columns, subjects[1:], strict=True) if s == subjects[0]
        ] or columns

    def pairs(self, columns: list[int]) -> list[Pair]:
        """Every reading that the numbers allow, the likeliest first."""
        others = self.countable[:_MOST_COLUMNS_PAIRED]
        pairs = [
            Pair(first, second, role)
            for first, second in permutations(
                dict.fromkeys([*columns[:_MOST_COLUMNS_PAIRED], *others]), 2
            )
            for role in _PARTNER_ROLES
            if first in columns and (role == "negatives" or self.is_within(first, second))
        ]

        def unlikeliness(pair: Pair) -> tuple[bool, ...]:
            kind = headings.NEGATIVE if pair.role == "negatives" else headings.COUNT
            is_named = self.says(kind, pair.other) or self.says(headings.TESTED, pair.other)
            return pair.positives not in self.named_positives, pair.role != "tested", not is_named

        return sorted(pairs, key=unlikeliness)

    def is_named_weight(self, column: int) -> bool:
        title = self._table.titles[column]
        return self.names_tested(column) or says_only(headings.FREQUENCY, title)

    def names_tested(self, column: int) -> bool:
        title = self._table.titles[column]
        is_named = says_only(headings.TESTED, title) or says_only(headings.TOTAL, title)
        return is_named and self.is_above_one(column)

    def names_a_test(self, column: int) -> bool:
        is_other = any(self.says(kind, column) for kind in (headings.NEGATIVE, headings.TESTED))
        is_other = is_other or self.is_inconclusive(column)
        return self.says(headings.RESULT, column) and not is_other

    def is_inconclusive(self, column: int) -> bool:
        words = headings.words_of(self._table.titles[column])
        forms = (form for word in words for form in (word, word.removesuffix("s")))
        return any(word_meaning(form) == "inconclusive" for form in forms)

    def _adds_up(self, positives: int, negatives: int, tested: int) -> bool:
        parts = [positives, negatives, *filter(self.is_inconclusive, self.whole)]
        rows = self._numbers(tested, *parts)
        return all(row[0] in (sum(row[1:]), row[1] + row[2]) for row in rows)

    def is_within(self, part: int, whole: int) -> bool:
        """In nearly every row, so that one slip is pointed out and not taken for another layout."""
        rows = self._numbers(part, whole)
        return bool(rows) and sum(a > b for a, b in rows) <= len(rows) // 20

    def _numbers(self, *columns: int) -> list[tuple[int, ...]]:
        cells = (self._table.contents[column].cells[:ROWS_COMPARED] for column in columns)
        rows = (
            [n for c in row if (n := whole_number(c)) is not None]
            for row in zip(*cells, strict=True)
        )
        return [tuple(row) for row in rows if len(row) == len(columns)]

    def is_above_one(self, column: int) -> bool:
        """A total under a column of 0 and 1 does not make it one of counts."""
        contents = self._table.contents[column]
        above = contents.count(lambda cell: (whole_number(cell) or 0) > 1)
        ones = contents.count(lambda cell: whole_number(cell) == 1)
        return above > 1 or (above == 1 and contents.whole_range[-1] != ones)

    def says(self, kind: headings.Kind, column: int) -> bool:
        return says(kind, self._table.titles[column])
