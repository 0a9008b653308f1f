"""LATENT_CLASS beside JAGS, and on large lists. Needs Debian's jags and r-cran-rjags.

    python benchmarks/beside_jags.py

Both fit the same data with many seeds, and the scatter of their figures is their Monte Carlo
error. JAGS's sampling time is then scaled to our error, by the square of the ratio. speed.py runs
this too. Times are CPU time.
"""

import subprocess
import time
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np
from simulations.latent_class import FOUR, Study

from misclass_addin import udfs
from misclass_core.stats.latent_class import Validation
from misclass_core.stats.latent_class.model import Model
from misclass_core.stats.latent_class.posterior import fit

FITS = 20
TIMES_FASTER, MOST_SECONDS = 3, 3
AGREEMENT = 0.005
random = np.random.default_rng(1980)


def fits_in_jags(counts: list[list[int]]) -> tuple[float, float, np.ndarray]:
    """The seconds to set up and to sample, and a row of figures for each fit."""
    script = Path(__file__).with_suffix(".R")
    command = ["Rscript", str(script), str(FITS), *map(str, np.ravel(counts))]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, check=False)
    if done.returncode:
        raise SystemExit(f"R failed:\n{done.stderr}")
    rows = np.loadtxt(done.stdout.splitlines())
    return median(rows[:, 0]), median(rows[:, 1]), rows[:, 2:]


def our_fits(model: Model) -> tuple[float, np.ndarray]:
    start, rows = time.process_time(), []
    for seed in range(FITS):
        draws = fit(model, seed).draws[: model.rows.prevalence.stop]
        rows.append(np.quantile(draws, [0.025, 0.5, 0.975], axis=1).T.ravel())
    return (time.process_time() - start) / FITS, np.array(rows)


def print_comparison() -> None:
    patterns = list(product((0, 1), repeat=3))
    study = Study("", (0.05, 0.2, 0.4, 0.6), 250).draw(random)
    counts = [[seen[pattern] for pattern in patterns] for seen in study.counts.values()]
    populations = tuple(tuple(zip(patterns, row, strict=True)) for row in counts)
    setting_up, sampling, theirs = fits_in_jags(counts)
    seconds, ours = our_fits(Model(populations, (Validation(),) * 3, None))
    if (apart := np.abs(ours.mean(axis=0) - theirs.mean(axis=0)).max()) > AGREEMENT:
        raise SystemExit(f"The two differ by {apart:.3f}, so their times mean nothing")
    our_error, their_error = (np.sqrt(side.var(axis=0, ddof=1).mean()) for side in (ours, theirs))
    matched = setting_up + sampling * (their_error / our_error) ** 2
    print(
        f"`LATENT_CLASS`, three tests in four populations of 250: {seconds:.2f} s to a Monte Carlo "
        f"error of {our_error:.4f}, for which JAGS needs {matched:.2f} s. That is "
        f"{matched / seconds:.1f} times faster; {TIMES_FASTER}: "
        f"{verdict(matched / seconds >= TIMES_FASTER)}. Their figures agree to {apart:.4f}."
    )


def print_large_list(animals: int, highest: float) -> None:
    def seconds() -> float:
        prevalences = tuple(np.linspace(highest / 30, highest, 20))
        study = Study("", prevalences, animals // 20, *FOUR).draw(random)
        rows = [(name, each) for name, seen in study.counts.items() for each in seen.elements()]
        results, herds = [list(map(float, each)) for _, each in rows], [[name] for name, _ in rows]
        start = time.process_time()
        if not isinstance(shown := udfs.LATENT_CLASS(results, "table", None, herds), list):
            raise SystemExit(shown)
        return time.process_time() - start

    slowest = max(seconds() for _ in range(3))
    print(
        f"Four tests in 20 populations at up to {highest:.0%}, as a list of {animals:,} animals: "
        f"at most {slowest:.2f} s; under {MOST_SECONDS}: {verdict(slowest < MOST_SECONDS)}."
    )


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def main() -> None:
    print_comparison()
    for animals, highest in ((600, 0.1), (2000, 0.6), (100_000, 0.6)):
        print_large_list(animals, highest)


if __name__ == "__main__":
    main()
