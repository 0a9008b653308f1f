"""Herds, groups and levels of exposure: which spellings are the same thing."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Advised, listed, quoted, rows_named
from misclass_core.sheets.cells.sheet import Cell, folded, text_of
from misclass_core.sheets.questions import choose
from misclass_core.sheets.records import Record
from misclass_core.sheets.rows.stacked import too_many
from misclass_core.sheets.vocabulary import any_of, entries
from misclass_core.sheets.vocabulary.words import NEGATION, code_meaning, plain, word_meaning

MOST_HERDS = 20_000
_NO_VALUE = re.compile(rf"|\?+|#.+|{any_of('levels', 'unknown')}")


def herd_key(name: Cell) -> str:
    return text_of(name).casefold().replace(" ", "")


def split_records(
    records: Sequence[Record], cells: Sequence[Cell], column: str
) -> tuple[dict[str, list[Record]], list[Message]]:
    """By the cell of each: a group under its commonest spelling, in the order of the sheet."""
    spellings: dict[str, Counter[Cell]] = defaultdict(Counter)
    for cell, count in Counter(cells).items():
        spellings[herd_key(cell)][cell] = count
    if len(spellings) > MOST_HERDS:
        raise too_many(quoted(column), MOST_HERDS)
    names = {cell: text_of(s.most_common(1)[0][0]) for s in spellings.values() for cell in s}
    groups: dict[str, list[Record]] = defaultdict(list)
    for record, cell in zip(records, cells, strict=True):
        groups[names[cell]].append(record)
    return dict(groups), _about_names(list(spellings.values()), groups, quoted(column))


def _about_names(
    spellings: list[Counter[Cell]], groups: dict[str, list[Record]], column: str
) -> list[Message]:
    warnings = []
    written = (dict.fromkeys(map(_with_spaces, cells)) for cells in spellings)
    if merged := [" = ".join(forms) for forms in written if len(forms) > 1]:
        warnings.append(
            Message(
                "In column {column}, names that differ only in case or spaces were taken as one: "
                "{names}.",
                column=column,
                names=listed(merged, most=4),
            )
        )
    alike = defaultdict(list)
    for name in groups:
        alike[re.sub(r"[\W_]+|(?<!\d)0+(?=\d)", "", folded(name))].append(quoted(name))
    if apart := [" / ".join(names) for key, names in alike.items() if key and len(names) > 1]:
        warnings.append(
            Message(
                "In column {column}, these names are nearly the same, but were kept apart: "
                "{names}. "
                "If they are one, write them alike.",
                column=column,
                names=listed(apart, most=4),
            )
        )
    if "" in groups:
        warning = Message(
            "Animals with nothing in column {column} form a group of their own ({rows}).",
            column=column,
            rows=rows_named([record.place for record in groups[""]]),
        )
        advice = Message("If each name is written only in its first row, add --fill-down.")
        warnings.append(Advised(warning, advice))
    return warnings


def _with_spaces(cell: Cell) -> str:
    """Quoted with its spaces in sight, since they are the difference."""
    parts = re.split(r"\s", cell) if isinstance(cell, str) else [cell]
    return quoted(re.sub(r"^ +| +$|  +", lambda s: "·" * len(s[0]), " ".join(map(text_of, parts))))


@dataclass(frozen=True)
class Exposure:
    is_exposed: dict[Cell, bool]  # an animal whose cell is not here has no known exposure
    levels: tuple[str, str]  # the exposed and the unexposed, as the sheet writes them
    warnings: list[Message]


def find_exposure(cells: Sequence[Cell], column: str, asked: Sequence[str]) -> Exposure:
    """`asked` are the levels that the user calls exposed."""
    levels: dict[str, list[Cell]] = defaultdict(list)
    for cell, level in levels_of(list(dict.fromkeys(cells))).items():
        levels[level].append(cell)
    labels = {level: text_of(members[0]) for level, members in levels.items()}
    if len(levels) < 2:
        raise InputError(
            Message(
                "Column {column} needs two levels to compare, such as yes and no, and has "
                "{count}. An empty cell is not taken as no.",
                column=quoted(column),
                count=len(levels),
            )
        )
    warnings: list[Message] = []
    exposed = _asked_levels(levels, labels, asked) or evident_level(list(levels))
    if not exposed and len(levels) > 2:
        problem = Message(
            "Column {column} has {count:count} levels. Which is exposed? The others will form "
            "the unexposed group.",
            column=quoted(column),
            count=len(levels),
        )
        raise choose(problem, "exposed", list(labels.values()))
    if not exposed:
        exposed = {min(levels)}
        warning = Message(
            "{exposed} was taken as exposed only because it comes first in the alphabet.",
            exposed=quoted(labels[min(levels)]),
        )
        other = quoted(labels[max(levels)])
        advice = Message("For the reverse, add --exposed {other}.", other=other)
        warnings.append(Advised(warning, advice))
    return Exposure(
        {cell: level in exposed for level, members in levels.items() for cell in members},
        (
            " + ".join(label for level, label in labels.items() if level in exposed),
            " + ".join(label for level, label in labels.items() if level not in exposed),
        ),
        warnings,
    )


def levels_of(cells: list[Cell]) -> dict[Cell, str]:
    """Yes, Y and sim are one level, but only in a column that has nothing but yes and no."""
    has_plus = "+" in map(plain, cells)
    known = [
        cell
        for cell in cells
        if word_meaning(cell) not in ("missing", "inconclusive")
        and not _NO_VALUE.fullmatch(folded(cell))
        and (has_plus or plain(cell) != "-")
    ]
    exposed = dict.fromkeys(entries("levels", "exposed"), "positive")
    meanings = {c: word_meaning(c) or code_meaning(c) or exposed.get(plain(c)) for c in known}
    words = set(map(plain, known))
    # P and R may as well be the initials of breeds or regions.
    are_initials = not words.isdisjoint("pr") and words not in ({"p", "n"}, {"r", "nr"})
    if set(meanings.values()) <= {"positive", "negative"} and not are_initials:
        return {cell: str(meaning) for cell, meaning in meanings.items()}
    return {cell: plain(cell) for cell in known}


def evident_level(levels: list[str]) -> set[str]:
    if sorted(levels) == ["negative", "positive"]:
        return {"positive"}
    negated = {a for a in levels for b in levels if re.fullmatch(NEGATION + re.escape(a), b)}
    return negated if len(levels) == 2 else set()


def _asked_levels(
    levels: dict[str, list[Cell]], labels: dict[str, str], words: Sequence[str]
) -> set[str]:
    asked = set()
    for word in words:
        meant = word_meaning(word) or code_meaning(word) or ""
        found = [level for level, cells in levels.items() if plain(word) in map(plain, cells)]
        if not found and meant not in levels:
            raise InputError(
                Message(
                    "No animal has the exposure {word}. The levels are: {levels}.",
                    word=quoted(word),
                    levels=listed([quoted(label) for label in labels.values()]),
                )
            )
        asked.add(found[0] if found else meant)
    if len(asked) == len(levels):
        raise InputError(Message("Every level was given as exposed. Leave one to compare with."))
    return asked
