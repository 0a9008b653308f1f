"""Inputs, checks and phrases that several templates share."""

from collections.abc import Sequence
from dataclasses import replace

from misclass_core.figures import Style
from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.stats import paired
from misclass_core.stats.accuracy import BOTH_EXACT, SENSITIVITY_EXACT, SPECIFICITY_EXACT
from misclass_core.stats.table import HALF_ADDED, NO_RATIOS
from misclass_core.workbooks import kinds
from misclass_core.workbooks.blocks import ask
from misclass_core.workbooks.declaration import Input, with_limits
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import accuracy
from misclass_core.workbooks.native.measure import LEVEL
from misclass_core.workbooks.native.table import CELLS

OFF_CHART = "-1"
SHARE_AXIS = {"min": 0, "max": 1, "major_unit": 0.2, "num_format": "0%"}

LETTERHEAD = (
    Input("laboratory", Message("Laboratory"), kinds.WORDS, required=False),
    Input("farm", Message("Farm"), kinds.WORDS, required=False),
    Input("date", Message("Date"), kinds.DATE, required=False),
    Input("test", Message("Test"), kinds.WORDS, required=False),
    Input("veterinarian", Message("Veterinarian"), kinds.WORDS, required=False),
)
SENSITIVITY = Input(
    "sensitivity",
    accuracy.SENSITIVITY,
    kinds.ACCURACY,
    0.9,
    help=Message("Of the animals that are truly positive, the share that the test calls positive."),
)
SPECIFICITY = Input(
    "specificity",
    accuracy.SPECIFICITY,
    kinds.ACCURACY,
    0.99,
    help=Message("Of the animals that are truly negative, the share that the test calls negative."),
)
OPTIONAL_SE, OPTIONAL_SP = (replace(item, required=False) for item in (SENSITIVITY, SPECIFICITY))
NOT_CORRECTED = Message(
    "Without sensitivity and specificity, nothing was corrected for test errors."
)
_VALIDATION_HELP = Message(
    "From the study that validated the test. The interval then allows for that study's "
    "uncertainty. Left empty, the value is taken as exact."
)
N_SE, N_SP = (
    Input(name, label, kinds.SIZE, required=False, help=_VALIDATION_HELP)
    for name, label in (
        ("n_se", Message("Known positives in the validation")),
        ("n_sp", Message("Known negatives in the validation")),
    )
)
CONFIDENCE = Input("confidence", LEVEL, kinds.CONFIDENCE, 0.95, False)
CONFIDENCE_HINT = Message("95% if empty")


def both_or_neither(first: Input, second: Input) -> tuple[str, Message]:
    reason = Message(
        "Fill in both “{first}” and “{second}”, or neither.", first=first.label, second=second.label
    )
    return f"COUNT({first.name}, {second.name}) = 1", reason


MORE_THAN_TESTED = Message("There cannot be more animals positive than tested.")
NO_BETTER_THAN_CHANCE = Message(
    "Sensitivity and specificity must add up to more than 100%; otherwise the test is no better "
    "than chance."
)
TAKEN_AS_EXACT = First(
    ("COUNT(n_se, n_sp) = 0", BOTH_EXACT),
    ("COUNT(n_se) = 0", SENSITIVITY_EXACT),
    ("COUNT(n_sp) = 0", SPECIFICITY_EXACT),
)


def interval(name: str, style: Style = "percent") -> Message:
    estimate, lower, upper = (meaning.figure(symbol, style) for symbol in with_limits(name))
    return meaning.interval(estimate, lower, upper, "conf")


def table_inputs(example: list[list[int]], labels: Sequence[Message]) -> list[Input]:
    names = ("row_1", "row_2", "column_1", "column_2")
    return [
        Input("table", Message("Counts"), kinds.COUNT, example, parts=(CELLS[:2], CELLS[2:])),
        *(
            Input(name, label, kinds.WORDS, label, required=False)
            for name, label in zip(names, labels, strict=True)
        ),
    ]


NOT_EMPTY = ("total = 0", Message("The table has no animals. Fill in its counts."))
ZERO_CELL = (
    "AND(margins > 0, half > 0)",
    First(("half_holds", HALF_ADDED), otherwise=NO_RATIOS),
)
ROUGH_KAPPA = (f"AND(half = 0, MIN(a, d, b + c) < {paired.FEW_PAIRS})", paired.ROUGH_KAPPA)

# For the forms that estimate a true prevalence.
FURTHER_INPUTS = (N_SE, N_SP, CONFIDENCE)
FURTHER_ROWS = (ask(N_SE), ask(N_SP), ask(CONFIDENCE, CONFIDENCE_HINT))
TEST_CHECKS = (
    (f"j <= {accuracy.NO_SKILL}", NO_BETTER_THAN_CHANCE),
    (
        f"j_adjusted <= {accuracy.NO_SKILL}",
        Message("The validation study is too small to show that the test is better than chance."),
    ),
)
