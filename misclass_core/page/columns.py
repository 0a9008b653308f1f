"""Which columns of the sheet could serve in each of the page's boxes."""

from collections.abc import Callable
from typing import Any

from misclass_core.page.draft import Draft
from misclass_core.page.work import Work
from misclass_core.reports.grouping import usual_grouping
from misclass_core.sheets.cells.sheet import cells_in
from misclass_core.sheets.choices import each
from misclass_core.sheets.columns.layout import Role
from misclass_core.sheets.tables.column import Column

_LABELS: tuple[Role, ...] = ("group", "herd", "kind", "test")
_MOST_CODES = 6


def grouping_columns(draft: Draft) -> set[str]:
    asked = draft.asked()
    return {name for name in (asked.by, asked.exposure, *asked.factors) if name}


def group_columns(work: Work) -> list[str]:
    """With any that is chosen already, so that no choice is out of sight."""
    return _once(*_free(work, _LABELS), *sorted(grouping_columns(work.draft)))


def date_columns(work: Work) -> list[str]:
    return _free(work, _LABELS, lambda column: column.holds_dates)


def size_columns(work: Work) -> list[str]:
    free = _free(work, ("group",), lambda column: column.holds_whole_numbers)
    return _once(*free, *each(work.request.herd_size))


def herd_column(work: Work) -> str | None:
    found = work.shown_tables[0]
    column = found.layout.one("herd")
    return None if column is None else found.table.names[column]


def possible_tests(work: Work, *, of_values: bool = False) -> list[str]:
    """The likeliest first."""
    found = work.shown_tables[0]
    layout = found.layout
    columns = [*layout.results, *found.possible_results, *layout.all("reference")]
    fitting = (c for c in columns if not of_values or _has_values(found.table.contents[c]))
    return _once(*(found.table.names[column] for column in fitting))


def possible_references(work: Work) -> list[str]:
    roles: tuple[Role, ...] = ("result", "measure", "reference")
    free = _free(work, roles, lambda column: column.holds_words or column.levels <= _MOST_CODES)
    return _once(*free, *each(work.request.reference))


def usual_for(work: Work, name: str) -> dict[str, Any]:
    """The periods or classes that suit this column, as fields of a request."""
    found = work.shown_tables[0]
    for column in found.table.matching(name)[:1]:
        rows = [row for row in found.table.rows if row.number not in found.reasons]
        return dict(usual_grouping(name, cells_in(rows, column)))
    return {}


def _has_values(column: Column) -> bool:
    return column.holds_numbers and column.levels > 2


def _free(
    work: Work, sharing: tuple[Role, ...], fits: Callable[[Column], bool] = lambda _: True
) -> list[str]:
    return [each.name for each in work.shown_tables[0].layout.unused(*sharing) if fits(each)]


def _once(*names: str) -> list[str]:
    return list(dict.fromkeys(names))
