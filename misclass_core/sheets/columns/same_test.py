"""Whether a column of words, and one of values or codes, are one test written twice."""

import math
from collections import Counter
from itertools import accumulate

from misclass_core.sheets.results.meanings import Vocabulary
from misclass_core.sheets.tables.contents import rough_number
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import is_result_word, says_no_amplification

_LEAST_AGREEMENT = 0.7  # Youden's index of a test's values against its own words
_ROWS_COMPARED = 3000


def are_one_test(table: Table, values: int, words: int, vocabulary: Vocabulary) -> bool:
    """Two good tests agree as well, so headings that name different ones come first."""
    if headings.name_different_tests(table.titles[values], table.titles[words]):
        return False
    return _agreement(table, values, words, vocabulary) >= _LEAST_AGREEMENT


def is_written_twice(table: Table, first: int, second: int, vocabulary: Vocabulary) -> bool:
    """Once in words and once as 0 and 1."""
    ours, theirs = table.contents[first], table.contents[second]
    return ours.holds_words != theirs.holds_words and all(
        vocabulary.meaning(a) == vocabulary.meaning(b) is not None
        for a, b in set(zip(ours.cells, theirs.cells, strict=True))
    )


def _agreement(table: Table, values: int, words: int, vocabulary: Vocabulary) -> float:
    """At the best cut-off, either way round."""
    step = 1 + len(table.rows) // _ROWS_COMPARED
    cells = (table.contents[column].cells[::step] for column in (values, words))
    tallies: dict[str | None, Counter[float]] = {"positive": Counter(), "negative": Counter()}
    for (cell, word), count in Counter(zip(*cells, strict=True)).items():
        value = (
            math.inf
            if says_no_amplification(cell)
            else 0.0
            if is_result_word(cell)
            else rough_number(cell)
        )
        if value is not None and (meaning := vocabulary.meaning(word)) in tallies:
            tallies[meaning][value] += count
    positives, negatives = tallies.values()
    if not positives or not negatives:
        return 1
    sizes = positives.total(), negatives.total()
    steps = (
        positives[v] / sizes[0] - negatives[v] / sizes[1] for v in sorted(positives + negatives)
    )
    return max(map(abs, accumulate(steps)))
