"""misclass beside R, in one run. Needs Rscript with epiR, prevalence, sandwich and rjags.

    python benchmarks/speed.py

Calls go through `misclass_addin.udfs` with floats, as a spreadsheet passes them, and every input
is new, so that no remembered result answers. It prints the table of docs/development/speed.md.
"""

import compileall
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import beside_jags
import numpy as np
from beside_jags import verdict

import misclass_addin
import misclass_core
from misclass_addin import udfs
from misclass_core.formulas.outputs import is_failure

ROUNDS = 9
TURNS = 5
COLD_STARTS = 21
COLD_START_LIMIT = 1.5
random = np.random.default_rng(1987)


@dataclass(frozen=True)
class Job:
    """`key` names the same work in speed.R; `target` is how many times faster we aim to be."""

    key: str
    work: str
    function: str
    make: Callable[[], tuple[object, ...]]
    counterpart: str
    target: float = 1
    calls: int = 300


def counts(shape: tuple[int, int], least: int = 20, most: int = 200) -> list[list[float]]:
    return random.integers(least, most + 1, shape).astype(float).tolist()


def rate() -> float:
    return random.uniform(0.9, 0.99)


def herds() -> tuple[object, ...]:
    tested = random.integers(20, 501, (10_000, 1))
    return (1.0 * random.binomial(tested, 0.2)).tolist(), (1.0 * tested).tolist(), 0.9, 0.99, "ci"


def survey() -> tuple[object, ...]:
    return float(random.integers(10, 41)), 120.0, random.uniform(0.899, 0.901), 0.99


def animals() -> tuple[object, ...]:
    def drawn(*choices: object) -> list[object]:
        return random.choice(choices, 10_000).tolist()

    weights = random.normal(400, 50, 10_000).tolist()
    ages, herds = drawn(*map(float, range(1, 13))), drawn(*map(float, range(100)))
    factors = zip(ages, weights, drawn(*"ab"), drawn(*"abcd"), drawn(*"abc"), strict=True)
    results, exposure, herds = (
        [[cell] for cell in column] for column in (drawn(0.0, 0.0, 1.0), drawn(0.0, 1.0), herds)
    )
    return results, exposure, 0.9, 0.99, "ci", [list(row) for row in factors], herds


def region() -> tuple[object, ...]:
    tested, infected = random.integers(10, 61, (300, 1)), random.random((300, 1)) < 0.3
    positives = random.binomial(tested, 0.01 + 0.84 * infected * random.beta(2, 8, (300, 1)))
    sizes = tested + random.integers(0, 300, (300, 1))
    positives, tested, sizes = ((1.0 * column).tolist() for column in (positives, tested, sizes))
    return positives, tested, 0.85, 0.99, "ci", None, 50.0, 300.0, sizes


def single(
    name: str, counterpart: str, make: Callable[[], tuple[object, ...]] | None = None
) -> Job:
    return Job(name, f"`{name}`", name, make or (lambda: (counts((2, 2)),)), counterpart)


JOBS = [
    Job("herds", "10,000 herds, Wilson limits", "CORRECT_PREV", herds, "epi.prev", 5, calls=1),
    Job(
        "million",
        "Fisher's p, a table of a million",
        "FISHER_EXACT",
        lambda: (counts((2, 2), 249_500, 250_500),),
        "fisher.test",
        5,
        calls=5,
    ),
    Job(
        "bayes",
        "Bayesian prevalence, uncertain Se and Sp",
        "CORRECT_PREV",
        lambda: (*survey(), "ci", "bayes", None, 100.0, 200.0),
        "truePrev",
        3,
        calls=3,
    ),
    Job(
        "adjusted",
        "`ODDS_RATIO_ADJUSTED`, 10,000 animals, five factors and herds",
        "ODDS_RATIO_ADJUSTED",
        animals,
        "glm` with `vcovCL",
        calls=1,
    ),
    Job(
        "SAMPLE_SIZE_FREEDOM",
        "`SAMPLE_SIZE_FREEDOM`, a herd of 500",
        "SAMPLE_SIZE_FREEDOM",
        lambda: (0.1, rate(), 0.98, "size", None, 500.0),
        "rsu.sssep.rsfreecalc",
        10,
        calls=10,
    ),
    single("CORRECT_PREV", "epi.prev", survey),
    single("FISHER_EXACT", "fisher.test"),
    single("CHI_SQUARE", "chisq.test"),
    single("TEST_2X2", "chisq.test"),
    single("PROP_TEST", "prop.test"),
    single("MCNEMAR", "mcnemar.test"),
    single("KAPPA", "epi.kappa"),
    single("DIAG_TEST", "epi.tests"),
    single("TWO_BY_TWO", "epi.2by2"),
    single("MANTEL_HAENSZEL", "mantelhaen.test", lambda: (counts((6, 4)),)),
    single("SAMPLE_SIZE_PREV", "epi.sssimpleestb", lambda: (0.2, 0.05, rate(), 0.99)),
    single("HERD_TEST", "rsu.sep.rsfreecalc", lambda: (30.0, 0.1, rate(), 0.99)),
    single("COMBINE_TESTS", "rsu.dxtest", lambda: (rate(), 0.95, 0.9, 0.99)),
]
# R has no counterpart of these.
HERD_JOBS = [
    Job("", "`HERD_PREV`, 300 herds", "HERD_PREV", lambda: region()[:5], "", calls=1),
    Job("", "The same with their sizes, `n_se` and `n_sp`", "HERD_PREV", region, "", calls=1),
]


def seconds_a_call(job: Job) -> float:
    function = getattr(udfs, job.function)

    def one_round() -> float:
        inputs = [job.make() for _ in range(job.calls)]
        start = time.perf_counter()
        results = [function(*cells) for cells in inputs]
        elapsed = time.perf_counter() - start
        if any(map(is_failure, np.array(results, dtype=object).ravel())):
            raise SystemExit(f"{job.work} gave a message, so its time means nothing")
        return elapsed / job.calls

    one_round()
    return median(one_round() for _ in range(ROUNDS))


def seconds_in_r() -> dict[str, float]:
    script = Path(__file__).with_suffix(".R")
    command = ["Rscript", str(script), str(ROUNDS), *(job.key for job in JOBS)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, check=False)
    if done.returncode:
        raise SystemExit(f"R failed:\n{done.stderr}")
    return {name: float(value) for name, value in map(str.split, done.stdout.splitlines())}


def cold_starts() -> tuple[float, float]:
    """Ours and the baseline, taken in turns so that a busy machine slows both."""
    for package in (misclass_core, misclass_addin):  # as an installer does
        compileall.compile_dir(package.__path__[0], quiet=1)

    def run(program: str) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", program], check=True)
        return time.perf_counter() - start

    ours = "import xlwings; from misclass_addin import udfs; udfs.CORRECT_PREV(20, 120, .9, .99)"
    pairs = [(run(ours), run("import xlwings, scipy.special")) for _ in range(COLD_STARTS)]
    return median(pair[0] for pair in pairs), median(pair[1] for pair in pairs)


def duration(seconds: float) -> str:
    return f"{seconds * 1e6:.0f} µs" if seconds < 1e-3 else f"{float(f'{seconds * 1e3:.3g}'):g} ms"


def main() -> None:
    # In turns, and the best turn of each, since a shared machine has slow minutes.
    turns = [(seconds_in_r(), {job.key: seconds_a_call(job) for job in JOBS}) for _ in range(TURNS)]
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}\n")
    print("| work | misclass | R | R's function | times faster | target |")
    print("| --- | ---: | ---: | --- | ---: | --- |")
    for job in JOBS:
        theirs, ours = (min(turn[side][job.key] for turn in turns) for side in (0, 1))
        print(
            f"| {job.work} | {duration(ours)} | {duration(theirs)} | `{job.counterpart}` "
            f"| {theirs / ours:.1f} | {job.target}: {verdict(theirs / ours >= job.target)} |"
        )
    ours, baseline = cold_starts()
    print(
        f"\nFirst formula after a cold start: {duration(ours)}, {ours / baseline:.2f} times "
        f"`import xlwings, scipy.special` ({duration(baseline)}); "
        f"at most {COLD_START_LIMIT}: {verdict(ours / baseline <= COLD_START_LIMIT)}.\n"
    )
    for job in HERD_JOBS:
        seconds = seconds_a_call(job)
        print(f"{job.work}: {duration(seconds)}; under a second: {verdict(seconds < 1)}.")
    beside_jags.main()


if __name__ == "__main__":
    main()
