"""From the records of one test to its prevalence: by group, in the region, and over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from misclass_core.messages import Message
from misclass_core.phrases import quoted
from misclass_core.reports.accounting import excluded
from misclass_core.reports.clustering import (
    Clustering,
    animals_of,
    clustering_of,
    counted_by,
    with_animals_as_herds,
)
from misclass_core.reports.document import Section
from misclass_core.reports.grouping import Regrouping, pointer_to_flags, usual_grouping
from misclass_core.reports.herd_sizes import HerdSizes, herds_in
from misclass_core.reports.ordering import in_order
from misclass_core.reports.request import Request
from misclass_core.reports.sections.freedom import (
    Judged,
    freedom_section,
    verdicts_section,
    with_verdicts,
)
from misclass_core.reports.sections.prevalence import (
    Estimator,
    Grouping,
    Herd,
    clustering_warning,
    groups_section,
    prevalence_section,
)
from misclass_core.reports.sections.survey import Herds, Survey, survey_data, with_region
from misclass_core.reports.sections.trend import periods_chart, trend_section
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Reading, Record, TestRecords, total
from misclass_core.sheets.groups import split_records
from misclass_core.sheets.results.numbers import Counts
from misclass_core.stats.freedom_verdict import FreedomTest
from misclass_core.stats.survey import ENOUGH_HERDS

Groups = dict[str, list[Record]]


@dataclass(frozen=True)
class Study:
    """One test, or one procedure, whose dates and amounts are already in periods and classes."""

    test: TestRecords
    reading: Reading
    request: Request
    settings: Settings
    regrouping: Regrouping
    sizes: HerdSizes | None = None

    @cached_property
    def estimator(self) -> Estimator:
        return Estimator(self.settings.test_if_given, self.settings.method, self.settings.conf)

    @cached_property
    def clustering(self) -> Clustering:
        return clustering_of(self.test.records, self.reading)

    @property
    def has_enough_herds(self) -> bool:
        return self.clustering.applies and self.clustering.herds >= ENOUGH_HERDS

    @cached_property
    def for_models(self) -> tuple[TestRecords, Clustering]:
        """A herd holds all of an animal's visits; without herds, the animal stands for one."""
        if self.test.has_visits and not self.has_enough_herds:
            return with_animals_as_herds(self.test)
        return self.test, self.clustering

    @property
    def groups(self) -> Groups:
        return self._split[0]

    @property
    def warnings(self) -> list[Message]:
        return self._split[1] + (self.sizes.warnings if self.sizes else [])

    @cached_property
    def _split(self) -> tuple[Groups, list[Message]]:
        """Names keep the order of the sheet; dates and amounts have their own."""
        if not (by := self.request.by):
            return {}, []
        cells, heading = self.test.cells(by), self.reading.heading(by)
        groups, warnings = split_records(self.test.records, cells, heading)
        if by in self.regrouping.labels:
            warnings = []
        elif self.reading.groups_are_herds or not usual_grouping(heading, cells):
            return groups, warnings
        else:
            warnings = [*filter(None, [pointer_to_flags(heading, cells)]), *warnings]
        return {name: groups[name] for name in in_order(list(groups))}, warnings

    def herds(self, records: Sequence[Record]) -> Herds:
        return herds_in(records, self.sizes)

    @cached_property
    def totals(self) -> dict[str | None, Counts]:
        """Of each group, and under None of all."""
        parts: dict[str | None, Counts] = {name: total(own) for name, own in self.groups.items()}
        whole = map(sum, zip(*parts.values(), strict=True)) if parts else total(self.test.records)
        return {None: Counts(*whole), **parts}

    def _counted(self, name: str | None, records: Sequence[Record]) -> Herd:
        counts = self.totals[name]
        visits = counted_by(records, animals_of(records)) if self.test.has_visits else {}
        is_repeated = 1 < len(visits) < counts.tested
        return Herd(name or "", counts.positive, counts.tested, [*visits.values()] * is_repeated)

    @cached_property
    def whole(self) -> Herd:
        return self._counted(None, self.test.records)

    @cached_property
    def counted_groups(self) -> list[Herd]:
        return [self._counted(name, records) for name, records in self.groups.items()]


def prevalence_sections(study: Study, name: str, *, counts_herds: bool) -> list[Section]:
    """The verdict and the trend, where they were asked for, and last the prevalence itself.
    The first of them bears the name of the test.
    """
    timeline, is_judged = study.regrouping.timeline, study.request.design_prevalence is not None
    own = "" if timeline or is_judged else name
    prevalence = _with_herds(_pooled(study, own), study, own, counts_herds=counts_herds)
    sections = [_freedom(study, prevalence, name)] if is_judged else []
    if timeline:
        test, clustering = study.for_models
        own = "" if is_judged else name
        sections.append(trend_section(test, timeline, clustering, study.estimator, own))
        if timeline.column == study.request.by:
            prevalence.charts = [*periods_chart(study.counted_groups, timeline, study.estimator)]
    for section in sections:
        prevalence.data |= section.data
    return [*sections, prevalence]


def _pooled(study: Study, name: str) -> Section:
    whole, reading = study.whole, study.reading
    if not (by := study.request.by):
        return prevalence_section(*whole[1:3], study.estimator, name, whole.by_animal)
    unit = study.clustering.unit if reading.groups_are_herds else None
    grouping = Grouping(reading.heading(by), unit, is_sorted=True, by_animal=whole.by_animal)
    section = groups_section(study.counted_groups, study.estimator, grouping, name)
    for entry, group in zip(section.data["groups"], study.groups, strict=True):
        entry["excluded"] = excluded(study.totals[group])
    return section


def _with_herds(section: Section, study: Study, name: str, *, counts_herds: bool) -> Section:
    clustering, estimator, request = study.clustering, study.estimator, study.request
    section.warnings += clustering.warnings
    if study.has_enough_herds:
        section.data["region"] = not request.no_region
    if request.herd_size and not (section.data.get("region") or request.design_prevalence):
        column = quoted(study.reading.heading(request.herd_size))
        section.warnings.append(
            Message("Column {column} was not used: sizes weight only a region.", column=column)
        )
    if request.no_region:
        return section
    whole = study.whole
    if whole.by_animal:
        section.data["survey"] = survey_data(Herds(whole.by_animal), estimator)
    if clustering.applies:
        herds = study.herds(study.test.records)
        spanning = {} if request.by and study.reading.groups_are_herds else study.groups
        groups = {key: study.herds(records) for key, records in spanning.items()}
        for entry, own in zip(section.data.get("groups", ()), groups.values(), strict=False):
            entry |= {"survey": survey_data(own, estimator)} if len(own.counts) > 1 else {}
        if study.has_enough_herds:
            survey = Survey(herds, clustering.unit, groups, counts_herds, whole.by_animal)
            return with_region(section, survey, estimator, name)
        section.data["survey"] = survey_data(herds, estimator)
    if clustering.herds > 1:
        section.warnings.append(clustering_warning(clustering.herds, clustering.unit))
    return section


def _freedom(study: Study, prevalence: Section, name: str) -> Section:
    """The verdicts of groups join their table and their entries in `prevalence`."""

    # A herd's size is not the population of a part of it, nor of repeated results.
    is_by_herd = bool(study.request.by) and study.reading.groups_are_herds
    are_whole_herds = (is_by_herd or not study.request.by) and not study.test.has_visits

    def judge(group: Herd, records: Sequence[Record], counts: Counts) -> Judged:
        sizes = (are_whole_herds and study.herds(records).sizes) or ()
        result = FreedomTest(
            *group[1:3],
            study.settings.design_prevalence,
            study.settings.test,
            study.settings.conf,
            sizes[0] if len(sizes) == 1 else None,
        )
        return Judged(group, result, counts.inconclusive)

    whole = judge(study.whole, study.test.records, study.totals[None])
    groups = {
        g.name: judge(g, study.groups[g.name], study.totals[g.name])
        for g in study.counted_groups
        if g.tested
    }
    for entry in prevalence.data.get("groups", ()):
        entry["freedom"] = (judged := groups.get(entry["name"] or "")) and judged.data
    if len(groups) > 1:
        ordered = [groups[key] for key in in_order(list(groups))]
        units = study.clustering.unit if is_by_herd else Message("groups")
        section = verdicts_section(ordered, units, name)
        prevalence.grids[-1] = with_verdicts(prevalence.grids[-1], ordered)
    else:
        section = freedom_section(whole, name)
    judged_records = [study.groups[key] for key in groups] or [study.test.records]
    if any(len(study.herds(records).counts) > 1 for records in judged_records):
        section.warnings.append(
            Message(
                "A verdict on animals from several {units} does not clear each: an infection that "
                "is held in few of them is easily missed.",
                units=study.clustering.unit,
            )
        )
    if any(each.group.by_animal for each in groups.values() or [whole]):
        section.warnings.append(
            Message("The verdict takes each result for another animal, so it claims too much.")
        )
    section.data["freedom"] = whole.data
    return section
