"""The operators and built-in functions that templates may use.

Excel 2016, LibreOffice and Google Sheets all have them under these names, with no `_xlfn` prefix.
They are stricter here than there: arithmetic on text or on an empty cell is a fault in a template.
"""

import math
import operator
from collections.abc import Callable
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Any

from scipy import special

_WIDE = Context(prec=400)


def as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return str(value).upper() if isinstance(value, bool) else f"{_decimal(value):f}"


def _decimal(number: float) -> Decimal:
    """A spreadsheet rounds what it would show, which is 15 digits."""
    return Decimal(f"{number + 0.0:.15g}")


def _rounded(number: float, decimals: float, rule: str) -> Decimal:
    rounded = _decimal(number).quantize(Decimal(1).scaleb(-int(decimals)), rule, _WIDE)
    return rounded if rounded else abs(rounded)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _cells(value: Any) -> list[Any]:
    return [cell for row in value for cell in row] if isinstance(value, list) else [value]


def _numbers(*values: Any) -> list[float]:
    return [cell for value in values for cell in _cells(value) if _is_number(cell)]


def _rank(value: Any, other: Any) -> tuple[int, Any]:
    """Numbers sort before text, which ignores case; an empty cell is both 0 and ""."""
    if value is None:
        value = "" if isinstance(other, str) else 0
    return (1, value.casefold()) if isinstance(value, str) else (0, value)


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    return lambda left, right: compare(_rank(left, right), _rank(right, left))


def _arithmetic(combine: Callable[[float, float], float]) -> Callable[[Any, Any], float]:
    return lambda left, right: combine(left + 0.0, right + 0.0)


def _binomial(successes: float, trials: float, chance: float, cumulative: bool) -> float:
    if not cumulative:
        failures = trials - successes
        logarithm = special.xlogy(successes, chance) + special.xlog1py(failures, -chance)
        return math.exp(logarithm - special.betaln(successes + 1, failures + 1)) / (trials + 1)
    if successes == trials:
        return 1.0
    return float(special.betaincc(successes + 1, trials - successes, chance))


def _sum_if(keys: Any, wanted: float, amounts: Any) -> float:
    pairs = zip(_cells(keys), _cells(amounts), strict=True)
    return math.fsum(_numbers(*(amount for key, amount in pairs if key == wanted)))


def _sum_product(*ranges: Any) -> float:
    rows = zip(*map(_cells, ranges), strict=True)
    return math.fsum(math.prod(row) for row in rows if all(map(_is_number, row)))


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(math.pow),
    "&": lambda left, right: as_text(left) + as_text(right),
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
}

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "AND": lambda *conditions: all(conditions),
    "BETADIST": lambda x, alpha, beta: float(special.betainc(alpha, beta, x)),
    "BINOMDIST": _binomial,
    "CHAR": lambda code: chr(int(code)),
    "CHOOSE": lambda number, *values: values[int(number) - 1],
    "COUNT": lambda *values: len(_numbers(*values)),
    "COUNTIF": lambda values, wanted: _numbers(values).count(wanted),
    "EXP": math.exp,
    "FIXED": lambda number, decimals, _plain: f"{_rounded(number, decimals, ROUND_HALF_UP):f}",
    "INDEX": lambda rows, row, column=1: rows[int(row) - 1][int(column) - 1],
    "INT": lambda number: math.floor(_decimal(number)),
    # Python has no error values to find: a fault in a formula raises instead.
    "ISERROR": lambda _value: False,
    "ISNUMBER": _is_number,
    "LEFT": lambda text, length: as_text(text)[: int(length)],
    "LEN": lambda text: len(as_text(text)),
    "LN": math.log,
    "LOG10": math.log10,
    "MATCH": lambda wanted, values, _exactly: _cells(values).index(wanted) + 1,
    "MAX": lambda *values: max(_numbers(*values), default=0),
    "MID": lambda text, start, length: text[int(start) - 1 :][: int(length)],
    "MIN": lambda *values: min(_numbers(*values), default=0),
    "NORMSDIST": lambda z: float(special.ndtr(z)),
    "NORMSINV": lambda chance: float(special.ndtri(chance)),
    "NOT": operator.not_,
    "OR": lambda *conditions: any(conditions),
    "ROUND": lambda number, decimals: float(_rounded(number, decimals, ROUND_HALF_UP)),
    "ROUNDUP": lambda number, decimals: float(_rounded(number, decimals, ROUND_UP)),
    "SMALL": lambda values, rank: sorted(_numbers(values))[int(rank) - 1],
    "SQRT": math.sqrt,
    "SUBSTITUTE": lambda text, old, new: as_text(text).replace(old, new),
    # Only as 102, the count of numbers in rows that show; a row in use is written showing.
    "SUBTOTAL": lambda _kind, values: len(_numbers(values)),
    "SUM": lambda *values: math.fsum(_numbers(*values)),
    "SUMIF": _sum_if,
    "SUMPRODUCT": _sum_product,
    "TINV": lambda tails, freedom: -float(special.stdtrit(int(freedom), tails / 2)),
    "TRIM": lambda text: " ".join(filter(None, as_text(text).split(" "))),
}
