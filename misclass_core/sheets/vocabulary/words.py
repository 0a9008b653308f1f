"""What one cell says: a result in words, a code, or a number."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Literal

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import Cell, folded
from misclass_core.sheets.vocabulary import any_of

Result = Literal["positive", "negative", "inconclusive", "missing"]
RESULTS: tuple[Result, ...] = ("positive", "negative", "inconclusive", "missing")


def _any(*lists: str) -> str:
    return any_of("results", *lists)


NEGATION = f"{_any('negation')} ?"
_SOUGHT = f"(?:{_any('sought')} ?)?"
_STRONG, _SAMPLE = _any("strong"), any_of("rows", "sample")
_WORDS: dict[Result, str] = {
    "positive": rf"\++|(?:{_STRONG} )?{_SOUGHT}{_any('positive', 'reacting')}(?: {_STRONG})?",
    "negative": f"{_SOUGHT}(?:{_any('negative')}|{NEGATION}{_SOUGHT}{_any('reacting')})",
    "inconclusive": _any("inconclusive"),
    "missing": f"|{_any('missing', 'gap')}|{NEGATION}{_any('done')}"
    f"|(?:{_SAMPLE} )?{_any('spoiled')}(?: {_SAMPLE})?",
}
# These are results in a column of results, but as often something else: sex, vaccination, a dash.
_CODES: dict[Result, str] = {
    "positive": rf"1(?:[.,]0+)?(?:e\+0+)?|p|r|{_any('yes')}",
    "negative": rf"0(?:[.,]0+)?(?:e\+0+)?|n|nr|-|{_any('no')}",
    "inconclusive": "i",
}
_HYPHEN_IN_WORD = re.compile(r"(?<=[a-z])[-_.] ?(?=[a-z])")
_WORD_WITH_SIGN = re.compile(r"(.+?) ?\(?([+-])\+*\)?")
_NUMBER = re.compile(r"[<>=≤≥ ]*[-+]?[.,]?\d[\d.,:/ -]*(e[-+]?\d+)? ?%?")
_WHOLE = re.compile(
    r"(\d{1,15}|[1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:[.,]00?)?(?: ?\([\d.,]+ ?%?\))?"
)
_WITH_EXPONENT = re.compile(r"\d(?:[.,]\d+)?e\+\d\d?")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}.*|\d\d?[-/ ][a-z]{3}[-/ ]\d{2,4}")
_WORD_AND_NUMBER = re.compile(
    r"(?P<before>[a-z][a-z .-]{0,30}?)? ?(?:- |\()?(?P<number>[<>=≤≥]* ?-?\d[\d.,:/]*%?)\)?"
    r"(?: (?:- |\()?(?P<after>[a-z][a-z .-]{0,30})\)?)?"
)


def plain(cell: Cell) -> str:
    """Without the punctuation that does not change a word: "Non-reactive." or "(+)"."""
    text = _HYPHEN_IN_WORD.sub(" ", folded(cell)).rstrip(".").lstrip("'")
    return text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text


@lru_cache(maxsize=4096)
def word_meaning(cell: Cell) -> Result | None:
    """The meaning of a word that can only be a result."""
    text = plain(cell)
    if signed := _WORD_WITH_SIGN.fullmatch(text):
        meaning: Result = "positive" if signed[2] == "+" else "negative"
        if re.fullmatch(_WORDS[meaning], signed[1]):
            return meaning
    return _look_up(text, _WORDS)


@lru_cache(maxsize=4096)
def code_meaning(cell: Cell) -> Result | None:
    return _look_up(plain(cell), _CODES)


def is_result_word(cell: Cell) -> bool:
    return word_meaning(cell) not in (None, "missing")


def is_yes_or_no(cell: Cell) -> bool:
    """As a questionnaire is answered. N alone is also the partner of P."""
    return bool(re.fullmatch(_any("yes", "no"), plain(cell)))


def is_gap(cell: Cell) -> bool:
    return cell == "" or bool(re.fullmatch(_any("gap"), plain(cell)))


def says_no_amplification(cell: Cell) -> bool:
    """What thermal cyclers write for a well that never crossed the threshold."""
    return bool(re.fullmatch(_any("unamplified"), plain(cell)))


def split_result(cell: Cell) -> tuple[Result, str] | None:
    """A word with its number, such as "Reagente (1:200)" or "0.82 POS"."""
    parts = _WORD_AND_NUMBER.fullmatch(folded(cell))
    if not parts or bool(parts["before"]) == bool(parts["after"]):
        return None
    meaning = word_meaning((parts["before"] or parts["after"]).strip())
    return (meaning, parts["number"]) if meaning and meaning != "missing" else None


def looks_numeric(cell: Cell) -> bool:
    """Also a titre, a censored value or a date."""
    return not isinstance(cell, str) or bool(_NUMBER.fullmatch(folded(cell)))


@lru_cache(maxsize=4096)
def whole_number(cell: Cell) -> int | None:
    """A number of animals, also written as "1,250", "1e+05" or "12 (5.3%)"."""
    if _WITH_EXPONENT.fullmatch(text := folded(cell)):
        text = folded(float(text.replace(",", ".")))
    parts = _WHOLE.fullmatch(text)
    return int(re.sub(r"\D", "", parts[1])) if parts else None


def rough_number(cell: Cell) -> float | None:
    """Good enough as evidence. The figures come from `MeasureReader`, which asks when in doubt."""
    text = re.sub(r"^[<>=≤≥ ]*(1 ?[:/])?|%$", "", folded(cell)).replace(",", ".")
    return float(text) if re.fullmatch(r" ?-?\d*\.?\d+ ?", text) else None


def is_date(cell: Cell) -> bool:
    return bool(_DATE.fullmatch(folded(cell)))


class Glossary:
    def __init__(self, explained: Mapping[Result, Iterable[str]]) -> None:
        self._taught: dict[str, Result] = {}
        for result, words in explained.items():
            for word in words:
                if self._taught.setdefault(plain(word), result) != result:
                    raise InputError(
                        Message("{word} was given two meanings. Keep one.", word=quoted(word))
                    )

    def taught(self, cell: Cell) -> Result | None:
        return self._taught.get(plain(cell))

    def has_other_number_for(self, meaning: Result) -> bool:
        return any(word.isdigit() and meant == meaning for word, meant in self._taught.items())

    def meaning(self, cell: Cell) -> Result | None:
        known = self.taught(cell) or word_meaning(cell) or code_meaning(cell)
        with_number = None if known else split_result(cell)
        return with_number[0] if with_number else known

    def is_result(self, cell: Cell) -> bool:
        return cell != "" and self.meaning(cell) is not None

    def is_result_or_number(self, cell: Cell) -> bool:
        return looks_numeric(cell) or self.is_result(cell)


def _look_up(text: str, patterns: dict[Result, str]) -> Result | None:
    return next((result for result, words in patterns.items() if re.fullmatch(words, text)), None)
