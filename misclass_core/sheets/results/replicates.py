"""Giving the wells or repeats of one sample one result."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean, geometric_mean
from typing import NamedTuple

from misclass_core.sheets.cells.sheet import Row
from misclass_core.sheets.results.meanings import Meanings
from misclass_core.sheets.results.measures import TITRE_FORMS, Measure
from misclass_core.sheets.vocabulary.words import Result

_BY_WEIGHT: tuple[Result, ...] = ("positive", "inconclusive", "negative", "missing")


class Outcome(NamedTuple):
    result: Result | None  # None for a value that awaits a cut-off
    measure: Measure | None


def outcomes(rows: Sequence[Row], column: int, meanings: Meanings) -> list[Outcome]:
    cells = (row.at(column) for row in rows)
    return [Outcome(meanings.results.get(cell), meanings.measures.get(cell)) for cell in cells]


def join(wells: Sequence[Outcome], rule: str, meanings: Meanings) -> Outcome:
    known = [well for well in wells if well.result != "missing"]
    measures = [well.measure for well in known if well.measure]
    mean = _mean(measures) if 2 * len(measures) > len(known) else None
    if rule == "mean" and mean:
        return Outcome(meanings.cutoff.classify(mean) if meanings.cutoff else None, mean)
    counts = Counter(well.result for well in known)
    if rule == "any" or not (counts["positive"] or counts["negative"]):
        return Outcome(next((r for r in _BY_WEIGHT if counts[r]), "missing"), mean)
    (first, most), *others = counts.most_common()
    is_tied = bool(others) and others[0][1] == most
    return Outcome("inconclusive" if is_tied else first, mean)


def _mean(measures: list[Measure]) -> Measure | None:
    """Of titres, the geometric mean. Values such as <10 have none, unless they are all alike."""
    if len(set(measures)) == 1:
        return measures[0]
    if any(measure.sign for measure in measures):
        return None
    values, form = [measure.value for measure in measures], measures[0].form
    mean = geometric_mean(values) if form in TITRE_FORMS and min(values) > 0 else fmean(values)
    return Measure(float(f"{mean:.12g}"), form=form)
