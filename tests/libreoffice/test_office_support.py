"""The other LibreOffice tests mean little unless these hold."""

import io

import pytest
import xlsxwriter

from support import office


def workbook_with_a_stale_result():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet("My form")
        sheet.write("A1", 2, workbook.add_format({"locked": False}))
        sheet.write_formula("B1", "=1/A1", None, 99)
        sheet.protect()
        workbook.define_name("divisor", "='My form'!$A$1")
        workbook.define_name("result", "='My form'!$B$1")
    return content.getvalue()


def test_results_are_really_recalculated_and_errors_and_locks_show(bare):
    with bare.open(workbook_with_a_stale_result()) as book:
        book.recalculate()
        assert book["result"] == 0.5
        assert book.run({"divisor": None}) == {
            "divisor": None,
            "result": office.CellError("#DIV/0!"),
        }
        assert book.errors() == {"My form!B1": "#DIV/0!"}
        assert book.failures() == ["'My form'.B1"]
        assert book.run({"divisor": 4})["result"] == 0.25
        assert book.failures() == []
        with pytest.raises(office.OfficeError, match="locked"):
            book.type({"result": 1})


def test_a_message_in_a_cell_is_a_failure(sheet):
    sheet.enter({"A1": '=IF(TRUE(),"no. #1","#")', "B2": "=YOUDEN(5,5)"})
    assert sheet.failures() == ["Sheet1.B2"]
