"""Which rows of a table of counts only add up the others."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from misclass_core.messages import Message
from misclass_core.sheets.asking import Doubt
from misclass_core.sheets.cells.sheet import Cell, Row, folded
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import count_or_skip
from misclass_core.sheets.rows.animals import MENTIONS_TOTAL, SUMMARY, Separated
from misclass_core.sheets.vocabulary.words import looks_numeric, whole_number

Sums = tuple[int, int]  # positives, and animals tested or negatives
_LONGEST_RUN = 500
_IN_BLOCKS = 0.6  # of the rows
_SLIP = 0.03  # of a total that was typed, and not kept up to date
_MAY_BE_TOTAL = Message("By its name or its numbers, a row may be the total of others.")
_UNDER_TOTAL = Message("The table goes on under its total.")


def separate_groups(layout: Layout, rows: list[Row]) -> Separated:
    """A total has that plain word; or it has no name, or one like "Total North", and adds up."""
    numbers = layout.all("positives", "tested", "negatives")
    labels = [c for c in layout.table.filled if c.holds_labels and c.index not in numbers]
    labels += layout.columns("herd", "group")
    usual = [column for column in labels if column.filled >= 0.6 * len(rows)]
    name = max(usual, key=lambda column: column.levels, default=None)
    found, doubtful = Separated([], {}, [], []), []
    sums = [sums_of(row, layout) for row in rows]
    above: list[Sums] = []
    for index, (row, own) in enumerate(zip(rows, sums, strict=True)):
        is_called_total = any(_is_called_total(row.at(column.index)) for column in labels)
        is_suspect = is_called_total or (name is not None and row.at(name.index) == "")
        runs = (above[-_LONGEST_RUN:][::-1], sums[index + 1 : index + _LONGEST_RUN])
        is_sum = is_suspect and any(own in running_sums(run)[1:] for run in runs)
        if row.number in layout.choices.keep_rows:
            pass
        elif _opens_with_summary(row, layout) or (is_sum and (is_called_total or own[0])):
            found.others[row.number] = "summary"
        elif not any(looks_numeric(row.at(c)) or whole_number(row.at(c)) for c in numbers):
            found.others[row.number] = "no counts"
        elif is_sum or (is_called_total and above and own[1] >= above[-1][1]):
            doubtful.append(row.number)  # small numbers add up by chance
        if row.number not in found.others:
            found.animals.append(row)
            above.append(own)
    totals = [r for r in rows if found.others.get(r.number) == "summary" and sums_of(r, layout)[1]]
    doubtful = doubtful or _unnamed_totals(found.animals, above)
    for problem, numbered in (
        (_MAY_BE_TOTAL, doubtful),
        (_UNDER_TOTAL, _rows_under(totals, found.animals, layout)),
    ):
        if unsettled := sorted(set(numbered) - set(layout.choices.keep_rows)):
            found.doubts.append(Doubt(count_or_skip(problem, *unsettled)))
    if not layout.choices.skip_rows:
        found.warnings.extend(_disagreeing(totals, found.animals, layout))
    return found


def sums_of(row: Row, layout: Layout) -> Sums:
    first, second = layout.one("positives"), layout.one("tested", "negatives")
    return whole_number(row.at(first)) or 0, whole_number(row.at(second)) or 0


def running_sums(sums: Iterable[Sums]) -> list[Sums]:
    return list(accumulate(sums, _added))


def _added(first: Sums, second: Sums) -> Sums:
    return first[0] + second[0], first[1] + second[1]


def _opens_with_summary(row: Row, layout: Layout) -> bool:
    """Further on, "overall" or "total" may only describe a group, so there its sums decide."""
    labels = (row.at(row.filled()[0]), *map(row.at, layout.all("herd", "group")))
    return any(SUMMARY.fullmatch(folded(label)) for label in labels)


def _is_called_total(cell: Cell) -> bool:
    """A label, and not a sentence that has the word."""
    words = folded(cell).split()
    ends = f"{words[0]} {words[-1]}" if 0 < len(words) <= 4 else ""
    return bool(MENTIONS_TOTAL.search(ends) or SUMMARY.fullmatch(folded(cell)))


def _unnamed_totals(rows: list[Row], sums: list[Sums]) -> list[int]:
    """Totals under any name: of the whole table, or of blocks that make up most of it."""
    lines = [(row.number, numbers) for row, numbers in zip(rows, sums, strict=True)]
    totals = _closing_sums(lines) or _closing_sums(lines[::-1])
    if len(totals) == 1 and not any(numbers[0] for row, numbers in lines if row in totals):
        totals = set()  # one sum without positives is too little to go by
    parts = [line for line in lines if line[0] not in totals]
    if len(parts) > 2:
        whole = running_sums(numbers for _, numbers in parts)[-1]
        ends = (parts[0][0], parts[-1][0]) if len(parts) > 3 else ()
        totals |= {row for row, own in parts if _is_half(own, whole, _SLIP if row in ends else 0)}
    return list(totals)


def _is_half(row: Sums, whole: Sums, slip: float) -> bool:
    """As a total is, when it is added to its parts."""
    errors = (abs(2 * own - both) for own, both in zip(row, whole, strict=True))
    return row[1] > 0 and max(errors) <= slip * row[1]


def _closing_sums(lines: list[tuple[int, Sums]]) -> set[int]:
    """The rows that add up those just above. A few would by chance, as would a row's twin."""
    totals, covered = set(), 0
    running, starts = (0, 0), {(0, 0): 0}  # the sums since the last total, and their lengths
    length = 0
    for row, sums in lines:
        start = starts.get((running[0] - sums[0], running[1] - sums[1]), length)
        if sums[1] and (length - start > 1 or length - start == length == 1):
            totals.add(row)
            covered += length - start + 1 if length > 1 else 0
            running, starts, length = (0, 0), {(0, 0): 0}, 0
        else:
            running, length = _added(running, sums), length + 1
            starts.setdefault(running, length)
    return totals if covered > _IN_BLOCKS * len(lines) else set()


def _rows_under(totals: list[Row], groups: list[Row], layout: Layout) -> list[int]:
    """After the total of all above may come a minimum and a maximum, or another table."""
    above = [sums_of(row, layout) for t in totals[-1:] for row in groups if row.number < t.number]
    is_closed = len(above) > 1 and running_sums(above)[-1] == sums_of(totals[-1], layout)
    return [row.number for row in groups[len(above) :]] if is_closed else []


def _disagreeing(totals: list[Row], groups: list[Row], layout: Layout) -> Iterator[Message]:
    """A total must be that of all the rows; a subtotal, of those next to it on one side."""
    sums = [sums_of(row, layout) for row in groups] if totals else []
    for total in totals if sums else ():
        place, own = sum(row.number < total.number for row in groups), sums_of(total, layout)
        runs = (
            (sums[:place][::-1], sums[place:]) if len(totals) > 1 or 0 < place < len(sums) else ()
        )
        fitting = [running_sums(sums)[-1], *(each for run in runs for each in running_sums(run))]
        is_named = any(MENTIONS_TOTAL.search(folded(cell)) for cell in total.cells)
        if is_named and own not in fitting:
            yield Message(
                "The total in row {row} ({positives:count} and {others:count}) is not the sum of "
                "its rows. The rows were counted; check that none is missing or mistyped.",
                row=total.number,
                positives=own[0],
                others=own[1],
            )
