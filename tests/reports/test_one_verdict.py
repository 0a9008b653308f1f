"""A cell, a form, the form's report and a list of animals say the same of the same counts."""

import math

import openpyxl
import pytest

from misclass_core.figures import LANGUAGES
from misclass_core.formulas import CATALOGUE
from misclass_core.reports import make_report, open_source, save_report
from misclass_core.reports.output.axes import interval_axis
from misclass_core.workbooks import TEMPLATES, build_workbook, calculate
from reports.sheets import figures
from workbooks.scenarios import ODD_TABLES, scenarios

TABLES = [
    [[30, 70], [11, 89]],
    [[1, 0], [0, 19]],
    [[12, 38], [0, 50]],
    [[8, 2], [30, 36]],
    *ODD_TABLES[:12],
]


def filled(folder, name, values, **edition):
    path = folder / f"{name}.xlsx"
    path.write_bytes(build_workbook(name, values=values, **edition))
    return path


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_report_of_a_form_opens_with_the_forms_sentence(tmp_path, name):
    for values, language in zip(scenarios(name, seeded=3)[-3:], LANGUAGES, strict=True):
        # Standalone, two of the forms leave out a figure that their reports can give.
        standalone = name not in ("planning", "herds")
        path = filled(tmp_path, name, values, standalone=standalone, language=language)
        book = openpyxl.load_workbook(path, data_only=True)
        [(sheet, cell)] = book.defined_names[f"{name}_sentence"].destinations
        assert figures(path)["answer"][0] == book[sheet][cell].value


def test_numbers_pasted_as_text_still_give_the_sentence(tmp_path):
    path = filled(tmp_path, "paired", {"table": [["42", 19], [7, 82]], "confidence": "95%"})
    assert figures(path)["answer"] == [calculate("paired")["sentence"]]


@pytest.mark.parametrize("design", ["cross-sectional", "case-control"])
@pytest.mark.parametrize("table", TABLES, ids=str)
def test_a_list_of_animals_gets_the_forms_measure_and_verdict(tmp_path, table, design):
    lines = [
        f"{housed},{result}"
        for housed, counts in zip(("yes", "no"), table, strict=True)
        for result, count in zip(("positive", "negative"), counts, strict=True)
        for _ in range(count)
    ]
    path = tmp_path / "animals.csv"
    path.write_text("\n".join(["housed,result", *lines]), encoding="utf-8")
    settings = {"sensitivity": 0.9, "specificity": 0.99, "design": design}
    labels = {"row_1": "housed: yes", "row_2": "housed: no"}
    labels |= {"column_1": "Positive", "column_2": "Negative"}
    sentence = calculate("two_by_two", {"table": table, **settings, **labels})["sentence"]
    assert sentence in figures(path, exposure="housed", **settings)["answer"]
    cell = CATALOGUE["TEST_2X2"](table, "text")
    assert ("evidence of an association" in cell) == ("evidence of an association" in sentence)


def test_a_cell_and_the_form_rest_on_the_same_p_for_few_disagreements():
    """Uncorrected, 5 against 0 gives p 0.025; the exact p is 2/32."""
    table = [[9, 5], [0, 8]]
    for text in (
        CATALOGUE["MCNEMAR"](table, "text", "uncorrected"),
        calculate("paired", {"table": table})["sentence"],
    ):
        assert "neither shown nor ruled out" in text


@pytest.mark.parametrize("ending", ["pdf", "xlsx"])
def test_a_bound_is_drawn_with_an_open_end_and_warned_of_once(tmp_path, ending):
    report = make_report(open_source(filled(tmp_path, "two_by_two", {"table": TABLES[2]})))
    [chart] = report.body.charts
    axis, bound = interval_axis(chart), chart.bars[-1]
    assert (bound.value, bound.upper) == (None, math.inf)
    assert axis.open_ends(bound) == [axis.ticks[-1]]
    assert axis.ticks[-1] < 1000
    assert sum("false positives" in text for text in report.write_all(report.body.warnings)) == 1
    assert save_report(report, tmp_path / f"report.{ending}") == []
