"""The report of a laboratory's file: which analyses its records allow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from misclass_core.messages import Message, UndefinedError
from misclass_core.phrases import all_quoted, quoted
from misclass_core.reports.accounting import accounting_section, excluded
from misclass_core.reports.clustering import herd_heading, overlooked_unit
from misclass_core.reports.combining import (
    Combination,
    about_retest,
    ask_about_retests,
    combine,
    retests,
    rule_for,
)
from misclass_core.reports.comparisons import exposure_section, factors_section, validation_sections
from misclass_core.reports.document import MOST_LISTED, Section, fitting_the_answer
from misclass_core.reports.grouping import Regrouping, find_regrouping
from misclass_core.reports.heading import other_farm, sheet_title, test_name
from misclass_core.reports.herd_sizes import find_sizes
from misclass_core.reports.no_gold_standard import latent_class_report
from misclass_core.reports.prevalences import Study, prevalence_sections
from misclass_core.reports.request import Request
from misclass_core.reports.sections.animals import AnimalList, animals_section, every_animal
from misclass_core.reports.sections.combination import combination_section
from misclass_core.reports.sections.prevalence import DO_NOT_RELY, Estimator
from misclass_core.reports.sections.several_tests import OneTest, several_tests_section
from misclass_core.reports.sections.values import values_section
from misclass_core.reports.sections.what_if import prevalence_what_if
from misclass_core.reports.settings import Settings, settings_by_test, settings_of_procedure
from misclass_core.reports.two_tests import two_tests_report
from misclass_core.sheets import Reading, TestRecords, make_records, total

_MOST_HISTOGRAMS = 2
_MOST_IN_A_PROGRAMME = 4  # among more tests, a confirmation is not what the sheet is about
_FURTHER_KEYS = (
    "herd_prevalence",
    "freedom",
    "trend",
    "positive_animals",
    "geometric_mean",
    "what_if",
)


def sheet_report(reading: Reading, request: Request, file: str) -> tuple[Message, Section]:
    """The title and the body."""
    tests = make_records(reading)
    regrouping = find_regrouping(tests, reading, request)
    sheet = _Sheet(reading, request, regrouping)
    if request.latent_class:
        body = sheet.without_gold_standard(tests)
    elif rule := rule_for(tests, request):
        combination = combine(tests, rule, request)
        body, tests = sheet.combined(combination, tests), [combination.whole]
    elif len(tests) == 1:
        [settings] = settings_by_test(request, reading)
        body = sheet.one_test(tests[0], settings)
    elif len(tests) == 2 and request.reference and not (request.exposure or request.factors):
        body = sheet.against_one_reference(tests)
    elif sheet.has_comparison:
        problem = Message(
            "A comparison takes one test, and there are several ({tests}).",
            tests=all_quoted(reading.test_names),
        )
        raise reading.ask_for_one_test(problem, Message("Or join them, with --combine."))
    else:
        body = sheet.several_tests(tests)
    body = sheet.with_lists_settled(body)
    accounts = accounting_section(reading, tests, file, names_animals=not body.printed_lists)
    accounts.warnings[:0] = other_farm(reading, request) + regrouping.warnings
    title = sheet_title([test.name for test in tests], reading, request)
    return title, replace(accounts + body, data=body.data | accounts.data)


class _Sheet:
    def __init__(self, reading: Reading, request: Request, regrouping: Regrouping) -> None:
        self._reading, self._request, self._regrouping = reading, request, regrouping
        self.has_comparison = bool(request.reference or request.exposure or request.factors)

    def one_test(
        self, test: TestRecords, settings: Settings, combination: Combination | None = None
    ) -> Section:
        """The most specific analysis comes first, and only it has a chart of its figures."""
        reading, request = self._reading, self._request
        sections = validation_sections(test, reading, settings) if request.reference else []
        if not total(test.records).tested:
            raise UndefinedError(_no_results(test))
        study, name = self._study(test, settings), test_name(test.name, request)
        sections += self._comparisons(study)
        counts_herds = not self.has_comparison or bool(request.herd_size)
        about_prevalence = prevalence_sections(study, name, counts_herds=counts_herds)
        animals = self._animals(test, settings, combination)
        values = Section() if combination else self._values([test])[0]
        data = about_prevalence[-1].data | values.data
        data |= {"tests": [_entry(test, data)], **animals.data}
        is_asked = request.by or request.what_if or settings.test_if_given
        if settings.design == "case-control":
            warning = Message("In a case-control study the share of positives is not a prevalence.")
            sections.append(Section(warnings=[warning]))
        elif is_asked or not request.reference:
            sections += about_prevalence
        if request.what_if and not request.exposure:
            sections.append(prevalence_what_if(data, settings.test_if_given))
        lead = sum(sections, Section(warnings=study.warnings))
        body = replace(lead, charts=lead.charts[:1]) + values + animals
        return replace(body, answer=_headline([*sections, animals]), data=data | lead.data)

    def _comparisons(self, study: Study) -> list[Section]:
        reading, request, settings = self._reading, self._request, study.settings
        sections = []
        if request.factors or request.exposure:
            test, clustering = study.for_models
            sections.append(Section(warnings=overlooked_unit(reading)))
        if request.factors:
            sections.append(factors_section(test, reading, request, settings, clustering))
        if request.exposure:
            groups = (study if test is study.test else replace(study, test=test)).groups
            sections.append(exposure_section(test, groups, reading, request, settings, clustering))
        return sections

    def combined(self, combination: Combination, tests: Sequence[TestRecords]) -> Section:
        """`tests` are its parts in the order of the sheet, and keep their own entries."""
        whole, own = settings_of_procedure(self._request, self._reading, combination.rule)
        body = self.one_test(combination.whole, whole, combination)
        accuracies = {id(t): each.test_if_given for t, each in zip(tests, own, strict=True)}
        about = combination_section(
            combination,
            [accuracies[id(part)] for part in combination.parts],
            Estimator(whole.test_if_given, whole.method, whole.conf),
        )
        answer = body.answer if self.has_comparison else _with_caveat(body.answer, about.answer)
        about.warnings[:0] = [caveat for caveat in about.answer if caveat not in answer]
        values = self._values(tests)
        bare = replace(self._request, design_prevalence=None, herd_size=None)
        alone = _Sheet(self._reading, bare, replace(self._regrouping, timeline=None))
        body.data["tests"] = [
            _entry(
                test, alone.on_its_own(test, settings, counts_herds=False).section.data | more.data
            )
            for test, settings, more in zip(tests, own, values, strict=True)
        ]
        body += about + replace(_joined(values), data={})
        return replace(body, answer=answer)

    def several_tests(self, tests: Sequence[TestRecords]) -> Section:
        pairs = retests(tests)
        if pairs and len(tests) <= _MOST_IN_A_PROGRAMME:
            raise ask_about_retests(pairs, tests, self._reading)
        settings = settings_by_test(self._request, self._reading)
        parts = [
            self.on_its_own(*pair, counts_herds=True) for pair in zip(tests, settings, strict=True)
        ]
        if not any(part.counts.tested for part in parts):
            raise UndefinedError(_no_results(tests[0]))
        chosen = {retest.name for _, retest in pairs}
        shown = [part for part in parts if part.counts.name not in chosen]
        body = several_tests_section(shown, by_group=self._request.by is not None)
        body.warnings[:0] = [about_retest(*pair, self._reading) for pair in pairs]
        values, entries = self._values(tests), []
        for test, own, part, more in zip(tests, settings, parts, values, strict=True):
            animals = self._animals(test, own, name=test.name)
            data = part.section.data | more.data | animals.data
            if self._request.what_if and part.counts.tested and test.name not in chosen:
                what_if = prevalence_what_if(data, own.test_if_given, test.name)
                body, data = body + replace(what_if, data={}), data | what_if.data
            entries.append(_entry(test, data))
            body += replace(animals, answer=[], data={})
        return replace(body + _joined(values), data=body.data | {"tests": entries})

    def without_gold_standard(self, tests: Sequence[TestRecords]) -> Section:
        regrouped = [self._regrouping.apply(test) for test in tests]
        return latent_class_report(regrouped, self._reading, self._request)

    def against_one_reference(self, tests: Sequence[TestRecords]) -> Section:
        request = self._request
        settings = settings_by_test(request, self._reading)
        body, alone = two_tests_report(tests, self._reading, settings)
        prevalence = self.several_tests(tests)
        for entry, own in zip(prevalence.data["tests"], alone, strict=True):
            entry |= own.data
        if request.by or request.what_if or any(each.test_if_given for each in settings):
            return body + replace(prevalence, answer=[], charts=[])
        return body + Section(registers=prevalence.registers, data=prevalence.data)

    def on_its_own(self, test: TestRecords, settings: Settings, *, counts_herds: bool) -> OneTest:
        study = self._study(test, settings)
        counts = study.whole._replace(name=test.name)
        if not counts.tested:
            return OneTest(
                counts, study.estimator, Section(warnings=[_no_results(test)]), Section()
            )
        counts_herds = counts_herds and settings.test_if_given is not None
        *asked, prevalence = prevalence_sections(study, test.name, counts_herds=counts_herds)
        prevalence.warnings[:0] = study.warnings
        return OneTest(counts, study.estimator, prevalence, sum(asked, Section()))

    def _study(self, test: TestRecords, settings: Settings) -> Study:
        """The sizes are read first, since their column may also be put into classes."""
        reading, request, regrouping = self._reading, self._request, self._regrouping
        sizes = find_sizes(test, reading, request.herd_size)
        return Study(regrouping.apply(test), reading, request, settings, regrouping, sizes)

    def _values(self, tests: Sequence[TestRecords]) -> list[Section]:
        return [Section() if self.has_comparison else values_section(test) for test in tests]

    def _animals(
        self,
        test: TestRecords,
        settings: Settings,
        combination: Combination | None = None,
        name: str = "",
    ) -> Section:
        """A comparison is about the disease, and leaves the animals to the workbook and JSON."""
        reading, by = self._reading, self._request.by
        if any(table.rows_are == "counts" for table in reading.tables):
            return Section()
        group = (by, reading.heading(by)) if by and not reading.groups_are_herds else None
        animals = AnimalList(test, herd_heading(reading), group, combination)
        section = Section(data={"positive_animals": animals.entries})
        if not self.has_comparison:
            section += animals_section(animals, settings.test_if_given, name)
        section.registers.append(partial(every_animal, animals, name))
        return section

    def with_lists_settled(self, body: Section) -> Section:
        if self._request.no_animal_list:
            return replace(body, lists=[])
        if body.lists and not body.printed_lists:
            body.remarks.append(
                Message(
                    "More than {most} animals are positive or to be retested: the workbook "
                    "(.xlsx) lists them.",
                    most=MOST_LISTED,
                )
            )
        return body


def _joined(values: Sequence[Section]) -> Section:
    """One table for the titres of all tests, and histograms while they are few."""
    whole = sum(values, Section())
    rows = [row for grid in whole.grids for row in grid.rows]
    return replace(
        whole,
        grids=[replace(grid, rows=rows) for grid in whole.grids[:1]],
        charts=whole.charts if len(whole.charts) <= _MOST_HISTOGRAMS else [],
    )


def _no_results(test: TestRecords) -> Message:
    return Message(
        "None of the {read:count} animals has a positive or negative result in column {column}.",
        read=sum(total(test.records)),
        column=quoted(test.column),
    )


def _entry(test: TestRecords, data: dict[str, Any]) -> dict[str, Any]:
    untested = {"positives": 0, "tested": 0, "estimate": None, "lower": None, "upper": None}
    return {
        "name": test.name,
        **data.get("prevalence", untested),
        "excluded": excluded(total(test.records)),
        "groups": data.get("groups", []),
        "survey": data.get("survey"),
        "cutoff": test.cutoff.rule.render() if test.cutoff else None,
        **{key: data[key] for key in _FURTHER_KEYS if key in data},
    }


def _headline(sections: list[Section]) -> list[Message]:
    """The first analysis's answer, and what fits of the others'. Tables have the rest."""
    answer, *others = [section.answer for section in sections if section.answer]
    for more in others:
        longer = fitting_the_answer(answer + more)
        if len(longer) > len(answer) and (DO_NOT_RELY in longer or DO_NOT_RELY not in more):
            answer = longer
    return answer


def _with_caveat(answer: list[Message], caveats: list[Message]) -> list[Message]:
    """It follows the first figure, unless that has a graver one."""
    if DO_NOT_RELY in answer or not caveats:
        return answer
    return fitting_the_answer([answer[0], *caveats, *answer[1:]])
