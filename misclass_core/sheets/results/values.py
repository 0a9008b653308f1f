"""Turning a column of numbers or titres into results, by a cut-off."""

from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import listed, quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, text_of
from misclass_core.sheets.choices import DIRECTIONS, Choices
from misclass_core.sheets.questions import Question, choose, for_test
from misclass_core.sheets.results.meanings import (
    MOST_QUESTIONS,
    ColumnCells,
    Meanings,
    Vocabulary,
    ask_about_gaps,
)
from misclass_core.sheets.results.measures import (
    TITRE_FORMS,
    Cutoff,
    Measure,
    MeasureReader,
    read_limit,
    titre_from_time,
)
from misclass_core.sheets.tables.contents import Contents
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import Result, says_no_amplification, word_meaning

_ZERO = Message("a Ct of 0 usually stands for no amplification.")
_STAND_INS = {-9, *(sign * code for sign in (1, -1) for code in (99, 888, 999, 8888, 9999, 99999))}
_FAR = 1 / 3


class Rule(NamedTuple):
    """What the user has said about one test's values."""

    cutoff: Cell | None
    direction: Cell | None
    inconclusive_from: Cell | None
    test: str | None  # its name, if it is one among several


def read_values(
    cells: ColumnCells, contents: Contents, vocabulary: Vocabulary, rule: Rule, choices: Choices
) -> Meanings:
    cells.refuse_uncalculated()
    if rule.direction not in (None, *DIRECTIONS):
        raise _ask_for_direction(cells, rule)
    is_ct = counts_cycles(cells.name, contents)
    if rule.cutoff is None and choices.reference is None:
        raise _ask_for_cutoff(cells, rule, "<35" if is_ct else "0.4")
    reader = MeasureReader(cells.first_rows, choices.decimal_mark, "Ct" if is_ct else cells.name)
    found = _read_cells(cells, reader, vocabulary, is_ct=is_ct)
    _ask_about_stand_ins(cells, found, is_ct=is_ct)
    found.may_be_low = is_ct or headings.says(headings.LOW_IS_POSITIVE, cells.name)
    limit = None if rule.cutoff is None else reader.read(rule.cutoff)
    expects_titres = bool(limit and limit.form == "titre")
    found.warnings = _restore_titres(cells, found.measures, expected=expects_titres)
    _check_scale(cells, found.measures)
    if rule.cutoff is None:
        if headings.says(headings.CYCLES, cells.name):
            found.questions += [
                cells.ask(c, _ZERO, "negative") for c, m in found.measures.items() if not m.value
            ]
        return found
    found.cutoff = cutoff = _cutoff(rule.cutoff, rule, cells, reader, found)
    is_ct = is_ct and not cutoff.high_is_positive
    _classify(cells, found, cutoff, is_ct=is_ct)
    if is_ct:
        ask_about_gaps(cells, found, vocabulary)
    found.warnings += _one_sided(cutoff, found.measures, found.results)
    return found


def counts_cycles(title: str, contents: Contents) -> bool:
    return headings.says(headings.CYCLES, title) or contents.holds_cycles


def _ask_for_cutoff(cells: ColumnCells, rule: Rule, example: str) -> Question:
    question = Question(
        Message(
            "Column {column} holds numbers or titres. From which value is an animal positive?",
            column=quoted(cells.name),
        ),
        Message(
            'Add --cutoff with the value from the kit\'s leaflet: 0.4, 1:80, or "<35" for a Ct.'
        ),
        "cutoff",
    )
    return _for_its_test(question.about(cells.column), rule, example)


def _for_its_test(question: Question, rule: Rule, example: str) -> Question:
    return question if rule.test is None else for_test(question, rule.test, example)


def _read_cells(
    cells: ColumnCells, reader: MeasureReader, vocabulary: Vocabulary, *, is_ct: bool
) -> Meanings:
    found = Meanings()
    for cell in cells.first_rows:
        if meaning := vocabulary.taught(cell) or word_meaning(cell):
            found.results[cell] = meaning
        elif is_ct and says_no_amplification(cell):
            found.results[cell] = "negative"
        elif (measure := reader.read(cell)) is None:
            if len(found.questions) < MOST_QUESTIONS:
                found.questions.append(cells.unknown(cell))
        else:
            found.measures[cell] = measure
    return found


def _ask_about_stand_ins(cells: ColumnCells, found: Meanings, *, is_ct: bool) -> None:
    """999 or -99 far from the other values. A Ct of 999 is negative as it stands."""
    values = {cell: each.value for cell, each in found.measures.items() if not each.sign}
    codes = [cell for cell, value in values.items() if value in _STAND_INS]
    others = [value for value in values.values() if value not in _STAND_INS]
    for cell in codes if others and not is_ct else ():
        nearest = min(others) if values[cell] < 0 else max(others)
        if nearest / values[cell] < _FAR:
            problem = Message(
                "{value} lies far from the other values, and may be a code for no result.",
                value=quoted(text_of(cell)),
            )
            found.questions.append(cells.ask(cell, problem, "missing"))
            del found.measures[cell]


def _classify(cells: ColumnCells, found: Meanings, cutoff: Cutoff, *, is_ct: bool) -> None:
    for cell, measure in found.measures.items():
        if is_ct and measure.value <= 0:
            problem = _ZERO
        elif result := cutoff.classify(measure):
            found.results[cell] = result
            continue
        else:
            problem = Message(
                "{value} could lie on either side of the cut-off ({rule}).",
                value=quoted(text_of(cell)),
                rule=cutoff.rule,
            )
        if len(found.questions) < MOST_QUESTIONS:
            likeliest: Result = "negative" if problem is _ZERO else "inconclusive"
            found.questions.append(cells.ask(cell, problem, likeliest))


def _restore_titres(
    cells: ColumnCells, measures: dict[Cell, Measure], *, expected: bool
) -> list[Message]:
    fractions = {
        cell: titre_from_time(measure.value)
        for cell, measure in measures.items()
        if not measure.form and not float(measure.value).is_integer()
    }
    has_titres = any(measure.form in TITRE_FORMS for measure in measures.values())
    if expected or has_titres or all(fractions.values()):
        for cell, titre in fractions.items():
            if titre is None:
                problem = Message("{value} is not a titre like 1:80.", value=quoted(text_of(cell)))
                raise cells.ask(cell, problem)
            measures[cell] = titre
    restored = sorted({measure.value for measure in measures.values() if measure.form == "time"})
    if not restored:
        return []
    return [
        Message(
            "The spreadsheet had turned titres into times of day. They were read back as "
            "{titres}; check them against the laboratory's report.",
            titres=listed([f"1:{dilution:.0f}" for dilution in restored], most=12),
        )
    ]


def _check_scale(cells: ColumnCells, measures: dict[Cell, Measure]) -> None:
    has_percent = any(measure.form == "%" for measure in measures.values())
    for cell, measure in measures.items():
        if has_percent and measure.form != "%" and measure.value != 0:
            problem = Message(
                "{value} has no % sign, unlike other values of the column. Write them all alike.",
                value=quoted(text_of(cell)),
            )
            raise InputError(sentences(cells.place(cell), problem))


def _cutoff(
    typed: Cell, rule: Rule, cells: ColumnCells, reader: MeasureReader, found: Meanings
) -> Cutoff:
    in_percent = any(measure.form == "%" for measure in found.measures.values())
    limit = read_limit(typed, reader, in_percent=in_percent, title=cells.name)
    is_high = _high_is_positive(limit.sign, rule, cells, may_be_low=found.may_be_low)
    if rule.inconclusive_from is None:
        return Cutoff(limit, is_high)
    grey = read_limit(rule.inconclusive_from, reader, in_percent=in_percent, title=cells.name)
    if grey.value > limit.value if is_high else grey.value < limit.value:
        raise InputError(
            Message("--inconclusive-from must lie on the negative side of the cut-off.")
        )
    return Cutoff(limit, is_high, grey)


def _high_is_positive(sign: str, rule: Rule, cells: ColumnCells, *, may_be_low: bool) -> bool:
    by_sign = "high" if ">" in sign else "low" if sign else None
    if by_sign and rule.direction not in (None, by_sign):
        raise InputError(Message("The sign of the cut-off contradicts --direction. Keep one."))
    direction = rule.direction or by_sign
    if direction is None and not may_be_low:
        return True
    if direction is None:
        raise _ask_for_direction(cells, rule)
    return direction == "high"


def _ask_for_direction(cells: ColumnCells, rule: Rule) -> Question:
    problem = Message(
        "In tests such as PCR and blocking ELISA, low values are positive. Which are "
        "positive in column {column}?",
        column=quoted(cells.name),
    )
    return _for_its_test(choose(problem, "direction", DIRECTIONS).about(cells.column), rule, "low")


def _one_sided(
    cutoff: Cutoff, measures: dict[Cell, Measure], results: dict[Cell, Result]
) -> list[Message]:
    """The mark of a cut-off on another scale, such as 40 for ratios near 0.4."""
    if not measures or {"positive", "negative"} <= set(results.values()):
        return []
    values = [measure.value for measure in measures.values()]
    return [
        Message(
            "All values ({lowest:given} to {highest:given}) lie on one side of the cut-off "
            "({rule}). Check that it is on the same scale.",
            lowest=min(values),
            highest=max(values),
            rule=cutoff.rule,
        )
    ]
