"""Field studies with no gold standard. A fit takes a second or two, so the runs are few."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from misclass_core.stats.latent_class import LatentClass, Validation
from simulations import Outcome

MOST_RUNS = 100
FIGURES = ("sensitivity", "specificity", "prevalence")
WARNED = "warned"


class Study(NamedTuple):
    """In a share `together` of the animals, the first two tests err by one and the same chance."""

    name: str
    prevalences: tuple[float, ...]
    animals: int
    sensitivity: tuple[float, ...] = (0.9, 0.8, 0.7)
    specificity: tuple[float, ...] = (0.98, 0.95, 0.99)
    together: float = 0.0
    dependent: tuple[int, int] | None = None
    validated_on: int = 0

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        covered: dict[str, list[float]] = {figure: [] for figure in (*FIGURES, WARNED)}
        for _ in range(min(runs, MOST_RUNS)):
            fit = self.draw(random)
            truths = self.sensitivity, self.specificity, self.prevalences
            for figure, truth in zip(FIGURES, truths, strict=True):
                lower, upper = np.array([measure.limits for measure in getattr(fit, figure)]).T
                covered[figure].append(np.mean((lower <= truth) & (truth <= upper)))
            covered[WARNED].append(bool(fit.notes))
        for figure, shares in covered.items():
            yield Outcome(self.name, figure, False, float(np.mean(shares)), 0.0, self)

    def draw(self, random: np.random.Generator) -> LatentClass:
        se, sp = np.array(self.sensitivity), np.array(self.specificity)
        counts = {}
        for number, prevalence in enumerate(self.prevalences):
            diseased = random.random((self.animals, 1)) < prevalence
            luck = random.random((self.animals, len(se)))
            luck[:, 1] = np.where(random.random(self.animals) < self.together, *luck.T[:2])
            results = luck < np.where(diseased, se, 1 - sp)
            counts[str(number)] = Counter(map(tuple, results.tolist()))
        validations = [Validation()] * len(se)
        if size := self.validated_on:
            found, cleared = random.binomial(size, [se[0], sp[0]]) / size
            validations[0] = Validation(found, size, cleared, size)
        return LatentClass(counts, "ABCD"[: len(se)], validations, self.dependent)


TWO, FOUR = ((0.9, 0.8), (0.98, 0.95)), ((0.9, 0.8, 0.7, 0.85), (0.98, 0.95, 0.99, 0.97))
REGIONS = (0.1, 0.3, 0.5)
RARE_HERDS = (0.005, 0.02, 0.04, 0.06, 0.125) * 4


def settings() -> list[Study]:
    return [
        Study("2 tests, 2 regions of 300 at 10% and 50%", (0.1, 0.5), 300, *TWO),
        Study("2 tests, 2 regions of 300 at 28% and 32%", (0.28, 0.32), 300, *TWO),
        Study("2 tests, one validated on 80, 400 animals", (0.25,), 400, *TWO, validated_on=80),
        Study("3 tests, 300 animals at 30%", (0.3,), 300),
        Study("4 tests, 6 herds of 50", (0.05, 0.1, 0.2, 0.3, 0.4, 0.6), 50, *FOUR),
        Study("rare: 3 tests, 1,000 animals at 2%", (0.02,), 1000),
        Study("rare: 2 tests, 20 herds of 30 at 5%", RARE_HERDS, 30, *TWO),
        Study("poor: 2 tests with Se 30% and 50%", REGIONS, 300, (0.3, 0.5), TWO[1]),
        Study("3 tests, two dependent, declared", REGIONS, 300, together=0.5, dependent=(0, 1)),
        Study("3 tests, two dependent, not declared", REGIONS, 300, together=0.5),
    ]


def print_and_judge(outcomes: list[Outcome]) -> bool:
    """There is no aim: the figures are reported as they are."""
    print(f"\n| no gold standard | {' | '.join(FIGURES)} | runs with a warning |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, group in groupby(outcomes, lambda outcome: outcome.knowledge):
        print(f"| {name} | {' | '.join(f'{outcome.coverage:.0%}' for outcome in group)} |")
    return True
