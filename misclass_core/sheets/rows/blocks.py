"""A paper's table counts the same animals by sex, then by age: blocks with the same sums."""

from collections.abc import Iterator
from itertools import pairwise

from misclass_core.messages import Message
from misclass_core.phrases import rows_named
from misclass_core.sheets.cells.sheet import Row
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.questions import Alternatives, Option, Question
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.rows.totals import Sums, running_sums
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings

_MOST_BLOCKS = 30
_LEAST_POSITIVES = 5  # fewer are often nearly the same by chance
_LEAST_KNOWN = 0.9  # of the animals have their age, or whatever a block counts them by


def ask_about_blocks(
    table: Table, rows: list[Row], counts: dict[int, Counts], choices: Choices
) -> None:
    sums = [(counts[row.number].positive, counts[row.number].tested) for row in rows]
    sizes = [size for _, size in sums]  # groups of one size would often add up alike by chance
    if choices.rows == "counts" or max(sizes) - min(sizes) < 2:
        return
    for starts in (*_equal_parts(sums), *_marked_parts(table, rows)):
        parts = [slice(*ends) for ends in pairwise([*starts, len(rows)])]
        if not 1 < len(parts) <= min(_MOST_BLOCKS, len(rows) / 2):
            continue
        totals = [running_sums(sums[part])[-1] for part in parts]
        fullest = max(totals, key=lambda total: total[1])
        own = parts[totals.index(fullest)]
        others = rows[: own.start] + rows[own.stop :]
        alike = sum(_may_be_the_same(total, fullest) for total in totals)
        if fullest[0] and alike > len(parts) / 2 and 1 < len(others) < len(rows) - 1:
            raise _ask(tuple(row.number for row in others), fullest[1])


def _equal_parts(sums: list[Sums]) -> Iterator[list[int]]:
    """The starts of blocks that nothing marks, but whose sums are exactly the same."""
    ends = {total: index for index, total in reversed(list(enumerate(running_sums(sums), 1)))}
    positives, tested = running_sums(sums)[-1]
    for blocks in range(_MOST_BLOCKS, 1, -1) if tested else ():
        totals = [(positives * n // blocks, tested * n // blocks) for n in range(1, blocks)]
        if positives % blocks == tested % blocks == 0 and ends.keys() >= set(totals):
            yield [0, *map(ends.__getitem__, totals)]


def _marked_parts(table: Table, rows: list[Row]) -> Iterator[list[int]]:
    """The starts of blocks after a title or an empty row, or under a new name in some column."""
    steps = list(enumerate(pairwise(rows), 1))
    yield [0, *(index for index, (above, row) in steps if row.number > above.number + 1)]
    labels = (column for column in table.columns() if table.contents[column].holds_labels)
    places = (headings.HERD, headings.PLACE)  # whose animals cannot be another's
    for c in (c for c in labels if not any(headings.says(p, table.titles[c]) for p in places)):
        yield [0, *(index for index, (above, row) in steps if row.at(c) not in ("", above.at(c)))]


def _may_be_the_same(block: Sums, fullest: Sums) -> bool:
    """The few animals that it lacks take about their share of the positives with them."""
    lost, lacking = fullest[0] - block[0], fullest[1] - block[1]
    if block == fullest:
        return True
    is_near = block[1] >= _LEAST_KNOWN * fullest[1] and fullest[0] >= _LEAST_POSITIVES
    return is_near and 0 <= lost <= min(lacking, 1 + 2 * lacking * fullest[0] / fullest[1])


def _ask(others: tuple[int, ...], animals: int) -> Question:
    prompt = Message(
        "The rows fall into blocks with the same totals, or nearly. Are the same {animals:count} "
        "animals counted again in {rows}?",
        animals=animals,
        rows=rows_named(others, most=4),
    )
    way_out = Message(
        "If so, read one block, with --only or --skip-row; if they are other animals, add --rows "
        "counts."
    )
    options = {
        "skip": Option(Message("yes: leave those rows out"), {"skip_rows": others}),
        "counts": Option(Message("no: they are other animals"), {"rows": "counts"}),
    }
    return Alternatives(prompt, way_out, "rows", options).about(rows=others)
