"""The VBA for the ribbon, the Function Wizard and relinking, run in pyOpenVBA's interpreter."""

import itertools

import openpyxl
import pytest
from pyopenvba.apps.excel import Application, Workbook
from pyopenvba.apps.excel._model import Sheets
from pyopenvba.interpreter import EMPTY, VBAArray

from misclass_core.formulas import CATALOGUE
from support.vba import NOT_FOUND, Excel, as_com, button, excel_error

HERE = r"C:\Users\João\AppData\Roaming\Microsoft\Excel\XLSTART\misclass.xlam"
ELSEWHERE = r"C:\Users\lab\AppData\Roaming\Microsoft\Excel\XLSTART\misclass.xlam"
# Microsoft's XlFileFormat.
XLSX, XLSM, XLS, CSV, UTF8_CSV, TEXT, UNICODE_TEXT, ODS = 51, 52, 56, 6, 62, -4158, 42, 60
ONLY_EXCEL_READS = {"xlsb": 50, "web page": 44, "XML": 46, "dBase": 11, "strict": 61}
FROM_PYTHON = r"C:\Temp\from Python.xlsx"


@pytest.fixture
def excel(addin):
    return Excel(addin, lambda *_: FROM_PYTHON)


class TestRelinking:
    @pytest.fixture
    def open_with(self, excel, monkeypatch):
        """Opens the workbook with these links, and gives the links that it is left with."""

        def open_workbook(links, event="OnWorkbookOpen"):
            def sources(book, kind):
                assert kind == 1  # xlExcelLinks
                found = links if book is excel.book else []
                return VBAArray([(1, len(found))], items=list(found)) if found else EMPTY

            def change(book, old, new, kind):
                if any(sheet.vba_get("ProtectContents") for sheet in book.sheets_):
                    raise excel_error("You cannot use this command on a protected sheet.")
                links[links.index(old)] = new
                book.vba_set("Saved", False)

            members = {"LinkSources": sources, "ChangeLink": change, "FullName": lambda _: HERE}
            excel.extend(monkeypatch, Workbook, **members)
            excel.extend(monkeypatch, Application, MacroOptions=lambda *_, **__: None)
            excel.app.run(event)
            return links

        return open_workbook

    @pytest.mark.parametrize(
        "link",
        [
            ELSEWHERE,
            r"\\server\share\MISCLASS.XLAM",
            "/Users/lab/Library/misclass.xlam",
            "https://example.org/personal/Documents/misclass.xlam",
            "misclass.xlam",
        ],
    )
    def test_our_link_is_pointed_here_and_no_other(self, excel, open_with, link):
        others = [
            r"C:\data\herds.xlsx",
            r"C:\add-ins\not-misclass.xlam",
            r"C:\misclass.xlam\other.xlam",
            r"C:\data\misclass.xlam.xlsx",
        ]
        assert open_with([*others, link]) == [*others, HERE]
        assert excel.messages == []

    @pytest.mark.parametrize("links", [[], [HERE.upper()]])
    def test_a_workbook_that_needs_nothing_is_left_alone(self, open_with, links):
        assert open_with(list(links)) == links

    def test_a_workbook_opened_before_the_addin_is_relinked_too(self, open_with):
        assert open_with([ELSEWHERE], "ThisWorkbook.Workbook_Open") == [HERE]

    @pytest.mark.parametrize("saved", [True, False])
    def test_a_protected_template_is_relinked_and_left_as_it_was(self, excel, open_with, saved):
        sheet = excel.sheet.sheet
        sheet.vba_get("Protect", [], {"AllowFormattingRows": True, "DrawingObjects": False})
        before = sheet.protection
        excel.book.vba_set("Saved", saved)
        assert open_with([ELSEWHERE]) == [HERE]
        assert sheet.protection == before
        assert excel.book.vba_get("Saved") == saved

    def test_a_sheet_with_a_password_stays_locked_and_the_user_is_told(self, excel, open_with):
        excel.sheet.sheet.vba_get("Protect", ["the user's own"])
        before = excel.sheet.sheet.protection
        assert open_with([ELSEWHERE]) == [ELSEWHERE]
        assert excel.sheet.sheet.protection == before
        (message,) = excel.messages
        assert "Unprotect Sheet" in message


def test_the_wizard_is_told_once_as_soon_as_excel_allows(excel, monkeypatch):
    told, refusals = [], [excel_error("Cannot edit a macro on a hidden workbook.")]

    def macro_options(_, **options):
        if refusals:
            raise refusals.pop()
        hints = as_com(options["ArgumentDescriptions"])
        told.append((options["Macro"].rpartition("!")[2], options["Description"], hints))

    excel.extend(monkeypatch, Application, MacroOptions=macro_options)
    for _ in range(3):
        excel.app.run("OnWorkbookActivate")
    assert told == [
        (name, function.summary, [argument.help for argument in function.arguments])
        for name, function in CATALOGUE.items()
    ]
    assert max(len(text) for _, summary, hints in told for text in (summary, *hints)) <= 255


class TestRibbon:
    @pytest.mark.parametrize(
        ("name", "which"),
        [("new_herds_es", "herds.es"), ("functions", "functions"), ("selfcheck", "self-check")],
    )
    def test_a_workbook_from_python_opens_as_a_new_one(self, excel, monkeypatch, name, which):
        added = []
        workbooks = type(excel.app.application.workbooks_)
        excel.extend(monkeypatch, workbooks, Add=lambda _, path: added.append(path) or excel.book)
        excel.extend(monkeypatch, Workbook, LinkSources=lambda *_: EMPTY)
        excel.click(button(name))
        assert excel.system.calls == [("misclass_addin.excel.actions", "write_workbook", [which])]
        assert (added, excel.messages) == ([FROM_PYTHON], [])

    @pytest.mark.parametrize(
        ("folder", "saved", "file"),
        [
            (r"C:\São João", True, r"C:\São João\R&D.xlsx"),
            ("D:\\", False, FROM_PYTHON),
            ("", True, FROM_PYTHON),
            ("https://example.org/Documents", True, FROM_PYTHON),
        ],
        ids=["saved", "changed", "new", "in the cloud"],
    )
    def test_the_report_is_of_what_is_on_screen(self, excel, monkeypatch, folder, saved, file):
        copies = []
        excel.extend(
            monkeypatch,
            Workbook,
            Path=lambda _: folder,
            FileFormat=lambda _: XLSX,
            FullName=lambda _: rf"{folder}\R&D.xlsx",
            SaveCopyAs=lambda _, path: copies.append(path),
        )
        excel.book.vba_set("Saved", saved)
        excel.click(button("report"))
        assert copies == ([file] if file == FROM_PYTHON else [])
        ((_, parameters, _),) = excel.system.launched
        assert parameters == f'-I -m misclass_addin page "{file}" --suggest-lang pt --wait'

    def test_a_report_needs_a_workbook(self, excel):
        excel.app.application.active_book = None
        excel.click(button("report"))
        assert excel.system.launched == []
        assert "Enable Editing" in excel.messages[0]

    def test_the_doctor_starts_without_the_server(self, excel, settings):
        excel.click(button("doctor"))
        command = "-I -m misclass_addin doctor --wait"
        assert excel.system.launched == [
            (settings.interpreter, command, settings.dll_folder + "\\")
        ]
        assert (excel.system.started, excel.messages) == ([], [])

    @pytest.mark.parametrize(
        ("name", "advice"), [("doctor", "install misclass again"), ("functions", "Check set-up")]
    )
    def test_a_button_says_so_when_python_is_gone(self, excel, name, advice):
        excel.system.refusal = NOT_FOUND
        excel.click(button(name))
        (message,) = excel.messages
        assert advice in message

    @pytest.mark.parametrize("name", ["doctor", "functions"])
    def test_a_button_names_the_rule_when_excel_may_not_start_python(self, excel, name):
        excel.system.refusal = (5, "Access is denied.")
        excel.click(button(name))
        (message,) = excel.messages
        assert "creating child processes" in message
        assert "outside Excel" in message
        assert "install misclass again" not in message


class TestReportOnAnotherFormat:
    @pytest.fixture
    def report(self, addin, monkeypatch, tmp_path):
        """Clicks the button on lab.csv, and gives Excel as it is afterwards."""
        excel = Excel(addin, lambda _, __, asked: str(tmp_path / f"{asked[0]}.xlsx"))
        excel.book.name, excel.book.path = "lab.csv", r"C:\Lab"
        excel.sheet.set_value("A1", "Łąka")
        excel.sheet.set_value("B1", 0.3996)

        def click(file_format=CSV, refusal=None, saved=False):
            def save_as(book, **given):
                if refusal:
                    raise excel_error(refusal)
                assert given["FileFormat"] == XLSX
                book.SaveAs(given["Filename"])

            excel.extend(monkeypatch, Sheets, Copy=lambda _: excel.sheet.sheet.Copy())
            excel.extend(monkeypatch, Workbook, FileFormat=lambda _: file_format, SaveAs=save_as)
            excel.extend(monkeypatch, Workbook, SaveCopyAs=lambda *_: pytest.fail("saved as text"))
            before, excel.book.saved = excel.app.workbooks(), saved
            excel.app.activate_workbook(excel.book)
            excel.click(button("report"))
            assert (excel.app.workbooks(), excel.app.workbook) == (before, excel.book)
            assert (excel.book.name, excel.book.saved) == ("lab.csv", saved)
            assert excel.app.application.display_alerts

        return excel, click

    @pytest.mark.parametrize(
        "file_format", [XLSX, XLSM, XLS, CSV, UTF8_CSV, TEXT, UNICODE_TEXT, ODS]
    )
    def test_a_saved_file_that_the_report_can_read_is_not_copied(self, report, file_format):
        excel, click = report
        click(file_format, saved=True)
        assert excel.system.calls == []
        assert f'page "{excel.book.FullName()}" ' in excel.system.launched[0][1]

    @pytest.mark.parametrize(
        ("file_format", "saved"),
        [(edited, False) for edited in (CSV, UTF8_CSV, TEXT, ODS)]
        + list(itertools.product(ONLY_EXCEL_READS.values(), (False, True))),
    )
    def test_the_copy_is_a_workbook_and_not_text(self, report, tmp_path, file_format, saved):
        excel, click = report
        click(file_format, saved=saved)
        assert excel.system.calls[0][1:] == ("path_for_copy", ["lab", False])
        copy = tmp_path / "lab.xlsx"
        assert list(openpyxl.load_workbook(copy).active.values) == [("Łąka", 0.3996)]
        assert f'page "{copy}" ' in excel.system.launched[0][1]

    def test_the_copy_does_not_take_the_name_of_an_open_workbook(self, report, tmp_path):
        excel, click = report
        excel.app.add_workbook().name = "LAB.xlsx"
        click()
        assert [path.name for path in tmp_path.iterdir()] == ["lab.csv.xlsx"]

    def test_a_copy_that_fails_is_closed_and_explained(self, report):
        excel, click = report
        click(refusal="The disk is full.")
        (message,) = excel.messages
        assert message.startswith("Excel could not make a copy")
        assert message.endswith("The disk is full.")
        assert excel.system.launched == []
