"""The region that a sample of herds was drawn from: its animals infected, and its herds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.phrases import named, shortened
from misclass_core.reports.clustering import Counted
from misclass_core.reports.document import Grid, IntervalChart, Section, fitting_the_answer
from misclass_core.reports.ordering import in_order
from misclass_core.reports.sections.findings import Finding, Findings
from misclass_core.reports.sections.prevalence import (
    DO_NOT_RELY,
    NOT_GIVEN,
    Estimator,
    Herd,
    counted_phrase,
)
from misclass_core.reports.units import HERDS, about
from misclass_core.stats import herd_prevalence
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.herd_prevalence import HerdPrevalence
from misclass_core.stats.survey import ENOUGH_HERDS, RESTS_ON_FEW, SurveyPrevalence


class Herds(NamedTuple):
    counts: Sequence[Counted]
    sizes: Sequence[int] | None = None


@dataclass(frozen=True)
class Survey:
    herds: Herds
    unit: Message = HERDS
    groups: Mapping[str, Herds] = field(default_factory=dict)
    counts_herds: bool = True  # whether to ask which share of them is infected
    by_animal: Sequence[Counted] = ()  # where animals have several results

    @property
    def whole(self) -> Herd:
        positives, tested = map(sum, zip(*self.herds.counts, strict=True))
        return Herd("", positives, tested, self.by_animal)


def survey_data(herds: Herds, estimator: Estimator) -> dict[str, Any]:
    survey, findings = estimator.of_herds(*herds), Findings(estimator.conf)
    region = findings.find("", lambda: survey.estimate, "percent")
    findings.measure("apparent", "", lambda: survey.apparent)
    findings.value("design_effect", "", lambda: survey.design_effect, "number")
    findings.value("icc", "", lambda: survey.icc, "number")
    return region.data | findings.data | {"herds": survey.herds}


def with_region(pooled: Section, study: Survey, estimator: Estimator, name: str = "") -> Section:
    """Puts the region first in the answer of `pooled`, and in a table of its own."""
    survey, findings = estimator.of_herds(*study.herds), Findings(estimator.conf)
    label = Message("{measure} in the region", measure=estimator.label)
    region = findings.measure("region", label, lambda: survey.estimate, is_key=True)
    of_groups = _add_groups(study, estimator, findings)
    counts_herds = study.counts_herds and not study.by_animal  # it takes one result an animal
    infected = _infected_herds(study, estimator, findings) if counts_herds else Section()
    title = Message("If the {units} were drawn at random", units=study.unit)
    note = Message("These limits hold only for the {units} in the sample.", units=study.unit)
    grids: list[Grid] = [findings.grid(title), *(replace(g, note=note) for g in pooled.grids)]
    first = [named(name, _about_the_region(study, estimator, region))]
    first += [DO_NOT_RELY] * bool(survey.contradiction)
    spread = [said for said in pooled.answer[1:] if said is not DO_NOT_RELY]
    alone = _about_the_sample(study, estimator)
    return replace(
        pooled,
        answer=fitting_the_answer([*first, *infected.answer, alone, *spread]),
        grids=grids,
        charts=[
            replace(chart, bars=[*chart.bars, *region.bars])
            for chart in pooled.charts
            if isinstance(chart, IntervalChart)
        ],
        warnings=about(
            study.unit, _warnings(pooled, survey, estimator) + of_groups + infected.warnings
        ),
        methods=[*pooled.methods, _method(study, survey), *about(study.unit, infected.methods)],
        data=pooled.data | infected.data | {"survey": survey_data(study.herds, estimator)},
    )


def _add_groups(study: Survey, estimator: Estimator, findings: Findings) -> list[Message]:
    """A row for each group that has enough herds."""
    names = [n for n in in_order(list(study.groups)) if len(study.groups[n].counts) >= ENOUGH_HERDS]
    for name in names:
        label = Message(
            "{measure}: {group} ({count:count} {units})",
            measure=estimator.label,
            group=shortened(name) or NOT_GIVEN,
            count=len(study.groups[name].counts),
            units=study.unit,
        )
        result = estimator.of_herds(*study.groups[name])
        findings.measure(name, label, lambda: result.estimate)  # noqa: B023 - called at once
    warning = Message(
        "A group of fewer than {enough} {units} has no figure for the region.",
        enough=ENOUGH_HERDS,
        units=study.unit,
    )
    return [warning] if 0 < len(names) < len(study.groups) else []


def _about_the_region(study: Survey, estimator: Estimator, region: Finding) -> Message:
    where = Message("in their region")
    if study.herds.sizes:
        where = Message("in their region, weighted by size,")
    return Message(
        "{counted}; if the {count:count} {units} were drawn at random, {subject} {where} is "
        "{region}.",
        counted=counted_phrase(study.whole),
        count=len(study.herds.counts),
        units=study.unit,
        subject=estimator.subject,
        where=where,
        region=region.phrase,
    )


def _about_the_sample(study: Survey, estimator: Estimator) -> Message:
    return Message(
        "In the {units} sampled, {subject} is {estimate}.",
        units=study.unit,
        subject=estimator.subject,
        estimate=estimator.find(study.whole, "", Findings(estimator.conf)).phrase,
    )


@lru_cache(maxsize=16)
def _fitted(herds: Herds, test: Accuracy, conf: float) -> HerdPrevalence:
    """It may take half a second, and the page makes the report again at every change."""
    positives, tested = zip(*herds.counts, strict=True)
    return HerdPrevalence(positives, tested, test, conf, herds.sizes)


def _infected_herds(study: Survey, estimator: Estimator, findings: Findings) -> Section:
    """Without the test's accuracy, only a count: a share with a reactor is not that infected."""
    (counts, sizes), unit = study.herds, study.unit
    reacting = Message(
        "{some:count} of the {count:count} {units} had a positive result",
        some=sum(positives > 0 for positives, _ in counts),
        count=len(counts),
        units=unit,
    )
    if estimator.test is None:
        return Section(answer=[Message("{clause}.", clause=reacting)])
    result = _fitted(Herds(tuple(counts), sizes and tuple(sizes)), estimator.test, estimator.conf)
    label = Message("Share of {units} infected", units=unit)
    share = findings.measure("herds", label, lambda: result.estimate, is_key=True)
    label = Message("Share of {units} with a positive result", units=unit)
    apparent = findings.measure("apparent", label, lambda: result.apparent)
    within = Findings(estimator.conf).find("", lambda: result.within, "percent")
    said = share.phrase
    if not result.apparent.value:  # the median is then mostly the prior's
        said = meaning.bound(None, meaning.figure(share.upper or 0, "percent"), share.conf)
    answer = Message(
        "The share of {units} infected is {share}; {reacting}.",
        units=unit,
        share=said,
        reacting=reacting,
    )
    data = findings.data["herds"] | {"apparent": apparent.data, "within": within.data}
    assumed = [note for note in result.notes if note is herd_prevalence.LARGE_HERDS]
    return Section(
        answer=[answer],
        warnings=[note for note in result.notes if note not in assumed],
        methods=[herd_prevalence.METHOD, *assumed],
        data={"herd_prevalence": data},
    )


def _method(study: Survey, survey: SurveyPrevalence) -> Message:
    return Message(
        "For the region, limits after Korn and Graubard (1998), which allow for differences "
        "between {units}; design effect {effect}.",
        units=study.unit,
        effect=Findings(survey.conf).find("", lambda: survey.design_effect, "number").phrase,
    )


def _warnings(pooled: Section, survey: SurveyPrevalence, estimator: Estimator) -> list[Message]:
    """Whether the data fit the test is for the wider interval to say."""
    warnings = pooled.warnings
    if estimator.test:
        misfits = set(map(str, estimator.of(sum(survey.positives), sum(survey.tested)).notes))
        own = [note for note in survey.notes if note is not RESTS_ON_FEW]
        warnings = own + [warning for warning in warnings if str(warning) not in misfits]
    return warnings + [RESTS_ON_FEW] * (survey.rests_on_few and not survey.contradiction)
