"""The sheet as it was read: a window on its rows, with roles, results and the open question."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from misclass_core.messages import Message
from misclass_core.page.changes import ALL_SHEETS
from misclass_core.page.roles import offered_roles, roles_of
from misclass_core.page.shapes import Json
from misclass_core.page.work import Work
from misclass_core.phrases import Text, listed, shortened
from misclass_core.reports import Question
from misclass_core.reports.explanation import REASONS, ROLES, ROWS_ARE
from misclass_core.sheets.cells.sheet import Row, cells_in, text_of
from misclass_core.sheets.choices import OTHERS
from misclass_core.sheets.questions import MEANINGS, WordQuestion
from misclass_core.sheets.reading import TableReading, TestReading
from misclass_core.sheets.results.meanings import named_cell
from misclass_core.sheets.tables.table import letter
from misclass_core.sheets.vocabulary.words import Result

ROWS_SHOWN = 100
_COLUMNS_SHOWN = 60  # and any later one that matters
_WORDS_SHOWN = 12
_UNCLEAR = ("inconclusive", "missing")
_ABOVE = Message("above the table")
EVERY_SHEET = Message("All the sheets together")

_Results = dict[int, dict[int, Result | None]]  # by column, and by row


@dataclass(frozen=True)
class Window:
    table: int | None = None  # None is where the question is, or else the first
    start: int | None = None
    rows: Literal["all", "left out", "unclear"] = "all"


def sheet_view(work: Work, window: Window) -> Json | None:
    if not (tables := work.shown_tables):
        return None
    asked = next((i for i, found in enumerate(tables) if work.question in found.questions), 0)
    index = asked if window.table is None else min(window.table, len(tables) - 1)
    found, question = tables[index], work.question
    marked = question if index == asked else None
    columns = _columns_shown(found, marked)
    results = _results(found)
    kinds = _kinds_of_row(found, results)
    rows = kinds[window.rows][1]
    start = _start(rows, window, marked)
    shown = rows[start : start + ROWS_SHOWN]
    return {
        "tables": [each.table.sheet.name for each in tables] if len(tables) > 1 else [],
        "table": index,
        "isJoined": len(work.tables) > 1,
        "summary": Message("Rows: {kind}.", kind=ROWS_ARE[found.rows_are]) if found.tests else None,
        "legend": [_legend(found, test) for test in found.tests if not found.layout.has_counts],
        "rivals": [
            {"label": rival.label, "change": {"do": "rival", "label": rival.label.render()}}
            for rival in found.rivals
        ],
        "columns": [_column(work, index, column, marked) for column in columns],
        "rows": [_row(found, row, columns, results, marked) for row in shown],
        "question": _question(work, question, marked is not None) if question else None,
        "kinds": [
            {
                "value": kind,
                "label": Message("{label} ({count:count})", label=label, count=len(own)),
            }
            for kind, (label, own) in kinds.items()
        ],
        "kind": window.rows,
        "start": start,
        "earlier": max(start - ROWS_SHOWN, 0) if start else None,
        "later": start + ROWS_SHOWN if start + ROWS_SHOWN < len(rows) else None,
        "position": _position(start, len(shown), len(rows), found, columns),
    }


def _columns_shown(found: TableReading, question: Question | None) -> list[int]:
    needed = {each.column for each in found.layout.assignments}
    needed.update(question.columns if question else ())
    return [c for i, c in enumerate(found.table.columns()) if i < _COLUMNS_SHOWN or c in needed]


def _results(found: TableReading) -> _Results:
    """Tests that stand one under another each have a cut-off of their own."""
    results: _Results = {}
    reference = found.layout.one("reference")
    for test in () if found.layout.has_counts else found.tests:
        numbers = [row.number for row in test.rows]
        for column, meanings in ((reference, found.reference), (test.column, test.meanings)):
            if column is not None:
                own = map(meanings.results.get, cells_in(test.rows, column))
                results.setdefault(column, {}).update(zip(numbers, own, strict=True))
    return results


def _kinds_of_row(found: TableReading, results: _Results) -> dict[str, tuple[Message, list[Row]]]:
    table = found.table
    above = [row for row in table.sheet.rows if row.number < table.header_row]
    above = [row for row in above if row not in table.header]
    numbers = {n for own in results.values() for n, result in own.items() if result in _UNCLEAR}
    unclear = [row for row in table.rows if row.number in numbers]
    left_out = [row for row in table.rows if row.number in found.reasons]
    return {
        "all": (Message("All rows"), above + table.rows),
        "left out": (Message("Left out"), above + left_out),
        "unclear": (Message("Inconclusive or without a result"), unclear),
    }


def _start(rows: list[Row], window: Window, question: Question | None) -> int:
    start = window.start
    if start is None:
        wanted = question.rows[:1] if question else ()
        start = next((index for index, row in enumerate(rows) if row.number in wanted), 0)
    return max(min(start, len(rows) - 1), 0) // ROWS_SHOWN * ROWS_SHOWN


def _position(start: int, shown: int, rows: int, found: TableReading, columns: list[int]) -> Json:
    hidden = len(found.table.columns()) - len(columns)
    return {
        "rows": Message(
            "{first:count} to {last:count} of {rows:count}",
            first=min(start + 1, rows),
            last=start + shown,
            rows=rows,
        ),
        "columns": Message("Unused columns not shown: {count:count}.", count=hidden)
        if hidden
        else None,
    }


def _column(work: Work, table: int, column: int, question: Question | None) -> Json:
    found = work.shown_tables[table]
    roles = roles_of(found, column)
    # A cut-off fixes its column, which would then seem to have been given.
    unfixed = work.before_cutoffs.tables if work.before_cutoffs else []
    first = unfixed[table] if len(unfixed) == len(work.shown_tables) else found
    evidence = [each.evidence for each in first.layout.assignments if each.column == column]
    change = {"do": "role", "table": table, "column": column}
    return {
        "letter": letter(column),
        "name": found.table.names[column],
        "role": listed([ROLES[role] for role in roles or ["other"]]),
        "isUsed": bool(roles),
        "isResult": any(test.column == column for test in found.tests),
        "isAsked": question is not None and column in question.columns,
        "evidence": Message("Why: {evidence}.", evidence=evidence[-1]) if evidence else None,
        "options": [
            {"label": label, "change": change | {"role": role, "joins": joins}}
            for label, role, joins in offered_roles(found, column)
        ],
    }


def _row(
    found: TableReading,
    row: Row,
    columns: list[int],
    results: _Results,
    question: Question | None,
) -> Json:
    is_above, reason = row.number < found.table.header_row, found.reasons.get(row.number)
    return {
        "number": row.number,
        "reason": _ABOVE if is_above else REASONS[reason] if reason else None,
        # A filter outranks a row that was asked for.
        "canChange": not is_above and reason != "other value",
        "isAsked": question is not None and row.number in question.rows,
        "cells": [_cell(row, column, results.get(column, {}), question) for column in columns],
    }


def _cell(
    row: Row, column: int, results: dict[int, Result | None], question: Question | None
) -> Json:
    """A value whose cut-off is being sought has no meaning yet, and nothing is asked about it."""
    cell = {"text": text_of(row.at(column))}
    if row.number in results and (results[row.number] or question):
        cell["meaning"] = results[row.number] or "open"
    return cell


def _legend(found: TableReading, test: TestReading) -> Json:
    """Every way in which a result is written, so that a long sheet is checked at a glance."""
    meanings = test.meanings
    tally: Counter[tuple[str | None, str]] = Counter()
    for cell, count in Counter(cells_in(test.rows, test.column)).items():
        if meaning := meanings.results.get(cell):
            tally[None if cell in meanings.measures else text_of(cell), meaning] += count
    order = list(MEANINGS)
    entries = sorted(tally.most_common(_WORDS_SHOWN), key=lambda each: order.index(each[0][1]))

    def label(word: str | None) -> Text:
        return Message("values") if word is None else shortened(word, 24) or named_cell("")

    return {
        "test": test.name if len(found.tests) > 1 else None,
        "rule": Message("Positive: values {rule}.", rule=meanings.cutoff.rule)
        if meanings.cutoff
        else None,
        "words": [
            {"word": word, "label": label(word), "meaning": meaning, "count": count}
            for (word, meaning), count in entries
        ],
        "hasMore": len(tally) > _WORDS_SHOWN,
    }


def _question(work: Work, question: Question, is_here: bool) -> Json:
    labels = question.labels(work.request.language or "en")
    options: list[Json] = [
        {"value": choice, "label": label}
        for choice, label in zip(question.choices, labels, strict=True)
    ]
    if question.field == "sheet":
        options.append({"value": ALL_SHEETS, "label": EVERY_SHEET})
    words = _words(question) if isinstance(question, WordQuestion) else None
    more = len(work.reading.questions) - 1 if work.reading else 0
    return {
        "about": Message("About the test {test}:", test=question.test) if question.test else None,
        "prompt": Message("misclass does not know these results. What does each mean?")
        if words
        else question.prompt,
        "hint": _hint(question),
        "options": options,
        "words": words,
        "takesSeveral": question.takes_several,
        "row": question.rows[0] if question.rows and is_here else None,
        "more": Message("Questions after this one: {count:count}.", count=more)
        if more > 0
        else None,
        "change": {"do": "answer", "prompt": question.prompt.render()},
    }


def _words(question: WordQuestion) -> list[Json] | None:
    """Several unknown words get a line each, and there is one for all that are left."""
    if len(question.words) < 2:
        return None
    lines = [
        {
            "label": Message("{label} ({count:count})", label=shortened(word, 40), count=rows),
            "options": [
                {"meaning": meaning, "change": {"do": "word", "word": word, "meaning": meaning}}
                for meaning in MEANINGS
            ],
        }
        for word, rows in list(question.words.items())[:_WORDS_SHOWN]
    ]
    rest = [
        {"meaning": meaning, "change": {"do": "set", "field": "others", "value": meaning}}
        for meaning in OTHERS
    ]
    label = Message("All these {count:count} words", count=len(question.words))
    return [*lines, {"label": label, "options": rest}]


def _hint(question: Question) -> Message | None:
    if question.field == "cutoff":
        return Message("As in the kit's leaflet: 0.4, 1:80, or <35 for a Ct.")
    return Message("Tick one, or several.") if question.takes_several else None
