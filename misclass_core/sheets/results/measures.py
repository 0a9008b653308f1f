"""Test values as laboratories write them (0,45  1:80  <10  >640  45%), and the cut-off rule."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import Cell, folded, text_of
from misclass_core.sheets.questions import choose
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import Result, split_result

_SIGNS = {"≤": "<=", "=<": "<=", "≥": ">=", "=>": ">=", "=": ""}
_PARTS = re.compile(r"'?(<=|>=|=<|=>|[<>≤≥=])? ?(.+?) ?(%)?")
_TITRE = re.compile(r"0?1 ?[:/] ?(\d+|\d{1,3}(?:[., ]\d{3})+)")
_TIME = re.compile(r"(\d+):(\d\d)(?::00)?(?: am)?")
_DECIMAL = re.compile(r"[-+]?(?:\d+|\d*([.,])\d+)(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1.280: a thousand, or just over one?
TITRE_FORMS = ("titre", "time")
_MINUTES_A_DAY = 1440
_MARKS = {"point": ".", "comma": ","}


class Measure(NamedTuple):
    value: float  # of a titre, the dilution: 80 for 1:80
    sign: str = ""  # <, <=, > or >= for a value beyond the range of the test
    form: str = ""  # "%", "titre", or "time" for a titre that a spreadsheet took for a time

    def extremes(self) -> tuple[float, float]:
        """The lowest and highest value that it may stand for."""
        if not self.sign:
            return self.value, self.value
        far = math.inf if ">" in self.sign else -math.inf
        near = self.value if "=" in self.sign else math.nextafter(self.value, far)
        return min(near, far), max(near, far)

    def written(self, sign: str) -> Message:
        """After that sign, in the reader's decimal mark: "≥ 0,4", "≥ 1:80" or "< 35%"."""
        return Message(
            "{before}{value:given}{after}",
            before=f"{sign} {'1:' if self.form in TITRE_FORMS else ''}".lstrip(),
            value=self.value,
            after="%" if self.form == "%" else "",
        )


class MeasureReader:
    """Reads the values of one column, which settle among them what a doubtful one means."""

    def __init__(self, cells: Iterable[Cell], decimal_mark: str | None, title: str) -> None:
        self._has_thousands = not Heading(title).says("small-values")
        bodies = [_parts(cell)[1] for cell in cells if isinstance(cell, str)]
        shown = {
            number[1]
            for body in bodies
            if (number := _DECIMAL.fullmatch(body)) and number[1] and not _EITHER.fullmatch(body)
        }
        self._mark = _MARKS[decimal_mark] if decimal_mark else "".join(shown)

    def read(self, cell: Cell) -> Measure | None:
        if not isinstance(cell, str):
            return Measure(cell) if math.isfinite(cell) else None
        sign, body, percent = _parts(cell)
        if titre := _TITRE.fullmatch(body):
            return Measure(float(re.sub(r"\D", "", titre[1])), sign, "titre")
        if time := _TIME.fullmatch(body):
            return titre_from_time((60 * int(time[1]) + int(time[2])) / _MINUTES_A_DAY, True)
        value = self._number(body, is_percent=bool(percent))
        return Measure(value, sign, percent) if value is not None and math.isfinite(value) else None

    def _number(self, text: str, *, is_percent: bool) -> float | None:
        if (either := _EITHER.fullmatch(text)) and self._has_thousands and not is_percent:
            if len(self._mark) != 1:
                problem = Message(
                    "{value} could be a number with decimals or a number in the thousands. "
                    "Which is the decimal mark?",
                    value=quoted(text),
                )
                raise choose(problem, "decimal_mark", list(_MARKS))
            return float(text.replace(either[1], "." if either[1] == self._mark else ""))
        if _DECIMAL.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        return None


def _parts(cell: Cell) -> tuple[str, str, str]:
    with_word = split_result(cell)
    parts = _PARTS.fullmatch(with_word[1] if with_word else folded(cell))
    sign, body, percent = parts.groups("") if parts else ("", "", "")
    return _SIGNS.get(sign, sign), body, percent


def titre_from_time(days: float, shown_as_time: bool = False) -> Measure | None:
    """Excel stores a typed 1:40 as the time 01:40, and 1:80 as 0.0972 of a day (1 h 80 min).

    Only the dilutions of the usual series are taken back, so that no real time or ratio is.
    """
    minutes = days * _MINUTES_A_DAY - 60
    dilution = round(minutes)
    if abs(minutes - dilution) > 0.01 or dilution < (2 if shown_as_time else 60):
        return None
    is_in_series = 10**20 % dilution == 0 or 3**12 % dilution == 0
    return Measure(dilution, form="time") if is_in_series else None


@dataclass(frozen=True)
class Cutoff:
    """Positive from `limit` upwards or downwards; inconclusive between it and `grey`."""

    limit: Measure  # with the sign < or >, the limit itself is not positive
    high_is_positive: bool
    grey: Measure | None = None

    @property
    def rule(self) -> Message:
        inclusive, strict = ("≥", ">") if self.high_is_positive else ("≤", "<")
        return self.limit.written(strict if self.limit.sign == strict else inclusive)

    def classify(self, measure: Measure) -> Result | None:
        """None when a censored value could lie on either side."""
        lowest, highest = map(self._of_value, measure.extremes())
        return lowest if lowest == highest else None

    def _of_value(self, value: float) -> Result:
        side = 1 if self.high_is_positive else -1
        beyond = side * (value - self.limit.value)
        if beyond > 0 or (beyond == 0 and self.limit.sign not in ("<", ">")):
            return "positive"
        is_grey = self.grey is not None and side * (value - self.grey.value) >= 0
        return "inconclusive" if is_grey else "negative"


def read_limit(typed: Cell, reader: MeasureReader, *, in_percent: bool, title: str) -> Measure:
    """A cut-off, which must be on the scale of its column."""
    limit = reader.read(typed)
    if limit is None:
        raise InputError(
            Message(
                "The cut-off {value} is not a number or a titre. Write it as 0.4, 0,4 or 1:80.",
                value=quoted(text_of(typed)),
            )
        )
    if in_percent and limit.form != "%" and abs(limit.value) <= 1:
        raise InputError(
            Message(
                "The values are percentages, so write the cut-off with %: "
                "{hundredfold:given}% or {value:given}%.",
                hundredfold=100 * limit.value,
                value=limit.value,
            )
        )
    if limit.form == "%" and not in_percent and "%" not in title:
        raise InputError(
            Message(
                "The cut-off is a percentage and the values are not. Write it on their scale: "
                "{value:given} or {hundredth:given}.",
                value=limit.value,
                hundredth=limit.value / 100,
            )
        )
    return limit._replace(form="%") if in_percent else limit
