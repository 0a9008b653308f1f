"""Whether the rows are groups, and which columns count their positives and animals tested."""

from collections.abc import Iterator

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted, sentences
from misclass_core.sheets.asking import Doubt
from misclass_core.sheets.choices import flag_of
from misclass_core.sheets.columns.identity import names_animals
from misclass_core.sheets.columns.layout import BY_HEADING, FIELDS, Layout
from misclass_core.sheets.columns.pairs import (
    Pair,
    belies_prevalence,
    countable,
    counts_a_test,
    counts_inconclusive,
    counts_positives,
    counts_tested,
    is_named,
    is_running_total,
    is_within,
    named_pairs,
    possible_pairs,
)
from misclass_core.sheets.columns.tests import plain_tests
from misclass_core.sheets.questions import ROW_LABELS, Alternatives, Changes, Option, choose
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.words import is_result_word

OR_ANIMALS = Message("If each row is one animal, add --rows animals.")
ANIMALS = {"animals": Option(ROW_LABELS["animals"], {"rows": "animals", "count_positive": None})}
WHAT_ROWS_ARE = Message("The rows may be groups with numbers of animals. What do they hold?")
_GIVE_PAIRS = Message(
    "Give each --count-positive one --count-tested or --count-negative, and leave out --result."
)
_MOST_PAIRS_OFFERED = 8
_MOST_UNNAMED = 3  # columns of whole numbers that are paired with no heading to go by


def find_counts(layout: Layout) -> Iterator[Doubt]:
    """Gives the columns their roles, if the rows are groups."""
    if layout.choices.rows == "animals":
        if layout.all("positives", "tested", "negatives"):
            raise InputError(Message("--rows animals contradicts the --count flags. Keep one."))
        return
    if layout.results and layout.all("positives", "negatives"):
        raise InputError(_GIVE_PAIRS)
    if not layout.results and not layout.has_counts:
        yield from _find_positives(layout)
    if layout.has_counts:
        _find_partners(layout)


def has_animal_ids(layout: Layout) -> bool:
    identity = layout.column("id")
    return names_animals(identity) and identity not in countable(layout)


def _has_specimens(layout: Layout) -> bool:
    """A bare "ID" or "Name" may as well be a herd's."""
    return any(column.says("animal", "specimen") for column in layout.columns("id"))


def _find_positives(layout: Layout) -> Iterator[Doubt]:
    numbers, given = countable(layout), layout.columns("tested", "negatives")
    is_told = bool(given) or layout.choices.rows == "counts"
    named = [column for column in numbers if counts_positives(column) and column not in given]
    paired = {c: pairs for c in named if (pairs := named_pairs(c, layout))}
    tests = [c for c in plain_tests(layout) if not c.counts_many and c not in paired]
    has_specimens = _has_specimens(layout)
    if paired and not (tests and has_specimens):
        if has_specimens or any(map(_ends_in_results, layout.unused("id"))):
            pairs = possible_pairs(list(paired), layout)
            yield Doubt(_ask_for_pair(layout, pairs), answered_by=("rows", "count_tested"))
        _assign_named(layout, paired)
    elif not tests and (is_told or not _seems_a_list(layout, numbers)):
        sizes = given or list(filter(counts_tested, numbers))
        if named and not sizes:
            raise _ask_for_pair(layout, possible_pairs(named, layout), named[0])
        if len(sizes) == 1 or is_told:
            _assign_by_size(layout, [c for c in numbers if c not in sizes], sizes)
        elif sizes or len(numbers) <= _MOST_UNNAMED:
            pairs = possible_pairs(numbers, layout)
            yield from [Doubt(_ask_for_pair(layout, pairs))] if pairs else []


def _seems_a_list(layout: Layout, numbers: list[Column]) -> bool:
    """Though it has no plain test."""
    has_values = any(c.is_measure and c not in numbers for c in layout.unused())
    if (_has_specimens(layout) and has_animal_ids(layout)) or (
        has_values and layout.choices.cutoff is not None
    ):
        return True
    if any(counts_tested(c) or (counts_positives(c) and c.counts_many) for c in numbers):
        return False
    codes = (c for c in layout.unused() if c.holds_codes and not c.counts_many)
    return has_values or has_animal_ids(layout) or any(not c.says("trait") for c in codes)


def _ends_in_results(column: Column) -> bool:
    """Also as in the "Test positive" and "Test negative" of a 2x2 table."""
    ends = (str(cell).rpartition(" ")[2] for cell in column.tally)
    return column.holds_words or (column.holds_labels and all(map(is_result_word, ends)))


def _assign_named(layout: Layout, paired: dict[Column, list[Pair]]) -> None:
    """Several are several tests if each names one. "Positive males" is part of another's count."""
    if len(paired) > 1 and not all(column.says("method", "disease") for column in paired):
        raise _ask_for_positives(list(paired))
    for column in paired:
        layout.assign(column, "positives", BY_HEADING)


def _assign_by_size(layout: Layout, columns: list[Column], sizes: list[Column]) -> None:
    """No heading says "positive", but one may name the test."""
    for size in (size for size in sizes if size.index not in layout.all("negatives")):
        columns = [c for c in columns if is_within(c, size)] or columns
        columns = [c for c in columns if not belies_prevalence(c, size, layout)]
    named = [c for c in columns if counts_positives(c) or c.says("method", "disease")]
    if len(named) != 1 or not (counts_a_test(*named) or counts_positives(*named)):
        raise _ask_for_positives(columns)
    layout.assign(named[0], "positives", BY_HEADING)


def _find_partners(layout: Layout) -> None:
    """For each column of positives, that of the animals tested or of the negatives."""
    positives, given = layout.columns("positives"), layout.columns("tested", "negatives")
    if len(given) not in (0, 1, len(positives)):
        raise InputError(_GIVE_PAIRS)
    if len(given) == 1 and is_running_total(given[0], positives[0]):
        raise InputError(
            Message(
                "Column {total} is a running total of column {column}, and not the number tested. "
                "Without the number tested there is no prevalence.",
                total=quoted(given[0].name),
                column=quoted(positives[0].name),
            )
        )
    for column in () if given else positives:
        if len(pairs := named_pairs(column, layout)) != 1:
            raise _ask_for_pair(layout, pairs or possible_pairs([column], layout), column)
        layout.assign(pairs[0].other, pairs[0].role, BY_HEADING)
    doubtful = list(filter(counts_inconclusive, countable(layout)))
    if len(doubtful) == len(positives) == 1:
        layout.assign(doubtful[0], "inconclusive", BY_HEADING)


def results_as_counts(layout: Layout) -> Iterator[Doubt]:
    """A column of whole numbers that is read as results may count the positives of groups."""
    labels = (c for c in layout.table.filled if c.says_only("herd", "place", "time"))
    are_groups = any(column.variety == 1 < column.levels for column in labels)
    for result in () if has_animal_ids(layout) else layout.columns("result"):
        if not result.holds_whole_numbers or result.says("measure"):
            continue
        pairs = possible_pairs([result], layout)
        if result.counts_many:
            is_bare = len(set(countable(layout)) - {result}) == 1 and bool(pairs)
            is_uncut = are_groups and layout.choices.cutoff is None and not result.has_few_codes
            is_shown = counts_positives(result) or any(map(is_named, pairs)) or is_bare or is_uncut
        else:
            is_shown = any(are_groups or counts_tested(pair.other) for pair in pairs)
        if is_shown:
            yield Doubt(_ask_for_pair(layout, pairs, result), answered_by=("count_tested",))


def _ask_for_positives(columns: list[Column]) -> InputError:
    if not columns:
        problem = Message(
            "The rows seem to be groups of animals, but no column holds their numbers of "
            "positives. Add one: a percentage is not enough."
        )
        return InputError(sentences(problem, OR_ANIMALS))
    problem = Message("The rows seem to be groups of animals. Which column counts the positives?")
    names = [column.name for column in columns]
    question = choose(problem, "count_positive", names, several=len(names) > 1, or_else=OR_ANIMALS)
    return question.about(*(column.index for column in columns))


def _ask_for_pair(layout: Layout, pairs: list[Pair], cases: Column | None = None) -> Alternatives:
    """Where `cases` are known, no other column is put forward unless its heading speaks for it."""
    options = dict(_pair_option(layout, pair) for pair in pairs[:_MOST_PAIRS_OFFERED])
    prompt = WHAT_ROWS_ARE
    way_out = Message("For counts, add one of: {pairs}.", pairs="; ".join(options))
    if cases and (counts_positives(cases) or not pairs) and not any(map(is_named, pairs)):
        prompt = Message(
            "Column {column} seems to count cases, but no column says how many animals were "
            "tested. Without that number there is no prevalence.",
            column=quoted(cases.name),
        )
        way_out = Message("If a column does hold it, name it with --count-tested.")
    if not layout.has_counts or not options:
        options, way_out = options | ANIMALS, sentences(way_out, OR_ANIMALS)
    question = Alternatives(prompt, way_out, "counts", options)
    question.about(*dict.fromkeys(column.index for pair in pairs[:1] for column in pair[:2]))
    return question


def _pair_option(layout: Layout, pair: Pair) -> tuple[str, Option]:
    first, second, field = pair.positives.name, pair.other.name, FIELDS[pair.role]
    names = {"first": quoted(first), "second": quoted(second)}
    if pair.role == "tested":
        label = Message("positives in {first}, animals tested in {second}", **names)
    else:
        label = Message("positives in {first}, negatives in {second}", **names)
    changes: Changes = {field: (second,)}
    if not layout.has_counts:
        changes |= {"count_positive": first, "result": None, "cutoff": None, "direction": None}
    return f'--count-positive "{first}" {flag_of(field)} "{second}"', Option(label, changes)
