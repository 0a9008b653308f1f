"""Where everything goes: on the form, and on the working sheet behind it."""

from dataclasses import dataclass, field

from misclass_core.messages import Message
from misclass_core.workbooks.blocks import listing
from misclass_core.workbooks.declaration import Box, Remark, Rows, Step
from misclass_core.workbooks.edition import Edition

# In pixels. A margin, the left pane, a gutter and the right pane.
FORM_WIDTHS = (28, 218, 96, 96, 86, 16, *[78] * 9)
WORKING_WIDTHS = (400, 190, *[140] * 16)
ROW_HEIGHT = 20
_LEFT, _RIGHT, _WHOLE, _WITH_MARGIN = range(1, 5), range(6, 15), range(1, 15), range(15)
_LINE_HEIGHTS = {"sentence": 19, "warnings": 16, "method_note": 14}
_MORE_ROWS = Message(
    "For more rows: select this row and the one above by their numbers, right-click, and choose "
    "Unhide (Show Rows)."
)


@dataclass(frozen=True)
class Placed:
    row: int
    column: int
    width: int
    box: Box


@dataclass
class Sheet:
    name: str
    widths: tuple[int, ...]
    placed: list[Placed] = field(default_factory=list)
    heights: dict[int, int] = field(default_factory=dict)
    end: int = 0  # the first free row

    def add(self, *panes: tuple[range, Rows], height: int | None = None) -> None:
        """Put panes side by side, below what is there."""
        for columns, rows in panes:
            for number, row in enumerate(rows, self.end):
                column = columns.start
                for box in row:
                    width = box.width or columns.stop - column
                    self.placed.append(Placed(number, column, width, box))
                    column += width
        if height:
            self.heights[self.end] = height
        self.end += max(len(rows) for _, rows in panes)

    def space(self) -> None:
        self.add((_WHOLE, [[]]), height=7)


def form_sheet(edition: Edition) -> Sheet:
    template = edition.template
    sheet = Sheet(Message("Form").render(edition.language), FORM_WIDTHS)
    introduction = Message("{purpose} Type in the yellow cells.", purpose=template.purpose)
    sheet.add((_WHOLE, [[Box(template.title, "title", 0)]]), height=34)
    sheet.add((_WHOLE, [[Box(introduction, "subtitle", 0)]]))
    sheet.space()
    sheet.add(*_letterhead(edition))
    sheet.space()
    sheet.add((_LEFT, template.left), (_RIGHT, template.right))
    sheet.space()
    warning_lines = template.warning_lines + (1 if edition.standalone else 2)  # the edition's own
    lines = {"sentence": template.sentence_lines, "warnings": warning_lines}
    for symbol, line_height in _LINE_HEIGHTS.items():
        height = lines.get(symbol, 2) * line_height + 6
        sheet.add((_WHOLE, [[Box(symbol, symbol, 0)]]), height=height)
    sheet.add((_WHOLE, [[Box(_edition_note(edition), "footer", 0)]]))
    if template.below:
        sheet.add((_WITH_MARGIN, template.below))
        sheet.add((_WHOLE, [[Box(_MORE_ROWS, "hint", 0)]]))
    return sheet


def _edition_note(edition: Edition) -> Message:
    if edition.standalone:
        return Message("misclass, standalone edition. Every step is shown on the second sheet.")
    return Message("misclass, add-in edition. Every step is shown on the second sheet.")


def _letterhead(edition: Edition) -> list[tuple[range, Rows]]:
    def entry(name: str, width: int, label_width: int = 1) -> list[Box]:
        return [Box(edition.inputs[name].label, "label", label_width), Box(name, "input", width)]

    date = [Box(edition.inputs["date"].label, "label_right"), Box("date", "input", 0)]
    return [
        (_LEFT, [entry("laboratory", 0), entry("farm", 0)]),
        (_RIGHT, [entry("test", 0, 2), [*entry("veterinarian", 4, 2), *date]]),
    ]


def working_sheet(edition: Edition) -> Sheet:
    sheet = Sheet(Message("Working").render(edition.language), WORKING_WIDTHS)
    columns = range(len(WORKING_WIDTHS))
    note = Message("The steps behind the form, each with its symbol, value and formula.")
    sheet.add((columns, [[Box(Message("Working"), "title", 0)]]), height=34)
    sheet.add((columns, [[Box(note, "subtitle", 0)]]))
    for section in sorted(edition.sections, key=lambda section: section.rows):
        if steps := [step for step in section.steps if step.name in edition.used]:
            sheet.add((columns, [[], [Box(section.title, "heading", 0)]]))
            sheet.add((columns, [_explained(edition, step) for step in steps]))
            here = [step.name for step in steps if step.name not in edition.on_form]
            if section.rows and here:
                sheet.add((columns, _listed(here, section.rows)))
    return sheet


def _explained(edition: Edition, step: Step) -> list[Box]:
    value = Box(step.name)
    if step.name in edition.on_form:
        value = Box(Message("on the form"), "symbol")
    elif edition.lengths[step.name]:
        value = Box(Message("in the list below"), "symbol")
    row = [Box(step.label, "label"), Box(Remark(step.name), "hint"), value]
    # A sentence needs the rest of the row, and its formula would explain nothing.
    if step.style == "text":
        return row
    return [*row, Box(Remark(f"= {edition.bare_formula(step)}"), "hint")]


def _listed(symbols: list[str], length: int) -> Rows:
    captions = [Box(Remark(symbol), "caption") for symbol in ("row", *symbols)]
    return [captions, *listing([Box(1, "symbol"), *map(Box, symbols)], length)]
