"""The templates as boxes to type in. All that is shown comes from their declarations."""

import base64
from pathlib import Path

from misclass_core.figures import Language
from misclass_core.messages import InputError, Message, MisclassError
from misclass_core.page.forms.boxes import boxes_view
from misclass_core.page.forms.entries import Entries, example_typed
from misclass_core.page.shapes import Json, ShapeError, from_json
from misclass_core.page.views.answer import report_view
from misclass_core.reports.document import Report
from misclass_core.reports.making import Source, make_report, report_file
from misclass_core.workbooks import TEMPLATES, FilledTemplate, build_workbook, calculate

CHOICES = {
    "title": Message("No file? Type the counts"),
    "questions": [{"name": name, "question": t.question} for name, t in TEMPLATES.items()],
}
_TEXTS = {
    "back": Message("Back to the start"),
    "example": Message("Fill in the example"),
    "clear": Message("Empty the form"),
    "filled": Message("Download the form for Excel"),
    "paste": Message("You can paste cells from a spreadsheet."),
    "overflow": Message("Those cells do not fit from this box on, so nothing was pasted."),
}
_MARKED = Message("There are no figures until the marked boxes are put right.")


def view(name: str, typed: Json | None, language: Language) -> Json:
    """`typed` has the text in each box, by its key."""
    entries = _entries(name, typed, language)
    return {
        "title": entries.template.title,
        "purpose": entries.template.purpose,
        "texts": _TEXTS,
        "example": example_typed(entries.template, language),
        "answer": _answer(entries),
        **boxes_view(entries),
    }


def download(name: str, typed: Json, ending: str, language: Language) -> Json:
    """The report as a ".pdf", or the filled form as an ".xlsx"."""
    if ending not in (".pdf", ".xlsx"):
        raise ShapeError(f"no such kind of file: {ending}")
    entries = _entries(name, typed, language)
    try:
        report = _report(entries)
    except MisclassError as error:
        return {"notices": [error.reason]}
    content, notices = report_file(report, ending) if ending == ".pdf" else (_filled(entries), [])
    return {
        "name": report.write(report.title).replace(":", "") + ending,
        "content": base64.b64encode(content).decode(),
        "notices": notices,
    }


def _entries(name: str, typed: Json | None, language: Language) -> Entries:
    if name not in TEMPLATES:
        raise ShapeError(f"no such form: {name}")
    return Entries(TEMPLATES[name], from_json(dict[str, str], typed or {}), language)


def _answer(entries: Entries) -> Json:
    try:
        report = _report(entries)
    except MisclassError as error:
        return {"waiting" if entries.faults or entries.prompt else "problem": error.reason}
    # The counts are in view beside it already, so the table with the main result leads.
    report.body.grids.sort(key=lambda grid: not grid.key_rows)
    return report_view(report)


def _report(entries: Entries) -> Report:
    if entries.faults or entries.prompt:
        raise InputError(_MARKED if entries.faults else entries.prompt)
    name = entries.template.name
    report = make_report(Source(Path(name), FilledTemplate(name, entries.language, entries.values)))
    report.body.remarks[0] = Message("The figures were typed in, not read from a file.")
    return report


def _filled(entries: Entries) -> bytes:
    """The edition that needs no add-in, unless it would say less."""
    name, values = entries.template.name, entries.values
    alone, with_addin = (calculate(name, values, standalone=s)["sentence"] for s in (True, False))
    return build_workbook(
        name, standalone=alone == with_addin, language=entries.language, values=values
    )
