"""The charts of the workbook, drawn by the spreadsheet from a second sheet of values."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from misclass_core.messages import Message
from misclass_core.phrases import shortened
from misclass_core.reports.document import Bin, Chart, Histogram, IntervalChart, LineChart, Report
from misclass_core.reports.output.axes import SHARES, Axis, across_axis, count_axis, interval_axis
from misclass_core.reports.output.colours import RESULT_COLOURS
from misclass_core.workbooks.looks import ACCENT, ALERT, MUTED, RULE, number_format

_FONT = {"size": 8, "color": MUTED, "bold": False}


def write_text(sheet: Any, row: int, column: int, text: str, shown: Any = None) -> None:
    """Never a formula, a number or a link. XlsxWriter would take <r>…</r> as its own markup."""
    if text:
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, shown)
    else:
        sheet.write_blank(row, column, None, shown)


class ChartMaker:
    def __init__(self, book: Any, report: Report) -> None:
        self._book, self._report = book, report
        self._sheet: Any = None
        self._column = 0

    def make(self, chart: Chart, size: dict[str, int]) -> Any:
        if isinstance(chart, IntervalChart):
            made = self._intervals(chart)
        else:
            made = self._lines(chart) if isinstance(chart, LineChart) else self._histogram(chart)
        made.set_title({"none": True})
        made.set_chartarea({"border": {"none": True}})
        made.set_size(size)
        return made

    def _intervals(self, chart: IntervalChart) -> Any:
        axis = interval_axis(chart)
        least, most = axis.ticks[0], axis.ticks[-1]
        labels = [shortened(self._report.write(bar.label), 44) for bar in chart.bars]
        places = dict(zip(labels, range(len(labels)), strict=True))

        def store(heading: str, values: Sequence[str | float]) -> str:
            """A period with no results keeps its place."""
            spaced = [values[places[name]] if name in places else "" for name in chart.periods]
            return self._store(heading, spaced or values)

        # A bar with no estimate hangs from its lower end, and has no dot.
        dots = [bar.value is not None and least <= bar.value <= most for bar in chart.bars]
        values = [
            min(max(bar.lower if bar.value is None else bar.value, least), most)
            for bar in chart.bars
        ]
        pairs = list(zip(values, chart.bars, strict=True))
        categories = self._store(self._report.write(chart.title), chart.periods or labels)
        made = self._book.add_chart({"type": "line"})
        made.add_series(
            {
                "categories": categories,
                "values": store(self._report.write(Message("Interval")), values),
                "line": {"none": True},
                "marker": {"type": "none"},
                "y_error_bars": {
                    "type": "custom",
                    "minus_values": store("−", [v - max(b.lower, least) for v, b in pairs]),
                    "plus_values": store("+", [min(b.upper, most) - v for v, b in pairs]),
                    "line": {"color": ACCENT, "width": 1.5},
                    "end_style": 0,
                },
            }
        )
        marks: list[tuple[str, list[float | str], dict[str, Any]]] = [
            (
                self._report.write(Message("Estimate")),
                [value if has_dot else "" for value, has_dot in zip(values, dots, strict=True)],
                {"marker": _dot(ACCENT)},
            )
        ]
        for end, arrow, side in ((least, "▼", "above"), (most, "▲", "below")):
            ends: list[float | str] = [end if end in axis.open_ends(b) else "" for b in chart.bars]
            label = {"series_name": True, "position": side, "font": {"color": ACCENT}}
            if end in ends:
                marks.append((arrow, ends, {"marker": {"type": "none"}, "data_labels": label}))
        for name, heights, look in marks:
            series = {"name": name, "categories": categories, "values": store(name, heights)}
            made.add_series(series | {"line": {"none": True}} | look)
        made.set_legend({"none": True})
        made.set_x_axis({"num_font": _FONT, "label_position": "low", "line": {"color": MUTED}})
        made.set_y_axis(self._axis(axis, is_share=not axis.is_log) | {"crossing": int(axis.is_log)})
        return made

    def _histogram(self, chart: Histogram) -> Any:
        """The cut-off has a column to itself, in which an error bar draws the line."""
        write, axis = self._report.write, count_axis(chart)
        bins = [*chart.bins[: chart.cutoff], Bin("", 0, ""), *chart.bins[chart.cutoff :]]
        categories = self._store(write(chart.across), [write(each.label) for each in bins])
        made, line = (
            self._book.add_chart({"type": "column"}),
            self._book.add_chart({"type": "line"}),
        )
        made.add_series(
            {
                "categories": categories,
                "values": self._store(write(chart.title), [each.animals for each in bins]),
                "points": [{"fill": {"color": RESULT_COLOURS.get(b.result, RULE)}} for b in bins],
                "gap": 8,
            }
        )
        tops: list[float | str] = ["" if each.result else axis.ticks[-1] for each in bins]
        side = "right" if 2 * chart.cutoff < len(chart.bins) else "left"
        line.add_series(
            {
                "name": write(chart.rule),
                "categories": categories,
                "values": self._store(write(chart.rule), tops),
                "line": {"none": True},
                "data_labels": {"series_name": True, "position": side, "font": _FONT},
                "y_error_bars": {
                    "type": "percentage",
                    "value": 100,
                    "direction": "minus",
                    "line": {"color": ALERT, "width": 1.5},
                    "end_style": 0,
                },
            }
        )
        made.combine(line)
        made.set_legend({"none": True})
        made.set_x_axis({"num_font": _FONT, "name": write(chart.across), "name_font": _FONT})
        made.set_y_axis(self._axis(axis, is_share=False))
        return made

    def _lines(self, chart: LineChart) -> Any:
        made = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        across = self._report.write(chart.across)
        for line, colour in zip(chart.lines, (ACCENT, ALERT, MUTED), strict=False):
            name, is_dot = self._report.write(line.label), len(line.points) == 1
            dash = "solid" if colour == ACCENT else "dash"
            stroke = {"color": colour, "width": 1.75, "dash_type": dash}
            made.add_series(
                {
                    "name": name,
                    "categories": self._store(across, [x for x, _ in line.points]),
                    "values": self._store(name, [y for _, y in line.points]),
                    "line": {"none": True} if is_dot else stroke,
                    "marker": _dot(colour) if is_dot else {"type": "none"},
                }
            )
        x_axis = self._axis(across_axis(chart), is_share=not chart.counts_across)
        made.set_x_axis(x_axis | {"name": across, "name_font": _FONT})
        made.set_y_axis(self._axis(SHARES, is_share=True))
        made.set_legend({"font": _FONT})
        return made

    def _axis(self, axis: Axis, *, is_share: bool) -> dict[str, Any]:
        step = axis.ticks[1] - axis.ticks[0]
        language = self._report.language
        shares = "0%" if step >= 0.01 else number_format("given_share", language)
        others = number_format("ratio", language) if axis.is_log else "0"
        return {
            "min": axis.ticks[0],
            "max": axis.ticks[-1],
            **({"log_base": 10} if axis.is_log else {"major_unit": step}),
            "num_format": shares if is_share else others,
            "num_font": _FONT,
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": RULE}},
        }

    def _store(self, heading: str, values: Sequence[str | float]) -> str:
        if self._sheet is None:
            self._sheet = self._book.add_worksheet(self._report.write(Message("Chart data")))
            self._sheet.set_column(0, 20, 24)
            # An empty print area keeps this sheet out of a PDF of the whole workbook.
            self._sheet.print_area("ZY1:ZZ1")
        for row, value in enumerate((heading, *values)):
            if isinstance(value, str):
                write_text(self._sheet, row, self._column, value)
            else:
                self._sheet.write_number(row, self._column, value)
        letter = xl_col_to_name(self._column)
        self._column += 1
        return f"='{self._sheet.name}'!${letter}$2:${letter}${len(values) + 1}"


def _dot(colour: str) -> dict[str, Any]:
    return {"type": "circle", "size": 7, "fill": {"color": colour}, "border": {"color": colour}}
