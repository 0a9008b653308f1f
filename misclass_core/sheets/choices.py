"""What the user has said about a file. It overrules whatever the reader would have found."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted
from misclass_core.sheets.vocabulary.headings import name_key

Value = TypeVar("Value", bound=str | float)
Names = str | tuple[str, ...] | None
PerTest = str | float | tuple[str | float, ...] | None  # "0.4", or ("ELISA=0.4", "PCR=<35")

NO_COLUMN = "none"
SHEET_AS_COLUMN = "sheet"  # with all_sheets: each sheet is a herd or a group
ROW_KINDS = ("animals", "counts")
REPLICATE_RULES = ("any", "majority", "mean", "separate")
OTHERS = ("positive", "negative", "missing")
DIRECTIONS = ("high", "low")
_NAME_AND_VALUE = re.compile(r"(.*\w.*?)(?<![<>=])=(.*)")
_FLAGS = {
    "sensitivity": "se",
    "specificity": "sp",
    "confidence": "conf",
    "skip_rows": "skip_row",
    "keep_rows": "keep_row",
    "factors": "factor",
    "baselines": "baseline",
}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Each is a flag of `misclass report`, which docs/reference/sheets.md explains."""

    sheet: str | None = None
    all_sheets: bool = False
    header_row: int | None = None
    rows: str | None = None

    result: Names = None
    test_column: Names = None
    count_positive: Names = None
    count_tested: Names = None
    count_negative: Names = None
    reference: str | None = None
    id: str | None = None
    herd: str | None = None
    herd_size: str | None = None
    control_column: str | None = None
    by: str | None = None
    exposure: str | None = None
    factors: tuple[str, ...] = ()

    cutoff: PerTest = None
    direction: Names = None
    inconclusive_from: PerTest = None
    decimal_mark: str | None = None
    positive: tuple[str, ...] = ()
    negative: tuple[str, ...] = ()
    inconclusive: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    others: str | None = None
    replicates: str | None = None

    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()
    skip_hidden: bool = False
    only: tuple[str, ...] = ()
    fill_down: bool = False

    @property
    def groups(self) -> tuple[str, ...]:
        """The columns whose cells each record carries."""
        names = (self.by, self.exposure, *self.factors, self.herd_size)
        return tuple(dict.fromkeys(filter(None, names)))


def flag_of(field: str) -> str:
    return f"--{_FLAGS.get(field, field).replace('_', '-')}"


def each(given: Value | tuple[Value, ...] | None) -> tuple[Value, ...]:
    return () if given is None else given if isinstance(given, tuple) else (given,)


def by_test(given: PerTest, tests: Sequence[str]) -> dict[str | None, str | float]:
    """Under None stands a value that names no test. Of two for one test, the later holds."""
    values: dict[str | None, str | float] = {}
    for value in given if isinstance(given, tuple) else () if given is None else (given,):
        if isinstance(value, str) and (parts := _NAME_AND_VALUE.fullmatch(value)):
            values[_test_called(parts[1], tests)] = parts[2]
        else:
            values[None] = value
    return values


def _test_called(name: str, tests: Sequence[str]) -> str:
    """Part of a name will do, if only one test has it."""
    key = name_key(name)
    found = (
        [test for test in tests if test == name]
        or [test for test in tests if name_key(test) == key]
        or [test for test in tests if key in name_key(test)]
    )
    if len(found) != 1:
        raise InputError(
            Message(
                "{name} is not the name of one test. The tests are: {tests}.",
                name=quoted(name),
                tests=all_quoted(tests, most=30),
            )
        )
    return found[0]
