"""The posterior of the share of herds infected, summed on a grid (after Branscum et al. 2004).

The share's prior is Beta(1/2, 1/2). The prevalences in infected herds follow a beta distribution
of unknown mean and first shape. A proportion is gridded by its angle, arcsin(sqrt(p)): there that
prior is flat, and a sample is as precise near 0 as in the middle.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, betaincinv, expit, logit, ndtr, xlogy

from misclass_core.stats.accuracy import ROUNDING, Accuracy, Floats

_USUAL_MEANS = (0.02, 0.8)
_MEAN_SD = 0.35  # of its logit, about a stated mean
_FIRST_SHAPES = np.array([0.5, 1, 2, 4, 8])
_MEAN_CELLS, _SHARE_CELLS, _ERROR_CELLS = 30, 32, 14
_MOST_TESTED = 5000  # a larger sample could fall between the points of the grid
_NEGLIGIBLE = 1e-5  # of the greatest mass
_FILLED = 0.7  # the part of a grid that the mass must span


class _Grid(NamedTuple):
    start: float
    stop: float
    cells: int

    @property
    def edges(self) -> Floats:
        return np.linspace(self.start, self.stop, self.cells + 1)

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def closer(self, points: Floats, masses: Floats) -> "_Grid | None":
        """The part that holds the mass, unless that would gain little."""
        held, step = points[masses > _NEGLIGIBLE * masses.max()], self.edges[1] - self.start
        start, stop = max(held[0] - 1.5 * step, self.start), min(held[-1] + 1.5 * step, self.stop)
        gains = stop - start < _FILLED * (self.stop - self.start)
        return _Grid(start, stop, self.cells) if gains else None


def _proportion(angles: Floats) -> Floats:
    return np.sin(angles) ** 2


_WITHIN = _Grid(0, math.pi / 2, 120)
_PREVALENCES = _proportion(_WITHIN.middles)


class Curve(NamedTuple):
    """Rising values, evenly spaced on some scale, and the density at each on that scale."""

    values: Floats
    density: Floats

    @classmethod
    def through(cls, values: Floats, density: Floats) -> "Curve":
        """With points filled in. Near 0 a density often grows as a square, so its root is used."""
        known, wanted = np.linspace(0, 1, len(values)), np.linspace(0, 1, 2000)
        angles = np.interp(wanted, known, np.arcsin(np.sqrt(values)))
        return cls(_proportion(angles), np.interp(wanted, known, np.sqrt(density)) ** 2)

    @property
    def mean(self) -> float:
        return float(np.average(self.values, weights=self.density))

    def quantile(self, share: float) -> float:
        below = np.r_[0, np.cumsum(self.density[1:] + self.density[:-1])]
        return float(np.interp(share * below[-1], below, self.values))


class Posterior(NamedTuple):
    share: Curve
    within: Curve  # the mean prevalence in infected herds


class HerdModel:
    def __init__(
        self,
        positives: Sequence[int],
        tested: Sequence[int],
        sizes: Sequence[int] | None,
        test: Accuracy,
        expected_within: float | None,
    ) -> None:
        herds = [positives, tested, [math.inf] * len(tested) if sizes is None else sizes]
        (x, n, size), self.repeats = np.unique(np.array(herds, float), axis=1, return_counts=True)
        self.positives, self.negatives = np.array([x, n - x]) * np.minimum(_MOST_TESTED / n, 1)
        self.test = test
        self.means, self.log_prior = _means(expected_within)
        second_shapes = np.outer(1 / self.means - 1, _FIRST_SHAPES)
        below = betainc(
            _FIRST_SHAPES[:, None], second_shapes[..., None], _proportion(_WITHIN.edges)
        )
        self.spreads = np.diff(below)  # by mean, first shape and prevalence
        # At any prevalence a small herd may hold no infected animal, and is then not infected.
        self.none_infected = self.spreads @ (1 - _PREVALENCES[:, None]) ** size

    def posterior(self) -> Posterior:
        """Many herds gather the mass into a small part of a grid, so the grids close in on it:
        first that of the false positives, on which the share depends.
        """
        sensitivities = _sensitivities(self.test)
        likeliest = {max(sensitivities, key=sensitivities.__getitem__): 1.0}
        shares = _Grid(0, math.pi / 2, _SHARE_CELLS)
        errors = _Grid(0, math.asin(math.sqrt(min(sensitivities))), _ERROR_CELLS)
        masses = self._masses(shares, errors, likeliest)
        while self.test.n_sp and (closer := errors.closer(errors.middles, masses.sum((1, 2, 3)))):
            errors, masses = closer, self._masses(shares, closer, likeliest)
        while closer := shares.closer(shares.edges, masses.sum((0, 2, 3))):
            shares, masses = closer, self._masses(closer, errors, likeliest)
        if sensitivities != likeliest:
            masses = self._masses(shares, errors, sensitivities)
        share = Curve.through(_proportion(shares.edges), masses.sum((0, 2, 3)))
        return Posterior(share, self._within(masses.sum((0, 1))))

    def _within(self, masses: Floats) -> Curve:
        """Leaving out the herds with no infected animal lifts the mean of the rest."""
        lifts = np.average(1 / (1 - self.none_infected), axis=2, weights=self.repeats)
        means = self.means * np.average(lifts, axis=1, weights=masses.sum(axis=0))
        return Curve.through(np.minimum(means, 1), masses.sum(axis=1))

    def _masses(self, shares: _Grid, errors: _Grid, sensitivities: Mapping[float, float]) -> Floats:
        """By rate of false positives, share, mean prevalence and first shape."""
        share = _proportion(shares.edges).clip(ROUNDING, 1 - ROUNDING)
        logs = self.log_prior[:, None] + [
            [
                self._log_likelihood(share, sensitivity, rate) + math.log(weight) + log_prior
                for rate, log_prior in _false_positives(self.test, errors)
            ]
            for sensitivity, weight in sensitivities.items()
        ]
        masses: Floats = np.exp(logs - logs.max()).sum(axis=0)
        return masses

    def _log_likelihood(self, shares: Floats, sensitivity: float, false_positive: float) -> Floats:
        """Of all the herds, by share, mean prevalence and first shape."""
        apparent = false_positive + (sensitivity - false_positive) * np.r_[0, _PREVALENCES][:, None]
        logs = xlogy(self.positives, apparent) + xlogy(self.negatives, 1 - apparent)
        scale = logs.max(axis=0)
        chances = np.exp(np.maximum(logs - scale, -100))
        if_free = chances[0]
        if_infected = self.spreads @ chances[1:] - self.none_infected * if_free
        if_infected = np.maximum(if_infected / (1 - self.none_infected), 1e-30)
        # A herd's chance is share x (if_infected + odds against x if_free). Nearly all the time
        # goes on its logarithm, which is several times quicker in single precision.
        infected = if_infected.astype(np.float32).reshape(-1, len(if_free))
        free = np.outer(1 / shares - 1, if_free).astype(np.float32)
        repeats = self.repeats.astype(np.float32)
        sums = np.array([np.log(infected + row) @ repeats for row in free], float)
        sums += (self.repeats.sum() * np.log(shares) + scale @ self.repeats)[:, None]
        return sums.reshape(len(shares), *self.spreads.shape[:2])


def _means(expected: float | None) -> tuple[Floats, Floats]:
    """The mean prevalences that infected herds may have, and the log of the prior of each."""
    low, high = logit(_USUAL_MEANS)
    if expected is None:
        means = expit(_Grid(low, high, _MEAN_CELLS).middles)
        return means, np.log1p(-means)  # even in the log of the mean
    centre, reach = logit(expected), 2.5 * _MEAN_SD
    logits = _Grid(min(low, centre - reach), max(high, centre + reach), _MEAN_CELLS).middles
    return expit(logits), -(((logits - centre) / _MEAN_SD) ** 2) / 2


def _sensitivities(test: Accuracy) -> dict[float, float]:
    """Each with its weight: Gauss's three points for a normal curve, moved onto the beta's."""
    if test.n_se is None:
        return {test.sensitivity: 1.0}
    shapes = test.n_se * test.sensitivity + 1, test.n_se * (1 - test.sensitivity) + 1
    useless = betainc(*shapes, 1 - test.specificity)
    places = useless + (1 - useless) * ndtr(math.sqrt(3) * np.array([-1, 0, 1]))
    return dict(zip(betaincinv(*shapes, places).tolist(), (1 / 6, 2 / 3, 1 / 6), strict=True))


def _false_positives(test: Accuracy, errors: _Grid) -> list[tuple[float, float]]:
    """Each rate, with the log of its prior on the scale of angles."""
    if test.n_sp is None:
        return [(1 - test.specificity, 0.0)]
    rates, wrong = _proportion(errors.middles), test.n_sp * (1 - test.specificity)
    logs = (wrong + 0.5) * np.log(rates) + (test.n_sp - wrong + 0.5) * np.log1p(-rates)
    return list(zip(rates, logs - logs.max(), strict=True))
