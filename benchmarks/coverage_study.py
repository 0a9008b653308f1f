"""How often does each "95%" interval hold the truth? A seeded simulation.

    python benchmarks/coverage_study.py [--runs 1000] [--only prevalence] [--csv FILE.csv]

It prints the tables of docs/reference/coverage.md, and fails if the defaults miss their aim.
"""

import argparse
import csv
import sys
import zlib
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from simulations import Outcome

SEED = 1987
FLOOR, AIM, MOST_SHORT = 0.91, 0.93, 0.01
# Modules of `simulations`. The first two share a table; each of the others prints its own.
SINGLE_ANIMALS = ("prevalence", "comparisons")
STUDIES = (
    *SINGLE_ANIMALS,
    "herds",
    "odds_ratios",
    "confirmation",
    "infected_herds",
    "latent_class",
)


def simulate(setting: Any, runs: int) -> list[Outcome]:
    random = np.random.default_rng([SEED, zlib.crc32(repr(setting).encode())])
    return list(setting.run(runs, random))


def print_table(outcomes: list[Outcome]) -> None:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[outcome.method, outcome.knowledge].append(outcome)
    print("| interval | Se and Sp | mean | lowest | settings below 93% | no interval |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for (method, knowledge), group in groups.items():
        coverage = [outcome.coverage for outcome in group]
        print(
            f"| {method} | {knowledge} | {fmean(coverage):.1%} | {min(coverage):.1%} "
            f"| {sum(share < AIM for share in coverage)} of {len(group):,} "
            f"| {fmean(outcome.undefined for outcome in group):.1%} |"
        )


def meets_aim(defaults: list[Outcome]) -> bool:
    worst = min(defaults, key=lambda outcome: outcome.coverage)
    short = sum(outcome.coverage < AIM for outcome in defaults)
    print(f"\nDefaults: {short} of {len(defaults):,} settings below {AIM:.0%}.")
    print(f"Lowest: {worst.coverage:.1%}, {worst.method}, {worst.setting}")
    return worst.coverage >= FLOOR and short <= MOST_SHORT * len(defaults)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=4000, help="in each setting, at most")
    parser.add_argument("--workers", type=int, help="processes; one a core unless given")
    parser.add_argument("--only", choices=STUDIES, help="run one part")
    parser.add_argument("--csv", type=Path, help="write every setting's result here")
    options = parser.parse_args()
    outcomes, verdicts = {}, []
    with ProcessPoolExecutor(options.workers) as pool:
        for name in [options.only] if options.only else STUDIES:
            study = import_module(f"simulations.{name}")
            results = pool.map(partial(simulate, runs=options.runs), study.settings())
            outcomes[name] = [outcome for result in results for outcome in result]
            if name not in SINGLE_ANIMALS:
                verdicts.append(study.print_and_judge(outcomes[name]))
    if single := [outcome for name in SINGLE_ANIMALS for outcome in outcomes.get(name, [])]:
        print()
        print_table(single)
        verdicts.append(meets_aim([outcome for outcome in single if outcome.is_default]))
    if options.csv:
        with options.csv.open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows([Outcome._fields, *chain(*outcomes.values())])
    if not all(verdicts):
        sys.exit("An aim is MISSED.")


if __name__ == "__main__":
    main()
