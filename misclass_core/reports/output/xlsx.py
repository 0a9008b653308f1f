"""The report as a workbook of plain values, which opens the same without the add-in."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from misclass_core.figures import Style
from misclass_core.messages import Message
from misclass_core.reports import document
from misclass_core.reports.document import Chart, Content, Figure, Grid, Report
from misclass_core.reports.output.xlsx_charts import ChartMaker, write_text
from misclass_core.reports.output.xlsx_lists import write_lists
from misclass_core.workbooks.looks import BASE, LOOKS, MUTED, number_format

_FIGURE_COLUMNS = 6
_LABEL_WIDTH, _FIGURE_WIDTH = 30, 12  # in characters of the 11-point default font
_CHART_HEIGHT = 180  # points
_ROW_HEIGHT = 15
_ROWS_BEFORE_WARNINGS = 30
_ONE_PAGE = 1050  # points of height that still print legibly when shrunk to A4
_WRAPPED = {"text_wrap": True, "shrink": False}


def write_xlsx(report: Report) -> tuple[bytes, list[Message]]:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": report.write(report.title)})
        maker = ChartMaker(book, report)
        page = _Page(book, report, Message("Report"), maker)
        write_lists(book, report)
        if further := report.body.charts[1:]:
            _Page(book, report, Message("Charts"), maker).write_charts(further)
        page.write()
    return content.getvalue(), []


class _Page:
    def __init__(self, book: Any, report: Report, name: Message, maker: ChartMaker) -> None:
        self._book, self._report, self._maker = book, report, maker
        self._sheet = book.add_worksheet(report.write(name))
        self._formats: dict[str, Any] = {}
        self._row, self._height = 0, 0.0
        self._columns = max(
            _FIGURE_COLUMNS, *(len(grid.header) - 1 for grid in report.body.grids), 0
        )
        last = (row[-1] for grid in report.body.grids for row in grid.rows)
        words = (len(report.write(cell)) for cell in last if isinstance(cell, Message))
        self._last_width = max(_FIGURE_WIDTH, *words, 0)  # a verdict may stand there
        self._width = _LABEL_WIDTH + (self._columns - 1) * _FIGURE_WIDTH + self._last_width

    def write(self) -> None:
        report, body = self._report, self._report.body
        self._paragraph(report.write(report.title), "title", spare=10)
        for label, text in report.details.values():
            self._cells(0, 0, label, self._format("hint"))
            self._cells(1, self._columns, text, self._format("result_label", **_WRAPPED))
            self._next(_ROW_HEIGHT * _lines(text, self._width - _LABEL_WIDTH))
        self._next(8)
        for sentence in report.write_all(body.answer):
            self._paragraph(sentence, "sentence", spare=5)
        is_long = sum(len(grid.rows) for grid in body.grids) > _ROWS_BEFORE_WARNINGS
        for part in (self._warnings, self._results) if is_long else (self._results, self._warnings):
            part()
        self._heading(document.DATA)
        for remark in report.write_all(body.remarks):
            self._paragraph(remark, "footer")
        self._heading(document.METHOD)
        self._paragraph(
            " ".join([*report.write_all(body.methods), report.made_with]), "footer", spare=6
        )
        self._next(36)
        line = self._format("hint", top=1, top_color=MUTED)
        self._cells(0, 0, document.PLACE_AND_DATE, line)
        self._cells(2, self._columns, document.SIGNATURE, line)
        self._set_up_page()

    def write_charts(self, charts: Sequence[Chart]) -> None:
        self._charts(charts)
        self._set_up_page()

    def _results(self) -> None:
        for grid in self._report.body.grids:
            self._grid(grid)
        self._charts(self._report.body.charts[:1])

    def _charts(self, charts: Sequence[Chart]) -> None:
        size = {"width": 7 * self._width + 30, "height": _CHART_HEIGHT * 4 // 3 - 6}
        for chart in charts:
            self._heading(chart.title)
            self._sheet.insert_chart(self._row, 0, self._maker.make(chart, size), {"y_offset": 3})
            self._next(_CHART_HEIGHT)  # in one row, which no page break can cut

    def _warnings(self) -> None:
        if warnings := self._report.write_all(self._report.body.warnings):
            self._heading(document.WARNINGS)
        for warning in warnings:
            self._paragraph(warning, "warnings", spare=4)

    def _set_up_page(self) -> None:
        sheet = self._sheet
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, self._columns - 1, _FIGURE_WIDTH)
        sheet.set_column(self._columns, self._columns, self._last_width)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": f"A1:Z{self._row}"})
        sheet.set_paper(9)
        sheet.set_margins(0.6, 0.6, 0.6, 0.6)
        sheet.center_horizontally()
        sheet.fit_to_pages(1, 1 if self._height <= _ONE_PAGE else 0)

    def _grid(self, grid: Grid) -> None:
        """Figures keep to the right, and the label takes the columns that they leave."""
        last_of_label = self._columns + 1 - len(grid.header)
        label_width = _LABEL_WIDTH + last_of_label * _FIGURE_WIDTH
        self._next(8)
        for index, (label, *figures) in enumerate((grid.header, *grid.rows), -1):
            is_key = index in grid.key_rows
            look = "heading" if index < 0 else "result_label"
            lines = _lines(self._report.write(label), label_width)
            self._cells(0, last_of_label, label, self._format(look, is_key, **_WRAPPED))
            for column, figure in enumerate(figures, last_of_label + 1):
                if isinstance(figure, Figure) and math.isfinite(figure.value):
                    shown = self._format("result", is_key, num_format=self._number_format(figure))
                    self._sheet.write_number(self._row, column, figure.value, shown)
                else:
                    shown = self._format(look, is_key, align="right", **_WRAPPED)
                    self._cells(column, column, figure, shown)
                    width = self._last_width if column == self._columns else _FIGURE_WIDTH
                    lines = max(lines, _lines(self._report.write(figure), width + 1))
            self._next(2 + 13 * lines)
        if grid.note:
            self._paragraph(self._report.write(grid.note), "footer")

    def _number_format(self, figure: Figure) -> str | int:
        """As many decimals as the PDF shows."""
        language = self._report.language
        fixed: dict[Style, str] = {"p": "p", "given": "given", "given_percent": "given_share"}
        if figure.style in fixed:
            return number_format(fixed[figure.style], language)
        if figure.style == "count":
            return number_format("animals" if figure.value % 1 else "count", language)
        written = self._report.write(figure)
        if "e" in written:
            return "0.00E+00"
        decimals = written.rstrip("%").partition("." if language == "en" else ",")[2]
        digits = f"0.{'0' * len(decimals)}".rstrip(".") + ("%" if figure.style == "percent" else "")
        return str(number_format("index", language)).replace("0.00", digits)

    def _heading(self, text: Message) -> None:
        self._next(8)
        self._paragraph(self._report.write(text), "heading")

    def _paragraph(self, text: str, look: str, spare: float = 2) -> None:
        """A merged cell does not grow with its text, so its height is worked out here."""
        size = LOOKS[look].get("font_size", BASE["font_size"])
        self._cells(0, self._columns, text, self._format(look))
        self._next(spare + 1.3 * size * _lines(text, int(self._width * 11.5 / size)))

    def _cells(self, first: int, last: int, content: Content, shown: Any) -> None:
        if last > first:
            self._sheet.merge_range(self._row, first, self._row, last, "", shown)
        write_text(self._sheet, self._row, first, self._report.write(content), shown)

    def _next(self, height: float) -> None:
        self._sheet.set_row(self._row, min(height, 409))
        self._row += 1
        self._height += height

    def _format(self, look: str, is_key: bool = False, **more: Any) -> Any:
        properties = BASE | LOOKS[look] | {"valign": "vcenter"} | more
        properties |= {"bold": True} if is_key else {}
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]


def _lines(text: str, width: int) -> int:
    return max(1, len(textwrap.wrap(text, width)))
