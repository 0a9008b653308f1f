"""The kinds of input that a template asks for, and what each accepts."""

from collections.abc import Mapping
from dataclasses import dataclass

from misclass_core.figures import LANGUAGES, Language
from misclass_core.formulas.kinds import LARGEST_COUNT
from misclass_core.messages import Message
from misclass_core.workbooks.formula.wording import First, quoted


@dataclass(frozen=True)
class FreeText:
    style: str


@dataclass(frozen=True)
class Number:
    style: str
    low: float
    high: float
    rule: Message
    whole: bool = False
    also: str = ""  # a further condition on {x}

    def accepts(self, symbol: str) -> str:
        conditions = [f"{symbol} >= {self.low:.10G}", f"{symbol} <= {self.high:.10G}"]
        if self.whole:
            conditions.append(f"{symbol} = INT({symbol})")
        if self.also:
            conditions.append(self.also.format(x=symbol))
        return f"IF(ISNUMBER({symbol}), AND({', '.join(conditions)}), FALSE)"


@dataclass(frozen=True)
class Choice:
    """The keys are the words that code uses; the reader sees their messages."""

    options: Mapping[str, Message]
    style: str = "words"

    @property
    def rule(self) -> Message:
        return Message("choose from the list in the cell")

    def shown(self, language: Language) -> dict[str, str]:
        return {word: option.render(language) for word, option in self.options.items()}

    def word_for(self, typed: object) -> str | None:
        """The key for a key or an option, typed in any language."""
        wanted = " ".join(str(typed).split()).casefold()
        if wanted in self.options:  # which spares loading the translations
            return wanted
        for word, option in self.options.items():
            if wanted in (option.render(language).casefold() for language in LANGUAGES):
                return word
        return None

    def word_formula(self, symbol: str, language: Language) -> First:
        """The key for what the cell holds, or empty text."""
        cases = [
            (f"OR(TRIM({symbol}) = {quoted(shown)}, TRIM({symbol}) = {quoted(word)})", quoted(word))
            for word, shown in self.shown(language).items()
        ]
        return First((f"ISERROR({symbol})", '""'), *cases)

    def accepts(self, symbol: str) -> str:
        return f'{symbol}_word <> ""'


Kind = FreeText | Number | Choice


def is_empty(symbol: str) -> str:
    return f'IF(ISERROR({symbol}), FALSE, TRIM({symbol}) = "")'


WORDS = FreeText("words")
DATE = FreeText("date")
COUNT = Number("count", 0, LARGEST_COUNT, Message("type a whole number, 0 or more"), whole=True)
SIZE = Number("count", 1, LARGEST_COUNT, Message("type a whole number, 1 or more"), whole=True)
# As in the worksheet functions, 10 to 100 means per cent.
ACCURACY = Number(
    "given_percent",
    0,
    100,
    Message("type a percentage, such as 95%"),
    also="{x} > 0, OR({x} <= 1, {x} >= 10)",
)
CONFIDENCE = Number(
    "given_percent",
    0.5,
    99.9999,
    Message("type a percentage from 50% to below 100%, usually 95%"),
    also="OR({x} <= 0.999999, {x} >= 50)",
)
RATES = (ACCURACY, CONFIDENCE)
SHARE = Number("given_share", 1e-6, 1 - 1e-6, Message("type a percentage above 0% and below 100%"))
RATIO = Number("given", 1e-6, 1e6, Message("type a number above 0"))
MEASUREMENT = Number("given", -1e9, 1e9, Message("type a number; for a titre of 1:80, type 80"))
TOO_MANY_ANIMALS = Message("The counts add up to more than 1,000,000,000 animals. Check them.")
