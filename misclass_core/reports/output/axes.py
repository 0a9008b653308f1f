"""Round limits and tick marks for the charts."""

import math
from typing import NamedTuple

from misclass_core.reports.document import Bar, Histogram, IntervalChart, LineChart

_WIDEST_RATIO = 1e6


class Axis(NamedTuple):
    ticks: list[float]
    is_log: bool = False

    def open_ends(self, bar: Bar) -> list[float]:
        """The ends of the axis past which the bar goes on."""
        first, last = self.ticks[0], self.ticks[-1]
        return [first] * (bar.lower < first) + [last] * (bar.upper > last * (1 + 1e-9))

    def position(self, value: float) -> float:
        """From 0 at the first tick to 1 at the last."""
        scale = math.log if self.is_log else float
        first, last = self.ticks[0], self.ticks[-1]
        inside = min(max(value, first), last)
        return (scale(inside) - scale(first)) / (scale(last) - scale(first))


SHARES = Axis([0, 0.25, 0.5, 0.75, 1])


def interval_axis(chart: IntervalChart) -> Axis:
    if not chart.of_ratios:
        return _from_zero(max(bar.upper for bar in chart.bars))
    figures = [x for b in chart.bars for x in (b.value, b.lower, b.upper) if x is not None]
    closed = [x for x in (1.0, *figures) if 0 < x < math.inf]
    # An open end needs room to be seen.
    lowest = min(closed) / (3 if 0 in figures else 1)
    highest = max(closed) * (3 if math.inf in figures else 1)
    first = math.floor(math.log10(min(max(lowest, 1 / _WIDEST_RATIO), 0.5)))
    last = math.ceil(math.log10(max(min(highest, _WIDEST_RATIO), 2)))
    return Axis([10.0**power for power in range(first, last + 1)], is_log=True)


def across_axis(chart: LineChart) -> Axis:
    if not chart.counts_across:
        return SHARES
    return _from_zero(max(5, *(x for line in chart.lines for x, _ in line.points)))


def count_axis(chart: Histogram) -> Axis:
    return _from_zero(max(5, *(each.animals for each in chart.bins)))


def _from_zero(highest: float) -> Axis:
    highest = highest or 0.01
    unit = 10.0 ** math.floor(math.log10(highest / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if 6 * unit * factor >= highest)
    return Axis([step * count for count in range(math.ceil(highest / step - 1e-9) + 1)])
