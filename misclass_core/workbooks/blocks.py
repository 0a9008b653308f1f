"""The rows that forms are made of.

The left pane has a wide column for labels and three more. The right pane has nine narrow ones.
"""

from collections.abc import Sequence

from misclass_core.messages import Message
from misclass_core.workbooks.declaration import Box, Chart, Input, Ref, Rows
from misclass_core.workbooks.kinds import Choice

RIGHT_LABEL = 3
GAP: list[Box] = []


def heading(title: Message | None) -> list[Box]:
    return [Box(title, "heading", 0)]


def ask(item: Input, hint: Message | None = None, label_width: int = 1) -> list[Box]:
    hint = hint or (None if item.required else Message("optional"))
    width = 2 if isinstance(item.kind, Choice) else 1
    entry = Box(item.name, "input", width)
    return [Box(item.label, "label", label_width), entry, Box(hint, "hint", 0)]


def captions(*titles: Message, width: int = 1, label_width: int = RIGHT_LABEL) -> list[Box]:
    return [Box(None, "caption", label_width), *(Box(title, "caption", width) for title in titles)]


def show(
    label: Message | str,
    *symbols: str | None,
    look: str = "result",
    width: int = 1,
    label_width: int = RIGHT_LABEL,
) -> list[Box]:
    return [Box(label, f"{look}_label", label_width), *(Box(s, look, width) for s in symbols)]


def limit_captions() -> tuple[Message, Message, Message]:
    return Message("Estimate"), Message("Lower limit"), Message("Upper limit")


def table_of_counts(corner: Message) -> Rows:
    total = Message("Total")
    top = [
        Box(corner, "corner"),
        Box("column_1", "input_caption"),
        Box("column_2", "input_caption"),
    ]
    return [
        [*top, Box(total, "caption")],
        [Box("row_1", "input"), Box("a", "input"), Box("b", "input"), Box("row_1_total", "total")],
        [Box("row_2", "input"), Box("c", "input"), Box("d", "input"), Box("row_2_total", "total")],
        [
            Box(total, "total_label"),
            *(Box(symbol, "total") for symbol in ("column_1_total", "column_2_total", "total")),
        ],
    ]


def listing(columns: Sequence[Box], length: int) -> Rows:
    """The same boxes in each row. A symbol is a list; the number 1 is the row's number."""

    def in_row(box: Box, position: int) -> Box:
        content: Ref | int | None = None
        if isinstance(box.content, str):
            content = Ref(box.content, position)
        elif isinstance(box.content, int):
            content = box.content + position
        return Box(content, box.look, box.width)

    return [[in_row(box, position) for box in columns] for position in range(length)]


def chart(drawn: Chart, height: int, beside: Rows = (GAP,)) -> Rows:
    """Over the pane's width, or what the first row of `beside` leaves of it."""
    first, *others = beside
    return [[*first, Box(drawn, width=0, height=height)], *others, *[GAP] * (height - len(beside))]
