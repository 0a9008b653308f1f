import io
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from misclass_core.messages import InputError
from misclass_core.workbooks import TEMPLATES, read_filled
from support.built import blank
from workbooks.frozen import CHOICES, FILLED

FORMAT_1 = Path(__file__).with_name("format_1")


@pytest.fixture
def edited(tmp_path):
    """A template, saved by another program after a change."""

    def edit(change, name="prevalence"):
        book = openpyxl.load_workbook(io.BytesIO(blank(name)))
        change(book)
        book.save(tmp_path / "form.xlsx")
        return tmp_path / "form.xlsx"

    return edit


def typing(name, value):
    def change(book):
        sheet, address = next(book.defined_names[name].destinations)
        book[sheet][address.replace("$", "")] = value

    return change


def naming(name, target):
    return lambda book: book.defined_names.add(DefinedName(name, attr_text=target))


@pytest.mark.parametrize("name", FILLED)
def test_a_form_filled_in_format_1_is_read_whole(name):
    filled = read_filled(FORMAT_1 / f"{name}.xlsx")
    language, values = FILLED[name]
    assert (filled.name, filled.language) == (name, language)
    assert {field: filled.values[field] for field in values} == values


def test_inputs_that_format_1_gained_later_are_read_or_empty():
    later = {"per_herd": 12, "icc": 0.3, "cleared": 0.9}
    assert later.items() <= read_filled(FORMAT_1 / "planning-later-inputs.xlsx").values.items()
    assert dict.fromkeys(later).items() <= read_filled(FORMAT_1 / "planning.xlsx").values.items()


def test_a_herds_form_of_format_2_is_read_whole():
    values = read_filled(FORMAT_1.with_name("format_2") / "herds.xlsx").values
    assert values["herd_sizes"] == [[900], [30], [40], [60], [90]]
    assert values["positives"] == [[9], [1], [0], [4], [2]]


@pytest.mark.parametrize("name", FILLED)
def test_every_name_of_format_1_is_still_defined(name):
    then = openpyxl.load_workbook(FORMAT_1 / f"{name}.xlsx", read_only=True)
    then.close()
    for standalone in (False, True):
        now = openpyxl.load_workbook(io.BytesIO(blank(name, standalone=standalone)))
        assert set(then.defined_names) <= set(now.defined_names)


def test_every_choice_shown_in_format_1_keeps_its_meaning():
    for (name, field), choices in CHOICES.items():
        kind = TEMPLATES[name].input(field).kind
        for word, shown in choices.items():
            assert {kind.word_for(text) for text in shown} == {word}


def test_inputs_are_found_by_name_wherever_they_are(edited):
    def move(book):
        book.create_sheet("John's data")["F40"] = 77
        naming("prevalence_tested", "'John''s data'!$F$40")(book)

    assert read_filled(edited(move)).values["tested"] == 77


def test_a_form_that_lost_its_hidden_names_is_still_read(edited):
    def forget(book):
        del book.defined_names["misclass_format_version"], book.defined_names["misclass_language"]

    assert read_filled(edited(forget)).values["positives"] == 20


def test_cells_come_back_as_they_were_typed(edited):
    assert read_filled(edited(typing("prevalence_tested", "many"))).values["tested"] == "many"
    assert read_filled(edited(typing("prevalence_tested", "  "))).values["tested"] is None


@pytest.mark.parametrize(
    ("change", "name", "reason"),
    [
        (naming("misclass_format_version", "2"), "prevalence", "newer misclass.*Update"),
        (naming("misclass_format_version", "3"), "herds", "newer misclass.*up to 2"),
        (naming("prevalence_tested", "#REF!"), "prevalence", "prevalence_tested have been deleted"),
        (naming("prevalence_tested", "Form!$C:$C"), "prevalence", "changed in shape"),
        (naming("paired_table", "Form!$C$9:$D$11"), "paired", "changed in shape"),
        (lambda book: book.defined_names.pop("paired_table"), "paired", "have been deleted"),
        (typing("prevalence_tested", "=60*2"), "prevalence", "formula with no stored result"),
        (typing("two_by_two_design", "trial"), "two_by_two", "design is 'trial'"),
    ],
)
def test_a_form_that_cannot_be_read_says_why(edited, change, name, reason):
    with pytest.raises(InputError, match=reason):
        read_filled(edited(change, name))


def test_a_damaged_form_says_so(tmp_path):
    whole = zipfile.ZipFile(io.BytesIO(blank("prevalence")))
    with zipfile.ZipFile(tmp_path / "cut.xlsx", "w") as cut:
        for part in whole.namelist():
            cut.writestr(part, whole.read(part)[: 900 if part.endswith("sheet1.xml") else None])
    with pytest.raises(InputError, match="damaged"):
        read_filled(tmp_path / "cut.xlsx")


def test_other_files_are_not_templates(tmp_path):
    book = openpyxl.Workbook()
    naming("prevalence_tested", "Sheet!$A$1")(book)
    book.save(tmp_path / "own.xlsx")
    (tmp_path / "list.csv").write_text("id,result\n1,pos\n", encoding="utf-8")
    assert [read_filled(tmp_path / name) for name in ("own.xlsx", "list.csv", "none")] == [None] * 3


@pytest.mark.parametrize("standalone", [False, True])
def test_a_mailed_form_does_not_ask_about_links(standalone):
    content = io.BytesIO(blank("prevalence", standalone=standalone))
    index = ElementTree.fromstring(zipfile.ZipFile(content).read("xl/workbook.xml"))
    assert index.find("{*}workbookPr").get("updateLinks") == "never"
