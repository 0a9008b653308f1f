"""Where sensitivity and specificity come from: no gold standard, two tests, and what if."""

import numpy as np
import pypdf
import pytest

from misclass_core.figures import LANGUAGES
from misclass_core.formulas import CATALOGUE
from misclass_core.messages import InputError
from misclass_core.reports import Question, save_report
from misclass_core.stats.table import Table
from misclass_core.stats.verified_pair import WeightedShares
from reports.sheets import figures, report_of, save_csv, warned

PATTERNS = [(a, b) for a in ("positive", "negative") for b in ("positive", "negative")]
BOTH = {"result": ("ELISA", "PCR")}
# Hui and Walter (1980): two tuberculin tests in two populations.
HUI_WALTER = {"School": (14, 4, 9, 528), "Sanatorium": (887, 31, 37, 367)}
LATENT = {"latent_class": True, "by": "Place", **BOTH}


def listed(folder, heading, counts):
    """For each value of that column, the animals with each of the four patterns."""
    rows = [
        (*pattern, value)
        for value, own in counts.items()
        for pattern, count in zip(PATTERNS, own, strict=True)
        for _ in range(count)
    ]
    return save_csv(folder, [("ELISA", "PCR", heading), *rows])


def test_no_gold_standard_gives_hui_and_walters_figures(tmp_path):
    data = figures(listed(tmp_path, "Place", HUI_WALTER), **LATENT)
    tests, places = (data["latent_class"][key] for key in ("tests", "populations"))
    found = [test[key]["estimate"] for key in ("sensitivity", "specificity") for test in tests]
    assert found == pytest.approx([0.966, 0.969, 0.993, 0.984], abs=0.005)
    assert [place["estimate"] for place in places] == pytest.approx([0.027, 0.717], abs=0.005)
    assert [(place["name"], place["tested"]) for place in places] == [
        ("School", 555),
        ("Sanatorium", 1322),
    ]
    assert len(data["answer"]) == 3


def test_patterns_with_their_numbers_give_what_the_list_does(tmp_path):
    whole = figures(listed(tmp_path, "Place", HUI_WALTER), **LATENT)
    rows = [
        (place, *pattern, count)
        for place, own in HUI_WALTER.items()
        for pattern, count in zip(PATTERNS, own, strict=True)
    ]
    path = save_csv(tmp_path, [("Place", "ELISA", "PCR", "Animals"), *rows])
    assert figures(path, count_tested="Animals", **LATENT)["latent_class"] == whole["latent_class"]


def test_two_tests_in_one_population_ask_for_populations_or_take_a_validation(tmp_path):
    path = listed(tmp_path, "Place", HUI_WALTER)
    with pytest.raises(Question) as asked:
        figures(path, latent_class=True, **BOTH)
    assert (asked.value.field, list(asked.value.choices)) == ("by", ["Place"])
    known = {
        "sensitivity": "PCR=97",
        "n_se": "PCR=5000",
        "specificity": "PCR=98",
        "n_sp": "PCR=5000",
    }
    report = report_of(path, latent_class=True, **BOTH, **known)
    pcr = report.body.data["latent_class"]["tests"][1]
    assert pcr["sensitivity"]["estimate"] == pytest.approx(0.97, abs=0.005)
    assert "PCR: sensitivity Beta(4851, 151)" in " ".join(report.write_all(report.body.methods))


def test_a_dependent_pair_gets_both_fits(tmp_path):
    random = np.random.default_rng(21)
    ill = random.random(900) < np.tile([0.1, 0.3, 0.5], 300)
    luck = random.random((4, 900))
    luck[1] = np.where(luck[3] < 0.6, luck[0], luck[1])
    found = np.where(ill, luck[:3] < [[0.75], [0.7], [0.8]], luck[:3] < [[0.04], [0.05], [0.01]])
    rows = [(f"P{n % 3}", *np.where(row, "pos", "neg")) for n, row in enumerate(found.T)]
    path = save_csv(tmp_path, [("Place", "ELISA", "RBT", "PCR"), *rows])
    asked = LATENT | {"result": ("ELISA", "RBT", "PCR"), "dependent": ("elisa", "RBT")}
    data = figures(path, **asked)["latent_class"]
    allowed, ignored = (fit["tests"][0]["sensitivity"] for fit in (data, data["independent"]))
    assert data["dependent"] == ["ELISA", "RBT"]
    assert allowed["lower"] < 0.75 < allowed["upper"]
    assert ignored["lower"] > 0.75


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"result": "ELISA"}, "2 to 4 tests"),
        ({"dependent": ("ELISA",)}, "--dependent twice"),
        ({"dependent": ("ELISA", "Culture")}, "not the name of one test"),
        ({"dependent": ("ELISA", "PCR")}, "two tests that err together"),
        ({"sensitivity": "90"}, "which test was validated"),
        ({"sensitivity": "PCR=90"}, "number of animals"),
        ({"what_if": True}, "--what-if cannot be used"),
    ],
)
def test_what_does_not_fit_a_latent_class_is_refused(tmp_path, asked, cause):
    with pytest.raises(InputError, match=cause):
        figures(listed(tmp_path, "Place", HUI_WALTER), **LATENT | asked)


CULTURED = {"positive": (30, 14, 3, 4), "negative": (0, 4, 3, 92)}
COMPARED = {"reference": "Culture", **BOTH}


def test_two_tests_against_a_reference_say_which_is_the_better(tmp_path):
    data = figures(listed(tmp_path, "Culture", CULTURED), **COMPARED)
    comparison = data["comparison"]
    assert comparison["sensitivity_diff"]["estimate"] == pytest.approx(11 / 51)
    assert comparison["specificity_diff"]["estimate"] == pytest.approx(-1 / 99)
    assert comparison["sensitivity_p"] == pytest.approx((2 * (1 + 17 + 136) + 680) / 2**17)
    assert data["answer"][0].startswith("ELISA is the more sensitive")
    assert "do not show which is the more specific" in data["answer"][1]
    assert data["tests"][1]["validation"]["table"] == [[33, 3], [18, 96]]


def test_a_reference_done_mostly_on_reactors_is_weighted(tmp_path):
    """A tenth of the double negatives had it, so their 4 diseased stand for 40."""
    data = figures(listed(tmp_path, "Culture", CULTURED | {"": (0, 0, 0, 864)}), **COMPARED)
    assert data["comparison"]["sensitivity_diff"]["estimate"] == pytest.approx(11 / 87)
    assert data["comparison"]["specificity_diff"]["estimate"] == pytest.approx(-1 / 927)
    assert warned(data, "weighted for that")


def test_the_weighted_limits_hold_the_truth():
    random, ill, well = np.random.default_rng(3), [0.6, 0.25, 0.05, 0.1], [0.005, 0.04, 0.01, 0.945]
    held = []
    for _ in range(400):
        tested = random.multinomial(1500, np.r_[ill, well] * np.repeat([0.2, 0.8], 4)).reshape(2, 4)
        verified = random.binomial(tested, [1, 0.8, 0.8, 0.3])
        result = WeightedShares(Table(*verified[0]), Table(*verified.sum(0)), Table(*tested.sum(0)))
        pairs = zip((result.difference, *result.shares), (0.2, 0.85, 0.65), strict=True)
        held.append([found.limits.lower < truth < found.limits.upper for found, truth in pairs])
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.03)


def test_with_no_double_negative_verified_there_is_no_verdict(tmp_path):
    counts = {"positive": (30, 14, 3, 0), "negative": (0, 4, 3, 0), "": (0, 0, 0, 500)}
    data = figures(listed(tmp_path, "Culture", counts), **COMPARED)
    assert data["comparison"]["sensitivity_diff"]["estimate"] is None
    assert "cannot tell which" in data["answer"][0]
    assert warned(data, "each combination of results")


def values(folder):
    random = np.random.default_rng(4)
    ill = random.random(150) < 0.4
    elisa, ct = (
        random.normal(0.3 + 0.5 * ill, 0.2).round(2),
        random.normal(36 - 3 * ill, 3).round(1),
    )
    columns = elisa.tolist(), ct.tolist(), np.where(ill, "positive", "negative").tolist()
    return save_csv(folder, [("ELISA", "PCR", "Culture"), *zip(*columns, strict=True)]), columns


def test_values_are_compared_by_their_curves_as_the_cell_does(tmp_path):
    path, columns = values(tmp_path)
    report = report_of(path, **COMPARED)
    comparison = report.body.data["comparison"]
    [expected] = CATALOGUE["COMPARE_TESTS"](*columns, "auc_diff.ci")
    assert list(comparison["auc_diff"].values()) == pytest.approx(expected)
    assert "sensitivity_diff" not in comparison
    assert [str(line.label) for line in report.body.charts[0].lines[:2]] == ["ELISA", "PCR"]
    with_cutoffs = figures(path, cutoff=("ELISA=0.5", "PCR=<35"), **COMPARED)["comparison"]
    assert {"auc_diff", "sensitivity_diff"} <= with_cutoffs.keys()


def housed(folder):
    counts = {"yes": (20, 0, 0, 80), "no": (8, 0, 0, 92)}
    return listed(folder, "Housed", counts)


def cell(what_if, sensitivity, specificity):
    row = what_if["estimates"][what_if["specificities"].index(specificity)]
    return row[what_if["sensitivities"].index(sensitivity)]


def test_what_if_gives_the_prevalence_over_plausible_values(tmp_path):
    what_if = figures(housed(tmp_path), result="ELISA", what_if=True)["what_if"]
    assert cell(what_if, 0.9, 0.95) == pytest.approx((0.14 - 0.05) / 0.85)
    assert what_if["all_false_specificity"] == pytest.approx(0.86)
    own = {"sensitivity": "ELISA=0.45", "specificity": "ELISA=0.992"}
    first, second = figures(housed(tmp_path), what_if=True, **BOTH, **own)["tests"]
    assert cell(first["what_if"], 0.45, 0.992) == pytest.approx(first["estimate"])
    assert cell(second["what_if"], 0.8, 1) == pytest.approx(0.14 / 0.8)


def test_what_if_gives_the_measure_that_leads_an_exposure(tmp_path):
    asked = {"result": "ELISA", "exposure": "Housed", "what_if": True}
    what_if = figures(housed(tmp_path), **asked)["what_if"]
    assert cell(what_if, 0.8, 0.95) == pytest.approx(0.15 / 0.03)
    assert cell(what_if, 0.8, 0.9) is None
    assert what_if["all_false_specificity"] == pytest.approx(0.92)
    with pytest.raises(InputError, match="leave out --what-if"):
        figures(housed(tmp_path), design="case-control", **asked)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_is_printed_on_one_page(tmp_path, language):
    reports = [
        report_of(listed(tmp_path, "Place", HUI_WALTER), language=language, **LATENT),
        report_of(listed(tmp_path, "Culture", CULTURED), language=language, **COMPARED),
        report_of(values(tmp_path)[0], language=language, **COMPARED),
        report_of(
            housed(tmp_path), language=language, result="PCR", exposure="Housed", what_if=True
        ),
    ]
    for report in reports:
        for ending in ("pdf", "xlsx"):
            assert save_report(report, tmp_path / f"report.{ending}", replace=True) == []
        assert len(pypdf.PdfReader(tmp_path / "report.pdf").pages) == 1
