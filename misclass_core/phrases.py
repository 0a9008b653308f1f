"""Putting messages and the user's own words together."""

from collections.abc import Sequence
from functools import reduce

from misclass_core.messages import Message

Text = Message | str
LONGEST_QUOTATION = 60


class Advised(Message):
    """A warning, and the flag that would settle it, which has no place on a signed page."""

    __slots__ = ("advice",)

    def __init__(self, warning: Message, advice: Message) -> None:
        super().__init__(warning.text, **warning.values)
        self.advice = advice


def with_advice(message: Message) -> Message:
    return sentences(message, message.advice) if isinstance(message, Advised) else message


def introduced(opening: Message, message: Message) -> Message:
    whole = sentences(opening, message)
    return Advised(whole, message.advice) if isinstance(message, Advised) else whole


def named(name: Text, message: Message) -> Message:
    """After the name of its test, if there is one."""
    short = shortened(name) if isinstance(name, str) else name
    return introduced(Message("{test}:", test=short), message) if name else message


def sentences(first: Message, *more: Text) -> Message:
    return reduce(lambda a, b: Message("{sentence} {next}", sentence=a, next=b), more, first)


def listed(items: Sequence[Text], most: int = 8, total: int | None = None) -> Text:
    """The first few items, and how many more there are (of `total`, if not all were passed)."""
    shown = items[0]
    for item in items[1:most]:
        shown = Message("{items}, {item}", items=shown, item=item)
    rest = (total or len(items)) - min(most, len(items))
    return Message("{items} and {rest:count} more", items=shown, rest=rest) if rest else shown


def rows_named(places: Sequence[int | str], most: int = 8) -> Message:
    if len(places) == 1:
        return Message("row {row}", row=str(places[0]))
    shown = [str(place) for place in places[:most]]
    return Message("rows {rows}", rows=listed(shown, most, len(places)))


def all_quoted(texts: Sequence[str], most: int = 8) -> Text:
    return listed([quoted(text) for text in texts[:most]], most, len(texts))


def shortened(text: str, longest: int = LONGEST_QUOTATION) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def quoted(text: str) -> str:
    return f'"{shortened(text)}"'
