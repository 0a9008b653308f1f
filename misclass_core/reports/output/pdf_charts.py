"""The charts of the PDF."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, PolyLine, String
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, Table

from misclass_core.figures import Style
from misclass_core.phrases import shortened
from misclass_core.reports.document import (
    Bar,
    Content,
    Figure,
    Histogram,
    IntervalChart,
    LineChart,
    Report,
)
from misclass_core.reports.output.axes import SHARES, Axis, across_axis, count_axis, interval_axis
from misclass_core.reports.output.colours import RESULT_COLOURS
from misclass_core.reports.output.fonts import PLAIN
from misclass_core.workbooks import looks

INK, MUTED, RULE = HexColor(looks.INK), HexColor(looks.MUTED), HexColor(looks.RULE)
ACCENT, ALERT, TINT = HexColor(looks.ACCENT), HexColor(looks.ALERT), HexColor(looks.TINT)
_LINE_COLOURS = (ACCENT, ALERT, MUTED)
_EDGE = 16  # room for the outer tick labels
_LEFT, _BOTTOM = 34.0, 26.0
_TYPE = 7.5


def draw_intervals(
    chart: IntervalChart, report: Report, label: Callable[[Content], Flowable], width: float
) -> Flowable:
    """A table, so that labels are paragraphs and can mix fonts."""
    axis, plot_width = interval_axis(chart), 0.62 * width
    height = 17 if len(chart.bars) <= 6 else 12
    ticks = Drawing(plot_width, 12)
    style: Style = "given" if chart.of_ratios else "given_percent"
    for tick in axis.ticks:
        ticks.add(_text(_x(axis, tick, plot_width), 2, report.write(Figure(tick, style))))
    rows: list[list[Any]] = [
        [label(shortened(report.write(bar.label), 44)), _bar(bar, axis, plot_width, height)]
        for bar in chart.bars
    ]
    flush = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("TOP", "BOTTOM", "RIGHT", "LEFT")]
    commands: list[Any] = [*flush, ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return Table([*rows, ["", ticks]], [width - plot_width, plot_width], style=commands)


def _bar(bar: Bar, axis: Axis, width: float, height: float) -> Drawing:
    drawing, y = Drawing(width, height), height / 2
    for tick in axis.ticks:
        colour = MUTED if axis.is_log and tick == 1 else RULE
        drawing.add(_stroke(_x(axis, tick, width), 0, _x(axis, tick, width), height, colour))
    lower, upper = (_x(axis, limit, width) for limit in (bar.lower, bar.upper))
    drawing.add(_stroke(lower, y, upper, y, ACCENT, 1.6))
    for end in axis.open_ends(bar):
        base = _x(axis, end, width)
        tip = base + (7 if end == axis.ticks[-1] else -7)
        drawing.add(
            Polygon([base, y - 3.5, tip, y, base, y + 3.5], fillColor=ACCENT, strokeColor=None)
        )
    if bar.value is not None and not (axis.is_log and bar.value in (0, math.inf)):
        drawing.add(Circle(_x(axis, bar.value, width), y, 3, fillColor=ACCENT, strokeColor=None))
    return drawing


def _x(axis: Axis, value: float, width: float) -> float:
    return _EDGE + axis.position(value) * (width - 2 * _EDGE)


class _Columns:
    """Named columns of one width, against a vertical axis."""

    def __init__(
        self, names: Sequence[str], axis: Axis, ticks: Sequence[str], width: float, height: float
    ) -> None:
        self.drawing, self._axis = Drawing(width, height), axis
        self.top, self.step = height - 12, (width - _LEFT) / len(names)
        for tick, text in zip(axis.ticks, ticks, strict=True):
            self.drawing.add(_stroke(_LEFT, self.y(tick), width, self.y(tick), RULE))
            self.drawing.add(_text(_LEFT - 4, self.y(tick) - 3, text, "end"))
        room = 6 + max(stringWidth(name, PLAIN, _TYPE) for name in names)
        for place in range(0, len(names), math.ceil(room / self.step)):
            self.drawing.add(_text(self.x(place + 0.5), _BOTTOM - 11, names[place]))

    def x(self, place: float) -> float:
        return _LEFT + place * self.step

    def y(self, value: float) -> float:
        return _BOTTOM + self._axis.position(value) * (self.top - _BOTTOM)


def draw_periods(chart: IntervalChart, report: Report, width: float, height: float) -> Flowable:
    axis = interval_axis(chart)
    ticks = [report.write(Figure(tick, "given_percent")) for tick in axis.ticks]
    plot = _Columns(chart.periods, axis, ticks, width, height)
    size, places = min(plot.step / 3, 3), {name: n for n, name in enumerate(chart.periods)}
    for bar in chart.bars:
        x = plot.x(places[report.write(bar.label)] + 0.5)
        plot.drawing.add(_stroke(x, plot.y(bar.lower), x, plot.y(bar.upper), ACCENT, size / 2))
        if bar.value is not None:
            plot.drawing.add(Circle(x, plot.y(bar.value), size, fillColor=ACCENT, strokeColor=None))
    return plot.drawing


def draw_histogram(chart: Histogram, report: Report, width: float, height: float) -> Flowable:
    axis = count_axis(chart)
    ticks = [report.write(Figure(tick, "count")) for tick in axis.ticks]
    plot = _Columns([report.write(each.label) for each in chart.bins], axis, ticks, width, height)
    for place, each in enumerate(chart.bins):
        x, colour = plot.x(place + 0.5), HexColor(RESULT_COLOURS[each.result])
        if each.animals:
            plot.drawing.add(_stroke(x, _BOTTOM, x, plot.y(each.animals), colour, plot.step - 2))
    x = plot.x(chart.cutoff)
    anchor = "start" if 2 * chart.cutoff < len(chart.bins) else "end"
    plot.drawing.add(_stroke(x, _BOTTOM, x, plot.top + 2, ALERT, 1.2))
    plot.drawing.add(_text(x, plot.top + 4, report.write(chart.rule), anchor))
    plot.drawing.add(_text((_LEFT + width) / 2, 2, report.write(chart.across)))
    return plot.drawing


def draw_lines(chart: LineChart, report: Report, width: float, height: float) -> Flowable:
    drawing, across = Drawing(width, height), across_axis(chart)
    left, right, bottom, top = _LEFT, 0.58 * width, _BOTTOM, height - 6

    def place(x: float, y: float) -> tuple[float, float]:
        return (
            left + across.position(x) * (right - left),
            bottom + SHARES.position(y) * (top - bottom),
        )

    for tick in across.ticks:
        x = place(tick, 0)[0]
        drawing.add(_stroke(x, bottom, x, top, RULE))
        figure = Figure(tick, "count" if chart.counts_across else "given_percent")
        drawing.add(_text(x, bottom - 11, report.write(figure)))
    for tick in SHARES.ticks:
        y = place(0, tick)[1]
        drawing.add(_stroke(left, y, right, y, RULE))
        drawing.add(_text(left - 4, y - 3, report.write(Figure(tick, "given_percent")), "end"))
    drawing.add(_text((left + right) / 2, 2, report.write(chart.across)))
    for index, (line, colour) in enumerate(zip(chart.lines, _LINE_COLOURS, strict=False)):
        key_y = top - 10 - 14 * index
        key = [(right + 16, key_y), (right + 32, key_y)]
        if len(line.points) == 1:
            for x, y in (place(*line.points[0]), (right + 24, key_y)):
                drawing.add(Circle(x, y, 3.5, fillColor=colour, strokeColor=None))
        else:
            for points in ([place(*point) for point in line.points], key):
                flat = [number for point in points for number in point]
                shape = PolyLine(flat, strokeColor=colour, strokeWidth=1.5)
                if index:
                    shape.strokeDashArray = [4, 2]  # for black-and-white printers
                drawing.add(shape)
        drawing.add(_text(right + 38, key_y - 3, report.write(line.label), "start"))
    return drawing


def _stroke(x1: float, y1: float, x2: float, y2: float, colour: Any, width: float = 0.5) -> Line:
    return Line(x1, y1, x2, y2, strokeColor=colour, strokeWidth=width)


def _text(x: float, y: float, text: str, anchor: Any = "middle") -> String:
    return String(x, y, text, fontName=PLAIN, fontSize=_TYPE, fillColor=MUTED, textAnchor=anchor)
