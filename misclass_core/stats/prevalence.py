"""True prevalence from the results of an imperfect test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, cast, get_args

import numpy as np

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.stats import binomial
from misclass_core.stats.accuracy import (
    ROUNDING,
    SMALLEST_YOUDEN,
    Accuracy,
    Floats,
    Numbers,
    rogan_gladen,
)
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, z_for

Method = Literal["wilson", "exact", "blaker", "sterne", "bayes", "moreira", "lang-reiczigel"]

_MOREIRA_SAMPLE = 3400
TOO_FEW_POSITIVES = Message(
    "The data contradict the stated specificity: there are fewer positives than its "
    "false positives alone would give. Do not rely on this result."
)
TOO_MANY_POSITIVES = Message(
    "The data contradict the stated sensitivity: there are more positives than it "
    "could find if every animal were affected. Do not rely on this result."
)


def check_survey(positives: float, tested: float) -> None:
    if tested < 1:
        raise InputError(Message("the number tested is 0; it must be at least 1"))
    if positives > tested:
        raise InputError(
            Message(
                "positives ({positives:count}) cannot be more than the number tested "
                "({tested:count}); give the positives first",
                positives=positives,
                tested=tested,
            )
        )


def check_herds(
    positives: Sequence[int], tested: Sequence[int], sizes: Sequence[int] | None
) -> None:
    for counts in zip(positives, tested, strict=True):
        check_survey(*counts)
    if sizes is not None and any(np.less(sizes, tested)):
        raise InputError(Message("a herd's size is less than the number tested in it"))


@dataclass(frozen=True)
class RoganGladen:
    apparent: float
    test: Accuracy

    @property
    def raw(self) -> float:
        return self.test.true_share(self.apparent)

    @property
    def estimate(self) -> float:
        return min(max(self.raw, 0.0), 1.0)

    @property
    def notes(self) -> list[Message]:
        if self.raw < 0:
            return [
                Message(
                    "The apparent prevalence ({apparent:percent}) is below the "
                    "{floor:given_percent} that false positives alone would give, so the estimate "
                    "was cut to 0%. That does not show that the disease is absent.",
                    apparent=self.apparent,
                    floor=1 - self.test.specificity,
                )
            ]
        if self.raw > 1:
            return [
                Message(
                    "The apparent prevalence ({apparent:percent}) is above the {se:given_percent} "
                    "expected if every animal were affected, so the estimate was cut to 100%.",
                    apparent=self.apparent,
                    se=self.test.sensitivity,
                )
            ]
        return []


@dataclass(frozen=True)
class TruePrevalence:
    """Without a `choice`, the method is Lang-Reiczigel given validation sizes. Else it is
    Wilson's, with more room where the estimate was cut.
    """

    positives: int
    tested: int
    test: Accuracy
    choice: Method | None = None
    conf: float = DEFAULT_CONF

    def __post_init__(self) -> None:
        check_survey(self.positives, self.tested)
        if self.test.is_estimated and self.method not in ("lang-reiczigel", "bayes"):
            raise InputError(
                Message(
                    'method "{method}" takes sensitivity and specificity as exact and cannot use '
                    'n_se or n_sp; leave the method empty, or choose "bayes"',
                    method=self.method,
                )
            )

    @property
    def method(self) -> Method:
        return self.choice or ("lang-reiczigel" if self.test.is_estimated else "wilson")

    @cached_property
    def apparent(self) -> Measure:
        method: binomial.Method = "wilson"
        if self.method in get_args(binomial.Method):
            method = cast(binomial.Method, self.method)
        return binomial.proportion(self.positives, self.tested, self.conf, method)

    @property
    def raw(self) -> float:
        return self._algebraic.raw

    @cached_property
    def estimate(self) -> Measure:
        if self.method == "bayes":
            return self._bayes()
        if self.method == "moreira":
            return self._moreira()
        return Measure(self._algebraic.estimate, self._cut_limits)

    @property
    def contradiction(self) -> Message | None:
        """Set when the whole interval lies outside 0..1, so that both limits are cut to one end."""
        try:
            lower, upper = self._uncut_limits
        except UndefinedError:
            return None
        return TOO_FEW_POSITIVES if upper <= 0 else TOO_MANY_POSITIVES if lower >= 1 else None

    @property
    def notes(self) -> list[Message]:
        notes = [] if self.method in ("bayes", "moreira") else self._algebraic.notes
        if contradiction := self.contradiction:
            notes = [contradiction]
        if self.method == "moreira":
            notes.append(
                Message(
                    'Method "moreira" is only for reproducing published work: it shrinks a large '
                    'sample to 3,400 animals, which changes the answer. Prefer "bayes".'
                )
            )
        return notes + self.test.notes

    @property
    def _algebraic(self) -> RoganGladen:
        return RoganGladen(self.positives / self.tested, self.test)

    @cached_property
    def _uncut_limits(self) -> Interval:
        if self.test.is_estimated or self.method == "lang-reiczigel":
            return _lang_reiczigel(self.positives, self.tested, self.test, self.conf)
        return Interval(*map(self.test.true_share, self.apparent.limits))

    def _cut_limits(self) -> Interval:
        limits, test = self._uncut_limits.within(0.0, 1.0), self.test
        if self.choice or test.is_estimated or 0 <= self.raw <= 1:
            return limits
        positives, tested = float(self.positives), float(self.tested)
        if self.raw < 0:
            room = _room_above(positives, tested, 1 - test.specificity, self.conf)
            return Interval(0.0, min(room / test.youden, 1.0))
        room = _room_above(tested - positives, tested, 1 - test.sensitivity, self.conf)
        return Interval(max(1 - room / test.youden, 0.0), 1.0)

    def _bayes(self) -> Measure:
        from misclass_core.stats.posterior import posterior  # sets up tables when imported

        belief = posterior(self.positives, self.tested, self.test)
        tail = (1 - self.conf) / 2
        return Measure(
            belief.mean,
            lambda: Interval(belief.quantile(tail), belief.quantile(1 - tail)).within(0.0, 1.0),
        )

    def _moreira(self) -> Measure:
        """Moreira et al. 2016: the posterior mean of a shrunken sample, with normal limits."""
        from misclass_core.stats.posterior import posterior

        sample = min(self.tested, _MOREIRA_SAMPLE)
        mean = posterior(self.positives * sample / self.tested, sample, self.test).mean
        margin = z_for(self.conf) * math.sqrt(mean * (1 - mean) / self.tested) / self.test.youden
        return Measure(mean, lambda: Interval(mean - margin, mean + margin).within(0.0, 1.0))


def _room_above(count: Numbers, tested: Numbers, floor: Numbers, conf: float) -> Numbers:
    """How far above `floor` a share could be, when the observed one is below it.

    The limit A solves (A - share)² - (floor - share)² = z²·A(1 - A)/n: it is judged against the
    best share that is possible. Wilson's limit would shrink to nothing as the shortfall grows.
    """
    weight = z_for(conf) ** 2 / tested
    half_slope = floor - count / tested - weight * (0.5 - floor)
    spread = weight * floor * (1 - floor)
    room: Numbers = ((half_slope**2 + (1 + weight) * spread) ** 0.5 - half_slope) / (1 + weight)
    return room


def _lang_reiczigel(positives: int, tested: int, test: Accuracy, conf: float) -> Interval:
    """Lang & Reiczigel 2014, before cutting to 0..1."""
    z = z_for(conf)
    size = tested + z * z
    apparent = (positives + z * z / 2) / size
    se, se_variance = _shrunk(test.sensitivity, test.n_se)
    sp, sp_variance = _shrunk(test.specificity, test.n_sp)
    youden = se + sp - 1
    if youden <= SMALLEST_YOUDEN:
        raise UndefinedError(
            Message("the validation study is too small to show that the test is better than chance")
        )
    share = rogan_gladen(apparent, se, sp)
    centre = share + 2 * z * z * (share * se_variance - (1 - share) * sp_variance)
    variance = (
        apparent * (1 - apparent) / size + share**2 * se_variance + (1 - share) ** 2 * sp_variance
    )
    margin = z * math.sqrt(variance) / youden
    return Interval(centre - margin, centre + margin)


def _shrunk(share: float, size: int | None) -> tuple[float, float]:
    """The share with one success and one failure added, and its variance."""
    if size is None:
        return share, 0.0
    adjusted = (size * share + 1) / (size + 2)
    return adjusted, adjusted * (1 - adjusted) / (size + 2)


def wilson_for_many(
    positives: Floats,
    tested: Floats,
    sensitivity: Floats,
    specificity: Floats,
    conf: float,
    choice: Literal["wilson"] | None = None,
) -> Floats:
    """`TruePrevalence` without validation sizes: a row of estimate, lower and upper a survey.

    The row is NaN where `TruePrevalence` would refuse the input.
    """
    valid = (
        (tested >= 1) & (positives <= tested) & (sensitivity + specificity - 1 > SMALLEST_YOUDEN)
    )
    tested = np.where(valid, tested, np.nan)
    apparent = np.array(
        [
            positives / tested,
            binomial.wilson_lower(positives, tested, conf),
            1 - binomial.wilson_lower(tested - positives, tested, conf),
        ]
    )
    shares = rogan_gladen(apparent, sensitivity, specificity).T
    if choice is None:
        above = _room_above(positives, tested, 1 - specificity, conf)
        below = _room_above(tested - positives, tested, 1 - sensitivity, conf)
        youden = np.where(valid, sensitivity + specificity - 1, np.nan)
        shares[:, 2] = np.where(shares[:, 0] <= -ROUNDING, above / youden, shares[:, 2])
        shares[:, 1] = np.where(shares[:, 0] >= 1 + ROUNDING, 1 - below / youden, shares[:, 1])
    return np.where(shares < ROUNDING, 0.0, np.where(shares > 1 - ROUNDING, 1.0, shares))
