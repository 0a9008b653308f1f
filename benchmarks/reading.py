"""How the time and memory of `misclass report` grow with the sheet. Linux or macOS.

    python benchmarks/reading.py

Each run is a fresh process that reads a seeded sheet, analyses it by herd and exposure, and writes
the PDF. Its clock starts after the imports, whose fixed cost would flatter the ratio. The whole
command, start-up included, is also set against Python's own reading of the same .csv file. It
prints the figures of docs/development/speed.md, and exits with 1 if a target is missed.
"""

import contextlib
import csv
import io
import json
import multiprocessing
import platform
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple, TypeVar

import xlsxwriter

SMALL, LARGE, FULL_SHEET, TOO_MANY = 10_000, 100_000, 1_048_575, 1_200_000
MOST_GROWTH, MOST_MEGABYTES, MOST_TIMES_CSV = 12, 300, 6
FEW_NOTES, MANY_NOTES = 500, 10**9  # the different texts that a column of notes draws from
ROUNDS = 3
FLAGS = ["--se", "90", "--sp", "99", "--by", "Herd", "--exposure", "Vaccinated", "--json"]
Returned = TypeVar("Returned")


class Cost(NamedTuple):
    cpu: float
    clock: float
    megabytes: float
    animals: int | None  # None if the file was refused


def rows(animals: int, columns: int, notes: int) -> Iterator[list[str | float]]:
    chance = random.Random(1987)
    yield [
        "Animal",
        "Herd",
        "Vaccinated",
        "S/P",
        "Result",
        *map("Note {}".format, range(5, columns)),
    ]
    for number in range(animals):
        is_positive = chance.random() < 0.12
        yield [
            f"BR{number:07}",
            f"Fazenda São João {chance.randrange(30)}",
            chance.choice(("Sim", "Não")),
            round(chance.uniform(0.4, 2) if is_positive else chance.uniform(0, 0.3), 3),
            "Reagente" if is_positive else "Não reagente",
            *(f"code {chance.randrange(notes)}" for _ in range(5, columns)),
        ]


def write_sheet(path: Path, animals: int, columns: int, notes: int = FEW_NOTES) -> None:
    if path.suffix == ".csv":
        with path.open("w", encoding="cp1252", newline="") as stream:
            csv.writer(stream, delimiter=";").writerows(rows(animals, columns, notes))
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows(animals, columns, notes)):
            sheet.write_row(number, 0, row)


def run_report(path: Path) -> Cost:
    import misclass_core.commands.report
    import misclass_core.reports.output.pdf  # noqa: F401
    from misclass_core.cli import main

    printed = io.StringIO()
    cpu, clock = time.process_time(), time.perf_counter()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        refused = main(["report", str(path), *FLAGS, "-o", f"{path}.pdf", "--force"])
    cpu, clock = time.process_time() - cpu, time.perf_counter() - clock
    animals = None if refused else json.loads(printed.getvalue())["prevalence"]["tested"]
    return Cost(cpu, clock, megabytes_of(resource.getrusage(resource.RUSAGE_SELF)), animals)


def megabytes_of(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def apart(job: Callable[..., Returned], *arguments: object) -> Returned:
    """In a process of its own, so that its memory is not counted in the next."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(job, arguments)


def measure(path: Path, animals: int, columns: int, rounds: int = ROUNDS) -> Cost:
    apart(write_sheet, path, animals, columns)
    costs = [apart(run_report, path) for _ in range(rounds)]
    expected = None if animals == TOO_MANY else animals
    if any(cost.animals != expected for cost in costs):
        sys.exit(f"{path.name}: expected {expected} animals, got {costs}")
    cpu, clock, megabytes, _ = zip(*costs, strict=True)
    return Cost(min(cpu), min(clock), max(megabytes), expected)


def read_plainly(path: Path) -> float:
    start = time.process_time()
    with path.open(encoding="cp1252", newline="") as stream:
        lines = list(csv.reader(stream, delimiter=";"))
    seconds = time.process_time() - start
    assert len(lines) == LARGE + 1
    return seconds


def run_command(path: Path) -> tuple[float, float]:
    """CPU seconds and megabytes, from the start of Python to its end."""
    command = [sys.executable, "-m", "misclass_core", "report", str(path), *FLAGS]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    assert json.loads(printed)["prevalence"]["tested"] == LARGE
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime, megabytes_of(usage)


def against_plain_reading(path: Path, notes: int) -> bool:
    apart(write_sheet, path, LARGE, 20, notes)
    runs = [(apart(read_plainly, path), *apart(run_command, path)) for _ in range(2 * ROUNDS)]
    plain, whole, megabytes = zip(*runs, strict=True)
    # Means, since the shorter job would more often fit wholly into a shared machine's fast moment.
    ratio = mean(whole) / mean(plain)
    is_met = ratio <= MOST_TIMES_CSV and max(megabytes) < MOST_MEGABYTES
    print(
        f"100,000 rows and 20 columns of .csv, {'repeated' if notes == FEW_NOTES else 'distinct'} "
        f"notes: {mean(whole):.2f} s with start-up, {ratio:.1f} times "
        f"list(csv.reader(...)) at {mean(plain):.2f} s, in {max(megabytes):.0f} MB: "
        f"{'met' if is_met else 'MISSED'}.\n"
    )
    return is_met


def main() -> int:
    print(f"Python {platform.python_version()}, {platform.machine()}; best of {ROUNDS}\n")
    with tempfile.TemporaryDirectory() as folder:
        verdicts = [
            against_plain_reading(Path(folder, "sheet.csv"), notes)
            for notes in (FEW_NOTES, MANY_NOTES)
        ]
        print("| sheet | 10,000 rows | 100,000 rows | growth, CPU (clock) | memory | targets |")
        print("| --- | --- | --- | --- | --- | --- |")
        for suffix, columns in ((".csv", 5), (".xlsx", 5), (".csv", 20), (".xlsx", 20)):
            path = Path(folder, f"sheet{suffix}")
            small, large = (measure(path, animals, columns) for animals in (SMALL, LARGE))
            growth = large.cpu / small.cpu
            verdicts.append(growth <= MOST_GROWTH and large.megabytes < MOST_MEGABYTES)
            print(
                f"| {suffix}, {columns} columns | {small.cpu:.2f} s | {large.cpu:.2f} s "
                f"| {growth:.1f} ({large.clock / small.clock:.1f}) | {large.megabytes:.0f} MB "
                f"| {'met' if verdicts[-1] else 'MISSED'} |",
                flush=True,
            )
        full, over = (measure(Path(folder, "sheet.csv"), n, 5, 1) for n in (FULL_SHEET, TOO_MANY))
    print(f"\nA full Excel sheet as .csv: {full.cpu:.0f} s and {full.megabytes:.0f} MB.")
    print(f"{TOO_MANY:,} rows are refused in {over.cpu:.1f} s.")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
