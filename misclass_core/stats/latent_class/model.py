"""The model: each animal is diseased or not, unseen, and given that, its tests err independently.

One pair of tests may err together. The populations' prevalences come
from one beta distribution, so that twenty herds of a rare disease are not each pulled towards 50%.

Parameters are held as an array with a row for each, and a column for each set of values.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from misclass_core.stats.accuracy import Floats

Pattern = tuple[bool | None, ...]  # a result for each test; None is not tested
Codes = tuple[int, ...]  # the same, in a form that can be sorted and can index
NEGATIVE, POSITIVE, UNTESTED = 0, 1, 2
Population = tuple[tuple[Codes, int], ...]  # each pattern that was seen, with its animals
Integers = NDArray[np.int64]

_CORRELATIONS = (0.01, 0.5)
_UNVALIDATED = (1.0, 0.5)  # a test in use is more often good than bad
_TOGETHER = np.array([-1.0, 1.0, 0.0])  # by code: the product of two is the covariance's sign


class Validation(NamedTuple):
    """An earlier study of a test. Either half may be missing."""

    sensitivity: float | None = None
    n_se: int | None = None
    specificity: float | None = None
    n_sp: int | None = None

    @property
    def priors(self) -> list[tuple[float, float]]:
        """The shapes of the beta priors of sensitivity and of specificity."""
        return [
            _UNVALIDATED
            if rate is None or size is None
            else (size * rate + 1, size * (1 - rate) + 1)
            for rate, size in ((self.sensitivity, self.n_se), (self.specificity, self.n_sp))
        ]


class Cells(NamedTuple):
    """Combinations of a population and a pattern. Each distinct pattern is worked out once."""

    population: Integers
    pattern: Integers  # its row in `patterns`
    patterns: Integers

    @classmethod
    def of(cls, pairs: Sequence[tuple[int, Codes]]) -> "Cells":
        populations, codes = zip(*pairs, strict=True)
        patterns, places = np.unique(codes, axis=0, return_inverse=True)
        return cls(np.array(populations), places.ravel(), patterns)

    @property
    def results(self) -> Integers:
        return self.patterns[self.pattern]


class Rows(NamedTuple):
    """Where each kind of parameter stands."""

    dependence: slice  # in the diseased and in the healthy, as shares of the most there can be
    sensitivity: slice
    specificity: slice
    prevalence: slice
    spread: slice  # of the prevalences: their beta's mean, and its correlation's place in its range


@dataclass(frozen=True)
class Model:
    populations: tuple[Population, ...]
    validations: tuple[Validation, ...]  # one for each test
    dependent: tuple[int, int] | None

    @cached_property
    def rows(self) -> Rows:
        tests = len(self.validations)
        ends = np.cumsum(
            [0, 2 * bool(self.dependent), tests, tests, len(self.populations), 2]
        ).tolist()
        return Rows(*map(slice, ends, ends[1:]))

    @property
    def size(self) -> int:
        return int(self.rows.spread.stop)

    @cached_property
    def cells(self) -> Cells:
        return Cells.of(
            [(n, codes) for n, seen in enumerate(self.populations) for codes, _ in seen]
        )

    @cached_property
    def animals(self) -> Integers:
        """In each of `cells`."""
        return np.array([animals for seen in self.populations for _, animals in seen], np.int64)

    @property
    def complete_patterns(self) -> list[Codes]:
        return list(product((NEGATIVE, POSITIVE), repeat=len(self.validations)))

    def chances(self, parameters: Floats, cells: Cells) -> tuple[Floats, Floats]:
        """That an animal of a cell's population gives its pattern and is diseased, or healthy."""
        dependence, sensitivity, specificity, prevalence, _ = (parameters[row] for row in self.rows)
        if_diseased = self._pattern_chances(sensitivity, dependence[:1], cells.patterns)
        if_healthy = self._pattern_chances(1 - specificity, dependence[1:], cells.patterns)
        prevalence = prevalence[cells.population]
        return prevalence * if_diseased[cells.pattern], (1 - prevalence) * if_healthy[cells.pattern]

    def _pattern_chances(self, reacts: Floats, dependence: Floats, patterns: Integers) -> Floats:
        by_code = np.array([1 - reacts, reacts, np.ones_like(reacts)])
        factors: dict[int, Floats] = {
            test: by_code[codes, test] for test, codes in enumerate(patterns.T)
        }
        if self.dependent:
            one, other = self.dependent
            most = np.minimum(reacts[one], reacts[other]) - reacts[one] * reacts[other]
            sign = _TOGETHER[patterns[:, [one]]] * _TOGETHER[patterns[:, [other]]]
            factors[one] = factors[one] * factors.pop(other) + sign * (dependence * most)
        chances, *others = factors.values()
        for factor in others:
            chances *= factor
        return chances

    def log_likelihood(self, parameters: Floats, animals: Integers) -> Floats:
        diseased, healthy = self.chances(parameters, self.cells)
        logs: Floats = animals.astype(float) @ np.log(np.maximum(diseased + healthy, 1e-300))
        return logs

    def prior_shapes(self, parameters: Floats) -> Floats:
        """Each parameter has a beta prior: its two shapes, by parameter and column."""
        shapes = self._fixed_shapes.repeat(parameters.shape[1], axis=2)
        shapes[:, self.rows.prevalence] = _beta_shapes(parameters[self.rows.spread])[:, None]
        return shapes

    def beats_chance(self, parameters: Floats) -> NDArray[np.bool_]:
        """By test. The prior allows nothing else, or "diseased" could as well mean "healthy"."""
        return parameters[self.rows.sensitivity] + parameters[self.rows.specificity] > 1

    def log_prior(self, parameters: Floats) -> Floats:
        """Where every test beats chance."""
        first, second = self.prior_shapes(parameters) - 1
        logs: Floats = (first * np.log(parameters) + second * np.log(1 - parameters)).sum(axis=0)
        logs -= len(self.populations) * betaln(*_beta_shapes(parameters[self.rows.spread]))
        return logs

    def tally(self, diseased: Floats, healthy: Floats) -> Floats:
        """What each cell's diseased and healthy animals would add to the priors' shapes."""
        positive, negative, member = self._indicators
        tally = np.zeros((2, self.size, diseased.shape[1]))
        tally[:, self.rows.sensitivity] = positive @ diseased, negative @ diseased
        tally[:, self.rows.specificity] = negative @ healthy, positive @ healthy
        tally[:, self.rows.prevalence] = member @ diseased, member @ healthy
        return tally

    @cached_property
    def _indicators(self) -> list[Floats]:
        """Which cells are positive to each test, negative to each, and in each population."""
        results, numbers = self.cells.results.T, np.arange(len(self.populations))[:, None]
        marks = results == POSITIVE, results == NEGATIVE, self.cells.population == numbers
        return [1.0 * mark for mark in marks]

    @cached_property
    def _fixed_shapes(self) -> Floats:
        shapes = np.ones((2, self.size, 1))
        priors = np.array([validation.priors for validation in self.validations]).T[..., None]
        shapes[:, self.rows.sensitivity], shapes[:, self.rows.specificity] = priors.swapaxes(0, 1)
        return shapes


def log_spread_likelihood(spread: Floats, diseased: Floats, healthy: Floats) -> Floats:
    """From each population's diseased and healthy animals, with its prevalence summed out."""
    first, second = _beta_shapes(spread)
    logs: Floats = betaln(first + diseased, second + healthy).sum(axis=0)
    logs -= len(diseased) * betaln(first, second)
    return logs


def _beta_shapes(spread: Floats) -> Floats:
    mean, place = spread
    correlation = _CORRELATIONS[0] + place * (_CORRELATIONS[1] - _CORRELATIONS[0])
    shapes: Floats = np.array([mean, 1 - mean]) * (1 / correlation - 1)
    return shapes
