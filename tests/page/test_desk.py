"""The page's logic, without a browser."""

import math
from pathlib import Path

import pytest

from misclass_core.messages import Message
from misclass_core.page.desk import Desk
from misclass_core.page.store import Store
from misclass_core.page.views.answer import answer_view
from misclass_core.page.work import Work
from misclass_core.reports import Report, open_source
from misclass_core.reports.document import Bar, IntervalChart, Section
from misclass_core.workbooks import TEMPLATES
from misclass_core.workbooks.templates.common import N_SE
from page.tabs import Tab, animals
from reports.sheets import SAMPLES
from support.built import blank


def faults(tab):
    boxes = (box for section in tab.view["form"]["sections"] for box in section["boxes"])
    return {box["label"]: box["fault"] for box in boxes if box.get("fault")}


@pytest.mark.parametrize("name", ["clean.csv", "excel-brazil.csv", "lab-export.xlsx"])
def test_one_survey_however_it_was_saved(settings, name):
    assert "11 of 95" in Tab(settings, (SAMPLES / name).read_bytes(), name).answer


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_form_has_its_report(settings, name):
    tab = Tab(settings, blank(name), language="es")
    assert tab.view["answer"]["grids"]
    assert tab.download()["name"] == "results informe.xlsx"


@pytest.mark.parametrize("name", ["CON.csv", "a:b?.csv", "..", "é" * 300 + ".csv"])
def test_a_name_that_no_file_could_have_does_no_harm(settings, name):
    assert "20 of 120" in Tab(settings, animals(), name).answer


@pytest.mark.parametrize(
    ("typed", "marked"),
    [
        ({"sensitivity": "90"}, "Specificity"),
        ({"sensitivity": "9", "specificity": "99"}, "Sensitivity"),
        ({"sensitivity": "PCR=90", "specificity": "99"}, "Sensitivity"),
        ({"sensitivity": "90", "specificity": "99", "n_se": "1.5"}, str(N_SE.label)),
    ],
)
def test_a_box_that_is_wrong_is_marked_and_there_are_no_figures(settings, typed, marked):
    tab = Tab(settings, animals()).kit(**typed)
    assert (list(faults(tab)), tab.answer) == ([marked], "")
    assert "content" not in tab.desk.download(tab.file, "en", tab.view["draft"], ".pdf")


def test_one_tests_figures_do_not_pass_to_another_column(settings):
    rows = (f"{n},{'pos' if n < 20 else 'neg'},{'pos' if n < 9 else 'neg'}\n" for n in range(120))
    tab = Tab(settings, "Animal,ELISA,ELISA 2\n" + "".join(rows)).role("ELISA", "results")
    assert "17.6%" in tab.kit(sensitivity="90", specificity="99").answer
    assert "not corrected" in tab.role("ELISA 2", "results").answer
    tab.role("ELISA", "results of one more test")
    assert "17.6%" in tab.role("ELISA 2", "not used").answer


def test_a_cutoff_stays_with_its_column(settings):
    rows = (f"{n},{n % 4},{n / 100}\n" for n in range(1, 121))
    tab = Tab(settings, "Animal,Lesion,OD\n" + "".join(rows)).role("OD", "results").reply("1.01")
    assert "20 of 120" in tab.answer
    assert "60 of 120" in tab.role("Lesion", "results").kit("Lesion", cutoff="2").answer


def test_a_mistyped_cutoff_leaves_the_sheet_and_its_box(settings):
    tab = Tab(settings, animals(header="Animal,Sex,Breed,OD", words=("1.5", "0.2"))).reply("high")
    assert "not a number" in tab.view["answer"]["problem"]
    assert "20 of 120" in tab.kit("OD", cutoff="1").answer


def test_columns_are_made_into_counts(settings):
    tab = Tab(settings, "Place,First,Second,Third\nA,50,12,61\nB,70,8,75\nC,30,4,44\n")
    tab.role("Second", "number of positives").role("First", "number tested")
    assert "24 of 150" in tab.answer
    assert "24 of 180" in tab.role("Third", "number tested").answer
    assert "24 of 174" in tab.role("First", "number of negatives").answer


def test_what_was_chosen_for_another_question_is_not_applied(settings):
    tab = Tab(settings, animals()).do("purpose", value="exposure")
    assert list(faults(tab)) == ["Column with the exposure"]
    tab.do("set", field="exposure", value="Sex").do("set", field="design", value="case-control")
    assert "20 of 120" not in tab.answer
    assert "20 of 120" in tab.do("purpose", value="prevalence").answer


def test_a_second_click_does_not_answer_the_next_question(settings):
    tab = Tab(settings, animals(header="Animal,Sex,Breed,Result", words=("X", "Z")))
    click = tab.view["sheet"]["question"]["change"] | {"value": "positive"}
    assert '"X" is not' in tab.send(click).send(click).prompt


def test_a_long_sheet_opens_at_its_question_and_lists_its_odd_rows(settings):
    tab = Tab(settings, animals(tested=900).replace("BR0700,F,Nelore,neg", "BR0700,F,Nelore,odd"))
    assert [row["number"] for row in tab.view["sheet"]["rows"] if row["isAsked"]] == [702]
    tab.reply("inconclusive").send(rows="unclear")
    assert [row["number"] for row in tab.view["sheet"]["rows"]] == [702]


def test_a_refusal_shows_the_cells_and_names_a_control_for_a_flag(settings):
    tab = Tab(settings, "Herd,Tested --skip-row,Positive\nA,50,12\nB,7,18\nC,9,1\n")
    tab.role("Positive", "number of positives")
    tab.role("Tested --skip-row", "number tested")
    problem = tab.view["answer"]["problem"]
    assert "“Leave this row out”" in problem
    assert "Tested --skip-row" in problem
    assert "13 of 59" in tab.do("row", row=3, counts=False).answer


def test_another_alphabet_can_be_chosen(settings):
    tab = Tab(settings, animals().replace("Gir", "Łąka").encode("cp1250"))
    assert tab.do("encoding", value="cp1250").view["sheet"]["rows"][0]["cells"][2]["text"] == "Łąka"


def test_progress_is_told_while_a_file_is_read(settings, monkeypatch):
    desk, shares = Desk(Store(settings)), []
    file = desk.receive("long.csv", animals(tested=9000).encode())["id"]

    def watched(path, progress, encoding):
        return open_source(path, lambda s: progress(s) or shares.append(desk.share_read(file)))

    monkeypatch.setattr("misclass_core.page.given_files.open_source", watched)
    desk.view(file, "en")
    assert 0 < shares[0] < shares[-1] <= 1
    assert desk.share_read(file) is None


def test_a_ratio_without_an_end_is_drawn_open():
    bars = [Bar("none", 0, 0, 0.5), Bar("all", None, 2, math.inf), Bar("some", 1, 0.5, 2)]
    body = Section(charts=[IntervalChart(Message("Data"), bars, of_ratios=True)])
    work = Work(None, None, None, report=Report(Message("Data"), {}, body, "en", Path()))
    drawn = answer_view(work)["charts"][0]["bars"]
    assert [bar["at"] for bar in drawn] == [None, None, pytest.approx(0.5)]
    assert [bar["openEnds"] for bar in drawn] == [[0], [1], []]
