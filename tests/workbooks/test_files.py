"""The workbooks as files: what is committed, and what Excel and other programs will accept."""

import html
import io
import itertools
import math
import re
import zipfile
from functools import cache
from pathlib import Path
from unittest import mock

import openpyxl
import pytest

from misclass_core.formulas import CATALOGUE
from misclass_core.workbooks import TEMPLATES, build_workbook, calculate
from misclass_core.workbooks.__main__ import FUNCTIONS_FILE, published
from misclass_core.workbooks.kinds import FreeText
from support.built import blank, parsed
from workbooks.scenarios import FAULTS, scenarios

COMMITTED = Path(__file__).parents[2] / "workbook_templates"
# Each was in Excel 2003 already, and is in LibreOffice and Google Sheets under the same name.
EVERYWHERE = """ABS AND BINOMDIST CHAR CHOOSE COUNT COUNTIF EXP FIXED IF INDEX INT ISERROR ISNUMBER
LEFT LEN LN LOG10 MATCH MAX MID MIN NORMSDIST NORMSINV NOT OR ROUND ROUNDUP SMALL SQRT SUBSTITUTE
SUM SUMIF SUMPRODUCT TRIM BETADIST SUBTOTAL TINV"""
LITERAL = re.compile(r'"((?:[^"]|"")*)"')


@cache
def generated():
    with mock.patch(f"{published.__module__}.build_workbook", blank):
        return dict(published())


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode("utf-8") for name in archive.namelist()}


def contents(content):
    """What a user would find, without last digits and details that vary between libraries."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for sheet, stored in zip(
        book, openpyxl.load_workbook(io.BytesIO(content), data_only=True), strict=True
    ):
        yield sheet.title, sorted(map(str, sheet.merged_cells.ranges)), sheet.print_area
        yield [row.height for row in sheet.row_dimensions.values()]
        yield [round(column.width) for column in sheet.column_dimensions.values()]
        yield [
            (str(v.sqref), v.formula1, v.formula2, v.prompt, v.error)
            for v in sheet.data_validations.dataValidation
        ]
        for cell in itertools.chain.from_iterable(sheet.iter_rows()):
            if cell.value is not None:
                typed = getattr(cell.value, "text", cell.value)  # an array formula is an object
                yield cell.coordinate, typed, cell.number_format, cell.fill.fgColor.rgb
                yield stored[cell.coordinate].value
    yield {name: (d.attr_text, d.hidden, d.comment) for name, d in book.defined_names.items()}
    yield re.findall("<(?:c:f|a:t)>([^<]*)", parts(content).get("xl/charts/chart1.xml", ""))


def test_the_committed_templates_are_not_stale():
    remedy = "run: python -m misclass_core.workbooks workbook_templates"
    found = {path.relative_to(COMMITTED) for path in COMMITTED.rglob("[!~]*.xlsx")}
    assert found == set(generated()), remedy
    for path, fresh in generated().items():
        committed = (COMMITTED / path).read_bytes()
        if parts(committed) != parts(fresh):
            for old, new in itertools.zip_longest(contents(committed), contents(fresh)):
                wanted = pytest.approx(new, rel=1e-10) if isinstance(new, float) else new
                assert old == wanted, f"{path} is stale; {remedy}"


def test_the_same_inputs_give_the_same_bytes():
    assert build_workbook("cutoff") == generated()[Path("cutoff.xlsx")]


def test_the_forms_keep_within_what_excel_2016_accepts():
    for path, content in generated().items():
        if path == FUNCTIONS_FILE:
            continue
        sheets = "".join(xml for name, xml in parts(content).items() if "worksheets/sheet" in name)
        assert "<f " not in sheets, "an array formula"
        assert re.findall(r'<c r="\w+" s="\d+"><f>[^<]*</f><v></v>', sheets) == []
        called = set()
        for escaped in re.findall("<f>([^<]*)</f>", sheets):
            formula = html.unescape(escaped)
            bare = LITERAL.sub("", formula)
            assert len(formula) < 8192
            assert max(map(len, LITERAL.findall(formula)), default=0) <= 255
            assert max(itertools.accumulate((c == "(") - (c == ")") for c in bare), default=0) < 64
            called.update(re.findall(r"([\w.]+)\(", bare))
        beyond = called - set(EVERYWHERE.split())
        assert beyond <= set(CATALOGUE)
        assert bool(beyond) == (path.parent.name != "standalone"), path


@pytest.mark.parametrize("name", TEMPLATES)
def test_only_the_inputs_are_open_and_each_number_is_validated(name):
    book = parsed(blank(name))
    form = book.worksheets[0]
    assert all(sheet.protection.sheet and not sheet.protection.password for sheet in book)
    assert book.defined_names["misclass_format_version"].hidden
    assert form.page_setup.paperSize == int(form.PAPERSIZE_A4)
    validated = {str(rule.sqref) for rule in form.data_validations.dataValidation}
    for item in TEMPLATES[name].inputs:
        address = next(book.defined_names[f"{name}_{item.name}"].destinations)[1].replace("$", "")
        assert not form[address.partition(":")[0]].protection.locked
        assert (address in validated) != isinstance(item.kind, FreeText)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.protection.locked for cell in cells if cell.data_type == "f")


@pytest.mark.parametrize("language", ["pt", "es"])
@pytest.mark.parametrize("name", TEMPLATES)
def test_the_longest_wording_fits_its_box(name, language):
    """A formula's row does not grow. The widths, in letters, are a tenth below those rendered."""
    template = TEMPLATES[name]
    room = {
        "sentence": (160, template.sentence_lines),
        "warnings": (200, template.warning_lines),
        "method_note": (220, 2),
    }
    for inputs in scenarios(name, seeded=15) + [change for change, _ in FAULTS[name]]:
        results = calculate(name, inputs, language=language)
        for field, (width, lines) in room.items():
            needed = sum(math.ceil(len(line) / width) for line in results[field].splitlines())
            assert needed <= lines, results[field]


def test_empty_rows_are_off_the_chart():
    chart = parts(generated()[Path("herds.xlsx")])["xl/charts/chart1.xml"]
    plotted = re.findall("<c:v>([^<]*)", re.search("<c:yVal>.*?</c:yVal>", chart)[0])
    assert [float(y) >= 0 for y in plotted] == [True] * 8 + [False] * 192
    assert chart.count('<c:min val="0"/>') == 2


def test_the_manual_names_every_input():
    manual = (COMMITTED.parent / "docs" / "reference" / "forms.md").read_text(encoding="utf-8")
    shared, *sections = re.split(r"^### ", manual, flags=re.MULTILINE)
    for (name, template), section in zip(TEMPLATES.items(), sections, strict=True):
        assert section.startswith(f"`{name}`")
        assert [i.name for i in template.inputs if f"`{i.name}`" not in shared + section] == []
