"""The order in which a reader expects groups: herd 2 before herd 10, January before April."""

import re
from collections.abc import Sequence

from misclass_core.reports.dates import When, month_of, orders_shown, read_date
from misclass_core.sheets.cells.sheet import folded

_NUMBER = re.compile(r"((?:^-)?\d+(?:[.,]\d+)?)")


def in_order(names: Sequence[str]) -> list[str]:
    """The nameless group comes last. Dates that could all be read either way round, such as
    03/04/2024, keep the order of the sheet.
    """
    named = [name for name in names if name]
    dates = {name: read_date(name, "dmy") or read_date(name, "mdy") for name in named}
    if all(map(month_of, named)):
        named.sort(key=month_of)
    elif 2 * sum(map(bool, dates.values())) <= len(named):
        named.sort(key=_natural)
    elif len(shown := orders_shown(named)) == 1 or all(
        read_date(n, "mdy") == dates[n] for n in named
    ):
        order = next(iter(shown), "dmy")
        named.sort(key=lambda name: read_date(name, order) or When(9999))
    return named + [name for name in names if not name]


def _natural(name: str) -> tuple[str, float, int, list[str | float]]:
    """Among ages, "<1" comes before "1-2", and ">5" after "5"."""
    text = folded(name)
    side = -1 if text[:1] in "<≤" else 1 if text[:1] in ">≥" else 0
    first, *rest = _NUMBER.split(text.lstrip("<>=≤≥ "))
    parts = [
        part if index % 2 else float(part.replace(",", ".")) for index, part in enumerate(rest)
    ]
    return first, float(parts[0]) if parts else 0, side, parts[1:]
