"""The results that Python stores. test_recalculation.py finds the same in LibreOffice."""

import math

import pytest

from misclass_core.workbooks import TEMPLATES, calculate
from workbooks import core
from workbooks.scenarios import scenarios


@pytest.mark.parametrize("standalone", [False, True])
@pytest.mark.parametrize("name", TEMPLATES)
def test_results_match_the_core(name, standalone):
    for inputs in scenarios(name, seeded=10 if name == "herds" else 60):
        results = calculate(name, inputs, standalone=standalone)
        assert results["problem"] == "", inputs
        core.assert_matches(name, inputs, results, with_addin=not standalone)


@pytest.mark.parametrize("method", ["wilson", "exact", "blaker", "sterne", "bayes"])
def test_the_addin_edition_has_every_method(method):
    results = calculate("prevalence", {"method": method})
    expected = core.call("CORRECT_PREV", 20, 120, 0.9, 0.99, "ci", method)
    assert [[results["estimate"], results["lower"], results["upper"]]] == expected


def test_the_standalone_edition_names_what_needs_the_addin():
    results = calculate("prevalence", {"method": "bayes"}, standalone=True)
    assert "needs the misclass add-in" in results["sentence"]
    assert (results["estimate"], results["apparent"]) == ("–", 20 / 120)


def exact_fisher_p(a, b, c, d):
    """In whole numbers, so that nothing is rounded until the last division."""
    first, second, column = a + b, c + d, a + c
    low = max(0, column - second)
    ways = [math.comb(first, low) * math.comb(second, column - low)]
    for k in range(low, min(first, column)):
        ways.append(ways[-1] * (first - k) * (column - k) // ((k + 1) * (second - column + k + 1)))
    return sum(w for w in ways if w * 10**7 <= ways[a - low] * (10**7 + 1)) / sum(ways)


@pytest.mark.parametrize(
    ("row", "column"),
    [(10_000, 10_000), (10_000, 8_000), (8_500, 8_500), (3_000, 12_000), (7, 900)],
)
def test_standalone_fisher_covers_tables_of_20000(row, column):
    expected = row * column // 20_000
    for a in {min(expected + shift, row, column) for shift in (0, 3, 70, 900, 5000)}:
        cells = a, row - a, column - a, 20_000 - row - column + a
        results = calculate("two_by_two", {"table": [cells[:2], cells[2:]]}, standalone=True)
        assert results["fisher_p"] == pytest.approx(exact_fisher_p(*cells), rel=1e-9, abs=1e-280)


def test_past_its_limit_standalone_fisher_says_so():
    table = [[500_900, 499_100], [499_100, 500_900]]
    results = calculate("two_by_two", {"table": table}, standalone=True)
    assert results["fisher_p"] == "–"
    assert "too large for Fisher's test" in results["warnings"]
    assert results["p"] == pytest.approx(core.call("CHI_SQUARE", table))


def test_with_validation_sizes_an_ordinary_table_has_no_warning():
    inputs = {"table": [[14, 30], [8, 45]], "n_se": 20, "n_sp": 20}
    assert calculate("two_by_two", inputs, standalone=True)["warnings"] == ""
