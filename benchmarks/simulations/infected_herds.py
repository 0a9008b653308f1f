"""The share of herds infected, from 10 to 40 animals in each of a sample of herds."""

from collections.abc import Iterator
from itertools import groupby, product
from statistics import fmean
from typing import NamedTuple

import numpy as np

from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.herd_prevalence import HerdPrevalence
from simulations import Outcome, judged

AIM, MOST_RUNS = 0.9, 200
TEST = Accuracy(0.85, 0.99)
RIGHT, VALIDATED = "Sp right", "Se and Sp measured on 50 and 300"
WHOLE, OVERSTATED = "Sp right, whole herds tested", "Sp 99.5% stated for 99%"
MODEL, REACTOR = "HERD_PREV", "share with a reactor"


class Region(NamedTuple):
    knowledge: str
    herds: int
    infected: float
    within: float

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        surveys = [self._survey(random) for _ in range(min(runs, MOST_RUNS))]
        for method, name in ((MODEL, "estimate"), (REACTOR, "apparent")):
            limits = np.array([getattr(survey, name).limits for survey in surveys]).T
            has_aim = method == MODEL and self.knowledge != OVERSTATED
            yield Outcome(self.knowledge, method, has_aim, *judged(limits, self.infected), self)

    def _survey(self, random: np.random.Generator) -> HerdPrevalence:
        tested, is_whole = random.integers(10, 41, self.herds), self.knowledge == WHOLE
        diseased = np.zeros(self.herds, int)
        waiting = random.random(self.herds) < self.infected
        while waiting.any():  # a whole herd with no diseased animal would not be infected
            within = random.beta(2, 2 / self.within - 2, waiting.sum())
            diseased[waiting] = random.binomial(tested[waiting], within)
            waiting &= is_whole & (diseased == 0)
        positives = random.binomial(diseased, TEST.sensitivity)
        positives += random.binomial(tested - diseased, 1 - TEST.specificity)
        stated = Accuracy(TEST.sensitivity, 0.995) if self.knowledge == OVERSTATED else TEST
        if self.knowledge == VALIDATED:
            se, sp = random.binomial([50, 300], [TEST.sensitivity, TEST.specificity]) / [50, 300]
            stated = Accuracy(se, sp, 50, 300)
        return HerdPrevalence(positives, tested, stated, herd_sizes=tested if is_whole else None)


def settings() -> Iterator[Region]:
    knowledge = RIGHT, VALIDATED, WHOLE, OVERSTATED
    points = product(knowledge, (20, 100), (0.05, 0.3, 0.7), (0.05, 0.2, 0.5))
    return (Region(*point) for point in points)


def print_and_judge(outcomes: list[Outcome]) -> bool:
    print(f"\n| herds infected | mean | lowest | settings below {AIM:.0%} | {REACTOR} |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for knowledge, some in groupby(outcomes, lambda outcome: outcome.knowledge):
        group = list(some)
        ours, naive = ([o.coverage for o in group if o.method == m] for m in (MODEL, REACTOR))
        short = f"{sum(share < AIM for share in ours)} of {len(ours)}"
        print(
            f"| {knowledge} | {fmean(ours):.1%} | {min(ours):.1%} | {short} | {fmean(naive):.1%} |"
        )
    missed = [outcome for outcome in outcomes if outcome.is_default and outcome.coverage < AIM]
    for outcome in missed:
        print(f"Short: {outcome.coverage:.1%}, {outcome.setting}")
    return not missed
