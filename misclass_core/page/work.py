"""From a draft to a report, or to whatever stands in its way."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from misclass_core.figures import Language
from misclass_core.formulas import kinds
from misclass_core.messages import InputError, Message, MisclassError
from misclass_core.page.draft import (
    ABOUT_THE_TEST,
    ACCURACY_FIELDS,
    AGAINST_REFERENCE,
    CUTOFF_FIELDS,
    HEADING_FIELDS,
    NEEDED,
    Draft,
    part_of,
)
from misclass_core.phrases import Text
from misclass_core.reports import Question, Report, Request, Source, make_report
from misclass_core.reports.combining import rule_for
from misclass_core.sheets import Choices, Reading, make_records
from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.reading import TableReading, TestReading
from misclass_core.sheets.tables.selection import choose_tables
from misclass_core.sheets.tables.table import find_table

_RATE = (kinds.RATE, Message("Type a percentage, such as 90 or 99.5."))
_SIZE = (kinds.SIZE, Message("Type a whole number of animals, such as 120."))
_TYPED = {
    "sensitivity": _RATE,
    "specificity": _RATE,
    "n_se": _SIZE,
    "n_sp": _SIZE,
    "confidence": (kinds.CONFIDENCE, Message("Type a percentage, such as 95.")),
    "design_prevalence": (kinds.SHARE_INSIDE, Message("Type a percentage, such as 10 or 0.5.")),
    "cost_ratio": (kinds.POSITIVE, Message("Type a number above 0.")),
}
_BOTH = Message("Both are needed in order to correct the results.")
_CHOOSE = Message("Choose a column.")
_JOINED = {"confirm": " → ", "any": " | ", "all": " & "}


@dataclass
class Work:
    source: Source
    draft: Draft
    request: Request
    before_cutoffs: Reading | None = None
    reading: Reading | None = None
    report: Report | None = None
    question: Question | None = None
    problem: Text | None = None
    # Of what was typed: by the test, or "" for none, and the field.
    faults: dict[tuple[str, str], Message] = field(default_factory=dict)

    @property
    def tables(self) -> list[TableReading]:
        return self.reading.tables if self.reading else []

    @cached_property
    def shown_tables(self) -> list[TableReading]:
        """Without a reading, the bare cells: the way out is often a click on one of them."""
        if self.tables or not self.source.sheets:
            return self.tables
        sheets, choices = self.source.sheets, self.request.choices()
        try:
            return list(map(TableReading, choose_tables(sheets, choices)))
        except InputError:
            named = [sheet for sheet in sheets if sheet.name == choices.sheet]
            shown = named or [sheet for sheet in sheets if not sheet.hidden] or sheets
            return [TableReading(find_table(sheet, Choices())) for sheet in shown]

    @property
    def tests(self) -> list[str]:
        is_known = self.tables and all(found.tests for found in self.tables)
        return self.reading.test_names if self.reading and is_known else []

    @property
    def result_columns(self) -> list[str]:
        return [found.table.names[c] for found in self.tables[:1] for c in found.layout.results]

    @cached_property
    def rule(self) -> str | None:
        """By which several tests give one result."""
        if self.reading is None or len(self.tests) < 2 or self.draft.purpose in ABOUT_THE_TEST:
            return None
        if self.reading.questions:
            return self.request.combine
        return rule_for(make_records(self.reading), self.request)

    @property
    def procedure(self) -> str | None:
        """The name of the combined tests. It shows the rule, since each has figures of its own."""
        return _JOINED[self.rule].join(self.tests) if self.rule else None

    @property
    def rated(self) -> list[str]:
        """The tests whose sensitivity and specificity are asked for, or else their procedure."""
        if self.draft.purpose in AGAINST_REFERENCE:
            return []
        return [self.procedure] if self.procedure in self.draft.kits else self.tests

    @property
    def data(self) -> dict[str, Any]:
        return self.report.body.data if self.report else {}

    def has_values(self, test: str) -> bool:
        return any(own.column in found.layout.all("measure") for found, own in self._parts(test))

    def takes_cutoff(self, test: str) -> bool:
        """Scores such as 0 to 3 are taken for codes until they get a cut-off."""
        columns = (
            found.table.contents[own.column]
            for found, own in self._parts(test)
            if not found.layout.has_counts
        )
        return self.has_values(test) or any(c.holds_numbers and c.levels > 2 for c in columns)

    def _parts(self, test: str) -> list[tuple[TableReading, TestReading]]:
        return [(found, own) for found in self.tables for own in found.tests if own.name == test]


@collector_paused()
def work_out(source: Source, draft: Draft, language: Language, *, to_report: bool = True) -> Work:
    """Without `to_report` it stops at the reading, which is all that most changes need."""
    request = part_of(draft.request, *HEADING_FIELDS) if source.template else draft.asked()
    work = Work(source, draft, replace(request, language=language))
    try:
        if not source.template:
            _read(work, with_kits=to_report)
        if to_report and not work.faults:
            work.report = make_report(source, work.request)
    except Question as question:
        work.question = question
    except MisclassError as error:
        work.problem = error.reason
    return work


def _read(work: Work, *, with_kits: bool) -> None:
    """Twice if there are cut-offs, which belong to tests that only a reading can name."""
    _check_settings(work)
    work.reading = work.before_cutoffs = work.source.reading(work.request)
    cutoffs = {test: cutoff_of(work, test) for test in work.tests}
    if fields := _by_field(cutoffs):
        work.request = replace(work.request, **fields, **_same_columns(work.tables))
        work.reading = work.source.reading(work.request)
    if with_kits:
        _add_kits(work)
    _check_columns(work)
    # Until the test and its reference are known, the questions would be about the wrong columns.
    is_too_early = work.tables and work.faults.keys() & {("", "reference"), ("", "result")}
    if work.reading.questions and not is_too_early:
        raise work.reading.questions[0]


def _check_settings(work: Work) -> None:
    if typed := str(work.request.design_prevalence or "").strip():  # its box is in per cent
        work.request = replace(work.request, design_prevalence=typed.removesuffix("%") + "%")
    for name in ("confidence", "cost_ratio", "design_prevalence"):
        _check_typed(work, "", name, str(getattr(work.request, name) or ""))
    if (needed := NEEDED.get(work.draft.purpose)) and not getattr(work.request, needed):
        work.faults["", needed] = _TYPED[needed][1] if needed in _TYPED else _CHOOSE


def _check_columns(work: Work) -> None:
    if work.draft.purpose in AGAINST_REFERENCE and not work.result_columns:
        work.faults["", "result"] = _CHOOSE
    if work.draft.purpose == "latent":
        dependent = tuple(test for test in work.request.dependent if test in work.tests)
        work.request = replace(work.request, dependent=dependent)
        if len(work.tests) == 1:
            work.faults["", "result"] = Message(
                "This takes at least two tests of the same animals."
            )
        if len(dependent) not in (0, 2):
            work.faults["", "dependent"] = Message("Tick two, or none.")


def _check_typed(work: Work, test: str, name: str, typed: str) -> None:
    kind, advice = _TYPED[name]
    try:
        if typed.strip():
            kind.read(typed)
    except ValueError:
        work.faults[test, name] = advice


def _add_kits(work: Work) -> None:
    typed = {test: _filled(work, test, ACCURACY_FIELDS) for test in work.rated}
    for test, values in typed.items():
        for name, value in values.items():
            _check_typed(work, test, name, value)
        needed, fault = _needed(work, values, is_any_typed=any(typed.values()))
        work.faults |= {(test, name): fault for name in needed if name not in values}
    work.request = replace(work.request, **_by_field(typed))
    if len(named := work.rated or work.tests) == 1:
        work.request = replace(work.request, test=work.draft.kit(named[0]).name or None)


def _needed(work: Work, typed: dict[str, str], *, is_any_typed: bool) -> tuple[list[str], Message]:
    """The boxes of one test that must be filled, and why."""
    if work.draft.purpose == "latent":
        pairs = (("sensitivity", "n_se"), ("specificity", "n_sp"))
        fault = Message("A validation counts by its figure and its number of animals.")
        return [name for pair in pairs if typed.keys() & pair for name in pair], fault
    is_corrected = typed or work.draft.purpose == "freedom" or (work.rule and is_any_typed)
    return ["sensitivity", "specificity"] if is_corrected else [], _BOTH


def cutoff_of(work: Work, test: str) -> dict[str, str]:
    typed = _filled(work, test, CUTOFF_FIELDS) if work.takes_cutoff(test) else {}
    if "cutoff" in typed and work.draft.purpose != "cutoff":
        return typed
    # The search for the best cut-off needs only a direction.
    is_sought = work.request.reference and "direction" in typed
    return {"direction": typed["direction"]} if is_sought else {}


def _filled(work: Work, test: str, names: tuple[str, ...]) -> dict[str, str]:
    kit = work.draft.kit(test)
    return {name: text for name in names if (text := getattr(kit, name).strip())}


def _by_field(by_test: dict[str, dict[str, str]]) -> dict[str, Any]:
    """As the flags would give them: "ELISA=90" among several tests."""
    fields: dict[str, tuple[str, ...]] = {}
    for test, values in by_test.items():
        for name, value in values.items():
            written = f"{test}={value}" if len(by_test) > 1 else value
            fields[name] = (*fields.get(name, ()), written)
    return fields


def _same_columns(tables: list[TableReading]) -> dict[str, Any]:
    """Given a cut-off, the reader would look for its column anew."""
    if len(tables) > 1:
        return {}
    table, results = tables[0].table, tables[0].layout.results
    return {
        "sheet": table.sheet.name or None,
        "header_row": table.header_row,
        "result": tuple(table.names[column] for column in results),
    }
