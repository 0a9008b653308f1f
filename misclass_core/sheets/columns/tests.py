"""Which columns hold the results of a list, as words, codes or values."""

from typing import NamedTuple

from misclass_core.messages import Message
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.columns.identity import numbers_rows
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.columns.same_test import are_one_test, is_written_twice
from misclass_core.sheets.questions import choose
from misclass_core.sheets.results.meanings import Vocabulary
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.headings import says, says_only
from misclass_core.sheets.vocabulary.words import (
    code_meaning,
    is_result_word,
    is_yes_or_no,
    looks_numeric,
    says_no_amplification,
)

_WORDS = Message("it holds words such as positive and negative")
_VALUES = Message("no other column holds test values")
_MOST_RESULT_WORDS = 8
_ROWS_COMPARED = 3000
_LEAST_ROWS, _LEAST_IN_A_GROUP = 20, 5  # or a result would follow from a label by chance


class Candidates(NamedTuple):
    sure: list[int]  # each of these holds a test's results
    possible: list[int]


def find_results(table: Table, layout: Layout, choices: Choices) -> None:
    sure, possible = result_candidates(table, layout, choices)
    if len(sure) == 1 or (not sure and len(possible) == 1 and is_measure(table, possible[0])):
        [column] = sure or possible
        contents = table.contents[column]
        evidence = (
            _WORDS if contents.holds_words else BY_HEADING if contents.holds_codes else _VALUES
        )
        layout.assign(column, "result", evidence)
        return
    if sure or (choices.cutoff is not None and len(possible) > 1):
        problem = Message("More than one column could hold the results.")
    elif choices.cutoff is not None and not possible:
        problem = Message("A cut-off was given, but no column of test values was found.")
    else:
        problem = Message(
            "No column clearly holds the results (one row for each animal, with words such as "
            "positive and negative, or numbers and a cut-off)."
        )
    offered = sure or possible or table.columns()
    several = len(sure or possible) > 1 and not (choices.reference or choices.exposure)
    names = [table.names[column] for column in offered]
    raise choose(problem, "result", names, several=several).about(*offered)


def result_candidates(table: Table, layout: Layout, choices: Choices) -> Candidates:
    free = layout.free(table)
    cycles = _cycles_of_wells(table, layout)
    numeric = cycles or _numeric_candidates(table, free)
    vocabulary = Vocabulary(choices)
    sure, possible = _word_candidates(table, free, vocabulary)
    if choices.cutoff is not None:
        return _beside_values(table, numeric, sure, vocabulary)
    if len(sure) == 1:
        sure += _other_tests(table, sure[0], numeric.possible, vocabulary)
    if sure:
        return Candidates(sorted(sure), possible)
    if cycles or (choices.reference and not possible):
        return numeric
    return Candidates([], sorted({*possible, *numeric.possible}))


def is_measure(table: Table, column: int) -> bool:
    contents, title = table.contents[column], table.titles[column]
    is_titled = says(headings.MEASURE, title) or says(headings.RESULT, title)
    is_other = says(headings.TRAIT, title) or says(headings.LABEL, title)
    is_evident = contents.holds_titres or contents.count(says_no_amplification) > 0
    return contents.holds_numbers and (is_evident or (is_titled and not is_other))


def _word_candidates(table: Table, free: list[int], vocabulary: Vocabulary) -> Candidates:
    """Words can only be results. Codes can be anything, so there the heading has a say."""

    def is_taught(cell: str | float) -> bool:
        return not looks_numeric(cell) and vocabulary.taught(cell) in ("positive", "negative")

    def is_trait(column: int) -> bool:
        return says(headings.TRAIT, table.titles[column])

    contents, titles = table.contents, table.titles
    titled = [c for c in free if says(headings.RESULT, titles[c])]
    worded = [c for c in free if contents[c].holds_words or contents[c].count(is_taught)]
    coded = [c for c in free if c not in worded and contents[c].holds_codes and not is_trait(c)]
    sure = [c for c in worded if not is_trait(c)] or [*worded]
    sure += [c for c in coded if c in titled]
    if sure:
        others = (c for c in free if c not in sure and not is_trait(c))
        sure += [column for column in others if _may_be_second_test(table, column, sure[0])]
    fullest = max((contents[column].filled for column in sure), default=0)
    # One word among the remarks is no test, but a confirmatory test may have few results too.
    sure = [c for c in sure if contents[c].filled > min(fullest / 10, 0 if c in titled else 2)]
    unknown = [c for c in titled if c not in sure and contents[c].holds_labels and not is_trait(c)]
    # A column headed "Result" is the one even if its words are new; they are asked about next.
    sure += [c for c in unknown if headings.RESULT_ALONE.fullmatch(headings.name_key(titles[c]))]
    if all(map(is_trait, sure)):
        return Candidates([], sorted({*worded, *coded, *unknown}))
    return Candidates(_without_copies(table, sure, vocabulary), sorted({*coded, *unknown}))


def _may_be_second_test(table: Table, column: int, first: int) -> bool:
    """Codes under any heading, or new words. Yes and no only beside a test that is written so."""
    contents, title = table.contents[column], table.titles[column]
    if contents.holds_codes and {"positive", "negative"} <= set(map(code_meaning, contents.tally)):
        is_answer = contents.count(is_yes_or_no) and not table.contents[first].count(is_yes_or_no)
        is_coded = contents.mostly(code_meaning, 0.8) and not is_answer
        return is_coded and not _describes_groups(table, column)
    if not contents.holds_labels or not 1 < contents.levels <= _MOST_RESULT_WORDS:
        return False
    return headings.names_only_a_test(title) or contents.mostly(is_result_word, 0.2)


def _describes_groups(table: Table, column: int) -> bool:
    """A code that follows from the herd, the sex or the like is no animal's result.

    One that follows from just any label may be: "Agents found" settles each agent's column.
    """
    codes = table.contents[column].cells[:_ROWS_COMPARED]
    for other, contents in enumerate(table.contents):
        title = table.titles[other]
        is_group = any(says_only(kind, title) for kind in headings.OF_ANIMALS)
        if other == column or not is_group or contents.filled < len(table.rows) / 2:
            continue
        labels = contents.cells[:_ROWS_COMPARED]
        groups = len(set(labels))
        is_fixed = len(set(zip(labels, codes, strict=True))) == groups
        if is_fixed and len(codes) >= max(_LEAST_ROWS, _LEAST_IN_A_GROUP * groups):
            return True
    return False


def _without_copies(table: Table, columns: list[int], vocabulary: Vocabulary) -> list[int]:
    if len(columns) == 2 and is_written_twice(table, columns[0], columns[1], vocabulary):
        return [column for column in columns if table.contents[column].holds_words]
    return columns


def _other_tests(
    table: Table, result: int, numeric: list[int], vocabulary: Vocabulary
) -> list[int]:
    """Beside the words' own values may stand others that only led to them, such as raw ODs."""
    measures = [c for c in numeric if is_measure(table, c) and table.contents[c].levels > 1]
    differing = [c for c in measures if not are_one_test(table, c, result, vocabulary)]
    own = [result, *(c for c in measures if c not in differing)]
    return [
        c
        for c in differing
        if len(own) == 1
        or table.contents[c].holds_titres
        or says(headings.CYCLES, table.titles[c])
        or any(headings.name_different_tests(table.titles[c], table.titles[o]) for o in own)
    ]


def _beside_values(
    table: Table, numeric: Candidates, worded: list[int], vocabulary: Vocabulary
) -> Candidates:
    """A cut-off points to the values, but does not say that another test is to be passed over."""
    if not numeric.sure:
        is_alone = len({*numeric.possible, *worded}) == 1
        return Candidates(numeric.possible if is_alone else [], numeric.possible)
    others = [
        column
        for column in worded
        if not any(are_one_test(table, values, column, vocabulary) for values in numeric.sure)
    ]
    return Candidates(sorted({*numeric.sure, *others}), numeric.possible)


def _cycles_of_wells(table: Table, layout: Layout) -> Candidates | None:
    """A thermal cycler exports many numbers, all of which only describe the well's own Ct."""
    titled = [c for c in layout.free(table) if says(headings.CYCLES, table.titles[c])]
    own = [c for c in titled if not says(headings.STATISTIC, table.titles[c])]
    own = [column for column in own if table.contents[column].holds_cycles]
    return Candidates(own, own) if own and layout.all("well") else None


def _numeric_candidates(table: Table, free: list[int]) -> Candidates:
    def may_be_measure(column: int) -> bool:
        contents, title = table.contents[column], table.titles[column]
        is_other = says(headings.TRAIT, title) or says(headings.LABEL, title) or contents.is_serial
        is_other = is_other or contents.numbers_groups
        is_other = is_other or (says_only(headings.SAMPLE, title) and contents.holds_whole_numbers)
        is_other = is_other or says(headings.HERD, title) or says_only(headings.ANIMAL, title)
        is_other = is_other or (not title and bool(table.header) and numbers_rows(table, column))
        return is_measure(table, column) or (contents.holds_numbers and not is_other)

    possible = _without_by_products(table, [column for column in free if may_be_measure(column)])
    has_fractions = len(possible) == 1 and table.contents[possible[0]].holds_fractions
    is_sure = has_fractions or any(is_measure(table, column) for column in possible)
    return Candidates(possible if is_sure else [], possible)


def _without_by_products(table: Table, columns: list[int]) -> list[int]:
    """Beside a Ct may stand its standard deviation, and beside any value a constant."""
    contents = table.contents
    titled = [c for c in columns if says(headings.CYCLES, table.titles[c])]
    if len(titled) > 1:
        spreads = [c for c in titled if says(headings.SPREAD, table.titles[c])]
        columns = [c for c in columns if c not in spreads or contents[c].holds_cycles]
    return [c for c in columns if contents[c].levels > 1 or is_measure(table, c)] or columns
