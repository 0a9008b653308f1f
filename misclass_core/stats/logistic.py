"""Logistic regression on the true status, seen through an imperfect test (Magder & Hughes 1997).

P(positive) = 1 - Sp + J·expit(xβ), fitted by maximum likelihood. A sensitivity or specificity with
a validation size is a parameter too, and its study joins the likelihood.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from misclass_core.stats.accuracy import Accuracy, Floats
from misclass_core.stats.between_herds import crossed, inverted, left_out_variances

_MOST_ROUNDS = 80
_LONGEST_STEP = 3.0
# A pull towards 0, too weak to move a finite coefficient. It stops the others near ±18.
_PULL = 1e-8
_INSIDE = 0.005  # a climb that starts at 0% or 100% finds no slope to follow


class Fit(NamedTuple):
    """`drift` is how far each coefficient would go on, which is 0 for one with a finite value."""

    coefficients: Floats
    log_likelihood: float
    drift: Floats

    @property
    def has_converged(self) -> bool:
        return bool(np.abs(self.drift).max() < 1e-4)


class _Chances(NamedTuple):
    """For each row: of being diseased, healthy, test positive and test negative."""

    ill: Floats
    well: Floats
    positive: Floats
    negative: Floats
    slope: Floats  # of the chance of a positive, by xβ


class _Validation(NamedTuple):
    """Each rate that is a parameter is held as an angle whose squared sine it is, so that it can
    reach 100% and never pass it.
    """

    places: list[int]  # 0 for sensitivity, 1 for specificity
    right: Floats
    wrong: Floats

    @property
    def start(self) -> Floats:
        return np.arctan(np.sqrt(self.right / np.maximum(self.wrong, _INSIDE * self.right)))


@dataclass(frozen=True, eq=False)
class Logistic:
    """Each row of `design` is a group of alike animals. Its first column is the constant."""

    design: Floats
    positives: Floats
    tested: Floats
    test: Accuracy

    @cached_property
    def best(self) -> Fit:
        share = self.test.true_share(self.positives.sum() / self.tested.sum())
        share = min(max(share, 0.01), 0.99)
        start = np.zeros(self.design.shape[1])
        start[0] = np.log(share / (1 - share))
        return self._climb(self.design, start, 0.0)

    def deviance_at(self, column: int, value: float) -> float:
        """Twice the log likelihood that is lost by holding one coefficient at that value."""
        held, others = self.design[:, column], np.delete(self.design, column, axis=1)
        # The surface can have several peaks: either of the groups compared may give way, or both.
        wanted = self._inner_logits - value * held
        starts: list[Floats] = [np.delete(self.best.coefficients, column)]
        for keeps in (held > 0, held <= 0):
            weights = self.tested * np.where(keeps, 1, 1e-4)
            inverse = inverted(crossed(others, weights), _PULL)
            starts.append(inverse @ ((weights * wanted) @ others))
        heights = [self._climb(others, start, value * held).log_likelihood for start in starts]
        return max(2 * (self.best.log_likelihood - max(heights)), 0.0)

    @cached_property
    def variances(self) -> Floats:
        """Of single animals and an exactly known test. Huge where the data fix no finite value."""
        return np.diag(inverted(crossed(self.design, self._weights), _PULL))

    def variances_between(self, herds: NDArray[np.intp]) -> Floats:
        at = self._at_best
        scores = (self.positives / at.positive - self._negatives / at.negative) * at.slope
        return left_out_variances(self.design, self._weights, scores, herds)

    @cached_property
    def _negatives(self) -> Floats:
        return self.tested - self.positives

    @cached_property
    def _validation(self) -> _Validation:
        test = self.test
        places = [place for place, size in enumerate((test.n_se, test.n_sp)) if size]
        sizes = np.array([test.n_se or 0, test.n_sp or 0], float)[places]
        rates = np.array([test.sensitivity, test.specificity])[places]
        # A study with no error counts half, which gives it Wilson's limit: its own is too tight.
        sizes *= (1 + np.minimum(sizes * (1 - rates), 1)) / 2
        return _Validation(places, sizes * rates, sizes * (1 - rates))

    @cached_property
    def _inner_logits(self) -> Floats:
        edge = np.log(1 / _INSIDE)
        return np.clip(self.design @ self.best.coefficients, -edge, edge)

    @cached_property
    def _at_best(self) -> _Chances:
        return self._chances(self.design @ self.best.coefficients, np.empty(0))

    @cached_property
    def _weights(self) -> Floats:
        """Each row's expected information."""
        at = self._at_best
        return self.tested * (at.slope / at.positive) * (at.slope / at.negative)

    def _climb(self, design: Floats, start: Floats, offset: Floats | float) -> Fit:
        """Newton's method, turned uphill wherever the surface curves the wrong way."""
        width = len(start)
        at = np.concatenate([start, self._validation.start])
        pull = _PULL * (np.arange(len(at)) < width)

        def stand(at: Floats) -> tuple[_Chances, float]:
            chances = self._chances(design @ at[:width] + offset, at[width:])
            return chances, self._log_likelihood(chances, at[width:]) - float(pull @ at**2) / 2

        chances, height = stand(at)
        for _ in range(_MOST_ROUNDS):
            gradient, curvature = self._slopes(design, chances, at[width:])
            gradient -= pull * at
            sizes, axes = np.linalg.eigh(curvature + np.diag(pull))
            inverse = axes / np.maximum(np.abs(sizes), _PULL) @ axes.T
            step = inverse @ gradient
            if gradient @ step < 1e-9:
                at = at + step
                break
            step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
            while (reached := stand(at + step))[1] < height and np.abs(step).max() > 1e-9:
                step /= 2
            if reached[1] <= height:
                break
            at, (chances, height) = at + step, reached
        return Fit(at[:width], float(height + pull @ at**2 / 2), (inverse @ (pull * at))[:width])

    def _chances(self, linear: Floats, angles: Floats) -> _Chances:
        rates = [self.test.sensitivity, self.test.specificity]
        for place, angle in zip(self._validation.places, angles, strict=False):
            rates[place] = np.sin(angle) ** 2
        se, sp = rates
        linear = np.minimum(np.maximum(linear, -100), 100)
        ill, well = expit(linear), expit(-linear)
        positive, negative = ill * se + well * (1 - sp), ill * (1 - se) + well * sp
        return _Chances(ill, well, positive, negative, (se + sp - 1) * ill * well)

    def _log_likelihood(self, at: _Chances, angles: Floats) -> float:
        total = self.positives @ np.log(at.positive) + self._negatives @ np.log(at.negative)
        if len(angles):
            _, right, wrong = self._validation
            total += right @ np.log(np.sin(angles) ** 2) + wrong @ np.log(np.cos(angles) ** 2)
        return float(total)

    def _slopes(self, design: Floats, at: _Chances, angles: Floats) -> tuple[Floats, Floats]:
        """The gradient and the observed information, by the coefficients and then the angles."""
        up, down = self.positives / at.positive, self._negatives / at.negative
        first, second = up - down, up / at.positive + down / at.negative  # by P(positive)
        gradient = (first * at.slope) @ design
        curvature = crossed(design, at.slope * (second * at.slope - first * (at.well - at.ill)))
        if not len(angles):
            return gradient, curvature
        places, right, wrong = self._validation
        sine, cosine = np.sin(angles), np.cos(angles)
        by_rate, turn = np.array([at.ill, -at.well])[places], 2 * sine * cosine
        pulls = by_rate @ first
        mixed = turn[:, None] * (by_rate * second * at.slope - first * at.ill * at.well) @ design
        own = crossed(by_rate.T * turn, second) + np.diag(
            2 * (right / sine**2 + wrong / cosine**2 - (cosine**2 - sine**2) * pulls)
        )
        by_angle = turn * pulls + 2 * (right * cosine / sine - wrong * sine / cosine)
        whole = np.vstack([np.hstack([curvature, mixed.T]), np.hstack([mixed, own])])
        return np.concatenate([gradient, by_angle]), whole
