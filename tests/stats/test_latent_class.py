"""The figures from JAGS are in formulas/cases/accuracy.json."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from misclass_core.formulas import CATALOGUE
from misclass_core.stats.latent_class import LatentClass, Validation, posterior
from misclass_core.stats.latent_class.model import Model
from misclass_core.stats.latent_class.sampler import Chains

LATENT = CATALOGUE["LATENT_CLASS"]
SE, SP = np.array([0.9, 0.8, 0.7, 0.85]), np.array([0.98, 0.95, 0.99, 0.97])
KNOWN = Validation(0.9, 100, 0.98, 200)


def expected(tests, prevalences, animals, se=SE, sp=SP, **options):
    """An analysis of the counts that those figures would give on average."""
    patterns = list(product((True, False), repeat=tests))
    diseased, healthy = (
        np.where(patterns, reacts[:tests], 1 - reacts[:tests]).prod(axis=1)
        for reacts in (se, 1 - sp)
    )
    counts = {
        f"herd {number}": {
            pattern: round(animals * chance)
            for pattern, chance in zip(patterns, p * diseased + (1 - p) * healthy, strict=True)
        }
        for number, p in enumerate(prevalences)
    }
    return LatentClass(counts, "ABCD"[:tests], **options)


def column(*values):
    return [[value] for value in values]


def said(fit):
    return " ".join(map(str, fit.notes))


PATTERNS = [[1, 1], [1, 0], [0, 1], [0, 0]] * 2
HERDS, COUNTS = column(*"AAAABBBB"), column(14, 4, 9, 528, 887, 31, 37, 367)


def test_a_long_run_agrees_with_jags_beyond_the_digits_shown():
    """A jump that cannot be retraced shifts these by 0.002 to 0.004."""
    counts = zip(product((0, 1), repeat=3), (167, 19, 7, 14, 6, 25, 11, 51), strict=True)
    model = Model((tuple(counts),), (Validation(),) * 3, None)
    draws = Chains(model, pairs=400, seed=1).draw(150)
    first = [draws[rows][0] for rows in (model.rows.sensitivity, model.rows.prevalence)]
    found = np.quantile(first, [0.5, 0.025, 0.975], axis=(1, 2)).T
    jags = [[0.7771, 0.66614, 0.87308], [0.39317, 0.32617, 0.46557]]
    assert found == pytest.approx(np.array(jags), abs=0.0018)


def test_a_billion_animals_give_the_truth_back():
    fit = expected(3, [0.002, 0.4], 10**9)
    found = [measure.value for measure in fit.sensitivity + fit.specificity + fit.prevalence]
    assert found == pytest.approx([*SE[:3], *SP[:3], 0.002, 0.4], abs=2e-5)
    assert fit.notes == []


def test_a_list_in_any_order_gives_the_cells_of_its_counts():
    table = LATENT(PATTERNS, "table", None, HERDS, COUNTS)
    words = {1: ["pos", 1.0, True, "+"], 0: ["Negativo", 0.0, False, " - "]}
    animals = [
        ([words[result][number % 4] for result in pattern], [herd[0].lower()])
        for pattern, herd, (count,) in zip(PATTERNS, HERDS, COUNTS, strict=True)
        for number in range(count)
    ]
    results, herds = zip(*animals[::-1], ([None, ""], [None]), ([None, None], ["b"]), strict=True)
    posterior.fit.cache_clear()
    listed = LATENT([["ELISA", "PCR"], *results], "table", None, [["Herd"], *herds])
    assert [row[1:] for row in listed[:7]] == [table[row][1:] for row in (0, 1, 2, 3, 4, 6, 5)]
    assert [row[0] for row in listed[4:6]] == ["Specificity, PCR", "Prevalence, b"]
    assert "want of a result: 1." in listed[7][0]


def test_every_output_of_every_test_and_population_shares_one_fit():
    LATENT(PATTERNS, None, None, HERDS, COUNTS)
    fits = posterior.fit.cache_info().misses
    for output in ("specificity.ci", "prevalence.lower", "text"):
        assert len(LATENT(PATTERNS, output, column(1, 2), HERDS, COUNTS, None, None, 0.9)) == 2
    assert posterior.fit.cache_info().misses == fits


def test_figures_have_no_more_digits_than_their_intervals_support():
    fit = expected(3, [0.05, 0.3, 0.3], 100)
    assert fit.prevalence[1].limits == fit.prevalence[2].limits
    for measure in fit.sensitivity + fit.specificity + fit.prevalence:
        lower, upper = measure.limits
        decimals = 2 if upper - lower > 0.105 else 3
        assert [round(each, decimals) for each in (lower, upper)] == [lower, upper]
        assert lower <= measure.value == round(measure.value, 3) <= upper


@pytest.mark.parametrize(
    ("tests", "populations", "dependent", "is_identified"),
    [
        (2, 1, None, False),
        (2, 2, None, True),
        (3, 1, None, True),
        (2, 20, (0, 1), False),  # 60 degrees of freedom for 26 parameters, and still not
        *((3, 1, pair, False) for pair in combinations(range(3), 2)),
        *((3, 2, pair, True) for pair in combinations(range(3), 2)),
        (4, 1, (3, 1), True),
    ],
)
def test_which_designs_have_an_answer(tests, populations, dependent, is_identified):
    fit = expected(tests, np.linspace(0.1, 0.6, populations), 500, dependent=dependent)
    assert fit.is_identified == is_identified


def test_retesting_only_the_reactors_has_no_answer_but_a_zero_cell_has():
    def analysis(*patterns):
        counts = {str(herd): dict.fromkeys(patterns, herd) for herd in range(1, 9)}
        return LatentClass(counts, "AB")

    assert not analysis((False, None), (True, False), (True, True)).is_identified
    assert analysis((False, None), (False, False), (True, True)).is_identified


def test_retesting_only_the_disagreements_is_no_misfit():
    full = expected(3, [0.1, 0.5], 2000)
    counts = {herd: {} for herd in full.counts}
    for herd, seen in full.counts.items():
        for (a, b, c), animals in seen.items():
            pattern = (a, b, None if a == b else c)
            counts[herd][pattern] = counts[herd].get(pattern, 0) + animals
    fit = replace(full, counts=counts)
    assert fit.notes == []
    assert [measure.value for measure in fit.sensitivity] == pytest.approx(SE[:3], abs=0.02)


@pytest.mark.parametrize(
    ("fit", "says"),
    [
        (expected(2, [0.3, 0.3], 300), "populations give much the same results"),
        (expected(3, [0], 300, sp=np.ones(3)), "little better than chance: A, B, C."),
        (expected(3, [0.4], 900, se=np.array([0.9, 0.9, 0.02])), "little better than chance: C."),
        (expected(3, [0.3, 0.5], 10**8, se=np.full(3, 0.5), sp=np.full(3, 0.5)), "unstable"),
        (
            expected(2, [0.1, 0.5], 400, validations=[Validation(0.99, 500, 0.8, 500), KNOWN]),
            "fits these results poorly",
        ),
        (
            expected(2, [0.3], 400, validations=[Validation(None, None, 1, 99), Validation()]),
            "the priors decide some",
        ),
    ],
    ids=["alike", "no positives", "unrelated", "unstable", "wrong validation", "too little"],
)
def test_each_trap_is_named(fit, says):
    assert says in said(fit)


def test_populations_alike_do_no_harm_with_a_validation():
    assert expected(2, [0.3, 0.3], 300, validations=[KNOWN, Validation()]).notes == []


def test_the_priors_and_assumptions_are_stated():
    fit = expected(3, [0.1, 0.5], 50, validations=[Validation(), KNOWN, Validation()])
    assert "B: sensibilidade Beta(91; 11), especificidade Beta(197; 5)." in fit.priors.render("pt")
    assert "A and C may err together" in str(replace(fit, dependent=(2, 0)).assumptions)
    assert "err independently" in LATENT(PATTERNS, "note", None, HERDS, COUNTS)


def test_a_population_with_no_animals_keeps_its_number_and_gets_no_figure():
    cells = [[1, 1], *PATTERNS], "prevalence", column(1, 3), [["Z"], *HERDS], [[0], *COUNTS]
    (empty,), (last,) = LATENT(*cells)
    assert empty.startswith("#UNDEFINED")
    assert last == LATENT(PATTERNS, "prevalence", 2, HERDS, COUNTS)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"results": column(*[1, 0] * 4)}, "2 to 4 tests"),
        ({"results": [[1, 0, 1, 0, 1]] * 8}, "2 to 4 tests"),
        ({"results": [[1, None]] * 8}, "no results for test 2"),
        (
            {"results": [[1, "doubtful"], *PATTERNS[1:]]},
            'column 2 of results is "doubtful" in row 1',
        ),
        ({"results": [*PATTERNS[1:], [2, 1]]}, "column 1 of results is 2 in row 8"),
        ({"which": 3}, "which is 3"),
        ({"which": 0}, "which is 0"),
        ({"populations": [*HERDS[1:], [None]]}, "populations is empty in row 8"),
        ({"populations": HERDS[1:]}, "populations has 7"),
        ({"counts": [*COUNTS[1:], [None]]}, "counts is empty in row 8"),
        ({"counts": [*COUNTS[1:], [-1]]}, "counts is -1 in row 8"),
        ({"validation": [[90, 50, 99, 50]]}, "a row for each of the 2 tests"),
        ({"validation": [[90, 50, 99, 50]] * 3}, "a row for each of the 2 tests"),
        ({"validation": [[90, 99]] * 2}, "validation has 2 columns"),
        ({"validation": [[0.9, 0.99, 50, 50]] * 2}, "n_se is 0.99 in row 1"),
        ({"validation": [[90, None, 99, 50]] * 2}, "give both, or neither"),
        ({"validation": [[30, 50, 30, 50]] * 2}, "no better than chance"),
        ({"dependent": [[1, 1]]}, "dependent is 1, 1"),
        ({"dependent": "1,2"}, "select two cells"),
        ({"dependent": [[1, 3]]}, "dependent names test 3"),
        (
            {"results": [[1, 0]] * 21, "populations": column(*range(21)), "counts": None},
            "21 populations",
        ),
    ],
)
def test_refusals(change, says):
    given = {"results": PATTERNS, "populations": HERDS, "counts": COUNTS} | change
    message = LATENT(*(given.get(argument.name) for argument in LATENT.arguments))
    assert message.startswith("#INPUT")
    assert says in message
