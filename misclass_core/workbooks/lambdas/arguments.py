"""Reading each kind of argument into the symbols that `native` takes.

Each symbol holds the value, or "" if it was left out, or else the message that refuses it.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from misclass_core.formulas import kinds, ranges
from misclass_core.formulas.argument import Argument
from misclass_core.workbooks.formula.wording import NOTHING, quoted
from misclass_core.workbooks.lambdas.bindings import Bindings
from misclass_core.workbooks.lambdas.chain import chain
from misclass_core.workbooks.lambdas.names import Lambda, call
from misclass_core.workbooks.lambdas.speech import INPUT, by_word, first, lacking, literal, spoken
from misclass_core.workbooks.native.table import CELLS


class _Number(NamedTuple):
    """`amount` is the number as typed, and `taken` what it is taken for."""

    reader: str
    accepted: str
    taken: str = "amount"
    is_share: bool = True


def _whole(reader: str, least: int) -> _Number:
    accepted = (
        f"amount >= 0, taken >= {least}, amount <= {kinds.LARGEST_COUNT}, "
        "ABS(amount - taken) <= 1E-14*taken"
    )
    return _Number(reader, accepted, "ROUND(amount, 0)", is_share=False)


_PER_CENT = "IF(AND(amount >= 10, amount <= 100), amount/100, amount)"
_NUMBERS = {
    kinds.COUNT: _whole("READ_COUNT", 0),
    kinds.SIZE: _whole("READ_SIZE", 1),
    kinds.RATE: _Number("READ_RATE", "taken >= 0, taken <= 1", _PER_CENT),
    kinds.CONFIDENCE: _Number("READ_CONFIDENCE", "taken >= 0.5, taken <= 1 - 1E-9", _PER_CENT),
    kinds.SHARE: _Number("READ_SHARE", "taken >= 0, taken <= 1"),
    kinds.SHARE_INSIDE: _Number("READ_INNER_SHARE", "taken >= 1E-12, taken <= 1 - 1E-12"),
    kinds.MARGIN: _Number("READ_MARGIN", "taken >= 1E-12, taken <= 0.5"),
}
_RENAMED = {"conf": "confidence"}


def typed(argument: Argument) -> str:
    """The symbol of what was typed: a range if the kind takes one whole, else one value."""
    return f"typed_{argument.name}"


def is_missing(argument: Argument) -> str:
    cells = typed(argument)
    if argument.kind.takes_whole:
        return f"AND(IS_SINGLE({cells}), IS_EMPTY(PICK({cells}, 1, 1)))"
    return f"IS_EMPTY({cells})"


def reading(argument: Argument, lacks: Collection[str]) -> Bindings:
    """`lacks` are words that only the add-in takes."""
    if argument.kind is ranges.TABLE:
        return _table(argument)
    if argument.kind is ranges.GROUP_RATES:
        return _group_rates(argument)
    if argument.kind.choices:
        symbol, formula = f"{argument.name}_word", _choice(argument, lacks)
    else:
        symbol = _RENAMED.get(argument.name, argument.name)
        formula = call(_NUMBERS[argument.kind].reader, typed(argument), quoted(argument.label))
    if not argument.required:
        given = argument.default
        default = NOTHING if given is None else quoted(given) if isinstance(given, str) else given
        formula = call("IF", is_missing(argument), default, formula)
    return {symbol: formula}


def refused(argument: Argument, cell: str, advice: str = "") -> str:
    return call("REFUSED", cell, quoted(argument.label), literal(advice or argument.kind.advice))


def _choice(argument: Argument, lacks: Collection[str]) -> str:
    cell = typed(argument)
    offered = tuple(word for word in argument.kind.choices if word not in lacks)
    advice = f"choose from {kinds.quoted(offered)}"
    cases = {
        kinds.read_word(word): (
            quoted(word) if word in offered else lacking(f'{argument.name} "{word}"', advice)
        )
        for word in argument.kind.choices
    }
    return by_word(f"WORD({cell})", cases, refused(argument, cell, advice))


def _table(argument: Argument) -> Bindings:
    cells = typed(argument)
    misshapen = spoken(
        INPUT + "table has {height} x {width} cells; in this workbook, select the 4 counts alone, "
        "2 rows by 2 columns, without labels or totals",
        height=f"HEIGHT({cells})",
        width=f"WIDTH({cells})",
    )
    counts = {
        cell: call("READ_TABLE", cells, place // 2 + 1, place % 2 + 1)
        for place, cell in enumerate(CELLS)
    }
    counts[CELLS[0]] = first(
        (is_missing(argument), refused(argument, NOTHING)),
        (f"HAS_SHAPE({cells}, 2, 2)", counts[CELLS[0]]),
        otherwise=misshapen,
    )
    return counts


def _group_rates(argument: Argument) -> Bindings:
    cells, name = typed(argument), argument.name
    count = f"HEIGHT({cells})*WIDTH({cells})"
    too_many = INPUT + name + " has {count} cells; give one value, or two: one for each group"

    def rate(place: str, label: str) -> str:
        return call(_NUMBERS[kinds.RATE].reader, f"PICK({cells}, {place})", quoted(label))

    return {
        name: first(
            (f"{count} = 1", rate("1, 1", name)),
            (f"{count} = 2", rate("1, 1", f"{name} for group 1")),
            otherwise=spoken(too_many, count=count),
        ),
        f"{name}_2": first(
            (f"{count} = 2", rate(f"HEIGHT({cells}), WIDTH({cells})", f"{name} for group 2"))
        ),
    }


def _number_readers() -> Iterator[Lambda]:
    for kind, number in _NUMBERS.items():
        unread = literal(f"enter it as a number, not as text: {kind.advice}")
        advice = first(
            ("AND(ISTEXT(typed), ISERROR(amount), NOT(IS_EMPTY(typed)))", unread),
            otherwise=literal(kind.advice),
        )
        yield from chain(
            number.reader,
            ("typed", "label"),
            {"amount": f"NUMBER_IN(typed, {str(number.is_share).upper()})", "taken": number.taken},
            f"IF(IFERROR(AND({number.accepted}), FALSE), taken, REFUSED(typed, label, {advice}))",
        )


_LABEL = "table at row {down}, column {across} of the selection"
_NOT_ZERO = "an empty cell is not a zero: type 0 if there were no animals"
HELPERS = (
    *_number_readers(),
    *chain(
        "READ_TABLE",
        ("cells", "down", "across"),
        {
            "typed": "PICK(cells, down, across)",
            "label": spoken(_LABEL, down="down", across="across"),
        },
        f"IF(IS_EMPTY(typed), REFUSED(typed, label, {literal(_NOT_ZERO)}), "
        "READ_COUNT(typed, label))",
    ),
)
