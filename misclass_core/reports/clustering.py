"""The herds that animals came from, where a report must allow for them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import TypeVar

import numpy as np

from misclass_core.messages import Message
from misclass_core.phrases import Advised, quoted
from misclass_core.reports.records import with_fields
from misclass_core.reports.units import ANIMALS, HERDS, is_sampled_unit, unit_of
from misclass_core.sheets import Reading, Record, TestRecords
from misclass_core.sheets.cells.sheet import folded
from misclass_core.sheets.choices import SHEET_AS_COLUMN
from misclass_core.sheets.groups import herd_key
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.adjusted import AdjustedModel, Term
from misclass_core.stats.survey import ENOUGH_HERDS

_MOST_WITHOUT_HERD = 0.2

Key = TypeVar("Key")
Counted = tuple[int, int]  # positives, tested


def counted_by(records: Iterable[Record], keys: Iterable[Key]) -> dict[Key, Counted]:
    """For each key that has a tested animal."""
    sums: dict[Key, list[int]] = defaultdict(lambda: [0, 0])
    alike = Counter(zip(keys, map(attrgetter("counts"), records), strict=True))
    for (key, own), times in alike.items():
        if tested := own.tested:
            sums[key][0] += times * own.positive
            sums[key][1] += times * tested
    return {key: (positives, tested) for key, (positives, tested) in sums.items()}


def herds_of(records: Sequence[Record]) -> list[str]:
    cells = list(map(attrgetter("herd"), records))
    keys = {cell: herd_key(cell) for cell in set(cells)}
    return list(map(keys.__getitem__, cells))


def by_herd(records: Sequence[Record]) -> list[Counted]:
    return list(counted_by(records, herds_of(records)).values())


@dataclass(frozen=True)
class Clustering:
    """`applies` when the user named the herds, or the sheet plainly has enough of them."""

    herds: int
    applies: bool
    warnings: list[Message]
    unit: Message = HERDS


def herd_heading(reading: Reading) -> str | None:
    found = reading.tables[0]
    if (column := found.layout.one("herd")) is not None:
        return found.table.names[column]
    return SHEET_AS_COLUMN.capitalize() if found.layout.sheets_are_herds else None


def overlooked_unit(reading: Reading) -> list[Message]:
    """Pens or villages may be the herds of a comparison, but only the user knows."""
    found = reading.tables[0]
    if reading.choices.herd or herd_heading(reading):
        return []
    for column in found.layout.unused():
        if is_sampled_unit(column.name) and ENOUGH_HERDS <= column.levels < column.filled:
            warning = Message(
                "The comparison takes the animals as drawn singly. If they were sampled by "
                "{column}, chance differences between {units} can pass for an effect.",
                column=quoted(column.name),
                units=unit_of(column.name),
            )
            advice = Message("To allow for that, add --herd {column}.", column=quoted(column.name))
            return [Advised(warning, advice)]
    return []


def animals_of(records: Sequence[Record]) -> list[str]:
    """The same for each visit to one animal. A row with no id is an animal of its own."""
    pairs = zip(herds_of(records), records, strict=True)
    return [
        f"{herd}|{folded(record.identity)}|{'' if record.identity != '' else record.place}"
        for herd, record in pairs
    ]


def with_animals_as_herds(test: TestRecords) -> tuple[TestRecords, Clustering]:
    """The visits to one animal are alike, as the animals of one herd are."""
    animals = animals_of(test.records)
    records = with_fields(test.records, herd=animals)
    count = len(counted_by(records, animals))
    return replace(test, records=records), Clustering(count, count > 1, [], ANIMALS)


def clustering_of(records: Sequence[Record], reading: Reading) -> Clustering:
    counts = counted_by(records, herds_of(records))
    total = sum(tested for _, tested in counts.values())
    nameless = counts.pop("", (0, 0))[1]
    heading = herd_heading(reading) or ""
    unit = HERDS if reading.tables[0].layout.sheets_are_herds else unit_of(heading)
    if len(counts) < (2 if reading.choices.herd else ENOUGH_HERDS):
        return Clustering(len(counts), False, [], unit)
    column = quoted(heading)
    if nameless > _MOST_WITHOUT_HERD * total:
        warning = Message(
            "{count:count} animals have nothing in column {column}, so the intervals hold only for "
            "the {units} tested, and allow for no differences between them.",
            units=unit,
            count=nameless,
            column=column,
        )
        advice = Message("If each name is written only in its first row, add --fill-down.")
        return Clustering(0, False, [Advised(warning, advice)], unit)
    warning = Message(
        "{count:count} animals have nothing in column {column}, and were taken as one more group.",
        count=nameless,
        column=column,
    )
    return Clustering(len(counts), True, [warning] if nameless else [], unit)


def model_of(
    records: Sequence[Record],
    levels: Sequence[Sequence[str | None]],
    terms: Sequence[tuple[int, str, Message | str]],
    test: Accuracy,
    conf: float,
    *,
    by_herds: bool,
) -> AdjustedModel:
    """`levels` has a column for each factor, with None to leave a record out. A term is a factor's
    place, one of its levels, and a name for messages.
    """
    herds = herds_of(records) if by_herds else [""] * len(records)
    alike = counted_by(records, zip(herds, *levels, strict=True))
    rows = {key: counts for key, counts in alike.items() if None not in key}
    positives, tested = np.array(list(rows.values()), float).reshape(-1, 2).T
    columns = [
        Term(name, np.array([key[1 + factor] == level for key in rows], float))
        for factor, level, name in terms
    ]
    named = [key[0] for key in rows] if by_herds else None
    return AdjustedModel(positives, tested, columns, test, named, conf)
