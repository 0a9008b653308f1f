"""What a column's heading says about its content: the kinds of word that it has."""

import re
from collections import defaultdict
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from misclass_core.sheets.cells.sheet import Cell, folded
from misclass_core.sheets.vocabulary import entries

# The lists under [headings], and three that only gather others.
Kind = Literal[
    "verdict", "outcome", "reaction", "method", "disease", "measure", "titre", "cycles",
    "low-is-positive", "small-values", "statistic", "spread", "internal-control",
    "maybe-internal-control", "positive", "cases", "negative", "tested", "total", "frequency",
    "size", "uncounted", "cumulative", "share", "prevalence", "animal", "specimen", "label",
    "row-number", "well", "omitted", "herd", "pool", "cluster", "place", "test-name", "technique",
    "kind-of", "trait", "species", "time", "grouping", "run", "notes", "filler", "link",
    "result", "count", "background",
]  # fmt: skip
_GATHERED: dict[Kind, set[Kind]] = {
    "outcome": {"verdict"},
    "result": {"verdict", "outcome", "reaction", "method", "disease", "positive"},
    "count": {"total", "frequency", "size"},
    "background": {"herd", "place", "trait", "species", "time", "grouping", "run", "notes"},
    "trait": {"species", "time"},
    "measure": {"cycles"},
    "low-is-positive": {"cycles"},
    "small-values": {"cycles"},
    "statistic": {"spread"},
    "share": {"prevalence"},
    "cluster": {"herd", "pool"},
}
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"\b1[28]s\b|\bb2m\b|[^\W\d_]+|[%+#]")
_SHORTEST_STEM = 3  # before an ending such as *osis

_LISTED: dict[str, set[Kind]] = defaultdict(set)
for _kind in get_args(Kind):
    for _entry in entries("headings", _kind):
        _LISTED[_entry].add(_kind)
        _LISTED[_entry.replace(" ", "")].add(_kind)
_OFTEN_MISSPELT = [word for word in _LISTED if re.fullmatch("(posi|nega)tiv[eo]s?", word)]


class Word(NamedTuple):
    text: str
    kinds: frozenset[Kind]


class Heading:
    def __init__(self, title: Cell) -> None:
        self.words = _read(title)
        self._kinds = frozenset[Kind]().union(*(word.kinds for word in self.words))

    def says(self, *kinds: Kind) -> bool:
        return not self._kinds.isdisjoint(kinds)

    def says_only(self, *kinds: Kind) -> bool:
        """ "Herd ID" names a herd and nothing else, unlike "Herd size"."""
        return self.says(*kinds) and not self.besides(*kinds)

    def besides(self, *kinds: Kind) -> list[str]:
        """The words that are of none of these kinds, and add something."""
        return [word.text for word in self.words if word.kinds.isdisjoint((*kinds, "filler"))]

    def naming(self, *kinds: Kind) -> list[str]:
        return [word.text for word in self.words if not word.kinds.isdisjoint(kinds)]


def subject(heading: Cell) -> str:
    """What is left that could name a test: "elisa" of "ELISA result", nothing of "No. positive"."""
    general: tuple[Kind, ...] = ("positive", "cases", "negative", "tested", "measure", "outcome")
    return " ".join(Heading(heading).besides(*general, "share"))


def words_of(heading: Cell) -> list[str]:
    return [word.text for word in _read(heading)]


def name_key(heading: Cell) -> str:
    """For finding a column by name: "sp_ratio", "SP ratio" and "S/P Ratio" are the same."""
    return re.sub(r"[\W_]+", "", folded(heading)) or folded(heading)


@lru_cache(maxsize=2048)
def _read(heading: Cell) -> tuple[Word, ...]:
    """Two words that a list has together, such as "not infected", are one."""
    texts = _WORD.findall(folded(_CAMEL_CASE.sub(" ", str(heading))).replace("_", " "))
    words: list[Word] = []
    for place, text in enumerate(texts):
        if words and (kinds := _listed(pair := f"{words[-1].text} {text}")):
            words[-1] = Word(pair, kinds)
        elif "link" not in _listed(text) or place in (0, len(texts) - 1):
            words.append(Word(text, _listed(text) or _guessed(text)))
    return tuple(words)


@lru_cache(maxsize=2048)
def _listed(text: str) -> frozenset[Kind]:
    beginnings = (f"{text[:end]}*" for end in range(text.find(" ") + 2, len(text) + 1))
    kinds = {kind for form in (text, *beginnings) for kind in _LISTED.get(form, ())}
    return frozenset(kinds | {whole for whole, parts in _GATHERED.items() if kinds & parts})


@lru_cache(maxsize=2048)
def _guessed(text: str) -> frozenset[Kind]:
    """By its ending, as a misspelt "positive", or as "idanimal" run together."""
    forms = [f"*{text[start:]}" for start in range(_SHORTEST_STEM, len(text))]
    forms += get_close_matches(text, _OFTEN_MISSPELT, 1, 0.87) if 6 < len(text) < 11 else []
    joined = _listed(text.removeprefix("id").removesuffix("id")) & {"animal", "specimen", "herd"}
    return next(filter(None, map(_listed, forms)), joined)
