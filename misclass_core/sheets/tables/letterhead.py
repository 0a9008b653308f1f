"""What a sheet says of itself: its title, and the farm and date that all its rows share."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from misclass_core.sheets.cells.sheet import Row, text_of
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import is_date, looks_numeric

_BETWEEN_ENTRIES = re.compile(r" [-–—|] |; |, (?=[^,:]+:)")


class Letterhead(NamedTuple):
    title: str
    farm: str
    date: str


def read_letterhead(table: Table) -> Letterhead:
    """From the lines above the header; the farm also from a column that names only one."""
    lines = [text_of(row.cells[-1]) for row in table.above if len(row.filled()) == 1]
    titles = [line for line in lines if Heading(line).says("method", "disease")]
    titles += [line for line in lines if ":" not in line and not looks_numeric(line)]
    entries = [entry for row in table.above for entry in _entries(row)]
    entries += [(c.title, text_of(*c.tally)) for c in table.filled if c.levels == 1]
    farms = [value for label, value in entries if Heading(label).says_only("herd")]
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
