"""Reports on animals in herds. tests/stats holds the functions that they are compared with to R."""

import numpy as np
import pypdf
import pytest

from misclass_core.figures import LANGUAGES
from misclass_core.formulas import CATALOGUE
from misclass_core.messages import InputError
from misclass_core.reports import save_report
from reports.sheets import figures, report_of, save_csv, warned

TEST = {"sensitivity": 0.9, "specificity": 0.98}
HEADINGS = ("Animal", "Herd", "Housed", "Breed", "Age", "Result")
ADJUSTED = CATALOGUE["ODDS_RATIO_ADJUSTED"]


def survey(herds=30):
    """Housing belongs to the herd and has no effect. Gir cattle have three times the odds."""
    random, rows = np.random.default_rng(5), []
    for herd in range(herds):
        level = random.normal(-1.5, 1)
        for _ in range(random.integers(15, 45)):
            breed = random.choice(["Angus", "Gir", "Nelore"], p=[0.2, 0.3, 0.5])
            ill = random.random() < 1 / (1 + np.exp(-level - 1.1 * (breed == "Gir")))
            result = "positive" if random.random() < (0.9 if ill else 0.02) else "negative"
            housed, age = "yes" if herd % 2 else "no", random.integers(1, 15)
            rows.append((f"A{len(rows)}", f"Farm {herd}", housed, str(breed), int(age), result))
    return rows


ROWS = survey()
_, HERD, HOUSED, BREED, AGE, RESULT = map(list, zip(*ROWS, strict=True))


@pytest.fixture
def path(tmp_path):
    return save_csv(tmp_path, [HEADINGS, *ROWS])


def limits(measure):
    return [[pytest.approx(measure[key], rel=1e-6) for key in ("estimate", "lower", "upper")]]


def region_of(rows):
    herds = {row[1]: [r[-1] == "positive" for r in rows if r[1] == row[1]] for row in rows}.values()
    return CATALOGUE["SURVEY_PREV"]([*map(sum, herds)], [*map(len, herds)], 0.9, 0.98, "ci")


def test_with_enough_herds_the_answer_leads_with_the_region(path):
    data = figures(path, **TEST)
    assert limits(data["survey"]) == region_of(ROWS)
    pooled = CATALOGUE["CORRECT_PREV"](RESULT.count("positive"), len(ROWS), 0.9, 0.98, "ci")
    assert limits(data["prevalence"]) == pooled
    assert f"{data['survey']['lower']:.1%} to" in data["answer"][0]
    assert data["survey"]["herds"] == 30
    assert not warned(data, "clustering")


def test_a_few_herds_have_a_survey_in_the_json_only_when_named(tmp_path):
    few = save_csv(tmp_path, [HEADINGS, *survey(4)])
    assert "survey" not in figures(few, **TEST)
    assert warned(figures(few, **TEST), "pools animals from 4 herds")
    assert figures(few, herd="Herd", **TEST)["survey"]["herds"] == 4


def test_groups_that_span_herds_allow_for_them(path):
    groups = {group["name"]: group for group in figures(path, by="Breed", **TEST)["groups"]}
    assert limits(groups["Gir"]["survey"]) == region_of([row for row in ROWS if row[3] == "Gir"])


def test_herds_named_only_in_their_first_row_are_not_taken_as_herds_of_one(tmp_path):
    rows = [(r[0], r[1] * (HERD.index(r[1]) == n), *r[2:]) for n, r in enumerate(ROWS)]
    path = save_csv(tmp_path, [HEADINGS, *rows])
    data = figures(path, herd="Herd", **TEST)
    assert "survey" not in data
    assert warned(data, "--fill-down")
    assert limits(figures(path, herd="Herd", fill_down=True, **TEST)["survey"]) == region_of(ROWS)


@pytest.mark.parametrize("by", [None, "Herd"])
def test_an_exposure_of_whole_herds_is_judged_between_herds(path, by):
    data = figures(path, exposure="Housed", by=by, **TEST)
    expected = ADJUSTED(RESULT, HOUSED, 0.9, 0.98, "ci", None, HERD)
    assert limits(data["association"]["odds_ratio_clustered"]) == expected
    assert data["association"]["lead"] == "odds_ratio_clustered"
    assert "differences between 30 herds" in " ".join(data["answer"])
    assert "neither shown nor ruled out (logistic" in " ".join(data["answer"])


def test_with_too_few_herds_for_the_exposure_there_is_no_verdict(tmp_path):
    data = figures(save_csv(tmp_path, [HEADINGS, *survey(3)]), exposure="Housed", herd="Herd")
    assert "no conclusion is drawn" in " ".join(data["answer"])
    assert warned(data, "too few herds")


def test_the_table_of_risk_factors(path):
    data = figures(path, factors=("Breed", "Housed"), **TEST)
    breed, housed = data["factors"]
    assert (breed["reference"], housed["reference"]) == ("Nelore", "no")
    gir = next(level for level in breed["levels"] if level["name"] == "Gir")
    own = [row for row in ROWS if row[3] == "Gir"]
    assert (gir["tested"], gir["positives"]) == (len(own), sum(r[-1] == "positive" for r in own))
    assert limits(gir) == region_of(own)
    assert limits(gir["sample"]) == CATALOGUE["CORRECT_PREV"](
        gir["positives"], len(own), 0.9, 0.98, "ci"
    )
    is_gir, is_angus = ([int(name == level) for name in BREED] for level in ("Gir", "Angus"))
    both = [list(pair) for pair in zip(is_angus, HOUSED, strict=True)]
    assert limits(gir["odds_ratio"]) == ADJUSTED(RESULT, is_gir, 0.9, 0.98, "ci", is_angus, HERD)
    assert limits(gir["odds_ratio_adjusted"]) == ADJUSTED(
        RESULT, is_gir, 0.9, 0.98, "ci", both, HERD
    )
    assert '"Breed: Gir" against "Nelore"' in data["answer"][0]
    assert data["answer"][1].startswith("There is evidence")


def test_a_table_of_counts_gives_the_factors_of_its_list(path, tmp_path):
    results = {row[1:4]: [r[-1] for r in ROWS if r[1:4] == row[1:4]] for row in ROWS}
    rows = [(*key, each.count("positive"), len(each)) for key, each in results.items()]
    (tmp_path / "counts").mkdir()
    counted = save_csv(tmp_path / "counts", [(*HEADINGS[1:4], "Positive", "Tested"), *rows])
    one, other = (
        figures(p, factors=("Housed", "Breed"), herd="Herd", **TEST) for p in (path, counted)
    )
    assert one["answer"] == other["answer"]


def test_many_numbers_are_cut_into_classes_and_a_baseline_can_be_named(path):
    age, breed = figures(path, factors=("Age", "Breed"), baselines=("breed = angus",))["factors"]
    assert age["levels"][0]["name"].startswith("1–")
    assert sum(level["tested"] for level in age["levels"]) == len(AGE)
    assert (len(age["levels"]), breed["reference"]) == (4, "Angus")


def test_a_level_with_no_positives_gets_a_bound_and_spoils_no_other(tmp_path):
    rare = [(f"B{n}", "", "no", "Zebu", 3, "negative") for n in range(25)]
    path = save_csv(tmp_path, [HEADINGS, *ROWS, *rare, ("C1", "", "no", "", 3, "positive")])
    data = figures(path, factors=("Breed", "Housed"), herd="none", **TEST)
    levels = {level["name"]: level for level in data["factors"][0]["levels"]}
    assert levels["Zebu"]["odds_ratio"]["estimate"] is None
    assert levels["Zebu"]["odds_ratio"]["upper"] < 1
    assert levels["Gir"]["odds_ratio_adjusted"]["lower"] > 1
    assert data["factors"][0]["excluded"] == 1
    assert levels["Zebu"]["odds_ratio_adjusted"]["upper"] < 1
    assert warned(data, "leave out 1 animals")
    assert '"Breed: Zebu" against "Nelore", odds ratio at most' in data["answer"][2]


def test_a_level_that_separates_only_beside_another_factor_gets_a_bound(tmp_path):
    """Gir's only positives are where the other breeds have nothing else."""
    cells = {
        ("Nelore", "north"): (10, 40),
        ("Angus", "north"): (20, 30),
        ("Gir", "north"): (0, 20),
        ("Nelore", "south"): (20, 0),
        ("Gir", "south"): (5, 5),
    }
    rows = [
        (*key, result)
        for key, counts in cells.items()
        for result, count in zip(("positive", "negative"), counts, strict=True)
        for _ in range(count)
    ]
    data = figures(
        save_csv(tmp_path, [("Breed", "Zone", "Result"), *rows]), factors=("Breed", "Zone")
    )
    angus = next(level for level in data["factors"][0]["levels"] if level["name"] == "Angus")
    assert angus["odds_ratio_adjusted"]["estimate"] == pytest.approx((20 / 30) / (10 / 40))
    gir = next(level for level in data["factors"][0]["levels"] if level["name"] == "Gir")
    assert gir["odds_ratio_adjusted"]["estimate"] is None
    assert gir["odds_ratio_adjusted"]["upper"] < 1


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"factors": ("Animal",)}, "from 2 to 30 levels"),
        ({"factors": ("Breed",), "baselines": ("Breed=Zebu",)}, 'no level "Zebu"'),
        ({"factors": ("Breed",), "baselines": ("Gir",)}, "names no factor and level"),
    ],
)
def test_what_cannot_be_a_factor_is_refused(path, asked, cause):
    with pytest.raises(InputError, match=cause):
        figures(path, **asked)


def test_with_no_positives_the_table_stands_without_ratios(tmp_path):
    path = save_csv(tmp_path, [HEADINGS, *((*row[:-1], "negative") for row in ROWS)])
    assert (
        "no limit on any odds ratio"
        in figures(path, factors=("Breed", "Housed"), **TEST)["answer"][0]
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_factors_are_printed(path, tmp_path, language):
    report = report_of(path, factors=("Breed", "Housed", "Age"), language=language, **TEST)
    for ending in ("pdf", "xlsx"):
        assert save_report(report, tmp_path / f"report.{ending}") == []
    assert "Nelore" in pypdf.PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_cases_and_controls_get_uncorrected_odds_ratios_and_no_prevalence(path):
    asked = {"factors": ("Housed",), "design": "case-control", **TEST}
    data = figures(path, **asked)
    assert warned(data, "not corrected")
    level = data["factors"][0]["levels"][1]
    assert limits(level["odds_ratio"]) == ADJUSTED(RESULT, HOUSED, 1, 1, "ci", None, HERD)
    assert "revalence" not in str([grid.header for grid in report_of(path, **asked).body.grids])
