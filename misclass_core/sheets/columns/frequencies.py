"""Whether each result of a list stands for a number of animals, which another column gives."""

import re

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted
from misclass_core.sheets.cells.sheet import folded, text_of
from misclass_core.sheets.columns.counts import ANIMALS, WHAT_ROWS_ARE, has_animal_ids
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.columns.pairs import countable, counts_tested, is_tallied
from misclass_core.sheets.questions import Option, choose, offer
from misclass_core.sheets.tables.column import Column

_FRACTION = re.compile(r"(\d+) ?/ ?\d+(?: ?\(.*\))?")


def find_frequencies(layout: Layout) -> None:
    if (given := layout.one("tested")) is not None:
        layout.change(given, "tested", "weight")
        return
    result = layout.columns("result")[0]
    _refuse_fractions(result)
    numbers = [] if has_animal_ids(layout) else countable(layout)
    weights = [column for column in numbers if _may_be_weight(column, result, layout)]
    if len(weights) > 1 and result.variety == 1 and not any(map(_is_named, weights)):
        raise InputError(
            Message(
                "Each group seems to have a column of counts ({columns}). Give each a row "
                "instead: copy the table and use Paste Special, Transpose. Or name one with "
                "--count-tested.",
                columns=all_quoted([column.name for column in weights], most=3),
            )
        )
    named = list(filter(_is_named, weights))
    # With one row for each herd, the result may be the herd's and not each animal's.
    has_one_row_each = any(c.variety == 1 for c in layout.table.filled if c.says("herd", "place"))
    if len(named) == 1 and not has_one_row_each and is_tallied(named[0], result, layout):
        layout.assign(named[0], "weight", BY_HEADING)
    elif weights:
        options = {column.name: _option(column.name) for column in weights}
        layout.found.weigh(offer(WHAT_ROWS_ARE, "counts", options | ANIMALS))
    elif layout.choices.rows == "counts":
        problem = Message("Which column holds the number of animals tested in each row?")
        raise choose(problem, "count_tested", [c.name for c in layout.unused("id")])


def _is_named(column: Column) -> bool:
    return counts_tested(column) or column.says_only("frequency")


def _may_be_weight(column: Column, result: Column, layout: Layout) -> bool:
    is_graded = not result.holds_numbers or result.holds_titres or result.has_few_codes
    if not column.counts_many or not (is_graded or _is_named(column)):
        return False
    return is_tallied(column, result, layout, may_be_single=_is_named(column))


def _refuse_fractions(column: Column) -> None:
    """Unlike a titre, "3/20" does not begin with 1."""
    fractions = {cell: _FRACTION.fullmatch(folded(cell)) for cell in column.tally}
    counted = [cell for cell, parts in fractions.items() if parts and parts[1] != "1"]
    if counted and column.mostly(fractions.get):
        raise InputError(
            Message(
                "Column {column} seems to hold positives and animals tested together, as in "
                "{example}. Put them in two columns, headed Positive and Tested.",
                column=quoted(column.name),
                example=quoted(text_of(counted[0])),
            )
        )


def _option(name: str) -> Option:
    label = Message("{column} is the number of animals with that result", column=quoted(name))
    return Option(label, {"count_tested": name})
