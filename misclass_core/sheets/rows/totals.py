"""Which rows of a table of counts only add up the others."""

from collections.abc import Iterable
from itertools import accumulate

from misclass_core.messages import Message
from misclass_core.sheets.cells.sheet import Cell, Row, folded
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import count_or_skip
from misclass_core.sheets.rows.animals import MENTIONS_TOTAL, SUMMARY, Reason, Separated
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.words import looks_numeric, whole_number

Sums = tuple[int, int]  # positives, and animals tested or negatives
_LONGEST_RUN = 500
_IN_BLOCKS = 0.6  # of the rows
_SLIP = 0.03  # of a total that was typed, and not kept up to date
_MAY_BE_TOTAL = Message("By its name or its numbers, a row may be the total of others.")
_UNDER_TOTAL = Message("The table goes on under its total.")


def separate_groups(table: Table, rows: list[Row], layout: Layout, choices: Choices) -> Separated:
    columns = layout.all("positives", "tested", "negatives")
    labels = [c for c in table.columns() if table.contents[c].holds_labels and c not in columns]
    labels = list(dict.fromkeys(labels + layout.all("herd", "group")))
    usual = [c for c in labels if table.contents[c].filled >= 0.6 * len(rows)]
    name = max(usual, key=lambda column: table.contents[column].levels, default=None)
    left_out: dict[int, Reason] = {}
    groups = []
    for row in rows:
        has_number = any(looks_numeric(row.at(c)) or whole_number(row.at(c)) for c in columns)
        if row.number in choices.keep_rows:
            groups.append(row)
        elif _opens_with_summary(row, layout):
            left_out[row.number] = "summary"
        elif has_number:
            groups.append(row)
        else:
            left_out[row.number] = "no counts"
    groups, totals = _without_totals(groups, layout, labels, name, choices)
    left_out |= dict.fromkeys(totals, "summary")
    summaries = [row for row in rows if left_out.get(row.number) == "summary"]
    _ask_about_rows_under(summaries, groups, layout, choices)
    return Separated(groups, left_out, [])


def _without_totals(
    rows: list[Row], layout: Layout, labels: list[int], name: int | None, choices: Choices
) -> tuple[list[Row], list[int]]:
    """A total without that plain word has no name, or one like "Total North", and adds up.

    Small numbers add up by chance, so where the sum has no positives or one part, it asks.
    """
    sums = [_sums(row, layout) for row in rows]
    kept: list[Row] = []
    above: list[Sums] = []
    totals = []
    for index, row in enumerate(rows):
        is_called_total = any(_is_called_total(row.at(column)) for column in labels)
        is_suspect = is_called_total or (name is not None and row.at(name) == "")
        if is_suspect and row.number not in choices.keep_rows:
            runs = (above[-_LONGEST_RUN:][::-1], sums[index + 1 : index + _LONGEST_RUN])
            is_sum = any(sums[index] in running_sums(run)[1:] for run in runs)
            if is_sum and (is_called_total or sums[index][0]):
                totals.append(row.number)
                continue
            if is_sum or (is_called_total and above and sums[index][1] >= above[-1][1]):
                raise count_or_skip(_MAY_BE_TOTAL, row.number)
        kept.append(row)
        above.append(sums[index])
    _ask_about_sums(kept, above, choices)
    return kept, totals


def _opens_with_summary(row: Row, layout: Layout) -> bool:
    """Further on, "overall" or "total" may only describe a group, so there its sums decide."""
    labels = (row.at(row.filled()[0]), *map(row.at, layout.all("herd", "group")))
    return any(SUMMARY.fullmatch(folded(label)) for label in labels)


def _is_called_total(cell: Cell) -> bool:
    """A label, and not a sentence that has the word."""
    words = folded(cell).split()
    ends = f"{words[0]} {words[-1]}" if 0 < len(words) <= 4 else ""
    return bool(MENTIONS_TOTAL.search(ends) or SUMMARY.fullmatch(folded(cell)))


def _sums(row: Row, layout: Layout) -> Sums:
    first, second = layout.one("positives"), layout.one("tested", "negatives")
    return whole_number(row.at(first)) or 0, whole_number(row.at(second)) or 0


def running_sums(sums: Iterable[Sums]) -> list[Sums]:
    return list(accumulate(sums, _added))


def _added(first: Sums, second: Sums) -> Sums:
    return first[0] + second[0], first[1] + second[1]


def _ask_about_sums(rows: list[Row], sums: list[Sums], choices: Choices) -> None:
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
    if unsettled := sorted(totals - set(choices.keep_rows)):
        raise count_or_skip(_MAY_BE_TOTAL, *unsettled)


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


def _ask_about_rows_under(
    summaries: list[Row], groups: list[Row], layout: Layout, choices: Choices
) -> None:
    """After the total of all above may come a minimum and a maximum, or another table."""
    for total in summaries[-1:]:
        above = [_sums(row, layout) for row in groups if row.number < total.number]
        under = {row.number for row in groups[len(above) :]} - set(choices.keep_rows)
        if under and len(above) > 1 and running_sums(above)[-1] == _sums(total, layout):
            raise count_or_skip(_UNDER_TOTAL, *sorted(under))
