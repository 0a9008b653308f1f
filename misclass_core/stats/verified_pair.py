"""Two tests against a reference that was done mostly where they were positive.

Begg and Greenes's weights (1983), for each of the four combinations of results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import Floats
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, chi_square_p, wald, z_for
from misclass_core.stats.table import Table

_FIRST, _SECOND = np.array([1, 1, 0, 0]), np.array([1, 0, 1, 0])


@dataclass(frozen=True)
class WeightedShares:
    """How often each test is right among the animals of one status. In each table, rows are the
    first test and columns the second, with the result that would be right first.
    """

    with_status: Table
    verified: Table
    tested: Table
    conf: float = DEFAULT_CONF

    @property
    def shares(self) -> tuple[Measure, Measure]:
        return self._share(_FIRST), self._share(_SECOND)

    @property
    def difference(self) -> Measure:
        signs = _FIRST - _SECOND
        return wald(self._mean(signs, 0)[0], self._mean(signs, 0.5)[1], self.conf)

    @property
    def p(self) -> float:
        difference, variance = self.difference.value, self._mean(_FIRST - _SECOND, 0.5)[1]
        return chi_square_p(difference**2 / variance) if difference else 1.0

    def _share(self, is_right: Floats) -> Measure:
        value, (centre, variance) = self._mean(is_right, 0)[0], self._mean(is_right, 0.5)

        def limits() -> Interval:
            if not 0 < centre < 1:
                raise UndefinedError(Message("the test gave every animal the same result"))
            margin = z_for(self.conf) * math.sqrt(variance) / (centre * (1 - centre))
            lower, upper = expit(math.log(centre / (1 - centre)) + np.array([-margin, margin]))
            return Interval(min(float(lower), value), max(float(upper), value))

        return Measure(value, limits)

    def _mean(self, scores: Sequence[float] | Floats, half: float) -> tuple[float, float]:
        """And its variance. `half` is added to each cell if one is empty, as for one test."""
        hits, verified, tested = np.array([self.with_status, self.verified, self.tested], float)
        found = tested > 0
        if (verified[found] == 0).any():
            raise UndefinedError(
                Message("the reference is needed in some animals with each combination of results")
            )
        if not hits.any():
            raise UndefinedError(Message("no verified animal has that status"))
        half *= bool((hits[found] == 0).any())
        hits, verified, tested = hits[found] + half, verified[found] + 2 * half, tested[found]
        weights = tested * hits / verified
        weights /= weights.sum()
        mean = float(weights @ (own := np.asarray(scores)[found]))
        relative = 1 / tested + 1 / np.maximum(hits, 0.5) - 1 / verified
        return mean, float(((own - mean) * weights) ** 2 @ relative)
