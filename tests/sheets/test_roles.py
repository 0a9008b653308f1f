"""What a column holds outranks its heading; and the reading is a value that can be repeated."""

import json
import shlex

import pytest

from misclass_core.cli import main
from misclass_core.reports import Request, open_source
from misclass_core.sheets import Choices, make_records, read_sheets
from reports.sheets import (
    SAMPLES,
    answered,
    asked,
    by_test,
    column,
    counts,
    figures,
    save_csv,
    warned,
)

RESULTS = ["pos" if n % 4 == 0 else "neg" for n in range(12)]


def roles(path, **request):
    [found] = open_source(path).reading(Request(**request)).tables
    return {found.table.names[each.column]: each.role for each in found.layout.assignments}


def test_a_name_is_not_the_id_when_a_code_is_unique(tmp_path):
    names = [
        "Luna",
        "Toby",
        "Nina",
        "Luna",
        "Mel",
        "Thor",
        "Toby",
        "Bela",
        "Max",
        "Lia",
        "Bob",
        "Mel",
    ]
    rows = [
        [name, f"L-{90 + n}", r] for n, (name, r) in enumerate(zip(names, RESULTS, strict=True))
    ]
    path = save_csv(tmp_path, [["Animal", "Protocolo", "Resultado"], *rows])
    assert roles(path) == {"Protocolo": "id", "Resultado": "result"}
    assert not warned(figures(path), "repeated")


@pytest.mark.parametrize(
    ("heading", "is_herd"),
    [("Flock size", False), ("Farm type", False), ("Flock ID", True), ("Nome da fazenda", True)],
)
def test_only_a_herd_is_a_herd(tmp_path, heading, is_herd):
    rows = [[f"T{n}", 500 * (1 + n % 3), result] for n, result in enumerate(RESULTS)]
    path = save_csv(tmp_path, [["Tag", heading, "Result"], *rows])
    assert warned(figures(path), "from 3 ") == is_herd
    assert figures(path, herd=heading)["survey"]["herds"] == 3
    assert not warned(figures(path, herd="none"), "herds")


def test_zero_a_half_and_one_are_codes(tmp_path):
    path = column(tmp_path, [1, 0, 0.5, 0, 1, 0], "Antibody")
    assert "--inconclusive" in asked(path).render()
    assert counts(answered(path, "inconclusive")) == (2, 5, 1, 0)


def test_a_further_line_of_the_header_is_no_animal(tmp_path):
    header = [["Serum", "MAT", ""], ["", "Pomona", "Canicola"], ["", 3, 12]]
    rows = [[f"S{n}", "neg", "1/400" if r == "pos" else "neg"] for n, r in enumerate(RESULTS)]
    assert counts(figures(save_csv(tmp_path, header + rows), result="C", cutoff="1:100")) == (
        3,
        12,
        0,
        0,
    )


def test_a_reading_holds_every_open_question_with_its_place(tmp_path):
    sheets = open_source(column(tmp_path, ["pos", "neg", "weak", "neg", "redo"])).sheets
    reading = read_sheets(sheets, Choices())
    [question] = reading.questions
    assert (question.words, question.columns, question.rows) == (
        {"weak": 1, "redo": 1},
        (1,),
        (4, 6),
    )
    assert reading.tables[0].tests[0].meanings.words == {"pos": "positive", "neg": "negative"}
    choices = question.answer(reading.choices, "positive")
    choices = read_sheets(sheets, choices).questions[0].answer(choices, "missing")
    [test] = make_records(read_sheets(sheets, choices))
    assert [record.counts.positive for record in test.records] == [1, 0, 1, 0, 0]


def test_records_carry_the_herd_and_any_columns_asked_for():
    sheets = open_source(SAMPLES / "clean.csv").sheets
    [test] = make_records(read_sheets(sheets, Choices(factors=("Vaccinated", "sp_ratio"))))
    animal, herd, vaccinated, ratio, _ = sheets[0].rows[1].cells
    first = test.records[0]
    assert (first.identity, first.herd, first.groups) == (animal, herd, (vaccinated, ratio))


def run(capsys, *words):
    assert main(["report", *map(str, words)]) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (
            [["Lab"], ["Tag", "It's $5 `a`", "Result"], [1, "x", "pos"], [2, "y", "-"]],
            ["--missing=-", "--by", "B"],
        ),
        ([["Herd", "No. positive", "Tested"], ["A", 3, 20], ["B", 5, 30], ["Total", 8, 50]], []),
        ([["Result", "Count"], ["pos", 11], ["neg", 84]], []),
        (
            [["Tag", "Test", "OD"], *([t, d, 0.3 * t] for t in (1, 2, 3) for d in ("BVD", "IBR"))],
            ["--cutoff", ">0.5"],
        ),
        (
            [
                ["Well", "Sample", "Ct"],
                *([f"A{n + 1}", f"S{n // 2}", 20.5 + n // 2 * 9] for n in range(6)),
            ],
            ["--cutoff=<35"],
        ),
    ],
)
def test_the_explained_flags_repeat_the_reading(capsys, tmp_path, rows, flags):
    path = save_csv(tmp_path, rows)
    printed = run(capsys, path, *flags, "--explain").splitlines()[-1].partition(": ")[2]
    reading = json.loads(run(capsys, path, *flags, "--explain", "--json"))["reading"]
    assert shlex.split(printed) == reading["flags"]
    assert "--header-row" in reading["flags"]
    assert run(capsys, path, *reading["flags"], "--json") == run(capsys, path, *flags, "--json")


def test_explain_shows_roles_words_rows_and_questions(capsys, tmp_path):
    rows = [["Tag", "Result"], ["NC", "neg"], ["a1", "Reagente"], ["a2", "fraco"], ["a3", "neg"]]
    shown = " ".join(run(capsys, save_csv(tmp_path, rows), "--explain").split())
    expected = [
        "A Tag id of the animal",
        "B Result results (it holds words",
        '"Reagente" = a positive result',
        "Left out (a control, blank or standard): row 2.",
        'Open question: Row 4, column "Result": "fraco"',
    ]
    assert [text for text in expected if text not in shown] == []


def test_tags_of_two_kinds_are_the_id_beside_row_numbers_with_gaps(tmp_path):
    tags = [*(100 + 7 * n for n in range(30)), *(f"{200 + n}F" for n in range(20))]
    rows = [[1 + 3 * n, tag, 4 << n % 5] for n, tag in enumerate(tags + tags[:15])]
    path = save_csv(tmp_path, [["", "Tier", "Titre"], *rows])
    assert counts(answered(path, "any", cutoff="16")) == (30, 50, 0, 0)


def test_a_column_without_a_heading_is_told_from_one_headed_by_its_letter(tmp_path):
    rows = [["Tag", "", "B"], *([n, r, "neg"] for n, r in enumerate(RESULTS))]
    assert by_test(figures(save_csv(tmp_path, rows))) == {"(B)": (3, 12), "B": (0, 12)}


def test_numbers_under_a_heading_are_no_animal_without_a_result(tmp_path):
    header = [["Sample", "Result", "Load", "", "Kit", "Box", "Shelf"], ["", "", 1, 2]]
    rows = [[f"S{n}", r, 10 * n, 11 * n, "k", "b", "s"] for n, r in enumerate(RESULTS)]
    assert counts(figures(save_csv(tmp_path, header + rows))) == (3, 12, 0, 0)


def test_the_numbers_of_the_samples_are_not_offered_as_results(tmp_path):
    rows = [[f"B-{n}", 2300 + 17 * n, int(r == "pos")] for n, r in enumerate(RESULTS)]
    assert asked(save_csv(tmp_path, [["Animal", "Sample", "Orf"], *rows])).choices == ("Orf",)
