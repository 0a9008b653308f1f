"""Whether the same animals come again under each name in a column, as they do under tests."""

import math
from collections import Counter, defaultdict
from itertools import groupby, pairwise

from misclass_core.sheets.cells.sheet import Row, all_folded, cells_in, folded
from misclass_core.sheets.columns.identity import is_headed_as_animal, numbers_rows
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.headings import says

_SHORTEST_BLOCK = 4
# Shares of the animals. Some samples' wells differ in any column that describes their curves.
_SOME, _MOST = 0.1, 0.7


def describes_animals(table: Table, layout: Layout, column: int) -> bool:
    """A species may also be a parasite's, if one animal has several."""
    if says(headings.SPECIES, table.titles[column]) and _own_identity(table, layout) is not None:
        return False
    kinds = (headings.TRAIT, headings.HERD, headings.PLACE, headings.RUN)
    return any(says(kind, table.titles[column]) for kind in kinds)


def _own_identity(table: Table, layout: Layout) -> int | None:
    """Not numbers that merely differ, as those of the rows do from one test to the next."""
    column = layout.one("id")
    if column is None or is_headed_as_animal(table, column):
        return column
    contents = table.contents[column]
    return None if contents.holds_whole_numbers and contents.variety > 0.9 else column


def may_repeat_animals(table: Table, layout: Layout, column: int) -> bool:
    identity = _own_identity(table, layout)
    if not layout.has_counts and table.contents[column].variety > _MOST:
        return False  # it names the samples
    if identity is None:
        return column not in layout.all("group")
    return table.contents[identity].variety < 1


def splits_other_ids(table: Table, layout: Layout, rows: list[Row], column: int) -> bool:
    """Each sample has an id of its own, but another column gives each animal once for each name."""
    mine, identity = table.contents[column], _own_identity(table, layout)
    if identity is None or says(headings.ANIMAL, table.titles[identity]):
        return False
    if mine.variety > 1 / _SHORTEST_BLOCK:
        return False
    animals = [
        c
        for c in layout.free(table)
        if table.contents[c].levels * mine.levels >= len(rows)
        and mine.levels < table.contents[c].levels < _MOST * len(rows)
        and not (table.contents[c].holds_fractions or describes_animals(table, layout, c))
    ]
    names = all_folded(cells_in(rows, column)) if animals else []
    return any(_are_crossed(rows, c, names) for c in animals)


def has_same_animals(table: Table, layout: Layout, rows: list[Row], column: int) -> bool:
    identity, herd = _own_identity(table, layout), layout.one("herd")
    if identity is not None:
        seen = {(row.at(herd), row.at(identity), folded(row.at(column))) for row in rows}
        tests = Counter(line[:2] for line in seen if line[1] != "" and line[2])
        shared = sum(count > 1 for count in tests.values())
        return shared >= max(2, (_MOST if layout.all("well") else _SOME) * len(tests))
    # Without ids, the sign is that each name has as many rows; of counts, for the same groups.
    blocks: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        blocks[folded(row.at(column))].append(row)
    first, *others = blocks.values()
    if any(len(block) != len(first) for block in others):
        return False
    if not layout.has_counts:
        herds = [{row.at(herd) for row in block} for block in blocks.values()]
        return len(first) >= _SHORTEST_BLOCK and bool(set.intersection(*herds))
    labels = [c for c in table.columns() if c != column and table.contents[c].holds_labels]
    if len(first) == 1:
        return len({row.at(layout.one("tested")) for row in rows} - {""}) == 1
    return any(
        len(usual := Counter(row.at(c) for row in first)) > 1
        and all(Counter(row.at(c) for row in block) == usual for block in others)
        for c in labels + layout.all("tested", "herd")
    )


def may_be_stacked(table: Table, layout: Layout, rows: list[Row], column: int) -> bool:
    """Without ids, and where some animals lack a test, only the order of the rows is left."""
    identity = layout.one("id")
    has_ids = is_headed_as_animal(table, identity) or not (
        identity is None or numbers_rows(table, identity)
    )
    if has_ids or len(layout.results) > 1 or says(headings.GROUPING, table.titles[column]):
        return False
    names = [folded(row.at(column)) for row in rows]
    levels = len(set(names))
    if min(map(len, names)) < 2 or 2 * levels > len(names) + 1:
        return False
    if layout.has_counts:
        others = [c for c in layout.free(table, "group") if table.contents[c].holds_labels]
        return any(_are_crossed(rows, c, names) for c in others + layout.all("herd") if c != column)
    herds = [row.at(layout.one("herd")) for row in rows]
    blocks = [block for block, _ in groupby(zip(herds, names, strict=True))]
    if len(blocks) == len(set(blocks)):
        return len(set(herds)) < len(blocks) <= len(rows) / _SHORTEST_BLOCK
    changes = sum(name != following for name, following in pairwise(names))
    by_chance = 1 - sum((count / len(names)) ** 2 for count in Counter(names).values())
    spread = math.sqrt(len(names) * by_chance * (1 - by_chance))
    return changes > len(names) * by_chance + 3 * spread  # each animal's tests follow in turn


def _are_crossed(rows: list[Row], groups: int, names: list[str]) -> bool:
    """Whether most groups come again under another name, and none twice under the same."""
    cells = [row.at(groups) for row in rows]
    times = Counter(cells)
    is_once_each = len(set(zip(cells, names, strict=True))) == len(rows)
    return is_once_each and sum(count > 1 for count in times.values()) >= max(2, len(times) / 2)
