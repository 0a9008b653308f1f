"""Dates into periods and amounts into classes: a step from records to records."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, get_args

from misclass_core.formulas import kinds
from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, all_quoted, quoted, rows_named, sentences
from misclass_core.reports.classes import (
    class_names,
    is_amount,
    read_amounts,
    read_classes,
    usual_edges,
)
from misclass_core.reports.dates import (
    A_YEAR,
    When,
    is_date,
    may_be_year_first,
    orders_shown,
    period_name,
    read_date,
    read_number_as_date,
)
from misclass_core.reports.factors import MOST_LEVELS
from misclass_core.reports.records import with_fields
from misclass_core.reports.request import DateOrder, Period, Request
from misclass_core.reports.settings import Settings
from misclass_core.reports.units import names_a_unit
from misclass_core.sheets import Reading, TestRecords
from misclass_core.sheets.cells.sheet import Cell, text_of
from misclass_core.sheets.questions import Option, Question, offer

PERIOD_LABELS: dict[Period, Message] = {
    "week": Message("week"),
    "month": Message("month"),
    "quarter": Message("quarter"),
    "year": Message("year"),
}
ORDER_LABELS: dict[DateOrder, Message] = {
    "dmy": Message("the day comes first (03/04 is 3 April)"),
    "mdy": Message("the month comes first (03/04 is 4 March)"),
    "ymd": Message("the year comes first (26/03/04 is 4 March 2026)"),
}
_MOSTLY = 0.7
_MANY = 8  # different dates or amounts
_MOST_MONTHS: dict[Period, float] = {"week": 2, "month": 30, "quarter": 72, "year": math.inf}


@dataclass(frozen=True)
class Timeline:
    """Of a column that was put into periods."""

    column: str  # as it was typed
    period: Period
    numbers: dict[str, int]  # of each period, by its name

    @property
    def names(self) -> list[str]:
        """In order, with the periods that have no animals."""
        first, last = min(self.numbers.values()), max(self.numbers.values())
        return [period_name(number, self.period) for number in range(first, last + 1)]


@dataclass
class Regrouping:
    labels: dict[str, dict[Cell, str]] = field(default_factory=dict)  # by column; "" is unknown
    timeline: Timeline | None = None
    warnings: list[Message] = field(default_factory=list)

    def apply(self, test: TestRecords) -> TestRecords:
        if not self.labels:
            return test
        changes: list[Mapping[Cell, Cell]] = [self.labels.get(name, {}) for name in test.groups]
        groups = {
            old: tuple(change.get(cell, cell) for change, cell in zip(changes, old, strict=True))
            for old in {record.groups for record in test.records}
        }
        cells = [groups[record.groups] for record in test.records]
        return replace(test, records=with_fields(test.records, groups=cells))


def usual_grouping(heading: str, cells: Sequence[Cell]) -> dict[str, Any]:
    """The fields of a request to start from, for a column of dates or of many amounts."""
    tally = Counter(cell for cell in cells if cell != "")
    if not tally or names_a_unit(heading):
        return {}
    if _mostly(tally, is_date):
        order = next(iter(orders_shown(tally)), "dmy")
        dates = list(filter(None, (read_date(cell, order) for cell in tally)))
        months = [12 * when.year + when.month for when in dates]
        fits = (p for p, most in _MOST_MONTHS.items() if max(months) - min(months) < most)
        return {"period": next(p for p in fits if all(when.number(p) for when in dates))}
    if len(tally) <= _MANY or not _mostly(tally, is_amount):
        return {}
    written = usual_edges(tally, heading)
    return {"classes": (f"{heading}={';'.join(written)}",)} if written else {}


def _mostly(tally: Counter[Cell], holds: Callable[[Cell], object]) -> bool:
    return sum(n for cell, n in tally.items() if holds(cell)) >= _MOSTLY * tally.total() > 0


def pointer_to_flags(heading: str, cells: Sequence[Cell]) -> Message | None:
    """Where each of many dates or amounts is a group of its own."""
    count = len(set(cells) - {""})
    usual = usual_grouping(heading, cells) if count > _MANY else {}
    if not usual:
        return None
    warning = Message(
        "Each of the {count:count} different values in column {column} is a group of its own.",
        count=count,
        column=quoted(heading),
    )
    [(name, value)] = usual.items()
    typed = value if name == "period" else f'"{value[0].replace(";", ",")}"'
    return Advised(warning, Message("To join them, add {flag}.", flag=f"--{name} {typed}"))


def find_regrouping(tests: Sequence[TestRecords], reading: Reading, request: Request) -> Regrouping:
    """Once for all tests, so that a column of dates is read in one way."""
    found = Regrouping()
    if request.period is None:
        _ask_for_a_period(tests, reading)
    if request.period is None and not request.classes:
        return found
    names = filter(None, (request.by, request.exposure, *request.factors))
    headings = {name: reading.heading(name) for name in names}
    tallies = {
        name: Counter(cell for test in tests for cell in test.cells(name) if cell != "")
        for name in headings
    }
    for text in request.classes:
        name, edges = read_classes(text, headings)
        amounts = read_amounts(tallies[name], headings[name], request.decimal_mark)
        if not _mostly(tallies[name], amounts.get):
            raise InputError(
                Message(
                    "Classes take numbers in one unit, and column {column} holds {cells}.",
                    column=quoted(headings[name]),
                    cells=all_quoted(list(map(text_of, amounts)) or [""], 4),
                )
            )
        found.labels[name] = class_names(amounts, edges)
    if request.period is not None:
        others = {name: tally for name, tally in tallies.items() if name not in found.labels}
        _add_periods(found, others, headings, Settings(vars(request)))
    for name, labels in found.labels.items():
        found.warnings += _unplaced(tests, name, headings[name], labels)
    return found


def _ask_for_a_period(tests: Sequence[TestRecords], reading: Reading) -> None:
    for name in reading.choices.factors:
        dates = Counter(tests[0].cells(name))
        if len(dates) > MOST_LEVELS and _mostly(dates, is_date):
            problem = Message(
                "Column {column} has too many dates to compare one by one. Which period should "
                "join them?",
                column=quoted(reading.heading(name)),
            )
            options = {str(p): Option(label, {"period": p}) for p, label in PERIOD_LABELS.items()}
            raise offer(problem, "period", options)


def _unplaced(
    tests: Sequence[TestRecords], name: str, heading: str, labels: Mapping[Cell, str]
) -> list[Message]:
    lacking = {
        record.place: text_of(cell)
        for test in tests
        for record, cell in zip(test.records, test.cells(name), strict=True)
        if not labels.get(cell)
    }
    if not lacking:
        return []
    return [
        Message(
            "Some cells of column {column} fit no period or class, and count as not given: "
            "{cells} ({rows}).",
            column=quoted(heading),
            cells=all_quoted(list(dict.fromkeys(lacking.values())), 4),
            rows=rows_named(list(lacking)),
        )
    ]


def _add_periods(
    found: Regrouping,
    tallies: Mapping[str, Counter[Cell]],
    headings: Mapping[str, str],
    settings: Settings,
) -> None:
    period: Period = settings.required("period", kinds.one_of(Period))
    given = settings.optional("date_order", kinds.one_of(DateOrder))
    dated = [name for name, tally in tallies.items() if _mostly(tally, is_date)]
    dated = dated or [n for n, t in tallies.items() if _mostly(t, _any_date)]
    if not dated:
        raise InputError(
            Message(
                "--period takes a column of dates with their years, such as 2026-01-31, "
                "31/01/2026 or 31 Jan 2026. There is none among: {columns}.",
                columns=all_quoted(list(headings.values())),
            )
        )
    for name in dated:
        tally, column = tallies[name], quoted(headings[name])
        order = _order(tally, period, given, column)
        numbers = {cell: _period_of(cell, order, period) for cell in tally}
        if not _mostly(tally, numbers.get):
            problem = Message(
                "The dates in column {column} do not show the {period}. Choose a longer period.",
                column=column,
                period=PERIOD_LABELS[period],
            )
            raise InputError(problem)
        named = {n: period_name(n, period) for n in set(numbers.values()) if n}
        found.labels[name] = {cell: named.get(n or 0, "") for cell, n in numbers.items()}
        found.timeline = found.timeline or Timeline(name, period, {v: n for n, v in named.items()})
        found.warnings += _half_converted(tally, column) + _far_apart(named, period, column)


def _any_date(cell: Cell) -> When | None:
    return read_date(cell, "dmy") or read_date(cell, "mdy") or read_number_as_date(cell)


def _period_of(cell: Cell, order: DateOrder, period: Period) -> int | None:
    when = read_date(cell, order) or read_number_as_date(cell)
    return when.number(period) if when else None


def _order(tally: Counter[Cell], period: Period, given: DateOrder | None, column: str) -> DateOrder:
    shown = orders_shown(tally)
    year_first = may_be_year_first(tally)
    if given and (given in shown or not shown or (given == "ymd" and year_first)):
        return given
    if given:
        raise InputError(
            Message(
                "{cell} in column {column} is no date if {order}.",
                cell=quoted(text_of(next(iter(shown.values())))),
                column=column,
                order=ORDER_LABELS[given],
            )
        )
    either = (c for c in tally if _period_of(c, "dmy", period) != _period_of(c, "mdy", period))
    doubtful = list(shown.values()) or [cell for cell in [next(either, "")] if cell]
    if year_first:
        doubtful = [next(filter(is_date, tally))]
    elif len(shown) == 1 or not doubtful:
        return next(iter(shown), "dmy")
    prompt = Message(
        "In column {column}, the dates could be read in more than one way ({cells}). What "
        "comes first?",
        column=column,
        cells=all_quoted(list(map(text_of, doubtful))),
    )
    orders = get_args(DateOrder)[: 2 + year_first]
    options = {order: Option(ORDER_LABELS[order], {"date_order": order}) for order in orders}
    way_out = Message("Add --date-order dmy for the day, or --date-order mdy for the month.")
    if year_first:
        way_out = sentences(Message("If it is the year, add --date-order ymd."), way_out)
    raise Question(prompt, way_out, "date_order", options)


def _half_converted(tally: Counter[Cell], column: str) -> list[Message]:
    """A spreadsheet set to the other order turns 03/04 round, and leaves 13/04 as text."""
    real = [c for c in tally if re.fullmatch(r"\d{4}-\d\d-\d\d", text_of(c))]
    texts = [cell for cell in tally.keys() - real if is_date(cell)]
    is_split = all(int(text_of(cell)[-2:]) <= 12 for cell in real) and all(
        orders_shown([cell]) for cell in texts
    )
    warning = Message(
        "In column {column}, only the days up to the 12th are stored as dates, and the others as "
        "text. The spreadsheet has probably swapped their day and month: check them.",
        column=column,
    )
    return [warning] if is_split and min(len(real), len(texts)) > 2 else []


def _far_apart(names: Mapping[int, str], period: Period, column: str) -> list[Message]:
    """One mistyped year would pull the trend its way."""
    numbers, a_year = sorted(names), 52 if period == "week" else A_YEAR[period]
    gap, before, after = max(((b - a, a, b) for a, b in pairwise(numbers)), default=(0, 0, 0))
    if len(numbers) < 3 or gap <= max(2 * a_year, (numbers[-1] - numbers[0]) / 2):
        return []
    warning = Message(
        "Column {column} has no date between {before} and {after}. Check the years: a mistyped "
        "one distorts the trend.",
        column=column,
        before=names[before],
        after=names[after],
    )
    return [warning]
