"""Inputs that come as text: `field=value` on the command line, or a box on the page."""

import contextlib
import re
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from misclass_core.formulas import cells
from misclass_core.formulas.kinds import read_count, read_rate
from misclass_core.messages import InputError, Message
from misclass_core.phrases import shortened
from misclass_core.workbooks import kinds
from misclass_core.workbooks.declaration import Input, Template
from misclass_core.workbooks.formula.evaluation import evaluate

_LONGEST_TEXT = 255
_FIRST_SURE_DATE = date(1900, 3, 1)  # programs disagree about earlier ones
_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def read_settings(template: Template, settings: Iterable[str]) -> dict[str, Any]:
    """A field may also be given by its defined name, as `prevalence_tested`."""
    values = {}
    for setting in settings:
        field, equals, typed = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes field=value, as in tested=120, and got {setting!r}.")
        name = field.strip().lower().replace("-", "_").removeprefix(f"{template.name}_")
        if name in values:
            raise InputError(f"{name} is set twice. Give it once.")
        item = template.input(name)
        values[name] = _read(item, typed.strip()) if typed.strip() else None
    return values


def _read(item: Input, typed: str) -> Any:
    if not item.is_range:
        return _cell(item, typed)
    if typed.startswith("{") and typed.endswith("}"):
        typed = typed[1:-1]
    if item.parts:
        return [[_cell(item, cell.strip()) for cell in row.split(",")] for row in typed.split(";")]
    # With semicolons between them, names may hold commas and numbers may have decimal ones.
    return [_cell(item, cell.strip()) for cell in typed.split(";" if ";" in typed else ",")]


def _cell(item: Input, typed: str) -> Any:
    try:
        return read_typed(item.kind, typed)
    except InputError as error:
        advice = error.render()
        if isinstance(item.kind, kinds.Choice):
            advice = f"choose from {', '.join(item.kind.options)}"
        raise InputError(f"{item.name} is {shortened(typed)!r}: {advice}.") from error


def read_typed(kind: kinds.Kind, typed: str) -> Any:
    """What a cell would hold. A refusal says what to type, and leaves the naming to its caller."""
    if not typed:
        return None
    if isinstance(kind, kinds.Number):
        return _number(kind, typed)
    if isinstance(kind, kinds.Choice):
        if word := kind.word_for(typed):
            return word
        raise InputError(kind.rule)
    if len(typed) > _LONGEST_TEXT or _UNWRITABLE.search(typed):
        raise InputError(Message("type one line of at most {most} characters", most=_LONGEST_TEXT))
    # Only year-month-day is a date for certain; 01/02/2026 is kept as it was typed.
    if kind is kinds.DATE and re.fullmatch(r"\d{4}-\d\d-\d\d", typed):
        with contextlib.suppress(ValueError):
            if (day := date.fromisoformat(typed)) >= _FIRST_SURE_DATE:
                return day
    return typed


def _number(kind: kinds.Number, typed: str) -> float:
    read: Callable[[str], float] = read_count if kind.whole else cells.read_number
    if kind in kinds.RATES:
        read = read_rate
    advice = kind.rule
    try:
        number = read(typed)
        if evaluate(kind.accepts("x"), lambda _symbol: number):
            return number
    except cells.CellError as error:
        if str(error):
            advice = Message(
                "that could be two numbers; leave out a thousands mark, or end decimals in 0"
            )
    raise InputError(advice)
