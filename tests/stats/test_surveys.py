"""Prevalence over herds, pools, and plans for freedom from disease."""

import math

import numpy as np
import pytest
from scipy import stats

from misclass_core.formulas import CATALOGUE

SURVEY, FREEDOM, HERD = (CATALOGUE[n] for n in ("SURVEY_PREV", "SAMPLE_SIZE_FREEDOM", "HERD_TEST"))
POSITIVES, TESTED = [19, 10, 24, 12, 11, 26], [40, 25, 38, 30, 22, 45]


def test_herds_that_are_not_skewed_get_korn_and_graubards_limits():
    x, n = np.array(POSITIVES), np.array(TESTED)
    share = x.sum() / n.sum()
    variance = 6 / 5 * ((x - share * n) ** 2).sum() / n.sum() ** 2
    size = share * (1 - share) / variance * (stats.t.isf(0.025, 199) / stats.t.isf(0.025, 5)) ** 2
    lower = stats.beta.ppf(0.025, size * share, size * (1 - share) + 1)
    upper = stats.beta.ppf(0.975, size * share + 1, size * (1 - share))
    expected = (np.array([share, lower, upper]) - 0.03) / 0.87
    assert SURVEY(POSITIVES, TESTED, 0.9, 0.97, "ci") == [pytest.approx(expected)]


def test_the_icc_is_that_of_an_analysis_of_variance_on_the_animals():
    herds = [[1] * x + [0] * (20 - x) for x in (9, 0, 14, 2, 1, 6)]
    ratio = stats.f_oneway(*herds).statistic
    icc = SURVEY([sum(herd) for herd in herds], [20] * 6, 1, 1, "icc")
    assert icc == pytest.approx((ratio - 1) / (ratio + 19))


def test_validation_sizes_widen_the_interval_as_in_the_score_limits():
    [[_, *exact]] = SURVEY(POSITIVES, TESTED, 0.9, 0.97, "ci")
    [[share, low, _]] = SURVEY(POSITIVES, TESTED, 0.9, 0.97, "apparent.ci")
    [[_, lower, upper]] = SURVEY(POSITIVES, TESTED, 0.9, 0.97, "ci", None, 50, 100)
    se = stats.binomtest(45, 50).proportion_ci(method="wilson").high
    sp = stats.binomtest(97, 100).proportion_ci(method="wilson").low
    steps = math.hypot(share - low, lower * (se - 0.9), (1 - lower) * (0.97 - sp))
    assert share - 0.03 - lower * 0.87 == pytest.approx(steps)
    assert lower < exact[0] < exact[1] < upper


@pytest.mark.parametrize("positives", [[0] * 12, [0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]])
def test_a_herd_that_outweighs_the_rest_is_known_no_better_than_its_sample(positives):
    sizes = [2000] + [20] * 11
    upper = SURVEY(positives, [10] * 12, 1, 1, "upper", None, None, None, sizes)
    assert upper > stats.binomtest(0, 10).proportion_ci().high * 2000 / sum(sizes)


def test_a_herd_that_outweighs_the_rest_may_be_as_unlike_the_region_as_they_are():
    """The small herds run from 0% to 100%, so a large one at 50% does not pin the region there."""
    cells = ([50, 0, 100, 5, 95, 10, 90, 0, 100], [100] * 9, 1, 1, "ci", None, None, None)
    [[_, lower, upper]] = SURVEY(*cells, [20_000] + [100] * 8)
    assert (lower < 0.1, upper > 0.9) == (True, True)


def test_herds_that_are_alike_are_worth_kishs_number_of_animals():
    sizes, tested = np.array([500, 40, 40, 100, 60, 60]), np.array([20, 10, 20, 20, 10, 30])
    size = sizes.sum() ** 2 / (sizes**2 / tested).sum()
    size *= (stats.t.isf(0.025, 109) / stats.t.isf(0.025, 5)) ** 2
    cells = ((tested // 2).tolist(), tested.tolist(), 1, 1, "lower", None, None, None)
    expected = stats.beta.ppf(0.025, size / 2, size / 2 + 1)
    assert SURVEY(*cells, sizes.tolist()) == pytest.approx(expected)


def test_a_heading_unused_rows_and_a_total_change_nothing():
    positives, tested = ["Positive", *POSITIVES, None, 0, 102], ["Tested", *TESTED, "", 0, 200]
    assert SURVEY(positives, tested, 90, 97, "ci") == SURVEY(POSITIVES, TESTED, 0.9, 0.97, "ci")
    assert "Row 10 of the selection" in SURVEY(positives, tested, 90, 97, "note")


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        (([3], [30], 0.9, 0.99), "#UNDEFINED: a survey of herds needs at least 2"),
        (
            ([3, None, 1], [30, 20, 9], 0.9, 0.99),
            "positives is empty in row 2; an empty cell is not",
        ),
        (([3, 21], [30, 20], 0.9, 0.99), "positives is 21 in row 2; that is more than the 20"),
        (([3, "#N/A"], [30, 20], 0.9, 0.99), "the error #N/A in row 2"),
        (([3, 2], [30, 20, 9], 0.9, 0.99), "same length"),
        (
            ([3, 2], [30, 20], 0.9, 0.99, None, None, None, None, [99, 9]),
            "herd_sizes is 9 in row 2",
        ),
        (([0] * 9, [30] * 9, 0.9, 1, "note"), "sample more herds"),
        (([0] * 9, [30] * 9, 0.9, 1, "icc"), "#UNDEFINED: every animal has the same result"),
        (([0] * 9, [900] * 9, 0.9, 0.9, "text"), "contradict"),
    ],
)
def test_what_a_survey_says(cells, says):
    assert says in SURVEY(*cells)


def found_by_every_sum(tested, cutpoint, affected, population, se, sp):
    chance = 0
    for ill in range(min(tested, affected) + 1):
        true = np.arange(ill + 1)
        enough = stats.binom.pmf(true, ill, se) @ stats.binom.sf(
            cutpoint - true - 1, tested - ill, 1 - sp
        )
        chance += stats.hypergeom.pmf(ill, population, affected, tested) * enough
    return chance


@pytest.mark.parametrize(
    ("tested", "cutpoint", "population"), [(1, 1, 10), (10, 10, 10), (30, 4, 70), (60, 9, 50_000)]
)
def test_herd_sensitivity_in_a_population_against_the_whole_sum(tested, cutpoint, population):
    expected = found_by_every_sum(tested, cutpoint, population // 10, population, 0.85, 0.93)
    found = HERD(tested, 0.1, 0.85, 0.93, None, cutpoint, population)
    assert found == pytest.approx(expected, rel=1e-8, abs=1e-14)


def test_a_billion_animals_are_as_good_as_endless():
    endless = stats.binom.sf(8, 60, 0.1 * 0.85 + 0.9 * 0.07)
    assert HERD(60, 0.1, 0.85, 0.93, None, 9, 10**9) == pytest.approx(endless, rel=1e-5)


def test_the_plan_for_freedom_is_the_first_that_a_plain_search_finds():
    random = np.random.default_rng(1998)
    for _ in range(40):
        design, se, sp = random.uniform([0.08, 0.7, 0.9], [0.4, 1, 1]).round(2)
        conf, cleared = random.choice([0.9, 0.95, 0.99], 2)
        population = random.choice([None, 40, 150])
        expected = None
        for size in range(1, (population or 5000) + 1):
            cutpoint = int(stats.binom.ppf(cleared - 1e-12, size, 1 - sp)) + 1
            found = HERD(size, design, se, sp, None, cutpoint, population)
            if cutpoint <= size and found >= conf - 1e-12:
                expected = [size, cutpoint]
                break
        plan = [FREEDOM(design, se, sp, o, conf, population, cleared) for o in ("size", "cutpoint")]
        assert plan == expected if expected else plan[0].startswith("#UNDEFINED: even testing all")


def test_a_hopeless_plan_is_refused():
    assert "more than a million" in FREEDOM(1e-6, 0.9, 0.9)


def test_when_every_pool_is_positive_there_is_only_a_bound():
    lower = 1 - (1 - 0.025 ** (1 / 12)) ** (1 / 10)
    assert CATALOGUE["POOLED_PREV"](12, 12, 10, 1, 1, "lower") == pytest.approx(lower)
    assert CATALOGUE["POOLED_PREV"](12, 12, 10, 1, 1, "text") == (
        f"True prevalence at least {lower:.1%} (95% confidence)"
    )
