"""How many animals to test, how well that classifies a herd, and two tests combined.

The answer and the warnings are the form's own, and say when a size cannot be reached.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from misclass_core.formulas import kinds
from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.reports.document import Line, LineChart, Section
from misclass_core.reports.sections.findings import Findings, describe_test
from misclass_core.reports.sections.freedom import Judged, freedom_section
from misclass_core.reports.sections.prevalence import Herd
from misclass_core.reports.settings import Settings
from misclass_core.stats.accuracy import Accuracy, CombinedTests, Rule
from misclass_core.stats.freedom import FreedomSampleSize
from misclass_core.stats.freedom_verdict import FreedomTest
from misclass_core.stats.planning import (
    DetectionSampleSize,
    HerdsSampleSize,
    HerdTest,
    PrevalenceSampleSize,
)
from misclass_core.workbooks.native import planning as named

_TESTED = Message("Animals tested")


def planning_section(inputs: Settings) -> Section:
    findings, section = Findings(inputs.conf), Section(methods=[describe_test(inputs.test)])
    population = inputs.optional("population", kinds.SIZE)
    if population is not None:
        section.remarks.append(Message("Population: {animals:count} animals.", animals=population))
    if inputs.has("expected", "precision"):
        section += _for_prevalence(inputs, population, findings)
    if inputs.has("per_herd", "icc") and inputs.has("expected"):
        section += _in_herds(inputs, findings)
    if inputs.has("cleared") and inputs.has("design_prevalence"):
        section += _for_freedom(inputs, population, findings)
    # Beside a verdict, the figures of a plan that condemns at one reactor would seem to dispute it.
    is_plan = not inputs.has("reactors") or inputs.optional("cutpoint", kinds.SIZE, 1) > 1
    if is_plan and (inputs.has("design_prevalence") or inputs.has("tested")):
        detection = _for_detection(inputs, population, findings)
        tested = inputs.optional("tested", kinds.SIZE, findings.data["size_detection"])
        if population and tested and tested > population:
            raise InputError(
                Message("There cannot be more animals tested than there are in the population.")
            )
        section += detection + _herd_test(inputs, tested, findings) if tested else detection
    if inputs.has("sensitivity_2", "specificity_2"):
        section += _combined(inputs, findings)
    if not (findings.data or inputs.has("reactors")):
        raise InputError(
            Message("Fill in at least one part: a prevalence to estimate or to detect.")
        )
    section.grids = [findings.grid()] if findings.data else []
    section.charts = section.charts[-1:]
    section.data = {"planning": findings.data}
    return _verdict(inputs, population) + section if inputs.has("reactors") else section


def _simple_plan(inputs: Settings, population: int | None) -> PrevalenceSampleSize:
    expected = inputs.required("expected", kinds.SHARE)
    precision = inputs.required("precision", kinds.SHARE_INSIDE)
    return PrevalenceSampleSize(expected, precision, inputs.test, inputs.conf, population)


def _in_herds(inputs: Settings, findings: Findings) -> Section:
    per_herd, icc = inputs.required("per_herd", kinds.SIZE), inputs.required("icc", kinds.SHARE)
    plan = HerdsSampleSize(_simple_plan(inputs, None), per_herd, icc)
    if findings.value("size_herds", named.HERDS, lambda: plan.herds, "count", is_key=True) is None:
        return Section()
    findings.value("size_animals", named.IN_ALL, lambda: plan.animals, "count")
    method = Message(
        "Sample of herds: design effect {effect:number}, from a correlation within herds of "
        "{icc:given}.",
        effect=plan.design_effect,
        icc=icc,
    )
    return Section(methods=[method])


def _for_freedom(inputs: Settings, population: int | None, findings: Findings) -> Section:
    design = inputs.required("design_prevalence", kinds.SHARE_INSIDE)
    cleared = inputs.required("cleared", kinds.CONFIDENCE)
    plan = FreedomSampleSize(design, inputs.test, inputs.conf, population, cleared)
    label = Message("Animals to test, to show freedom")
    findings.value("size_freedom", label, lambda: plan.size, "count", is_key=True)
    findings.value("cutpoint_freedom", named.REACTORS, lambda: plan.cutpoint, "count")
    method = Message(
        "Freedom from disease: Cameron and Baldock (1998), clearing {share:given_percent} of "
        "disease-free herds.",
        share=cleared,
    )
    return Section(methods=[method])


def _for_prevalence(inputs: Settings, population: int | None, findings: Findings) -> Section:
    plan = _simple_plan(inputs, population)
    label = Message("Animals to test, to estimate the prevalence")
    if findings.value("size_prevalence", label, lambda: plan.size, "count", is_key=True) is None:
        return Section()
    points = []
    for margin in (min(plan.precision * 1.1**step, 1) for step in range(-4, 25)):
        with suppress(UndefinedError):  # too fine for this population
            points.append((replace(plan, precision=margin).size, margin))
    curve = Line(Message("Margin of error"), points)
    lines = [curve, Line(Message("This plan"), [(plan.size, plan.precision)])]
    title = Message("Margin of error, by the number of animals tested")
    return Section(
        charts=[LineChart(title, _TESTED, lines, counts_across=True)],
        methods=[Message("Size for a prevalence: Humphry, Cameron and Gunn (2004).")],
    )


def _for_detection(inputs: Settings, population: int | None, findings: Findings) -> Section:
    design = inputs.required("design_prevalence", kinds.SHARE_INSIDE)
    plan = DetectionSampleSize(design, inputs.test.sensitivity, inputs.conf, population)
    label = Message("Animals to test, to detect the disease")
    if findings.value("size_detection", label, lambda: plan.size, "count", is_key=True) is None:
        return Section()
    method = Message("Size for detection: enough for at least one true positive.")
    return Section(methods=[method])


def _herd_test(inputs: Settings, tested: int, findings: Findings) -> Section:
    design = inputs.required("design_prevalence", kinds.SHARE_INSIDE)
    herd = HerdTest(tested, design, inputs.test, inputs.optional("cutpoint", kinds.SIZE, 1))
    findings.value("herd_sensitivity", named.HERD_SE, lambda: herd.sensitivity, "percent")
    findings.value("herd_specificity", named.HERD_SP, lambda: herd.specificity, "percent")
    others = [replace(herd, tested=size) for size in _spread(herd.cutpoint, 2 * tested)]
    lines = [
        Line(named.HERD_SE, [(other.tested, other.sensitivity) for other in others]),
        Line(named.HERD_SP, [(other.tested, other.specificity) for other in others]),
        Line(Message("This plan"), [(tested, herd.sensitivity)]),
    ]
    title = Message("Classifying a herd, by the number of animals tested")
    return Section(
        charts=[LineChart(title, _TESTED, lines, counts_across=True)],
        methods=[Message("The herd figures are binomial, which supposes a large herd.")],
    )


def _verdict(inputs: Settings, population: int | None) -> Section:
    counts = inputs.required("reactors", kinds.COUNT), inputs.required("tested", kinds.SIZE)
    design = inputs.required("design_prevalence", kinds.SHARE_INSIDE)
    result = FreedomTest(*counts, design, inputs.test, inputs.conf, population)
    judged = Judged(Herd("", *counts), result, inconclusive=0)
    return replace(freedom_section(judged, ""), answer=[], data={"freedom": judged.data})


def _spread(least: int, most: int) -> Iterable[int]:
    return sorted({least + (most - least) * step // 50 for step in range(51)})


def _combined(inputs: Settings, findings: Findings) -> Section:
    second = Accuracy(
        inputs.required("sensitivity_2", kinds.RATE), inputs.required("specificity_2", kinds.RATE)
    )
    both = CombinedTests(inputs.test, second, inputs.optional("rule", kinds.one_of(Rule), "series"))
    findings.value("combined_sensitivity", named.BOTH_SE, lambda: both.sensitivity, "percent")
    findings.value("combined_specificity", named.BOTH_SP, lambda: both.specificity, "percent")
    method = Message("Second test: {test}", test=describe_test(second))
    return Section(methods=[method])
