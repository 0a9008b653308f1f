"""Making sheets as laboratories save them, and reporting on them."""

import csv
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pypdf
import pytest

from misclass_core.reports import (
    Question,
    Request,
    make_report,
    open_source,
    save_report,
    write_json,
)

SAMPLES = Path(__file__).with_name("samples")
SURVEY = (11, 95, 6, 4)  # positives, tested, inconclusive, missing: the invented survey's counts


def survey_rows():
    with (SAMPLES / "clean.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def as_text(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def save_csv(folder, rows, delimiter=";"):
    path = folder / "sheet.csv"
    path.write_bytes(as_text(rows, delimiter).encode())
    return path


def save_xlsx(folder, rows, edit=None, **more_sheets):
    book = openpyxl.Workbook()
    for name, content in {"Sheet": rows, **more_sheets}.items():
        sheet = book.active if name == "Sheet" else book.create_sheet(name)
        for row in content:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book.active)
    book.save(folder / "sheet.xlsx")
    return folder / "sheet.xlsx"


def repack(path, part, change):
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w") as package:
        for name, content in (parts | {part: changed}).items():
            package.writestr(name, content)
    return path


def column(folder, cells, heading="Result", save=save_csv):
    return save(folder, [["Animal", heading], *([f"A{n}", c] for n, c in enumerate(cells, 1))])


def report_of(path, **request):
    return make_report(open_source(path), Request(**request))


def figures(path, **request):
    return json.loads(write_json(report_of(path, **request)))


def counts(data):
    prevalence, excluded = data["prevalence"], data["excluded"]
    return (prevalence["positives"], prevalence["tested"], *excluded.values())


def warned(data, words):
    return any(words in warning for warning in data["warnings"])


def by_test(data):
    return {test["name"]: (test["positives"], test["tested"]) for test in data["tests"]}


def left_out(data):
    return {int(row["row"]): row["reason"] for row in data["source"]["other_rows"]}


def rivals(path, **request):
    """Under the column or rule that each adds, the request that takes it."""
    request = Request(**request)
    taken = {}
    for rival in open_source(path).reading(request).rivals:
        [change] = rival.changes.values()
        taken[change if isinstance(change, str) else change[-1]] = vars(rival.taken(request))
    return taken


def remarks(path, **request):
    return " ".join(map(str, report_of(path, **request).body.remarks))


def asked(path, **request):
    with pytest.raises(Question) as raised:
        report_of(path, **request)
    return raised.value


def answered(path, *answers, **request):
    """The figures after these answers, each of which must be asked for and offered."""
    for answer in answers:
        question = asked(path, **request)
        chosen = [answer] if isinstance(answer, str) else answer
        assert not question.choices or set(chosen) <= set(question.choices), question.render()
        request = vars(question.answer(Request(**request), answer))
    return figures(path, **request)


def pdf_pages(report, folder):
    save_report(report, folder / "report.pdf", replace=True)
    pages = pypdf.PdfReader(folder / "report.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def xlsx_cells(report, folder):
    save_report(report, folder / "report.xlsx", replace=True)
    book = openpyxl.load_workbook(folder / "report.xlsx")
    return [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
