"""Exposure against disease: crude, corrected for the test's errors, and adjusted for herd."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from misclass_core.figures import Style
from misclass_core.messages import Message, UndefinedError
from misclass_core.phrases import Text
from misclass_core.reports.document import Section
from misclass_core.reports.sections.findings import (
    Finding,
    Findings,
    Labels,
    describe_test,
)
from misclass_core.reports.sections.form_words import Form
from misclass_core.reports.sections.odds import Ratio, allowed_for, few_herds, model_methods
from misclass_core.reports.sections.prevalence import NOT_CORRECTED
from misclass_core.reports.units import HERDS
from misclass_core.stats.adjusted import AdjustedModel
from misclass_core.stats.association import Association, Design
from misclass_core.stats.corrected import CorrectedEffect
from misclass_core.stats.effects import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO, Effect
from misclass_core.stats.fisher import FisherExact
from misclass_core.stats.hospital import HospitalOddsRatio
from misclass_core.stats.independence import RecommendedTest
from misclass_core.stats.measure import Measure
from misclass_core.stats.misclassification import Misclassification
from misclass_core.stats.stratified import MantelHaenszel
from misclass_core.stats.table import Table

_EFFECTS = {"odds_ratio": ODDS_RATIO, "risk_ratio": RISK_RATIO, "risk_diff": RISK_DIFFERENCE}
_DESIGNS = {
    "cohort": Message("Design: cohort."),
    "cross-sectional": Message("Design: cross-sectional."),
    "case-control": Message("Design: case-control, which gives no risks or risk ratio."),
}
_HERD = Message("herd")
_CRUDE_METHOD = Message(
    "Crude measures have Wald limits (Freitas 1991), or score limits where a cell is too small."
)
_LARGE_STRATA = Message(
    "Strata: Mantel and Haenszel (1959), with Robins–Breslow–Greenland "
    "limits and the Breslow–Day test."
)
_EXACT_STRATA = Message("Strata: Mantel and Haenszel (1959), with exact conditional p and limits.")


@dataclass(frozen=True)
class Comparison:
    table: Table
    labels: Labels
    design: Design
    conf: float
    errors: Misclassification | None = None
    strata: Sequence[Table] = ()
    admission: tuple[float, float] | None = None  # relative risks, of cases and of controls
    grouping: Text = _HERD  # what the strata are
    model: AdjustedModel | None = None  # of the exposure, where herds must be allowed for
    unit: Message = HERDS

    @property
    def form(self) -> Form:
        """The 2x2 form with this table, which decides the leading measure and the verdict."""
        names = ("row_1", "row_2", "column_1", "column_2")
        values: dict[str, Any] = dict(
            zip(names, (*self.labels.rows, *self.labels.columns), strict=True)
        )
        values |= {"table": self.table.rows, "design": self.design, "confidence": self.conf}
        values |= dict(zip(("rr_cases", "rr_controls"), self.admission or (), strict=False))
        values["misclassified"] = self.errors.misclassified if self.errors else "outcome"
        if errors := self.errors:
            values |= {"n_se": errors.n_se, "n_sp": errors.n_sp}
            for name, rates in (
                ("sensitivity", errors.sensitivity),
                ("specificity", errors.specificity),
            ):
                values |= dict(zip((name, f"{name}_2"), rates, strict=False))
        return Form("two_by_two", values)


def association_section(study: Comparison) -> Section:
    form, findings = study.form, Findings(study.conf)
    is_adjusted = len(study.strata) > 1 and not form.value("problem")
    lead = "odds_ratio_adjusted" if is_adjusted else form.value("lead_word")
    if model := None if form.value("problem") else study.model:
        lead = "odds_ratio_clustered"
    section = Section(
        answer=[form.says()],
        grids=[study.labels.grid(Message("Observed"), study.table)],
        methods=[_DESIGNS[study.design], _CRUDE_METHOD],
        warnings=form.warnings,
    )
    found = _effects(study, findings, lead)
    _attributable(study, findings)
    _tests(study.table, findings)
    if study.errors:
        _corrections(study, study.errors, findings.data, section)
    else:
        section.warnings[:1] = [NOT_CORRECTED]  # in the words that the prevalence has for it
    if study.admission:
        found["odds_ratio_hospital"] = _admission(study, study.admission, findings, section, lead)
    if is_adjusted:
        section.answer = [form.says("sentence_1")]
        found["odds_ratio_adjusted"] = _adjusted(study, findings, section)
    if model:
        section.answer = [form.says("sentence_1")]
        found[lead] = _clustered(study, model, findings, section)
    name = "risk_ratio" if lead.startswith("risk") else "odds_ratio"
    drawn = [finding for key, finding in found.items() if key.startswith(name)]
    section.grids.append(findings.grid())
    section.charts += findings.chart(measure_names(study.design)[name], drawn, of_ratios=True)
    about = {
        "table": study.table.rows,
        "design": study.design,
        "lead": lead if lead in found else None,
    }
    section.data["association"] = about | findings.data
    return section


def measure_names(design: Design) -> dict[str, Message]:
    """Of the measures that the design allows, as the form's sentence calls them."""
    names = {"odds_ratio": Message("Odds ratio")}
    if design == "cohort":
        names |= {"risk_ratio": Message("Risk ratio"), "risk_diff": Message("Risk difference")}
    elif design == "cross-sectional":
        names["risk_ratio"] = Message("Prevalence ratio")
        names["risk_diff"] = Message("Prevalence difference")
    return names


def _effects(study: Comparison, findings: Findings, lead: str) -> dict[str, Finding]:
    found = {}

    def add(name: str, label: Message, effect: Effect, get: Callable[[], Measure]) -> None:
        style: Style = "number" if effect.is_ratio else "percent"
        found[name] = findings.measure(name, label, get, style, is_key=name == lead)

    for name, label in measure_names(study.design).items():
        effect = _EFFECTS[name]
        crude = partial(effect.crude, study.table, study.conf)
        add(name, Message("{measure}, crude", measure=label), effect, crude)
        if study.errors:
            corrected = CorrectedEffect(effect, study.table, study.errors, study.conf)
            label = Message("{measure}, corrected", measure=label)
            add(f"{name}_corrected", label, effect, partial(getattr, corrected, "estimate"))
    return found


def _attributable(study: Comparison, findings: Findings) -> None:
    """Only where disease is commoner among the exposed are these a share of the cases."""
    if study.table.cross_difference <= 0:
        return
    crude = Association(study.table, study.design, study.conf)
    exposed = Message("Attributable fraction in the exposed, crude")
    findings.measure("af_exposed", exposed, lambda: crude.af_exposed)
    population = Message("Attributable fraction in the population, crude")
    findings.value("af_population", population, lambda: crude.af_population, "percent")


def _tests(table: Table, findings: Findings) -> None:
    recommended = RecommendedTest(table)
    fisher = Message("p, Fisher's exact test (two-sided)")
    findings.data["test"] = recommended.test
    if recommended.test == "yates":
        findings.value("p", Message("p, chi-square test (Yates)"), lambda: recommended.p, "p")
    fisher_p = findings.value("fisher_p", fisher, lambda: FisherExact(table).p, "p")
    findings.data.setdefault("p", fisher_p)


def _corrections(
    study: Comparison, errors: Misclassification, data: dict[str, Any], section: Section
) -> None:
    data["table_corrected"] = None
    with suppress(UndefinedError):  # the corrected measures give the reason
        true = errors.correct(study.table)
        data["table_corrected"] = true.rows
        title = Message("Corrected for the test's errors")
        section.grids.append(study.labels.grid(title, true, with_totals=False))
    first, second = errors.tests()
    section.methods.append(describe_test(first))
    if first != second:
        section.methods.append(Message("In the second group: {test}", test=describe_test(second)))
    what = Message("disease") if errors.misclassified == "outcome" else Message("exposure")
    section.methods.append(
        Message(
            "Correction for errors in classifying {what}: Klein and Costa (1987), with score "
            "limits, or the delta method's for large counts and an exactly known test. The "
            "p-values are those of the observed table.",
            what=what,
        )
    )


def _admission(
    study: Comparison, risks: tuple[float, float], findings: Findings, section: Section, lead: str
) -> Finding:
    result, name = HospitalOddsRatio(study.table, *risks, study.conf), "odds_ratio_hospital"
    label = Message("Odds ratio, without admission bias")
    finding = findings.measure(name, label, lambda: result.estimate, "number", is_key=name == lead)
    section.methods.append(
        Message(
            "Admission (Berkson's) bias: relative risk of admission {cases:given} in cases and "
            "{controls:given} in controls, both taken as exact.",
            cases=risks[0],
            controls=risks[1],
        )
    )
    return finding


def _adjusted(study: Comparison, findings: Findings, section: Section) -> Finding:
    result, by = MantelHaenszel(study.strata, study.conf), study.grouping
    label = Message("Odds ratio, adjusted for {by}", by=by)
    finding = findings.measure(
        "odds_ratio_adjusted", label, lambda: result.estimate, "number", is_key=not study.model
    )
    p = findings.value("adjusted_p", Message("p, adjusted for {by}", by=by), lambda: result.p, "p")
    same = Message("p, same odds ratio in every {by}", by=by)
    findings.value("homogeneity_p", same, lambda: result.homogeneity_p, "p")
    if p is None:
        section.answer.append(
            Message(
                "That cannot be adjusted for {by}: none has both groups and both outcomes.", by=by
            )
        )
        return finding
    section.answer += [
        Message(
            "Adjusted for {by}, but not for the test's errors, the odds ratio is {ratio}.",
            by=by,
            ratio=finding.phrase,
        ),
        Ratio(finding, p).verdict("Mantel–Haenszel"),
    ]
    section.warnings += result.notes
    section.methods.append(_EXACT_STRATA if result.is_exact else _LARGE_STRATA)
    return finding


def _clustered(
    study: Comparison, model: AdjustedModel, findings: Findings, section: Section
) -> Finding:
    unit, labels = study.unit, study.labels
    label = Message("Odds ratio, allowing for {units}", units=unit)
    finding = findings.measure(
        "odds_ratio_clustered", label, partial(model.odds_ratio, 0), "number", is_key=True
    )
    label = Message("p, allowing for {units}", units=unit)
    ratio = Ratio(finding, findings.value("clustered_p", label, partial(model.p, 0), "p"))
    section.methods += model_methods(model, unit)
    if ratio.p is None:
        section.answer.append(
            Message(
                "That ignores differences between {units}, so no conclusion is drawn from it.",
                units=unit,
            )
        )
        section.warnings += findings.warnings[-1:]
        return finding
    section.answer = [
        Message(
            "The odds ratio of “{outcome}” in “{first}” against “{second}” is {ratio}{allowed}.",
            outcome=labels.columns[0],
            first=labels.rows[0],
            second=labels.rows[1],
            ratio=finding.phrase,
            allowed=allowed_for(model, unit, *[study.grouping] * (len(model.terms) > 1)),
        ),
        ratio.verdict(Message("logistic regression")),
    ]
    section.warnings += [few_herds(labels.rows[0], unit)] * model.has_few_herds(0) + model.notes
    section.methods.append(
        Message("The other measures and tests take the animals as drawn singly.")
    )
    return finding
