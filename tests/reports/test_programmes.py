"""Which animals and which herds; the region; values; and what the heading says."""

import json
import math
import random
import re
from contextlib import suppress

import openpyxl
import pytest
from scipy.stats import binom, binomtest, hypergeom

from misclass_core.figures import LANGUAGES
from misclass_core.formulas import CATALOGUE
from misclass_core.messages import InputError, MisclassError
from misclass_core.reports import save_report, write_json, write_summary
from misclass_core.reports.document import fit_the_answer
from misclass_core.reports.making import report_file
from reports.sheets import answered, column, figures, pdf_pages, report_of, save_csv, warned

TEST = {"sensitivity": 90, "specificity": 99}
POSITIVES = [0, 5, 0, 1, 0, 0, 9, 0, 0, 2, 0, 4]
SIZES = [40 + 25 * n for n in range(12)]
SEEDS = 15


def survey(folder, heading="Farm", herds=12):
    """Twenty animals a herd, whose size stands in its first row. The last district has two."""
    rows = [
        [f"H{herd}", "ABC"[herd // 5], "" if n else SIZES[herd], f"{herd}-{n}", result]
        for herd in range(herds)
        for n in range(20)
        for result in ["pos" if n < POSITIVES[herd] else "neg"]
    ]
    return save_csv(folder, [[heading, "District", "Cows", "Tag", "Result"], *rows])


def limits(measure):
    return [[measure["estimate"], measure["lower"], measure["upper"]]]


def test_a_groups_limits_are_for_its_herds_and_the_region_stands_apart(tmp_path):
    region, groups = report_of(survey(tmp_path), by="District").body.grids
    for row, (positives, tested) in zip(groups.rows, [(6, 100), (11, 100), (4, 40)], strict=False):
        wilson = binomtest(positives, tested).proportion_ci(method="wilson")
        assert [figure.value for figure in row[-2:]] == pytest.approx(wilson)
    assert str(region.header[0]) == "If the farms were drawn at random"
    assert [str(row[0]).partition(": ")[2] for row in region.rows] == [
        "",
        "A (5 farms)",
        "B (5 farms)",
    ]


def test_there_is_no_region_with_few_herds_or_when_it_is_switched_off(tmp_path):
    few = report_of(survey(tmp_path, herds=2), herd="Farm", **TEST)
    assert (len(few.body.grids), "region" in few.body.data) == (1, False)
    on, off = (figures(survey(tmp_path), no_region=switch, **TEST) for switch in (False, True))
    assert (on["region"], off["region"]) == (True, False)
    assert "drawn at random" in on["answer"][0]
    assert "region" not in " ".join(off["answer"] + off["warnings"])
    assert "herd_prevalence" not in off


@pytest.mark.parametrize(
    ("heading", "language", "words"),
    [
        ("Pen no.", "en", "12 pens"),
        ("Propriedade", "pt", "12 propriedades"),
        ("VillageID", "es", "12 aldeas"),
        ("Shed", "en", '12 "Shed" groups'),
    ],
)
def test_the_sampled_unit_is_called_by_its_columns_name(tmp_path, heading, language, words):
    data = figures(
        survey(tmp_path, heading), herd=heading, by="District", language=language, **TEST
    )
    assert words in data["answer"][0]
    assert not re.search("herd|reba", " ".join(data["answer"] + data["warnings"]))


def test_a_wide_interval_has_no_tail_of_digits(tmp_path):
    path = save_csv(
        tmp_path, [["Farm", "Tested", "Positive"], *([n, 200, 90 * (n == 1)] for n in range(1, 7))]
    )
    report = report_of(path, confidence=99)
    assert 0 < report.body.data["survey"]["lower"] < 1e-5
    assert "CI < 0.01% to" in write_summary(report)
    assert "0.000" not in write_summary(report)


def test_herds_infected_and_weighted_are_those_of_the_worksheet_functions(tmp_path):
    data = figures(survey(tmp_path), herd_size="Cows", **TEST)
    for key, name in (("survey", "SURVEY_PREV"), ("herd_prevalence", "HERD_PREV")):
        expected = CATALOGUE[name](POSITIVES, [20] * 12, 0.9, 0.99, "ci", None, None, None, SIZES)
        assert limits(data[key]) == expected
    assert data["herd_prevalence"]["apparent"]["estimate"] == 5 / 12
    assert "5 of the 12 farms had a positive result" in data["answer"][1]


def test_the_sizes_that_weight_the_herds_may_also_form_classes(tmp_path):
    rows = [[f"H{n}", size, 20, POSITIVES[n]] for n, size in enumerate(SIZES)]
    path = save_csv(tmp_path, [["Herd", "Cows", "Tested", "Positive"], *rows])
    data = figures(path, herd_size="Cows", by="Cows", classes=("Cows=150",))
    weighted = sum(size * x / 20 for size, x in zip(SIZES[:5], POSITIVES, strict=False))
    assert data["groups"][0]["survey"]["estimate"] == pytest.approx(weighted / sum(SIZES[:5]))


def test_herd_sizes_are_used_or_refused(tmp_path):
    path = survey(tmp_path, "Owner")
    assert answered(path, "Owner", herd_size="Cows")["survey"]["herds"] == 12
    assert warned(figures(path, herd="Owner", herd_size="Cows", no_region=True), "was not used")
    for size, words in (
        (3, '"B" has 10 animals tested, but only 3'),
        ("", 'no whole number .* "B"'),
    ):
        rows = [["Herd", "Cows", "Tested", "Positive"], ["A", 50, 10, 1], ["B", size, 10, 2]]
        with pytest.raises(InputError, match=words):
            figures(save_csv(tmp_path, rows), herd_size="Cows")


@pytest.mark.parametrize(
    ("positives", "verdict", "words"),
    [(0, "free", "Free of"), (3, "undecided", "too few"), (9, "infected", "Infected")],
)
def test_a_verdict_on_freedom(tmp_path, positives, verdict, words):
    path = column(tmp_path, ["pos"] * positives + ["neg"] * (60 - positives))
    data = figures(path, sensitivity=90, specificity=98, design_prevalence="10%")
    assert data["freedom"] == {
        "p_diseased": pytest.approx(binom.cdf(positives, 60, 0.108)),
        "p_free": pytest.approx(binom.sf(positives - 1, 60, 0.02)),
        "verdict": verdict,
    }
    assert words in data["answer"][0]


def test_each_herds_verdict_uses_its_size(tmp_path):
    request = {"sensitivity": 100, "specificity": 100, "design_prevalence": 0.1}
    data = figures(survey(tmp_path), by="Farm", herd_size="Cows", **request)
    assert data["groups"][0]["freedom"]["p_diseased"] == pytest.approx(hypergeom.pmf(0, 40, 4, 20))
    part = figures(survey(tmp_path, herds=1), by="Tag", herd_size="Cows", id="none", **request)
    assert part["groups"][0]["freedom"]["p_diseased"] == pytest.approx(0.9)
    assert '5 infected ("H1", "H3", "H6", "H9" and 1 more), 7 with too few' in data["answer"][0]


def test_freedom_waits_for_the_inconclusive_and_needs_the_tests_accuracy(tmp_path):
    path = column(tmp_path, ["neg"] * 40 + ["suspect"] * 3)
    assert "Retest" in figures(path, design_prevalence=0.1, **TEST)["answer"][1]
    with pytest.raises(InputError, match="--se"):
        figures(path, design_prevalence=0.1)
    with pytest.raises(InputError, match="design_prevalence"):
        figures(path, design_prevalence=1, **TEST)


def test_the_positives_by_herd_and_then_those_to_retest(tmp_path):
    rows = [
        ["Lot 10", "a1", 0.9],
        ["Lot 2", "a2", 0.35],
        ["Lot 2", "a3", "1,2"],
        ["Lot 10", "a4", ""],
    ]
    rows += [["Lot 2", f"b{n}", 0.1] for n in range(97)]
    path = save_csv(tmp_path, [["Herd", "Tag", "S/P"], *rows])
    request = {"cutoff": "0.4", "inconclusive_from": "0.3", **TEST}
    report = report_of(path, **request)
    assert report.body.data["positive_animals"] == [
        {"id": "a1", "row": 2, "herd": "Lot 10", "value": 0.9},
        {"id": "a3", "row": 4, "herd": "Lot 2", "value": 1.2},
    ]
    healthy = 1 - (2 / 99 - 0.01) / 0.89
    assert report.body.data["false_positives"] == pytest.approx(99 * healthy * 0.01)
    assert [[list(map(report.write, row)) for row in grid.rows] for grid in report.body.lists] == [
        [["a3", "Lot 2", "4", "1.2"], ["a1", "Lot 10", "2", "0.9"]],
        [["a2", "Lot 2", "3", "0.35", "inconclusive"], ["a4", "Lot 10", "5", "", "no result"]],
    ]
    assert "a3" not in write_summary(report_of(path, no_animal_list=True, **request))


@pytest.mark.parametrize(("positives", "is_printed"), [(500, True), (501, False)])
def test_a_long_list_follows_the_signature_or_stands_in_the_workbook(
    tmp_path, positives, is_printed
):
    report = report_of(column(tmp_path, ["pos"] * positives + ["neg"] * 50))
    first, *later = pdf_pages(report, tmp_path)
    assert "Signature" in first
    assert ("A500" in " ".join(later), "workbook (.xlsx) lists them" in first) == (
        is_printed,
        not is_printed,
    )
    save_report(report, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert f"A{positives}" in [row[0] for row in book["To act on"].values]
    results = [row[-1] for row in book["All animals"].values if row[0]]
    assert (results.count("positive"), results.count("negative")) == (positives, 50)


@pytest.mark.parametrize("language", LANGUAGES)
def test_everything_at_once_keeps_one_page_to_sign_and_three_sentences(tmp_path, language):
    rows = [
        [
            f"F{n % 40}",
            90,
            f"T{n}",
            "pos" if n < 60 else "neg",
            ("1:200", "1:25")[n % 2] * (n > 3) * (n < 60),
        ]
        for n in range(600)
    ]
    path = save_csv(tmp_path, [["Farm", "Cows", "Tag", "RBT", "CFT"], *rows])
    tests = {"result": ("RBT", "CFT"), "cutoff": "CFT=1:50", **TEST}
    report = report_of(
        path, by="Farm", herd_size="Cows", design_prevalence="20%", language=language, **tests
    )
    first, *later = (page.replace(" ", "") for page in pdf_pages(report, tmp_path))
    for sentence in report.write_all(
        report.body.answer + report.body.warnings + report.body.methods
    ):
        assert sentence.replace(" ", "") in first
    assert "F39" in "".join(later)
    assert fit_the_answer(report.body.answer)
    assert save_report(report, tmp_path / "a.xlsx") == []


@pytest.mark.parametrize(("cutoff", "left"), [("0.4", 8), (">0.4", 9), ("<0.4", 8)])
def test_no_bin_of_a_histogram_lies_across_the_cutoff(tmp_path, cutoff, left):
    path = column(tmp_path, [n / 20 for n in range(30)], "Value")
    chart = report_of(path, cutoff=cutoff).body.charts[-1]
    below, above = chart.bins[: chart.cutoff], chart.bins[chart.cutoff :]
    assert [sum(each.animals for each in side) for side in (below, above)] == [left, 30 - left]
    assert {each.result for each in below} == {"positive" if "<" in cutoff else "negative"}


@pytest.mark.parametrize("written", ["1:{}", "{}"])
def test_titres_get_a_column_each_and_the_positives_their_geometric_mean(tmp_path, written):
    cells = [written.format(titre) for titre in (50, 100, 100, 200, 800)] + ["negative"] * 3
    body = report_of(column(tmp_path, cells, "MAT"), cutoff=written.format(100)).body
    assert body.data["geometric_mean"] == pytest.approx(math.prod((100, 100, 200, 800)) ** 0.25)
    chart = body.charts[-1]
    assert [(str(each.label), each.animals) for each in chart.bins] == [
        ("negative", 3), ("1:50", 1), ("1:100", 2), ("1:200", 1), ("1:400", 0), ("1:800", 1),
    ]  # fmt: skip
    assert chart.cutoff == 2


def headed(folder):
    above = [["Johne's survey"], ["Farm: Oak Hill"], ["Date: 12/03/2026"], []]
    rows = [[f"A{n}", ("Goat", "Sheep")[n % 2], "neg" if n % 3 else "pos"] for n in range(12)]
    return save_csv(folder, [*above, ["Tag", "Species", "Result"], *rows])


def test_the_heading_says_what_was_counted(tmp_path):
    data = figures(headed(tmp_path), only=("Species=Goat",))
    assert data["title"] == "Prevalence report: Johne's survey (only Species=Goat)"
    assert (data["details"]["farm"], data["details"]["date"]) == ("Oak Hill", "12/03/2026")
    assert figures(headed(tmp_path), test="ELISA")["details"]["subject"] == "Johne's survey"


@pytest.mark.parametrize(("typed", "differs"), [("Riverside", True), ("OAKHILL farm", False)])
def test_a_typed_farm_is_checked_against_the_sheets(tmp_path, typed, differs):
    data = figures(headed(tmp_path), farm=typed)
    assert (data["details"]["farm"], warned(data, 'sheet names "Oak Hill"')) == (typed, differs)


@pytest.mark.parametrize(("typed", "differs"), [("Oakhill", True), ("Riverside", False)])
def test_a_typed_farm_is_checked_against_a_title_that_names_one(tmp_path, typed, differs):
    rows = [["Riverside Farm - Johne's ELISA"], ["Tag", "Result"], ["A1", "pos"], ["A2", "neg"]]
    assert warned(figures(save_csv(tmp_path, rows), farm=typed), "right file") == differs


def any_programme(chance):
    share, herds = chance.choice([0, 0.03, 0.3, 1]), chance.choice([1, 3, 7])
    rows = []
    for n in range(chance.choice([6, 40, 90])):
        screen = "pos" if chance.random() < share else chance.choice(["neg"] * 12 + ["suspect", ""])
        titre = chance.choice(["negative", "<1:25", "1:50", "1:200", ">1:400", ""])
        day = f"{chance.randint(13, 28)}/{chance.randint(1, 4)}/2026"
        rows.append([f"F{n % herds}", 200, f"T{n}", day, chance.randint(1, 90), screen, titre])
        rows[-1][-1] *= screen == "pos" or herds == 3
    both = {"result": ("RBT", "CFT"), "cutoff": "CFT=1:50"}
    options = [
        [
            {"result": "RBT"},
            both,
            *(both | {"combine": rule} for rule in ("confirm", "any", "all")),
        ],
        [{}, TEST, TEST, {**TEST, "n_sp": 150}, {**TEST, "design_prevalence": 0.2}],
        [
            {},
            {"by": "Farm"},
            {"by": "Date", "period": "month"},
            {"by": "Age", "classes": ("Age=30",)},
            {"factors": ("Date",), "period": "quarter"},
            {"exposure": "Age", "classes": ("30",)},
        ],
        [{}, {}, {"herd": "Farm", "herd_size": "Cows"}, {"no_region": True}],
        [{"language": language} for language in LANGUAGES],
    ]
    request = {name: value for kind in options for name, value in chance.choice(kind).items()}
    return [["Farm", "Cows", "Tag", "Date", "Age", "RBT", "CFT"], *rows], request


def test_the_flags_work_together_in_every_form_of_report(tmp_path):
    made = 0
    for seed in range(SEEDS):
        rows, request = any_programme(random.Random(seed))
        with suppress(MisclassError):
            report = report_of(save_csv(tmp_path, rows), **request)
            assert fit_the_answer(report.body.answer), seed
            assert json.loads(write_json(report))["answer"][0][:9] in write_summary(report)
            assert all(report_file(report, ending)[0] for ending in (".pdf", ".xlsx"))
            made += 1
    assert made > 0.6 * SEEDS
