"""The page for someone with no file: pasted cells and the examples."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from misclass_core.figures import LANGUAGES
from misclass_core.page.desk import Desk
from misclass_core.page.examples import EXAMPLES
from misclass_core.page.store import Store
from page.tabs import animals
from support.page import pdf_text

MARKUP = "<b>Mimosa</b><img src=x>"
# As a spreadsheet copies them: a cell with a line break or a quotation mark may be quoted.
CELLS = f'Animal\tNote\tS/P\r\n{MARKUP}\t"two\nlines, and ""quotes"""\t0,91\r\n' + "".join(
    f'Jo\u00e3o {n}\t5" tag\t{"1,20" if n < 11 else "0,08"}\r\n' for n in range(79)
)


def copy(visitor, text):
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)


def press_paste(visitor):
    visitor.page.keyboard.press("Control+V")
    visitor.settle()


@pytest.mark.parametrize("way", ["keys", "button"])
def test_pasted_cells_with_decimal_commas_quotes_and_markup(visitor, way):
    copy(visitor, CELLS)
    press_paste(visitor) if way == "keys" else visitor.click("Paste cells")
    visitor.question.get_by_role("textbox").fill("0,4")
    visitor.click("Confirm")
    expect(visitor.answer).to_contain_text("12 of 80")
    expect(visitor.row(2)).to_contain_text(f'{MARKUP}two lines, and "quotes"0,91')
    expect(visitor.row(3)).to_contain_text('João 05" tag1,20')
    expect(visitor.page.locator("img")).to_have_count(0)
    assert "12 of 80" in pdf_text(visitor.download())


def test_a_pasted_word_does_not_replace_the_open_file(visitor, saved):
    visitor.drop(saved(animals()))
    copy(visitor, "Oakhill\r\n")
    press_paste(visitor)
    expect(visitor.page.locator("#notices")).to_contain_text("with their headings")
    visitor.audit()
    copy(visitor, "Oak\nhill")
    visitor.box("Farm").focus()
    press_paste(visitor)
    expect(visitor.answer).to_contain_text("Farm: Oak hill")
    expect(visitor.answer).to_contain_text("20 of 120")


def test_a_browser_that_keeps_its_clipboard_is_told_of_the_keys(visitor):
    visitor.click("Paste cells")
    expect(visitor.page.locator("#notices")).to_contain_text("Ctrl+V")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_two_clicks_from_a_report_that_says_so(visitor, served, name):
    visitor.click(str(EXAMPLES[name].title), visitor.page.locator(".examples"))
    visitor.audit()
    text = pdf_text(visitor.download())
    assert "Example – " in text
    assert "invented" in text
    book = openpyxl.load_workbook(io.BytesIO(visitor.download("Download the workbook")))
    assert "invented" in str(list(book.active.values))
    assert not (served[1] / "page.json").exists()


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_the_same_figures_in_every_language(settings, name):
    desk, positions = Desk(Store(settings)), []
    for language in LANGUAGES:
        answer = desk.view(desk.example(language, name)["file"]["id"], language)["answer"]
        positions.append(sorted(round(bar["to"], 6) for bar in answer["charts"][0]["bars"]))
    assert positions[0] == positions[1] == positions[2]


def test_the_first_screen_is_reached_and_left_without_loss(visitor, saved):
    visitor.audit()
    visitor.drop(saved(animals()))
    visitor.accuracy("90", "99")
    visitor.click("First screen")
    expect(visitor.button("Paste cells")).to_be_visible()
    visitor.click("Back to the report")
    expect(visitor.answer).to_contain_text("17.6%")
