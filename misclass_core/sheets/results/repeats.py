"""Rows with the same id: finding them, and settling how they count."""

from collections import Counter, defaultdict

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, Text, listed, quoted, rows_named
from misclass_core.sheets.cells.sheet import Row, all_folded, folded, text_of
from misclass_core.sheets.choices import REPLICATE_RULES
from misclass_core.sheets.columns.identity import names_animals
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import REPLICATE_LABELS, Option, Question, Rival, choose, offer
from misclass_core.sheets.results.meanings import TestReading
from misclass_core.sheets.results.replicates import join, outcomes
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.words import Result, word_meaning

_STRAY = 0.05  # up to this share of repeated ids are slips and retests, not the study's design
_MINORITY = 0.15
_ONCE = Message("count each animal once, as positive if any of its results is")
_Repeats = list[list[Row]]


def settle_repeats(layout: Layout, tests: list[TestReading]) -> str | None:
    """Returns the rule by which they count, if there is one."""
    rule, identity, found = layout.choices.replicates, layout.column("id"), layout.found
    for test in tests:
        _find_repeats(test, layout)
    repeats = [same for test in tests for same in test.repeats]
    is_id_certain = bool(layout.choices.id) or names_animals(identity)
    if identity is None or not repeats:
        if rule not in (None, "separate") and not is_id_certain:
            problem = Message(
                "No column was found whose ids repeat. Which column names the sample?"
            )
            raise choose(problem, "id", [column.name for column in layout.unused("id", "well")])
        return None
    rules = [each for each in REPLICATE_RULES if each != "mean" or layout.all("measure")]
    if rule is None and layout.all("well") and is_id_certain and _agree(tests, rules[:-1]):
        rule = "majority"
    share = len(repeats) / sum(len(test.rows) for test in tests)
    may_be_visits = share > _STRAY and not (found.rivals or layout.all("well"))
    if rule is None and may_be_visits and all(_are_visits(test, layout) for test in tests):
        rule = "separate"  # which gives results and animals, and so nothing false
        visits = Message("The same animals were tested at different times.")
        found.weigh(None, Rival(visits, _ONCE, {"replicates": "any"}))
    if rule is None:
        # Numbers may start again at each place, which another column then tells apart.
        restart = found.rivals and share < _MINORITY and not any(map(_disagreeing, tests))
        is_stray = (len(repeats) == 1 or share <= _STRAY or restart) and not layout.all("well")
        question = _ask(repeats, identity, rules, layout)
        ids = _named(repeats, identity, 4)
        warning = Message("Some ids are repeated: {ids}. Every row was counted.", ids=ids)
        rival = Rival(Advised(warning, question.way_out), _ONCE, {"replicates": "any"})
        found.weigh(question, rival, "some" if is_stray else "strong")
        return None
    found.remarks.append(
        Message(
            "Ids with more than one row: {count:count} ({rule}).",
            count=len(repeats),
            rule=REPLICATE_LABELS[rule],
        )
    )
    for test in tests:
        if rule == "separate":
            test.has_visits |= bool(test.repeats)
        else:
            _check_joining(test, rule, layout, identity)
    return rule


def _find_repeats(test: TestReading, layout: Layout) -> None:
    """The same id in another herd is another animal's, and at another time the same animal's."""
    if (identity := layout.column("id")) is None:
        return
    keys = all_folded(identity.cells_of(test.rows))
    if len(set(keys)) == len(keys):
        return
    counts = Counter(keys)
    herd, groups = layout.one("herd"), layout.columns("group")
    animals: dict[tuple[str, str], dict[tuple[str, ...], list[Row]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for key, row in zip(keys, test.rows, strict=True):
        if counts[key] > 1 and word_meaning(key) != "missing":
            group = tuple(folded(row.at(column.index)) for column in groups)
            animals[key, folded(row.at(herd))][group].append(row)
    test.repeats = [same for parts in animals.values() for same in parts.values() if len(same) > 1]
    spread = [[rows[0] for rows in parts.values()] for parts in animals.values() if len(parts) > 1]
    if any(column.holds_times for column in groups):
        test.has_visits = bool(spread)
    elif spread:
        warning = Message(
            "Some ids are repeated in different groups: {ids}. If they are the same animals, the "
            "overall figures count them more than once.",
            ids=_named(spread, identity, 3),
        )
        test.warnings.append(warning)


def _agree(tests: list[TestReading], rules: list[str]) -> bool:
    """Whether every way of joining each sample's wells gives the same result."""

    def is_settled(rows: list[Row], test: TestReading) -> bool:
        wells = outcomes(rows, test.column, test.meanings)
        results = {join(wells, rule, test.meanings).result for rule in rules}
        return len(results) == 1 and all(well.result for well in wells)

    return all(is_settled(same, test) for test in tests for same in test.repeats)


def _are_visits(test: TestReading, layout: Layout) -> bool:
    """Each row of an animal has its own time, and not only reactors came again, as for a retest."""
    times = [column.index for column in layout.table.filled if column.holds_times]
    apart = [s for s in test.repeats if len({tuple(map(row.at, times)) for row in s}) == len(s)]
    firsts = [test.meanings.results.get(same[0].at(test.column)) for same in apart]
    return len(apart) >= 0.9 * len(test.repeats) and firsts.count("negative") >= len(firsts) / 5


def _disagreeing(test: TestReading) -> _Repeats:
    def results(rows: list[Row]) -> set[Result | None]:
        return {well.result for well in outcomes(rows, test.column, test.meanings)} - {"missing"}

    return [same for same in test.repeats if len(results(same)) > 1]


def _ask(repeats: _Repeats, identity: Column, rules: list[str], layout: Layout) -> Question:
    """A column that tells such rows apart may name tests, or herds with the same numbers."""
    prompt = Message(
        "Column {column} has the same id in several rows, as in {ids}. How should such rows count?",
        column=quoted(identity.name),
        ids=_named(repeats, identity, 2),
    )
    options = {rule: Option(REPLICATE_LABELS[rule], {"replicates": rule}) for rule in rules}
    apart = {rival.changes["test_column"][-1]: rival.label for rival in layout.found.rivals}
    options |= {name: Option(label, {"test_column": (name,)}) for name, label in apart.items()}
    for name in list(apart)[:1] if layout.is_open("herd") else ():
        label = Message("other animals: column {column} names their herds", column=quoted(name))
        options["herd"] = Option(label, {"herd": name})
    question = offer(prompt, "replicates", options)
    return question.about(identity.index, rows=[row.number for row in repeats[0]])


def _check_joining(test: TestReading, rule: str, layout: Layout, identity: Column) -> None:
    meanings = test.meanings
    if rule == "mean" and not meanings.measures and "positive" in meanings.results.values():
        raise InputError(
            Message(
                "Column {column} holds no values to take the mean of. Use --replicates any or "
                "majority.",
                column=quoted(layout.table.names[test.column]),
            )
        )
    if rule != "mean" and meanings.measures and meanings.cutoff is None:
        raise InputError(Message("Without a cut-off, repeats can only be joined by their mean."))
    if split := _disagreeing(test):
        ids = _named(split, identity, 6)
        test.warnings.append(Message("The results of one sample disagree: {ids}.", ids=ids))


def _named(repeats: _Repeats, identity: Column, most: int) -> Text:
    examples = [
        Message(
            "{animal} ({rows})",
            animal=quoted(text_of(same[0].at(identity.index))),
            rows=rows_named([row.number for row in same], most=3),
        )
        for same in repeats[:most]
    ]
    return listed(examples, most, total=len(repeats))
