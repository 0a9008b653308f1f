import numpy as np
import pytest
from scipy import optimize, special, stats

from misclass_core.formulas import CATALOGUE
from misclass_core.stats.table import Table
from misclass_core.stats.two_tests import ComparedResults, ComparedValues

COMPARE = CATALOGUE["COMPARE_TESTS"]
NOBODY = Table(0, 0, 0, 0)


def column(*values):
    return [[value] for value in values]


PATTERNS = column(*[1, 1, 0, 0] * 2), column(*[1, 0] * 4), column(*[1] * 4, *[0] * 4)


@pytest.mark.parametrize("table", [(3, 8, 2, 5), (0, 4, 0, 9), (900, 0, 31, 2), (5, 3, 3, 0)])
def test_at_tangos_limits_the_score_is_z(table):
    """With the restricted maximum found by search, not by the quadratic."""
    a, b, c, d = table
    n = sum(table)
    for limit in ComparedResults(Table(*table), NOBODY).sensitivity_diff.limits:

        def misfit(share, limit=limit):
            return -special.xlogy([b, c, a + d], [share + limit, share - limit, 1 - share]).sum()

        search = {"bounds": (abs(limit), 1), "options": {"xatol": 1e-12}}
        disagreeing = optimize.minimize_scalar(misfit, **search).x
        score = (b - c - n * limit) / np.sqrt(n * (disagreeing - limit**2))
        assert abs(score) == pytest.approx(stats.norm.ppf(0.975), abs=1e-4)


@pytest.mark.parametrize(("b", "c"), [(3, 3), (2, 9), (7, 0), (40, 41)])
def test_mid_p_counts_splits_as_uneven_by_half(b, c):
    splits = np.arange(b + c + 1)
    weights = np.heaviside(abs(2 * splits - b - c) - abs(b - c), 0.5)
    expected = weights @ stats.binom.pmf(splits, b + c, 0.5)
    assert ComparedResults(Table(5, b, c, 5), NOBODY).sensitivity_p == pytest.approx(expected)


def test_no_disagreement_has_a_p_of_one_and_no_animals_has_none():
    counts = column(20, 0, 0, 3, 0, 0, 0, 0)
    assert COMPARE(*PATTERNS, "sensitivity_p", counts) == 1
    assert COMPARE(*PATTERNS, "specificity_p", counts).startswith("#UNDEFINED: no animal is neg")


def test_paired_delong_against_every_pair_of_animals():
    random = np.random.default_rng(3)
    status, counts = random.random(40) < 0.4, random.integers(0, 4, 40)
    values = random.normal(status, 1, (2, 40)).round(1)
    each, truth = values.repeat(counts, axis=1), status.repeat(counts)
    first, second = (np.heaviside(v[truth][:, None] - v[~truth], 0.5) for v in each)
    gaps = first - second
    error = np.hypot(stats.sem(gaps.mean(axis=0)), stats.sem(gaps.mean(axis=1)))
    for direction in (1, -1):
        found = ComparedValues(values[0], direction * values[1], status, counts)
        assert found.auc_diff.value == pytest.approx(gaps.mean())
        assert found.auc_p == pytest.approx(2 * stats.norm.sf(abs(gaps.mean()) / error))
        assert ("Low values of the second" in str(found.notes)) == (direction < 0)
    assert "rough" in str(found.notes)


def test_two_perfect_tests_are_not_called_equal_for_certain():
    ((estimate, lower, upper),) = COMPARE(
        column(9, 8, 1, 2), column(5, 6, 3, 2), column(1, 1, 0, 0), "ci"
    )
    assert lower == -upper < estimate == 0


def test_a_list_of_animals_as_it_is_selected():
    first = column("ELISA", "pos", 1, "Negativo", 0, None, True, None)
    second = column("PCR", "-", 0, "neg", "+", 1, False, "")
    status = column("Infected", "yes", 1, "no", 0, 1, 0, None)
    counted = column(0, 2, 0, 0, 0, 1, 1, 1)
    for output in ("ci", "specificity_diff.ci"):
        assert COMPARE(first, second, status, output) == COMPARE(*PATTERNS, output, counted)
    assert "want of a result: 1." in COMPARE(first, second, status, "note")


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        ((column(1, 2, 0), column(1, 0, 0), column(1, 1, 0)), "#INPUT: first is 2 in row 2"),
        ((column(9, "<1", 2), column(5, 6, 3), column(1, 1, 0)), '#INPUT: first is "<1" in row 2'),
        ((column(1, 0), column(1, 0), column(1, "?")), '#INPUT: status is "?" in row 2'),
        ((column(1, 0), column(1, 0), column(1, 0, 1)), "#INPUT: first has 2 cells but status"),
        ((*PATTERNS, None, column(*[1] * 7, None)), "#INPUT: counts is empty in row 8"),
        ((*PATTERNS, "auc_p"), "#UNDEFINED: both tests are positive or negative"),
        ((column(9, 2), column(5, 3), column(1, 0), "sensitivity_p"), "#UNDEFINED: the tests have"),
    ],
)
def test_refusals(cells, says):
    assert COMPARE(*cells).startswith(says)


@pytest.mark.parametrize(
    ("counts", "output", "says"),
    [
        ((9, 1, 12, 1, 0, 9, 0, 50), "text", "second is more sensitive"),
        ((9, 1, 12, 1, 0, 9, 0, 50), "text", "second is more specific"),
        ((10, 4, 0, 1, 0, 0, 0, 30), "text", "though the interval leans the other way"),
        ((1, 30, 0, 1, 2, 0, 40, 1), "note", "reversed"),
    ],
)
def test_wording(counts, output, says):
    assert says in COMPARE(*PATTERNS, output, column(*counts))
