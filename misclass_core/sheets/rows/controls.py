"""Finding a plate's standards, blanks and controls, whichever column names them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, rows_named
from misclass_core.sheets.cells.sheet import Cell, Row, folded, text_of
from misclass_core.sheets.choices import NO_COLUMN
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Option, offer
from misclass_core.sheets.rows.animals import shape
from misclass_core.sheets.tables.column import Column
from misclass_core.sheets.vocabulary import any_of, entries
from misclass_core.sheets.vocabulary.headings import Heading
from misclass_core.sheets.vocabulary.words import code_meaning, looks_numeric, word_meaning

_NUMBERED = r"(?:[ _#.(-]*\d{1,2}\)?|[ _-][a-h])?"
_CONTROL, _KIND = rf"{any_of('rows', 'control')}\.?", any_of("rows", "control-kind")
_SIDES = entries("results", "positive") + entries("results", "negative")
_SIDE = f"(?:{'|'.join(word for word in _SIDES if word.startswith(('pos', 'neg')))})"
_WHICH = rf"(?:{_SIDE}|[+-](?:ve)?|{_KIND})\.?"
_SURELY, _STANDARD = any_of("rows", "surely-control"), any_of("rows", "standard")
_CERTAIN = (
    rf"(?:(?:{_KIND} )?(?:{_WHICH}[ _-]?(?:{_CONTROL}|{_SURELY})|{_CONTROL}[ _-]?\(?{_WHICH}\)?)"
    rf"|{_SURELY}){_NUMBERED}"
)
# An animal, a breed, a state or a group in a trial may be called this too.
_LIKELY = (
    rf"(?:{_CONTROL}|{any_of('rows', 'standard', 'maybe-control', 'maybe-name')}|1e|10\^)"
    rf"{_NUMBERED}|{_STANDARD}[ _-]?[\d.,e^+:/ -]+"
)
_SIDE_ALONE = re.compile(rf"{_SIDE}(?<!a) ?\d?")  # a cow may be called Positiva
_ANY = re.compile(f"{_CERTAIN}|{_LIKELY}|{_SIDE_ALONE.pattern}")
# Among ids of another pattern, one such word is enough; one like IPC, K+ or PosCon is a doubt.
_SUSPECT = re.compile(
    rf"\b{any_of('rows', 'control', 'surely-control', 'standard', 'control-hint')}(?![a-z])"
)
_HINT = re.compile(r"^[a-z]{1,2}c ?\d?$|[a-z] ?\(?[+-]\)?$|\b(?:pos|neg)(?:c|[ia]ti)")
_SAMPLE = re.compile(rf"{any_of('rows', 'sample')}[ _-]?\d*")
_NAMES_CONTROLS = Message("it names controls or standards")
_FEW = 0.25  # of the rows; more than that is a group of animals as often as not
_MOST_OF_A_KIND = 4
_MOST_KINDS = 8
_ROWS_COMPARED = 5000


class Marks(NamedTuple):
    """The cells of one column that mark a control."""

    column: Column
    sure: set[Cell]
    unsure: set[Cell]


def find_controls(layout: Layout) -> list[Marks]:
    given, identity = layout.column("kind"), layout.column("id")
    found = []
    for column in layout.table.filled:
        if column is identity:
            found.append(_among_ids(column, layout))
        elif not column.holds_numbers and column.index not in layout.results:
            found.append(_among_labels(column, layout))
    for column, sure, unsure in found:
        sure |= unsure if column is given else set()
        if sure and column not in (given, identity):
            layout.assign(column, "kind", _NAMES_CONTROLS)
    if given not in (None, identity, *(marks.column for marks in found if marks.sure)):
        raise InputError(
            Message(
                "Column {column} names no controls that misclass knows. Choose the animals with "
                "--only instead.",
                column=quoted(layout.columns("kind")[0].name),
            )
        )
    return found


def sure_controls(found: list[Marks], rows: list[Row]) -> set[int]:
    return {row.number for column, sure, _ in found for row in _rows_with(rows, column, sure)}


def unused_wells(layout: Layout) -> set[int]:
    """The rows of the wells that had no sample, or that the operator omitted."""
    well, identity = layout.one("well"), layout.one("id")
    marks = [column.index for column in layout.unused() if column.says_only("omitted")]
    return {
        row.number
        for row in (() if well is None else layout.table.rows)
        if row.at(well) != ""
        and (row.at(identity) == "" or any(code_meaning(row.at(c)) == "positive" for c in marks))
    }


def doubtful_controls(found: list[Marks], animals: list[Row], layout: Layout) -> None:
    """Only rows that would be counted, and so no footers or empty wells."""
    for column, _, unsure in found:
        rows = _rows_with(animals, column, unsure)
        if not (rows := [row for row in rows if row.number not in layout.choices.keep_rows]):
            continue
        numbers = [row.number for row in rows]
        prompt = Message(
            "Column {column} has {words} ({rows}). Are these the test's controls, or animals?",
            column=quoted(column.name),
            words=all_quoted(list(dict.fromkeys(text_of(r.at(column.index)) for r in rows)), 3),
            rows=rows_named(numbers, most=4),
        )
        options = {
            column.name: Option(
                Message("controls, to be left out"), {"control_column": column.name}
            ),
            NO_COLUMN: Option(Message("animals, to be counted"), {"control_column": NO_COLUMN}),
        }
        question = offer(prompt, "control_column", options)
        layout.found.weigh(
            question.about(column.index, rows=numbers), answer=layout.choices.control_column
        )


def _rows_with(rows: list[Row], column: Column, cells: set[Cell]) -> list[Row]:
    return [row for row in rows if row.at(column.index) in cells] if cells else []


def _among_ids(column: Column, layout: Layout) -> Marks:
    """Controls are named in more ways than a list could hold, but not in the animals' pattern."""
    named = column.matching(_ANY.fullmatch)
    found = _by_name(column, named)
    shapes: Counter[str] = Counter()
    for cell, weight in column.tally.items():
        shapes[shape(cell)] += round(weight)
    usual = {each for each, count in shapes.items() if count > _FEW * column.filled}

    def odd(test: Callable[[str], object]) -> set[Cell]:
        return {cell for cell in column.matching(test) - named if shape(cell) not in usual}

    suspects = odd(_SUSPECT.search)
    is_patterned = usual and column.holds_digits and len(suspects) <= _FEW * column.levels
    (found.sure if is_patterned else found.unsure).update(suspects)
    found.unsure.update(odd(_HINT.search) if is_patterned else ())
    # Where an instrument's values are listed, "Buffer" among the tags is seldom an animal.
    values = [each.index for each in layout.columns("result") if each.holds_numbers]
    is_of_samples = layout.all("well") or column.says("specimen")
    if is_patterned and values and is_of_samples and all("9" in each for each in usual):
        names = {c for c in odd(re.compile(r"[a-z]\D*").fullmatch) if word_meaning(c) != "missing"}
        rows = _rows_with(layout.table.rows, column, names)
        found.unsure.update(r.at(column.index) for r in rows if looks_numeric(r.at(values[0])))
    return found


def _by_name(column: Column, named: set[Cell]) -> Marks:
    """NC1 is a control among plain numbers, but may be an animal beside SC1, GA1 or NC9."""
    stems = Counter(map(_stem, named))
    others = (folded(cell) for cell in column.tally if cell not in named)
    short = {_stem(text) for text in others if re.fullmatch(r"\w{2,3}?[ _-]?\d\d?", text)} - {""}
    found = Marks(column, set(), set())
    for cell in named:
        text, stem = folded(cell), _stem(cell)
        series = 1 if re.match(f"{_STANDARD}|1e", stem) else stems[stem] / _MOST_OF_A_KIND
        is_name = re.fullmatch(any_of("rows", "maybe-name"), stem) and not column.holds_digits
        is_code = text != stem and len(stem) < 3 <= len(short)
        if re.fullmatch(_CERTAIN, text) or not (series > 1 or is_name or is_code):
            found.sure.add(cell)
        elif series <= 3:
            found.unsure.add(cell)
    return found


def _stem(cell: Cell) -> str:
    return folded(cell).rstrip("0123456789 _-#.")


def _among_labels(column: Column, layout: Layout) -> Marks:
    """Among thousands of remarks or codes, a control's name stands out by coming again."""
    if column.says_only("specimen", "label"):
        return _by_name(column, column.matching(_ANY.fullmatch))
    if column.levels <= _ROWS_COMPARED:
        named = column.matching(_ANY.fullmatch)
    else:
        named = {cell for cell in column.tally if _ANY.fullmatch(folded(cell))}
    is_on_plate, sides = (
        bool(layout.all("well")),
        {c for c in named if _SIDE_ALONE.fullmatch(folded(c))},
    )
    apart = _kinds_apart(column, layout) if named - sides or is_on_plate else set()
    others = [folded(cell) for cell in column.tally if cell not in named]
    is_group = column.index in layout.all("group", "reference")
    # An instrument writes UNKNOWN for each sample, and another word for anything else.
    if named - sides and others and all(map(_SAMPLE.fullmatch, others)) and not is_group:
        return Marks(column, named, set())
    named -= sides
    if column is layout.column("kind"):
        return Marks(column, named, apart)
    is_few = len(_rows_with(layout.table.rows, column, named)) <= _FEW * len(column.cells)
    if is_few and named and named <= apart:
        return Marks(column, named, apart - named)
    certain = {cell for cell in named if re.fullmatch(_CERTAIN, folded(cell)) and not is_group}
    if is_group or not (is_few or is_on_plate):
        return Marks(column, set(), {c for c in certain if not Heading(c).says("internal-control")})
    is_suspect = is_on_plate or column.levels <= len(named) + 2
    return Marks(column, certain, (named if is_suspect else set()) | apart)


def _kinds_apart(column: Column, layout: Layout) -> set[Cell]:
    """Kinds of sample, under any name, whose ids are not in the pattern of the commonest kind's."""
    identity = layout.column("id")
    if identity is None or not column.holds_labels or column.says("trait"):
        return set()
    shapes: dict[Cell, set[str]] = defaultdict(set)
    for kind, name in zip(column.cells[:_ROWS_COMPARED], identity.cells, strict=False):
        shapes[kind].add(shape(name))
    is_of_kinds = column.levels <= _MOST_KINDS and 2 * column.filled >= len(column.cells)
    usual = shapes[Counter(column.cells).most_common(1)[0][0]] - {""}
    kinds = (k for k in column.tally if is_of_kinds or _ANY.fullmatch(folded(k)))
    return {k for k in kinds if usual.isdisjoint(shapes[k]) and not _SAMPLE.fullmatch(folded(k))}
