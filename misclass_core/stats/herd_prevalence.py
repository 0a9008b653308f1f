"""The share of a region's herds that are infected, from a sample of animals in each of some."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.binomial import at_most, proportion
from misclass_core.stats.herd_posterior import Curve, HerdModel, Posterior
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, z_for
from misclass_core.stats.prevalence import TruePrevalence, check_herds

LEAST_WITHIN, MOST_WITHIN = 0.001, 0.99

_HERDS = Message("herds")  # a report may put in its own word: farms, pens
METHOD = Message(
    "Share of {units} infected: posterior median and limits, allowing for false positives and for "
    "infection that the sample missed (after Branscum et al., 2004).",
    units=_HERDS,
)
NO_REACTOR = Message(
    "No animal reacted. The share of {units} infected is above 0 only because a sample can miss "
    "infection: rely on its upper limit.",
    units=_HERDS,
)
LEANS_ON_SPECIFICITY = Message(
    "The share of {units} infected leans heavily on the specificity, which was taken as exact: "
    "give the number of known negatives in its validation.",
    units=_HERDS,
)
LARGE_HERDS = Message(
    "The {units} were taken as much larger than their samples. If much of each was tested, give "
    "their sizes, or the share infected will be too high.",
    units=_HERDS,
)
TOO_FEW_REACTORS = Message(
    "There are fewer reactors than false positives alone would give, so the stated specificity is "
    "probably too low, and with it the share of {units} infected.",
    units=_HERDS,
)


@dataclass(frozen=True)
class HerdPrevalence:
    """One place for each herd. `expected_within` is the mean prevalence in an infected herd."""

    positives: Sequence[int]
    tested: Sequence[int]
    test: Accuracy
    conf: float = DEFAULT_CONF
    herd_sizes: Sequence[int] | None = None
    expected_within: float | None = None

    def __post_init__(self) -> None:
        check_herds(self.positives, self.tested, self.herd_sizes)
        if (within := self.expected_within) is not None and not (
            LEAST_WITHIN <= within <= MOST_WITHIN
        ):
            raise InputError(
                Message(
                    "the prevalence expected within an infected herd is {within:given_percent}; "
                    "type a value from 0.1% to 99%, as in 0.2 or 20%, or leave it empty",
                    within=within,
                )
            )
        if self.herds < 2:
            raise UndefinedError(
                Message("a share of herds needs at least 2 herds; for one, use FREEDOM_TEST")
            )

    @property
    def herds(self) -> int:
        return len(self.tested)

    @cached_property
    def estimate(self) -> Measure:
        """A limit is 0 or 1 where the data fit that end, which no quantile can reach."""
        curve = self._posterior.share
        lower, upper = self._central(curve)
        fits = curve.density > curve.density.max() * math.exp(-(z_for(self.conf) ** 2) / 2)
        limits = Interval(
            0.0 if fits[0] and curve.values[0] == 0 else lower,
            1.0 if fits[-1] and curve.values[-1] == 1 else upper,
        )
        return Measure(curve.quantile(0.5), lambda: limits)

    @cached_property
    def apparent(self) -> Measure:
        """The share of herds with a reactor."""
        return proportion(self._with_reactor, self.herds, self.conf)

    @cached_property
    def within(self) -> Measure:
        if not self._with_reactor:
            raise UndefinedError(
                Message("no animal reacted, so nothing shows the prevalence in an infected herd")
            )
        curve = self._posterior.within
        mean, (lower, upper) = curve.mean, self._central(curve)
        return Measure(mean, lambda: Interval(min(lower, mean), max(upper, mean)))

    @cached_property
    def contradiction(self) -> Message | None:
        """With the stated specificity: too few reactors in all, or too few herds with one."""
        pooled = TruePrevalence(sum(self.positives), sum(self.tested), self.test, conf=self.conf)
        if pooled.contradiction and pooled.raw < 0:
            return TOO_FEW_REACTORS
        if self.test.n_sp is not None:
            return None
        by_error = float(np.mean(1 - self.test.specificity ** np.array(self.tested, float)))
        is_short = at_most(self._with_reactor, self.herds, by_error) < (1 - self.conf) / 2
        return TOO_FEW_REACTORS if is_short else None

    @property
    def notes(self) -> list[Message]:
        notes = [self.contradiction] if self.contradiction else []
        if not self._with_reactor:
            notes.append(NO_REACTOR)
        elif self.test.n_sp is None and not notes:
            notes.append(LEANS_ON_SPECIFICITY)
        return notes + ([LARGE_HERDS] if self.herd_sizes is None else [])

    @property
    def _with_reactor(self) -> int:
        return int(np.count_nonzero(self.positives))

    @cached_property
    def _posterior(self) -> Posterior:
        return HerdModel(
            self.positives, self.tested, self.herd_sizes, self.test, self.expected_within
        ).posterior()

    def _central(self, curve: Curve) -> Interval:
        return Interval(curve.quantile((1 - self.conf) / 2), curve.quantile((1 + self.conf) / 2))
