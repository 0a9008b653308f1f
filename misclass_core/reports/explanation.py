"""`--explain`: the reading of a file, and the flags that would repeat it."""

import re
import shlex
import sys
from dataclasses import fields, replace
from typing import Any

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.phrases import Text, all_quoted, quoted, rows_named, shortened
from misclass_core.sheets import Choices, Question, Reading
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.choices import NO_COLUMN, each, flag_of
from misclass_core.sheets.columns.layout import FIELDS, Role
from misclass_core.sheets.questions import MEANINGS, ROW_LABELS
from misclass_core.sheets.reading import TableReading, TestReading
from misclass_core.sheets.rows.animals import Reason
from misclass_core.sheets.tables.table import letter

ROLES: dict[Role, Message] = {
    "result": Message("results"),
    "measure": Message("test values"),
    "reference": Message("results of the reference"),
    "positives": Message("number of positives"),
    "tested": Message("number tested"),
    "negatives": Message("number of negatives"),
    "inconclusive": Message("number of inconclusive results"),
    "weight": Message("number of animals with that result"),
    "test": Message("name of the test"),
    "id": Message("id of the animal"),
    "well": Message("well of the plate"),
    "kind": Message("kind of sample"),
    "herd": Message("herd"),
    "group": Message("group"),
    "other": Message("not used"),
}
REASONS: dict[Reason, Message] = {
    "control": Message("a control, blank or standard"),
    "internal control": Message("an internal control"),
    "no sample": Message("an empty or omitted well"),
    "summary": Message("a total, a summary or a key"),
    "header": Message("part of the header"),
    "note": Message("not like the animals' rows"),
    "no counts": Message("no numbers"),
    "asked": Message("skipped on request"),
    "other value": Message("not among the rows asked for"),
}
ROWS_ARE = {
    **ROW_LABELS,
    "wells": Message("each row is a well or a repeat, and those of one sample are joined"),
}


def reading_data(reading: Reading, language: Language) -> dict[str, Any]:
    return {
        "tables": [_table_data(found, language) for found in reading.tables],
        "questions": [_question_data(question, language) for question in reading.questions],
        "flags": flags_of(settled(reading)),
    }


def write_reading(reading: Reading, language: Language) -> str:
    lines: list[Text] = []
    for found in reading.tables:
        lines += [*_describe(found, language), ""]
    for question in reading.questions:
        lines.append(Message("Open question: {question}", question=question.reason))
    flags = " ".join(map(_for_the_shell, flags_of(settled(reading))))
    lines += [Message("To repeat this reading: {flags}", flags=flags)] if flags else []
    return "\n".join(line if isinstance(line, str) else line.render(language) for line in lines)


def settled(reading: Reading) -> Choices:
    """The user's choices, with what the reader found put in as if they had made it."""
    choices = reading.choices
    if len(reading.tables) != 1:
        return choices
    [found] = reading.tables
    layout, names = found.layout, found.table.names
    changes: dict[str, Any] = {
        "sheet": found.table.sheet.name or None,
        "header_row": found.table.header_row,
    }
    same: dict[Role, tuple[Role, ...]] = {"result": ("measure",), "tested": ("weight",)}
    for role, field in FIELDS.items():
        # Naming a column of herds would do more than repeat: a few herds would stand for a region.
        if role not in ("kind", "herd") and (columns := layout.all(role, *same.get(role, ()))):
            several = tuple(names[column] for column in columns)
            changes[field] = several if len(several) > 1 else several[0]
    if "test" in layout.denied:
        changes["test_column"] = (*(names[column] for column in layout.all("test")), NO_COLUMN)
    if found.tests and not found.questions:
        changes["rows"] = "counts" if found.rows_are == "counts" else "animals"
    return replace(choices, **changes, replicates=found.replicates or choices.replicates)


def flags_of(choices: Choices) -> list[str]:
    """As the arguments of a command, not yet quoted for any shell."""
    words: list[str] = []
    for field in fields(choices):
        value, flag = getattr(choices, field.name), flag_of(field.name)
        if isinstance(value, bool):
            words += [flag] if value else []
        else:
            for text in map(str, each(value)):
                words += [f"{flag}={text}"] if text[:1] in ("", "-") else [flag, text]
    return words


def _for_the_shell(word: str) -> str:
    """Double quotes work in every shell, unless the word has a sign that they do not tame."""
    if re.fullmatch(r"[\w.:/=+-]+", word):
        return word
    if sys.platform != "win32" and re.search(r'["$`\\!]', word):
        return shlex.quote(word)
    return '"{}"'.format(word.replace('"', '""'))


def _describe(found: TableReading, language: Language) -> list[Text]:
    table = found.table
    lines: list[Text] = (
        [Message("Sheet {name}:", name=quoted(table.sheet.name))] if table.sheet.name else []
    )
    header = [row.number for row in table.header]
    lines.append(Message("Header: {rows}.", rows=rows_named(header) if header else Message("none")))
    if any(test.has_visits for test in found.tests):
        lines.append(Message("Rows: each row is a result, and an animal may have several."))
    elif found.tests:
        lines.append(Message("Rows: {kind}.", kind=ROWS_ARE[found.rows_are]))
    columns = _columns(found, language)
    width = max((len(shortened(column["name"], 30)) for column in columns), default=0)
    for column in columns:
        roles = ", ".join(ROLES[role].render(language) for role in column["roles"])
        why = f" ({column['evidence']})" if column["evidence"] else ""
        lines.append(
            f"  {column['letter']:>2}  {shortened(column['name'], 30):{width}}  {roles}{why}"
        )
    for test in found.tests:
        lines.append(
            Message(
                "Test {test}; rows: {count:count}.", test=quoted(test.name), count=len(test.rows)
            )
        )
        if cutoff := test.meanings.cutoff:
            lines.append(
                "  " + Message("Positive: values {rule}.", rule=cutoff.rule).render(language)
            )
        for meaning, label in MEANINGS.items():
            if words := [word for word, meant in _words(test).items() if meant == meaning]:
                lines.append(
                    Message("  {words} = {meaning}", words=all_quoted(words), meaning=label)
                )
    for reason, label in REASONS.items():
        if rows := [row.row for row in found.left_out_for(reason)]:
            lines.append(
                Message("Left out ({reason}): {rows}.", reason=label, rows=rows_named(rows, 20))
            )
    return lines


def _table_data(found: TableReading, language: Language) -> dict[str, Any]:
    return {
        "sheet": found.table.sheet.name or None,
        "header_rows": [row.number for row in found.table.header],
        "rows_are": found.rows_are if found.tests else None,
        "replicates": found.replicates,
        "columns": _columns(found, language),
        "tests": [
            {
                "name": test.name,
                "column": letter(test.column),
                "rows": len(test.rows),
                "words": _words(test),
                "cutoff": test.meanings.cutoff.rule.render() if test.meanings.cutoff else None,
            }
            for test in found.tests
        ],
        "left_out": [row._asdict() for row in found.left_out_for(*REASONS)],
    }


def _columns(found: TableReading, language: Language) -> list[dict[str, Any]]:
    columns = []
    for column in found.table.columns():
        own = [each for each in found.layout.assignments if each.column == column]
        columns.append(
            {
                "letter": letter(column),
                "name": found.table.names[column],
                "roles": list(dict.fromkeys(each.role for each in own)) or ["other"],
                "evidence": own[-1].evidence.render(language) if own else None,
            }
        )
    return columns


def _words(test: TestReading) -> dict[str, str]:
    return {text_of(cell): meaning for cell, meaning in test.meanings.words.items()}


def _question_data(question: Question, language: Language) -> dict[str, Any]:
    return {
        "prompt": question.prompt.render(language),
        "way_out": question.way_out.render(language),
        "columns": [letter(column) for column in question.columns],
        "rows": list(question.rows),
        "choices": list(question.choices),
        "labels": list(question.labels(language)),
    }
