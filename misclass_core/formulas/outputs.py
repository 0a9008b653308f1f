"""The figures that a function offers, and each way of showing them in cells."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from misclass_core.figures import Style, write_figure
from misclass_core.formulas import meaning
from misclass_core.messages import InputError, Message, MisclassError, UndefinedError
from misclass_core.stats.measure import Unestimated

Shown = float | str
Rows = list[list[Shown]]
Result = Any  # one of the frozen results of `stats`; outputs name its attributes

# Excel shows #VALUE! for a whole array if any text in it is longer.
LONGEST_TEXT_IN_ARRAY = 255
_NO_BOUNDS = ((0, math.inf), (-1, 1), (-math.inf, 1))


def failure_text(error: MisclassError) -> str:
    return f"{'#INPUT' if isinstance(error, InputError) else '#UNDEFINED'}: {error.render()}"


def is_failure(shown: object) -> bool:
    return isinstance(shown, str) and shown.startswith(("#INPUT", "#UNDEFINED"))


def fit_for_array(shown: Shown) -> Shown:
    if isinstance(shown, str) and len(shown) > LONGEST_TEXT_IN_ARRAY:
        return shown[: LONGEST_TEXT_IN_ARRAY - 1] + "…"
    return shown


def to_cell(value: float | str) -> Shown:
    """Always a float: a large integer would travel as 64 bits, which 32-bit Excel cannot hold."""
    if isinstance(value, str):
        return value
    if math.isnan(value):
        raise FloatingPointError("not a number")
    return write_figure(value, "number") if math.isinf(value) else value + 0.0


@dataclass(frozen=True)
class Output:
    """The result's attribute of the same name, unless `get` says otherwise.

    With `has_limits` it is a `Measure`; with `is_block`, a list of rows.
    """

    name: str
    label: str
    style: Style = "number"
    has_limits: bool = False
    is_block: bool = False
    get: Callable[[Result], Any] | None = None
    applies: Callable[[Result], bool] = lambda _: True

    def find(self, result: Result) -> Any:
        return self.get(result) if self.get else getattr(result, self.name)

    def value(self, result: Result) -> Shown | Rows:
        found = self.find(result)
        if self.is_block:
            return [[to_cell(cell) for cell in row] for row in found]
        return to_cell(found.value if self.has_limits else found)

    def limit(self, side: int, result: Result) -> Shown:
        return to_cell(self.find(result).limits[side])

    def interval(self, result: Result) -> Rows:
        measure = self._informative(result)
        try:
            limits = [to_cell(limit) for limit in measure.limits]
        except UndefinedError as error:
            limits = [fit_for_array(failure_text(error))] * 2
        try:
            return [[to_cell(measure.value), *limits]]
        except UndefinedError as error:
            return [[fit_for_array(failure_text(error)), *limits]]

    def text(self, result: Result) -> str:
        found = self._informative(result)
        if not self.has_limits:
            return found if isinstance(found, str) else write_figure(found, self.style)
        value = None if isinstance(found, Unestimated) else found.value
        try:
            return str(meaning.phrase(value, found.limits, self.style, result.conf))
        except UndefinedError:
            return f"{write_figure(found.value, self.style)} (no confidence limits)"

    def _informative(self, result: Result) -> Any:
        """With no estimate and limits that rule nothing out, the reason is all there is to say."""
        found = self.find(result)
        if isinstance(found, Unestimated) and found.limits in _NO_BOUNDS:
            raise UndefinedError(found.reason)
        return found

    def table_row(self, result: Result) -> list[Shown]:
        try:
            shown = self.interval(result) if self.has_limits else self.value(result)
        except UndefinedError as error:
            shown = failure_text(error)
        return [self.label, *(shown[0] if isinstance(shown, list) else [shown])]


@dataclass(frozen=True)
class Request:
    """What one value of the `output` argument asks for. `width` is 0 for a block of any size.

    `part` says which of the main measure's estimate, lower and upper it is, if any.
    """

    show: Callable[[Result], Shown | Rows]
    width: int = 1
    part: slice | None = None


@dataclass(frozen=True)
class Outputs:
    """The first output is the default. `sentence` is the "text", with outputs as `{fields}`.
    `rows` gives those of the "table", where they are not the listed outputs.
    """

    listed: tuple[Output, ...]
    sentence: str | Callable[[Result], str] = ""
    title: Callable[[Result], str] | None = None
    rows: Callable[[Result], Iterable[Output]] | None = None

    @cached_property
    def requests(self) -> dict[str, Request]:
        requests = {
            "table": Request(self._table, width=0),
            "text": Request(self._text),
            "note": Request(lambda result: " ".join(map(str, getattr(result, "notes", ())))),
        }
        for output in self.listed:
            requests[output.name] = Request(output.value, width=0 if output.is_block else 1)
            if output.has_limits:
                requests |= _measure_requests(output, f"{output.name}.")
        if self.main:
            requests |= _measure_requests(self.main, "")
        elif self.listed[0].style != "p":
            requests.setdefault("estimate", requests[self.listed[0].name])
        return requests

    @cached_property
    def main(self) -> Output | None:
        """The measure that a bare "lower", "upper" or "ci" refers to, if that is beyond doubt."""
        measures = [output for output in self.listed if output.has_limits]
        first = self.listed[0]
        return measures[0] if measures and (first.has_limits or first.style == "p") else None

    @cached_property
    def words(self) -> tuple[str, ...]:
        """What to offer in help and messages; a measure's own limits are shown by one example."""
        words = [output.name for output in self.listed]
        if self.main:
            words += ["lower", "upper", "ci"]
        others = [o.name for o in self.listed if o.has_limits and o is not self.main]
        return (*words, *(f"{name}.ci" for name in others[:1]), "table", "text", "note")

    def _text(self, result: Result) -> str:
        self.listed[0].text(result)  # without the main figure there is no sentence
        sentence = self.sentence if isinstance(self.sentence, str) else self.sentence(result)
        return sentence.format_map(_Texts(self.listed, result))

    def _table(self, result: Result) -> Rows:
        listed = self.rows(result) if self.rows else self.listed
        shown = [o for o in listed if not o.is_block and o.applies(result)]
        heading: list[Shown] = [self.title(result) if self.title else "Result", "Value"]
        if any(output.has_limits for output in shown):
            heading += [f"Lower {_level(result)}", f"Upper {_level(result)}"]
        rows = [heading, *(output.table_row(result) for output in shown)]
        with suppress(UndefinedError):  # the rows above give the reason
            notes = getattr(result, "notes", ())
            rows += [[f"Note: {note}"] for note in notes if not _repeats(note, rows)]
        return [[*map(fit_for_array, row), *[""] * (len(heading) - len(row))] for row in rows]


def _repeats(note: Message | str, rows: Rows) -> bool:
    reason = note.values.get("reason") if isinstance(note, Message) else None
    return any(fit_for_array(str(row[1])) == fit_for_array(f"#UNDEFINED: {reason}") for row in rows)


class _Texts:
    def __init__(self, outputs: tuple[Output, ...], result: Result) -> None:
        self.outputs, self.result = outputs, result

    def __getitem__(self, name: str) -> str:
        try:
            return next(o for o in self.outputs if o.name == name).text(self.result)
        except UndefinedError:
            return "undefined"


def _measure_requests(output: Output, prefix: str) -> dict[str, Request]:
    def part(start: int, stop: int) -> slice | None:
        return None if prefix else slice(start, stop)

    requests = {
        f"{prefix}estimate": Request(output.value, part=part(0, 1)),
        f"{prefix}lower": Request(partial(output.limit, 0), part=part(1, 2)),
        f"{prefix}upper": Request(partial(output.limit, 1), part=part(2, 3)),
        f"{prefix}ci": Request(output.interval, width=3, part=part(0, 3)),
    }
    return requests | {f"{prefix}text": Request(output.text)} if prefix else requests


def _level(result: Result) -> str:
    return write_figure(result.conf, "given_percent")
