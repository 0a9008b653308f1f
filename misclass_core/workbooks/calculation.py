"""The value of every cell of an edition, for given inputs."""

from collections.abc import Mapping
from typing import Any

from misclass_core.messages import InputError, Message
from misclass_core.workbooks.declaration import Input, Ref
from misclass_core.workbooks.edition import Edition
from misclass_core.workbooks.formula.evaluation import evaluate
from misclass_core.workbooks.kinds import Choice

_ANYWHERE = Ref("ready")  # a cell outside any list


class Calculation:
    """Inputs that are not given keep the template's example; None empties one."""

    def __init__(self, edition: Edition, values: Mapping[str, Any]) -> None:
        self.edition = edition
        self._cells: dict[Ref, Any] = {}
        examples = examples_kept(edition, values)
        for item in edition.inputs.values():
            self._fill(item, values.get(item.name, examples.get(item.name)))

    def _fill(self, item: Input, value: Any) -> None:
        if isinstance(value, Message):
            value = value.render(self.edition.language)
        elif isinstance(item.kind, Choice) and (word := item.kind.word_for(value)):
            value = item.kind.shown(self.edition.language)[word]
        self._cells |= {ref: None for row in item.refs for ref in row}
        if value is not None:
            for refs, row in zip(item.refs, _as_rows(item, value), strict=False):
                self._cells |= dict(zip(refs, row, strict=True))

    def cell(self, ref: Ref) -> Any:
        if ref not in self._cells:
            formula = self.edition.formulas[ref.symbol]
            self._cells[ref] = evaluate(formula, lambda symbol: self._meaning(symbol, ref))
        return self._cells[ref]

    def __getitem__(self, name: str) -> Any:
        """An input or a step: one value, or the rows of a range."""
        return self._meaning(f"{name}.all", _ANYWHERE)

    def holds(self, condition: str, within: Ref = _ANYWHERE) -> bool:
        return bool(evaluate(condition, lambda symbol: self._meaning(symbol, within)))

    def _meaning(self, symbol: str, within: Ref) -> Any:
        meant = self.edition.resolve(symbol, within)
        if isinstance(meant, list):
            return [[self.cell(ref) for ref in row] for row in meant]
        return self.cell(meant) if isinstance(meant, Ref) else meant


def examples_kept(edition: Edition, values: Mapping[str, Any]) -> dict[str, Any]:
    """A list is one example: none of its columns stays once another is given."""
    given = [edition.template.input(name) for name in values]
    has_own_list = any(item.rows for item in given)
    return {
        item.name: item.example
        for item in edition.inputs.values()
        if item.name not in values and item.example is not None and not (item.rows and has_own_list)
    }


def _as_rows(item: Input, value: Any) -> list[list[Any]]:
    rows = value if isinstance(value, list | tuple) else [value]
    rows = [list(row) if isinstance(row, list | tuple) else [row] for row in rows]
    height, width = len(item.refs), len(item.refs[0])
    if item.rows and len(rows) > height:
        raise InputError(f"{item.name} has room for {height} rows, and {len(rows)} were given.")
    if any(len(row) != width for row in rows) or (not item.rows and len(rows) != height):
        shape = "a list, such as 3;0;12" if item.rows else "one value"
        raise InputError(f"{item.name} takes {'four counts, as 6,2;1,4' if item.parts else shape}.")
    return rows
