"""The words in which laboratories write a result, in English, Portuguese and Spanish."""

import re
from functools import lru_cache
from typing import Literal

from misclass_core.sheets.cells.sheet import Cell, folded

Result = Literal["positive", "negative", "inconclusive", "missing"]
RESULTS: tuple[Result, ...] = ("positive", "negative", "inconclusive", "missing")

_NOT = r"(?:not?|non|nao|n) ?"
_SOUGHT = r"(?:(?:antibod(?:y|ies)|anticorpos?|anticuerpos?|antigeno?|dna|rna|adn|arn|virus) )?"
_REACTS = (
    r"(?:s[eo]r+o ?)?(?:reagente|reactiv[eoa]|reativ[oa]|reactora?|reaccionante|reacting)"
    r"|dete(?:cted|ctable|ctad[oa]s?|ctavel|tad[oa])|se detecta|isolated|isolad[oa]|aislad[oa]"
    r"|infected|infectad[oa]|protected|protegid[oa]|diseased|doente|enferm[oa]"
)
# Each pattern must match a whole cell: "não reagente" contains "reagente".
_WORDS: dict[Result, str] = {
    "positive": r"(?:s[eo]r+o ?)?positi(?:v[eoa]?|e?f)|posit|pos|\++|\+ve|present|presente"
    rf"|{_SOUGHT}(?:{_REACTS})"
    r"|strong(?:ly)? (?:pos|positive|reactive)|(?:fortemente|fuertemente) (?:positivo|reagente)"
    r"|positivo (?:forte|fuerte)|presence|presenca|presencia",
    "negative": rf"(?:s[eo]r+o ?)?negati(?:v[eoa]?|e?f)|negat|neg|-ve|absent|ausente|absence"
    rf"|ausencia|{_SOUGHT}(?:{_NOT}|un|in)(?:{_REACTS})|none detected|healthy|sadi[oa]|san[oa]",
    "inconclusive": r"inconclusiv[eoa]|inconcl?|inc|inconclu(?:s[oa]|yente)|no concluyente"
    r"|nao conclusiv[oa]|suspect(?:ed)?|suspicious|susp|suspeit[oa]|sospechos[oa]|sosp"
    r"|doubt(?:ful)?|dubious|duvidos[oa]|dudos[oa]|equivocal|equivoco|indeterminate"
    r"|indeterminad[oa]|indet|borderline|limitrofe|gr[ae]y zone|zona (?:cinza|gris)"
    r"|\+/?-|±|inconclusive reactor",
    "missing": r"|n/a|na|nan|null|missing|nt|s/r|s/d|qns|pending|pendente|pendiente|faltante"
    r"|not (?:tested|done|sampled|received|available)|untested|no (?:result|sample|data)"
    r"|(?:nao|no) (?:testad|realizad|analisad|analizad|coletad|procesad|processad|recebid)[oa]"
    r"|(?:sem|sin) (?:resultado|amostra|muestra|dados?|datos?)|invalid[oa]?|rejected"
    r"|(?:amostra |muestra |sample )?(?:insuff?iciente?|ha?emol[iy][sz](?:ed|ad[oa])"
    r"|inadequada|inadecuada|impropria|no apta|rejeitada|rechazada|unsuitable)(?: sample)?",
}
# These are results in a column of results, but as often something else: sex, vaccination, a dash.
_CODES: dict[Result, str] = {
    "positive": r"1(?:[.,]0+)?(?:e\+0+)?|p|r|y|yes|sim|si|true|verdadeiro|verdadero",
    "negative": r"0(?:[.,]0+)?(?:e\+0+)?|n|nr|-|no|nao|false|falso",
    "inconclusive": r"i",
}
_HYPHEN_IN_WORD = re.compile(r"(?<=[a-z])[-_.] ?(?=[a-z])")
_WORD_WITH_SIGN = re.compile(r"(.+?) ?\(?([+-])\+*\)?")
_NUMBER = re.compile(r"[<>=≤≥ ]*[-+]?[.,]?\d[\d.,:/ -]*(e[-+]?\d+)? ?%?")
_WHOLE = re.compile(
    r"(\d{1,15}|[1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:[.,]00?)?(?: ?\([\d.,]+ ?%?\))?"
)
_WITH_EXPONENT = re.compile(r"\d(?:[.,]\d+)?e\+\d\d?")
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
    return bool(re.fullmatch(r"y|yes|sim|si|no|nao|true|false|verdadei?ro|falso", plain(cell)))


def says_no_amplification(cell: Cell) -> bool:
    """What thermal cyclers write for a well that never crossed the threshold."""
    return bool(re.fullmatch(r"undet(ermined)?|no (ct|cq|amp(lification)?)", plain(cell)))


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


def _look_up(text: str, patterns: dict[Result, str]) -> Result | None:
    return next((result for result, words in patterns.items() if re.fullmatch(words, text)), None)
