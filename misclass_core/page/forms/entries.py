"""What was typed into a form's boxes: its values, and which boxes are at fault."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

from misclass_core.figures import Language, write_figure
from misclass_core.messages import InputError, Message
from misclass_core.phrases import Text
from misclass_core.workbooks import edition_of, kinds
from misclass_core.workbooks.calculation import Calculation
from misclass_core.workbooks.declaration import Input, Ref, Template
from misclass_core.workbooks.settings import read_typed


def key_of(ref: Ref) -> str:
    return f"{ref.symbol}.{ref.position}" if ref.position else ref.symbol


def is_percentage(kind: kinds.Kind) -> bool:
    return kind.style in ("given_percent", "given_share")


def default_of(item: Input, language: Language) -> str:
    """What an untouched box stands for. No number has one: the example's would pass unseen."""
    if isinstance(item.kind, kinds.Choice):
        return item.example or ""
    return item.label.render(language) if isinstance(item.example, Message) else ""


class Entries:
    def __init__(self, template: Template, typed: Mapping[str, str], language: Language) -> None:
        self.template, self.language = template, language
        self.inputs = {ref: item for item in template.inputs for ref in chain(*item.refs)}
        self._cells: dict[Ref, Any] = {}
        self._misread: dict[Ref, Text] = {}
        for ref, item in self.inputs.items():
            text = typed.get(key_of(ref), "").strip() or default_of(item, language)
            try:
                self._cells[ref] = _read(item.kind, text)
            except InputError as error:
                self._cells[ref] = text
                self._misread[ref] = self._at(ref, error.reason)
        filled = (r for r, item in self.inputs.items() if item.rows and self._cells[r] is not None)
        self.rows_in_use = sorted({ref.position for ref in filled})
        self.length = max(self.rows_in_use, default=-1) + 1

    @cached_property
    def values(self) -> dict[str, Any]:
        """As `read_filled` gives them."""

        def value(item: Input) -> Any:
            rows = [[self._cells[ref] for ref in row] for row in item.refs]
            return rows[: self.length] if item.rows else rows if item.parts else rows[0][0]

        return {item.name: value(item) for item in self.template.inputs}

    @cached_property
    def calculation(self) -> Calculation:
        return Calculation(edition_of(self.template.name, True, self.language), self.values)

    @property
    def prompt(self) -> str:
        """What the form itself would ask for next."""
        return str(self.calculation["problem"])

    @cached_property
    def faults(self) -> dict[Ref, Text]:
        """A box that is only empty as yet has none, unless its row has been started."""
        return dict(self._in_rows()) | self._misread or dict(self._between_inputs())

    def name_of(self, ref: Ref) -> Text:
        item = self.inputs[ref]
        if item.rows:
            return Message("{label}, row {row}", label=item.label, row=ref.position + 1)
        if not item.parts:
            return item.label
        row, column = divmod(list(chain(*item.parts)).index(ref.symbol), 2)
        return f"{self._cells[Ref(f'row_{row + 1}')]}, {self._cells[Ref(f'column_{column + 1}')]}"

    def _at(self, ref: Ref, rule: Text) -> Message:
        label = self.inputs[ref].label if self.inputs[ref].parts else self.name_of(ref)
        return Message("{label}: {rule}.", label=label, rule=rule)

    def _in_rows(self) -> Iterator[tuple[Ref, Text]]:
        for position in self.rows_in_use:
            row = {Ref(item.name, position): item for item in self.template.inputs if item.rows}
            gaps = [ref for ref, item in row.items() if item.required and self._cells[ref] is None]
            yield from (
                (ref, Message("Fill in: {label}.", label=self.name_of(ref))) for ref in gaps
            )
            if gaps or not self._misread.keys().isdisjoint(row):
                continue
            for condition, fault in self.template.row_checks:
                if self.calculation.holds(condition, next(iter(row))):
                    said = Message("Row {row}: {fault}.", row=position + 1, fault=fault)
                    blamed = self.calculation.edition.inputs_behind(condition)
                    yield from ((ref, said) for ref in row if ref.symbol in blamed)

    def _between_inputs(self) -> Iterator[tuple[Ref, Text]]:
        """The form's own check, at the boxes that it looks at. A whole list is not marked."""
        calculation = self.calculation
        if not calculation["valid"]:
            return
        for condition, _ in self.template.checks:
            if calculation.holds(condition):
                blamed = calculation.edition.inputs_behind(condition)
                refs = [
                    r for r, item in self.inputs.items() if item.name in blamed and not item.rows
                ]
                yield from ((ref, self.prompt) for ref in refs if self._cells[ref] is not None)
                return


def _read(kind: kinds.Kind, text: str) -> Any:
    """Beside a per cent sign, 0.5 is half of one per cent, as in a spreadsheet's cell."""
    is_bare = text and is_percentage(kind) and kind not in kinds.RATES and "%" not in text
    return read_typed(kind, f"{text}%" if is_bare else text)


def example_typed(template: Template, language: Language) -> dict[str, str]:
    calculation = Calculation(edition_of(template.name, True, language), {})

    def text(item: Input, value: Any) -> str:
        if isinstance(item.kind, kinds.Number):
            return write_figure(value * (100 if is_percentage(item.kind) else 1), "given", language)
        return str(item.example if isinstance(item.kind, kinds.Choice) else value)

    return {
        key_of(ref): text(item, value)
        for item in template.inputs
        for ref in chain(*item.refs)
        if (value := calculation.cell(ref)) is not None
    }
