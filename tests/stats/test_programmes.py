from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import stats

from misclass_core.formulas import CATALOGUE
from misclass_core.stats import herd_prevalence
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.freedom import FreedomSampleSize
from misclass_core.stats.freedom_verdict import FreedomTest
from misclass_core.stats.herd_prevalence import HerdPrevalence

FREEDOM, HERDS = CATALOGUE["FREEDOM_TEST"], CATALOGUE["HERD_PREV"]
TEST = Accuracy(0.9, 0.98)


def figures(measure):
    return [measure.value, *measure.limits]


def column(values):
    return [[value] for value in values]


def test_a_design_prevalence_of_one_is_refused_or_stated():
    assert CATALOGUE["SAMPLE_SIZE_FREEDOM"](1, 90, 99).startswith("#INPUT: design_prevalence is 1")
    assert CATALOGUE["SAMPLE_SIZE_DETECT"](1, 90).startswith("#INPUT: design_prevalence is 1")
    assert FREEDOM(0, 5, 1, 90, 99).startswith("#INPUT: design_prevalence is 1")
    herd = CATALOGUE["HERD_TEST"]
    assert herd(2, 1, 90, 99) == pytest.approx(1 - 0.1**2)
    assert "design prevalence of 100%" in herd(2, 1, 90, 99, "text")
    assert "For 1%, type" in herd(2, 1, 90, 99, "note")
    assert "10% (3 of 25 animals)" in herd(9, 0.1, 90, 99, "table", None, 25)[0][0]


@pytest.mark.parametrize(
    ("reactors", "tested", "diseased", "size"),
    [(0, 10, 5, 25), (3, 60, 20, 200), (2, 150, 100, 200), (7, 30, 3, 30), (29, 30, 6, 40)],
)
def test_so_few_reactors_against_sums_of_fractions(reactors, tested, diseased, size):
    def binomial(count, trials, chance):
        return comb(trials, count) * chance**count * (1 - chance) ** max(trials - count, 0)

    exact = sum(
        Fraction(comb(diseased, drawn) * comb(size - diseased, tested - drawn), comb(size, tested))
        * binomial(true, drawn, Fraction(9, 10))
        * binomial(false, tested - drawn, Fraction(2, 100))
        for drawn in range(min(diseased, tested) + 1)
        for true in range(reactors + 1)
        for false in range(reactors - true + 1)
    )
    found = FreedomTest(reactors, tested, diseased / size, TEST, population=size).p_diseased
    assert found == pytest.approx(float(exact), rel=1e-9, abs=1e-15)


@pytest.mark.parametrize(
    ("reactors", "tested", "opening"),
    [(0, 60, "Free of"), (3, 60, "Undecided"), (9, 60, "Infected:"), (50, 1000, "Infected, at")],
)
def test_each_verdict(reactors, tested, opening):
    assert FREEDOM(reactors, tested, 0.1, 0.9, 0.98, "text").startswith(opening)


@pytest.mark.parametrize("population", [None, 300])
def test_the_planned_sample_always_gets_the_planned_verdict(population):
    plan = FreedomSampleSize(0.1, TEST, population=population)
    for reactors in range(plan.size + 1):
        finding = FreedomTest(reactors, plan.size, 0.1, TEST, population=population).finding
        assert finding != "undecided"
        assert (finding == "free") == (reactors < plan.cutpoint)
    assert f"{plan.size} animals" in FREEDOM(3, 50, 0.1, 0.9, 0.98, "note", None, population)


def test_freedom_that_rests_on_absent_false_positives_is_doubted():
    assert "higher than stated" in FREEDOM(0, 35, 0.05, 0.9, 0.9, "note")
    assert "higher than stated" not in FREEDOM(0, 350, 0.05, 0.9, 0.9, "note")


def test_freedom_for_a_column_of_herds():
    said = FREEDOM(column([0, None, 61]), column([60, None, 60]), 0.1, 0.9, 0.98, "verdict")
    assert said[:2] == [["Free at the design prevalence"], [""]]
    assert said[2][0].startswith("#INPUT: reactors (61)")


@pytest.mark.parametrize(
    ("infected", "herds", "tested"), [(1, 150, 3000), (7, 20, 10**9), (9000, 30000, 3000)]
)
def test_herds_of_plain_status_give_jeffreys_limits(infected, herds, tested):
    positives = [tested // 2 + 200 * (n % 5 - 2) for n in range(infected)]
    positives += [0] * (herds - infected)
    found = HerdPrevalence(positives, [tested] * herds, Accuracy(1, 1), expected_within=0.5)
    expected = stats.beta(infected + 0.5, herds - infected + 0.5).ppf([0.5, 0.025, 0.975])
    assert figures(found.estimate) == pytest.approx(expected, abs=0.02 * np.ptp(expected))
    assert found.estimate.limits.lower > 0


def test_a_limit_reaches_an_end_that_the_data_fit():
    none, every = (HerdPrevalence([count] * 12, [30] * 12, TEST) for count in (0, 15))
    assert none.estimate.limits.lower == 0
    assert every.estimate.limits.upper == 1
    assert herd_prevalence.NO_REACTOR in none.notes
    assert HERDS(column([0, 0]), column([9, 9]), 0.9, 0.99, "within").startswith("#UNDEFINED")


def test_many_herds_correct_a_poorly_known_specificity():
    random = np.random.default_rng(1)
    within = random.beta(4, 12, 3000) * (np.arange(3000) < 600)
    positives = random.binomial(40, Accuracy(0.9, 0.97).apparent(within))
    found = HerdPrevalence(positives, [40] * 3000, Accuracy(0.9, 1, 30, 30))
    assert found.estimate.value == pytest.approx(0.2, abs=0.02)
    assert found.within.value == pytest.approx(0.25, abs=0.03)


def test_whole_herds_and_a_perfect_test_leave_no_herd_in_doubt():
    found = HerdPrevalence([1, 2, 1] + [0] * 7, [5] * 10, Accuracy(1, 1), herd_sizes=[5] * 10)
    expected = stats.beta(3.5, 7.5).ppf([0.5, 0.025, 0.975])
    assert figures(found.estimate) == pytest.approx(expected, abs=0.003)
    assert found.within.limits.lower > 1 / 5


def test_herds_without_their_false_positives_contradict_the_specificity():
    positives, tested = column([0] * 25 + [20] * 5), column([40] * 30)
    assert "unreliable" in HERDS(positives, tested, 0.9, 0.95, "text")
    assert "unreliable" not in HERDS(positives, tested, 0.9, 0.995, "text")


def test_a_list_of_herds_as_it_is_selected():
    positives, tested = [4, 0, 9, 1], [20, 25, 30, 20]
    plain = HERDS(column(positives), column(tested), 90, 98, "ci")
    dressed = column(["Reactors", *positives[::-1], None, 14]), column(["n", *tested[::-1], "", 95])
    assert HERDS(*dressed, 90, 98, "ci") == plain
    assert "Row 7" in HERDS(*dressed, 90, 98, "note")
    assert "FREEDOM_TEST" in HERDS(3, 60, 90, 98)
    assert HERDS(*dressed, 90, 98, *[None] * 5, 20).startswith("#INPUT: within")
