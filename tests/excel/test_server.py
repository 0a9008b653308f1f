"""The catalogue through the real xlwings DLL and COM server, on Windows Python under Wine."""

import openpyxl
import pytest

from misclass_core.formulas import CATALOGUE
from misclass_core.workbooks import read_filled
from support import wine
from support.vba import COM_ERROR_BASE, COM_OMITTED, Excel

every_function = pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)
ERRORS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#SPILL!": 2045,
    "#CALC!": 2050,
    "#ERROR!": 2060,
}
OF_ANIMALS = ("ODDS_RATIO_ADJUSTED", "LATENT_CLASS", "COMPARE_TESTS")
TRUE_PREVALENCE = (20 / 120 - 0.01) / 0.89


@pytest.fixture(scope="module")
def python(windows, bundled):
    """In a folder whose name does not fit the code page in which the DLL takes its command."""
    folder = wine.linked_copy(bundled.parent, windows.drive / "Łąka 田中")
    # Without its ._pth file it searches like an ordinary Python, so our options must isolate it.
    next(folder.glob("*._pth")).unlink()
    return folder / "python.exe"


@pytest.fixture(scope="module")
def ask(windows, python, connect):
    """Started as if from a workbook's folder, in which someone has left modules and settings."""
    folder = windows.profile / "Attachments"
    folder.mkdir()
    for name in ("xlwings", "numpy", "misclass_addin", "sitecustomize"):
        (folder / f"{name}.py").write_text("import os; os._exit(9)", encoding="ascii")
    (folder / "xlwings.conf").write_text('"INTERPRETER_WIN","other.exe"', encoding="ascii")
    with connect(python, cwd=folder, environment={"PYTHONPATH": windows.spell(folder)}) as send:
        yield lambda *call: send(call)


@pytest.fixture(scope="module")
def call(ask):
    return lambda name, *cells: ask("misclass_addin.udfs", name, cells)


def padded(function, filler):
    given = [filler if cell is None else cell for cell in function.example.arguments]
    return given + [filler] * (len(function.arguments) - len(given))


def first_cell(answer):
    return first_cell(answer[0]) if isinstance(answer, list) else answer


def roughly(answer, longest=None):
    if isinstance(answer, list):
        return [roughly(item, 255) for item in answer]
    if isinstance(answer, str):
        return answer[:254] + "…" if longest and len(answer) > longest else answer
    return pytest.approx(answer, rel=1e-7)


def spoilt(cells, place, cell):
    """With `cell` for the argument at that place, or for the last cell of its range."""
    old = cells[place]
    new = spoilt(old, len(old) - 1, cell) if isinstance(old, list) else cell
    return [*cells[:place], new, *cells[place + 1 :]]


@every_function
@pytest.mark.parametrize("filler", [COM_OMITTED, None, ""], ids=["omitted", "empty", "empty text"])
def test_the_example_with_its_optional_arguments_left_out(call, function, filler):
    answer = first_cell(call(function.name, *padded(function, filler)))
    assert answer == pytest.approx(function.example.expected, abs=function.example.tolerance)


@every_function
def test_a_range_of_one_cell_is_its_value(call, function):
    cells = [cell if isinstance(cell, list) else [[cell]] for cell in padded(function, None)]
    answer = first_cell(call(function.name, *cells))
    assert answer == pytest.approx(function.example.expected, abs=function.example.tolerance)


@every_function
def test_an_error_cell_is_refused_in_any_argument(call, function):
    cells = padded(function, None)
    for place, argument in enumerate(function.arguments):
        answer = call(function.name, *spoilt(cells, place, COM_ERROR_BASE + ERRORS["#REF!"]))
        assert answer.startswith("#INPUT"), argument.name
        assert answer == function(*spoilt(cells, place, "#REF!"))


@every_function
def test_an_empty_cell_is_not_a_zero(call, function):
    cells = padded(function, COM_OMITTED)
    for place, argument in enumerate(function.arguments):
        if argument.required:
            answer = call(function.name, *spoilt(cells, place, None))
            if function.name in OF_ANIMALS and argument.kind.takes_whole:  # one lacks a result
                assert answer == pytest.approx(
                    function(*spoilt(padded(function, None), place, None))
                )
                assert answer != pytest.approx(function(*spoilt(padded(function, None), place, 0)))
            else:
                unused_row = argument.is_count and answer == ""
                assert unused_row or answer.startswith("#INPUT"), argument.name


@every_function
def test_summaries_arrive_as_on_this_system(call, function):
    """Also compares the oldest NumPy and SciPy that we support with those in use here."""
    names = [argument.name for argument in function.arguments]
    cells = padded(function, None)
    for output in ("table", "text", "note") if "output" in names else (None,):
        if output:
            cells[names.index("output")] = output
        assert call(function.name, *cells) == roughly(function(*cells))


@pytest.mark.parametrize("name", ERRORS)
def test_no_error_cell_passes_as_a_measurement(call, name):
    titres = [[10], [20], [COM_ERROR_BASE + ERRORS[name]], [80]]
    answer = call("BEST_CUTOFF", titres, [[0], [0], [1], [1]])
    assert answer.startswith("#INPUT")
    assert name in answer


@pytest.mark.parametrize("cell", [{"date": "2024-01-02T00:00:00"}, True])
def test_a_date_or_true_is_not_a_count(call, cell):
    assert call("FISHER_EXACT", [[6, 2], [cell, 4]]).startswith("#INPUT")


def test_columns_and_rows_keep_their_direction(call):
    column = call("CORRECT_PREV", [[20], [None], [9]], [[120], [None], [5]], 0.9, 0.99)
    assert column[:2] == [[pytest.approx(TRUE_PREVALENCE)], [""]]
    assert column[2][0].startswith("#INPUT")
    for row in ([[20, 20]], [20, 20]):  # a range, and a constant such as {20,20}
        assert call("CORRECT_PREV", row, 120, 0.9, 0.99) == pytest.approx([TRUE_PREVALENCE] * 2)


def test_text_in_an_array_fits_what_excel_can_show(call):
    arguments = (0.3, 0.9, 0.95)  # gets a long message: advice, and the signature
    whole = call("CORRECT_PREV", *arguments)
    in_array = call("CORRECT_PREV", [[0.3], [0.3]], *arguments[1:])[0][0]
    assert len(whole) > 255
    assert in_array == whole[:254] + "…"


def test_from_cells_through_the_vba_to_the_server(addin, ask):
    excel = Excel(addin, ask)
    for place, value in {"A1": 6, "B1": 2, "A2": 1, "B2": 4, "D1": "90%"}.items():
        excel.sheet.set_value(place, value)
    answer = excel.app.evaluate('CORRECT_PREV(20, 120, Range("D1"), 0.99, , "exact")')
    assert answer == pytest.approx(TRUE_PREVALENCE)
    assert excel.app.evaluate('FISHER_EXACT(Range("A:B"))') == pytest.approx(132 / 1287)
    excel.sheet.set_value("B2", "=1/0")
    assert "#DIV/0!" in excel.app.evaluate('FISHER_EXACT(Range("A1:B2"))')


def test_the_ribbon_gets_its_workbooks(windows, ask):
    def written(which):
        return windows.find(ask("misclass_addin.excel.actions", "write_workbook", [which]))

    template = read_filled(written("two_by_two.pt"))
    assert (template.name, template.language) == ("two_by_two", "pt")
    assert "selfcheck_verdict" in openpyxl.load_workbook(written("self-check")).defined_names
    overview, details = openpyxl.load_workbook(written("functions")).worksheets
    linked = {cell.value: cell.hyperlink.location for cell in overview["A"] if cell.hyperlink}
    reached = {name: details[place.partition("!")[2]].value for name, place in linked.items()}
    assert reached == {name: name for name in CATALOGUE}


@pytest.mark.parametrize(
    ("name", "ever_saved", "copy"),
    [("São João.xlsm", True, "São João.xlsm"), ("prevalence1", False, "prevalence1.xlsx")],
)
def test_the_ribbon_gets_a_place_for_a_copy(windows, ask, name, ever_saved, copy):
    path = windows.find(ask("misclass_addin.excel.actions", "path_for_copy", [name, ever_saved]))
    assert path.name == copy
    assert path.parent.is_dir()
