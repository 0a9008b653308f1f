"""A report's charts as positions from 0 to 1, ready to draw."""

import math
from collections.abc import Sequence

from misclass_core.figures import Style
from misclass_core.messages import Message
from misclass_core.page.shapes import Json
from misclass_core.phrases import Text
from misclass_core.reports.document import (
    Bar,
    Chart,
    Figure,
    Histogram,
    IntervalChart,
    LineChart,
    Report,
)
from misclass_core.reports.output.axes import SHARES, Axis, across_axis, count_axis, interval_axis

MOST_ROWS = 60
_LETTERS_ACROSS = 56  # that fit under a plot


def chart_view(chart: Chart, report: Report) -> Json:
    if isinstance(chart, Histogram):
        drawn = _histogram(chart, report)
    elif isinstance(chart, LineChart):
        drawn = _lines(chart, report)
    else:
        drawn = _over_time(chart, report) if chart.periods else _intervals(chart, report)
    return {"title": report.write(chart.title), **drawn}


def rest_named(rest: int) -> Message | None:
    return Message("The workbook has {rest:count} more.", rest=rest) if rest else None


def _intervals(chart: IntervalChart, report: Report) -> Json:
    axis, bars = interval_axis(chart), chart.bars[:MOST_ROWS]
    return {
        "ticks": _ticks(axis, "given" if chart.of_ratios else "given_percent", report),
        "bars": [_bar(bar, axis, report) for bar in bars],
        "more": rest_named(len(chart.bars) - len(bars)),
    }


def _bar(bar: Bar, axis: Axis, report: Report) -> Json:
    value = None if axis.is_log and bar.value in (0, math.inf) else bar.value
    return {
        "label": report.write(bar.label),
        "at": None if value is None else axis.position(value),
        "from": axis.position(bar.lower),
        "to": axis.position(bar.upper),
        "openEnds": list(map(axis.position, axis.open_ends(bar))),
    }


def _lines(chart: LineChart, report: Report) -> Json:
    across = across_axis(chart)
    return {
        "across": report.write(chart.across),
        "ticks": _ticks(across, "count" if chart.counts_across else "given_percent", report),
        "upTicks": _ticks(SHARES, "given_percent", report),
        "lines": [
            {
                "label": report.write(line.label),
                "points": [[across.position(x), SHARES.position(y)] for x, y in line.points],
            }
            for line in chart.lines
        ],
    }


def _over_time(chart: IntervalChart, report: Report) -> Json:
    axis = interval_axis(chart)
    places = {name: (index + 0.5) / len(chart.periods) for index, name in enumerate(chart.periods)}
    return {
        "ticks": _named_ticks(chart.periods, report),
        "upTicks": _ticks(axis, "given_percent", report),
        "periods": [
            _bar(bar, axis, report) | {"place": places[str(bar.label)]} for bar in chart.bars
        ],
    }


def _histogram(chart: Histogram, report: Report) -> Json:
    axis = count_axis(chart)
    return {
        "across": report.write(chart.across),
        "ticks": _named_ticks([each.label for each in chart.bins], report),
        "upTicks": _ticks(axis, "count", report),
        "bins": [{"to": axis.position(each.animals), "result": each.result} for each in chart.bins],
        "cutoff": {"at": chart.cutoff / len(chart.bins), "label": report.write(chart.rule)},
    }


def _named_ticks(labels: Sequence[Text], report: Report) -> list[Json]:
    """Under the middle of each column, or of every few where they would overlap."""
    names = list(map(report.write, labels))
    step = math.ceil(len(names) * (max(map(len, names)) + 2) / _LETTERS_ACROSS)
    return [{"at": (i + 0.5) / len(names), "label": names[i]} for i in range(0, len(names), step)]


def _ticks(axis: Axis, style: Style, report: Report) -> list[Json]:
    return [
        {
            "at": axis.position(tick),
            "label": report.write(Figure(tick, style)),
            "isNeutral": axis.is_log and tick == 1,
        }
        for tick in axis.ticks
    ]
