"""The adjusted odds ratio, from herds whose risks differ as a beta distribution."""

import math
from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, expit, logit

from misclass_core.messages import UndefinedError
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.adjusted import AdjustedModel, Term
from simulations import EXACT, GIVEN, Outcome

COVERAGE_AIM, NULL_AIM, NO_LIMITS_AIM = 0.92, 0.075, 0.05
_SHARE_OF_RUNS = 4  # a run takes several fits
_OTHER_RATIOS = (2.0, 0.5)
_WITHIN = 0  # in place of a number of exposed herds: four animals in ten, in every herd


class Study(NamedTuple):
    """`risk` and `ratio` are averages over herds, which is what the model estimates."""

    kind: str
    herds: int
    exposed_herds: int
    risk: float
    ratio: float
    icc: float
    test: tuple[float, float] = (0.9, 0.99)
    validation: int | None = None
    has_others: bool = False  # two more factors: one of animals, and one of whole herds
    spread: float = 0.6  # of the log of the number tested, whose median is 33

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        """The limits hold a ratio when its p is at least 0.05, so no limit need be sought."""
        p = np.array([self._p(random) for _ in range(runs // _SHARE_OF_RUNS)])
        knowledge, lacking = GIVEN if self.validation else EXACT, float(np.isnan(p).mean())
        coverage = 1 - float((p < 0.05).mean()) / (1 - lacking)
        yield Outcome(knowledge, self.kind, True, coverage, lacking, self)

    def _p(self, random: np.random.Generator) -> float:
        herd, factors, tested = self._animals(random)
        risks = expit(logit(self.risk) + factors @ np.log([self.ratio, *_OTHER_RATIOS]))
        weight = 1 / self.icc - 1
        true = betaincinv(risks * weight, (1 - risks) * weight, random.random(self.herds)[herd])
        positives = random.binomial(tested, Accuracy(*self.test).apparent(true).clip(0, 1))
        rates, size = self.test, self.validation
        if size:
            rates = random.binomial(size, rates) / size
        terms = [Term("", column) for column in factors.T[: 3 if self.has_others else 1]]
        test = Accuracy(*rates, size, size)
        model = AdjustedModel(1.0 * positives, 1.0 * tested, terms, test, herd.tolist())
        try:
            model.require_distinct(0)
            return model.p_against(0, self.ratio)
        except UndefinedError:
            return math.nan

    def _animals(self, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A row for each herd and kind of animal."""
        sizes = np.maximum(random.lognormal(3.5, self.spread, self.herds).round(), 2).astype(int)
        herd, exposed, second = np.array([*product(range(self.herds), (0, 1), (0, 1))]).T
        share = (herd < self.exposed_herds) if self.exposed_herds else 0.4
        # The second factor goes with the exposure, so leaving it out would mislead.
        often = (0.3 + 0.3 * exposed) * self.has_others
        chances = np.where(exposed, share, 1 - share) * np.where(second, often, 1 - often)
        tested = random.multinomial(sizes, chances.reshape(-1, 4)).ravel()
        factors = np.c_[exposed, second, herd % 2 * self.has_others].astype(float)
        return herd[tested > 0], factors[tested > 0], tested[tested > 0]


def settings() -> Iterator[Study]:
    for herds, whole, (risk, icc), ratio in product(
        (10, 30, 100), (False, True), ((0.1, 0.05), (0.1, 0.4), (0.3, 0.2)), (1, 3)
    ):
        yield Study("a risk of 10% or 30%", herds, herds // 2 * whole, risk, ratio, icc)
    for herds, whole, (icc, test), ratio in product(
        (10, 30, 100), (False, True), ((0.05, (1.0, 1.0)), (0.4, (0.9, 0.97))), (1, 4)
    ):
        yield Study("a risk of 2%", herds, herds // 2 * whole, 0.02, ratio, icc, test)
    for herds, whole, icc, ratio in product((12, 30), (False, True), (0.02, 0.2), (1, 10)):
        yield Study("a risk of 0.5%", herds, herds // 2 * whole, 0.005, ratio, icc)
    for (herds, exposed), (risk, icc), ratio in product(
        ((10, 3), (40, 3), (100, 4)), ((0.2, 0.2), (0.05, 0.1)), (1, 3)
    ):
        yield Study("3 or 4 exposed herds", herds, exposed, risk, ratio, icc)
    for herds, whole, size, ratio in product((12, 100), (False, True), (50, 200), (1, 4)):
        exposed = herds // 2 * whole
        yield Study("validation sizes", herds, exposed, 0.06, ratio, 0.05, (0.9, 0.95), size)
    for herds, whole, (risk, size), ratio in product(
        (12, 40), (False, True), ((0.02, None), (0.15, None), (0.15, 100)), (1, 3)
    ):
        exposed = herds // 2 * whole
        yield Study("three factors", herds, exposed, risk, ratio, 0.1, (0.9, 0.98), size, True)
    for herds, whole, ratio in product((12, 40), (False, True), (1, 3)):
        yield Study("skewed herd sizes", herds, herds // 2 * whole, 0.1, ratio, 0.2, spread=1.2)


def print_and_judge(outcomes: list[Outcome]) -> bool:
    """Coverage is among the runs that got limits; with no effect, the rest were significant."""
    print("\n| with | settings | lowest coverage | a null factor significant | no limits |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for kind, some in groupby(outcomes, lambda outcome: outcome.method):
        group = list(some)
        null = max(1 - outcome.coverage for outcome in group if outcome.setting.ratio == 1)
        print(
            f"| {kind} | {len(group)} | {min(o.coverage for o in group):.1%} | {null:.1%} "
            f"| {max(o.undefined for o in group):.1%} |"
        )
    short = [outcome for outcome in outcomes if _falls_short(outcome)]
    for each in short:
        print(f"Short: {each.coverage:.1%}, no limits {each.undefined:.1%}, {each.setting}")
    return not short


def _falls_short(outcome: Outcome) -> bool:
    aim = 1 - NULL_AIM if outcome.setting.ratio == 1 else COVERAGE_AIM
    return outcome.coverage < aim or outcome.undefined > NO_LIMITS_AIM
