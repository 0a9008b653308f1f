import datetime
from pathlib import Path

import openpyxl
import pytest
from scipy import stats

from misclass_core.messages import InputError
from misclass_core.workbooks import TEMPLATES, build_workbook, calculate
from reports.sheets import figures, warned
from support.built import blank

FORMATS = Path(__file__).parents[1] / "workbooks"
# A result of each form, by its defined name, and where the report has the same figure.
SAME_FIGURES = {
    "prevalence": {"estimate": "prevalence.estimate", "upper": "prevalence.upper"},
    "two_by_two": {
        "fisher_p": "association.fisher_p",
        "af_exposed": "association.af_exposed.estimate",
        "af_population": "association.af_population",
        "odds_ratio_corrected": "association.odds_ratio_corrected.estimate",
        "risk_ratio_corrected_lower": "association.risk_ratio_corrected.lower",
    },
    "test_validation": {"sensitivity": "validation.sensitivity.estimate"},
    "paired": {
        "pabak": "paired.pabak",
        "exact_p": "paired.exact_p",
        "kappa": "paired.kappa.estimate",
        "kappa_upper": "paired.kappa.upper",
    },
    "herds": {"pooled_estimate": "prevalence.estimate", "region_upper": "survey.upper"},
    "cutoff": {"cutoff": "best_cutoff.cutoff", "auc": "best_cutoff.auc.estimate"},
    "planning": {
        "size_detection": "planning.size_detection",
        "combined_specificity": "planning.combined_specificity",
        "size_prevalence": "planning.size_prevalence",
        "herd_sensitivity": "planning.herd_sensitivity",
    },
}


def filled(folder, name, values=None, **edition):
    path = folder / f"{name}.xlsx"
    path.write_bytes(build_workbook(name, values=values, **edition))
    return path


def dig(data, path):
    for key in path.split("."):
        data = data[key]
    return data


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_report_agrees_with_the_forms_own_formulas(tmp_path, name):
    """The standalone edition works its results out without the statistics that reports call."""
    data = figures(filled(tmp_path, name, standalone=True))
    form = calculate(name, standalone=True)
    for field, place in SAME_FIGURES[name].items():
        assert dig(data, place) == pytest.approx(form[field], rel=1e-9)
    assert data["source"]["template"] == name


def test_results_are_computed_afresh_not_copied(tmp_path):
    path = filled(tmp_path, "prevalence")
    book = openpyxl.load_workbook(path, data_only=True)  # keeps the old results, as plain values
    [(sheet, cell)] = book.defined_names["prevalence_positives"].destinations
    book[sheet][cell] = 30
    book.save(path)
    assert figures(path)["prevalence"]["estimate"] == pytest.approx((30 / 120 - 0.01) / 0.89)


def test_a_template_saved_by_libreoffice(tmp_path, bare):
    with bare.open(blank("two_by_two")) as book:
        book.type({"two_by_two_table": [[60, 40], [20, 80]], "two_by_two_farm": "São João"})
        book.save(tmp_path / "saved.xlsx")
    data = figures(tmp_path / "saved.xlsx")
    assert data["association"]["odds_ratio"]["estimate"] == pytest.approx(6)
    assert data["details"]["farm"] == "São João"


def test_the_heading_and_language_come_from_the_template_unless_given(tmp_path):
    values = {"laboratory": "Central", "farm": "Boa Vista", "date": datetime.date(2024, 3, 1)}
    path = filled(tmp_path, "prevalence", values, language="pt")
    data = figures(path, farm="Outra")
    assert list(data["details"].values())[:3] == ["Central", "Outra", "01/03/2024"]
    assert "17,6% (IC 95%: 11,3% a 26,2%)" in data["answer"][0]
    assert "17.6% (95% CI 11.3% to 26.2%)" in figures(path, language="en")["answer"][0]


def test_every_optional_input_of_the_two_by_two_form_counts(tmp_path):
    values = {
        "table": [[60, 40], [30, 70]],
        "design": "case-control",
        "misclassified": "exposure",
        "sensitivity": 0.9,
        "specificity": 0.95,
        "sensitivity_2": 0.8,
        "rr_cases": 2,
        "rr_controls": 1.5,
    }
    data = figures(filled(tmp_path, "two_by_two", values))["association"]
    cases, controls = (60 / 90 - 0.05) / 0.85, (40 / 110 - 0.05) / 0.75
    corrected = cases * (1 - controls) / (controls * (1 - cases))
    assert data["odds_ratio_corrected"]["estimate"] == pytest.approx(corrected)
    assert data["odds_ratio_hospital"]["estimate"] == pytest.approx(3.5 * 1.5 / 2)
    assert "risk_ratio" not in data


def test_herd_sizes_weight_the_region_in_the_form_and_its_report(tmp_path):
    herds = {"positives": [9, 1, 0, 4, 2], "tested": [30] * 5, "herd_sizes": [900, 30, 40, 60, 90]}
    data, form = figures(filled(tmp_path, "herds", herds)), calculate("herds", herds)
    weighted = (9 * 900 + 30 + 4 * 60 + 2 * 90) / 30 / 1120
    assert data["survey"]["estimate"] == pytest.approx((weighted - 0.01) / 0.89)
    assert data["survey"]["upper"] == pytest.approx(form["region_upper"])
    assert data["herd_prevalence"]["lower"] == pytest.approx(form["herd_prevalence_lower"])
    few = {name: column[:2] for name, column in herds.items()}
    assert warned(figures(filled(tmp_path, "herds", few)), "sizes were not used")


def test_the_planning_forms_report_leads_with_the_verdict(tmp_path):
    values = {"reactors": 3, "tested": 60, "design_prevalence": 0.1, "specificity": 0.98}
    data = figures(filled(tmp_path, "planning", values))
    assert data["answer"][0].startswith("Reactors: 3 of 60. Undecided")
    assert data["freedom"]["p_diseased"] == pytest.approx(stats.binom.cdf(3, 60, 0.108))
    assert warned(data, "would settle it")
    assert (data["title"], "size_detection" in data["planning"]) == ("Freedom from disease", False)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_report_of_an_example_says_so(tmp_path, name):
    assert "example's figures" in figures(filled(tmp_path, name))["warnings"][0]


@pytest.mark.parametrize("path", sorted(FORMATS.glob("format_*/*.xlsx")), ids=lambda p: p.stem)
def test_a_form_filled_in_any_format_gets_its_report(path):
    data = figures(path)
    assert data["answer"]


def test_a_list_of_herds_with_gaps_and_repeats(tmp_path):
    values = {
        "names": ["A", None, None, "a ", "Idle"],
        "positives": [1, None, 2, 3, None],
        "tested": [10, None, 20, 30, None],
    }
    data = figures(filled(tmp_path, "herds", values))
    assert [(g["name"], g["tested"]) for g in data["groups"]] == [("A", 10), ("#3", 20), ("a", 30)]
    assert warned(data, 'more than once: "a"')
    assert warned(data, 'left out: "Idle"')


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("prevalence", {"tested": None}, r"In prevalence\.xlsx: tested is empty"),
        ("prevalence", {"positives": 200}, "cannot be more than the number tested"),
        ("two_by_two", {"table": [[1, None], [3, 4]]}, "an empty cell is not a zero"),
        ("paired", {"table": [[0, 0], [0, 0]]}, "has no animals"),
        (
            "herds",
            {"positives": [1, 5], "tested": [9, None]},
            "Line 2 of the list: tested is empty",
        ),
        (
            "herds",
            {"positives": [1, 5], "tested": [9, 9], "herd_sizes": [20]},
            "size of every herd",
        ),
        ("planning", {"design_prevalence": 1}, "design_prevalence is 1"),
        ("herds", {"names": ["A"]}, "list in the template is empty"),
        ("planning", {"precision": None}, "expected was given without precision"),
        ("planning", {"population": 50, "tested": 60}, "more animals tested than there are"),
    ],
)
def test_a_form_that_is_not_ready_says_what_is_lacking(tmp_path, name, values, cause):
    with pytest.raises(InputError, match=cause):
        figures(filled(tmp_path, name, values))


def test_a_flag_that_a_template_would_ignore_is_refused(tmp_path):
    with pytest.raises(InputError, match="Leave out --se"):
        figures(filled(tmp_path, "prevalence"), sensitivity="80")
