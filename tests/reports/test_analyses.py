"""Expected figures are worked out here from the textbook formulas, or come from R where named."""

import math

import pytest
from scipy import stats

from misclass_core.messages import InputError, UndefinedError
from misclass_core.reports import Question
from reports.sheets import SAMPLES, column, figures, save_csv, warned

SURVEY = SAMPLES / "clean.csv"
TEST = {"sensitivity": "90%", "specificity": "0,99"}
Z = 1.959963984540054


def true_share(apparent):
    return (apparent - 0.01) / 0.89


def wilson(count, total):
    return stats.binomtest(count, total).proportion_ci(method="wilson")


def limits(measure):
    return measure["estimate"], measure["lower"], measure["upper"]


def animals(folder, heading, groups):
    """`groups` maps the cells of a row to the number of such rows."""
    return save_csv(folder, [heading, *(row for row, n in groups.items() for _ in range(n))])


def test_without_the_tests_accuracy_the_figures_are_apparent_and_say_so():
    data = figures(SURVEY)
    assert limits(data["prevalence"]) == pytest.approx((11 / 95, *wilson(11, 95)))
    assert data["prevalence"]["corrected"] is False
    assert warned(data, "apparent figures")
    assert data["groups"] == []


def test_true_prevalence_of_each_herd_and_of_all():
    data = figures(SURVEY, by="herd", **TEST)
    expected = [true_share(share) for share in (11 / 95, *wilson(11, 95))]
    assert limits(data["prevalence"]) == pytest.approx(expected)
    herd = data["groups"][1]
    assert (herd["name"], herd["excluded"]) == ("Boa Vista", {"inconclusive": 2, "missing": 1})
    assert limits(herd) == pytest.approx([true_share(s) for s in (6 / 31, *wilson(6, 31))])
    assert warned(data, "taken as exact")


def test_a_pooled_prevalence_says_that_it_is_for_those_herds(tmp_path):
    assert warned(figures(SURVEY, by="herd"), "pools animals from 4 herds")
    assert warned(figures(SURVEY), "pools animals from 4 herds")
    assert not warned(figures(SURVEY, only=("herd=Boa Vista",), by="herd"), "pools")


def test_validation_sizes_give_the_limits_of_lang_and_reiczigel():
    data = figures(SURVEY, n_se="100", n_sp="200", **TEST)
    size, se, sp = 95 + Z**2, 91 / 102, 199 / 202
    apparent, var_se, var_sp = (11 + Z**2 / 2) / size, se * (1 - se) / 102, sp * (1 - sp) / 202
    p = (apparent + sp - 1) / (se + sp - 1)
    centre = p + 2 * Z**2 * (p * var_se - (1 - p) * var_sp)
    variance = apparent * (1 - apparent) / size + p**2 * var_se + (1 - p) ** 2 * var_sp
    margin = Z * math.sqrt(variance) / (se + sp - 1)
    expected = (true_share(11 / 95), centre - margin, centre + margin)
    assert limits(data["prevalence"]) == pytest.approx(expected)
    assert not warned(data, "taken as exact")


def test_herds_with_no_result_no_positives_or_too_few_for_the_specificity(tmp_path):
    groups = {("A", "suspect"): 2, ("B", "neg"): 400, ("C", "pos"): 9, ("C", "neg"): 9}
    data = figures(
        animals(tmp_path, ["Herd", "Result"], groups), by="herd", sensitivity=90, specificity=95
    )
    assert [group["estimate"] for group in data["groups"]] == [None, 0, pytest.approx(0.45 / 0.85)]
    assert not warned(data, 'cut to 0% or 100% in "B"')  # one cause, one warning
    assert warned(data, 'contradict the stated sensitivity or specificity in "B"')


@pytest.mark.parametrize("name", ["clean.csv", "excel-brazil.csv", "lab-export.xlsx"])
def test_exposure_crude_and_corrected(name):
    found = figures(
        SAMPLES / name, exposure="vacinado" if "brazil" in name else "vaccinated", **TEST
    )
    data = found["association"]
    assert data["table"] == [[4, 48], [7, 36]]
    assert data["exposed"] in ("yes", "Sim", "Y")
    assert data["exposed"] in found["answer"][0]
    crude, spread = 4 * 36 / (48 * 7), math.exp(Z * math.sqrt(1 / 4 + 1 / 48 + 1 / 7 + 1 / 36))
    assert limits(data["odds_ratio"]) == pytest.approx((crude, crude / spread, crude * spread))
    first, second = true_share(4 / 52), true_share(7 / 43)
    corrected = first * (1 - second) / (second * (1 - first))
    assert data["odds_ratio_corrected"]["estimate"] == pytest.approx(corrected)
    assert data["risk_ratio_corrected"]["estimate"] == pytest.approx(first / second)
    assert data["fisher_p"] == pytest.approx(stats.fisher_exact(data["table"]).pvalue)
    assert "an association is neither shown nor ruled out" in " ".join(found["answer"])


def test_the_odds_ratio_adjusted_for_herd():
    data = figures(SURVEY, exposure="vaccinated", by="herd")["association"]
    # R: mantelhaen.test(table(vaccinated, result, herd), correct = FALSE)
    assert limits(data["odds_ratio_adjusted"]) == pytest.approx(
        (0.47074921, 0.12009610, 1.84522906), abs=1e-7
    )
    assert data["adjusted_p"] == pytest.approx(0.28922276, abs=1e-7)


def test_the_conclusion_follows_the_adjusted_ratio_when_herd_confounds(tmp_path):
    tables = {"A": (80, 20, 8, 2), "B": (1, 9, 10, 90)}
    cells = [("yes", "pos"), ("yes", "neg"), ("no", "pos"), ("no", "neg")]
    groups = {(h, *c): n for h, t in tables.items() for c, n in zip(cells, t, strict=True)}
    path = animals(tmp_path, ["Herd", "Housed", "Result"], groups)
    pooled = figures(path, exposure="housed")
    assert "evidence of an association" in " ".join(pooled["answer"])
    assert warned(pooled, 'To adjust for herd, add --by "Herd"')
    adjusted = figures(path, exposure="housed", by="herd")
    assert adjusted["association"]["odds_ratio_adjusted"]["estimate"] == pytest.approx(1)
    assert "evidence of an association" not in " ".join(adjusted["answer"])


def test_a_case_control_study_gives_no_risks_and_no_prevalence():
    data = figures(SURVEY, exposure="vaccinated", design="case-control", **TEST)
    assert "risk_ratio" not in data["association"]
    assert "prevalence" not in " ".join(data["answer"])
    assert "an odds ratio of 0.429" in " ".join(data["answer"])


def test_counts_that_the_test_could_not_give_keep_the_crude_ratio():
    data = figures(SURVEY, exposure="vaccinated", sensitivity=90, specificity=90)
    assert data["association"]["odds_ratio_corrected"]["estimate"] is None
    assert data["association"]["odds_ratio"]["estimate"] == pytest.approx(3 / 7)
    assert warned(data, "fewer than the 10% that false positives")


@pytest.mark.parametrize(
    ("levels", "asked", "exposed", "first_row", "is_warned"),
    [
        (["N", "S", "sim", "?"], (), "S", [2, 0], False),
        (["0", "1", "", "-"], (), "1", [1, 0], False),
        (["Não vacinado", "Vacinado"], (), "Vacinado", [1, 0], False),
        (["outdoor", "Indoor", "indoor "], (), "Indoor", [2, 0], True),
        (["outdoor", "indoor"], ("OUTDOOR",), "outdoor", [0, 1], False),
        (["no", "Y"], ("não",), "no", [0, 1], False),
        (["N", "R", "S"], ("r", "s"), "R + S", [2, 0], False),
    ],
)
def test_which_level_is_exposed(tmp_path, levels, asked, exposed, first_row, is_warned):
    rows = [["Factor", "Result"], [levels[0], "neg"], *([level, "pos"] for level in levels[1:])]
    data = figures(save_csv(tmp_path, rows), exposure="factor", exposed=asked)
    assert (data["association"]["exposed"], data["association"]["table"][0]) == (exposed, first_row)
    assert warned(data, "first in the alphabet") == is_warned
    assert data["association"]["excluded"] == sum(level in ("?", "", "-") for level in levels)


def test_more_than_two_levels_are_asked_about():
    with pytest.raises(Question, match="has 4 levels") as asked:
        figures(SURVEY, exposure="herd")
    assert asked.value.choices == ("São João", "Boa Vista", "Três Irmãos", "Água Limpa")


def test_validation_against_a_reference(tmp_path):
    groups = {("+", "pos"): 45, ("+", "neg"): 10, ("-", "pos"): 5, ("-", "neg"): 90, ("+", ""): 3}
    data = figures(animals(tmp_path, ["ELISA", "Culture"], groups), reference="culture")
    found = data["validation"]
    assert (found["table"], found["excluded"]) == ([[45, 10], [5, 90]], 3)
    assert limits(found["sensitivity"]) == pytest.approx((0.9, *wilson(45, 50)))
    assert limits(found["specificity"]) == pytest.approx((0.9, *wilson(90, 100)))
    chance = (55 * 50 + 95 * 100) / 150**2
    assert found["kappa"]["estimate"] == pytest.approx((0.9 - chance) / (1 - chance))
    assert "best_cutoff" not in data


@pytest.mark.parametrize(
    ("heading", "sick", "healthy", "best", "rule"),
    [
        (
            "Titre",
            ["1:40", "1:80", ">640", "1:10"],
            ["<10", "negative", "1:20", "1:10"],
            40,
            "≥ 1:40",
        ),
        ("Titre", [">640", ">640", ">640", "20"], ["640", "640", "40", "20"], 640, "> 640"),
        ("Ct", [20.5, 25, 31, 38], [35, 37, "Not detected", ">40"], 31, "≤ 31"),
    ],
)
def test_the_best_cutoff_of_censored_values(tmp_path, heading, sick, healthy, best, rule):
    rows = [[heading, "Truth"], *([v, "pos"] for v in sick), *([v, "neg"] for v in healthy)]
    data = figures(save_csv(tmp_path, rows), reference="truth", cost_ratio="2")
    assert data["best_cutoff"]["cutoff"] == best
    assert f"values {rule} as positive" in data["answer"][0]
    assert data["validation"]["table"] == [[3, 0], [1, 4]]


def test_a_given_cutoff_is_validated_beside_the_best_one():
    data = figures(SURVEY, reference="result", cutoff="0.8")
    assert data["validation"]["table"] == [[6, 0], [5, 84]]
    assert data["best_cutoff"]["cutoff"] == 0.58
    assert warned(
        figures(SURVEY, reference="result", cutoff="<0.8"), "against the stated direction"
    )


def test_a_reference_with_one_status_has_no_best_cutoff(tmp_path):
    path = save_csv(tmp_path, [["OD", "Truth"], [0.5, "pos"], [0.1, "pos"]])
    assert (
        figures(path, reference="truth", cutoff="0.3")["validation"]["specificity"]["estimate"]
        is None
    )
    with pytest.raises(UndefinedError, match="no best cut-off"):
        figures(path, reference="truth")


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"sensitivity": "90"}, "sensitivity was given without specificity"),
        ({"n_se": "50"}, "sensitivity is empty"),
        ({"sensitivity": "9", "specificity": "99"}, 'sensitivity is "9"'),
        ({"sensitivity": "40", "specificity": "50"}, "no better than chance"),
        ({**TEST, "n_se": "50", "method": "exact"}, "cannot use"),
        ({"method": "bayes"}, "needs sensitivity and specificity"),
        ({"exposed": ("yes",)}, "--exposed has no effect without --exposure"),
        ({"direction": "low"}, "no effect without --cutoff"),
        ({"baselines": ("sex=F",)}, "--baseline has no effect without --factor"),
        ({"by": "herd", "exposure": "herd"}, "two purposes"),
        ({"exposure": "vaccinated", "exposed": ("maybe",)}, 'The levels are: "yes", "no"'),
    ],
)
def test_settings_that_do_not_fit_are_refused(request_, cause):
    with pytest.raises(InputError, match=cause):
        figures(SURVEY, **request_)


def test_no_positives_is_not_freedom_from_disease(tmp_path):
    assert warned(figures(column(tmp_path, ["neg"] * 20)), "does not prove freedom")


def test_with_a_small_expected_count_the_verdict_follows_fishers_test(tmp_path):
    cells = {("yes", "pos"): 4, ("yes", "neg"): 4, ("no", "pos"): 6, ("no", "neg"): 36}
    rows = [cell for cell, count in cells.items() for _ in range(count)]
    data = figures(save_csv(tmp_path, [("housed", "result"), *rows]), exposure="housed")
    assert data["association"]["p"] == pytest.approx(stats.fisher_exact([[4, 4], [6, 36]]).pvalue)
    assert any("evidence of an association" in sentence for sentence in data["answer"])


@pytest.mark.parametrize("several", [tuple, list, set])
def test_a_program_may_give_a_repeated_flag_in_any_collection(several):
    """The survey has 95 animals with a result, and 6 inconclusive ones."""
    assert figures(SURVEY, positive=several(["inconclusive"]))["prevalence"]["tested"] == 101
