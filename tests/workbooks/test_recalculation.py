"""Both editions in real LibreOffice: typed into, recalculated, and compared with the core."""

import contextlib
import io
import re
import zipfile
from dataclasses import replace

import pytest
from openpyxl.utils import rows_from_range
from pypdf import PdfReader

from misclass_core.figures import LANGUAGES
from misclass_core.workbooks import TEMPLATES, build_workbook, calculate, read_filled
from misclass_core.workbooks.calculation import Calculation
from misclass_core.workbooks.edition import Edition
from misclass_core.workbooks.writing import write_workbook
from support import office
from support.built import blank, parsed
from workbooks import core
from workbooks.frozen import FILLED
from workbooks.scenarios import FAULTS, IN_HIDDEN_ROWS, emptied, scenarios

every_template = pytest.mark.parametrize("name", TEMPLATES)
both_editions = pytest.mark.parametrize("standalone", [False, True], ids=["addin", "standalone"])


class Form:
    """Calls to LibreOffice are slow, so it types only what changes and reads the sheet at once."""

    def __init__(self, book, name, content):
        self.book, self.name, self.typed = book, name, {}
        self.places = {
            field.removeprefix(f"{name}_"): next(defined.destinations)
            for field, defined in parsed(content).defined_names.items()
            if field.startswith(name)
        }

    def run(self, inputs):
        changed = {f: v for f, v in inputs.items() if self.typed.get(f, ...) != v}
        self.book.fill({f"{self.name}_{field}": value for field, value in changed.items()})
        self.typed |= changed
        assert self.book.failures() == [], inputs
        cells = self.book.cells(sheets=1)
        return {field: self._value(cells, *place) for field, place in self.places.items()}

    @staticmethod
    def _value(cells, sheet, address):
        rows = [[cells.get(f"{sheet}!{at}") for at in row] for row in rows_from_range(address)]
        return rows if ":" in address else rows[0][0]


@contextlib.contextmanager
def opened(calc, name, **edition):
    content = blank(name, **edition)
    with calc.open(content) as book:
        yield Form(book, name, content)


def same(value):
    return value if isinstance(value, str) else pytest.approx(+value, rel=1e-9, abs=1e-12)


@both_editions
@every_template
def test_typed_inputs_give_the_cores_results_and_the_stored_wording(calc, name, standalone):
    with opened(calc, name, standalone=standalone) as form:
        for inputs in scenarios(name, seeded=12):
            results = form.run(inputs)
            core.assert_matches(name, inputs, results, with_addin=not standalone)
            stored = calculate(name, inputs, standalone=standalone)
            for field in ("sentence", "warnings", "method_note"):
                assert results[field].replace(IN_HIDDEN_ROWS, "") == stored[field]


@both_editions
@every_template
def test_empty_or_faulty_inputs_give_a_prompt_and_no_result(calc, name, standalone):
    stored = calculate(name)
    example = {item.name: stored[item.name] for item in TEMPLATES[name].inputs}
    with opened(calc, name, standalone=standalone) as form:
        fields = core.EXPECTED[name](example)
        for change, prompt in [(emptied(name), "Fill in"), *FAULTS[name]]:
            results = form.run(example | change)
            assert prompt in results["sentence"]
            assert results["sentence"] == calculate(name, change, standalone=standalone)["sentence"]
            shown = {cell for field in fields for cell in core.cells_of(results[field])}
            assert shown <= set(core.NOTHING_SHOWN), change


@pytest.mark.parametrize("field", ["tested", "n_se", "method"])
def test_an_error_in_an_input_gives_a_prompt(calc, field):
    with calc.open(blank("prevalence", standalone=True)) as book:
        book.enter({f"prevalence_{field}": "=1/0"})
        book.recalculate()
        assert list(book.errors().values()) == ["#DIV/0!"]
        assert book["prevalence_sentence"].startswith(
            str(TEMPLATES["prevalence"].input(field).label)
        )


@pytest.mark.parametrize("language", LANGUAGES)
@both_editions
@every_template
def test_every_stored_result_equals_the_recalculated_one(calc, name, standalone, language):
    content = blank(name, standalone=standalone, language=language)
    stored = {
        f"{sheet.title}!{cell.coordinate}": same(cell.value)
        for sheet in parsed(content, data_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    }
    with calc.open(content) as book:
        book.recalculate()
        assert {place: value for place, value in book.cells().items() if value != ""} == stored


@every_template
def test_a_form_saved_by_libreoffice_is_read_whole_and_prints_on_one_page(calc, name, tmp_path):
    language, values = FILLED[name]
    with calc.open(build_workbook(name, language=language, values=values)) as book:
        book.recalculate()
        saved, pdf = book.save(tmp_path / "saved.xlsx"), book.save(tmp_path / "form.pdf")
    filled = read_filled(saved)
    values = values | {
        item.name: [[None]] * len(values["tested"]) if item.rows else item.example
        for item in TEMPLATES[name].inputs
        if item.is_later
    }
    assert (filled.name, filled.language, filled.values) == (name, language, values)
    pages = [page.extract_text() for page in PdfReader(pdf).pages]
    assert "misclass, " in pages[0]
    assert "###" not in "".join(pages)
    assert name == "herds" or len(pages) == 1


@every_template
def test_without_the_addin_a_form_falls_back_on_its_own_formulas_and_says_so(bare, name):
    with opened(bare, name) as form:
        assert form.book[f"{name}_sentence"] == calculate(name)["sentence"]
        for inputs in scenarios(name, seeded=2)[-4:]:
            results = form.run(inputs)
            core.assert_matches(name, inputs, results)
            assert results["sentence"] == calculate(name, inputs, standalone=True)["sentence"]
            assert "add-in is not answering" in results["warnings"]


def test_without_the_addin_only_the_method_that_needs_it_is_withheld(bare):
    with opened(bare, "prevalence") as form:
        results = form.run({"method": "Bayes"})
    assert (results["estimate"], results["apparent"]) == ("–", pytest.approx(20 / 120))
    assert "needs the misclass add-in" in results["sentence"]


@every_template
def test_with_the_addin_it_is_the_functions_that_answer(calc, name, monkeypatch):
    """Every built-in formula that has a function beside it is spoilt here."""
    content = blank(name)
    edition = Edition(TEMPLATES[name], standalone=False, language="en")
    calculation = Calculation(edition, {})
    for symbol in edition.steps:
        calculation[symbol]
    spoilt = {
        symbol: edition._guarded(replace(step, formula="1/0"))
        for symbol, step in edition.steps.items()
        if step.addin
    }
    monkeypatch.setattr(edition, "formulas", edition.formulas | spoilt)
    with calc.open(write_workbook(calculation)) as book:
        results = Form(book, name, content).run({})
    assert spoilt
    assert results["sentence"] == calculate(name)["sentence"]


def test_the_herds_form_prints_the_rows_in_use(calc, tmp_path):
    """The area is Excel's to follow, so it is worked out here as a formula."""
    content = blank("herds", standalone=True)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        index = archive.read("xl/workbook.xml").decode()
    area = re.search('name="_xlnm.Print_Area" localSheetId="0">([^<]*)', index)[1]
    with calc.open(content) as book:
        assert len(PdfReader(book.save(tmp_path / "herds.pdf")).pages) <= 2
        first = parsed(content).defined_names["herds_names"].attr_text
        above = int(re.search(r"\$(\d+):", first)[1]) - 1
        book.enter({"herds_laboratory": f"=ROWS({area.replace('!', '.')})"})
        for herds in (8, 61):
            book.type({f"herds_{field}": [[9]] * herds for field in ("positives", "tested")})
            book.recalculate()
            assert book["herds_laboratory"] == above + herds
        assert IN_HIDDEN_ROWS in book["herds_warnings"]


def test_the_computers_own_decimal_mark_changes_no_sentence(tmp_path):
    with office.start(tmp_path, environment={"LC_ALL": "pt_BR.UTF-8"}) as brazilian:
        with brazilian.open(blank("prevalence", standalone=True)) as book:
            assert book.shown("prevalence_estimate") == "17,6%"
        for name in TEMPLATES:
            with brazilian.open(blank(name, standalone=True)) as book:
                book.recalculate()
                assert book[f"{name}_sentence"] == calculate(name, standalone=True)["sentence"]
