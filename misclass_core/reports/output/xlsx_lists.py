"""The workbook's sheets of animals: those to act on, and every result."""

from collections.abc import Sequence
from typing import Any

from misclass_core.messages import Message
from misclass_core.reports.document import Figure, Grid, Report
from misclass_core.reports.output.xlsx_charts import write_text
from misclass_core.workbooks.looks import BASE, LOOKS

_ROWS_MEASURED = 200
_NARROWEST, _WIDEST = 10, 40
_ROWS_IN_A_SHEET = 1_048_576


def write_lists(book: Any, report: Report) -> None:
    if lists := report.body.lists:
        _write_sheet(book, report, report.write(Message("To act on")), lists)
    name = report.write(Message("All animals"))
    room = _ROWS_IN_A_SHEET - 1
    for number, grid in enumerate(_joined([make() for make in report.body.registers], room), 1):
        sheet = _write_sheet(book, report, name if number == 1 else f"{name} {number}", [grid])
        sheet.autofilter(0, 0, len(grid.rows), len(grid.header) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)


def _joined(grids: Sequence[Grid], room: int) -> list[Grid]:
    """The results of several tests go one under another, in as many sheets as they need."""
    rows = [row for grid in grids for row in grid.rows]
    return [
        Grid(grids[0].header, rows[start : start + room], labels=grids[0].labels)
        for start in range(0, len(rows), room)
    ]


def _write_sheet(book: Any, report: Report, name: str, grids: Sequence[Grid]) -> Any:
    sheet, line = book.add_worksheet(name), 0
    sides = ({"align": "right"}, {"align": "left"})
    plain = [book.add_format(BASE | side) for side in sides]
    heading = [book.add_format(BASE | LOOKS["heading"] | side) for side in sides]
    widths: dict[int, int] = {}
    for grid in grids:
        for index, row in enumerate((grid.header, *grid.rows)):
            for column, cell in enumerate(row):
                shown = (plain if index else heading)[column < grid.labels]
                if isinstance(cell, Figure):
                    sheet.write_number(line, column, cell.value, shown)
                else:
                    write_text(sheet, line, column, report.write(cell), shown)
                if index < _ROWS_MEASURED:
                    widths[column] = max(widths.get(column, _NARROWEST), len(report.write(cell)))
            line += 1
        write_text(sheet, line, 0, report.write(grid.note or ""), plain[1])
        line += 2
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 3, _WIDEST))
    sheet.ignore_errors({"number_stored_as_text": f"A1:Z{min(line, _ROWS_IN_A_SHEET)}"})
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    return sheet
