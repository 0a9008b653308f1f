"""Calls of the workbook's functions in an engine, and how they compare with the add-in's."""

import re
from functools import cache
from itertools import takewhile

import ironcalc
import pytest
from xlsxwriter.utility import xl_range

from misclass_core.formulas import CATALOGUE
from misclass_core.formulas.outputs import is_failure
from misclass_core.workbooks.lambdas import build_functions_workbook
from support.engines import IronCalc

EMPTY_SHEET = 1
BLANK = object()  # a reference to an empty cell, where None is an argument left out
ERROR = "#DIV/0!"
ROOM = 6  # rows, and columns, for each argument and each result
FIGURE = re.compile(r"(\d+(?:\.\d+)?)")
THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")


def load(content):
    return IronCalc.load(content).model


@cache
def _without_examples():
    model = load(build_functions_workbook())
    model.range_clear_contents(0, 1, 1, 100, 5)
    return model.to_bytes()


def _put(engine, row, column, value):
    place = EMPTY_SHEET, row + 1, column + 1
    if value == ERROR:
        engine.enter(place, "=1/0")
    elif value is not None and value is not BLANK:
        engine.put(place, value)


def _reference(engine, top, left, value):
    if value is None:
        return ""
    rows = value if isinstance(value, list) else [[value]]
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            _put(engine, top + down, left + across, cell)
    return xl_range(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)


def _until_empty(cells):
    return list(takewhile(lambda cell: cell not in (None, []), cells))


def _result(engine, top):
    rows = _until_empty(
        _until_empty(engine[EMPTY_SHEET, top + down, across] for across in range(1, ROOM + 1))
        for down in range(1, ROOM + 1)
    )
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def run(calls, engine=None):
    """Each call is a formula, or a name and arguments, which are put in cells of their own."""
    engine = engine or IronCalc(ironcalc.load_from_bytes(_without_examples()))
    for number, call in enumerate(calls):
        top = number * ROOM
        if not isinstance(call, str):
            cells = (_reference(engine, top, ROOM * n, cell) for n, cell in enumerate(call[1:], 1))
            call = f"={call[0]}({','.join(cells)})"
        engine.enter((EMPTY_SHEET, top + 1, 1), call)
    engine.recalculate()
    return [_result(engine, number * ROOM) for number in range(len(calls))]


def by_addin(call):
    return CATALOGUE[call[0]](*(None if cell is BLANK else cell for cell in call[1:]))


def same_words(found, wanted):
    """Thousands are not set apart here, and an exact half such as 6.25 may round the other way."""
    ours, theirs = (FIGURE.split(THOUSANDS.sub("", text)) for text in (found, wanted))
    return ours[::2] == theirs[::2] and all(map(_same_figure, ours[1::2], theirs[1::2]))


def _same_figure(one, other):
    if "." not in other or len(one) != len(other) or one.find(".") != other.find("."):
        return float(one) == float(other)
    return abs(int(one.replace(".", "")) - int(other.replace(".", ""))) <= 1


def agrees(found, wanted, floor=1e-12):
    """To 1 part in a million. `floor` is for a difference that is 0 but for rounding."""
    if isinstance(wanted, list):
        return (
            isinstance(found, list)
            and len(found) == len(wanted)
            and all(agrees(*pair, floor) for pair in zip(found, wanted, strict=True))
        )
    if isinstance(wanted, str):
        return isinstance(found, str) and same_words(found, wanted)
    return isinstance(found, float) and found == pytest.approx(wanted, rel=1e-6, abs=floor)


def differences(calls, alike=agrees, engine=None):
    pairs = zip(calls, run(calls, engine), map(by_addin, calls), strict=True)
    return [(call, found, wanted) for call, found, wanted in pairs if not alike(found, wanted)]


def is_refusal(found):
    return is_failure(found) and "please report it" not in found
