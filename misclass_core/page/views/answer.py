"""The report as the page shows it."""

from misclass_core.messages import Message
from misclass_core.page.shapes import Json
from misclass_core.page.views.charts import MOST_ROWS, chart_view, rest_named
from misclass_core.page.work import Work
from misclass_core.phrases import Text
from misclass_core.reports.document import DATA, METHOD, WARNINGS, Grid, Report
from misclass_core.reports.sections.findings import Findings

_LOWER = Findings(0.95).limit_headings[0].text


def answer_view(work: Work) -> Json:
    if work.report:
        return report_view(work.report)
    if work.problem:
        return {"problem": work.problem}
    if work.question:
        waiting = Message("There are no figures until the question about the sheet is answered.")
        return {"waiting": waiting, "hasQuestion": True}
    waiting = Message("There are no figures until the marked boxes are put right.")
    return {"waiting": waiting, "hasFaults": True}


def report_view(report: Report) -> Json:
    body = report.body

    def notes(title: Message, messages: list[Message]) -> Json:
        once = {report.write(message): message for message in messages}
        return {"title": title, "items": list(once.values())}

    return {
        "title": report.write(report.title),
        "details": [[label, text] for label, text in report.details.values() if text],
        "sentences": report.write_all(body.answer),
        "warnings": notes(WARNINGS, body.warnings),
        "charts": [chart_view(chart, report) for chart in body.charts],
        "grids": [_grid(grid, report) for grid in (*body.grids, *body.lists)],
        "notes": [notes(DATA, body.remarks), notes(METHOD, body.methods)],
    }


def _is_lower(heading: Text) -> bool:
    return isinstance(heading, Message) and heading.text == _LOWER


def _grid(grid: Grid, report: Report) -> Json:
    rows = [
        {"cells": list(map(report.write, row)), "isKey": index in grid.key_rows}
        for index, row in enumerate(grid.rows)
        if index < MOST_ROWS or index in grid.key_rows[-1:]
    ]
    header = list(map(report.write, grid.header))
    return {
        "header": header,
        "rows": rows,
        "labels": grid.labels,
        "estimates": [place for place, after in enumerate(grid.header[1:]) if _is_lower(after)],
        "note": grid.note,
        "more": rest_named(len(grid.rows) - len(rows)),
    }
