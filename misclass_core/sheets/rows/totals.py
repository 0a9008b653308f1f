"""Which rows of a table of counts only add up the others."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, takewhile
from operator import attrgetter

from misclass_core.messages import Message
from misclass_core.phrases import rows_named, sentences
from misclass_core.sheets.cells.sheet import Cell, Row, folded
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Option, offer
from misclass_core.sheets.rows.animals import MENTIONS_TOTAL, SUMMARY, Reason
from misclass_core.sheets.vocabulary.words import looks_numeric, whole_number

Sums = tuple[int, int]  # positives, and animals tested or negatives
_IN_BLOCKS = 0.6  # of the rows
_SLIP = 0.03  # of a total that was typed, and not kept up to date
_MAY_BE_TOTAL = Message("By its name or its numbers, a row may be the total of others.")


def separate_groups(layout: Layout, rows: list[Row]) -> dict[int, Reason]:
    """A total has that plain word; or it has no name, or one like "Total North", and adds up."""
    numbers = layout.all("positives", "tested", "negatives")
    labels = [c for c in layout.table.filled if c.holds_labels and c.index not in numbers]
    labels += layout.columns("herd", "group")
    name = max(
        (c for c in labels if c.filled >= 0.6 * len(rows)), key=attrgetter("levels"), default=None
    )
    others: dict[int, Reason] = {}
    sums, doubtful = [_sums(row, layout) for row in rows], set()
    above: list[Sums] = []
    for index, (row, own) in enumerate(zip(rows, sums, strict=True)):
        is_called = any(_is_called_total(row.at(column.index)) for column in labels)
        is_suspect = is_called or (name is not None and row.at(name.index) == "")
        is_sum = is_suspect and _parts(own, reversed(above), islice(sums, index + 1, None)) > 1
        if row.number in layout.choices.keep_rows:
            pass
        elif _opens_with_summary(row, layout) or (is_sum and (is_called or own[0])):
            others[row.number] = "summary"
        elif not any(looks_numeric(row.at(c)) or whole_number(row.at(c)) for c in numbers):
            others[row.number] = "no counts"
        elif is_sum or (is_called and above and own[1] >= above[-1][1]):
            doubtful.add(row.number)  # small numbers add up by chance
        above += [] if row.number in others else [own]
    groups = [row.number for row in rows if row.number not in others]
    totals = [row for row in rows if others.get(row.number) == "summary" and groups]
    totals = [row for row in totals if _sums(row, layout)[1]]
    _doubt(layout, _MAY_BE_TOTAL, doubtful or _unnamed_totals(groups, above))
    for total in totals:
        _check_total(layout, total, groups, above, totals)
    return others


def _sums(row: Row, layout: Layout) -> Sums:
    first, second = layout.one("positives"), layout.one("tested", "negatives")
    return whole_number(row.at(first)) or 0, whole_number(row.at(second)) or 0


def running_sums(sums: Iterable[Sums]) -> Iterator[Sums]:
    return accumulate(sums, lambda a, b: (a[0] + b[0], a[1] + b[1]))


def added(sums: list[Sums]) -> Sums:
    return sum(each[0] for each in sums), sum(each[1] for each in sums)


def _parts(own: Sums, *runs: Iterable[Sums]) -> int:
    """How many rows from the start of one of these runs add up to it, if any do."""
    within = (list(takewhile(lambda total: total[1] <= own[1], running_sums(run))) for run in runs)
    return max(totals.index(own) + 1 if own in totals else 0 for totals in within)


def _opens_with_summary(row: Row, layout: Layout) -> bool:
    """Further on, "overall" or "total" may only describe a group, so there its sums decide."""
    labels = (row.at(row.filled()[0]), *map(row.at, layout.all("herd", "group")))
    return any(SUMMARY.fullmatch(folded(label)) for label in labels)


def _is_called_total(cell: Cell) -> bool:
    """A label, and not a sentence that has the word."""
    words = folded(cell).split()
    ends = f"{words[0]} {words[-1]}" if 0 < len(words) <= 4 else ""
    return bool(MENTIONS_TOTAL.search(ends) or SUMMARY.fullmatch(folded(cell)))


def _unnamed_totals(rows: list[int], sums: list[Sums]) -> set[int]:
    """Totals under any name: of blocks that make up most of the table, and of all the rest."""
    lines = list(zip(rows, sums, strict=True))
    totals = _closing_sums(lines) or _closing_sums(lines[::-1])
    parts = [line for line in lines if line[0] not in totals]
    whole = added([own for _, own in parts])
    for row, own in parts if len(parts) > 2 else ():
        slip = _SLIP if len(parts) > 3 and row in (parts[0][0], parts[-1][0]) else 0
        if own[1] and max(abs(2 * own[n] - whole[n]) for n in (0, 1)) <= slip * own[1]:
            totals.add(row)
    return totals


def _closing_sums(lines: list[tuple[int, Sums]]) -> set[int]:
    """The rows that add up those just above. A few would by chance, as would a row's twin."""
    totals, covered = {}, 0
    block: list[Sums] = []
    for row, own in lines:
        if own[1] and (parts := _parts(own, reversed(block))) >= min(2, len(block)) > 0:
            totals[row], block = own[0], []
            covered += parts + 1 if parts > 1 else 0
        else:
            block.append(own)
    is_telling = len(totals) > 1 or any(totals.values())  # one sum without positives is not
    return set(totals) if is_telling and covered > _IN_BLOCKS * len(lines) else set()


def _check_total(
    layout: Layout, total: Row, groups: list[int], sums: list[Sums], totals: list[Row]
) -> None:
    """After the total of all above may come a minimum and a maximum, or another table."""
    own, place = _sums(total, layout), bisect(groups, total.number)
    is_subtotal = len(totals) > 1 or 0 < place < len(sums)
    is_right = own == added(sums) or (is_subtotal and _parts(own, sums[:place][::-1], sums[place:]))
    if total is totals[-1] and place > 1 and own == added(sums[:place]):
        _doubt(layout, Message("The table goes on under its total."), set(groups[place:]))
    is_named = any(MENTIONS_TOTAL.search(folded(cell)) for cell in total.cells)
    if is_named and not (is_right or layout.choices.skip_rows):
        warning = Message(
            "The total in row {row} ({positives:count} and {others:count}) is not the sum of "
            "its rows. The rows were counted; check that none is missing or mistyped.",
            row=total.number,
            positives=own[0],
            others=own[1],
        )
        layout.found.warnings.append(warning)


def _doubt(layout: Layout, problem: Message, doubtful: set[int]) -> None:
    if rows := tuple(sorted(doubtful - set(layout.choices.keep_rows))):
        prompt = sentences(problem, Message("Should {rows} be counted?", rows=rows_named(rows)))
        options = {
            "skip": Option(Message("no, do not count"), {"skip_rows": rows}),
            "keep": Option(Message("yes, count"), {"keep_rows": rows}),
        }
        layout.found.weigh(offer(prompt, "row", options).about(rows=rows))
