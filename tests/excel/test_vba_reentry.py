"""Entering our calls again in our own workbooks, run in pyOpenVBA's interpreter."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.formula import Tokenizer
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter import EMPTY, VBAArray

from misclass_addin.selfcheck import build_selfcheck
from misclass_core.formulas import CATALOGUE
from misclass_core.workbooks import TEMPLATES
from support.built import blank, parsed
from support.vba import Excel, button, excel_error

RELEASED = Path(__file__).parents[1] / "workbooks" / "format_1"
ANY_NAME = re.compile("|".join(CATALOGUE))
AUTOMATIC, MANUAL = -4105, -4135
HIDDEN_CALL = "=IFERROR(CORRECT_PREV(20,120,0.9,0.99),0.176)"


class Desk:
    """An Excel that notes each formula that a macro enters, runs it, and links to the add-in."""

    def __init__(self, addin, monkeypatch, folder):
        self.path = folder / "opened.xlsx"
        self.excel = excel = Excel(addin, lambda *_: str(self.path))
        self.entered, self.links, self.refused = {}, EMPTY, None
        excel.addin.name = "misclass.xlam"
        original, set_known_option = Range.vba_set, Application.vba_set

        def vba_set(cell, name, value, *rest, **options):
            place = cell.sheet.name, cell.Address(False, False)
            if not excel.system.is_shown or place == self.refused:
                raise excel_error("Application-defined or object-defined error")
            if name != "Formula" or cell.sheet.vba_get("ProtectContents"):
                return original(cell, name, value, *rest, **options)
            # The model would take long to parse again what the cell holds already.
            assert value == cell.Formula()
            self.entered[place], cell.sheet.book.saved = value, False
            self.link()
            return excel.app.run("YOUDEN", 1, 1)  # its On Error statements clear Err

        def set_option(application, name, *rest, **options):
            if name != "EnableCancelKey":  # the model has no keyboard
                set_known_option(application, name, *rest, **options)

        monkeypatch.setattr(Range, "vba_set", vba_set)
        monkeypatch.setattr(Application, "vba_set", set_option)
        excel.extend(monkeypatch, Workbook, LinkSources=lambda *_: self.links)
        excel.extend(monkeypatch, Application, MacroOptions=lambda *_, **__: None)
        excel.extend(monkeypatch, Range, SavedAsArray=lambda cell: cell.HasSpill())
        workbooks = type(excel.app.application.workbooks_)
        excel.extend(monkeypatch, workbooks, Add=lambda books, path: books.Open(path))

    def load(self, content):
        self.path.write_bytes(content)
        return self.excel.app.open_workbook(self.path)

    def link(self):
        self.links = VBAArray([(1, 1)], items=[self.excel.addin.FullName()])

    def open(self):
        self.excel.app.run("OnWorkbookOpen")


@pytest.fixture
def desk(addin, monkeypatch, tmp_path):
    return Desk(addin, monkeypatch, tmp_path)


def calls_in(content):
    """The formula of each cell that calls us, found by openpyxl's parser."""
    return {
        (sheet.title, cell.coordinate): formula
        for sheet in parsed(content)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
        for formula in [getattr(cell.value, "text", cell.value)]
        if ANY_NAME.search(formula)
        if any(t.type == "FUNC" and t.value[:-1] in CATALOGUE for t in Tokenizer(formula).items)
    }


def made(*names, password_on=None, call=HIDDEN_CALL):
    """Three locked sheets, of which two have a call. The usual call never shows an error."""
    book = openpyxl.Workbook()
    book.active.title = "Form"
    book["Form"]["B2"], book["Form"]["B3"] = call, "=B2*2"
    book.create_sheet("Working")["A1"] = HIDDEN_CALL
    book["Working"].sheet_state = "hidden"
    book.create_sheet("Remarks")["A1"] = "No calls here"
    for sheet in book:
        sheet.protection.sheet = True
    if password_on:
        book[password_on].protection.password = "the user's own"
    for name in names:
        book.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text="1")
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


BOTH = {("Form", "B2"): HIDDEN_CALL, ("Working", "A1"): HIDDEN_CALL}
OURS = {
    **{name: lambda name=name: blank(name) for name in TEMPLATES},
    "released": (RELEASED / "prevalence.xlsx").read_bytes,
    "self-check": build_selfcheck,
}


@pytest.mark.parametrize("name", OURS)
def test_on_opening_every_call_is_entered_again_and_nothing_else_changes(desk, name):
    content = OURS[name]()
    book = desk.load(content)
    protection = [sheet.protection for sheet in book.sheets_]
    desk.open()
    assert desk.entered
    assert desk.entered == calls_in(content)
    assert [sheet.protection for sheet in book.sheets_] == protection
    assert (book.saved, desk.excel.messages) == (True, [])


@pytest.mark.parametrize("mark", ["misclass_format_version", "herds_sentence"])
@pytest.mark.parametrize("saved", [True, False])
@pytest.mark.parametrize("mode", [AUTOMATIC, MANUAL])
def test_a_call_that_shows_no_error_is_entered_too(desk, mark, saved, mode):
    book = desk.load(made(mark))
    book.saved, desk.excel.app.application.calculation = saved, mode
    desk.open()
    assert desk.entered == BOTH
    assert (book.saved, desk.excel.app.application.calculation) == (saved, mode)


def test_a_form_that_was_open_before_the_addin_is_not_missed(desk):
    desk.load(made("misclass_format_version"))
    desk.excel.app.run("ThisWorkbook.Workbook_Open")
    assert desk.entered == BOTH


def test_a_form_that_is_leaving_protected_view_is_done_once_it_is_shown(desk):
    book = desk.load(made("misclass_format_version"))
    desk.excel.system.is_shown = False
    desk.open()
    assert (desk.entered, desk.excel.messages) == (BOTH, [])
    assert all(sheet.protection for sheet in book.sheets_)


def test_a_workbook_from_the_ribbon_is_done_without_any_event(desk):
    desk.path.write_bytes(build_selfcheck())
    desk.excel.click(button("selfcheck"))
    assert desk.entered == calls_in(build_selfcheck())


def test_the_button_does_the_form_in_front_and_no_other(desk):
    desk.excel.sheet.set_value("A1", HIDDEN_CALL)
    desk.load(made("misclass_format_version"))
    desk.excel.click(button("refresh"))
    assert (desk.entered, desk.excel.messages) == (BOTH, [])


def test_a_workbook_that_is_not_ours_is_not_touched(desk):
    book = desk.load(made("prevalence", "my_misclass_format_version"))
    desk.open()
    assert desk.excel.messages == []
    desk.excel.click(button("refresh"))
    assert "nothing was changed" in desk.excel.messages[0]
    assert (desk.entered, book.saved) == ({}, True)


def test_what_the_user_added_to_a_form_keeps_its_meaning(desk):
    book = desk.load(made("misclass_format_version"))
    notes = book.add_sheet("Notes")
    notes.Range("A1").vba_set("Value", f"'{HIDDEN_CALL}")
    notes.Range("A2").vba_set("Formula2", "=IFERROR(YOUDEN(0.9,0.9),1)*{1,2}")
    notes.Range("A3:B3").vba_set("FormulaArray", '=CORRECT_PREV(20,120,0.9,0.99,"ci")')
    notes.Range("A4").vba_set("Formula2", HIDDEN_CALL)
    notes.Range("A4").vba_set("NumberFormat", "@")
    desk.open()
    assert (desk.entered, desk.excel.messages) == (BOTH, [])


@pytest.mark.parametrize("locked", ["Form", "Working"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_password_stops_every_entry_and_is_mentioned_unless_linked(desk, locked, linked):
    """A form's probe, entered without its other calls, would switch its own formulas off."""
    book = desk.load(made("misclass_format_version", password_on=locked))
    if linked:
        desk.link()
    protection = [sheet.protection for sheet in book.sheets_]
    desk.open()
    assert desk.entered == {}
    assert [sheet.protection for sheet in book.sheets_] == protection
    assert ["Unprotect Sheet" in message for message in desk.excel.messages] == [True][linked:]
    assert (book.saved, desk.excel.app.application.calculation) == (True, AUTOMATIC)


def test_a_password_on_a_sheet_without_calls_stops_nothing(desk):
    desk.load(made("misclass_format_version", password_on="Remarks"))
    desk.open()
    assert (desk.entered, desk.excel.messages) == (BOTH, [])


def test_a_form_that_was_saved_half_linked_gets_the_message(desk):
    desk.load(made("misclass_format_version", password_on="Form", call="=YOUDEN(0.9,0.9)"))
    desk.link()
    desk.open()
    (message,) = desk.excel.messages
    assert "Unprotect Sheet" in message


@pytest.mark.parametrize("refused", BOTH)
def test_one_cell_that_excel_refuses_is_not_hidden_by_the_others(desk, refused):
    book = desk.load(made("misclass_format_version"))
    desk.refused = refused
    desk.open()
    (message,) = desk.excel.messages
    assert "could not be linked" in message
    assert ("Working", "A1") not in desk.entered
    assert all(sheet.protection for sheet in book.sheets_)
    assert desk.excel.app.application.calculation == AUTOMATIC
