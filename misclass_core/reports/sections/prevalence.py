"""Apparent and true prevalence, of one survey and of each of its herds."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from misclass_core.messages import InputError, Message
from misclass_core.phrases import Text, listed, named, quoted
from misclass_core.reports.clustering import Counted
from misclass_core.reports.document import NO_FIGURE, Content, Figure, Grid, Section
from misclass_core.reports.ordering import in_order
from misclass_core.reports.sections.findings import POSITIVE, Finding, Findings, describe_test
from misclass_core.reports.units import HERDS
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.prevalence import Method, TruePrevalence
from misclass_core.stats.procedure import Procedure, ProcedurePrevalence
from misclass_core.stats.survey import ENOUGH_HERDS, RESTS_ON_FEW, SurveyPrevalence

APPARENT, TRUE = Message("Apparent prevalence"), Message("True prevalence")
NOT_CORRECTED = Message(
    "Sensitivity and specificity were not given, so these are apparent figures, not corrected "
    "for the test's errors."
)
DO_NOT_RELY = Message(
    "The data contradict the stated sensitivity or specificity, so do not rely on this result."
)
NOT_GIVEN = Message("(not given)")
MOST_BARS = 20
PERFECT_TEST = Accuracy(1.0, 1.0)
_CORRECTION = Message("True prevalence: Rogan and Gladen (1978), as in Klein and Costa (1987).")
_LIMITS = {
    "wilson": "Wilson (1927)",
    "exact": "Clopper–Pearson (1934)",
    "blaker": "Blaker (2000)",
    "sterne": "Sterne (1954)",
    "lang-reiczigel": "Lang–Reiczigel (2014)",
    "score": "Wilson (1927), Zou–Donner (2008)",
}
_REPEATS = Message(
    "Where an animal has several results, the limits allow for that, after Korn and Graubard "
    "(1998)."
)
_POSTERIORS = {"bayes": "Lew–Levy (1989)", "moreira": "Moreira et al. (2016)"}


class Herd(NamedTuple):
    name: str  # empty for the animals that have none
    positives: int
    tested: int
    by_animal: Sequence[Counted] = ()  # where animals have several results, each of which counts

    @property
    def label(self) -> Text:
        return self.name or NOT_GIVEN


class Grouping(NamedTuple):
    heading: Text
    unit: Message | None  # what the groups are called, if they are herds
    is_sorted: bool
    by_animal: Sequence[Counted] = ()  # of all groups together


@dataclass(frozen=True)
class Estimator:
    """Without a test, it gives the apparent prevalence."""

    test: Accuracy | None
    method: Method | None
    conf: float
    _known: dict[Counted, TruePrevalence] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.test is None and self.method in (*_POSTERIORS, "lang-reiczigel"):
            raise InputError(
                Message("Method {method} needs sensitivity and specificity.", method=self.method)
            )

    def of(self, positives: int, tested: int) -> TruePrevalence:
        """Many herds have the same counts, and some methods are slow."""
        test = self.test or PERFECT_TEST
        is_joined = isinstance(test, Procedure) and test.is_estimated and not self.method
        kind = ProcedurePrevalence if is_joined else TruePrevalence
        new = kind(positives, tested, test, self.method, self.conf)
        return self._known.setdefault((positives, tested), new)

    def of_herds(
        self, herds: Sequence[Counted], sizes: Sequence[int] | None = None
    ) -> SurveyPrevalence:
        positives, tested = zip(*herds, strict=True)
        return SurveyPrevalence(positives, tested, self.test or PERFECT_TEST, self.conf, sizes)

    def of_animals(self, counts: Herd) -> TruePrevalence | SurveyPrevalence:
        """The results of one animal are alike, as the animals of one herd are."""
        if counts.by_animal:
            return self.of_herds(counts.by_animal)
        return self.of(counts.positives, counts.tested)

    def find(self, counts: Herd, label: Text, findings: Findings) -> Finding:
        if not counts.tested:
            return Finding(label, "percent", self.conf)
        return findings.find(label, lambda: self.of_animals(counts).estimate, "percent")

    @property
    def label(self) -> Message:
        return TRUE if self.test else APPARENT

    @property
    def subject(self) -> Message:
        return Message("the true prevalence") if self.test else Message("the apparent prevalence")


def counted_phrase(counts: Herd) -> Message:
    numbers = {"positives": counts.positives, "tested": counts.tested}
    if counts.by_animal:
        return Message(
            "{positives:count} of {tested:count} results, from {animals:count} animals, were "
            "positive",
            animals=len(counts.by_animal),
            **numbers,
        )
    return Message("{positives:count} of {tested:count} animals tested positive", **numbers)


def prevalence_section(
    positives: int,
    tested: int,
    estimator: Estimator,
    name: str = "",
    by_animal: Sequence[Counted] = (),
) -> Section:
    """`name` is that of the test, if it has one."""
    counts, test = Herd("", positives, tested, by_animal), estimator.test
    result, findings = estimator.of_animals(counts), Findings(estimator.conf)
    main = apparent = findings.measure(
        "apparent", APPARENT, lambda: result.apparent, is_key=not test
    )
    counted = named(name, counted_phrase(counts))
    if test:
        main = findings.measure("true", TRUE, lambda: result.estimate, is_key=True)
        answer = [
            Message(
                "{counted} ({apparent:percent}). Allowing for the test's errors, the true "
                "prevalence is estimated at {estimate}.",
                counted=counted,
                apparent=positives / tested,
                estimate=main.phrase,
            ),
            *([DO_NOT_RELY] if result.contradiction else []),
        ]
    else:
        answer = [
            Message(
                "{counted}: an apparent prevalence of {estimate}, not corrected for the test's "
                "errors.",
                counted=counted,
                estimate=main.phrase,
            )
        ]
    pooled = estimator.of(positives, tested)
    notes = [note for note in result.notes if note is not RESTS_ON_FEW]
    warnings = findings.warnings + (notes if test else [NOT_CORRECTED])
    if positives == 0 and not (test and pooled.raw < 0):  # a cut estimate has its own note
        warnings.append(
            Message(
                "Finding no positives does not prove freedom from disease: see the upper limit."
            )
        )
    data = {
        **_counts_and_estimate(counts, estimator),
        "apparent": findings.find(APPARENT, lambda: pooled.apparent, "percent").data,
        "corrected": test is not None,
        "method": "score" if isinstance(pooled, ProcedurePrevalence) else pooled.method,
    }
    return Section(
        answer=answer,
        grids=[findings.grid(Message("Prevalence"))],
        charts=[*findings.chart(Message("Prevalence"), [apparent, main] if test else [main])],
        warnings=warnings,
        methods=[*_methods(str(data["method"]), test), *([_REPEATS] if by_animal else [])],
        data={"prevalence": data},
    )


def groups_section(
    groups: Sequence[Herd], estimator: Estimator, grouping: Grouping, name: str = ""
) -> Section:
    """With the prevalence of all groups together, whose table and chart it replaces."""
    totals = sum(group.positives for group in groups), sum(group.tested for group in groups)
    pooled = Herd("", *totals, grouping.by_animal)
    section = prevalence_section(*totals, estimator, name, grouping.by_animal)
    section.data["groups"] = [
        {"name": group.name or None, **_counts_and_estimate(group, estimator)} for group in groups
    ]
    if grouping.is_sorted:
        by_name = {group.name: group for group in groups}
        groups = [by_name[each] for each in in_order(list(by_name))]
    findings = Findings(estimator.conf)
    tested = [(g, estimator.find(g, g.label, findings)) for g in groups if g.tested]
    overall = estimator.find(pooled, Message("All"), findings)
    grid = counts_grid(grouping.heading, [*tested, (pooled, overall)], estimator, findings)
    section.grids = [replace(grid, key_rows=[len(tested)])]
    section.charts = [*_chart([finding for _, finding in tested], overall, estimator, findings)]
    section.warnings += findings.warnings
    if untested := [group for group in groups if not group.tested]:
        section.warnings.append(
            Message("No animal has a result in: {groups}.", groups=names_of(untested, 12))
        )
    if estimator.test:
        section.warnings += _herd_warnings([(g, estimator.of(*g[1:3])) for g, _ in tested])
    if len(tested) > 1 and DO_NOT_RELY not in section.answer:
        section.answer.append(_spread(tested, estimator, grouping))
    return section


def clustering_warning(herds: int, unit: Message = HERDS) -> Message:
    return Message(
        "The overall prevalence pools animals from {herds:count} {units}, and its interval holds "
        "only there. A figure for the region takes at least {enough} {units}.",
        herds=herds,
        units=unit,
        enough=ENOUGH_HERDS,
    )


def _counts_and_estimate(counts: Herd, estimator: Estimator) -> dict[str, Any]:
    """The JSON takes every result on its own, and has the limits for clusters under "survey"."""
    finding = estimator.find(counts._replace(by_animal=()), "", Findings(estimator.conf))
    return {"positives": counts.positives, "tested": counts.tested, **finding.data}


def _methods(method: str, test: Accuracy | None) -> list[Message]:
    if source := _POSTERIORS.get(method):
        methods = [
            Message("True prevalence: Bayesian, uniform prior, after {source}.", source=source)
        ]
    else:
        limits = Message("Limits of prevalence: {source}.", source=_LIMITS[method])
        methods = [_CORRECTION, limits] if test else [limits]
    return [describe_test(test), *methods] if test else methods


def counts_grid(
    heading: Text, found: list[tuple[Herd, Finding]], estimator: Estimator, findings: Findings
) -> Grid:
    rows: list[list[Content]] = []
    for herd, finding in found:
        apparent = Figure(herd.positives / herd.tested, "percent") if herd.tested else NO_FIGURE
        counts = (Figure(herd.tested, "count"), Figure(herd.positives, "count"))
        rows.append(
            [finding.label, *counts, *([apparent] if estimator.test else []), *finding.figures]
        )
    shares = [APPARENT, TRUE] if estimator.test else [APPARENT]
    header = [heading, Message("Tested"), POSITIVE, *shares, *findings.limit_headings]
    return Grid(header, rows)


def _chart(
    herds: list[Finding], overall: Finding, estimator: Estimator, findings: Findings
) -> Sequence[Any]:
    subject = estimator.label
    if len(herds) > MOST_BARS:
        herds = sorted(herds, key=lambda finding: -(finding.estimate or 0))[:MOST_BARS]
        subject = Message("{subject}: the {most} highest", subject=subject, most=MOST_BARS)
    return findings.chart(subject, [*herds, overall])


def _spread(
    tested: list[tuple[Herd, Finding]], estimator: Estimator, grouping: Grouping
) -> Message:
    estimates = [finding.estimate or 0.0 for _, finding in tested]
    units = grouping.unit or Message("groups ({heading})", heading=grouping.heading)
    return Message(
        "{subject} runs from {lowest:percent} to {highest:percent} among the {count:count} "
        "{units}, with positives in {affected:count}.",
        subject=estimator.label,
        lowest=min(estimates),
        highest=max(estimates),
        count=len(tested),
        units=units,
        affected=sum(group.positives > 0 for group, _ in tested),
    )


def names_of(groups: list[Herd], most: int = 5) -> Text:
    return listed([quoted(group.name) if group.name else group.label for group in groups], most)


def _herd_warnings(results: list[tuple[Herd, TruePrevalence]]) -> list[Message]:
    warnings = []
    fitting = [(h, r) for h, r in results if r.method not in _POSTERIORS and not r.contradiction]
    if cut := [herd for herd, result in fitting if not 0 <= result.raw <= 1]:
        warnings.append(
            Message(
                "The estimate was cut to 0% or 100% in {herds}. An estimate of 0% does not show "
                "that the disease is absent: see the upper limit.",
                herds=names_of(cut),
            )
        )
    if contradicting := [herd for herd, result in results if result.contradiction]:
        warnings.append(
            Message(
                "The data contradict the stated sensitivity or specificity in {herds}. Do not "
                "rely on those results.",
                herds=names_of(contradicting),
            )
        )
    return warnings
