"""Finding the best cut-off among animals whose values may be censored or given as words."""

import math
from collections.abc import Callable
from typing import cast

from misclass_core.messages import Message
from misclass_core.reports.document import Section
from misclass_core.reports.sections.cutoff import cutoff_section
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Record, TestRecords
from misclass_core.sheets.records import counts_of
from misclass_core.sheets.results.measures import Measure
from misclass_core.stats.roc import BestCutoff


def ranking(test: TestRecords, settings: Settings) -> Callable[[Record], float | None]:
    """The word "negative" among titres ranks below them all; among Ct values, above."""
    direction = _direction(test, settings)
    is_low = direction == "low" or (direction is None and test.may_be_low)
    beyond = math.inf if is_low else -math.inf
    return lambda r: _rank(r.measure) if r.measure else beyond if r.counts.negative else None


def _direction(test: TestRecords, settings: Settings) -> str | None:
    if test.cutoff:
        return "high" if test.cutoff.high_is_positive else "low"
    return cast(str | None, settings.values["direction"])


def best_cutoff(test: TestRecords, settings: Settings) -> tuple[Section, list[Record]]:
    """The section, and the records with the results that the best cut-off gives them."""
    judged = [r for r in test.records if r.reference in ("positive", "negative") and any(r.counts)]
    ranks = list(map(ranking(test, settings), judged))
    ranked = [record for record, rank in zip(judged, ranks, strict=True) if rank is not None]
    best = BestCutoff(
        [rank for rank in ranks if rank is not None],
        [record.reference == "positive" for record in ranked],
        settings.costs,
        [sum(record.counts) for record in ranked],
        settings.conf,
    )
    measures = {record.measure for record in ranked if record.measure}
    at = next((m for m in measures if _rank(m) == best.cutoff), Measure(best.cutoff))
    section = cutoff_section(best, at, _direction(test, settings))
    if wordy := sum(record.counts.positive for record in judged if not record.measure):
        section.warnings.append(
            Message(
                "Positive results without a value played no part in choosing the cut-off: "
                "{count:count}.",
                count=wordy,
            )
        )
    if _overlap(measures):
        section.warnings.append(
            Message(
                "Values written with < or > overlap other values, so their order is uncertain; "
                "each was ranked next to its limit."
            )
        )
    side = 1 if best.high_is_positive else -1

    def judge(record: Record) -> Record:
        if not record.measure:
            return record
        is_positive = side * _rank(record.measure) >= side * best.cutoff
        return record._replace(
            counts=counts_of("positive" if is_positive else "negative", sum(record.counts))
        )

    return section, list(map(judge, test.records))


def _rank(measure: Measure) -> float:
    """<10 comes just below 10, and >640 just above 640."""
    return next(end for end in measure.extremes() if math.isfinite(end))


def _overlap(measures: set[Measure]) -> bool:
    ranks = [_rank(measure) for measure in measures]
    lowest, highest = min(ranks), max(ranks)
    return any(_rank(m) != (lowest if "<" in m.sign else highest) for m in measures if m.sign)
