"""Which columns hold the results of a list, as words, codes or values."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import islice, product
from operator import attrgetter
from statistics import median_low

from misclass_core.messages import Message
from misclass_core.phrases import all_quoted, quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, Row
from misclass_core.sheets.columns.identity import numbers_rows
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.questions import Question, Rival, choose
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import (
    Result,
    is_gap,
    is_result_word,
    is_yes_or_no,
    looks_numeric,
    rough_number,
    says_no_amplification,
    whole_number,
    word_meaning,
)

CASES_ALONE = Message("Cases alone, with no negatives and no number tested, give no prevalence.")
_WORDS = Message("it holds words such as positive and negative")
_VALUES = Message("no other column holds test values")
_OVERLAP = 6  # one value in so many may lie among those of the other result
_ROWS_COMPARED = 3000
_MOST_RIVALS = 6


def find_tests(layout: Layout) -> None:
    """Every plain test is read. A cut-off points to values, as does the lack of all else."""
    plain, is_cut = plain_tests(layout), layout.choices.cutoff is not None
    found = [] if is_cut else plain
    if not found and not is_cut:  # its words are new, and are asked about next
        found = [c for c in layout.unused() if c.says_only("verdict") and c.holds_labels]
    is_rivalled = any(c.holds_codes and not c.says("trait") for c in layout.unused())
    if is_cut or (not found and (layout.all("well") or not is_rivalled)):
        found = _values(layout)
    # One cut-off fits the titres of several serovars, but seldom other values.
    is_mixed = any(c.holds_numbers and not (c.holds_codes or c.holds_titres) for c in found)
    if not found or (len(found) > 1 and (layout.choices.reference or is_mixed)):
        raise _ask(layout, found)
    # Values that overturn some of a test's positives confirm it, and the two are read together.
    for screen, second in product(plain, filter(_may_be_values, layout.unused())):
        says_negative = "negative" in map(word_meaning, second.tally)
        if says_negative and is_retest(second, screen, layout.glossary.meaning):
            found = sorted({*found, screen, second}, key=attrgetter("index"))
    for column in found:
        evidence = _WORDS if column.holds_words else BY_HEADING if column.holds_codes else _VALUES
        layout.assign(column, "result", evidence)


def plain_tests(layout: Layout) -> list[Column]:
    def is_taught(cell: str | float) -> bool:
        return not looks_numeric(cell) and layout.glossary.taught(cell) in ("positive", "negative")

    free = [column for column in layout.unused() if not column.says("trait")]
    found = [column for column in free if column.is_plain_test or column.count(is_taught)]
    found = found or [column for column in free if column.holds_signs]
    # One word among the remarks is no test, but a confirmatory test may have few results too.
    fullest = max((column.filled for column in found), default=0)
    found = [c for c in found if c.filled > min(fullest / 10, 0 if c.says("result") else 2)]
    found = [c for c in found if not any(is_copy(c, other, layout) for other in found)]
    found = [c for c in found if not is_internal_control(c, c, layout.table.rows)] or found
    understood = [column for column in found if _is_understood(column, layout)]
    has_positive = any("positive" in map(layout.glossary.meaning, c.tally) for c in understood)
    return understood if has_positive else found


def _is_understood(column: Column, layout: Layout) -> bool:
    """Beside such a test, a column of findings, scores or answers is not worth a question."""
    meanings = {cell: layout.glossary.meaning(cell) for cell in column.tally if cell != "-"}
    if column.holds_words or column.count(layout.glossary.taught):
        return column.mostly(layout.glossary.meaning, 0.9)
    # "Heard of brucellosis?" has a test's name, and a questionnaire's answers.
    is_answer = column.count(is_yes_or_no) and column.besides("result")
    is_test = not is_answer or column.says("method", "positive", "verdict")
    is_known = all(meaning or whole_number(cell) for cell, meaning in meanings.items())
    return is_test and is_known and "negative" in meanings.values() and not column.counts_many


def possible_results(layout: Layout) -> list[Column]:
    """Every column that could be meant, the likeliest first."""

    def unlikeliness(column: Column) -> tuple[bool, ...]:
        is_likely = column.holds_codes or column.holds_signs or column.is_measure
        is_number = column.holds_numbers and not is_likely
        return not column.is_plain_test, column.says("background"), is_number, not is_likely

    def could_be_meant(column: Column) -> bool:
        if column.holds_words or column.holds_codes or _may_be_values(column):
            return True
        has_few_words = column.says("result") or (column.levels > 1 and column.variety <= 0.6)
        return column.holds_labels and has_few_words and not column.says("herd", "place", "trait")

    columns = layout.unused("result", "measure", "reference")
    return sorted(filter(could_be_meant, columns), key=unlikeliness)


def other_tests(layout: Layout) -> None:
    """Columns that would only add a figure. Beside a named one, only plain tests are of note."""
    read = layout.columns("result", "measure")

    def may_be_test(column: Column) -> bool:
        if layout.choices.result or column.is_plain_test:
            return column.is_plain_test
        is_coded = column.holds_codes and column.levels > 1 and not column.count(is_yes_or_no)
        is_named = column.says("method", "disease", "verdict") and not column.holds_dates
        is_values = column.holds_titres or (column.is_measure and not layout.all("well"))
        return (is_coded or is_named or is_values) and not column.says("background")

    def is_read(column: Column) -> bool:
        return any(
            is_copy(column, own, layout) or are_one_test(column, own, layout) for own in read
        )

    free = (column for column in layout.unused() if may_be_test(column))
    others = [column.name for column in free if not is_read(column)]
    if not (others and read):
        return
    names = all_quoted(others, _MOST_RIVALS)
    remark = Message("Columns that may hold other results were not read: {names}.", names=names)
    for name in others[:_MOST_RIVALS]:
        label = Message("read column {column} as one more test", column=quoted(name))
        layout.found.weigh(None, Rival(remark, label, {"result": (*(c.name for c in read), name)}))


def is_internal_control(name: Heading, column: Column, rows: list[Row]) -> bool:
    """A host's gene shows that the sample was good, so it is found in nearly every one."""
    if name.says("maybe-internal-control"):
        return column.within(rows).mostly(lambda cell: 0 < (rough_number(cell) or 0) < 40, 0.9)
    return name.says("internal-control")


def is_retest(second: Column, first: Column, meaning: Callable[[Cell], Result | None]) -> bool:
    """Whether it was done on most of the first test's positives, and on few of its negatives."""
    pairs = Counter(zip(first.cells, second.cells, strict=True))
    done: Counter[tuple[Result | None, bool]] = Counter()
    for (result, cell), rows in pairs.items():
        done[meaning(result), not is_gap(cell)] += rows
    is_on_positives = done["positive", True] > done["positive", False]
    return is_on_positives and 3 * done["negative", True] < done["negative", False]


def is_copy(codes: Column, words: Column, layout: Layout) -> bool:
    """One test written twice: in words, and again as 0 and 1."""
    if codes.holds_words or not (words.holds_words or words.holds_signs) or codes.holds_signs:
        return False
    meaning = layout.glossary.meaning
    pairs = set(zip(codes.cells, words.cells, strict=True)) if codes.holds_codes else {}
    return bool(pairs) and all(meaning(a) == meaning(b) is not None for a, b in pairs)


def are_one_test(first: Column, second: Column, layout: Layout) -> bool:
    """Values, and the words given to them. Two good tests agree too, so their names come first."""
    values, words = sorted((first, second), key=lambda column: not column.is_measure)
    if words.is_measure or not values.is_measure:
        return False
    for kind in ("method", "disease"):
        ours, theirs = (" ".join(column.naming(kind)).split() for column in (values, words))
        ours += ["pcr"] if kind == "method" and values.says("cycles") else []
        if ours and theirs and not any(a[:5] in b or b[:5] in a for a in ours for b in theirs):
            return False
    sides: dict[Result | None, list[float]] = defaultdict(list)
    for cell, word in islice(zip(values.cells, words.cells, strict=True), _ROWS_COMPARED):
        value = 0 if is_result_word(cell) else rough_number(cell)
        if value is not None or says_no_amplification(cell):
            sides[layout.glossary.meaning(word)].append(math.inf if value is None else value)
    positives, negatives = sorted(sides["positive"]), sorted(sides["negative"])
    if not (positives and negatives):
        return bool(positives or negatives)
    # Most values of one result lie beyond most of the other's.
    low, high = sorted((positives, negatives), key=median_low)
    return low[-1 - len(low) // _OVERLAP] < high[len(high) // _OVERLAP]


def _values(layout: Layout) -> list[Column]:
    """The columns that may hold a test's values, if the cells or headings show that one does."""
    numeric = list(filter(_may_be_values, layout.unused()))
    cycles = [c for c in numeric if c.says("cycles") and c.holds_cycles and not c.says("statistic")]
    if cycles and layout.all("well"):
        numeric = cycles  # a thermal cycler's other numbers only describe the well's own Ct
    varied = [c for c in numeric if (c.levels > 1 or c.is_measure) and not c.says("spread")]
    varied = [column for column in varied if column.is_measure or not column.says("count")]
    numeric = [c for c in varied if not is_internal_control(c, c, layout.table.rows)] or numeric
    is_awaited = layout.choices.cutoff is not None or layout.choices.reference
    is_lone = len(numeric) == 1 and (is_awaited or numeric[0].holds_cycles)
    return numeric if is_lone or any(column.is_measure for column in numeric) else []


def _may_be_values(column: Column) -> bool:
    is_code = column.is_serial or column.numbers_groups or column.says("background", "label")
    is_id = column.says_only("animal", "specimen") or (not column.title and numbers_rows(column))
    is_other = is_code or (is_id and column.holds_whole_numbers)
    return column.is_measure or (column.holds_numbers and not is_other)


def _ask(layout: Layout, found: list[Column]) -> Question:
    choices, or_else = layout.choices, None
    if found:
        problem = Message("More than one column could hold the results.")
    elif choices.cutoff is not None and not any(map(_may_be_values, layout.unused())):
        problem = Message("A cut-off was given, but no column of test values was found.")
    else:
        problem = Message("No column clearly holds the results. Which does?")
        counts = Message("If each row is a group, give --count-positive and --count-tested.")
        or_else = sentences(counts, CASES_ALONE)
    offered = list(dict.fromkeys(found + possible_results(layout))) or layout.table.filled
    several = len(offered) > 1 and not (choices.reference or choices.exposure)
    question = choose(
        problem, "result", [c.name for c in offered], several=several, or_else=or_else
    )
    return question.about(*(column.index for column in found or offered))
