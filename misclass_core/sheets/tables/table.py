"""Finding the table in a sheet: its header row, and a name for each column."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from operator import attrgetter

from misclass_core.messages import InputError, Message
from misclass_core.sheets.cells.sheet import Cell, Row, Sheet, folded, text_of
from misclass_core.sheets.choices import Choices, each
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary import any_of
from misclass_core.sheets.vocabulary.headings import Heading, name_key
from misclass_core.sheets.vocabulary.words import (
    code_meaning,
    is_date,
    is_result_word,
    looks_numeric,
)

_ROWS_SEARCHED = 100
_ROWS_COMPARED = 20
_UNIT = re.compile(rf"[(\[].*[)\]]|\w{{1,3}}/\w{{1,2}}|{any_of('rows', 'unit')}")


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header: list[Row]  # no row, one, or two
    rows: list[Row]
    titles: list[str] = field(default_factory=list)  # as written, possibly empty or repeated
    header_row: int = 0  # the number that would find this header again
    surveyed: list[Column] = field(default_factory=list, init=False, repr=False)

    @cached_property
    def names(self) -> list[str]:
        """A different name for each column, using its letter where needed."""
        repeats = Counter(map(name_key, self.titles))
        names = []
        for column, title in enumerate(self.titles):
            name = title or letter(column)
            is_taken = repeats[name_key(name)] > bool(title)
            names.append(f"{title} ({letter(column)})".strip() if is_taken else name)
        return names

    @cached_property
    def contents(self) -> list[Column]:
        if not self.surveyed:
            self.surveyed += self._survey()
        return self.surveyed

    def _survey(self) -> list[Column]:
        width = len(self.titles)
        lines = [row.cells for row in self.rows]
        if any(length < width for length in set(map(len, lines))):
            lines = [cells + ("",) * (width - len(cells)) for cells in lines]
        flat = list(chain.from_iterable(lines))
        return [
            Column(index, self.titles[index], name, flat[index::width])
            for index, name in enumerate(self.names)
        ]

    def columns(self) -> list[int]:
        return [c for c, title in enumerate(self.titles) if title or self.contents[c].different]

    @property
    def filled(self) -> list[Column]:
        return [column for column in self.contents if column.different]

    @property
    def above(self) -> list[Row]:
        """The rows above the header."""
        return self.sheet.rows[: self.sheet.rows.index(self.header[0])] if self.header else []

    def matching(self, name: str) -> list[int]:
        """The columns that a typed name could mean: by heading, or else by letter."""
        for compare in (text_of, folded, name_key):
            for names in (self.names, self.titles, self.last_lines):
                if found := [c for c in self.columns() if compare(names[c]) == compare(name)]:
                    return found
        return [c for c in self.columns() if letter(c) == name.strip().upper()]

    @property
    def last_lines(self) -> list[str]:
        return [
            text_of(self.header[-1].at(c)) if self.header else "" for c in range(len(self.titles))
        ]


def letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)


def find_table(sheet: Sheet, choices: Choices) -> Table:
    rows = sheet.rows
    first = _find_header(rows, choices) if choices.header_row is None else _given(rows, choices)
    if first is None:
        header, body = [], rows
    else:
        header = _header_lines(rows, first)
        body = rows[rows.index(header[-1]) + 1 :]
    width = max(map(len, map(attrgetter("cells"), chain(header, body))))
    table = Table(
        sheet, header, body, _titles(header, width), 0 if first is None else rows[first].number
    )
    table.surveyed = sheet.surveys.setdefault(first, [])
    return table


def _given(rows: list[Row], choices: Choices) -> int | None:
    if choices.header_row == 0:
        return None
    for index, row in enumerate(rows):
        if row.number == choices.header_row:
            return index
    raise InputError(
        Message("Row {row} is empty, so it cannot be the header.", row=choices.header_row or 0)
    )


def _find_header(rows: list[Row], choices: Choices) -> int | None:
    named = (
        *each(choices.result),
        *each(choices.count_positive),
        choices.by,
        choices.exposure,
        choices.reference,
        choices.id,
    )
    asked = {name_key(name) for name in named if name}
    best, best_score, after_results = None, 0.0, False
    for index, row in enumerate(islice(rows, _ROWS_SEARCHED)):
        if best is not None and index == best + _ROWS_COMPARED and _is_block(rows[best:index]):
            break  # a long table has begun
        if best is not None and row.cells == rows[best].cells:
            continue  # the header again, on a new page
        below = [r for r in rows[index + 1 : index + 1 + _ROWS_COMPARED] if r.cells != row.cells]
        around = rows[max(0, index - 2) : index] + below[:2]
        scores = [
            -1
            if _is_among_its_like(row.at(c), c, around)
            else _heading_score(row.at(c), c, below, asked)
            for c in row.filled()
        ]
        has_result = _has_result(row, [] if after_results else below)
        # Among animals, only familiar headings make a header: not an animal without a result.
        familiar = sum(score >= 3 for score in scores)
        is_inside = after_results or (index >= 3 and _is_block(rows[index - 3 : index + 1]))
        eligible = familiar >= (2 if has_result else 1 if is_inside else 0)
        score = sum(scores) + 2 * any(map(_has_values, below[:2]))
        is_last_animal = after_results and not below
        if eligible and max(scores) > 0 and score > best_score and not is_last_animal:
            best, best_score = index, score
        after_results = after_results or has_result
    return best


def _is_block(rows: list[Row]) -> bool:
    """Whether they follow each other and fill the same three or more columns, as a table's do."""
    is_unbroken = rows[-1].number - rows[0].number == len(rows) - 1
    columns = rows[0].filled()
    return is_unbroken and len(columns) > 2 and all(row.filled() == columns for row in rows)


def _is_among_its_like(cell: Cell, column: int, around: list[Row]) -> bool:
    """ "Positive" and "No" can be headings, but not with other such words next to them."""
    kinds = (kind for kind in (is_result_word, code_meaning) if kind(cell))
    return any(sum(bool(kind(row.at(column))) for row in around) > 1 for kind in kinds)


def _heading_score(cell: Cell, column: int, below: list[Row], asked: set[str]) -> float:
    text = folded(cell)
    under = [folded(row.at(column)) for row in below]
    if looks_numeric(cell):  # though the day of sampling may head its results
        return 0 if is_date(cell) and below and not any(map(is_date, under)) else -1
    if text in under[:3] or under.count(text) > len(under) / 3:
        return -1  # a heading is not one of its column's values
    if name_key(cell) in asked or Heading(cell).says("result"):
        score = 5.0
    elif _is_familiar(cell):
        score = 3.0
    else:
        score = -1.0 if is_result_word(cell) or code_meaning(cell) else 1.0
    # "Farm: Santa Rita" above the table, a sentence, or a title with nothing under it.
    is_remark = ":" in text or len(text) > 45 or (bool(below) and not any(under))
    # "Sample 12" or "Farm 3" is a value, if the cells under it differ only in their digits.
    pattern = re.sub(r"\d+", "0", text)
    is_serial = pattern != text and any(re.sub(r"\d+", "0", u) == pattern for u in under[:3])
    return 0 if is_serial else score / 4 if is_remark and score > 0 else score


def _is_familiar(cell: Cell) -> bool:
    heading = Heading(cell)
    is_row_number = heading.says("row-number") and len(heading.words) == 1
    return is_row_number or heading.says(
        "result", "measure", "animal", "specimen", "label", "herd", "trait", "tested", "well"
    )


def _has_result(row: Row, below: list[Row]) -> bool:
    """The word "Infected" over a column of yes and no is a heading."""
    worded = [column for column in row.filled() if is_result_word(row.at(column))]
    return any(not below or any(is_result_word(r.at(c)) for r in below) for c in worded)


def _has_values(row: Row) -> bool:
    return any(looks_numeric(c) or is_result_word(c) or code_meaning(c) for c in row.cells)


def _header_lines(rows: list[Row], index: int) -> list[Row]:
    """The header row, with the line under or over it when the headings take two."""
    main = rows[index]
    below = rows[index + 1] if index + 1 < len(rows) else None
    if below and below.number == main.number + 1 and _continues(main, below):
        return [main, below]
    above = rows[index - 1] if index else None
    if above and above.number == main.number - 1 and _groups(above, main):
        return [above, main]
    return [main]


def _continues(main: Row, below: Row) -> bool:
    cells = [below.at(column) for column in below.filled()]
    if all(_UNIT.fullmatch(folded(cell)) for cell in cells):
        are_signs = all(is_result_word(cell) or code_meaning(cell) for cell in cells)
        return not are_signs or len(cells) < len(main.filled())
    if _has_values(below):
        return False
    if below.at(main.filled()[0]) == "" and set(below.filled()) - set(main.filled()):
        return len(cells) > 1  # under a heading that is merged over its columns
    if any(re.search(r"\d", str(cell)) for cell in cells):
        return False
    names_a_test = any(Heading(cell).says("result", "measure") for cell in cells)
    return names_a_test and len(cells) > 1


def _groups(above: Row, main: Row) -> bool:
    """Whether the row above names groups of columns that the header alone does not tell apart."""
    titles = [folded(main.at(column)) for column in main.filled()]
    completes = any(main.at(column) == "" for column in above.filled())
    is_title = len(above.filled()) == 1 and above.filled()[0] <= main.filled()[0]
    is_labels = not _has_values(above) and not any(":" in str(cell) for cell in above.cells)
    return is_labels and not is_title and (completes or len(set(titles)) < len(titles))


def _titles(header: list[Row], width: int) -> list[str]:
    if len(header) < 2:
        return [text_of(header[0].at(column)) if header else "" for column in range(width)]
    titles, group = [], ""
    for column in range(width):
        upper, lower = (text_of(row.at(column)) for row in header)
        group = upper or group  # a merged heading stands in its first cell only
        if _UNIT.fullmatch(folded(lower)) and not _is_familiar(lower):
            titles.append(upper)
        else:
            titles.append(f"{group} {lower}".strip() if lower else upper)
    return titles
