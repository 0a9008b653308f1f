"""What each click or keystroke makes of the draft. The views offer these as `{"do": name, …}`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from misclass_core.page.draft import CUTOFF_FIELDS, Draft, Kit, Purpose
from misclass_core.page.roles import with_role
from misclass_core.page.shapes import Json, from_json, to_json
from misclass_core.page.work import Work, work_out
from misclass_core.reports import Request, Source
from misclass_core.sheets.choices import each
from misclass_core.sheets.columns.layout import Role
from misclass_core.sheets.vocabulary.words import RESULTS, plain

ALL_SHEETS = "*"  # no sheet may have this sign in its name


def changed(source: Source, draft: Draft, change: Json) -> Draft:
    # An analysis may ask a question too.
    work = work_out(source, draft, "en", to_report=change["do"] == "answer")
    arguments = {name: value for name, value in change.items() if name != "do"}
    draft = _CHANGES[change["do"]](work, **arguments)
    return from_json(Draft, to_json(draft))  # which checks what the browser sent


def _set(work: Work, field: str, value: Any) -> Draft:
    """An empty value is the default."""
    value = tuple(value) if isinstance(value, list) else value or getattr(Request(), field)
    draft = work.draft.changed(**{field: value})
    if field == "exposure":
        return draft.changed(exposed=())
    if field == "factors":
        prefixes = tuple(f"{name}=" for name in value)
        kept = (each for each in draft.request.baselines if each.startswith(prefixes))
        return draft.changed(baselines=tuple(kept))
    if field == "reference" and value in each(draft.request.result):
        rest = tuple(name for name in each(draft.request.result) if name != value)
        return draft.changed(result=rest or None)
    return draft


def _purpose(work: Work, value: Purpose) -> Draft:
    draft = replace(work.draft, purpose=value)
    if value == "groups" and not draft.request.by and work.reading:
        return draft.changed(by=work.reading.columns.get("herd"))
    return draft


def _baseline(work: Work, factor: str, value: str) -> Draft:
    others = [old for old in work.draft.request.baselines if not old.startswith(f"{factor}=")]
    return work.draft.changed(baselines=(*others, *([f"{factor}={value}"] if value else ())))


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


def _afresh(work: Work) -> Draft:
    return work.draft.afresh()


def _offer(work: Work, value: str) -> Draft:
    return replace(work.draft, offer=int(value))


_CHANGES: dict[str, Callable[..., Draft]] = {
    change.__name__.lstrip("_"): change
    for change in (
        _set, _purpose, _baseline, _kit_field, _kit, _sheet, _encoding, _header, _headless,
        _role, _word, _row, _only, _answer, _afresh, _offer,
    )
}  # fmt: skip
