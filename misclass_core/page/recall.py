"""What is worth remembering of a report, and offering it for the next sheet with its headings.

Nothing tells two laboratories or two tests apart for certain, so a layout is never used unasked.
"""

import datetime
from dataclasses import replace

from misclass_core.messages import InputError
from misclass_core.page.draft import CUTOFF_FIELDS, Draft, Kit, part_of
from misclass_core.page.store import KnownLayout, Memory
from misclass_core.page.work import Work
from misclass_core.reports import Request, Source
from misclass_core.sheets.columns.layout import FIELDS
from misclass_core.sheets.tables.selection import choose_tables
from misclass_core.sheets.vocabulary.headings import subject
from misclass_core.sheets.vocabulary.words import RESULTS

KEPT_HEADING = ("laboratory", "veterinarian")
# Not the sheet's name, rows' numbers, the decimal mark, the order of dates or the meaning of all
# other words, which hold for one file alone; nor levels and filters, which are the animals' data.
_KEPT_FIELDS = (
    *FIELDS.values(), *RESULTS, "header_row", "rows", "replicates", "fill_down",
    "by", "exposure", "factors", "design", "cost_ratio", "confidence", "method",
    "combine", "herd_size", "no_region", "design_prevalence", "period", "classes",
    "no_animal_list", "dependent", "what_if",
)  # fmt: skip
_MOST_KEPT = 100


def first_draft(memory: Memory) -> Draft:
    return Draft().changed(**{name: memory.heading.get(name) for name in KEPT_HEADING})


def layouts_like(source: Source, draft: Draft, memory: Memory) -> list[KnownLayout]:
    """Those with the headings of the chosen sheet, the newest first; none once that is answered."""
    if source.template or draft.offer is None:
        return []
    place = part_of(draft.request, "sheet", "all_sheets")
    rows = {layout.request.header_row for layout in memory.layouts}
    found = {row: _headings(source, replace(place, header_row=row)) for row in rows}
    return [
        layout
        for layout in memory.layouts
        if found[layout.request.header_row] == {layout.headings} and _says_something(layout)
    ]


def _headings(source: Source, request: Request) -> set[tuple[str, ...]]:
    try:
        return {tuple(table.titles) for table in choose_tables(source.sheets, request.choices())}
    except InputError:
        return set()


def _says_something(layout: KnownLayout) -> bool:
    return bool(layout.kits) or part_of(layout.request, *_KEPT_FIELDS) != Request()


def offered(draft: Draft, layouts: list[KnownLayout]) -> KnownLayout:
    return layouts[min(draft.offer or 0, len(layouts) - 1)]


def accepted(draft: Draft, layout: KnownLayout) -> Draft:
    kept = {name: getattr(layout.request, name) for name in _KEPT_FIELDS}
    laboratory = layout.request.laboratory or draft.request.laboratory
    draft = draft.changed(**kept, laboratory=laboratory)
    return replace(draft, purpose=layout.purpose, kits=layout.kits, offer=None)


def declined(draft: Draft, memory: Memory) -> Draft:
    """The question names the laboratory, so one that came from memory goes too."""
    if draft.request.laboratory == memory.heading.get("laboratory"):
        draft = draft.changed(laboratory=None)
    return replace(draft, offer=None)


def with_report(memory: Memory, work: Work) -> Memory:
    """After a download, which shows that the user is content with these settings."""
    request = work.draft.request
    heading = {name: text for name in KEPT_HEADING if (text := getattr(request, name))}
    tests = dict.fromkeys((*work.tests, *work.rated))
    kits = {test: kit for test in tests if (kit := _kit_in_use(work, test)) != Kit()}
    named = [
        replace(kit, name=name)
        for test, kit in kits.items()
        if (name := kit.name.strip() or (subject(test) and test)) and replace(kit, name="") != Kit()
    ]
    memory = replace(with_kits(memory, *named), heading=heading)
    table = work.tables[0].table
    new = KnownLayout(
        tuple(table.titles),
        datetime.date.today().isoformat(),
        part_of(work.draft.asked(), *_KEPT_FIELDS, "laboratory"),
        work.draft.purpose,
        kits,
    )
    if not (table.header and _says_something(new)):
        return memory
    others = (old for old in memory.layouts if not _is_replaced(old, new))
    return replace(memory, layouts=(new, *others)[:_MOST_KEPT])


def with_kits(memory: Memory, *kits: Kit) -> Memory:
    return replace(memory, kits=tuple(dict.fromkeys((*kits, *memory.kits)))[:_MOST_KEPT])


def _kit_in_use(work: Work, test: str) -> Kit:
    unused = () if work.takes_cutoff(test) else CUTOFF_FIELDS
    return replace(work.draft.kit(test), **dict.fromkeys(unused, ""))


def _is_replaced(old: KnownLayout, new: KnownLayout) -> bool:
    """One form may serve several tests or laboratories, each of which keeps its own settings."""
    return old.headings == new.headings and _names(old) <= _names(new)


def _names(layout: KnownLayout) -> set[str]:
    names = (layout.request.laboratory, *(kit.name for kit in layout.kits.values()))
    return set(filter(None, names))
