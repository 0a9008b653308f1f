"""What the columns of whole numbers show: which could count animals, and which belong together."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from misclass_core.sheets.cells.sheet import Cell
from misclass_core.sheets.columns.layout import Layout, Role
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.headings import subject
from misclass_core.sheets.vocabulary.words import rough_number, whole_number, word_meaning

_ROWS_COMPARED = 2000
_FAR = 0.2  # between two shares
_YEARS = range(1950, 2100)
_LEAST_STEPS = 3
_MOST_SPARED = 6


class Pair(NamedTuple):
    positives: Column
    other: Column
    role: Role  # of the other: "tested" or "negatives"


def countable(layout: Layout) -> list[Column]:
    return list(filter(_could_count, layout.unused("id", "tested", "negatives")))


def _could_count(column: Column) -> bool:
    is_a_years = whole_number(column.title) in _YEARS
    if not column.holds_whole_numbers or column.says("share", "measure") or is_a_years:
        return False
    if column.says("positive", "cases", "negative", "tested") or counts_inconclusive(column):
        return True
    span = column.whole_range
    is_numbering = column.is_serial and (span.start > 99 or len(span) == column.levels)
    if column.says("label", "uncounted") or (is_numbering and not column.says_only("frequency")):
        return False
    is_year = span.start in _YEARS and span.stop in _YEARS
    is_other = is_year or column.numbers_groups or column.says_only("animal", "place")
    return column.says("count") or not (is_other or column.says("trait"))


def counts_positives(column: Column) -> bool:
    return column.says("positive", "cases") and not column.says("negative")


def counts_tested(column: Column) -> bool:
    return column.says_only("tested", "total") and column.counts_many


def counts_inconclusive(column: Column) -> bool:
    forms = (form for word in column.words for form in (word.text, word.text.removesuffix("s")))
    return any(word_meaning(form) == "inconclusive" for form in forms)


def counts_a_test(column: Column) -> bool:
    """As one headed "Brucella" does."""
    is_other = column.says("negative", "tested") or counts_inconclusive(column)
    return column.says("reaction", "method", "disease") and not is_other


def named_pairs(positives: Column, layout: Layout) -> list[Pair]:
    """One pair if the headings settle it. "Organs sampled" beside 0 and 1 settles nothing."""
    others = [c for c in _partners(positives, layout) if c.counts_many or positives.counts_many]
    negatives = _alike([c for c in others if c.says("negative")], positives)
    others = [c for c in others if not c.says("negative")]
    named = [c for c in others if c.says("tested")]
    tested = named or [c for c in others if c.says_only("total")]
    tested = _alike([c for c in tested if positives.counts_many or counts_tested(c)], positives)
    rivals = [c for c in others if c not in tested and c.counts_many and is_within(positives, c)]
    rivals = [c for c in rivals if not (counts_inconclusive(c) or counts_a_test(c))]
    if not named:  # a total may be the whole herd, and not the animals tested
        tested += [c for c in rivals if any(is_within(c, total) for total in tested)]
    elif all(c.says("cluster") for c in tested) and not positives.says("cluster"):
        tested = rivals + tested
    pairs = [Pair(positives, column, "negatives") for column in negatives]
    doubtful = list(filter(counts_inconclusive, others))
    if len(pairs) == 1 and any(_adds_up(c, positives, *negatives, *doubtful) for c in tested):
        return pairs
    return pairs + [Pair(positives, column, "tested") for column in tested]


def possible_pairs(columns: list[Column], layout: Layout) -> list[Pair]:
    """Every reading that the cells allow, the likeliest first.

    Negatives would be named as the positives are, so any column will do only if neither is.
    """

    def allowed(positives: Column) -> Iterator[Pair]:
        for other in _partners(positives, layout):
            if other.says("negative") or not (positives.says("result", "cases")):
                yield Pair(positives, other, "negatives")
            if is_within(positives, other) and not other.says("negative"):
                yield Pair(positives, other, "tested")

    pairs = [pair for column in columns for pair in allowed(column) if pair.other.counts_many]
    return sorted(pairs, key=lambda pair: (not is_named(pair), pair.role != "tested"))


def is_named(pair: Pair) -> bool:
    return pair.other.says("negative" if pair.role == "negatives" else "count", "tested")


def _partners(positives: Column, layout: Layout) -> list[Column]:
    others = (c for c in countable(layout) if c is not positives and not counts_positives(c))
    # 0 and 1 may be results with their frequencies, unless each row is another group.
    are_groups = any(
        c.variety == 1 for c in layout.table.filled if c.holds_labels or c.says("herd")
    )
    if not (positives.counts_many or are_groups):
        others = (column for column in others if not is_tallied(column, positives, layout))
    return [column for column in others if not is_running_total(column, positives)]


def _alike(columns: list[Column], positives: Column) -> list[Column]:
    """Among several, "ELISA tested" goes with "ELISA positive"."""
    return [c for c in columns if subject(c.title) == subject(positives.title)] or columns


def _adds_up(tested: Column, *parts: Column) -> bool:
    return all(row[0] in (sum(row[1:]), row[1] + row[2]) for row in numbers_of(tested, *parts))


def is_within(part: Column, whole: Column) -> bool:
    """In nearly every row, so that one slip is pointed out and not taken for another layout."""
    rows = numbers_of(part, whole)
    return bool(rows) and sum(a > b for a, b in rows) <= len(rows) // 20


def is_tallied(weight: Column, result: Column, layout: Layout, may_be_single: bool = False) -> bool:
    """In a table of frequencies no group has a result twice, and some have more than one result."""
    others = (c for c in layout.table.filled if c not in (weight, result))
    labels = [c for c in others if not (c.holds_fractions or c.says("share"))]
    rows = [n for n, cell in enumerate(result.cells[:_ROWS_COMPARED]) if cell != ""]

    def fits(key: list[Column], least: float) -> bool:
        lines: set[tuple[Cell, ...]] = set()
        for row in rows:
            if (line := tuple(column.cells[row] for column in (result, *key))) in lines:
                return False
            lines.add(line)
        return len(lines) - len({line[1:] for line in lines}) >= least

    # One more column, such as the rows' numbers, need not belong to the groups.
    spares = labels if len(labels) <= _MOST_SPARED else []
    fewer = ([column for column in labels if column is not spare] for spare in spares)
    has_own_ids = layout.column("id") not in (None, weight, *layout.columns("herd"))
    return fits(labels, 0 if may_be_single and not has_own_ids else 1) or any(
        fits(key, len(rows) / 4) for key in fewer
    )


def is_running_total(total: Column, part: Column) -> bool:
    """It grows by the other column's number, downwards or upwards; it may start again each year."""
    rows = numbers_of(total, part)
    for ordered in (rows, rows[::-1]):
        steps = [now == before + new for (before, _), (now, new) in pairwise(ordered) if new]
        if sum(steps) >= max(_LEAST_STEPS, 0.7 * len(steps)):
            return True
    return False


def belies_prevalence(positives: Column, tested: Column, layout: Layout) -> bool:
    """Far, in many rows, from the table's one column of prevalence, corrected or not."""
    shares = [column for column in layout.unused() if column.says("share")]
    if len(shares) != 1 or not shares[0].says("positive", "prevalence"):
        return False
    cells = (map(rough_number, c.cells[:_ROWS_COMPARED]) for c in (positives, tested, *shares))
    rows = zip(*cells, strict=True)
    pairs = [(a / n, share) for a, n, share in rows if a is not None and n and share is not None]
    scale = 100 if any(share > 1 for _, share in pairs) else 1
    return sum(abs(own - share / scale) > _FAR for own, share in pairs) > len(pairs) / 3


def numbers_of(*columns: Column) -> list[list[int]]:
    """The rows that have a whole number in each."""
    cells = (map(whole_number, column.cells[:_ROWS_COMPARED]) for column in columns)
    rows = ([n for n in row if n is not None] for row in zip(*cells, strict=True))
    return [row for row in rows if len(row) == len(columns)]
