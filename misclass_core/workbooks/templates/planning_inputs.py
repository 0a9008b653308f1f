"""What the planning form asks for."""

from dataclasses import replace

from misclass_core.messages import Message
from misclass_core.workbooks import kinds
from misclass_core.workbooks.declaration import Input
from misclass_core.workbooks.native import planning
from misclass_core.workbooks.templates import common


def _optional(
    name: str, label: Message, kind: kinds.Kind, example: float | None, help: Message
) -> Input:
    return Input(name, label, kind, example, required=False, help=help)


POPULATION = _optional(
    "population",
    Message("Animals in the population"),
    kinds.SIZE,
    None,
    Message("The size of the herd or region. Leave it empty if it is very large or unknown."),
)
EXPECTED = _optional(
    "expected",
    Message("Expected true prevalence"),
    kinds.SHARE,
    0.2,
    Message("Your best guess. With no idea, type 50%, which asks for about the largest sample."),
)
PRECISION = _optional(
    "precision",
    Message("Precision (plus or minus)"),
    replace(kinds.SHARE, low=0.0001, high=0.5, rule=Message("type a percentage from 0.01% to 50%")),
    0.05,
    Message("Half the width of the interval that you want: 5% turns 20% into 15% to 25%."),
)
DESIGN = _optional(
    "design_prevalence",
    Message("Design prevalence (lowest to detect)"),
    kinds.SHARE,
    0.05,
    Message("The least that you would expect in an affected herd."),
)
TESTED = Input("tested", planning.IN_HERD, kinds.SIZE, required=False)
CUTPOINT = _optional(
    "cutpoint",
    planning.REACTORS,
    kinds.SIZE,
    1,
    Message("A higher number condemns fewer healthy herds, and misses more affected ones."),
)
SE_2, SP_2 = (
    replace(
        item,
        name=f"{item.name}_2",
        label=planning.of_second(item.label),
        example=example,
        required=False,
    )
    for item, example in ((common.SENSITIVITY, 0.95), (common.SPECIFICITY, 0.98))
)
RULE = Input(
    "rule",
    Message("An animal is positive if"),
    kinds.Choice(
        {"series": Message("both are (series)"), "parallel": Message("either is (parallel)")}
    ),
    "series",
)
PER_HERD, ICC, CLEARED, REACTORS = (
    replace(item, is_later=True)
    for item in (
        _optional(
            "per_herd",
            Message("Animals tested in each herd"),
            kinds.SIZE,
            20,
            Message(
                "Fewer animals in each of more herds give a better estimate for the same total."
            ),
        ),
        _optional(
            "icc",
            Message("Correlation within herds (ICC)"),
            kinds.Number("given", 0, 1, Message("type a number from 0 to 1")),
            0.15,
            Message(
                "How alike the results in a herd are. If unknown, try 0.1 to 0.3 for a "
                "contagious disease."
            ),
        ),
        _optional(
            "cleared",
            Message("Disease-free herds to clear"),
            kinds.CONFIDENCE,
            0.95,
            Message(
                "The plan allows enough false positives to clear this share of the herds that "
                "are free."
            ),
        ),
        _optional(
            "reactors",
            Message("Reactors found"),
            kinds.COUNT,
            None,
            Message("How many of the animals tested were positive. The form then gives a verdict."),
        ),
    )
)
