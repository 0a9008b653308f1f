"""A sample of herds of unequal size, whose prevalences differ as a beta distribution."""

from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.prevalence import TruePrevalence
from misclass_core.stats.survey import SurveyPrevalence
from simulations import EXACT, Outcome, judged

HERDS = (10, 30, 100)
PREVALENCES = (0.02, 0.1, 0.3, 0.6)
ICCS = (0, 0.05, 0.2, 0.4)
TESTS = ((1.0, 1.0), (0.9, 0.97))
# Of the logarithm of a herd's size. The largest tenth of the herds hold 39% and 59% of the animals.
SKEWS = (1.0, 1.5)
PER_HERD = 20
AIM = 0.92
REGION, POOLED, WEIGHTED = "region", "pooled", "region, weighted by herd size"


class Survey(NamedTuple):
    herds: int
    prevalence: float
    icc: float
    test: tuple[float, float]

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        # 40 animals on average; nine herds in ten have from 12 to 90.
        tested = np.maximum(random.lognormal(3.5, 0.6, (runs, self.herds)).round(), 2)
        test, positives = Accuracy(*self.test), _positives(self, tested, random)
        surveys = [SurveyPrevalence(x, n, test) for x, n in zip(positives, tested, strict=True)]
        has_aim = self.herds >= 30 and self.prevalence >= 0.1 and self.icc <= 0.2
        yield _outcome(self, REGION, has_aim, surveys)
        totals = zip(positives.sum(axis=1), tested.sum(axis=1), strict=True)
        limits = np.array([TruePrevalence(x, n, test).estimate.limits for x, n in totals]).T
        yield Outcome(EXACT, POOLED, has_aim, *judged(limits, self.prevalence), self)


class WeightedSurvey(NamedTuple):
    """The same number is tested in each herd, or all of a smaller one."""

    herds: int
    prevalence: float
    icc: float
    test: tuple[float, float]
    skew: float

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        sizes = np.ceil(random.lognormal(np.log(60), self.skew, (runs, self.herds)))
        tested, test = np.minimum(sizes, PER_HERD), Accuracy(*self.test)
        draws = zip(_positives(self, tested, random), tested, sizes, strict=True)
        surveys = [SurveyPrevalence(x, n, test, herd_sizes=size) for x, n, size in draws]
        yield _outcome(self, WEIGHTED, self.prevalence >= 0.1, surveys)


def _positives(
    setting: Survey | WeightedSurvey, tested: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    true = np.full(tested.shape, setting.prevalence)
    if setting.icc:
        weight = 1 / setting.icc - 1
        true = random.beta(weight * true, weight * (1 - true))
    apparent = Accuracy(*setting.test).apparent(true).clip(0, 1)
    return random.binomial(tested.astype(int), apparent).astype(float)


def _outcome(
    setting: Survey | WeightedSurvey, method: str, has_aim: bool, surveys: list[SurveyPrevalence]
) -> Outcome:
    limits, truth = np.array([survey.estimate.limits for survey in surveys]).T, setting.prevalence
    missed = (limits[0] > truth) | (limits[1] < truth)
    unwarned = np.mean(missed & [not survey.rests_on_few for survey in surveys])
    return Outcome(EXACT, method, has_aim, *judged(limits, truth), setting, unwarned)


def settings() -> Iterator[Survey | WeightedSurvey]:
    grid = (HERDS, PREVALENCES, ICCS, TESTS)
    yield from (Survey(*point) for point in product(*grid))
    yield from (WeightedSurvey(*point) for point in product(*grid, SKEWS))


def print_and_judge(outcomes: list[Outcome]) -> bool:
    """Each figure is the worst of its settings."""
    for method in (REGION, WEIGHTED):
        own = [outcome for outcome in outcomes if outcome.method == method]
        print(f"\n{method}\n\n| herds | prevalence | {' | '.join(f'ICC {i}' for i in ICCS)} |")
        print("| ---: " * (len(ICCS) + 2) + "|")
        for (herds, prevalence), some in groupby(own, lambda outcome: outcome.setting[:2]):
            by_icc = groupby(some, lambda outcome: outcome.setting.icc)
            cells = " | ".join(f"{min(o.coverage for o in alike):.0%}" for _, alike in by_icc)
            print(f"| {herds} | {prevalence:.0%} | {cells} |")
        print(f"\nWrong with no warning: at most {max(o.unwarned for o in own):.1%} of runs.")
    worst = {
        method: min(o.coverage for o in outcomes if o.method == method and o.is_default)
        for method in (REGION, WEIGHTED, POOLED)
    }
    lowest = "; ".join(f"{method} {coverage:.1%}" for method, coverage in worst.items())
    print(f"\nLowest coverage where there is an aim: {lowest}.")
    return min(worst[REGION], worst[WEIGHTED]) >= AIM
