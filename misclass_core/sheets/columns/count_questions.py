"""The questions about a table that may hold counts. None of them leads to a cut-off."""

import re

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, sentences
from misclass_core.sheets.cells.sheet import folded, text_of
from misclass_core.sheets.choices import flag_of
from misclass_core.sheets.columns.count_evidence import Pair, WholeNumbers
from misclass_core.sheets.columns.layout import FIELDS, Layout
from misclass_core.sheets.questions import (
    ROW_LABELS,
    Alternatives,
    Changes,
    Option,
    Question,
    choose,
)
from misclass_core.sheets.tables.table import Table

_MOST_PAIRS_OFFERED = 6
_FRACTION = re.compile(r"(\d+) ?/ ?\d+(?: ?\(.*\))?")
_WHAT_ROWS_ARE = Message("The rows may be groups with numbers of animals. What do they hold?")
_OR_ANIMALS = Message("If each row is one animal, add --rows animals.")
_ANIMALS = {"animals": Option(ROW_LABELS["animals"], {"rows": "animals"})}


def ask_for_positives(table: Table, columns: list[int]) -> InputError:
    if not columns:
        problem = Message(
            "The rows seem to be groups of animals, but no column holds their numbers of "
            "positives. Add one: a percentage is not enough."
        )
        return InputError(sentences(problem, _OR_ANIMALS))
    problem = Message("The rows seem to be groups of animals. Which column counts the positives?")
    names = [table.names[column] for column in columns]
    return choose(problem, "count_positive", names, several=len(names) > 1).about(*columns)


def ask_for_size(table: Table, layout: Layout) -> InputError:
    problem = Message("Which column holds the number of animals tested in each row?")
    columns = layout.free(table, "id") or table.columns()
    return choose(problem, "count_tested", [table.names[c] for c in columns]).about(*columns)


def ask_for_pair(table: Table, layout: Layout, pairs: list[Pair]) -> InputError:
    if not pairs:
        return ask_for_size(table, layout)
    options = dict(_pair_option(table, layout, pair) for pair in pairs[:_MOST_PAIRS_OFFERED])
    way_out = Message(
        "For counts, name the positives and the animals tested (--count-tested) or the negatives "
        "(--count-negative), as in: {example}.",
        example=next(iter(options)),
    )
    if not layout.has_counts:
        if len(pairs) > len(options):
            options["counts"] = Option(Message("counts in other columns"), {"rows": "counts"})
        options, way_out = options | _ANIMALS, sentences(way_out, _OR_ANIMALS)
    return Alternatives(_WHAT_ROWS_ARE, way_out, "counts", options).about(*pairs[0][:2])


def ask_for_weight(table: Table, columns: list[int]) -> Question:
    options = {
        name: Option(
            Message("{column} is the number of animals with that result", column=quoted(name)),
            {"count_tested": name},
        )
        for name in (table.names[column] for column in columns)
    }
    way_out = Message(
        "If a column counts the animals with each result, name it, as in --count-tested "
        '"{column}".',
        column=next(iter(options)),
    )
    way_out = sentences(way_out, _OR_ANIMALS)
    return Alternatives(_WHAT_ROWS_ARE, way_out, "counts", options | _ANIMALS).about(*columns)


def refuse_fractions(table: Table, column: int) -> None:
    """Unlike a titre, "3/20" does not begin with 1."""
    contents = table.contents[column]
    fractions = {cell: _FRACTION.fullmatch(folded(cell)) for cell in contents.tally}
    counted = [cell for cell, parts in fractions.items() if parts and parts[1] != "1"]
    if counted and contents.mostly(fractions.get):
        raise InputError(
            Message(
                "Column {column} seems to hold positives and animals tested together, as in "
                "{example}. Put them in two columns, headed Positive and Tested.",
                column=quoted(table.names[column]),
                example=quoted(text_of(counted[0])),
            )
        )


def refuse_groups_in_columns(
    table: Table, result: int, counts: list[int], numbers: WholeNumbers
) -> None:
    """Any one of those columns, taken for the numbers of animals, would leave out the others."""
    is_turned = table.contents[result].variety == 1 and table.contents[result].holds_words
    if is_turned and len(counts) > 1 and not any(map(numbers.is_named_weight, counts)):
        raise InputError(
            Message(
                "Each group seems to have a column of counts ({columns}). Give each a row "
                "instead: copy the table and use Paste Special, Transpose. Or name one with "
                "--count-tested.",
                columns=all_quoted([table.names[column] for column in counts], most=3),
            )
        )


def _pair_option(table: Table, layout: Layout, pair: Pair) -> tuple[str, Option]:
    first, second, field = table.names[pair.positives], table.names[pair.other], FIELDS[pair.role]
    names = {"first": quoted(first), "second": quoted(second)}
    if pair.role == "tested":
        label = Message("positives in {first}, animals tested in {second}", **names)
    else:
        label = Message("positives in {first}, negatives in {second}", **names)
    changes: Changes = {field: (second,)}
    if not layout.has_counts:
        changes |= {"count_positive": first, "result": None, "cutoff": None, "direction": None}
    return f'--count-positive "{first}" {flag_of(field)} "{second}"', Option(label, changes)
