"""Text for the PDF, in fonts that have its letters.

Helvetica, which every PDF reader has, covers Western European languages. Other letters are
borrowed from a font on this computer and embedded. A letter that no font has is written as its
code, with a warning, never as an empty box.
"""

import os
import struct
import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

import reportlab
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

PLAIN, BOLD = "Helvetica", "Helvetica-Bold"
_FONT_FOLDERS = (
    Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
    Path("/System/Library/Fonts"),
    Path("/Library/Fonts"),
    Path("/usr/share/fonts"),
    Path(reportlab.__file__).with_name("fonts"),
)
# Those most like Helvetica first, then the large ones for East Asian scripts.
_FONT_FILES = (
    "arial.ttf", "liberationsans-regular.ttf", "dejavusans.ttf", "vera.ttf", "segoeui.ttf",
    "seguisym.ttf", "arial unicode.ttf", "msyh.ttc", "msgothic.ttc", "malgun.ttf",
    "droidsansfallbackfull.ttf", "wqy-zenhei.ttc", "nanumgothic.ttf",
)  # fmt: skip


class Typesetter:
    def __init__(self) -> None:
        self.unprintable: dict[str, None] = {}

    def markup(self, text: str) -> str:
        """For a ReportLab paragraph, which would otherwise obey a herd called <b>."""
        parts = []
        for font, letters in groupby(text, _font_for):
            run = "".join(letters)
            if font is None:
                self.unprintable[text] = None
                parts += [f"[U+{ord(letter):04X}]" for letter in run]
            else:
                parts.append(escape(run) if font == PLAIN else _in_font(font, run))
        return "".join(parts)


def is_western(text: str) -> bool:
    return text.isascii() or all(_font_for(letter) == PLAIN for letter in text)


def _in_font(font: str, text: str) -> str:
    return f'<font name="{font}">{escape(text)}</font>'


@cache
def _font_for(letter: str) -> str | None:
    if letter.encode("cp1252", "ignore"):
        return PLAIN
    if unicodedata.bidirectional(letter) in ("R", "AL"):
        return None  # Arabic and Hebrew would come out backwards
    return next((name for name in _FONT_FILES if ord(letter) in _letters_of(name)), None)


@cache
def _letters_of(name: str) -> frozenset[int]:
    if name not in _installed():
        return frozenset()
    try:
        font = TTFont(name, str(_installed()[name]))
    except (TTFError, OSError, struct.error):  # damaged, or not licensed for embedding
        return frozenset()
    pdfmetrics.registerFont(font)
    return frozenset(code for code, glyph in font.face.charToGlyph.items() if glyph)


@cache
def _installed() -> dict[str, Path]:
    return {path.name.lower(): path for folder in _FONT_FOLDERS for path in folder.rglob("*.[tT]*")}
