"""Two independent runs of the sampler, kept going until they are precise or their work is spent.

Work is counted, never timed, and the seeds are fixed: the same data give the same draws.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from misclass_core.stats.accuracy import Floats
from misclass_core.stats.latent_class.checks import predictive_p
from misclass_core.stats.latent_class.model import Model
from misclass_core.stats.latent_class.sampler import Chains

_WANTED_ERROR = 0.002
_SWEEPS = 30  # between two looks at the error
_FEWEST_PAIRS = 50
_SWEEP_WORK, _MOST_WORK = 40_000, 5_000_000  # of one run, in cells worked out


@dataclass(frozen=True, eq=False)
class Posterior:
    model: Model
    runs: Floats  # by parameter, sweep and chain, with the first run's chains first

    @property
    def draws(self) -> Floats:
        """A row for each parameter."""
        return self.runs.reshape(len(self.runs), -1)

    @cached_property
    def gap(self) -> float:
        """The most by which the two runs differ, in any median or 95% limit."""
        return float(np.ptp(self._figures(parts=2), axis=0).max())

    @property
    def error(self) -> float:
        """The simulation's standard error, in the least precise of those figures."""
        return float(self._figures(parts=10).std(axis=0, ddof=1).max() / math.sqrt(10))

    @cached_property
    def predictive_p(self) -> float:
        return predictive_p(self.model, self.draws)

    def _figures(self, parts: int) -> Floats:
        rows = self.model.rows
        groups = np.array_split(self.runs[rows.sensitivity.start : rows.prevalence.stop], parts, 2)
        return np.array([np.quantile(group, [0.025, 0.5, 0.975], (1, 2)) for group in groups])


@lru_cache(maxsize=8)
def fit(model: Model, seed: int = 0) -> Posterior:
    work = len(model.animals) + 5 * model.size + 30  # of one sweep of one chain, as measured
    pairs = max(_SWEEP_WORK // (2 * work), _FEWEST_PAIRS)
    runs = [Chains(model, pairs, 2 * seed + number) for number in (0, 1)]
    rounds = []
    for _ in range(max(_MOST_WORK // (_SWEEPS * 2 * pairs * work), 1)):
        rounds.append(np.concatenate([run.draw(_SWEEPS) for run in runs], axis=2))
        posterior = Posterior(model, np.concatenate(rounds, axis=1))
        if posterior.error < _WANTED_ERROR:
            break
    return posterior
