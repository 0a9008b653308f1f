"""Rows with the same id: finding them, and settling how they count."""

from collections import Counter, defaultdict

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, Text, listed, quoted, rows_named
from misclass_core.sheets.cells.sheet import Row, all_folded, cells_in, folded, text_of
from misclass_core.sheets.choices import REPLICATE_RULES, Choices
from misclass_core.sheets.columns.identity import is_headed_as_animal
from misclass_core.sheets.questions import REPLICATE_LABELS, choose
from misclass_core.sheets.reading import TableReading, TestReading
from misclass_core.sheets.results.replicates import join, outcomes
from misclass_core.sheets.vocabulary.words import word_meaning

_STRAY = 0.05  # up to this share of repeated ids are slips and retests, not the study's design
_Repeats = list[list[Row]]


def settle_repeats(found: TableReading, choices: Choices) -> None:
    layout, rule = found.layout, choices.replicates
    if rule not in (None, *REPLICATE_RULES):
        raise choose(
            Message("How should rows with the same id count?"), "replicates", REPLICATE_RULES
        )
    identity = layout.one("id")
    for test in found.tests if identity is not None else ():
        _find_repeats(found, test)
    repeats = [same for test in found.tests for same in test.repeats]
    is_id_certain = bool(choices.id) or is_headed_as_animal(found.table, identity)
    if identity is None or not repeats:
        if rule not in (None, "separate") and not is_id_certain:
            problem = Message(
                "No column was found whose ids repeat. Which column names the sample?"
            )
            columns = layout.free(found.table, "id", "well") or found.table.columns()
            raise choose(problem, "id", [found.table.names[column] for column in columns])
        return
    found.replicates = rule = rule or _rule_unasked(
        found, repeats, identity, is_id_certain=is_id_certain
    )
    if rule is None:
        warning = Message(
            "Some ids are repeated: {ids}. Every row was counted.", ids=_named(repeats, identity, 4)
        )
        advice = Message("To count each animal once, add --replicates any or majority.")
        found.warnings.append(Advised(warning, advice))
        return
    found.remarks.append(
        Message(
            "Ids with more than one row: {count:count} ({rule}).",
            count=len(repeats),
            rule=REPLICATE_LABELS[rule],
        )
    )
    for test in found.tests if rule != "separate" else ():
        _check_rule(rule, test, found.table.names[test.column])
        if split := [same for same in test.repeats if _disagree(same, test)]:
            ids = _named(split, identity, 6)
            found.warn_about(test, Message("The results of one sample disagree: {ids}.", ids=ids))


def _find_repeats(found: TableReading, test: TestReading) -> None:
    """The same id in another herd is another animal's. In another group it may be either."""
    layout = found.layout
    [identity] = layout.all("id")
    keys = all_folded(cells_in(test.rows, identity))
    counts = Counter(keys)
    if len(counts) == len(keys):
        return
    herd, groups = layout.one("herd"), layout.all("group")
    animals: dict[tuple[str, str], dict[tuple[str, ...], list[Row]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for key, row in zip(keys, test.rows, strict=True):
        if counts[key] > 1 and word_meaning(key) != "missing":
            animals[key, folded(row.at(herd))][tuple(folded(row.at(c)) for c in groups)].append(row)
    test.repeats = [same for parts in animals.values() for same in parts.values() if len(same) > 1]
    if spread := [
        [rows[0] for rows in parts.values()] for parts in animals.values() if len(parts) > 1
    ]:
        warning = Message(
            "Some ids are repeated in different groups: {ids}. If they are the same animals, the "
            "overall figures count them more than once.",
            ids=_named(spread, identity, 3),
        )
        found.warn_about(test, warning)


def _rule_unasked(
    found: TableReading, repeats: _Repeats, identity: int, *, is_id_certain: bool
) -> str | None:
    """None leaves a few repeated ids to be counted, and warned of. More are a question."""
    rules = [rule for rule in REPLICATE_RULES if rule != "mean" or found.layout.all("measure")]
    if found.layout.all("well"):
        if is_id_certain and all(
            _is_settled(same, test, rules[:-1]) for test in found.tests for same in test.repeats
        ):
            return "majority"
    elif len(repeats) <= max(1, _STRAY * sum(len(test.rows) for test in found.tests)):
        return None
    prompt = Message(
        "Column {column} has the same id in several rows, as in {ids}. How should such rows count?",
        column=quoted(found.table.names[identity]),
        ids=_named(repeats, identity, 2),
    )
    raise choose(prompt, "replicates", rules).about(identity, rows=[r.number for r in repeats[0]])


def _is_settled(rows: list[Row], test: TestReading, rules: list[str]) -> bool:
    """Whether every way of joining these wells gives the same result."""
    wells = outcomes(rows, test.column, test.meanings)
    results = {join(wells, rule, test.meanings).result for rule in rules}
    return len(results) == 1 and all(well.result for well in wells)


def _disagree(rows: list[Row], test: TestReading) -> bool:
    wells = outcomes(rows, test.column, test.meanings)
    return len({well.result for well in wells} - {"missing"}) > 1


def _check_rule(rule: str, test: TestReading, column: str) -> None:
    meanings = test.meanings
    if rule == "mean" and not meanings.measures and "positive" in meanings.results.values():
        raise InputError(
            Message(
                "Column {column} holds no values to take the mean of. Use --replicates any or "
                "majority.",
                column=quoted(column),
            )
        )
    if rule != "mean" and meanings.measures and meanings.cutoff is None:
        raise InputError(Message("Without a cut-off, repeats can only be joined by their mean."))


def _named(repeats: _Repeats, identity: int, most: int) -> Text:
    examples = [
        Message(
            "{animal} ({rows})",
            animal=quoted(text_of(same[0].at(identity))),
            rows=rows_named([row.number for row in same], most=3),
        )
        for same in repeats[:most]
    ]
    return listed(examples, most, total=len(repeats))
