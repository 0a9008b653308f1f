"""Showing what is remembered, and forgetting what the user points at."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from misclass_core.figures import LANGUAGE_NAMES
from misclass_core.messages import Message
from misclass_core.page.draft import HEADING_FIELDS, Kit
from misclass_core.page.shapes import Json
from misclass_core.page.store import KnownLayout, Memory
from misclass_core.page.views.wording import CHOICES, LABELS, PURPOSES
from misclass_core.phrases import Text, all_quoted, listed, quoted
from misclass_core.reports.explanation import ROLES
from misclass_core.reports.heading import DETAILS
from misclass_core.sheets.choices import NO_COLUMN, each
from misclass_core.sheets.columns.layout import FIELDS
from misclass_core.sheets.questions import MEANINGS
from misclass_core.workbooks.templates.common import N_SE, N_SP

EVERYTHING = "everything"
KIT_LABELS = {
    "name": Message("Name of the test"),
    "sensitivity": Message("Sensitivity"),
    "specificity": Message("Specificity"),
    "n_se": N_SE.label,
    "n_sp": N_SP.label,
    **{field: LABELS[field] for field in ("cutoff", "direction", "inconclusive_from")},
}
_SETTINGS = {
    **{field: ROLES[role] for role, field in FIELDS.items()},
    **dict.fromkeys(("by", "exposure"), ROLES["group"]),
    **LABELS,
    "header_row": Message("Row of the headings"),
    "laboratory": DETAILS["laboratory"],
}


def memory_view(memory: Memory) -> list[Json]:
    heading = [
        _labelled(DETAILS[n], memory.heading[n]) for n in HEADING_FIELDS if n in memory.heading
    ]
    language = [LANGUAGE_NAMES[memory.language]] if memory.language else []
    groups = [
        (Message("Heading of the report"), [_item("heading", heading)] if heading else []),
        (Message("Tests"), [_item(_tag(kit), [kit_summary(kit)]) for kit in memory.kits]),
        (Message("Layouts of sheets"), list(map(_layout_item, memory.layouts))),
        (Message("Language"), [_item("language", language)] if language else []),
    ]
    return [{"title": title, "items": items} for title, items in groups if items]


def without(memory: Memory, tag: str) -> Memory:
    """A forgotten test goes from the layouts too, or it would come back with the next sheet."""
    if tag == EVERYTHING:
        return Memory()
    gone = [kit for kit in memory.kits if _tag(kit) == tag]

    def cleared(layout: KnownLayout) -> KnownLayout:
        kits = {
            test: kit
            for test, kit in layout.kits.items()
            if replace(kit, name=kit.name.strip() or test) not in gone
        }
        heading: dict[str, Any] = dict.fromkeys(HEADING_FIELDS if tag == "heading" else ())
        return replace(layout, kits=kits, request=replace(layout.request, **heading))

    return Memory(
        None if tag == "language" else memory.language,
        {} if tag == "heading" else memory.heading,
        tuple(kit for kit in memory.kits if kit not in gone),
        tuple(cleared(layout) for layout in memory.layouts if _tag(layout) != tag),
    )


def kit_summary(kit: Kit, otherwise: str = "") -> Text:
    figures = [
        Message("{label} {value}", label=label, value=_value(field, getattr(kit, field)))
        for field, label in KIT_LABELS.items()
        if field != "name" and getattr(kit, field).strip()
    ]
    name = kit.name or otherwise
    return _labelled(name, listed(figures)) if figures else name


def _layout_item(layout: KnownLayout) -> Json:
    headings = all_quoted([title for title in layout.headings if title] or [""])
    return _item(_tag(layout), [_labelled(layout.used_on, headings), *layout_lines(layout)])


def layout_lines(layout: KnownLayout) -> list[Text]:
    request = layout.request
    lines = [kit_summary(kit, test) for test, kit in layout.kits.items()]
    if layout.purpose != "prevalence":
        lines.append(PURPOSES[layout.purpose])
    for meaning, label in MEANINGS.items():
        if words := getattr(request, meaning):
            lines.append(Message("  {words} = {meaning}", words=all_quoted(words), meaning=label))
    for field, label in _SETTINGS.items():
        given = getattr(request, field, None)
        if isinstance(given, bool):
            lines += [label] * given
        elif values := [_value(field, str(value)) for value in each(given)]:
            lines.append(_labelled(label, listed(values)))
    return lines


def _value(field: str, value: str) -> Text:
    if field in FIELDS.values():
        return Message("none") if value == NO_COLUMN else quoted(value)
    return CHOICES.get(field, {}).get(value, value)


def _labelled(label: Text, value: Text) -> Message:
    return Message("{label}: {value}", label=label, value=value)


def _item(tag: str, lines: Sequence[Text]) -> Json:
    return {"tag": tag, "lines": lines}


def _tag(thing: object) -> str:
    """By content, as its place in the list may change while the list is on screen."""
    return hashlib.sha256(ascii(thing).encode()).hexdigest()[:16]
