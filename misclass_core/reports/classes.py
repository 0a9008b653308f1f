"""Classes of amounts, as in "Age=12,36": below 12, 12 to below 36, and 36 or more."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, sentences
from misclass_core.sheets.cells.sheet import Cell, folded, text_of
from misclass_core.sheets.results.measures import Measure, MeasureReader
from misclass_core.sheets.vocabulary.words import looks_numeric

_UNIT = re.compile(r"(?<=\d) ?([a-z]+)\.?$")


def is_amount(cell: Cell) -> bool:
    """Not a year, nor a code such as 007 or a postcode."""
    text = _UNIT.sub("", folded(cell))
    return looks_numeric(text) and not re.fullmatch(r"0\d+|(19|20)\d\d|\d{5,}|.+[-/].+", text)


def usual_edges(tally: Counter[Cell], heading: str) -> list[str]:
    """The quartiles, rounded."""
    read = read_amounts(tally, heading, "point")
    values = sorted(m.value for cell in tally.elements() if (m := read[cell]))
    edges = {float(f"{values[len(values) * n // 4]:.2g}") for n in (1, 2, 3) if values}
    return [text_of(edge) for edge in sorted(edges) if values[0] < edge <= values[-1]]


def read_classes(text: str, headings: Mapping[str, str]) -> tuple[str, list[tuple[float, str]]]:
    """The column, and each edge with its text. Beside semicolons a comma is a decimal mark."""
    column, _, listed = text.rpartition("=")
    names = [n for n, h in headings.items() if folded(column) in (folded(n), folded(h), "")]
    if len(names) != 1:
        problem = Message(
            "{text} names none of the columns that form groups: {columns}.",
            text=quoted(text),
            columns=all_quoted(list(headings.values())),
        )
        raise InputError(sentences(problem, _how_to_type(next(iter(headings.values())))))
    parts = re.split(r";|,\s" if re.search(r";|,\s", listed) else r"[,\s]", listed)
    written = [part.strip() for part in parts if part.strip()]
    reader = MeasureReader(written, "point", "")
    measures = [reader.read(part.replace(",", ".")) for part in written]
    edges = [m.value for m in measures if m and not m.sign]
    if not edges or len(edges) < len(written) or any(a >= b for a, b in pairwise(edges)):
        problem = Message("The classes {text} are not rising numbers.", text=quoted(text))
        raise InputError(sentences(problem, _how_to_type(headings[names[0]])))
    return names[0], list(zip(edges, written, strict=True))


def _how_to_type(column: str) -> Message:
    return Message(
        'Write them as in "{column}=12,36", or with decimal commas as in "{column}=0,5;1,5".',
        column=column,
    )


def read_amounts(
    tally: Counter[Cell], heading: str, mark: str | None
) -> dict[Cell, Measure | None]:
    """Of "18 months" and "2 years", only the unit that most cells have is understood."""
    units: Counter[str] = Counter()
    for cell, count in tally.items():
        units["".join(_UNIT.findall(folded(cell))).removesuffix("s")] += count
    [(unit, _)] = units.most_common(1) or [("", 0)]
    bare = {c: re.sub(rf" ?{unit}e?s?\.?$", "", folded(c)) if unit else c for c in tally}
    reader = MeasureReader(bare.values(), mark, heading)
    return {cell: reader.read(number) for cell, number in bare.items()}


def class_names(
    amounts: Mapping[Cell, Measure | None], edges: Sequence[tuple[float, str]]
) -> dict[Cell, str]:
    values, texts = zip(*edges, strict=True)
    names = [f"< {texts[0]}", *(f"{a} – < {b}" for a, b in pairwise(texts)), f"≥ {texts[-1]}"]

    def class_of(amount: Measure | None) -> str:
        places = {bisect_right(values, end) for end in amount.extremes()} if amount else set()
        return names[places.pop()] if len(places) == 1 else ""

    return {cell: class_of(amount) for cell, amount in amounts.items()}
