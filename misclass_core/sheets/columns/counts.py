"""Whether the rows are groups, and which columns count their positives and animals tested."""

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted, sentences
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
from misclass_core.sheets.columns.tests import CASES_ALONE, plain_tests
from misclass_core.sheets.questions import ROW_LABELS, Option, Question, choose, flags_for, offer
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.words import is_result_word

_OR_ANIMALS = Message("If each row is one animal, add --rows animals.")
ANIMALS = {"animals": Option(ROW_LABELS["animals"], {"rows": "animals", "count_positive": None})}
WHAT_ROWS_ARE = Message("The rows may be groups with numbers of animals. What do they hold?")
_GIVE_PAIRS = Message(
    "Give each --count-positive one --count-tested or --count-negative, and leave out --result."
)
_MOST_PAIRS = 12
_MOST_UNNAMED = 3  # columns of whole numbers that are paired with no heading to go by


def find_counts(layout: Layout) -> None:
    """Gives the columns their roles, if the rows are groups."""
    if layout.choices.rows == "animals":
        if layout.all("positives", "tested", "negatives"):
            raise InputError(Message("--rows animals contradicts the --count flags. Keep one."))
        return
    if layout.results and layout.all("positives", "negatives"):
        raise InputError(_GIVE_PAIRS)
    if not layout.results and not layout.has_counts:
        _find_positives(layout)
    if layout.has_counts and not layout.found.questions:
        _find_partners(layout)


def has_animal_ids(layout: Layout) -> bool:
    identity = layout.column("id")
    return names_animals(identity) and identity not in countable(layout)


def _find_positives(layout: Layout) -> None:
    numbers, given = countable(layout), layout.columns("tested", "negatives")
    named = [column for column in numbers if counts_positives(column) and column not in given]
    named = [column for column in named if column.says("positive")] or named
    paired = [column for column in named if named_pairs(column, layout)]
    sizes = given or list(filter(counts_tested, numbers))
    is_told = bool(given) or layout.choices.rows == "counts"
    is_headed = bool(sizes) or any(column.counts_many for column in named)
    # A bare "ID" or "Name" may as well be a herd's.
    has_specimens = has_animal_ids(layout) and layout.columns("id")[0].says("animal", "specimen")
    has_tests = any(not c.counts_many and c not in paired for c in plain_tests(layout))
    if paired and not (has_tests and has_specimens):
        if has_specimens or any(map(_ends_in_results, layout.unused("id"))):
            question = _ask_for_pair(possible_pairs(paired, layout))
            layout.found.weigh(question, answer=is_told)
        _assign(layout, paired, paired)
    elif has_tests or (not is_told and (has_specimens or _seems_a_list(layout, is_headed))):
        return
    elif sizes or is_told:
        fitting = [c for c in numbers if c not in sizes and _fits(c, sizes, layout)]
        tests = [c for c in fitting if counts_positives(c) or counts_a_test(c)]
        _assign(layout, tests if len(tests) == len(sizes) == 1 else [], fitting)
    elif is_headed:
        _assign(layout, named[:1], named)
    elif len(numbers) <= _MOST_UNNAMED:
        pairs = possible_pairs(numbers, layout)
        if any(pair.role == "tested" or is_named(pair) for pair in pairs):
            raise _ask_for_pair(pairs)


def _seems_a_list(layout: Layout, is_headed_as_counts: bool) -> bool:
    """Though it has no plain test. Against headings of counts, it takes a cut-off."""
    has_measure = any(c.is_measure and c not in countable(layout) for c in layout.unused())
    if is_headed_as_counts:
        return has_measure and layout.choices.cutoff is not None
    codes = (c for c in layout.unused() if c.holds_codes and not c.counts_many)
    return has_measure or has_animal_ids(layout) or any(not c.says("trait") for c in codes)


def _ends_in_results(column: Column) -> bool:
    """Also as in the "Test positive" and "Test negative" of a 2x2 table."""
    ends = (str(cell).rpartition(" ")[2] for cell in column.tally)
    return column.holds_words or (column.holds_labels and all(map(is_result_word, ends)))


def _fits(positives: Column, sizes: list[Column], layout: Layout) -> bool:
    tested = (size for size in sizes if size.index not in layout.all("negatives"))
    fits = [is_within(positives, n) and not belies_prevalence(positives, n, layout) for n in tested]
    return any(fits) or not fits or counts_positives(positives)


def _assign(layout: Layout, named: list[Column], offered: list[Column]) -> None:
    """Several are several tests if each names one. "Positive males" is part of another's count."""
    if not offered:
        problem = Message(
            "The rows seem to be groups of animals, but no column holds their numbers of "
            "positives. Add one: a percentage is not enough."
        )
        raise InputError(sentences(problem, CASES_ALONE, _OR_ANIMALS))
    if len(named) != 1 and not (named and all(c.says("method", "disease") for c in named)):
        problem = Message(
            "The rows seem to be groups of animals. Which column counts the positives?"
        )
        names = [column.name for column in offered]
        question = choose(
            problem, "count_positive", names, several=len(names) > 1, or_else=_OR_ANIMALS
        )
        raise question.about(*(column.index for column in offered))
    for column in named:
        layout.assign(column, "positives", BY_HEADING)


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
            raise _ask_for_pair(pairs or possible_pairs([column], layout), column)
        layout.assign(pairs[0].other, pairs[0].role, BY_HEADING)
    doubtful = list(filter(counts_inconclusive, countable(layout)))
    if len(doubtful) == len(positives) == 1:
        layout.assign(doubtful[0], "inconclusive", BY_HEADING)


def results_as_counts(layout: Layout) -> None:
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
            are_herds = any(herd.variety == 1 for herd in layout.columns("herd"))
            is_shown = any(are_herds or counts_tested(pair.other) for pair in pairs)
        if is_shown:
            layout.found.weigh(_ask_for_pair(pairs, result), answer=layout.choices.count_tested)


def _ask_for_pair(pairs: list[Pair], cases: Column | None = None) -> Question:
    """Where `cases` are known, no other column is put forward unless its heading speaks for it."""
    options = {flags_for(option.changes): option for option in map(_option, pairs[:_MOST_PAIRS])}
    if not cases or any(map(is_named, pairs)) or (pairs and not counts_positives(cases)):
        return offer(WHAT_ROWS_ARE, "counts", options | ANIMALS)
    prompt = Message(
        "Column {column} seems to count cases, but no column says how many animals were "
        "tested. Without that number there is no prevalence.",
        column=quoted(cases.name),
    )
    way_out = Message("If a column does hold it, name it with --count-tested.")
    return Question(prompt, sentences(way_out, _OR_ANIMALS), "counts", options | ANIMALS)


def _option(pair: Pair) -> Option:
    names = {"first": quoted(pair.positives.name), "second": quoted(pair.other.name)}
    if pair.role == "tested":
        label = Message("positives in {first}, animals tested in {second}", **names)
    else:
        label = Message("positives in {first}, negatives in {second}", **names)
    changes = {"count_positive": pair.positives.name, FIELDS[pair.role]: pair.other.name}
    return Option(label, changes | dict.fromkeys(("result", "cutoff", "direction")))
