"""A survey whose screen positives are confirmed by a second test."""

from collections.abc import Iterator
from itertools import groupby, product
from statistics import fmean
from typing import NamedTuple

import numpy as np

from misclass_core.reports.sections.prevalence import Estimator
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.measure import DEFAULT_CONF
from misclass_core.stats.procedure import procedure_of
from simulations import EXACT, GIVEN, Outcome, each_once, judged

PREVALENCES = (0.005, 0.02, 0.1, 0.3)
SAMPLES = (100, 500, 3000)
PAIRS = ((0.97, 0.96, 0.95, 0.95), (0.9, 0.9, 0.8, 0.99))  # Se and Sp, of the screen and the next
AIM = 0.91
SOUND, DEPENDENT = "independent tests", "tests that err together"
UNCONFIRMED, WORST_CASE = "a fifth unconfirmed", "a fifth unconfirmed, up to the worst case"
_DEPENDENCE, _LOST = 0.3, 0.2


class Programme(NamedTuple):
    case: str
    validation: int | None
    prevalence: float
    tested: int
    rates: tuple[float, float, float, float]

    def run(self, runs: int, random: np.random.Generator) -> list[Outcome]:
        se1, sp1, se2, sp2 = self.rates
        both = self._mixed(self._both(se1, se2), self._both(1 - sp1, 1 - sp2))
        screened, lost = self._mixed(se1, 1 - sp1), _LOST * (self.case in (UNCONFIRMED, WORST_CASE))
        chances = [both * (1 - lost), screened * lost]
        counts = random.multinomial(self.tested, [*chances, 1 - sum(chances)], runs)[:, :2]
        rates, size = np.tile(self.rates, (runs, 1)), self.validation
        if size:
            rates = random.binomial(size, rates) / size

        def limits(positives: float, waiting: float, *found: float) -> tuple[float, float]:
            tests = [Accuracy(se, sp, size, size) for se, sp in (found[:2], found[2:])]
            estimator = Estimator(procedure_of(tests, "series", DEFAULT_CONF), None, DEFAULT_CONF)
            lower, upper = estimator.of(int(positives), int(self.tested - waiting)).estimate.limits
            if self.case == WORST_CASE:
                upper = estimator.of(int(positives + waiting), self.tested).estimate.limits.upper
            return lower, upper

        shares = judged(each_once(np.column_stack([counts, rates]), limits), self.prevalence)
        return [Outcome(GIVEN if size else EXACT, self.case, self.case == SOUND, *shares, self)]

    def _both(self, first: float, second: float) -> float:
        shared = _DEPENDENCE * (self.case == DEPENDENT)
        return first * second + shared * (min(first, second) - first * second)

    def _mixed(self, diseased: float, healthy: float) -> float:
        return self.prevalence * diseased + (1 - self.prevalence) * healthy


def settings() -> Iterator[Programme]:
    cases = [(SOUND, None), (SOUND, 50), (SOUND, 300)]
    cases += [(case, None) for case in (DEPENDENT, UNCONFIRMED, WORST_CASE)]
    return (Programme(*case, *rest) for case, *rest in product(cases, PREVALENCES, SAMPLES, PAIRS))


def print_and_judge(outcomes: list[Outcome]) -> bool:
    print("\n| confirmed prevalence | Se and Sp | mean | lowest |\n| --- | --- | ---: | ---: |")
    for (case, knowledge), group in groupby(outcomes, lambda each: (each.method, each.knowledge)):
        coverage = [outcome.coverage for outcome in group]
        print(f"| {case} | {knowledge} | {fmean(coverage):.1%} | {min(coverage):.1%} |")
    return min(outcome.coverage for outcome in outcomes if outcome.is_default) >= AIM
