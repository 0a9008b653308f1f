"""Draws from the model's posterior, by hundreds of short chains side by side.

The chains start from the prior, and the animals are let in gradually, so that none is stranded
far from the answer (sequential Monte Carlo). Each sweep has two kinds of move. A Gibbs step
guesses which animals are diseased; it always moves, but creeps along a ridge. A jump adds the gap
between two other chains (differential evolution), and so follows the ridge.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from misclass_core.stats.accuracy import Floats
from misclass_core.stats.latent_class.model import Model, log_spread_likelihood

_GROWTH, _FEWEST_FEEDS = 1.35, 15
_JUMPS = 2  # of each chain, in a sweep
_ACCEPTED = 0.25  # the share of jumps to aim for
_SPREAD_STEPS = np.array([[1.5], [4.0]])  # on the logits, with one population
_INSIDE = (1e-100, 1 - 1e-14)  # a logit must stay finite


class Chains:
    """In two halves of `pairs` chains each, which take turns to guide the other's jumps."""

    def __init__(self, model: Model, pairs: int, seed: int) -> None:
        self.model, self.count = model, 2 * pairs
        self.random = np.random.default_rng(seed)
        self.reach = 1.7 / math.sqrt(model.rows.specificity.stop + 1)
        self.animals = np.zeros_like(model.animals)
        self.parameters = self._from_prior()
        self._feed()

    def draw(self, sweeps: int) -> Floats:
        """By parameter, sweep and chain."""
        draws = []
        for _ in range(sweeps):
            self._sweep()
            draws.append(self.parameters.copy())
        return np.stack(draws, axis=1)

    def _from_prior(self) -> Floats:
        model, rows = self.model, self.model.rows
        uniform = self.random.random((model.size, self.count))
        parameters = self._beta(model.prior_shapes(uniform))
        parameters[rows.spread] = uniform[rows.spread]
        # Not quite the prior for a test drawn worse than chance, which the first sweeps mend.
        better = 1 - parameters[rows.sensitivity] * uniform[rows.specificity]
        np.copyto(parameters[rows.specificity], better, where=~model.beats_chance(parameters))
        return parameters.clip(*_INSIDE)

    def _feed(self) -> None:
        """From about three animals to all of them, by the same factor at each sweep."""
        everyone = self.model.animals
        offsets = self.random.random(len(everyone))  # so that rounding favours no cell
        first = min(3 / everyone.sum(), 1)
        for share in np.geomspace(first, 1, max(round(-math.log(first, _GROWTH)), _FEWEST_FEEDS)):
            admitted = np.minimum(everyone * share + offsets, everyone).astype(np.int64)
            self._resample(self.model.log_likelihood(self.parameters, admitted - self.animals))
            self.animals = admitted
            self.reach *= math.exp(2 * (self._sweep() - _ACCEPTED))

    def _resample(self, log_weights: Floats) -> None:
        """Chains that foresaw the new animals are copied, in place of those that did not."""
        below = np.cumsum(np.exp(log_weights - log_weights.max()))
        marks = (np.arange(self.count) + self.random.random()) / self.count
        chosen = self.random.permutation(np.searchsorted(below, marks * below[-1]))
        self.parameters = self.parameters.take(chosen, axis=1)

    def _sweep(self) -> float:
        """Returns the share of jumps that were accepted."""
        self._gibbs()
        density, accepted = self._log_density(self.parameters), 0
        first, second = slice(self.count // 2), slice(self.count // 2, None)
        for moving, guiding in [(first, second), (second, first)] * _JUMPS:
            proposed = self._jump(self.parameters[:, moving], self.parameters[:, guiding])
            new = self._log_density(proposed)
            taken = self._accepts(new - density[moving])
            np.copyto(self.parameters[:, moving], proposed, where=taken)
            np.copyto(density[moving], new, where=taken)
            accepted += int(taken.sum())
        return accepted / (_JUMPS * self.count)

    def _gibbs(self) -> None:
        model, rows = self.model, self.model.rows
        if_diseased, if_healthy = model.chances(self.parameters, model.cells)
        chance = (if_diseased / (if_diseased + if_healthy + 1e-300)).clip(0, 1)
        diseased = self.random.binomial(self.animals[:, None], chance).astype(float)
        tally = model.tally(diseased, self.animals[:, None] - diseased)
        self._move_spread(*tally[:, rows.prevalence])
        drawn = self._beta(model.prior_shapes(self.parameters) + tally)
        # The two of a dependent pair have no beta posterior, and are left to the jumps.
        moves = model.beats_chance(drawn)
        moves[list(model.dependent or ())] = False
        np.copyto(self.parameters[rows.sensitivity], drawn[rows.sensitivity], where=moves)
        np.copyto(self.parameters[rows.specificity], drawn[rows.specificity], where=moves)
        self.parameters[rows.prevalence] = drawn[rows.prevalence]

    def _move_spread(self, diseased: Floats, healthy: Floats) -> None:
        """One Metropolis step on its logits, before the prevalences are drawn from it."""

        def log_density(spread: Floats) -> Floats:
            return log_spread_likelihood(spread, diseased, healthy) + _log_slope(spread)

        spread = self.parameters[self.model.rows.spread]
        steps = self.random.standard_normal(spread.shape) * _SPREAD_STEPS / math.sqrt(len(diseased))
        proposed = expit(logit(spread) + steps).clip(*_INSIDE)
        taken = self._accepts(log_density(proposed) - log_density(spread))
        np.copyto(spread, proposed, where=taken)

    def _jump(self, parameters: Floats, guides: Floats) -> Floats:
        """The tests' figures move by their angles, arcsin(sqrt(p)), which suit a figure near 1.
        The prevalences and their mean all move by one step in the logit: lower sensitivities go
        with more disease everywhere.
        """
        rows, count = self.model.rows, guides.shape[1]
        tests, levels = slice(rows.prevalence.start), slice(rows.prevalence.start, -1)
        places = np.vstack([_angles(guides[tests]), logit(guides[rows.prevalence].mean(axis=0))])
        one, other = self.random.integers(count, size=(2, count))
        stretch = self.reach * np.exp(self.random.uniform(-1, 1, count))
        steps = stretch * (places.take(one, axis=1) - places.take(other, axis=1))
        moved = parameters.copy()
        # A step past 0 or 1 stops there, and is refused. Turned back, it could not be retraced.
        moved[tests] = np.sin((_angles(parameters[tests]) + steps[:-1]).clip(0, math.pi / 2)) ** 2
        more = parameters[levels] * np.exp(steps[-1].clip(-300, 300))
        moved[levels] = more / (more + (1 - parameters[levels]))
        return moved

    def _log_density(self, parameters: Floats) -> Floats:
        """On the scales of the jumps."""
        model, inside = self.model, parameters.clip(*_INSIDE)
        tests, levels = inside[: model.rows.prevalence.start], inside[model.rows.prevalence.start :]
        logs = model.log_prior(inside) + model.log_likelihood(inside, self.animals)
        logs += _log_slope(tests) / 2 + _log_slope(levels)
        allowed = model.beats_chance(inside).all(axis=0) & (inside == parameters).all(axis=0)
        return np.where(allowed, logs, -1e300)

    def _beta(self, shapes: Floats) -> Floats:
        return self.random.beta(shapes[0], shapes[1], shapes.shape[1:]).clip(*_INSIDE)

    def _accepts(self, log_ratios: Floats) -> NDArray[np.bool_]:
        return log_ratios > -self.random.standard_exponential(len(log_ratios))


def _angles(proportions: Floats) -> Floats:
    return np.arcsin(np.sqrt(proportions))


def _log_slope(proportions: Floats) -> Floats:
    """Of proportions against their logits, summed. Against their angles it is half as much."""
    logs: Floats = np.log(proportions * (1 - proportions)).sum(axis=0)
    return logs
