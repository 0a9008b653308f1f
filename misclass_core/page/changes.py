"""What each click or keystroke makes of the draft. The views offer these as `{"do": name, …}`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from misclass_core.page.columns import (
    date_columns,
    grouping_columns,
    herd_column,
    possible_tests,
    usual_for,
)
from misclass_core.page.draft import AGAINST_REFERENCE, CUTOFF_FIELDS, Draft, Kit, Purpose
from misclass_core.page.roles import with_role
from misclass_core.page.shapes import Json, from_json, to_json
from misclass_core.page.work import Work, work_out
from misclass_core.reports import Request, Source
from misclass_core.sheets.columns.layout import Role
from misclass_core.sheets.vocabulary.words import RESULTS, plain

ALL_SHEETS = "*"  # no sheet may have this sign in its name


def changed(source: Source, draft: Draft, change: Json) -> Draft:
    # An analysis may ask a question too.
    work = work_out(source, draft, "en", to_report=change["do"] == "answer")
    arguments = {name: value for name, value in change.items() if name != "do"}
    draft = _CHANGES[change["do"]](work, **arguments)
    draft = from_json(Draft, to_json(draft))  # which checks what the browser sent
    return _regrouped(work, draft)


def _regrouped(work: Work, draft: Draft) -> Draft:
    """A column of dates or of many amounts starts from periods or classes, and takes them away."""
    before, now = (grouping_columns(each) for each in (work.draft, draft))
    if before == now:
        return draft
    request = draft.request
    period, kept = None, before & now
    classes = [old for old in request.classes if old.rpartition("=")[0] in kept]
    for name in sorted(now):
        usual = usual_for(work, name)
        if "period" in usual:
            period = request.period if name in before else usual["period"]
        if name not in before:
            classes += usual.get("classes", ())
    return draft.changed(period=period, classes=tuple(classes))


def _set(work: Work, field: str, value: Any) -> Draft:
    """An empty value is the default."""
    value = tuple(value) if isinstance(value, list) else value or getattr(Request(), field)
    draft = work.draft.changed(**{field: value})
    if field == "exposure":
        return draft.changed(exposed=())
    if field == "factors":
        return _without_levels(draft, *set(work.draft.request.factors) - set(value))
    if field == "period":
        return _without_levels(draft, *date_columns(work))
    if field == "reference" and value:
        tests = tuple(name for name in work.result_columns if name != value)
        return draft.changed(result=tests[:2] or None)
    return draft


def _purpose(work: Work, value: Purpose) -> Draft:
    """With the columns that are plainly meant. A reference is never guessed."""
    draft = replace(work.draft, purpose=value).changed(by=None)
    if work.draft.purpose not in AGAINST_REFERENCE:  # it may have become a test since
        draft = draft.changed(reference=None)
    if value == "groups":
        return draft.changed(by=herd_column(work))
    if value == "time":
        return draft.changed(by=next(iter(date_columns(work)), None))
    if value == "cutoff" and (values := possible_tests(work, of_values=True)):
        read = [name for name in work.result_columns if name in values]
        return draft.changed(result=tuple(read[:2] or values[:1]))
    return draft


def _compared(work: Work, place: int, value: str) -> Draft:
    """The first or the second test that is set against the reference."""
    tests = work.result_columns[:2]
    tests[place : place + 1] = [value]
    draft = work.draft.changed(result=tuple(dict.fromkeys(filter(None, tests))) or None)
    return draft.changed(reference=None) if value == draft.request.reference else draft


def _screen(work: Work, value: str) -> Draft:
    others = (name for name in work.result_columns if name != value)
    return work.draft.changed(result=(value, *others))


def _whole(work: Work, value: str) -> Draft:
    """Whether the figures are those of the whole procedure, or of each test."""
    kits = {test: kit for test, kit in work.draft.kits.items() if test != work.procedure}
    draft = replace(work.draft, kits=kits)
    return draft.with_kit(work.procedure, Kit()) if value and work.procedure else draft


def _of_column(draft: Draft, field: str, column: str, value: str) -> Draft:
    """In a field that lists entries such as "Age=12,36"."""
    others = [old for old in getattr(draft.request, field) if not old.startswith(f"{column}=")]
    return draft.changed(**{field: (*others, *([f"{column}={value}"] if value else ()))})


def _baseline(work: Work, factor: str, value: str) -> Draft:
    return _of_column(work.draft, "baselines", factor, value)


def _classes(work: Work, column: str, value: str) -> Draft:
    return _without_levels(_of_column(work.draft, "classes", column, value), column)


def _without_levels(draft: Draft, *columns: str) -> Draft:
    """Those that were chosen go when the column's levels get other names."""
    for column in columns:
        draft = _of_column(draft, "baselines", column, "")
    return draft.changed(exposed=()) if draft.request.exposure in columns else draft


def _kit_field(work: Work, test: str, field: str, value: str) -> Draft:
    return work.draft.with_kit(test, replace(work.draft.kit(test), **{field: value}))


def _kit(work: Work, test: str, kit: Json) -> Draft:
    """A remembered test. Its cut-off is for values, and would misread codes."""
    chosen = from_json(Kit, kit)
    if not work.has_values(test):
        chosen = replace(chosen, **dict.fromkeys(CUTOFF_FIELDS, ""))
    return work.draft.with_kit(test, chosen)


def _sheet(work: Work, value: str) -> Draft:
    """Another sheet may be another farm's, and have the same heading for another test."""
    draft = work.draft.afresh()
    if work.tables:
        draft = draft.changed(farm=None, date=None)
    return draft.changed(all_sheets=True) if value == ALL_SHEETS else draft.changed(sheet=value)


def _encoding(work: Work, value: str) -> Draft:
    return replace(work.draft.afresh(), encoding=value or None)


def _header(work: Work, row: int | None) -> Draft:
    """The columns get other names, so what was said of them no longer holds."""
    request = work.draft.request
    shown = work.tables[0].table.sheet.name if len(work.tables) == 1 else None
    draft = replace(work.draft.afresh(), offer=None)
    sheet = None if request.all_sheets else shown or request.sheet
    return draft.changed(header_row=row, sheet=sheet, all_sheets=request.all_sheets)


def _headless(work: Work, value: bool) -> Draft:
    return _header(work, 0 if value else None)


def _role(work: Work, table: int, column: int, role: Role, joins: bool) -> Draft:
    return with_role(work.draft, work.shown_tables[table], column, role, joins=joins)


def _word(work: Work, word: str, meaning: str) -> Draft:
    words = {
        result: tuple(w for w in getattr(work.draft.request, result) if plain(w) != plain(word))
        for result in map(str, RESULTS)
    }
    words[meaning] += (word,)
    return work.draft.changed(**words)


def _row(work: Work, row: int, counts: bool) -> Draft:
    request = work.draft.request
    skipped, kept = (set(rows) - {row} for rows in (request.skip_rows, request.keep_rows))
    if not counts:
        skipped.add(row)
    elif row not in request.skip_rows:
        kept.add(row)
    return work.draft.changed(skip_rows=tuple(sorted(skipped)), keep_rows=tuple(sorted(kept)))


def _only(work: Work, column: str, text: str) -> Draft:
    others = (old for old in work.draft.request.only if not old.startswith(f"{column}="))
    return work.draft.changed(only=(*others, f"{column}={text}"))


def _answer(work: Work, prompt: str, value: str | list[str]) -> Draft:
    question = work.question
    if question is None or question.prompt.render() != prompt or not value:
        return work.draft  # a second click must not answer the next question
    if question.field in CUTOFF_FIELDS:
        return _kit_field(work, question.test or work.tests[0], question.field, cast(str, value))
    if question.field == "sheet":
        return _sheet(work, cast(str, value))
    return replace(work.draft, request=question.answer(work.draft.request, value))


def _rival(work: Work, label: str) -> Draft:
    for rival in work.reading.rivals if work.reading else ():
        if rival.label.render() == label:
            return replace(work.draft, request=rival.taken(work.draft.request))
    return work.draft


def _afresh(work: Work) -> Draft:
    return work.draft.afresh()


def _offer(work: Work, value: str) -> Draft:
    return replace(work.draft, offer=int(value))


_CHANGES: dict[str, Callable[..., Draft]] = {
    change.__name__.lstrip("_"): change
    for change in (
        _set, _purpose, _compared, _screen, _whole, _baseline, _classes, _kit_field, _kit, _sheet,
        _encoding, _header, _headless, _role, _word, _row, _only, _answer, _rival, _afresh, _offer,
    )
}  # fmt: skip
