"""True prevalence in a region, from a sample of its herds (Korn & Graubard 1998)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import betaincinv

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import Accuracy, Floats
from misclass_core.stats.corrected_share import CorrectedShare
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, t_for
from misclass_core.stats.prevalence import check_herds

# The diseased animals, or the healthy ones, counted in whole herds. From the coverage study.
FEW_HERDS_WORTH = 2
FEWEST_FREEDOM = 3
ENOUGH_HERDS = 5  # for a form or a report to speak of a region
RESTS_ON_FEW = Message(
    "At this prevalence, one or two unusual {units}, found or missed, would change the region's "
    "figure and its limits. For a firmer result, sample more {units}.",
    units=Message("herds"),
)


@dataclass(frozen=True)
class SurveyPrevalence:
    """One place for each herd. With `herd_sizes`, a herd counts by its size, not its sample."""

    positives: Sequence[int]
    tested: Sequence[int]
    test: Accuracy
    conf: float = DEFAULT_CONF
    herd_sizes: Sequence[int] | None = None

    def __post_init__(self) -> None:
        check_herds(self.positives, self.tested, self.herd_sizes)
        if self.herds < 2:
            raise UndefinedError(
                Message("a survey of herds needs at least 2 herds; for one, use CORRECT_PREV")
            )

    @property
    def herds(self) -> int:
        return len(self.tested)

    @cached_property
    def apparent(self) -> Measure:
        return Measure(self._share, self._limits)

    @property
    def estimate(self) -> Measure:
        return self._corrected.estimate

    @property
    def contradiction(self) -> Message | None:
        return self._corrected.contradiction

    @property
    def design_effect(self) -> float:
        """How many times the variance is that of as many animals chosen singly."""
        self._require_variation()
        return self._variance * sum(self.tested) / (self._share * (1 - self._share))

    @property
    def icc(self) -> float:
        """The intraclass correlation of the test results, by analysis of variance."""
        self._require_variation()
        x, n = self._counts
        total = n.sum()
        if total == self.herds:
            raise UndefinedError(
                Message("with one animal a herd, herds cannot be told from animals")
            )
        between = (n * (x / n - x.sum() / total) ** 2).sum() / (self.herds - 1)
        within = (x * (n - x) / n).sum() / (total - self.herds)
        typical = (total - (n * n).sum() / total) / (self.herds - 1)
        return float((between - within) / (between + (typical - 1) * within))

    @property
    def rests_on_few(self) -> bool:
        share = self.estimate.value
        return self.herds * min(share, 1 - share) < FEW_HERDS_WORTH

    @property
    def notes(self) -> list[Message]:
        notes = self._corrected.notes or ([RESTS_ON_FEW] if self.rests_on_few else [])
        return notes + self.test.notes

    @cached_property
    def _corrected(self) -> CorrectedShare:
        return CorrectedShare(self.apparent, self.test, self.conf)

    @cached_property
    def _counts(self) -> tuple[Floats, Floats]:
        return np.array(self.positives, float), np.array(self.tested, float)

    @cached_property
    def _weighted(self) -> tuple[Floats, Floats]:
        x, n = self._counts
        sizes = n if self.herd_sizes is None else np.array(self.herd_sizes, float)
        return x * sizes / n, sizes

    @cached_property
    def _share(self) -> float:
        x, n = self._weighted
        return float(x.sum() / n.sum())

    @cached_property
    def _variance(self) -> float:
        x, n = self._weighted
        spread = ((x - self._share * n) ** 2).sum() / n.sum() ** 2
        return float(spread * self.herds / (self.herds - 1))

    def _limits(self) -> Interval:
        share, usual = self._share, self.herds - 1
        below, above = (usual, self._freedom) if share <= 0.5 else (self._freedom, usual)
        return Interval(self._lower_limit(share, below), 1 - self._lower_limit(1 - share, above))

    def _lower_limit(self, share: float, freedom: int) -> float:
        """Clopper and Pearson's, for as many single animals as the survey is worth."""
        if share == 0:
            return 0.0
        size = self._effective_size(freedom)
        return float(betaincinv(size * share, size * (1 - share) + 1, (1 - self.conf) / 2))

    def _effective_size(self, freedom: int) -> float:
        """A herd that outweighs the rest lies close to the mean whatever its result, so the
        variance shows neither the error of its sample nor how herds differ. Kish's size caps the
        first; that size over the design effect without weights caps the second.
        """
        animals, (effect, unweighted_effect) = sum(self.tested), self._design_effects
        (_, sizes), (_, tested) = self._weighted, self._counts
        kish = float(sizes.sum() ** 2 / (sizes**2 / tested).sum())
        widening = t_for(self.conf, freedom) / t_for(self.conf, animals - 1)
        return min(min(animals / effect, kish) / widening**2, kish / unweighted_effect)

    @cached_property
    def _design_effects(self) -> tuple[float, float]:
        """With the weights and without; neither below 1."""
        if not 0 < self._share < 1:
            return 1, 1
        unweighted = replace(self, herd_sizes=None) if self.herd_sizes is not None else self
        return max(self.design_effect, 1), max(unweighted.design_effect, 1)

    @property
    def _freedom(self) -> int:
        """For the limit towards 50%. A rare disease sits in few herds, and a sample that is short
        of them also understates how much herds differ. So the variance gets Satterthwaite's
        degrees of freedom, with the kurtosis of a beta distribution that fits the herds.
        """
        usual, spread = self.herds - 1, self._share * (1 - self._share)
        if spread == 0:
            return min(FEWEST_FREEDOM, usual)
        alike = min(self.herds * self._variance / spread, 1)
        kurtosis = 6 * alike * (1 / spread - 5 - alike) / ((1 + alike) * (1 + 2 * alike))
        return min(max(int(usual / (1 + max(kurtosis, 0) / 2) + 0.5), FEWEST_FREEDOM), usual)

    def _require_variation(self) -> None:
        if not 0 < self._share < 1:
            raise UndefinedError(
                Message("every animal has the same result, so herds cannot be seen to differ")
            )
