"""Limits for comparisons on small counts, against their definition and against peers."""

import numpy as np
import pytest
from scipy import optimize, stats

from misclass_core.formulas import CATALOGUE

MEASURES = {"ODDS_RATIO_CORRECTED": 1, "RISK_RATIO_CORRECTED": 1, "RISK_DIFF_CORRECTED": 0}
Z = stats.norm.isf(0.025)


def limits(function, table, se, sp, side="outcome", size=None, method=None):
    ask = CATALOGUE[function]
    return [ask(table, se, sp, end, side, None, size, size, method) for end in ("lower", "upper")]


def wilson(share, size):
    roots = np.roots([1 + Z**2 / size, -2 * share - Z**2 / size, share**2])
    return sorted(roots.real)


def is_accepted(theta, fraction, shares, sizes):
    """The definition in docs/reference/methods.md, for one trial value."""

    def g(point):
        top, bottom = fraction(*point)
        return top - theta * bottom

    steps = []
    for place, size in enumerate(sizes):
        moved = [
            [*shares[:place], end, *shares[place + 1 :]] for end in wilson(shares[place], size)
        ]
        steps.append(max(0, *(np.sign(g(shares)) * (g(shares) - g(point)) for point in moved)))
    return g(shares) ** 2 <= np.square(steps).sum()


FRACTIONS = {
    "ODDS_RATIO_CORRECTED": lambda a, b, se, sp: ((a + sp - 1) * (se - b), (b + sp - 1) * (se - a)),
    "RISK_RATIO_CORRECTED": lambda a, b, se, sp: (a + sp - 1, b + sp - 1),
    "RISK_DIFF_CORRECTED": lambda a, b, se, sp: (a - b, se + sp - 1),
}


@pytest.mark.parametrize("function", FRACTIONS)
@pytest.mark.parametrize("table", [[[18, 22], [11, 29]], [[30, 270], [108, 192]]])
def test_each_limit_is_where_acceptance_ends(function, table):
    sizes = [sum(table[0]), sum(table[1]), 200, 200]
    shares = [table[0][0] / sizes[0], table[1][0] / sizes[1], 0.85, 0.97]
    lower, upper = limits(function, table, 0.85, 0.97, size=200)
    trials = (lower - 1e-7, lower + 1e-7, upper - 1e-7, upper + 1e-7)
    found = [is_accepted(theta, FRACTIONS[function], shares, sizes) for theta in trials]
    assert found == [False, True, True, False]


def cornfield_lower(a, b, c, d):
    """The odds ratio at which Pearson's chi-square, with the margins fixed, is just significant."""

    def excess(shift):
        return shift**2 * sum(1 / x for x in (a - shift, b + shift, c + shift, d - shift)) - Z**2

    shift = optimize.brentq(excess, 1e-12, min(a, d) - 1e-12)
    return (a - shift) * (d - shift) / ((b + shift) * (c + shift))


@pytest.mark.parametrize("cells", [(10, 0, 0, 20), (10, 0, 1, 19), (6, 0, 1, 4), (50, 0, 0, 50)])
def test_with_two_empty_corners_the_odds_ratio_has_a_limit_near_cornfields(cells):
    lower = CATALOGUE["TWO_BY_TWO"]([cells[:2], cells[2:]], "lower")
    exact = stats.contingency.odds_ratio([cells[:2], cells[2:]]).confidence_interval().low
    assert exact < lower < 1.3 * cornfield_lower(*cells)


def test_a_group_that_nearly_contradicts_the_test_does_not_prove_a_huge_ratio():
    """The profile likelihood, with the risks held to 0..1, has its lower limit near 11."""
    lower, upper = limits("ODDS_RATIO_CORRECTED", [[12, 38], [0, 95]], 0.9, 0.962)
    assert (8 < lower < 20, upper) == (True, "Inf")


def test_one_animal_that_is_positive_does_not_fix_its_groups_risk():
    """Wilson's lower limit for 1 of 1 is 21%, twice the other group's 10%. Wald says 5.6 times."""
    assert CATALOGUE["TWO_BY_TWO"]([[1, 0], [10, 90]], "risk_ratio.lower") < 2.1


def test_a_cell_that_is_mostly_the_tests_errors_gets_score_limits():
    """1,010 of 10,000 is what a specificity of 90% gives with no disease at all."""
    table = [[3000, 7000], [1010, 8990]]
    assert limits("ODDS_RATIO_CORRECTED", table, 0.9, 0.9, method="delta")[0] < 1
    lower, upper = limits("ODDS_RATIO_CORRECTED", table, 0.9, 0.9)
    assert (lower > 30, upper) == (True, "Inf")


def test_the_errors_of_the_cells_count_though_other_variance_hides_them():
    """The profile likelihood has its lower limit at 0.0083; the delta method gives 0.025."""
    lower, _ = limits("ODDS_RATIO_CORRECTED", [[30, 170], [18, 22]], 0.95, 0.9)
    assert lower == pytest.approx(0.0083, rel=0.25)


def test_a_clear_association_stays_clear_after_correction():
    """With one test for both groups, its errors can weaken an association and never make one."""
    random, tried = np.random.default_rng(1987), 0
    while tried < 400:
        sizes = (10 ** random.uniform(0.7, 4, 2)).astype(int)
        se, sp = random.choice([0.7, 0.8, 0.9, 0.99, 1]), random.choice([0.8, 0.9, 0.95, 0.99, 1])
        risks = random.uniform(0, 1, 2) ** random.choice([1, 3])
        positives = random.binomial(sizes, risks * se + (1 - risks) * (1 - sp))
        groups = np.column_stack([positives, sizes - positives])
        side, size = random.choice(["outcome", "exposure"]), random.choice([None, 30, 100, 1000])
        table = (groups if side == "outcome" else groups.T).tolist()
        if CATALOGUE["FISHER_EXACT"](table) >= 0.001:
            continue
        tried += 1
        for function, no_effect in MEASURES.items():
            lower, upper = limits(function, table, se, sp, str(side), size)
            if "it must be" not in str(lower):  # the data contradict the test
                assert not float(lower) <= no_effect <= float(upper), (function, table, se, sp)


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        (
            ([[30, 70], [6, 94]], 0.9, 0.95),
            "Corrected odds ratio 35.00 (at least 4.00, with 95% confidence)",
        ),
        (([[12, 38], [0, 50]], 0.9, 0.99), "Corrected odds ratio at least 4.33 (95% confidence)"),
        (([[0, 50], [12, 38]], 0.9, 0.99), "Corrected odds ratio at most 0.231 (95% confidence)"),
    ],
)
def test_a_bound_is_given_in_words(cells, text):
    assert CATALOGUE["ODDS_RATIO_CORRECTED"](*cells, "text") == text


def test_the_limits_stand_beside_the_reason_for_no_estimate():
    [[reason, lower, upper]] = CATALOGUE["RISK_RATIO_CORRECTED"](
        [[12, 38], [0, 50]], 0.9, 0.99, "ci"
    )
    assert reason.startswith("#UNDEFINED: group 2 (row 2) has 0% positives")
    assert "chance can explain that" in reason
    assert (lower > 1, upper) == (True, "Inf")


def test_with_no_positives_at_all_there_is_only_the_reason():
    for output in ("text", "ci"):
        answer = CATALOGUE["ODDS_RATIO_CORRECTED"]([[0, 30], [0, 30]], 0.9, 1, output)
        assert answer.startswith("#UNDEFINED: column 1")


def test_with_nobody_exposed_the_difference_is_not_bounded():
    assert limits("RISK_DIFF_CORRECTED", [[0, 0], [2, 1]], 0.99, 1, "exposure") == [-1, 1]


def test_a_p_of_exactly_one_in_twenty_is_not_below_it():
    assert "neither shown" in CATALOGUE["FISHER_EXACT"]([[1, 0], [0, 19]], "text")
