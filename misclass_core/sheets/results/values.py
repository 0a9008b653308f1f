"""Turning a column of numbers or titres into results, by a cut-off."""

from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import listed, quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, text_of
from misclass_core.sheets.choices import DIRECTIONS, Choices, flag_of
from misclass_core.sheets.questions import Question, choose
from misclass_core.sheets.results.meanings import ColumnCells, Meanings
from misclass_core.sheets.results.measures import (
    TITRE_FORMS,
    Cutoff,
    MeasureReader,
    read_limit,
    titre_from_time,
)
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary.words import says_no_amplification, word_meaning

_ZERO = Message("a Ct of 0 usually stands for no amplification.")
_STAND_INS = {-9, *(sign * code for sign in (1, -1) for code in (99, 888, 999, 8888, 9999, 99999))}
_FAR = 1 / 3


class Rule(NamedTuple):
    """What the user has said about one test's values."""

    cutoff: Cell | None
    direction: Cell | None
    inconclusive_from: Cell | None
    test: str | None  # its name, if it is one among several


def read_values(cells: ColumnCells, rule: Rule, choices: Choices) -> None:
    column, found, is_ct = cells.column, cells.meanings, counts_cycles(cells.column)
    if rule.cutoff is None and choices.reference is None:
        raise _ask_for_cutoff(cells, rule, "<35" if is_ct else "0.4")
    reader = MeasureReader(cells.first_rows, choices.decimal_mark, "Ct" if is_ct else column.name)
    _read_cells(cells, reader, is_ct=is_ct)
    if not is_ct:  # a Ct of 999 is negative as it stands
        _doubt_stand_ins(cells)
    found.may_be_low = is_ct or column.says("low-is-positive")
    limit = None if rule.cutoff is None else reader.read(rule.cutoff)
    _restore_titres(cells, expected=bool(limit and limit.form == "titre"))
    _check_scale(cells)
    if rule.cutoff is not None:
        found.cutoff = _cutoff(rule.cutoff, rule, cells, reader)
    if is_ct and not found.cutoff.high_is_positive if found.cutoff else column.says("cycles"):
        for cell in [cell for cell, measure in found.measures.items() if measure.value <= 0]:
            cells.doubt(cell, _ZERO, "negative")
    if found.cutoff:
        _classify(cells, found.cutoff)
        cells.warnings += _one_sided(found.cutoff, found)


def _read_cells(cells: ColumnCells, reader: MeasureReader, *, is_ct: bool) -> None:
    for cell in cells.first_rows:
        if meaning := cells.glossary.taught(cell) or word_meaning(cell):
            cells.meanings.results[cell] = meaning
        elif is_ct and says_no_amplification(cell):
            cells.meanings.results[cell] = "negative"
        elif (measure := reader.read(cell)) is None:
            cells.has_no_meaning(cell)
        else:
            cells.meanings.measures[cell] = measure


def counts_cycles(column: Column) -> bool:
    return column.says("cycles") or column.holds_cycles


def _ask_for_cutoff(cells: ColumnCells, rule: Rule, example: str) -> Question:
    question = Question(
        Message(
            "Column {column} holds numbers or titres. From which value is an animal positive?",
            column=quoted(cells.column.name),
        ),
        Message(
            'Add --cutoff with the value from the kit\'s leaflet: 0.4, 1:80, or "<35" for a Ct.'
        ),
        "cutoff",
    )
    return _for_its_test(question.about(cells.column.index), rule, example)


def _for_its_test(question: Question, rule: Rule, example: str) -> Question:
    if rule.test is None:
        return question
    way_out = Message(
        'That holds for every test; for this one alone, write {flag} "{test}={example}".',
        flag=flag_of(question.field),
        test=rule.test,
        example=example,
    )
    narrowed = Question(
        question.prompt, sentences(question.way_out, way_out), question.field, question.choices
    )
    narrowed.test = rule.test
    return narrowed.about(*question.columns)


def _doubt_stand_ins(cells: ColumnCells) -> None:
    """999 or -99 far from the other values."""
    values = {cell: each.value for cell, each in cells.meanings.measures.items() if not each.sign}
    codes = [cell for cell, value in values.items() if value in _STAND_INS]
    others = [value for value in values.values() if value not in _STAND_INS]
    for cell in codes if others else ():
        nearest = min(others) if values[cell] < 0 else max(others)
        if nearest / values[cell] < _FAR:
            problem = Message(
                "{value} lies far from the other values, and may be a code for no result.",
                value=quoted(text_of(cell)),
            )
            cells.doubt(cell, problem, "missing")


def _classify(cells: ColumnCells, cutoff: Cutoff) -> None:
    for cell, measure in list(cells.meanings.measures.items()):
        if result := cutoff.classify(measure):
            cells.meanings.results[cell] = result
        else:
            problem = Message(
                "{value} could lie on either side of the cut-off ({rule}).",
                value=quoted(text_of(cell)),
                rule=cutoff.rule,
            )
            cells.doubt(cell, problem, "inconclusive")


def _restore_titres(cells: ColumnCells, *, expected: bool) -> None:
    measures = cells.meanings.measures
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
    if restored := sorted({each.value for each in measures.values() if each.form == "time"}):
        warning = Message(
            "The spreadsheet had turned titres into times of day. They were read back as "
            "{titres}; check them against the laboratory's report.",
            titres=listed([f"1:{dilution:.0f}" for dilution in restored], most=12),
        )
        cells.warnings.append(warning)


def _check_scale(cells: ColumnCells) -> None:
    measures = cells.meanings.measures
    has_percent = any(measure.form == "%" for measure in measures.values())
    for cell, measure in measures.items():
        if has_percent and measure.form != "%" and measure.value != 0:
            problem = Message(
                "{value} has no % sign, unlike other values of the column. Write them all alike.",
                value=quoted(text_of(cell)),
            )
            raise InputError(cells.at(cell, problem))


def _cutoff(typed: Cell, rule: Rule, cells: ColumnCells, reader: MeasureReader) -> Cutoff:
    found = cells.meanings
    in_percent = any(measure.form == "%" for measure in found.measures.values())
    limit = read_limit(typed, reader, in_percent=in_percent, title=cells.column.name)
    is_high = _high_is_positive(limit.sign, rule, cells)
    if rule.inconclusive_from is None:
        return Cutoff(limit, is_high)
    grey = read_limit(
        rule.inconclusive_from, reader, in_percent=in_percent, title=cells.column.name
    )
    if grey.value > limit.value if is_high else grey.value < limit.value:
        raise InputError(
            Message("--inconclusive-from must lie on the negative side of the cut-off.")
        )
    return Cutoff(limit, is_high, grey)


def _high_is_positive(sign: str, rule: Rule, cells: ColumnCells) -> bool:
    by_sign = "high" if ">" in sign else "low" if sign else None
    if by_sign and rule.direction not in (None, by_sign):
        raise InputError(Message("The sign of the cut-off contradicts --direction. Keep one."))
    direction = rule.direction or by_sign
    if direction is None and cells.meanings.may_be_low:
        problem = Message(
            "In tests such as PCR and blocking ELISA, low values are positive. Which are "
            "positive in column {column}?",
            column=quoted(cells.column.name),
        )
        question = choose(problem, "direction", DIRECTIONS).about(cells.column.index)
        raise _for_its_test(question, rule, "low")
    return direction != "low"


def _one_sided(cutoff: Cutoff, found: Meanings) -> list[Message]:
    """The mark of a cut-off on another scale, such as 40 for ratios near 0.4."""
    if not found.measures or {"positive", "negative"} <= set(found.results.values()):
        return []
    values = [measure.value for measure in found.measures.values()]
    return [
        Message(
            "All values ({lowest:given} to {highest:given}) lie on one side of the cut-off "
            "({rule}). Check that it is on the same scale.",
            lowest=min(values),
            highest=max(values),
            rule=cutoff.rule,
        )
    ]
