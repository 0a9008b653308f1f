"""How many animals should be tested, and with which tests?"""

from dataclasses import replace

from misclass_core.formulas import kinds
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import (
    CONF,
    DESIGN_PREVALENCE,
    POPULATION,
    SENSITIVITY,
    SPECIFICITY,
    TESTED,
    choice,
    design_taken,
)
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.outputs import Output, Outputs
from misclass_core.stats.accuracy import Accuracy, CombinedTests, Rule
from misclass_core.stats.freedom import DEFAULT_HERD_SPECIFICITY, FreedomSampleSize
from misclass_core.stats.planning import (
    DetectionSampleSize,
    HerdsSampleSize,
    HerdTest,
    PrevalenceSampleSize,
)

TOPIC = "Planning"

_TO_ESTIMATE = (
    Argument(
        "expected",
        kinds.SHARE,
        "The true prevalence that you expect: 0.2 or 20%.",
        meaning="expected prevalence",
    ),
    Argument(
        "precision",
        kinds.MARGIN,
        "The margin of error, either way: 0.05 or 5% for 5 percentage points.",
    ),
    SENSITIVITY,
    SPECIFICITY,
)
_HERD_ACCURACY = (
    Output("sensitivity", "Herd sensitivity", "percent"),
    Output("specificity", "Herd specificity", "percent"),
)
_SIZE = Output("size", "Animals to test", "count")


def _test(number: int, ordinal: str) -> tuple[Argument, ...]:
    return tuple(
        replace(rate, name=f"{rate.name}{number}", help=f"The {rate.name} of the {ordinal} test.")
        for rate in (SENSITIVITY, SPECIFICITY)
    )


FUNCTIONS = (
    WorksheetFunction(
        name="SAMPLE_SIZE_PREV",
        topic=TOPIC,
        summary="How many animals to test to estimate a true prevalence with an imperfect test.",
        required=_TO_ESTIMATE,
        optional=(CONF, POPULATION),
        analyse=lambda expected, precision, se, sp, conf, population: PrevalenceSampleSize(
            expected, precision, Accuracy(se, sp), conf, population
        ),
        outputs=Outputs((_SIZE,), "Animals to test, chosen at random: {size}"),
        example=Example(
            "About 10%, to within 5 points, with 87.2% sensitivity and 90.9% specificity.",
            (0.1, 0.05, 0.872, 0.909),
            354,
            1e-9,
            "R package epiR 2.0.57",
        ),
    ),
    WorksheetFunction(
        name="SAMPLE_SIZE_HERDS",
        topic=TOPIC,
        summary="How many herds to visit to estimate the true prevalence in a region.",
        required=(
            *_TO_ESTIMATE,
            Argument("per_herd", kinds.SIZE, "How many animals you will test in each herd."),
            Argument(
                "icc",
                kinds.SHARE,
                "How alike the results within a herd are, from 0 to 1. SURVEY_PREV gives it for an "
                "earlier survey; without one, try 0.1 to 0.3 for a contagious disease.",
                meaning="correlation within herds",
            ),
        ),
        optional=(CONF,),
        analyse=lambda expected, precision, se, sp, per_herd, icc, conf: HerdsSampleSize(
            PrevalenceSampleSize(expected, precision, Accuracy(se, sp), conf), per_herd, icc
        ),
        outputs=Outputs(
            (
                Output("herds", "Herds to visit", "count"),
                Output("animals", "Animals to test in all", "count"),
                Output("design_effect", "Design effect"),
            ),
            "Herds to visit, chosen at random: {herds}, with {animals} animals in all",
        ),
        example=Example(
            "About 10%, to within 3 points, testing 20 animals a herd, with an ICC of 0.15.",
            (0.1, 0.03, 0.9, 0.98, 20, 0.15),
            103,
            1e-9,
            "531 animals x (1 + 19 x 0.15)/20, rounded up",
        ),
    ),
    WorksheetFunction(
        name="SAMPLE_SIZE_DETECT",
        topic=TOPIC,
        summary="How many animals to test to find a disease that is present at a given prevalence.",
        details="Specificity is taken as 100%, as when every positive result is confirmed. "
        "Otherwise use SAMPLE_SIZE_FREEDOM.",
        required=(DESIGN_PREVALENCE, SENSITIVITY),
        optional=(CONF, POPULATION),
        analyse=DetectionSampleSize,
        outputs=Outputs(
            (_SIZE,), "Animals to test, chosen at random, with positives confirmed: {size}"
        ),
        example=Example(
            "To find a disease in 5% of a large herd, with 94.3% sensitivity.",
            (0.05, 0.943),
            63,
            1e-9,
            "R package epiR 2.0.57",
        ),
    ),
    WorksheetFunction(
        name="SAMPLE_SIZE_FREEDOM",
        topic=TOPIC,
        summary="How many animals to test, and how many reactors to allow, to show freedom from "
        "disease with an imperfect test.",
        details="The cutpoint is the least number of reactors that condemns the herd; epiR and "
        "Epitools give one less, the most that is allowed. Test exactly this many: for another "
        "number, check the cutpoint with HERD_TEST.",
        required=(DESIGN_PREVALENCE, SENSITIVITY, SPECIFICITY),
        optional=(
            replace(
                CONF, help="The share of affected herds that must be found; 95% if left empty."
            ),
            POPULATION,
            Argument(
                "herd_specificity",
                kinds.CONFIDENCE,
                "The share of disease-free herds that must be cleared; 95% if left empty.",
                required=False,
                default=DEFAULT_HERD_SPECIFICITY,
            ),
        ),
        analyse=lambda design, se, sp, conf, population, cleared: FreedomSampleSize(
            design, Accuracy(se, sp), conf, population, cleared
        ),
        outputs=Outputs(
            (
                _SIZE,
                Output("cutpoint", "Reactors that make the herd positive", "count"),
                *_HERD_ACCURACY,
            ),
            "Test {size} animals, and call the herd positive at {cutpoint} or more reactors: that "
            "finds {sensitivity} of affected herds and clears {specificity} of disease-free ones",
        ),
        example=Example(
            "To rule out 10% in a large herd, with 90% sensitivity and 98% specificity.",
            (0.1, 0.9, 0.98),
            83,
            1e-9,
            "an exact search over sizes and cutpoints",
        ),
    ),
    WorksheetFunction(
        name="HERD_TEST",
        topic=TOPIC,
        summary="How often testing a sample of animals gets the herd's status right.",
        required=(
            TESTED,
            replace(DESIGN_PREVALENCE, kind=kinds.SHARE_ABOVE_ZERO),
            SENSITIVITY,
            SPECIFICITY,
        ),
        optional=(
            Argument(
                "cutpoint",
                kinds.SIZE,
                "How many reactors make the herd positive; 1 if left empty.",
                required=False,
                default=1,
            ),
            POPULATION,
        ),
        analyse=lambda tested, prevalence, se, sp, cutpoint, population: HerdTest(
            tested, prevalence, Accuracy(se, sp), cutpoint, population
        ),
        outputs=Outputs(
            _HERD_ACCURACY,
            lambda result: (
                f"Finds {{sensitivity}} of herds at {design_taken(result.affected)}, "
                "and clears {specificity} of disease-free herds"
            ),
            title=lambda result: f"Herd test at {design_taken(result.affected)}",
        ),
        example=Example(
            "30 animals tested at 98% specificity: how often is a disease-free herd cleared?",
            (30, 0.1, 0.9, 0.98, "specificity"),
            0.54548432,
            1e-8,
            "0.98 to the power 30",
        ),
    ),
    WorksheetFunction(
        name="COMBINE_TESTS",
        topic=TOPIC,
        summary="The sensitivity and specificity of two independent tests used together.",
        required=(*_test(1, "first"), *_test(2, "second")),
        optional=(
            choice(
                "rule",
                Rule,
                '"series" (the default): positive if both are. "parallel": positive if either is.',
            ),
        ),
        analyse=lambda se1, sp1, se2, sp2, rule: CombinedTests(
            Accuracy(se1, sp1), Accuracy(se2, sp2), rule
        ),
        outputs=Outputs(
            (
                Output("sensitivity", "Combined sensitivity", "percent"),
                Output("specificity", "Combined specificity", "percent"),
            ),
            lambda result: (
                f"In {result.rule}, if the tests err independently: "
                "sensitivity {sensitivity}, specificity {specificity}"
            ),
        ),
        example=Example(
            "Screening at 95% sensitivity, with positives confirmed at 90%.",
            (0.95, 0.9, 0.9, 0.99),
            0.855,
            1e-9,
            "0.95 x 0.9",
        ),
    ),
)
