"""Free of disease, infected, or too few tested to say: for the whole, or for each group."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from misclass_core.messages import Message
from misclass_core.phrases import Text, listed, named, sentences
from misclass_core.reports.document import Grid, Section
from misclass_core.reports.sections.findings import Findings
from misclass_core.reports.sections.prevalence import Herd, counted_phrase, names_of
from misclass_core.stats.freedom_verdict import LABELS, METHOD, FreedomTest
from misclass_core.stats.reactors import SIMPLE_SAMPLE

_MOST_NAMED = 4
_VERDICT = Message("Verdict")
_ONE_SIDED = Message(
    "A verdict is one-sided, so it can rule out a prevalence that the interval still includes."
)


class Judged(NamedTuple):
    group: Herd
    result: FreedomTest
    inconclusive: int

    @property
    def data(self) -> dict[str, Any]:
        result = self.result
        return {"p_diseased": result.p_diseased, "p_free": result.p_free, "verdict": result.finding}

    @property
    def awaits_retests(self) -> bool:
        """Whether it is free only for as long as its inconclusive animals are left out."""
        result, more = self.result, self.inconclusive
        if result.finding != "free" or not more:
            return False
        tested = result.tested + more
        population = result.population and max(result.population, tested)
        worst = replace(
            result, reactors=result.reactors + more, tested=tested, population=population
        )
        return worst.finding != "free"


def freedom_section(whole: Judged, name: str) -> Section:
    result, findings = whole.result, Findings(whole.result.conf)
    label = Message(
        "Chance of so few positives at a prevalence of {design:given_percent}",
        design=result.design_prevalence,
    )
    findings.value("p_diseased", label, lambda: result.p_diseased, "p")
    label = Message("Chance of so many positives with no disease")
    findings.value("p_free", label, lambda: result.p_free, "p")
    grid = findings.grid(Message("Freedom from disease"))
    grid = replace(grid, rows=[[_VERDICT, LABELS[result.finding]], *grid.rows], key_rows=[0])
    counted = Message("{clause}.", clause=counted_phrase(whole.group))
    doubt = Message("Retest the inconclusive animals: were they positive, it would not be free.")
    return Section(
        answer=[named(name, result.verdict), *([doubt] if whole.awaits_retests else [counted])],
        grids=[replace(grid, note=_ONE_SIDED if result.finding == "free" else None)],
        warnings=[note for note in result.notes if note is not SIMPLE_SAMPLE],
        methods=[METHOD, SIMPLE_SAMPLE],
    )


def verdicts_section(groups: Sequence[Judged], units: Message, name: str) -> Section:
    found = {key: [j.group for j in groups if j.result.finding == key] for key in LABELS}
    infected, first = found["infected"] + found["below_design"], groups[0].result
    free, undecided = len(found["free"]), len(found["undecided"])
    tally: list[Text] = [Message("{count:count} free", count=free)] if free else []
    if infected:
        names = names_of(infected, _MOST_NAMED)
        tally.append(Message("{count:count} infected ({names})", count=len(infected), names=names))
    if undecided:
        tally.append(
            Message("{count:count} with too few animals tested to decide", count=undecided)
        )
    answer = Message(
        "Of {count:count} {units}, at a design prevalence of {design:given_percent}: {verdicts}.",
        count=len(groups),
        units=units,
        design=first.design_prevalence,
        verdicts=listed(tally),
    )
    meaning = Message(
        '"Free" rules out a prevalence of {design:given_percent} or more with '
        "{conf:given_percent} confidence, and not a lower one.",
        design=first.design_prevalence,
        conf=first.conf,
    )
    return Section(
        answer=[named(name, answer), *[meaning] * bool(found["free"])],
        warnings=_doubts(groups, has_infected=bool(infected)),
        methods=[METHOD, SIMPLE_SAMPLE],
    )


def _doubts(groups: Sequence[Judged], *, has_infected: bool) -> list[Message]:
    first, doubts = groups[0].result, []
    if waiting := [each.group for each in groups if each.awaits_retests]:
        doubts.append(
            Message(
                "Retest the inconclusive animals of {groups}: were they positive, the verdict "
                "would not be free.",
                groups=names_of(waiting, 12),
            )
        )
    free = [each for each in groups if each.result.finding == "free"]
    if leaning := [each for each in free if each.result.notes != [SIMPLE_SAMPLE]]:
        names = names_of([each.group for each in leaning])
        doubts.append(named(names, leaning[0].result.notes[0]))
    if has_infected and first.test.specificity < 1:
        doubts.append(
            Message(
                "False positives can make up to {alpha:given_percent} of disease-free groups look "
                "infected. Investigate before acting.",
                alpha=1 - first.conf,
            )
        )
    return doubts


def with_verdicts(grid: Grid, groups: Sequence[Judged]) -> Grid:
    """A further column in the table of groups, whose last row is the total."""
    verdicts = {str(each.group.label): LABELS[each.result.finding] for each in groups}
    *rows, whole = grid.rows
    return replace(
        grid,
        header=[*grid.header, _VERDICT],
        rows=[*([*row, verdicts[str(row[0])]] for row in rows), [*whole, ""]],
        note=sentences(grid.note, _ONE_SIDED) if grid.note else _ONE_SIDED,
    )
