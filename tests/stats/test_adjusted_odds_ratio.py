"""Logistic regression through an imperfect test, against R and its own definition."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from misclass_core.formulas import CATALOGUE

ADJUSTED = CATALOGUE["ODDS_RATIO_ADJUSTED"]
_ROW = np.arange(360)
HERDS, AGE = (_ROW // 20).tolist(), 2 + _ROW * 7 % 9
BREED = np.array(["Gir", "Nelore", "Angus"])[(_ROW * _ROW + HERDS) % 3].tolist()
EXPOSED = (1 * ((_ROW * 5 + HERDS) % 7 < 3)).tolist()
RESULTS = (
    1 * (12 + 20 * np.array(EXPOSED) + 2 * AGE + 3 * (_ROW // 20 % 5) > _ROW * 37 % 100)
).tolist()
FACTORS = [list(pair) for pair in zip(AGE.tolist(), BREED, strict=True)]


def ask(output, results=RESULTS, exposure=EXPOSED, factors=FACTORS, herds=None):
    return ADJUSTED(results, exposure, 0.85, 0.96, output, factors, herds)


def animals(table):
    (a, b), (c, d) = table
    return [1] * a + [0] * b + [1] * c + [0] * d, [1] * (a + b) + [0] * (c + d)


def test_against_rs_glm_with_the_same_link():
    assert ask("ci") == [pytest.approx([3.35328915, 1.91900720, 5.85956538])]
    assert ask("p") == pytest.approx(0.00002148, abs=5e-9)


def test_with_herds_against_mancl_and_derouens_formula_in_r():
    """Each herd's Pearson residuals, times the inverse of I minus its block of the hat matrix."""
    assert ask("ci", herds=HERDS) == [pytest.approx([3.35328915, 2.26679409, 4.96055121])]


@pytest.mark.parametrize("sizes", [(), (50, 80)])
@pytest.mark.parametrize(
    "table", [[[45, 55], [20, 80]], [[30, 70], [6, 94]], [[19, 101], [1, 239]]]
)
def test_with_nothing_to_adjust_for_it_is_the_corrected_odds_ratio(table, sizes):
    corrected = CATALOGUE["ODDS_RATIO_CORRECTED"]
    for output in ("lower", "upper", "crude.lower"):
        expected = corrected(table, 0.9, 0.99, output, None, None, *sizes)
        found = ADJUSTED(*animals(table), 0.9, 0.99, output, None, None, None, *sizes)
        assert found == pytest.approx(expected)
    assert ADJUSTED(*animals(table), 0.9, 0.99, "p") == CATALOGUE["TEST_2X2"](table)


def in_herds(counts):
    """For each herd, the positives and the tested among the exposed, then among the others."""
    rows = [
        (int(n < positives), 1 - side, f"H{herd}")
        for herd, pairs in enumerate(counts)
        for side, (positives, tested) in enumerate(pairs)
        for n in range(tested)
    ]
    return [list(column) for column in zip(*rows, strict=True)]


def deviance(counts, ratio, se, sp, size):
    """Of one factor in herds, as "Sparse data in herds" defines it, by a general optimiser."""
    x, n = np.array(counts, float).transpose(2, 0, 1)
    share, herds = x.sum(0) / n.sum(0), len(counts)
    steps = ((x.sum(0) - x) / (n.sum(0) - n) - share) @ [1, -1]
    effect = max(1, (herds - 1) / herds * steps @ steps / (share * (1 - share) / n.sum(0)).sum())

    def lost(v, is_held):
        rates = v[2:] if size else np.array([se, sp])
        ill = special.expit([v[1] + np.log(ratio) if is_held else v[0], v[1]])
        chance = (1 - rates[1] + (rates.sum() - 1) * ill).clip(1e-14, 1 - 1e-14)
        survey = x.sum(0) @ np.log(chance) + (n - x).sum(0) @ np.log1p(-chance)
        studies = special.xlogy([se, sp, 1 - se, 1 - sp], [*rates, *(1 - rates)]).sum()
        return -survey / effect - (size or 0) * studies

    bounds = [(-25, 25)] * 2 + [(0.5, 1 - 1e-9)] * 2
    starts = [[-1, low, 0.9, 0.95] for low in (-1, -3, -6)]
    settings = {"method": "SLSQP", "bounds": bounds, "tol": 1e-12}
    held, free = (
        min(optimize.minimize(lost, start, (each,), **settings).fun for start in starts)
        for each in (True, False)
    )
    return 2 * (held - free)


FREE_OF_DISEASE = [((x, 10), (0, 15)) for x in (4, 0, 1, 3, 2, 6, 0, 2)]
NEAR_THE_ERRORS = [
    ((x, 20), (y, 20)) for x, y in zip((6, 2, 9, 4, 5, 3, 8, 1), (2, 1, 3, 0) * 2, strict=True)
]


@pytest.mark.parametrize(
    ("counts", "se", "sp", "size"),
    [
        (FREE_OF_DISEASE, 1, 1, None),
        (FREE_OF_DISEASE, 0.9, 0.99, None),
        (NEAR_THE_ERRORS, 0.9, 0.95, None),
        (NEAR_THE_ERRORS, 0.9, 0.95, 50),
    ],
)
def test_sparse_data_in_herds_get_the_limit_and_p_of_one_likelihood(counts, se, sp, size):
    results, exposure, herds = in_herds(counts)
    lower, upper, p = (
        ADJUSTED(results, exposure, se, sp, output, None, herds, None, size, size)
        for output in ("lower", "upper", "p")
    )
    assert deviance(counts, lower, se, sp, size) == pytest.approx(stats.t.isf(0.025, 7) ** 2, 1e-4)
    assert p == pytest.approx(2 * stats.t.sf(deviance(counts, 1, se, sp, size) ** 0.5, 7), 1e-3)
    assert upper == "Inf"


def test_with_no_estimate_the_text_gives_the_bound_and_the_note_the_reason():
    results, exposure, herds = in_herds(FREE_OF_DISEASE)
    said = {
        o: ADJUSTED(results, exposure, 0.9, 0.99, o, None, herds) for o in (None, "text", "note")
    }
    assert said[None].startswith("#UNDEFINED: exposure separates")
    assert said["text"].startswith("Adjusted odds ratio at least ")
    assert "limits but no estimate" in said["note"]


def test_three_exposed_herds_have_the_freedom_of_three_and_not_of_twenty():
    exposed, others = (3, 5, 8), (1, 2, 0, 3, 1, 2, 4, 0, 1, 2, 1, 3, 0, 2, 1, 2, 1)
    counts = [((x, 10), (0, 0)) for x in exposed] + [((0, 0), (x, 10)) for x in others]
    results, exposure, herds = in_herds(counts)
    freedom = (1 / 3 + 1 / 17) ** 2 / (1 / (9 * 2) + 1 / (289 * 16))
    expected = 2 * stats.t.sf(deviance(counts, 1, 1, 1, None) ** 0.5, freedom)
    assert ADJUSTED(results, exposure, 1, 1, "p", None, herds) == pytest.approx(expected, 1e-3)
    assert "few herds" in ADJUSTED(results, exposure, 1, 1, "note", None, herds)


def test_a_level_of_another_factor_with_no_positives_blocks_nothing():
    """Its animals say nothing of the exposure, so the answer is the one without them."""
    more = [[5, "Zebu"]] * 20
    found = ask("ci", [*RESULTS, *[0] * 20], [*EXPOSED, *[0, 1] * 10], [*FACTORS, *more])
    assert found == [pytest.approx([3.35328915, 1.91900720, 5.85956538], rel=1e-5)]


def test_a_group_that_contradicts_the_test_keeps_its_bound_and_is_warned_of():
    results, exposure = animals([[60, 140], [0, 400]])
    assert ADJUSTED(results, exposure, 0.9, 0.95, "lower") > 10
    assert "specificity" in ADJUSTED(results, exposure, 0.9, 0.95, "note")


def test_the_unit_of_a_number_changes_only_its_own_ratio():
    days = [[365.25 * age + 40_000, breed] for age, breed in FACTORS]
    assert ask("ci", factors=days) == [pytest.approx(ask("ci")[0])]
    by_year, by_month = (ask(None, exposure=(n * AGE).tolist(), factors=None) for n in (1, 12))
    assert by_year == pytest.approx(by_month**12)


def test_words_headings_and_unused_rows_change_nothing():
    results = ["Positive", *(" POS" if result else "negativo" for result in RESULTS), None]
    exposure = ["Exposed", *("sim" if exposed else "não" for exposed in EXPOSED), ""]
    factors = [
        ["Age", "Breed"],
        *([str(a), b.upper() if a % 2 else b] for a, b in FACTORS),
        [None] * 2,
    ]
    assert ask("text", results, exposure, factors) == ask("text")


def test_rows_with_an_empty_cell_are_left_out_and_counted():
    results, exposure = [*RESULTS, 1, None, 1], [*EXPOSED, None, 1, 0]
    factors = [*FACTORS, [3, "Gir"], [3, "Gir"], [3, " "]]
    assert ask("ci", results, exposure, factors) == ask("ci")
    assert ask("text", results, exposure, factors).endswith("360 animals, 3 left out")
    assert "empty cell: 3." in ask("note", results, exposure, factors)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (
            {"factors": [[age, 2 * age + 1] for age, _ in FACTORS]},
            "column 2 of adjust_for is the same",
        ),
        (
            {"factors": ["yes" if exposed else "no" for exposed in EXPOSED]},
            "follows from the other",
        ),
        ({"exposure": [1] * 360}, "#UNDEFINED: exposure is the same for every animal"),
        ({"results": [0] * 360}, "#UNDEFINED: every animal has the same result"),
        ({"exposure": [int(herd < 1) for herd in HERDS], "herds": HERDS}, "too few herds"),
        ({"factors": [f"cow {n}" for n in range(360)]}, "too many categories"),
        (
            {"factors": [*AGE.tolist()[:-1], "n/a"]},
            '#INPUT: column 1 of adjust_for is "n/a" in row 360',
        ),
        ({"results": [*RESULTS[:-1], "doubtful"]}, '#INPUT: results is "doubtful" in row 360'),
        ({"exposure": BREED}, '#INPUT: exposure is "Gir" in row 1'),
        ({"herds": HERDS[1:]}, "same length"),
    ],
)
def test_what_cannot_be_fitted_gives_a_message_and_no_number(change, says):
    for output in ("estimate", "lower", "p", "text"):
        assert says in ask(output, **change)
