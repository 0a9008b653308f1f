"""How soon the page shows a change, on 10,000 rows of 20 columns. Needs Chromium and Playwright.

    python benchmarks/page_changes.py

The browser itself times each change, from the last click or keystroke until it has painted the new
answer. It prints the figures of docs/development/speed.md, and exits with 1 on a miss.
"""

import random
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from reading import SMALL, write_sheet

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import page

MOST_SECONDS = 1
ROUNDS = 5
STOPWATCH = """() => {
    const page = document.getElementById("page");
    let start;
    for (const name of ["click", "input"]) {
        addEventListener(name, () => { start = performance.now(); window.seconds = null; }, true);
    }
    const stop = () => { window.seconds = (performance.now() - start) / 1000; };
    new MutationObserver(() => {
        if (page.ariaBusy === "false") requestAnimationFrame(() => setTimeout(stop));
    }).observe(page, { attributeFilter: ["aria-busy"] });
}"""


def changes(visitor: page.Visitor) -> Iterator[str]:
    """Makes each on top of the one before, and then names it."""
    visitor.accuracy("90", "99")
    yield "typing the specificity"
    visitor.tick("By group")
    yield "a table of 30 herds"
    visitor.choose(visitor.page.locator(".cells tbody th button").first, "Leave this row out")
    yield "leaving out a row"
    visitor.choose(visitor.page.locator(".legend .positive"), "a positive result")
    yield "giving a word its meaning"
    visitor.tick("Risk factors")
    visitor.tick("Vaccinated")
    yield "a risk factor, allowing for herds"
    visitor.choose(visitor.heading("Herd"), "not used")
    yield "another role for a column"


def write_programme(path: Path) -> None:
    """A year of screening in 100 herds, whose reactors were tested again."""
    chance = random.Random(1987)
    lines = ["Animal,Herd,Sampled,RBT,CFT," + ",".join(f"Note {n}" for n in range(5, 20))]
    for number in range(SMALL):
        herd = chance.randrange(100)
        is_infected = herd % 4 == 0 and chance.random() < 0.15
        reacts = is_infected or chance.random() < 0.03
        results = (
            ("positive", "positive" if is_infected else "negative") if reacts else ("negative", "")
        )
        date = f"{1 + chance.randrange(28):02}/{1 + chance.randrange(12):02}/2025"
        notes = (f"code {chance.randrange(50)}" for _ in range(5, 20))
        lines.append(",".join((f"BR{number:07}", f"Farm {herd}", date, *results, *notes)))
    path.write_text("\n".join(lines), encoding="utf-8")


def programme_changes(visitor: page.Visitor) -> Iterator[str]:
    for test in ("RBT", "CFT"):
        visitor.accuracy("95", "97", visitor.page.get_by_label(f"The test in “{test}”"))
    yield "confirmed results, and the share of 100 herds infected"
    visitor.tick("Over time")
    yield "a year by month, with its trend"
    visitor.tick("Free of disease?")
    visitor.type("Design prevalence (%)", "10")
    visitor.select("A verdict for", "Herd")
    yield "a verdict for each of 100 herds"


def main() -> int:
    times: dict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        write_sheet(sheet := Path(folder, "sheet.csv"), SMALL, 20)
        write_programme(programme := Path(folder, "programme.csv"))
        with (
            page.serving(folder) as address,
            page.chromium() as browser,
            page.visiting(browser, address) as visitor,
        ):
            visitor.page.evaluate(STOPWATCH)
            for path, made in ((sheet, changes), (programme, programme_changes)) * ROUNDS:
                visitor.drop(path)
                for name in made(visitor):
                    times[name].append(visitor.page.wait_for_function("() => seconds").json_value())
                    assert visitor.answer.locator(".sentence").count() == 1, name
    print("| change | median | slowest |\n| --- | ---: | ---: |")
    for name, own in times.items():
        print(f"| {name} | {statistics.median(own):.2f} s | {max(own):.2f} s |")
    return int(max(map(statistics.median, times.values())) > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
