"""How many animals to test, how the sample classifies a herd, and two tests combined."""

from misclass_core.messages import Message
from misclass_core.stats.freedom_verdict import LEANS_ON_MISSING_ERRORS, Finding, verdict
from misclass_core.stats.planning import (
    FEW_EXPECTED,
    FEW_HERDS_PLANNED,
    PLAN_MORE_HERDS,
    POOR_HERD_SPECIFICITY,
)
from misclass_core.workbooks.blocks import GAP, ask, heading, show
from misclass_core.workbooks.declaration import Box, Input, Template
from misclass_core.workbooks.formula.wording import NOTHING, First
from misclass_core.workbooks.native import freedom, freedom_verdict, planning
from misclass_core.workbooks.native.accuracy import NO_SKILL
from misclass_core.workbooks.templates import common
from misclass_core.workbooks.templates import planning_inputs as asked

_CONDEMNS = f"IF(classifies, herd_specificity < {POOR_HERD_SPECIFICITY}, FALSE)"


def _result(label: Message, symbol: str, look: str = "key") -> list[Box]:
    return [*show(label, symbol, look=look, width=2), Box(None, look, 0)]


def _unused(given: Input, absent: Input) -> tuple[str, Message]:
    said = Message(
        "“{given}” is not used without “{absent}”.", given=given.label, absent=absent.label
    )
    return f"AND(ISNUMBER({given.name}), COUNT({absent.name}) = 0)", said


def _verdict(finding: Finding) -> Message:
    return Message(
        "Reactors: {reactors:count} of {tested:count}. {verdict}",
        verdict=verdict(finding, "design_prevalence", "conf"),
    )


PLANNING = Template(
    name="planning",
    title=Message("Planning a survey"),
    question=Message("How many animals should I test, and is the herd free?"),
    purpose=Message("How many animals to test. Leave empty the parts that you do not need."),
    inputs=[
        *common.LETTERHEAD,
        *(common.SENSITIVITY, common.SPECIFICITY, asked.POPULATION, common.CONFIDENCE),
        *(
            asked.EXPECTED,
            asked.PRECISION,
            asked.DESIGN,
            asked.TESTED,
            asked.CUTPOINT,
            asked.SE_2,
            asked.SP_2,
            asked.RULE,
            asked.PER_HERD,
            asked.ICC,
            asked.CLEARED,
            asked.REACTORS,
        ),
    ],
    checks=[
        (f"j <= {NO_SKILL}", common.NO_BETTER_THAN_CHANCE),
        common.both_or_neither(asked.EXPECTED, asked.PRECISION),
        common.both_or_neither(asked.SE_2, asked.SP_2),
        (
            f"IF(combines, se_2 + sp_2 - 1 <= {NO_SKILL}, FALSE)",
            common.NO_BETTER_THAN_CHANCE,
        ),
        common.both_or_neither(asked.PER_HERD, asked.ICC),
        (
            "AND(ISNUMBER(reactors), COUNT(tested) = 0)",
            Message("Fill in: {label}.", label=asked.TESTED.label),
        ),
        ("IF(ISNUMBER(reactors), reactors > tested, FALSE)", common.MORE_THAN_TESTED),
        (
            "AND(ISNUMBER(tested), COUNT(design_prevalence) = 0)",
            Message("Fill in: {label}.", label=asked.DESIGN.label),
        ),
        (
            "IF(COUNT(tested, population) = 2, tested > population, FALSE)",
            Message("There cannot be more animals tested than there are in the population."),
        ),
        (
            "COUNT(expected, design_prevalence, sensitivity_2) = 0",
            Message("Fill in at least one part: a prevalence to estimate or to detect."),
        ),
    ],
    sections=[*planning.SECTIONS, *freedom.SECTIONS, *freedom_verdict.SECTIONS],
    left=[
        heading(Message("The test")),
        ask(common.SENSITIVITY),
        ask(common.SPECIFICITY),
        heading(planning.TO_ESTIMATE),
        ask(asked.EXPECTED),
        ask(asked.PRECISION),
        heading(planning.BY_HERDS),
        ask(asked.PER_HERD),
        ask(asked.ICC),
        heading(planning.TO_DETECT),
        ask(asked.DESIGN),
        heading(freedom.TITLE),
        ask(asked.CLEARED),
        GAP,
        heading(planning.HERD_TEST),
        ask(asked.TESTED, Message("as for detection, if empty")),
        ask(asked.CUTPOINT, Message("1 if empty")),
        GAP,
        ask(asked.REACTORS),
        GAP,
        GAP,
        heading(planning.TWO_TESTS),
        ask(asked.SE_2),
        ask(asked.SP_2),
        ask(asked.RULE),
    ],
    right=[
        heading(Message("The survey")),
        ask(asked.POPULATION, label_width=3),
        ask(common.CONFIDENCE, common.CONFIDENCE_HINT, label_width=3),
        heading(Message("Results")),
        _result(planning.SIZE, "size_prevalence"),
        GAP,
        heading(None),
        _result(planning.HERDS, "size_herds"),
        _result(planning.IN_ALL, "size_animals"),
        heading(None),
        _result(planning.SIZE, "size_detection"),
        heading(None),
        _result(planning.SIZE, "size_freedom"),
        _result(planning.REACTORS, "cutpoint_freedom"),
        heading(None),
        _result(planning.IN_HERD, "herd_tested", "result"),
        _result(planning.HERD_SE, "herd_sensitivity"),
        _result(planning.HERD_SP, "herd_specificity"),
        _result(freedom_verdict.P_DISEASED, "p_diseased", "result"),
        _result(freedom_verdict.P_FREE, "p_free", "result"),
        show(freedom_verdict.TITLE, "verdict", look="key", width=0),
        heading(None),
        _result(planning.BOTH_SE, "combined_sensitivity"),
        _result(planning.BOTH_SP, "combined_specificity"),
    ],
    sentences=[
        First(
            ("NOT(judges)", NOTHING),
            (
                "NOT(has_verdict)",
                Message("A verdict on so many animals needs the misclass add-in."),
            ),
            *((holds, _verdict(finding)) for finding, holds in freedom_verdict.FINDINGS.items()),
        ),
        First(
            (
                "reachable",
                Message(
                    "To estimate a prevalence near {expected:given_percent} to within "
                    "±{precision:given_percent} with {conf:given_percent} confidence, test a "
                    "random sample of {size_prevalence:count}."
                ),
            ),
            (
                "estimates",
                Message(
                    "Even testing all {population:count} animals would estimate the prevalence "
                    "only to within ±{reached:percent}, because of the test's errors.",
                    reached="z*SQRT(from_errors/population)/j",
                ),
            ),
        ),
        First(
            (
                "visits",
                Message(
                    "Where the animals come in herds, visit {size_herds:count} herds and test "
                    "{per_herd:count} in each, {size_animals:count} in all."
                ),
            )
        ),
        First(
            ("judges", NOTHING),
            (
                "feasible",
                Message(
                    "For a {conf:given_percent} chance of finding a disease present in "
                    "{design_prevalence:given_percent} of the animals, test {size_detection:count}."
                ),
            ),
            (
                "detects",
                Message(
                    "Even testing all {population:count} animals is not enough to be "
                    "{conf:given_percent} sure of finding the disease at that level."
                ),
            ),
        ),
        First(
            (
                "has_plan",
                Message(
                    "To show freedom without confirming positives, test {size_freedom:count} and "
                    "call the herd positive at {cutpoint_freedom:count} or more."
                ),
            ),
            (
                "AND(shows_freedom, has_addin)",
                Message("No sample can show freedom at that level with this test."),
            ),
            (
                "shows_freedom",
                Message(
                    "The plan for freedom needs the misclass add-in when a population is given, "
                    "or when it takes over 1,000 animals."
                ),
            ),
        ),
        First(
            (
                "AND(classifies, NOT(judges))",  # a verdict allows for false positives by itself
                Message(
                    "Calling a herd positive at {reactors:count} or more positives in "
                    "{herd_tested:count} finds {herd_sensitivity:percent} of herds affected at "
                    "that level, and clears {herd_specificity:percent} of disease-free herds.",
                    reactors="condemning",
                ),
            )
        ),
        First(
            (
                "combines",
                Message(
                    "The two tests together have sensitivity {combined_sensitivity:percent} and "
                    "specificity {combined_specificity:percent}."
                ),
            )
        ),
    ],
    sentence_lines=6,
    warnings=[
        ("lacks_errors", LEANS_ON_MISSING_ERRORS),
        (
            f"IF(reachable, size_prevalence*apparent*(1 - apparent) < {FEW_EXPECTED}, FALSE)",
            Message(
                "Very few positives or negatives are expected, so the interval may be "
                "wider than planned. Ask for a finer precision."
            ),
        ),
        _unused(asked.PER_HERD, asked.EXPECTED),
        _unused(asked.CLEARED, asked.DESIGN),
        (f"IF(visits, size_herds < {FEW_HERDS_PLANNED}, FALSE)", PLAN_MORE_HERDS),
        (
            f"AND(feasible, sp < 1, NOT(judges), NOT({_CONDEMNS}))",
            Message("The sample for detection takes specificity as 100%: confirm every positive."),
        ),
        (
            "AND(sampled, NOT(judges))",
            First(
                (
                    "condemning > herd_tested",
                    Message("A herd cannot have more positives than animals tested."),
                ),
                (
                    "NOT(classifies)",
                    Message("A herd can be classified on at most 100,000 animals."),
                ),
                (
                    _CONDEMNS,
                    Message(
                        "False positives alone would condemn {share:percent} of disease-free "
                        "herds. Confirm positives, or ask for more of them.",
                        share="1 - herd_specificity",
                    ),
                ),
            ),
        ),
        (
            "combines",
            Message(
                "The two tests are taken to err independently; tests of one kind often gain less. "
                "The sample sizes are for the first test alone."
            ),
        ),
    ],
    warning_lines=5,
    method=Message(
        "Method: random sampling, with sensitivity and specificity taken as exact; prevalence "
        "after "
        "Humphry, Cameron and Gunn (2004), freedom after Cameron and Baldock (1998). The sample of "
        "herds and the classification of a herd take the population as very large."
    ),
)
