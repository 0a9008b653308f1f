"""What a sheet says of itself: its title, and the farm and date that all its rows share."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from misclass_core.sheets.cells.sheet import Row, text_of
from misclass_core.sheets.tables.contents import is_date
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.headings import HERD, TEST_OR_DISEASE, says, says_only
from misclass_core.sheets.vocabulary.words import looks_numeric

_BETWEEN_ENTRIES = re.compile(r" [-–—|] |; |, (?=[^,:]+:)")


class Letterhead(NamedTuple):
    title: str
    farm: str
    date: str


def read_letterhead(table: Table) -> Letterhead:
    """From the lines above the header; the farm also from a column that names only one."""
    above = list(takewhile(lambda row: row.number < table.header_row, table.sheet.rows))
    lines = [text_of(row.cells[-1]) for row in above if len(row.filled()) == 1]
    titles = [line for line in lines if says(TEST_OR_DISEASE, line)]
    titles += [line for line in lines if ":" not in line and not looks_numeric(line)]
    entries = [entry for row in above for entry in _entries(row)]
    for title, contents in zip(table.titles, table.contents, strict=True):
        if contents.levels == 1:
            entries += [(title, text_of(cell)) for cell in contents.tally]
    farms = [value for label, value in entries if says_only(HERD, label)]
    dates = [value for _, value in entries if is_date(value)]
    return Letterhead(*(next(iter(found), "") for found in (titles, farms, dates)))


def _entries(row: Row) -> Iterator[tuple[str, str]]:
    """A label and its value stand in one cell, as in "Farm: Oakhill", or in two."""
    texts = [text_of(row.at(column)) for column in row.filled()]
    for text, following in zip(texts, [*texts[1:], ""], strict=True):
        for part in _BETWEEN_ENTRIES.split(text):
            label, _, value = part.partition(":")
            if value := value.strip() or ("" if ": " in f"{following} " else following):
                yield label, value
