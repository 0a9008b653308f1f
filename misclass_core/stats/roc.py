"""The best cut-off among observed values, and the area under the ROC curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import ROUNDING, Floats
from misclass_core.stats.binomial import proportion
from misclass_core.stats.costs import EVEN_COSTS, LOW_IS_POSITIVE, NO_BETTER_THAN_NO_TEST, Costs
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, first_accepted, wald, z_for


class RocPoint(NamedTuple):
    cutoff: float
    sensitivity: float
    specificity: float


class _Tally(NamedTuple):
    """Each distinct value, least positive first, with its positive and negative animals."""

    values: Floats
    positives: Floats
    negatives: Floats

    @property
    def found(self) -> Floats:
        """Positive animals at or beyond each value."""
        return self.positives[::-1].cumsum()[::-1]

    @property
    def cleared(self) -> Floats:
        """Negative animals short of each value."""
        reached: Floats = self.negatives.cumsum()
        return reached - self.negatives

    @property
    def area(self) -> float:
        pairs = self.positives.sum() * self.negatives.sum()
        return float((self.positives * (self.cleared + self.negatives / 2)).sum() / pairs)


@dataclass(frozen=True)
class BestCutoff:
    """`status` is True for a truly positive animal; `counts` are the animals at each value."""

    values: Sequence[float]
    status: Sequence[bool]
    costs: Costs = EVEN_COSTS
    counts: Sequence[int] | None = None
    conf: float = DEFAULT_CONF

    @property
    def high_is_positive(self) -> bool:
        return bool(self._tally.values[0] < self._tally.values[-1])

    @property
    def cutoff(self) -> float:
        return float(self._tally.values[self._best])

    @cached_property
    def sensitivity(self) -> Measure:
        tally = self._tally
        return proportion(int(tally.found[self._best]), int(tally.positives.sum()), self.conf)

    @cached_property
    def specificity(self) -> Measure:
        tally = self._tally
        return proportion(int(tally.cleared[self._best]), int(tally.negatives.sum()), self.conf)

    @cached_property
    def auc(self) -> Measure:
        """With the limits of DeLong, DeLong & Clarke-Pearson 1988, unless it is 1."""
        tally, area = self._tally, self._tally.area
        positives, negatives = tally.positives.sum(), tally.negatives.sum()
        if area == 1:
            return Measure(area, lambda: _perfect_limits(positives, negatives, self.conf))
        return wald(area, self.delong_variance(self.placements), self.conf, least=0.0)

    @property
    def placements(self) -> Floats:
        """For each row, the share of the animals of the other status that it is in order with."""
        tally = self._tally
        outranks = (tally.cleared + tally.negatives / 2) / tally.negatives.sum()
        outranked = (tally.found - tally.positives / 2) / tally.positives.sum()
        order = np.argsort(tally.values)
        found = np.searchsorted(tally.values, self.values, sorter=order)
        places = order[np.minimum(found, len(order) - 1)]  # a row of no animals may lie beyond
        placements: Floats = np.where(self._rows[0], outranks[places], outranked[places])
        return placements

    def delong_variance(self, placements: Floats) -> float:
        """Of an area or, given two tests' differences in placement, of their difference in area.
        It is 0 where a lone animal leaves it unknown.
        """
        status, weights = self._rows
        variance = 0.0
        for animals in (weights * status, weights * ~status):
            if animals.sum() < 2:
                return 0.0
            deviations = placements - np.average(placements, weights=animals)
            variance += np.average(deviations**2, weights=animals) / (animals.sum() - 1)
        return float(variance)

    @property
    def roc(self) -> list[RocPoint]:
        """One point for each value, from the lowest value to the highest."""
        points = np.column_stack([self._tally.values, *self._curve]).tolist()
        return sorted(RocPoint(*point) for point in points)

    @property
    def notes(self) -> list[Message]:
        notes = [] if self.high_is_positive else [LOW_IS_POSITIVE]
        cost = self.costs.of(self.sensitivity.value, self.specificity.value)
        if cost >= self.costs.without_testing * (1 - ROUNDING):
            notes.append(NO_BETTER_THAN_NO_TEST)
        notes.append(
            Message(
                "The cut-off was chosen on these same animals, so its sensitivity and specificity "
                "will tend to be lower in others."
            )
        )
        return notes

    @cached_property
    def _rows(self) -> tuple[NDArray[np.bool_], Floats]:
        weights = np.ones(len(self.values)) if self.counts is None else np.array(self.counts, float)
        return np.array(self.status, bool), weights

    @cached_property
    def _tally(self) -> _Tally:
        status, weights = self._rows
        values, place = np.unique(np.array(self.values, float), return_inverse=True)
        positives = np.bincount(place, weights * status).astype(float)
        negatives = np.bincount(place, weights * ~status).astype(float)
        if not positives.any() or not negatives.any():
            raise UndefinedError(
                Message("a cut-off needs both truly positive and truly negative animals")
            )
        seen = positives + negatives > 0
        if seen.sum() == 1:
            raise UndefinedError(Message("every animal has the same value, so there is no cut-off"))
        rising = _Tally(values[seen], positives[seen], negatives[seen])
        return rising if rising.area >= 0.5 else _Tally(*(column[::-1] for column in rising))

    @property
    def _curve(self) -> tuple[Floats, Floats]:
        tally = self._tally
        return tally.found / tally.positives.sum(), tally.cleared / tally.negatives.sum()

    @cached_property
    def _best(self) -> int:
        """On a tie, the first, which is the most sensitive."""
        cost = self.costs.of(*self._curve)
        return int((cost <= cost.min() * (1 + ROUNDING)).argmax())


def _perfect_limits(positives: float, negatives: float, conf: float) -> Interval:
    """Newcombe 2006, method 5, which takes the variance at the limit and not at the estimate."""
    others = (positives + negatives) / 2 - 1

    def accepted(area: float) -> bool:
        spread = area * (1 + others * ((1 - area) / (2 - area) + area / (1 + area)))
        return (1 - area) * positives * negatives <= z_for(conf) ** 2 * spread

    return Interval(first_accepted(accepted, 0.0, 1.0), 1.0)
