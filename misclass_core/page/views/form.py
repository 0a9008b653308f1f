"""The boxes to fill in. Each carries the change that its value makes."""

from collections.abc import Mapping
from typing import Any, get_args

from misclass_core.messages import Message
from misclass_core.page.changes import ALL_SHEETS
from misclass_core.page.draft import HEADING_FIELDS, Purpose
from misclass_core.page.shapes import Json, to_json
from misclass_core.page.store import Memory
from misclass_core.page.views.boxes import AUTOMATIC, as_options, box, setting
from misclass_core.page.views.memory import KIT_LABELS, kit_summary
from misclass_core.page.views.sheet import EVERY_SHEET
from misclass_core.page.views.wording import LABELS
from misclass_core.page.work import Work
from misclass_core.phrases import Text
from misclass_core.reports.making import DETAILS
from misclass_core.reports.ordering import in_order
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.choices import SHEET_AS_COLUMN, each
from misclass_core.sheets.questions import CHOICE_LABELS
from misclass_core.stats.prevalence import Method

_PURPOSES: dict[Purpose, Message] = {
    "prevalence": Message("Prevalence"),
    "groups": Message("By group"),
    "factors": LABELS["factors"],
    "exposure": Message("One exposure"),
    "validation": Message("Test validation"),
}
_DESIGNS = {
    "": Message("cross-sectional"),
    "cohort": Message("cohort"),
    "case-control": Message("case-control"),
}
_ENCODINGS = ("utf-8", "cp1252", "cp850", "cp1250", "cp1251", "mac-roman")
_MOST_LEVELS = 40


def form_view(work: Work, memory: Memory) -> Json:
    heading = {
        "title": Message("Heading of the report"),
        "boxes": [setting(work, name, DETAILS[name]) for name in HEADING_FIELDS],
    }
    if work.source.template:
        note = Message(
            "This is a filled form. To change a figure, change the form and drop it again."
        )
        return {"note": note, "heading": heading}
    question = {"title": Message("What do you want to know?"), "boxes": _question(work)}
    return {
        "sections": [question, *(_test(work, test, memory) for test in work.tests)],
        "more": {"title": Message("More settings"), "boxes": _more(work)},
        "heading": heading,
        "sheet": _sheet(work),
    }


def _question(work: Work) -> list[Json]:
    purpose, request = work.draft.purpose, work.draft.request
    boxes = [box("", purpose, {"do": "purpose"}, dict(_PURPOSES.items()), kind="radios")]
    groups = as_options(_columns(work, "group", "herd", "kind", "test"))
    if request.all_sheets:
        groups[SHEET_AS_COLUMN] = Message("each sheet")
    none: dict[str, Text] = {"": "—"}
    design = setting(work, "design", Message("Kind of study"), _DESIGNS)
    if purpose == "groups":
        boxes.append(setting(work, "by", Message("Column with the groups"), none | groups))
    elif purpose == "factors":
        boxes.append(setting(work, "factors", LABELS["factors"], groups, kind="checks"))
        boxes += [*(_baseline(work, factor) for factor in request.factors), design]
    elif purpose == "exposure":
        boxes += [
            setting(work, "exposure", Message("Column with the exposure"), none | groups),
            setting(work, "by", Message("Allowing for"), none | groups),
            design,
        ]
        if levels := _levels(work, request.exposure):
            boxes.append(setting(work, "exposed", LABELS["exposed"], levels, kind="checks"))
    elif purpose == "validation":
        several = ("result", "measure") if len(work.tests) > 1 else ()
        columns = as_options(_columns(work, "reference", *several))
        label = Message("Column with the reference test")
        boxes.append(setting(work, "reference", label, none | columns))
    return boxes


def _columns(work: Work, *sharing: Any) -> list[str]:
    """Those that are free, and any that is chosen already, so that no choice is out of sight."""
    found, request = work.shown_tables[0], work.draft.asked()
    free = [found.table.names[column] for column in found.layout.free(found.table, *sharing)]
    chosen = each(request.reference) if "reference" in sharing else request.choices().groups
    return list(dict.fromkeys((*free, *chosen)))


def _levels(work: Work, name: str | None) -> dict[str, Text]:
    levels: set[str] = set()
    for found in work.tables:
        for column in found.table.matching(name)[:1] if name else ():
            rows = (row for row in found.table.rows if row.number not in found.reasons)
            levels |= set(map(text_of, {row.at(column) for row in rows})) - {""}
    return as_options(in_order(list(levels))) if len(levels) <= _MOST_LEVELS else {}


def _baseline(work: Work, factor: str) -> Json:
    """The levels are the report's, which puts numbers into classes."""
    prefix = f"{factor}="
    given = [b.removeprefix(prefix) for b in work.draft.request.baselines if b.startswith(prefix)]
    reported = work.report.body.data["factors"] if work.report else ()
    levels = [level["name"] for own in reported if own["name"] == factor for level in own["levels"]]
    label = Message("{factor}: compared with", factor=factor)
    options = AUTOMATIC | as_options(in_order(list({*levels, *given})))
    return box(label, "".join(given), {"do": "baseline", "factor": factor}, options)


def _test(work: Work, test: str, memory: Memory) -> Json:
    kit = work.draft.kit(test)

    def own(field: str, options: Mapping[str, Text] | None = None, **more: Any) -> Json:
        change = {"do": "kit_field", "test": test, "field": field}
        fault = work.faults.get((test, field))
        return box(KIT_LABELS[field], getattr(kit, field), change, options, fault=fault, **more)

    boxes = [own("name")]
    if work.draft.purpose != "validation":
        boxes = [
            own("sensitivity", unit="%"),
            own("specificity", unit="%"),
            *boxes,
            own("n_se", hint=Message("optional")),
            own("n_sp", hint=Message("optional")),
        ]
    if work.takes_cutoff(test):
        directions = AUTOMATIC | dict(CHOICE_LABELS["direction"])
        boxes += [own("cutoff"), own("direction", directions), own("inconclusive_from")]
    known = [
        {"label": kit_summary(each), "change": {"do": "kit", "test": test, "kit": to_json(each)}}
        for each in memory.kits
    ]
    return {
        "title": Message("The test in {column}", column=f"“{test}”"),
        "boxes": boxes,
        "menu": {"label": Message("Use a remembered test"), "options": known} if known else None,
    }


def _sheet(work: Work) -> Json | None:
    if len(work.source.sheets) < 2:
        return None
    request = work.draft.request
    read = work.tables[0].table.sheet.name if work.tables else request.sheet or ""
    options = as_options(sheet.name for sheet in work.source.sheets) | {ALL_SHEETS: EVERY_SHEET}
    value = ALL_SHEETS if request.all_sheets else read
    return box(Message("Sheet"), value, {"do": "sheet"}, options if value else {"": "—", **options})


def _more(work: Work) -> list[Json]:
    boxes = [
        setting(work, "confidence", Message("Confidence level"), unit="%", example="95"),
        setting(work, "method", Message("Method"), AUTOMATIC | as_options(get_args(Method))),
    ]
    if work.draft.purpose == "validation":
        label = Message("Cost of a false positive, against a false negative")
        boxes.append(setting(work, "cost_ratio", label, example="1"))
    for field in ("rows", "replicates", "decimal_mark"):
        boxes.append(setting(work, field, LABELS[field], AUTOMATIC | dict(CHOICE_LABELS[field])))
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
