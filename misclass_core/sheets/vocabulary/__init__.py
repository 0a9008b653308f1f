"""The words of results and headings, as data: each .toml file here is one language.

A list is text with commas between its entries. Case and accents do not matter, a space may be
missing from what is read, and * stands for any letters at an end of a word. en.toml explains
each list; another language gives those that it has words for.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

from misclass_core.sheets.cells.sheet import folded

LANGUAGES = [
    tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*.toml"))
]


def entries(section: str, name: str) -> list[str]:
    """Of one list, in every language."""
    text = ",".join(language.get(section, {}).get(name, "") for language in LANGUAGES)
    return list(dict.fromkeys(filter(None, map(str.strip, folded(text).split(",")))))


@cache
def any_of(section: str, *names: str) -> str:
    """A regular expression for folded text."""
    escaped = (re.escape(entry) for name in names for entry in entries(section, name))
    return "(?:{})".format("|".join(escaped).replace(r"\ ", " ?").replace(r"\*", r"\w*"))


MONTHS = [re.compile(any_of("months", str(number))) for number in range(1, 13)]
