"""Rows of counts that count the same animals again: by sex and then by age, or week upon week."""

from collections.abc import Iterator
from itertools import pairwise

from misclass_core.messages import Message
from misclass_core.phrases import rows_named
from misclass_core.sheets.cells.sheet import Row
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Option, offer
from misclass_core.sheets.rows.totals import Sums, added, running_sums

_MOST_BLOCKS = 30
_LEAST_POSITIVES = 5  # fewer are often nearly the same by chance
_LEAST_KNOWN = 0.9  # of the animals have their age, or whatever a block counts them by
_LEAST_RISES = 6  # fewer come in order by chance, where the rows are sorted by their size


def recounts(layout: Layout, rows: list[Row], sums: list[Sums]) -> None:
    """`sums` are each row's positives and animals tested."""
    sizes = [size for _, size in sums]  # groups of one size would often add up alike by chance
    if max(sizes) - min(sizes) < 2:
        return
    if _are_running_totals(sums, layout):
        fullest = rows[sizes.index(max(sizes))]
        problem = Message("The numbers grow from row to row, as running totals do.")
        _doubt(layout, problem, [row for row in rows if row is not fullest], max(sizes))
    for starts in (*_equal_parts(sums), *_marked_parts(layout, rows)):
        parts = [slice(*ends) for ends in pairwise([*starts, len(rows)])]
        if not 1 < len(parts) <= min(_MOST_BLOCKS, len(rows) / 2):
            continue
        totals = [added(sums[part]) for part in parts]
        most = max(totals, key=lambda total: total[1])
        own = parts[totals.index(most)]
        others = rows[: own.start] + rows[own.stop :]
        alike = sum(_may_be_the_same(total, most) for total in totals)
        if most[0] and alike > len(parts) / 2 and 1 < len(others) < len(rows) - 1:
            problem = Message("The rows fall into blocks with the same totals, or nearly.")
            _doubt(layout, problem, others, most[1])
            return


def _are_running_totals(sums: list[Sums], layout: Layout) -> bool:
    """Neither the positives nor the negatives ever fall, from the first row or from the last."""
    is_headed = any(c.says("cumulative") for c in layout.columns("positives", "tested"))
    steps = [(b[0] - a[0], b[1] - b[0] - a[1] + a[0]) for a, b in pairwise(sums)]
    is_steady = min(map(min, steps)) >= 0 or max(map(max, steps)) <= 0
    return is_steady and (is_headed or sum(map(all, steps)) >= _LEAST_RISES)


def _equal_parts(sums: list[Sums]) -> Iterator[list[int]]:
    """The starts of blocks that nothing marks, but whose sums are exactly the same."""
    ends = {total: index for index, total in reversed(list(enumerate(running_sums(sums), 1)))}
    positives, tested = added(sums)
    for blocks in range(_MOST_BLOCKS, 1, -1) if tested else ():
        totals = [(positives * n // blocks, tested * n // blocks) for n in range(1, blocks)]
        if positives % blocks == tested % blocks == 0 and ends.keys() >= set(totals):
            yield [0, *map(ends.__getitem__, totals)]


def _marked_parts(layout: Layout, rows: list[Row]) -> Iterator[list[int]]:
    """The starts of blocks after a title or an empty row, or under a new name in some column."""
    steps = list(enumerate(pairwise(rows), 1))
    yield [0, *(index for index, (above, row) in steps if row.number > above.number + 1)]
    # The animals of one place cannot be another's.
    for c in (
        c.index for c in layout.table.filled if c.holds_labels and not c.says("herd", "place")
    ):
        yield [0, *(index for index, (above, row) in steps if row.at(c) not in ("", above.at(c)))]


def _may_be_the_same(block: Sums, fullest: Sums) -> bool:
    """The few animals that it lacks take about their share of the positives with them."""
    lost, lacking = fullest[0] - block[0], fullest[1] - block[1]
    if block == fullest:
        return True
    is_near = block[1] >= _LEAST_KNOWN * fullest[1] and fullest[0] >= _LEAST_POSITIVES
    return is_near and 0 <= lost <= min(lacking, 1 + 2 * lacking * fullest[0] / fullest[1])


def _doubt(layout: Layout, problem: Message, rows: list[Row], animals: int) -> None:
    numbers = tuple(row.number for row in rows)
    prompt = Message(
        "{problem} Are the same {animals:count} animals counted again in {rows}?",
        problem=problem,
        animals=animals,
        rows=rows_named(numbers, most=4),
    )
    options = {
        "skip": Option(Message("yes: leave those rows out"), {"skip_rows": numbers}),
        "counts": Option(Message("no: they are other animals"), {"rows": "counts"}),
    }
    question = offer(prompt, "rows", options).about(rows=numbers)
    layout.found.weigh(question, answer=layout.choices.rows)
