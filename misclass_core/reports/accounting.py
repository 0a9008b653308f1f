"""What became of every row of a laboratory's sheet."""

from misclass_core.messages import Message
from misclass_core.phrases import (
    Text,
    all_quoted,
    introduced,
    listed,
    quoted,
    rows_named,
    sentences,
    shortened,
)
from misclass_core.reports.document import Section
from misclass_core.sheets import Reading, Record, TestRecords, total
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.reading import LeftOut
from misclass_core.sheets.results.meanings import named_cell
from misclass_core.sheets.results.numbers import Counts
from misclass_core.sheets.vocabulary.words import Result

_MANY_LEFT_OUT = 0.1


def accounting_section(
    reading: Reading, tests: list[TestRecords], file: str, *, names_animals: bool = True
) -> Section:
    remarks, warnings = _source(reading, tests, file), reading.warnings
    for test in tests:
        (first, *more), doubts = _account(test, names_animals=names_animals)
        opening = Message("{test}:", test=quoted(test.name))
        if len(tests) > 1:
            first = introduced(opening, sentences(first, *more))
            more, doubts = [], [introduced(opening, doubt) for doubt in doubts]
        remarks += [first, *more]
        warnings += doubts
    if words := _spellings(reading, "positive"):
        remarks.append(Message("Read as positive: {words}.", words=listed(words, most=6)))
    if words := _spellings(reading, "negative"):
        remarks.append(Message("Read as negative: {words}.", words=listed(words, most=6)))
    others = [
        (reading.place(table, row.row), row)
        for table in reading.tables
        for row in table.left_out_for(
            "control", "no sample", "summary", "header", "note", "no counts"
        )
    ]
    remarks += _other_rows(others) + reading.remarks
    source = {
        "file": file,
        "sheets": [name for name in reading.sheets if name],
        "columns": reading.columns,
        "animals": max(sum(total(test.records)) for test in tests),
        "cutoff": tests[0].cutoff.rule.render() if len(tests) == 1 and tests[0].cutoff else None,
        "other_rows": [
            {"row": place, "text": row.text, "reason": row.reason} for place, row in others
        ],
    }
    data = {"excluded": excluded(total(tests[0].records))} if len(tests) == 1 else {}
    return Section(remarks=remarks, warnings=warnings, data={**data, "source": source})


def excluded(counts: Counts) -> dict[str, int]:
    return {"inconclusive": counts.inconclusive, "missing": counts.missing}


def _source(reading: Reading, tests: list[TestRecords], file: str) -> list[Message]:
    column = all_quoted(list(dict.fromkeys(test.column for test in tests)))
    source = Message("Results from {file}, column {column}.", file=file, column=column)
    if reading.sheets[0]:
        source = Message(
            "Results from {file}, sheet {sheets}, column {column}.",
            file=file,
            sheets=all_quoted(reading.sheets),
            column=column,
        )
    found = reading.tables[0]
    if sizes := [found.table.names[c] for c in found.layout.all("tested", "weight")]:
        text = Message(
            "Each row is a group, with its number of animals in column {column}.",
            column=all_quoted(sizes),
        )
    elif sizes := [found.table.names[c] for c in found.layout.all("negatives")]:
        text = Message(
            "Each row is a group, with its negatives in column {column}.", column=all_quoted(sizes)
        )
    else:
        return [source]
    return [source, text]


def _account(test: TestRecords, *, names_animals: bool) -> tuple[list[Message], list[Message]]:
    counts = total(test.records)
    read, left_out = sum(counts), counts.inconclusive + counts.missing
    remarks = [
        Message(
            "{what}: {read:count}; positive {positive:count}, negative {negative:count}; "
            "left out: inconclusive {inconclusive:count}, no result {missing:count}.",
            what=Message("Results read") if test.has_visits else Message("Animals read"),
            read=read,
            positive=counts.positive,
            negative=counts.negative,
            **excluded(counts),
        )
    ]
    if cutoff := test.cutoff:
        remarks.append(Message("Positive: values {rule}.", rule=cutoff.rule))
        if cutoff.grey is not None:
            remarks.append(
                Message(
                    "Values from {limit} to the cut-off are inconclusive.",
                    limit=cutoff.grey.written(""),
                )
            )
    if counts.inconclusive and names_animals:
        doubtful = [record for record in test.records if record.counts.inconclusive]
        remarks.append(Message("Inconclusive: {animals}.", animals=_named(doubtful)))
    if counts.missing and names_animals:
        lacking = [record for record in test.records if record.counts.missing]
        remarks.append(Message("No result: {animals}.", animals=_named(lacking)))
    warning = Message(
        "{share:percent} of the animals had an inconclusive or missing result and were "
        "left out. If they differ from the others, the figures are biased.",
        share=left_out / max(read, 1),
    )
    return remarks, [warning] if left_out > _MANY_LEFT_OUT * read else []


def _spellings(reading: Reading, result: Result) -> list[Text]:
    words = (
        text_of(cell).lower()
        for table in reading.tables
        for test in table.tests
        for cell, meaning in test.meanings.words.items()
        if meaning == result
    )
    return list(map(named_cell, dict.fromkeys(words)))


def _other_rows(others: list[tuple[str, LeftOut]]) -> list[Message]:
    remarks = []
    if controls := [(place, row) for place, row in others if row.reason == "control"]:
        names = list(dict.fromkeys(shortened(row.name, 25) for _, row in controls))
        rows = rows_named([place for place, _ in controls], most=12)
        named = Message("{rows} ({text})", rows=rows, text=listed(names))
        remarks.append(Message("Controls, blanks and standards, left out: {rows}.", rows=named))
    if rest := [(place, row) for place, row in others if row.reason != "control"]:
        first = [
            Message("{rows} ({text})", rows=rows_named([place]), text=row.text)
            for place, row in rest[:6]
        ]
        remarks.append(Message("Not animals, left out: {rows}.", rows=listed(first, 6, len(rest))))
    return remarks


def _named(records: list[Record]) -> Text:
    names = [text_of(each.identity)[:30] or rows_named([each.place]) for each in records[:12]]
    return listed(names, most=12, total=len(records))
