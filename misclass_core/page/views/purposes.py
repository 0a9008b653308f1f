"""What the user wants to know, and the boxes that each such question needs."""

from collections.abc import Callable

from misclass_core.messages import Message
from misclass_core.page import columns
from misclass_core.page.draft import ABOUT_THE_TEST, Purpose
from misclass_core.page.shapes import Json
from misclass_core.page.views.boxes import AUTOMATIC, NONE, Options, as_options, box, note, setting
from misclass_core.page.views.wording import CHOICES, LABELS, PURPOSES
from misclass_core.page.work import Work
from misclass_core.phrases import Text
from misclass_core.reports.ordering import in_order
from misclass_core.reports.sections.latent_class import SUPPOSES
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.choices import SHEET_AS_COLUMN

_QUESTIONS: dict[Message, tuple[Purpose, ...]] = {
    Message("How much disease is there?"): ("prevalence", "groups", "time", "freedom"),
    Message("What goes with the disease?"): ("factors", "exposure"),
    Message("How good is the test?"): ABOUT_THE_TEST,
}
_MOST_LEVELS = 40


def purpose_section(work: Work) -> Json:
    """Judging a test takes each animal's results, which a table of counts has lost."""
    purpose, has_counts = work.draft.purpose, any(found.layout.has_counts for found in work.tables)
    questions = [
        box(
            question,
            purpose,
            {"do": "purpose"},
            {each: PURPOSES[each] for each in own},
            kind="radios",
        )
        for question, own in _QUESTIONS.items()
        if purpose in own or not (has_counts and own == ABOUT_THE_TEST)
    ]
    boxes = [*questions, *_BOXES[purpose](work), *_periods_and_classes(work)]
    return {"title": Message("What do you want to know?"), "boxes": boxes}


def _groups(work: Work) -> Options:
    groups = as_options(columns.group_columns(work))
    return groups | {SHEET_AS_COLUMN: Message("each sheet")} if work.request.all_sheets else groups


def _by_group(work: Work) -> list[Json]:
    return [setting(work, "by", Message("Column with the groups"), NONE | _groups(work))]


def _over_time(work: Work) -> list[Json]:
    """Without dates, a column of years or of rounds will do."""
    dates = as_options(columns.date_columns(work)) or _groups(work)
    return [setting(work, "by", Message("Column with the dates"), NONE | dates)]


def _freedom(work: Work) -> list[Json]:
    whole: Options = {"": Message("all the animals")}
    return [
        setting(work, "design_prevalence", LABELS["design_prevalence"], unit="%"),
        setting(work, "by", Message("A verdict for"), whole | _groups(work)),
        note(
            Message("The least share of infected animals that you expect if the disease is there.")
        ),
    ]


def _factors(work: Work) -> list[Json]:
    return [
        setting(work, "factors", Message("Columns to compare"), _groups(work), kind="checks"),
        *(_baseline(work, factor) for factor in work.request.factors),
        setting(work, "design", LABELS["design"], CHOICES["design"]),
    ]


def _exposure(work: Work) -> list[Json]:
    groups = NONE | _groups(work)
    boxes = [
        setting(work, "exposure", Message("Column with the exposure"), groups),
        setting(work, "by", Message("Allowing for"), groups),
        setting(work, "design", LABELS["design"], CHOICES["design"]),
    ]
    if levels := _levels(work):
        boxes.append(setting(work, "exposed", LABELS["exposed"], levels, kind="checks"))
    return boxes


def _against_reference(work: Work) -> list[Json]:
    chosen = [*work.result_columns, "", ""]
    tests = columns.possible_tests(work, of_values=work.draft.purpose == "cutoff")

    def test(place: int, label: Text, *taken: str | None, **more: object) -> Json:
        options = NONE | as_options(
            name for name in (*tests, chosen[place]) if name and name not in taken
        )
        return box(label, chosen[place], {"do": "compared", "place": place}, options) | more

    references = NONE | as_options(columns.possible_references(work))
    boxes = [
        test(0, Message("Test"), fault=work.faults.get(("", "result"))),
        setting(work, "reference", Message("Reference"), references),
    ]
    second = test(1, Message("A second test"), chosen[0], work.request.reference)
    return [*boxes, second] if work.request.reference and len(second["options"]) > 1 else boxes


def _without_reference(work: Work) -> list[Json]:
    tests = as_options(columns.possible_tests(work))
    boxes = [
        note(SUPPOSES),
        setting(work, "result", Message("Tests"), tests, kind="checks")
        | {"value": work.result_columns},
        setting(
            work,
            "by",
            Message("Populations, such as herds or regions"),
            NONE | _groups(work),
            isWide=True,
        ),
    ]
    if len(work.tests) > 1:
        label = Message("Do two of them detect the same thing?")
        hint = Message("Such as two tests for antibodies. Tick both.")
        boxes.append(
            setting(work, "dependent", label, as_options(work.tests), kind="checks", hint=hint)
        )
    return boxes


_BOXES: dict[Purpose, Callable[[Work], list[Json]]] = {
    "prevalence": lambda _: [],
    "groups": _by_group,
    "time": _over_time,
    "freedom": _freedom,
    "factors": _factors,
    "exposure": _exposure,
    "validation": _against_reference,
    "cutoff": _against_reference,
    "latent": _without_reference,
}


def _periods_and_classes(work: Work) -> list[Json]:
    request, boxes = work.request, []
    usual = {
        name: columns.usual_for(work, name) for name in sorted(columns.grouping_columns(work.draft))
    }
    if request.period or any("period" in each for each in usual.values()):
        boxes.append(setting(work, "period", LABELS["period"], CHOICES["period"]))
    if request.date_order:
        boxes.append(setting(work, "date_order", LABELS["date_order"], CHOICES["date_order"]))
    for name, own in usual.items():
        if (limits := _entry(request.classes, name)) or "classes" in own:
            label = Message("{column}: classes start at", column=name)
            hint = Message("12; 36 gives: below 12, 12 to below 36, and 36 or more.")
            boxes.append(
                box(label, limits, {"do": "classes", "column": name}, hint=hint, isWide=True)
            )
    return boxes


def _entry(entries: tuple[str, ...], column: str) -> str:
    prefix = f"{column}="
    return next((each.removeprefix(prefix) for each in entries if each.startswith(prefix)), "")


def _levels(work: Work) -> Options:
    """Of the exposure. Periods and classes are not in the cells, and a question offers them."""
    name, request = work.request.exposure or "", work.request
    if _entry(request.classes, name) or (request.period and name in columns.date_columns(work)):
        return as_options(request.exposed)
    levels: set[str] = set()
    for found in work.tables:
        for column in found.table.matching(name)[:1] if name else ():
            rows = (row for row in found.table.rows if row.number not in found.reasons)
            levels |= set(map(text_of, {row.at(column) for row in rows})) - {""}
    return as_options(in_order(list(levels))) if len(levels) <= _MOST_LEVELS else {}


def _baseline(work: Work, factor: str) -> Json:
    """The levels are the report's, which puts numbers into classes."""
    given, reported = _entry(work.request.baselines, factor), work.data.get("factors", ())
    levels = {level["name"] for own in reported if own["name"] == factor for level in own["levels"]}
    label = Message("{factor}: compared with", factor=factor)
    options = AUTOMATIC | as_options(in_order(list((levels | {given}) - {""})))
    return box(label, given, {"do": "baseline", "factor": factor}, options)
