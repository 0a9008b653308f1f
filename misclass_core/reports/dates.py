"""Dates as people type them, and the weeks, months, quarters and years that they fall in."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from misclass_core.reports.request import DateOrder, Period
from misclass_core.sheets.cells.sheet import Cell, folded
from misclass_core.sheets.vocabulary import MONTHS

_TIME = re.compile(r"[t ,]+\d\d?[:h]\d\d.*")
_IN_NUMBERS = re.compile(r"\b\d+ ?([-/. ]) ?\d+ ?\1 ?\d+|^\d{4}[-/]\d\d?$|^\d\d?[-/]\d{4}$")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_MOST_WORDS = 4  # as in "terça-feira, 5 de maio de 2026", beside the month
_YEARS = range(1900, 2100)
_LAST_SHORT_YEAR = 68  # 69 is 1969, as in strptime
_SERIAL_NUMBERS = range(25_569, 73_051)  # a spreadsheet's days, from 1970 to 2099
_DAY_ZERO = date(1899, 12, 30)
A_YEAR: dict[Period, int] = {"month": 12, "quarter": 4, "year": 1}


class When(NamedTuple):
    """A part that was not written is 0."""

    year: int
    month: int = 0
    day: int = 0

    def number(self, period: Period) -> int | None:
        """One more for each period. None if the date does not say which."""
        if period == "week":
            return (date(*self).toordinal() - 1) // 7 if self.day else None
        if period != "year" and not self.month:
            return None
        return A_YEAR[period] * (12 * self.year + max(self.month - 1, 0)) // 12


def period_name(number: int, period: Period) -> str:
    if period == "week":
        year, week, _ = date.fromordinal(7 * number + 1).isocalendar()
        return f"{year}-W{week:02}"
    year, part = divmod(number, A_YEAR[period])
    return f"{year}" + {"month": f"-{part + 1:02}", "quarter": f"-Q{part + 1}"}.get(period, "")


@lru_cache(maxsize=1024)
def month_of(word: str) -> int:
    """0 for any other word."""
    return next((n for n, name in enumerate(MONTHS, 1) if name.fullmatch(folded(word))), 0)


@lru_cache(maxsize=16384)
def read_date(cell: Cell, order: DateOrder) -> When | None:
    """Only what is plainly a date: for a bare number, see `read_number_as_date`."""
    text = _TIME.sub("", folded(cell)) if isinstance(cell, str) else ""
    numbers, words = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    months = list(filter(None, map(month_of, words)))
    if not 0 < len(numbers) <= 3 or max(map(len, numbers)) > 4 or len(words) > _MOST_WORDS + 1:
        return None
    is_year_first = len(numbers[0]) == 4 or (order == "ymd" and list(map(len, numbers)) == [2] * 3)
    year, *rest = numbers if is_year_first else (numbers[-1], *numbers[:-1])
    if months:
        rest.insert(0, str(months[-1]))  # "mar" may be a Tuesday, and a weekday comes first
    elif not _IN_NUMBERS.search(text):
        return None
    elif len(rest) == 2 and not is_year_first and order == "dmy":
        rest.reverse()
    # "12 Mar" and "Mar 12" are days of some year, and "Mar-12" is a month.
    lacks_year = len(rest) == 1 and len(year) == 2 and not re.fullmatch(r"[a-z.]+[-/']\d\d", text)
    if len(rest) > 2 or len(year) not in (2, 4) or lacks_year:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
    return _valid(century + int(year), *map(int, rest))


def read_number_as_date(cell: Cell) -> When | None:
    """A year, 20260105, or a date that has lost its format."""
    whole = re.fullmatch(r"(\d{4,8})(?:[.,]\d+)?", folded(cell))
    if whole and (parts := _COMPACT.fullmatch(whole[1])):
        return _valid(*map(int, parts.groups()))
    if whole and int(whole[1]) in _SERIAL_NUMBERS:
        return When(*(_DAY_ZERO + timedelta(int(whole[1]))).timetuple()[:3])
    return When(int(whole[1])) if whole and int(whole[1]) in _YEARS else None


def _valid(year: int, month: int, day: int | None = None) -> When | None:
    try:
        date(year, month, 1 if day is None else day)
    except ValueError:
        return None
    return When(year, month, day or 0) if year in _YEARS else None


def orders_shown(cells: Iterable[Cell]) -> dict[DateOrder, Cell]:
    """Each order that some cell allows alone, with that cell."""
    shown: dict[DateOrder, Cell] = {}
    for cell in cells:
        day_first, month_first = read_date(cell, "dmy"), read_date(cell, "mdy")
        if bool(day_first) != bool(month_first):
            shown.setdefault("dmy" if day_first else "mdy", cell)
    return shown


def may_be_year_first(cells: Iterable[Cell]) -> bool:
    """26-01-15 is a date either way, but days that are taken for years spread over decades."""
    usual = {c: when for c in cells if (when := read_date(c, "dmy") or read_date(c, "mdy"))}
    turned = [when.year for cell in usual if (when := read_date(cell, "ymd"))]
    years = {when.year for when in usual.values()}
    return len(turned) == len(usual) and len(set(turned)) < len(years)


def is_date(cell: Cell) -> bool:
    return bool(read_date(cell, "dmy") or read_date(cell, "mdy"))
