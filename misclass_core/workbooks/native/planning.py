"""Sample sizes, the classification of a herd, and two tests combined.

Each part is worked out only if its inputs are filled in.
"""

from misclass_core.messages import Message
from misclass_core.workbooks.declaration import Section, Step
from misclass_core.workbooks.native import accuracy
from misclass_core.workbooks.native.binomial import LARGEST_BINOMIAL
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.steps import as_share, flag, given_or, rounded_up

TO_ESTIMATE, TO_DETECT = Message("To estimate a prevalence"), Message("To detect a disease")
HERD_TEST, TWO_TESTS = (
    Message("To classify a herd, or judge its result"),
    Message("To combine two tests"),
)
SIZE, IN_HERD = Message("Animals to test"), Message("Animals tested in a herd")
REACTORS = Message("Positives that make a herd positive")
HERD_SE, HERD_SP = Message("Affected herds found"), Message("Disease-free herds cleared")
BOTH_SE, BOTH_SP = Message("Combined sensitivity"), Message("Combined specificity")
BY_HERDS = Message("The same, in a sample of herds")
HERDS, IN_ALL = Message("Herds to visit"), Message("Animals to test in all")
FINITE = "ISNUMBER(population)"


def of_second(label: Message) -> Message:
    return Message("{label} of the second test", label=label)


_ESTIMATION = [
    flag("estimates", Message("This part is filled in"), "ISNUMBER(expected)"),
    accuracy.apparent("apparent", "expected", "estimates"),
    Step(
        "wanted",
        Message("Variance that the precision allows"),
        "(precision*j/z)^2",
        when="estimates",
    ),
    Step(
        "from_choice",
        Message("Variance from the choice of animals"),
        "j^2*expected*(1 - expected)",
        when="estimates",
    ),
    Step(
        "from_errors",
        Message("Variance from the test's errors"),
        "expected*se*(1 - se) + (1 - expected)*sp*(1 - sp)",
        when="estimates",
    ),
    flag(
        "reachable",
        Message("The population is large enough"),
        f"IF({FINITE}, from_errors <= wanted*population, TRUE)",
        when="estimates",
    ),
    Step(
        "size_prevalence",
        SIZE,
        rounded_up(
            f"IF({FINITE}, (from_choice*population + from_errors*(population - 1))"
            "/(wanted*(population - 1) + from_choice), (from_choice + from_errors)/wanted)"
        ),
        "count",
        "SAMPLE_SIZE_PREV(expected, precision, sensitivity, specificity, "
        '"size", confidence, population)',
        when="reachable",
    ),
]
_HERDS_CALL = (
    "SAMPLE_SIZE_HERDS(expected, precision, sensitivity, specificity, per_herd, icc, "
    '"{}", confidence)'
)
_IN_HERDS = [
    flag("visits", Message("This part is filled in"), "COUNT(expected, per_herd) = 2"),
    Step(
        "size_herds",
        HERDS,
        rounded_up("(from_choice + from_errors)/wanted*(1 + (per_herd - 1)*icc)/per_herd"),
        "count",
        _HERDS_CALL.format("herds"),
        "visits",
    ),
    Step(
        "size_animals",
        IN_ALL,
        "size_herds*per_herd",
        "count",
        _HERDS_CALL.format("animals"),
        "visits",
    ),
]
_DETECTION = [
    flag("detects", Message("This part is filled in"), "ISNUMBER(design_prevalence)"),
    Step(
        "affected",
        Message("Affected animals in the population"),
        rounded_up("design_prevalence*population"),
        when=f"AND(detects, {FINITE})",
    ),
    Step(
        "needed",
        SIZE,
        rounded_up(
            f"IF({FINITE}, population/se*(1 - (1 - conf)^(1/affected)), "
            "LN(1 - conf)/LN(1 - design_prevalence*se))"
        ),
        when="detects",
    ),
    flag(
        "feasible",
        Message("The population is large enough"),
        f"IF({FINITE}, needed <= population, TRUE)",
        when="detects",
    ),
    Step(
        "size_detection",
        SIZE,
        "needed",
        "count",
        'SAMPLE_SIZE_DETECT(design_prevalence, sensitivity, "size", confidence, population)',
        when="feasible",
    ),
]
_HERD_CALL = 'HERD_TEST(herd_tested, design_prevalence, sensitivity, specificity, "{}", cutpoint)'
_CLASSIFICATION = [
    flag("sampled", Message("This part is filled in"), "OR(feasible, ISNUMBER(tested))", "detects"),
    Step("herd_tested", IN_HERD, given_or("tested", "needed"), "count", when="sampled"),
    Step("condemning", REACTORS, given_or("cutpoint", "1")),
    flag(
        "classifies",
        Message("It exists"),
        f"AND(condemning <= herd_tested, herd_tested <= {LARGEST_BINOMIAL})",
        when="sampled",
    ),
    accuracy.apparent("herd_apparent", "design_prevalence", "classifies"),
    Step(
        "herd_sensitivity",
        HERD_SE,
        "1 - BINOMDIST(condemning - 1, herd_tested, herd_apparent, TRUE)",
        "percent",
        _HERD_CALL.format("sensitivity"),
        when="classifies",
    ),
    Step(
        "herd_specificity",
        HERD_SP,
        "IF(sp = 1, 1, BINOMDIST(condemning - 1, herd_tested, 1 - sp, TRUE))",
        "percent",
        _HERD_CALL.format("specificity"),
        when="classifies",
    ),
]
_COMBINE_CALL = (
    'COMBINE_TESTS(sensitivity, specificity, sensitivity_2, specificity_2, "{}", rule_word)'
)
_COMBINATION = [
    flag(
        "combines",
        Message("This part is filled in"),
        "COUNT(sensitivity_2, specificity_2) = 2",
        "valid",
    ),
    Step("se_2", of_second(accuracy.SENSITIVITY), as_share("sensitivity_2"), when="combines"),
    Step("sp_2", of_second(accuracy.SPECIFICITY), as_share("specificity_2"), when="combines"),
    *(
        Step(
            f"combined_{output}",
            label,
            f'IF(rule_word = "{both}", {x}*{x}_2, 1 - (1 - {x})*(1 - {x}_2))',
            "percent",
            _COMBINE_CALL.format(output),
            when="AND(ready, combines)",
        )
        for output, label, x, both in (
            ("sensitivity", BOTH_SE, "se", "series"),
            ("specificity", BOTH_SP, "sp", "parallel"),
        )
    ),
]


SECTIONS = [
    CONFIDENCE_STEPS,
    Section(Message("The test"), accuracy.STEPS),
    Section(TO_ESTIMATE, _ESTIMATION),
    Section(BY_HERDS, _IN_HERDS),
    Section(TO_DETECT, _DETECTION),
    Section(HERD_TEST, _CLASSIFICATION),
    Section(TWO_TESTS, _COMBINATION),
]
