"""What the sentences and warnings claim."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from misclass_core.figures import LANGUAGES, write_figure
from misclass_core.messages import Message
from misclass_core.workbooks import TEMPLATES, calculate
from misclass_core.workbooks.formula.evaluation import evaluate
from misclass_core.workbooks.formula.wording import as_formula
from workbooks.scenarios import scenarios

NO_TEST = {"sensitivity": None, "specificity": None}
CASE_CONTROL = {"design": "case-control"}

CLAIMS = [
    ("prevalence", {}, "17.6% (95% CI 11.3% to 26.2%)", "absent"),
    ("prevalence", NO_TEST, "apparent prevalence of 16.7% (95% CI 11.1% to 24.3%)", "true prev"),
    ("prevalence", NO_TEST | {"positives": 0}, "does not show that the disease is absent", "Rogan"),
    ("prevalence", {}, "taken as exact", "Lang"),
    ("prevalence", {"n_se": 100, "n_sp": 200}, "17.6% (95% CI 10.7% to 26.5%)", "exact"),
    ("prevalence", {"n_se": 100}, "Specificity was taken as exact", "with Wilson"),
    ("prevalence", {"positives": 0}, "does not show that the disease is absent", "contradict"),
    ("prevalence", {"positives": 1, "tested": 100}, "estimated at 0%", "cut to"),
    ("prevalence", {"positives": 2, "tested": 2000}, "contradict the stated specificity", "CI"),
    ("prevalence", {"positives": 120}, "contradict the stated sensitivity", "CI"),
    ("prevalence", {"positives": 19, "tested": 20}, "cut to 100%", "contradict"),
    (
        "two_by_two",
        {"table": [[6, 2], [1, 4]]},
        "nor ruled out (Fisher, p = 0.103), though the interval suggests one.",
        "evidence",
    ),
    ("two_by_two", {}, "does not show cause", "rule"),
    (
        "two_by_two",
        {"design": "cross-sectional"} | NO_TEST,
        "a prevalence ratio of 2.25",
        "risk ratio",
    ),
    ("two_by_two", CASE_CONTROL | NO_TEST, "an odds ratio of 3.27", "risk ratio"),
    ("two_by_two", CASE_CONTROL, "does not hold here", "after allowing"),
    ("two_by_two", CASE_CONTROL | {"misclassified": "exposure"}, "after allowing", "not hold"),
    ("two_by_two", CASE_CONTROL | {"rr_cases": 2, "rr_controls": 1}, "ratio of 1.64", "evidence"),
    ("two_by_two", {"sensitivity_2": 0.6}, "p-values ignore the bias", "evidence"),
    ("two_by_two", {"specificity": 0.7}, "“Not exposed” has 20.0% test positives", "after all"),
    ("two_by_two", {"table": [[12, 38], [0, 50]]}, "ratio of at least 3.", "No correction"),
    (
        "two_by_two",
        {"table": [[30, 70], [6, 94]], "specificity": 0.95},
        "ratio of 25.00 (at least 3.",
        "Inf)",
    ),
    ("two_by_two", {"table": [[0, 50], [12, 38]]}, "ratio of at most 0.", "No correction"),
    ("two_by_two", {"table": [[0, 50], [0, 38]]}, "nothing to compare", "ratio"),
    ("two_by_two", {"table": [[30, 70], [11, 89]], "specificity": 0.9}, "evidence of", "though"),
    ("two_by_two", CASE_CONTROL | {"sensitivity_2": 0.6}, "unequal errors", "evidence"),
    ("two_by_two", {"table": [[9, 0], [7, 12]]}, "0.5 was added", "#"),
    ("two_by_two", {"table": [[3, 30], [1, 60]]}, "(Fisher, p = 0.123)", "Yates"),
    ("two_by_two", {"table": [[0, 10], [1, 999]]}, "turn the result the other way", "was added"),
    ("herds", {"positives": [0, 9], "tested": [2000, 30]}, "and specificity: 1. See", "left out"),
    ("test_validation", {"table": [[0, 4], [0, 9]]}, "sensitivity is unknown", "predictive"),
    ("test_validation", {"table": [[6, 88], [94, 12]]}, "no better than chance", "would be right"),
    ("paired", {"table": [[9, 0], [0, 8]]}, "never disagree", "evidence"),
    ("paired", {"table": [[9, 5], [1, 8]]}, "nor ruled out (McNemar, p = 0.219)", "evidence"),
    ("herds", {}, "If these 8 herds were drawn at random", "left out"),
    ("herds", {}, "animals tested, where 86 of 640", "hidden"),
    ("herds", {"positives": [1, 9], "tested": [50, 30]}, "at least 5 herds", "their region"),
    ("planning", {"design_prevalence": None}, "to clear” is not used without", "To show freedom"),
    ("planning", {"reactors": 2, "tested": 60}, "2 of 60. Undecided", "Calling a herd"),
    ("planning", {"reactors": 0, "tested": 60}, "0 of 60. Free of disease", "try a higher one"),
    ("planning", {"reactors": 4, "tested": 60}, "4 of 60. Infected: there", "Undecided"),
    ("planning", {"reactors": 9, "tested": 400}, "at a prevalence below 5%", "Free of"),
    ("planning", {"reactors": 0, "tested": 40, "specificity": 0.9}, "try a higher one", "Undec"),
    ("planning", {"expected": None, "precision": None}, "To show freedom", "visit"),
    (
        "herds",
        {"positives": [1, 9], "tested": [5, 3]},
        "The first is number 2",
        "these herds alone",
    ),
    (
        "cutoff",
        {"values": [1, 2], "positives": [9, 1], "negatives": [1, 9]},
        "1 or less",
        "or more",
    ),
    ("planning", {"population": 20, "sensitivity": 0.5}, "Even testing all 20", "chance of"),
    (
        "planning",
        {"population": 200, "sensitivity": 0.6, "specificity": 0.9},
        "±9.6%",
        "random sample",
    ),
]


@pytest.mark.parametrize("standalone", [False, True])
@pytest.mark.parametrize(("name", "inputs", "said", "not_said"), CLAIMS)
def test_claims(name, inputs, said, not_said, standalone):
    results = calculate(name, inputs, standalone=standalone)
    text = " ".join(results[part] for part in ("sentence", "warnings", "method_note"))
    assert said in text
    assert not_said not in text


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_form_says_so_while_its_counts_are_the_examples(name):
    assert "example's figures" in calculate(name, {"farm": "Oakhill"})["warnings"]
    for inputs in scenarios(name, seeded=0)[:3]:
        assert "example" not in calculate(name, inputs)["warnings"]


def test_what_is_left_of_the_example_under_a_shorter_list_is_noticed():
    herds = {"positives": [1, 2, 3, 14, 7, 31, 2, 9], "tested": [9, 9, 9, 52, 80, 95, 38, 150]}
    assert "example's figures" in calculate("herds", herds)["warnings"]


@pytest.mark.parametrize(
    ("herds", "said"),
    [
        ({}, "herds that are infected is "),
        ({"positives": [0] * 6, "tested": [20] * 6}, "infected is at most "),
        ({"positives": [0] * 6, "tested": [900] * 6}, "probably too low"),
    ],
)
def test_only_the_addin_edition_gives_the_share_of_herds_infected(herds, said):
    alone, whole = (calculate("herds", herds, standalone=edition) for edition in (True, False))
    assert said in whole["sentence"] + whole["warnings"]
    assert said not in alone["sentence"] + alone["warnings"]
    assert alone["herd_prevalence"] == "–"


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("design", ["cohort", "cross-sectional"])
def test_the_table_and_the_sentence_give_the_ratio_one_name(design, language):
    results = calculate("two_by_two", {"design": design}, language=language)
    assert results["risk_ratio_label"].lower() in results["sentence"]


def test_each_herd_has_its_own_note():
    herds = {"names": list("ABCDE"), "positives": [0, 0, 9, 5], "tested": [30, 2000, 3, 50]}
    notes = [note for [note] in calculate("herds", herds)["notes"][:6]]
    assert [note[:11] for note in notes] == [
        "Cut to 0%. ",
        "Too few pos",
        "Left out: m",
        "",
        "Left out: t",
        "",
    ]


@pytest.mark.parametrize(
    ("language", "phrase"), [("pt", "prevalência real"), ("es", "prevalencia real")]
)
def test_sentences_have_their_languages_terms_and_decimal_mark(language, phrase):
    sentence = calculate("prevalence", language=language)["sentence"]
    assert phrase in sentence
    assert "17,6% (IC 95%: 11,3% a 26,2%)" in sentence


@given(
    st.integers(1, 10**7).map(lambda n: n / 10_000_019),
    st.sampled_from(["percent", "number", "p"]),
)
def test_a_formula_writes_a_figure_as_a_report_does(value, style):
    formula = as_formula(Message(f"{{x:{style}}}"), "en")
    if style != "number" or value >= 1e-6:
        assert evaluate(formula, lambda _: value) == write_figure(value, style)


def test_long_text_and_quotation_marks_survive_in_a_formula():
    text = 'say "yes", ' * 60
    assert evaluate(as_formula(Message(text), "en"), None) == text
