"""The boxes of each test, and of the rule that makes one result of several."""

from collections.abc import Mapping
from typing import Any

from misclass_core.messages import Message
from misclass_core.page.draft import AGAINST_REFERENCE, PURPOSE_FIELDS
from misclass_core.page.shapes import Json, to_json
from misclass_core.page.store import Memory
from misclass_core.page.validated import validated_kit
from misclass_core.page.views.boxes import AUTOMATIC, Options, as_options, box, note, setting
from misclass_core.page.views.memory import KIT_LABELS, kit_summary
from misclass_core.page.views.wording import CHOICES, LABELS
from misclass_core.page.work import Work
from misclass_core.phrases import Text

KEEP = "keep"
_MEANING = Message(
    "Sensitivity is the share of infected animals that test positive; specificity, of healthy "
    "ones that test negative. A kit's leaflet gives both under “Performance” or “Validation”."
)
_ONLY_IF_VALIDATED = Message(
    "Only for a test that was validated before; otherwise leave these empty."
)


def kit_sections(work: Work, memory: Memory) -> list[Json]:
    tests = dict.fromkeys((*work.rated, *work.tests))
    sections = [_combination(work), *(_test(work, test, memory) for test in tests)]
    return [section for section in sections if section["boxes"]]


def _combination(work: Work) -> Json:
    boxes, asked = [], work.request.combine
    if asked or (len(work.tests) > 1 and "combine" in PURPOSE_FIELDS[work.draft.purpose]):
        # A test that was done only on another's positives has no prevalence of its own.
        rules = {
            rule: label
            for rule, label in CHOICES["combine"].items()
            if rule or asked or not work.rule
        }
        chooser = setting(work, "combine", LABELS["combine"], rules, isWide=True)
        boxes.append(chooser | {"value": asked or work.rule or ""})
    if asked == "confirm" and len(columns := work.result_columns) > 1:
        label = Message("Screening test")
        boxes.append(box(label, columns[0], {"do": "screen"}, as_options(columns)))
    if work.rule:
        whose: Options = {"": Message("each test"), "whole": Message("the whole procedure")}
        chosen = "" if work.rated == work.tests else "whole"
        boxes.append(
            box(Message("Accuracy is known for"), chosen, {"do": "whole"}, whose, isWide=True)
        )
    return {"title": Message("Several tests"), "boxes": boxes}


def _test(work: Work, test: str, memory: Memory) -> Json:
    kit, purpose = work.draft.kit(test), work.draft.purpose

    def own(field: str, options: Mapping[str, Text] | None = None, **more: Any) -> Json:
        change = {"do": "kit_field", "test": test, "field": field}
        fault = work.faults.get((test, field))
        return box(KIT_LABELS[field], getattr(kit, field), change, options, fault=fault, **more)

    boxes = []
    if test in work.rated:
        optional = Message("optional")
        boxes += [
            *([note(_ONLY_IF_VALIDATED)] if purpose == "latent" else ()),
            own("sensitivity", unit="%"),
            own("specificity", unit="%"),
            *(_explanation(work) if test == work.rated[-1] else ()),
            own("n_se", example=optional),
            own("n_sp", example=optional),
        ]
    if work.takes_cutoff(test):
        direction = own("direction", AUTOMATIC | CHOICES["direction"], isWide=True)
        sought = Message("the best") if purpose == "validation" else None
        given = [own("cutoff", example=sought), own("inconclusive_from")]
        boxes += [direction] if purpose == "cutoff" else [*given, direction]
    if test in work.rated or purpose in AGAINST_REFERENCE:
        boxes += [own("name", isWide=True), *_keeping(work, test, memory)]
    known = [
        {"label": kit_summary(each), "change": {"do": "kit", "test": test, "kit": to_json(each)}}
        for each in memory.kits
    ]
    title = Message("The test in {column}", column=f"“{test}”")
    return {
        "title": Message("The whole procedure") if test == work.procedure else title,
        "boxes": boxes,
        "menu": {"label": Message("Use a remembered test"), "options": known} if known else None,
    }


def _explanation(work: Work) -> list[Json]:
    if work.draft.purpose == "latent":
        return []
    if "what_if" not in PURPOSE_FIELDS[work.draft.purpose]:
        return [note(_MEANING)]
    return [note(_MEANING), setting(work, "what_if", LABELS["what_if"], kind="check")]


def _keeping(work: Work, test: str, memory: Memory) -> list[Json]:
    if (kit := validated_kit(work, test)) is None:
        return []
    if kit in memory.kits:
        return [note(Message("Kept among the remembered tests. {test}.", test=kit_summary(kit)))]
    label = Message("Keep these figures as a named test")
    return [box(label, None, {"do": KEEP, "test": test}, kind="button")]
