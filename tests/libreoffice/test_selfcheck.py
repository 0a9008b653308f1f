import dataclasses
import io

import openpyxl
import pytest

from misclass_addin import selfcheck
from misclass_core.formulas import CATALOGUE
from support import office

TOTAL = len(CATALOGUE) + 7
PASSED = f"All {TOTAL} checks agree. misclass works on this computer."


def marks(book):
    return dict(book[f"A8:B{7 + TOTAL}"])


def test_stored_values_claim_nothing():
    sheet = openpyxl.load_workbook(io.BytesIO(selfcheck.build_selfcheck()), data_only=True).active
    assert sheet["A4"].value.startswith("Not checked yet")
    stored = {cell for row in sheet.iter_rows(8, None, 2, 3, values_only=True) for cell in row}
    assert stored == {"not computed"}


def test_all_agree_as_soon_as_it_is_opened(calc):
    with calc.open(selfcheck.build_selfcheck()) as book:
        assert book["selfcheck_verdict"] == PASSED
        assert set(marks(book)) > set(CATALOGUE)
        assert set(marks(book).values()) == {"yes"}


def test_all_agree_with_brazilian_number_and_date_formats(tmp_path):
    brazil = {"LC_ALL": "pt_BR.UTF-8"}
    with (
        office.start(tmp_path, functions=True, environment=brazil) as calc,
        calc.open(selfcheck.build_selfcheck()) as book,
    ):
        assert book.shown("C8").startswith("0,176")
        assert book["selfcheck_verdict"] == PASSED


@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_just_out_of_tolerance_fails(calc, monkeypatch, sign):
    function = CATALOGUE["KAPPA"]
    wrong = function(*function.example.arguments) + sign * 1.01 * function.example.tolerance
    example = dataclasses.replace(function.example, expected=wrong)
    changed = {**CATALOGUE, "KAPPA": dataclasses.replace(function, example=example)}
    monkeypatch.setattr(selfcheck, "CATALOGUE", changed)
    with calc.open(selfcheck.build_selfcheck()) as book:
        assert book["selfcheck_verdict"].startswith(f"{TOTAL - 1} of {TOTAL} checks agree. Do not")
        assert [title for title, mark in marks(book).items() if mark != "yes"] == ["KAPPA"]


def test_without_the_functions_it_fails_even_if_saved_after_a_pass(calc, bare, tmp_path):
    with calc.open(selfcheck.build_selfcheck()) as book:
        assert book["selfcheck_verdict"] == PASSED
        passed = book.save(tmp_path / "passed.xlsx")
    for workbook in (selfcheck.build_selfcheck(), passed):
        with bare.open(workbook) as book:
            assert book["selfcheck_verdict"].startswith(f"0 of {TOTAL} checks agree")
