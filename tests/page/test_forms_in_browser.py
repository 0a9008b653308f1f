"""The typed forms in Chromium, as someone with a notebook would use them."""

import pytest
from playwright.sync_api import expect

from misclass_core.page.views.answer import report_view
from misclass_core.reports import make_report, open_source
from misclass_core.workbooks import TEMPLATES, build_workbook
from support.page import PHONE, pdf_text

TEST = {"Sensitivity (%)": "85", "Specificity (%)": "97,5"}
ACCURACY = {"sensitivity": 0.85, "specificity": 0.975}
TABLE = [[31, 19], [12, 58]]
HERDS = [["North", 3, 40, 90], ["South", 0, 25, 25], ["East", 11, 30, 400], ["West", 1, 18, 60]]
HERDS += [["<b>Hill</b>", 7, 44, 120]]
CLASSES = [[10, 1, 20], [20, 4, 9], [40, 15, 2]]


def columns(names, rows):
    return dict(zip(names, zip(*rows, strict=True), strict=True))


# Rows to type from the first count on, then boxes by label; and the same as a template's inputs.
FORMS = {
    "prevalence": (
        [],
        {"Animals positive": "33", "Animals tested": "210", **TEST}
        | {"Known negatives in the validation": "240"},
        {"positives": 33, "tested": 210, **ACCURACY, "n_sp": 240},
    ),
    "two_by_two": (TABLE, TEST, {"table": TABLE, **ACCURACY}),
    "test_validation": (
        TABLE,
        {"Prevalence where it will be used (%)": "4"},
        {"table": TABLE, "prevalence": 0.04},
    ),
    "paired": (TABLE, {"Confidence level (%)": "90"}, {"table": TABLE, "confidence": 0.9}),
    "herds": (
        HERDS,
        TEST,
        columns(("names", "positives", "tested", "herd_sizes"), HERDS) | ACCURACY,
    ),
    "cutoff": (
        CLASSES,
        {"Cost of a false positive": "2"},
        columns(("values", "positives", "negatives"), CLASSES)
        | {"cost_ratio": 2, "column_1": "Truly positive", "column_2": "Truly negative"},
    ),
    "planning": (
        [],
        TEST
        | {"Design prevalence (lowest to detect) (%)": "10", "Animals tested in a herd": "60"}
        | {"Reactors found": "3", "Animals in the population": "400"},
        dict.fromkeys(("expected", "precision", "per_herd", "icc", "cleared"))
        | {"sensitivity_2": None, "specificity_2": None, **ACCURACY}
        | {"design_prevalence": 0.1, "tested": 60, "reactors": 3, "population": 400},
    ),
}


def open_form(visitor, name):
    visitor.click(str(TEMPLATES[name].question))


def key_in(visitor, *entries):
    """From the box that has the focus on, with Tab after each."""
    for entry in entries:
        visitor.page.keyboard.type(str(entry))
        visitor.page.keyboard.press("Tab")
    visitor.settle()


def paste(visitor, text):
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    visitor.page.keyboard.press("Control+V")
    visitor.settle()


def on_the_page(visitor):
    cells = visitor.answer.locator("tbody :is(th, td)").all_text_contents()
    return visitor.answer.locator(".sentence").text_content(), sorted(cells)


def in_the_report(path):
    answer = report_view(make_report(open_source(path)))
    cells = [cell for grid in answer["grids"] for row in grid["rows"] for cell in row["cells"]]
    return " ".join(answer["sentences"]), sorted(cells)


def test_12_of_80_to_a_pdf_in_two_clicks(visitor):
    open_form(visitor, "prevalence")
    key_in(visitor, 12, 80)
    expect(visitor.answer).to_contain_text("apparent prevalence of 15.0%")
    key_in(visitor, 90, 99)
    expect(visitor.answer.locator("figure")).to_be_in_viewport()
    # (12/80 - 0.01)/0.89, and Wilson's 8.79% and 24.41% through the same.
    assert "15.7% (95% CI 8.8% to 26.3%)" in pdf_text(visitor.download())
    assert visitor.clicks == 2


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_form_gives_the_report_of_the_filled_template(visitor, saved, name):
    rows, labelled, values = FORMS[name]
    open_form(visitor, name)
    visitor.audit()
    key_in(visitor, *(cell for row in rows for cell in row))
    for label, text in labelled.items():
        visitor.type(label, text)
    expected = in_the_report(saved(build_workbook(name, values=values), "template.xlsx"))
    assert on_the_page(visitor) == expected
    visitor.audit()
    downloaded = saved(visitor.download("Download the form for Excel"), "filled.xlsx")
    assert in_the_report(downloaded) == expected
    visitor.page.set_viewport_size(PHONE)
    visitor.page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
    answer, button = visitor.answer.bounding_box(), visitor.button("Download the PDF")
    assert button.bounding_box()["y"] > answer["y"] + answer["height"]


def test_a_bad_entry_is_marked_until_it_is_put_right(visitor):
    open_form(visitor, "two_by_two")
    key_in(visitor, 45, 55, "2o", 80)
    box = visitor.page.get_by_label("Not exposed, Diseased")
    expect(box).to_have_attribute("aria-invalid", "true")
    expect(box).to_have_accessible_description("Counts: type a whole number, 0 or more.")
    expect(visitor.button("Download the PDF")).to_be_disabled()
    visitor.audit()
    box.fill("20")
    visitor.settle()
    expect(visitor.page.locator("[aria-invalid]")).to_have_count(0)
    expect(visitor.page.locator(".counts tr").last).to_have_text("Total65135200")
    expect(visitor.answer).to_contain_text("a risk ratio of 2.25")


def test_cells_are_pasted_into_a_list_whole_or_not_at_all(visitor):
    open_form(visitor, "herds")
    paste(visitor, "".join(f"Farm {n}\t{n}\t40\r\n" for n in range(1, 13)))
    visitor.accuracy("90", "99")
    expect(visitor.answer).to_contain_text("78 of 480")
    visitor.page.get_by_label("Tested, row 1", exact=True).focus()
    paste(visitor, "A\t1\t9")
    expect(visitor.page.locator("#notices")).to_contain_text("nothing was pasted")
    expect(visitor.answer).to_contain_text("78 of 480")


def test_two_cells_pasted_into_one_box_are_not_read_as_one_number(visitor):
    open_form(visitor, "prevalence")
    paste(visitor, "12\t800")
    expect(visitor.page.locator("#notices")).to_contain_text("nothing was pasted")
    expect(visitor.box("Animals positive")).to_have_value("")


def test_what_was_typed_outlasts_a_reload_another_language_and_going_back(visitor):
    open_form(visitor, "prevalence")
    key_in(visitor, 12, 80, 90, 99)
    visitor.click("Back to the start")
    open_form(visitor, "prevalence")
    visitor.page.reload()
    expect(visitor.answer).to_contain_text("15.7%")
    visitor.page.get_by_label("Language / Idioma").select_option("pt")
    expect(visitor.answer).to_contain_text("15,7%")
    expect(visitor.box("Animais testados")).to_have_value("80")


def test_the_example_says_what_it_is_and_leaves_the_heading_alone(visitor):
    open_form(visitor, "paired")
    visitor.type("Farm", "Oakhill")
    visitor.click("Fill in the example")
    text = pdf_text(visitor.download())
    assert "example's figures" in text
    assert "Oakhill" in text
    visitor.click("Empty the form")
    expect(visitor.answer).to_contain_text("Fill in all four counts")
