"""The parts of a form's layout that hold inputs. Its results are left to the report."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from misclass_core.messages import Message
from misclass_core.page.forms.entries import Entries, default_of, is_percentage, key_of
from misclass_core.page.shapes import Json
from misclass_core.workbooks import kinds
from misclass_core.workbooks.declaration import Box, Input, Ref, Rows
from misclass_core.workbooks.templates.common import LETTERHEAD

_FEWEST_ROWS, _SPARE_ROWS = 6, 3  # of a list
_IN_A_GRID = ("input", "total", "row_number")


def boxes_view(entries: Entries) -> Json:
    template = entries.template
    groups = [
        {"title": title, "parts": parts}
        for pane in (template.left, template.right, template.below)
        for title, rows in _under_headings(pane)
        if (parts := list(_parts(entries, rows)))
    ]
    return {
        # The counts come first, wherever the workbook has room for them.
        "groups": sorted(groups, key=lambda group: "rows" not in group["parts"][0]),
        "heading": [_box(entries, Ref(item.name)) for item in LETTERHEAD],
    }


def _under_headings(pane: Rows) -> Iterator[tuple[object, Rows]]:
    starts = [n for n, row in enumerate(pane) if n == 0 or (row and row[0].look == "heading")]
    for start, end in zip(starts, [*starts[1:], len(pane)], strict=False):
        rows = [row for row in pane[start:end] if row]
        is_titled = rows[0][0].look == "heading"
        yield rows[0][0].content if is_titled else None, rows[is_titled:]


def _parts(entries: Entries, rows: Rows) -> Iterator[Json]:
    for is_labelled, run in groupby(rows, lambda row: row[0].look == "label"):
        together = list(run)
        if not any(box.ref in entries.inputs for row in together for box in row):
            continue
        yield _labelled(entries, together) if is_labelled else _grid(entries, together)


def _labelled(entries: Entries, rows: Rows) -> Json:
    """Column by column, so that Tab leads from a sensitivity to its own specificity."""
    placed = [(n, box.ref, row[-1]) for row in rows for n, box in enumerate(row) if box.ref]
    boxes, helps = [], set()
    for _, ref, last in sorted(placed, key=lambda place: place[0]):
        hint = last.content if last.look == "hint" else None
        help_text = None if entries.inputs[ref].help in helps else entries.inputs[ref].help
        boxes.append(_box(entries, ref) | {"hint": hint, "help": help_text})
        helps.add(help_text)
    return {"boxes": boxes}


def _grid(entries: Entries, rows: Rows) -> Json:
    columns = [n for n, box in enumerate(rows[1]) if box.look in _IN_A_GRID]
    kept = [[row[n] for n in columns] for row in rows]
    refs = [[box.ref if box.ref in entries.inputs else None for box in row] for row in kept]
    shown = max(entries.length + _SPARE_ROWS, _FEWEST_ROWS)
    items = dict.fromkeys(entries.inputs[ref].name for row in refs for ref in row if ref)
    return {
        "rows": [[_cell(entries, box) for box in row] for row in kept if _position(row) < shown],
        "keys": [[ref and key_of(ref) for ref in row] for row in refs],  # where a paste may go
        "helps": [_help(item) for item in map(entries.template.input, items) if item.help],
    }


def _position(row: Sequence[Box]) -> int:
    return max((box.ref.position for box in row if box.ref), default=0)


def _help(item: Input) -> Message:
    return Message("{label}: {help}", label=item.label, help=item.help or "")


def _cell(entries: Entries, box: Box) -> Json:
    if box.ref in entries.inputs:
        return {"box": _box(entries, box.ref)}
    if not box.ref:
        return {"label": box.content}
    total = entries.calculation.cell(box.ref)
    return {"total": "" if isinstance(total, str) else Message("{count:count}", count=total)}


def _box(entries: Entries, ref: Ref) -> Json:
    item = entries.inputs[ref]
    box: Json = {
        "key": key_of(ref),
        "label": entries.name_of(ref),
        "default": default_of(item, entries.language),
        "isNumber": isinstance(item.kind, kinds.Number),
        "unit": "%" if is_percentage(item.kind) else None,
        "fault": entries.faults.get(ref),
    }
    if isinstance(item.kind, kinds.Choice):
        options = dict.fromkeys([""] * (not item.required), "") | item.kind.shown(entries.language)
        box["options"] = list(options.items())
    return box
