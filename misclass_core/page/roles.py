"""Giving a column another role: which it can have, and what that makes of the draft."""

from dataclasses import replace
from typing import Any

from misclass_core.messages import Message
from misclass_core.page.draft import AGAINST_REFERENCE, Draft
from misclass_core.reports.explanation import ROLES
from misclass_core.sheets.choices import NO_COLUMN, each
from misclass_core.sheets.columns.layout import FIELDS, Role
from misclass_core.sheets.reading import TableReading

_SAME_FIELD: dict[Role, Role] = {"measure": "result", "weight": "tested"}
_COUNTS: tuple[Role, ...] = ("positives", "tested", "negatives")
_DENIABLE: tuple[Role, ...] = ("id", "herd", "test", "kind")
_OFFERED: tuple[Role, ...] = ("result", "reference", *_DENIABLE, "group", *_COUNTS)
_ONE_MORE: dict[Role, Message] = {
    "result": Message("results of one more test"),
    "positives": Message("positives of one more test"),
}


def roles_of(found: TableReading, column: int) -> list[Role]:
    return list(dict.fromkeys(a.role for a in found.layout.assignments if a.column == column))


def offered_roles(found: TableReading, column: int) -> list[tuple[Message, Role, bool]]:
    """Each with its label, and whether it joins the columns that have that role already."""
    own = [_SAME_FIELD.get(role, role) for role in roles_of(found, column)]
    offers = []
    for role in _OFFERED:
        others = _others_with(found, role, column)
        if role not in own or (role in _ONE_MORE and others):
            offers.append((ROLES[role], role, False))
        if role in _ONE_MORE and role not in own and others:
            offers.append((_ONE_MORE[role], role, True))
    # The only column of results gives way to another; merely unused, it would be found again.
    can_go = (*_DENIABLE, "group", "reference")
    if own and all(role in can_go or _others_with(found, role, column) for role in own):
        offers.append((ROLES["other"], "other", False))
    return offers


def with_role(draft: Draft, found: TableReading, column: int, role: Role, *, joins: bool) -> Draft:
    name = found.table.names[column]
    if role == "group":  # a herd or an id can be a group as well
        return replace(draft, purpose="groups").changed(by=name)
    draft = _without_roles(draft, found, column, keep_groups=role in _DENIABLE)
    if role == "other":
        return draft
    columns = sorted([column, *(_others_with(found, role, column) if joins else ())])
    names = tuple(found.table.names[each] for each in columns)
    changes: dict[str, Any] = {FIELDS[role]: names if len(names) > 1 else name}
    if role == "reference" and draft.purpose not in AGAINST_REFERENCE:
        draft = replace(draft, purpose="validation")
    elif role == "result" and found.layout.has_counts:
        changes |= {FIELDS[count]: None for count in _COUNTS} | {"rows": "animals"}
    elif role in _COUNTS:
        changes |= _for_counts(found, column, role)
    return draft.changed(**changes)


def _for_counts(found: TableReading, column: int, role: Role) -> dict[str, Any]:
    if role == "positives":
        return {"rows": None, "result": None, "replicates": None}
    rival: Role = "tested" if role == "negatives" else "negatives"
    positives = _names(found, _others_with(found, "positives", column))
    return {"rows": None, FIELDS[rival]: None, FIELDS["positives"]: positives}


def _without_roles(draft: Draft, found: TableReading, column: int, *, keep_groups: bool) -> Draft:
    name, request = found.table.names[column], draft.request
    changes: dict[str, Any] = {}
    for role in (_SAME_FIELD.get(role, role) for role in roles_of(found, column)):
        if role in FIELDS:
            others = _names(found, _others_with(found, role, column))
            changes[FIELDS[role]] = others or (NO_COLUMN if role in _DENIABLE else None)
    if not keep_groups:
        changes |= {
            field: None
            for field in ("by", "exposure", "herd_size")
            if getattr(request, field) == name
        }
        changes["factors"] = tuple(other for other in each(request.factors) if other != name)
    return draft.changed(**changes)


def _others_with(found: TableReading, role: Role, column: int) -> list[int]:
    alike = [other for other, same in _SAME_FIELD.items() if same == role]
    return [other for other in found.layout.all(role, *alike) if other != column]


def _names(found: TableReading, columns: list[int]) -> str | tuple[str, ...] | None:
    names = tuple(found.table.names[column] for column in columns)
    return names if len(names) > 1 else next(iter(names), None)
