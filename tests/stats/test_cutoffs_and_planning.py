import numpy as np
import pytest
from scipy import stats

from misclass_core.formulas import CATALOGUE

BEST, NORMAL = CATALOGUE["BEST_CUTOFF"], CATALOGUE["CUTOFF_NORMAL"]

# Astudillo 1980, table I: the lower end of each class, protected cattle, unprotected cattle
CLASSES = np.arange(0, 5, 0.5)
PROTECTED = [0, 9, 23, 38, 43, 39, 32, 35, 29, 149]
UNPROTECTED = [49, 27, 40, 19, 8, 4, 1, 0, 0, 0]
POSITIVE, NEGATIVE = np.repeat(CLASSES, PROTECTED), np.repeat(CLASSES, UNPROTECTED)


def grouped(output, *costs, sign=1):
    values, status = (sign * np.tile(CLASSES, 2)).tolist(), [1] * 10 + [0] * 10
    return BEST(values, status, output, *(costs or (None, None)), PROTECTED + UNPROTECTED)


@pytest.mark.parametrize(("ratio", "prevalence"), [(1, 0.5), (2, 397 / 545), (10, 0.2), (0.1, 0.5)])
def test_grouped_titres_against_a_search_over_the_animals(ratio, prevalence):
    def cost(cutoff):
        wrong_positive, wrong_negative = np.mean(cutoff <= NEGATIVE), np.mean(cutoff > POSITIVE)
        return ratio * (1 - prevalence) * wrong_positive + prevalence * wrong_negative

    best = min(CLASSES, key=cost)
    assert grouped("cutoff", ratio, prevalence) == best
    assert grouped("sensitivity", ratio, prevalence) == pytest.approx(np.mean(best <= POSITIVE))
    assert grouped("specificity", ratio, prevalence) == pytest.approx(np.mean(best > NEGATIVE))


def test_the_grouped_area_against_delong_on_every_pair():
    wins = (np.sign(POSITIVE[:, None] - NEGATIVE) + 1) / 2
    variance = wins.mean(axis=1).var(ddof=1) / 397 + wins.mean(axis=0).var(ddof=1) / 148
    expected = [wins.mean(), *stats.norm.interval(0.95, wins.mean(), variance**0.5)]
    assert grouped("auc.ci")[0] == pytest.approx(expected)


def test_the_roc_table():
    heading, *points = grouped("roc")
    assert heading == ["Cut-off", "Sensitivity", "Specificity"]
    assert points[4] == pytest.approx([2.0, 327 / 397, 135 / 148])


def test_a_test_whose_low_values_are_positive_is_the_mirror_image():
    assert grouped("cutoff", sign=-1) == -2.0
    assert grouped("auc.ci", sign=-1) == grouped("auc.ci")
    assert grouped("direction", sign=-1) == "at or below"
    assert "at or below" in grouped("note", sign=-1)
    assert NORMAL(35, 2, 23, 4) == pytest.approx(31)
    assert NORMAL(35, 2, 23, 4, "sensitivity") == pytest.approx(stats.norm.cdf(2))


def test_ties_separation_and_no_information():
    assert BEST([1, 2, 3, 4], [0, 1, 0, 1]) == 2
    assert BEST([1, 2, 3, 4], [0, 0, 1, 1], "auc") == 1
    assert BEST([1, 2, 3], [0, 1, 0], "auc.lower").startswith("#UNDEFINED")
    assert BEST([1, 2], [1, 1]).startswith("#UNDEFINED")
    assert BEST([2, 2], [0, 1]).startswith("#UNDEFINED")
    assert "no better" in BEST([1, 2, 1, 2], [0, 0, 1, 1], "note")


@pytest.mark.parametrize(("sd_neg", "sd_pos"), [(0.7, 1.4), (1.4, 0.7), (1, 1), (1, 1 + 1e-12)])
def test_the_least_cost_against_a_fine_grid(sd_neg, sd_pos):
    grid = np.linspace(0, 5, 500_001)
    cost = 2 * 0.3 * stats.norm.sf(grid, 0.9, sd_neg) + 0.7 * stats.norm.cdf(grid, 3.5, sd_pos)
    got = NORMAL(0.9, sd_neg, 3.5, sd_pos, None, "min-cost", 2, 0.7)
    assert got == pytest.approx(grid[cost.argmin()], abs=2e-5)


def test_a_cost_with_no_minimum_says_so():
    assert NORMAL(0, 1, 0.2, 3, None, "min-cost", 0.01).startswith("#UNDEFINED")


def test_sample_sizes():
    prevalence, detect = CATALOGUE["SAMPLE_SIZE_PREV"], CATALOGUE["SAMPLE_SIZE_DETECT"]
    assert prevalence(0.5, 0.05, 1, 1) == 385  # 1.96² x 0.25 / 0.05²
    assert prevalence(0.5, 0.05, 1, 1, None, None, 1000) == 278  # 384.1 x 1000 / 1383.1
    assert prevalence(0, 0.05, 1, 1).startswith("#UNDEFINED")
    assert detect(0.07, 1, None, None, 100) == 35  # 7 diseased, not 8
    assert detect(0.99, 1) == 1
    assert "only 80.0% confidence" in detect(0.01, 0.8, None, None, 50)
