"""Finding a plate's standards, blanks and controls, whichever column names them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, rows_named
from misclass_core.sheets.cells.sheet import Cell, Row, folded, text_of
from misclass_core.sheets.choices import NO_COLUMN, Choices
from misclass_core.sheets.columns.layout import Layout
from misclass_core.sheets.questions import Alternatives, Option, Question
from misclass_core.sheets.rows.animals import shape
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import code_meaning, looks_numeric, word_meaning

_NUMBERED = r"(?:[ _#.(-]*\d{1,2}\)?|[ _-][a-h])?"
_CONTROL = r"(?:control[eo]?s?|ctrl?|ctl)\.?"
_SIDE = r"(?:pos\w{0,6}|neg\w{0,6}|[+-](?:ve)?|extraction|extracao|extraccion|kit|internal|pcr)\.?"
# Only a control is called this.
_CERTAIN = re.compile(
    rf"(?:(?:(?:weak|strong|low|high|kit|pcr) )?{_SIDE}[ _-]?(?:{_CONTROL}|blank)"
    rf"|(?:s[ou]e?ro )?{_CONTROL}[ _-]?(?:de )?\(?{_SIDE}\)?|ntc|no template(?: control)?"
    rf"|blank|calibrat?d?or){_NUMBERED}"
)
# An animal, a breed, a state or a group in a trial may be called this too.
_LIKELY = re.compile(
    rf"(?:{_CONTROL}|std|standard|padrao|estandar|patron|cal|qc|[pn]c|c[pn]|c ?[+-]|water|h2o|agua"
    rf"|branco|blanco|blk|1e|10\^){_NUMBERED}|(?:std|standard)[ _-]?[\d.,e^+:/ -]+"
)
_SIDE_ALONE = re.compile(r"(?:pos|neg|(?:positi|negati)v[eo]) ?\d?")
# Among ids of another pattern, it is enough to have one of these words.
_SUSPECT = re.compile(
    r"\b(?:[ck]ontrol\w*|ctrl|ntc|std|standard|blank|calib\w*|reference|qc|copies|pos|neg)(?![a-z])"
)
# There, one like IPC, K+ or PosCon is asked about.
_HINT = re.compile(r"^[a-z]{1,2}c ?\d?$|[a-z] ?\(?[+-]\)?$|\b(?:pos|neg)(?:c|[ia]ti)")
_ANY = re.compile("|".join(f"(?:{kind.pattern})" for kind in (_CERTAIN, _LIKELY, _SIDE_ALONE)))
_SAMPLE = re.compile(
    r"(?:unk(?:n|nown)?|samples?|amostra|muestra|specimen|desconhecid[oa]|desconocid[oa]|serum|soro"
    r"|suero|plasma|blood|sang[ur]e|milk|leite|leche|swab|fa?eces|fezes|heces|tissue)[ _-]?\d*"
)
_NAME = re.compile(r"[a-z]\D*")
_NAMES_CONTROLS = Message("it names controls or standards")
_FEW = 0.25  # of the rows; more than that is a group of animals as often as not
_MOST_OF_A_KIND = 4
_MOST_KINDS = 8
_ROWS_COMPARED = 5000


class Controls(NamedTuple):
    """By the numbers of their rows."""

    sure: set[int]
    doubtful: list[tuple[int, set[int]]]  # with the column that gave rise to the doubt


def find_controls(table: Table, layout: Layout) -> Controls:
    found: set[int] = set()
    given, identity = layout.one("kind"), layout.one("id")
    contents = table.contents
    columns = [c for c in table.columns() if c == identity or not contents[c].holds_numbers]
    marks = {
        column: _marks(table, column, is_key=column in (given, identity)) for column in columns
    }
    apart = {c: _kinds_apart(table, layout, c, marks[c]) for c in columns if c != identity}
    if given is not None and given != identity and not (marks.get(given) or apart.get(given)):
        raise InputError(
            Message(
                "Column {column} names no controls that misclass knows. Choose the animals with "
                "--only instead.",
                column=quoted(table.names[given]),
            )
        )
    doubtful: list[tuple[int, list[Row]]] = []
    for column, cells in marks.items():
        unknown = apart.get(column, set())
        if not (cells or unknown):
            continue
        if column == given:
            sure, unsure = cells | unknown, set[Cell]()
        elif _is_column_of_kinds(table, layout, column, cells):
            sure, unsure = cells, set()
        elif column == identity:
            sure, unsure = _among_ids(table, column, cells)
        else:
            sure, unsure = _among_labels(table, layout, column, cells)
        if sure and column not in (given, identity):
            layout.assign(column, "kind", _NAMES_CONTROLS)
        found.update(row.number for row in _rows_with(table, column, sure))
        doubtful.append((column, _rows_with(table, column, unsure | unknown)))
    if identity is not None:
        sure, unsure = _odd_ids(table, layout, identity, marks[identity])
        sure |= unsure if given == identity else set()
        found.update(row.number for row in _rows_with(table, identity, sure))
        doubtful.append((identity, _rows_with(table, identity, unsure)))
    if given is not None or "kind" in layout.denied:
        return Controls(found, [])
    return Controls(found, [(c, {row.number for row in rows}) for c, rows in doubtful if rows])


def ask_about_controls(
    table: Table, controls: Controls, animals: list[Row], choices: Choices
) -> None:
    """Only about rows that would be counted, and so not about footers or empty wells."""
    for column, numbers in controls.doubtful:
        unsettled = numbers - set(choices.keep_rows)
        if rows := [row for row in animals if row.number in unsettled]:
            raise _ask(table, column, rows)


def unused_wells(table: Table, layout: Layout) -> set[int]:
    """The rows of the wells that had no sample, or that the operator omitted."""
    well, identity = layout.one("well"), layout.one("id")
    if well is None:
        return set()
    marks = [c for c in layout.free(table) if headings.says_only(headings.OMITTED, table.titles[c])]
    return {
        row.number
        for row in table.rows
        if row.at(well) != ""
        and (row.at(identity) == "" or any(code_meaning(row.at(c)) == "positive" for c in marks))
    }


def _marks(table: Table, column: int, *, is_key: bool) -> set[Cell]:
    """Among thousands of remarks or codes, a control's name stands out by coming again."""
    contents = table.contents[column]
    is_key = is_key or headings.says(headings.SAMPLE, table.titles[column])
    if is_key or contents.levels <= _ROWS_COMPARED:
        return contents.matching(_ANY.fullmatch)
    return {cell for cell in contents.tally if _ANY.fullmatch(folded(cell))}


def _rows_with(table: Table, column: int, cells: set[Cell]) -> list[Row]:
    return [row for row in table.rows if row.at(column) in cells] if cells else []


def _is_column_of_kinds(table: Table, layout: Layout, column: int, marked: set[Cell]) -> bool:
    """As an instrument writes it: UNKNOWN for each sample, and another word for anything else."""
    others = [cell for cell in table.contents[column].tally if cell not in marked]
    names_controls = any(not _SIDE_ALONE.fullmatch(folded(cell)) for cell in marked)
    is_free = column not in layout.all("group", "result", "reference", "id")
    return (
        is_free
        and names_controls
        and bool(others)
        and all(map(_SAMPLE.fullmatch, map(folded, others)))
    )


def _kinds_apart(table: Table, layout: Layout, column: int, marked: set[Cell]) -> set[Cell]:
    """Kinds of sample, under any name, whose ids are not in the pattern of the commonest kind's."""
    contents, identity = table.contents[column], layout.one("id")
    if identity is None or not (marked or layout.all("well")):
        return set()
    is_open = column in layout.free(table, "kind") and contents.holds_labels
    if not is_open or contents.levels > _MOST_KINDS or 2 * contents.filled < len(table.rows):
        return set()
    if headings.says(headings.TRAIT, table.titles[column]):
        return set()
    shapes: dict[Cell, set[str]] = defaultdict(set)
    for row in table.rows[:_ROWS_COMPARED]:
        shapes[row.at(column)].add(shape(row.at(identity)))
    usual = shapes[max(contents.tally, key=contents.tally.__getitem__)]
    kinds = (kind for kind in contents.tally if not _SAMPLE.fullmatch(folded(kind)))
    return {kind for kind in kinds if shapes[kind] and usual.isdisjoint(shapes[kind])}


def _among_ids(table: Table, column: int, marked: set[Cell]) -> tuple[set[Cell], set[Cell]]:
    """NC1 is a control among plain numbers, but may be an animal beside SC1, GA1 or NC9."""
    contents = table.contents[column]
    stems = Counter(_stem(cell) for cell in marked)
    others = (folded(cell) for cell in contents.tally if cell not in marked)
    short_codes = {
        _stem(text)
        for text in others
        if re.fullmatch(r"\w{2,3}?[ _-]?\d\d?", text) and not text.isdigit()
    }
    sure, unsure = set(), set()
    for cell in marked:
        text, stem = folded(cell), _stem(cell)
        is_series = stems[stem] > _MOST_OF_A_KIND and not stem.startswith(("std", "standard", "1e"))
        is_name = stem in ("branco", "blanco", "agua", "cal") and not contents.holds_digits
        if _CERTAIN.fullmatch(text):
            sure.add(cell)
        elif is_series and stems[stem] > 3 * _MOST_OF_A_KIND:
            continue
        elif is_series or is_name or (text != stem and len(stem) < 3 <= len(short_codes)):
            unsure.add(cell)
        else:
            sure.add(cell)
    return sure, unsure


def _odd_ids(
    table: Table, layout: Layout, column: int, judged: set[Cell]
) -> tuple[set[Cell], set[Cell]]:
    """Controls are named in more ways than a list could hold, but not in the animals' pattern."""
    contents = table.contents[column]
    shapes: Counter[str] = Counter()
    for cell, weight in contents.tally.items():
        shapes[shape(cell)] += round(weight)
    usual = {each for each, count in shapes.items() if count > _FEW * contents.filled}
    if not usual or not contents.holds_digits:
        return set(), contents.matching(lambda text: "control" in text) - judged

    def odd(test: Callable[[str], object]) -> set[Cell]:
        return {cell for cell in contents.matching(test) - judged if shape(cell) not in usual}

    sure = odd(_SUSPECT.search)
    unsure = odd(_HINT.search) | _names_among_codes(table, layout, column, usual) - judged
    unsure -= sure
    has_many = len(sure) > _FEW * contents.levels
    return (set(), sure | unsure) if has_many else (sure, unsure)


def _names_among_codes(table: Table, layout: Layout, column: int, usual: set[str]) -> set[Cell]:
    """Where an instrument's values are listed, "Buffer" among the tags is seldom an animal."""
    values = [c for c in layout.results if table.contents[c].holds_numbers]
    if not values or not all("9" in each for each in usual):
        return set()
    names = table.contents[column].matching(_NAME.fullmatch)
    names = {name for name in names if word_meaning(name) != "missing"}
    rows = _rows_with(table, column, names)
    return {row.at(column) for row in rows if looks_numeric(row.at(values[0]))}


def _among_labels(
    table: Table, layout: Layout, column: int, marked: set[Cell]
) -> tuple[set[Cell], set[Cell]]:
    contents, identity = table.contents[column], layout.one("id")
    if headings.says_only(headings.SAMPLE, table.titles[column]):
        return _among_ids(table, column, marked)
    marked = {cell for cell in marked if not _SIDE_ALONE.fullmatch(folded(cell))}
    rows = _rows_with(table, column, marked)
    is_few = len(rows) <= _FEW * len(table.rows)
    if rows and identity is not None and is_few:
        numbers = {row.number for row in rows}
        usual = {
            shape(r.at(identity)) for r in table.rows[:_ROWS_COMPARED] if r.number not in numbers
        } - {""}
        if usual.isdisjoint(shape(row.at(identity)) for row in rows):
            return marked, set()
    if column in layout.all("group"):
        return set(), set()
    certain = {cell for cell in marked if _CERTAIN.fullmatch(folded(cell))}
    is_on_plate = layout.one("well") is not None
    is_suspect = is_on_plate or (is_few and contents.levels <= len(marked) + 2)
    if is_few or is_on_plate:
        return certain, marked - certain if is_suspect else set()
    return set(), certain


def _stem(cell: Cell) -> str:
    return folded(cell).rstrip("0123456789 _-#.")


def _ask(table: Table, column: int, rows: list[Row]) -> Question:
    name, numbers = table.names[column], [row.number for row in rows]
    prompt = Message(
        "Column {column} has {words} ({rows}). Are these the test's controls, or animals?",
        column=quoted(name),
        words=all_quoted(list(dict.fromkeys(text_of(row.at(column)) for row in rows)), most=3),
        rows=rows_named(numbers, most=4),
    )
    way_out = Message(
        'Add --control-column "{column}" to leave them out, or --control-column none to count '
        "them.",
        column=name,
    )
    options = {
        name: Option(Message("controls, to be left out"), {"control_column": name}),
        NO_COLUMN: Option(Message("animals, to be counted"), {"control_column": NO_COLUMN}),
    }
    return Alternatives(prompt, way_out, "control_column", options).about(column, rows=numbers)
