"""The boxes to fill in. Each carries the change that its value makes."""

from typing import get_args

from misclass_core.messages import Message
from misclass_core.page.changes import ALL_SHEETS
from misclass_core.page.columns import herd_column, size_columns
from misclass_core.page.draft import AGAINST_REFERENCE, HEADING_FIELDS, PURPOSE_FIELDS
from misclass_core.page.shapes import Json
from misclass_core.page.store import Memory
from misclass_core.page.views.boxes import AUTOMATIC, NONE, as_options, box, setting
from misclass_core.page.views.kits import kit_sections
from misclass_core.page.views.purposes import purpose_section
from misclass_core.page.views.sheet import EVERY_SHEET
from misclass_core.page.views.wording import CHOICES, LABELS
from misclass_core.page.work import Work
from misclass_core.reports.heading import DETAILS
from misclass_core.stats.prevalence import Method

_ENCODINGS = ("utf-8", "cp1252", "cp850", "cp1250", "cp1251", "mac-roman")


def form_view(work: Work, memory: Memory) -> Json:
    # An empty box shows what the report takes from the file.
    taken = {name: text for name, (_, text) in work.report.details.items()} if work.report else {}
    heading = {
        "title": Message("Heading of the report"),
        "boxes": [
            setting(work, name, DETAILS[name], example=taken.get(name)) for name in HEADING_FIELDS
        ],
    }
    if work.source.template:
        note = Message(
            "This is a filled form. To change a figure, change the form and drop it again."
        )
        return {"note": note, "heading": heading}
    region = setting(work, "no_region", LABELS["no_region"], kind="check")
    sections = [purpose_section(work), *kit_sections(work, memory), _herds_and_animals(work)]
    return {
        "sections": [section for section in sections if section["boxes"]],
        "more": {"title": Message("More settings"), "boxes": _more(work)},
        "heading": heading,
        "region": region if work.request.no_region or "region" in work.data else None,
        "sheet": _sheet(work),
    }


def _herds_and_animals(work: Work) -> Json:
    """Each box is there only when it has something to change."""
    request, boxes = work.request, []
    is_survey = "herd_size" in PURPOSE_FIELDS[work.draft.purpose]
    if is_survey and (herd_column(work) or request.herd_size) and (sizes := size_columns(work)):
        boxes.append(
            setting(work, "herd_size", LABELS["herd_size"], NONE | as_options(sizes), isWide=True)
        )
    if request.no_animal_list or (is_survey and work.data.get("positive_animals")):
        boxes.append(setting(work, "no_animal_list", LABELS["no_animal_list"], kind="check"))
    return {"title": Message("Herds and animals"), "boxes": boxes}


def _sheet(work: Work) -> Json | None:
    if len(work.source.sheets) < 2:
        return None
    request = work.draft.request
    read = work.tables[0].table.sheet.name if work.tables else request.sheet or ""
    options = as_options(sheet.name for sheet in work.source.sheets) | {ALL_SHEETS: EVERY_SHEET}
    value = ALL_SHEETS if request.all_sheets else read
    return box(Message("Sheet"), value, {"do": "sheet"}, options if value else NONE | options)


def _more(work: Work) -> list[Json]:
    boxes = [
        setting(work, "confidence", LABELS["confidence"], unit="%", example="95"),
        setting(work, "method", LABELS["method"], AUTOMATIC | as_options(get_args(Method))),
    ]
    if work.draft.purpose in AGAINST_REFERENCE:
        boxes.append(setting(work, "cost_ratio", LABELS["cost_ratio"], example="1"))
    for field in ("rows", "replicates", "decimal_mark", "others"):
        boxes.append(setting(work, field, LABELS[field], AUTOMATIC | CHOICES[field]))
    if not work.source.sheets[0].name:  # a text file
        encodings = AUTOMATIC | as_options(_ENCODINGS)
        boxes.append(
            box(LABELS["encoding"], work.draft.encoding or "", {"do": "encoding"}, encodings)
        )
    boxes += [setting(work, f, LABELS[f], kind="check") for f in ("fill_down", "skip_hidden")]
    has_none = work.draft.request.header_row == 0
    label = Message("The sheet has no headings")
    boxes.append(box(label, has_none, {"do": "headless"}, kind="check"))
    if only := work.draft.request.only:
        label = Message("Only the rows with")
        boxes.append(setting(work, "only", label, as_options(only), kind="checks"))
    return boxes
