"""The ways in which a latent class model can mislead, as numbers."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.special import chdtrc

from misclass_core.stats.accuracy import Floats
from misclass_core.stats.latent_class.model import (
    NEGATIVE,
    POSITIVE,
    UNTESTED,
    Cells,
    Codes,
    Model,
)

_REPLICATES = 400


def is_identified(model: Model) -> bool:
    """Whether endless animals, with the validations, would settle every parameter.

    They would if no change of the parameters leaves every cell's chance as it was: that is, if the
    Jacobian has full rank. Counting degrees of freedom misses some designs.
    """
    cells = Cells.of(_possible_cells(model))
    point = np.random.default_rng(0).uniform(0.6, 0.9, (model.size, 1))
    point[model.rows.prevalence, 0] = np.linspace(0.1, 0.7, len(model.populations))
    moves = np.eye(model.size)
    above, below = (np.add(*model.chances(point + step * moves, cells)) for step in (1e-3, -1e-3))
    known = [
        moves[rows][test]
        for test, validation in enumerate(model.validations)
        for rows, size in (
            (model.rows.sensitivity, validation.n_se),
            (model.rows.specificity, validation.n_sp),
        )
        if size is not None
    ]
    rank = np.linalg.matrix_rank(np.vstack([above - below, *known]), 1e-11)
    return bool(rank == model.rows.spread.start)  # the spread is only a prior


def _possible_cells(model: Model) -> list[tuple[int, Codes]]:
    """Any results of the tests that were done together, but for those that the plan rules out:
    where only reactors are retested, a screen's negative never has a second result.
    """
    seen = {codes for population in model.populations for codes, _ in population}
    stops = [codes for codes in seen if not any(_extends(other, codes) for other in seen)]
    return [
        (number, codes)
        for number, population in enumerate(model.populations)
        for done in sorted({tuple(code != UNTESTED for code in codes) for codes, _ in population})
        for codes in product(*((NEGATIVE, POSITIVE) if each else (UNTESTED,) for each in done))
        if not any(_extends(codes, stop) for stop in stops)
    ]


def _extends(longer: Codes, shorter: Codes) -> bool:
    pairs = zip(longer, shorter, strict=True)
    return longer != shorter and all(short in (long, UNTESTED) for long, short in pairs)


def needs_populations(model: Model) -> bool:
    """Whether the answer rests on the differences between populations."""
    together: Counter[Codes] = Counter()
    for population in model.populations:
        together.update(dict(population))
    return not is_identified(replace(model, populations=(tuple(together.items()),)))


def homogeneity_p(model: Model) -> float:
    """Pearson's test that the populations give their patterns alike, among the fully tested."""
    cells = model.cells
    table = np.zeros((len(model.populations), len(cells.patterns)))
    table[cells.population, cells.pattern] = model.animals
    table = table[:, (cells.patterns != UNTESTED).all(axis=1)]
    table = table[table.any(axis=1)]
    if min(table.shape) < 2:
        return 1.0
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    freedom = (table.shape[0] - 1) * (table.shape[1] - 1)
    return float(chdtrc(freedom, ((table - expected) ** 2 / expected).sum()))


def predictive_p(model: Model, draws: Floats) -> float:
    """How often data made by the fitted model lie further from it than the real data do, by
    Freeman and Tukey's distance. Missing results are filled in from the model first, so that a
    plan of retesting some animals does not count as a misfit.
    """
    random = np.random.default_rng(0)
    complete, cells = np.array(model.complete_patterns), model.cells
    every = Cells.of(list(product(range(len(model.populations)), model.complete_patterns)))
    chances = np.add(*model.chances(random.choice(draws, _REPLICATES, axis=1), every))
    chances = np.maximum(chances.T.reshape(_REPLICATES, -1, len(complete)), 1e-300)
    real = np.zeros(chances.shape, np.int64)
    for population, codes, animals in zip(
        cells.population, cells.results, model.animals, strict=True
    ):
        fits = ((codes == complete) | (codes == UNTESTED)).all(axis=1)
        real[:, population, fits] += random.multinomial(
            animals, _shares(chances[:, population, fits])
        )
    totals = real.sum(axis=2)
    made, roots = random.multinomial(totals, _shares(chances)), np.sqrt(totals[..., None] * chances)
    of_real, of_made = (
        ((np.sqrt(counts) - roots) ** 2).sum(axis=(1, 2)) for counts in (real, made)
    )
    return float(np.mean(of_made >= of_real))


def _shares(chances: Floats) -> Floats:
    shares: Floats = chances / chances.sum(axis=-1, keepdims=True)
    return shares
