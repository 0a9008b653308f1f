"""The best cut-off, from classes of titres in animals of known status."""

from misclass_core.formulas.kinds import LARGEST_COUNT
from misclass_core.messages import Message
from misclass_core.stats.costs import LOW_IS_POSITIVE, NO_BETTER_THAN_NO_TEST
from misclass_core.workbooks import blocks, kinds
from misclass_core.workbooks.blocks import ask, heading, show
from misclass_core.workbooks.declaration import Box, Chart, Input, Series, Template, with_limits
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import roc
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.steps import TINY
from misclass_core.workbooks.templates import common, cutoff_classes

_CHART = Chart(
    roc.VALUE,
    Message("Share of the group"),
    [
        Series("column_1", "level", "positives_share", "line"),
        Series("column_2", "level", "negatives_share", "second_line"),
        Series(roc.CUTOFF, "line_x", "line_y", "guide"),
    ],
    x_axis={"num_format": "General"},
)


def _rule(side: Message) -> Message:
    return Message(
        "The errors cost least when a value of {cutoff:given} {side} counts as “{column_1}”. "
        "Sensitivity is then {se} and specificity {sp}.",
        side=side,
        se=common.interval("sensitivity"),
        sp=common.interval("specificity"),
    )


CUTOFF = Template(
    name="cutoff",
    title=Message("Choice of a cut-off"),
    question=Message("Which titre should count as positive?"),
    purpose=Message("The titre that best separates animals whose true status is known."),
    inputs=[
        *common.LETTERHEAD,
        *cutoff_classes.LIST,
        Input("column_1", roc.TRULY_POSITIVE, kinds.WORDS, Message("Protected"), False),
        Input("column_2", roc.TRULY_NEGATIVE, kinds.WORDS, Message("Not protected"), False),
        cutoff_classes.COST_RATIO,
        cutoff_classes.PREVALENCE,
        common.CONFIDENCE,
    ],
    checks=[
        (
            "SUM(faulty) > 0",
            Message(
                "Class {row:count} needs a number for its value and two whole counts. Type 0 "
                "where there were no animals.",
                row="MATCH(1, faulty, 0)",
            ),
        ),
        (
            "SUM(repeated) > 0",
            Message(
                "The value {value:given} is in more than one row. Put its animals in one.",
                value="INDEX(values, MATCH(1, repeated, 0))",
            ),
        ),
        (
            "MIN(total_positives, total_negatives) = 0",
            Message("Fill in the classes, with both truly positive and truly negative animals."),
        ),
        ("MAX(animals) = total", Message("A cut-off needs animals in at least two classes.")),
        (f"total > {LARGEST_COUNT}", kinds.TOO_MANY_ANIMALS),
    ],
    sections=[CONFIDENCE_STEPS, *roc.SECTIONS, *cutoff_classes.SECTIONS],
    left=[
        [
            Box(Message("Animals in each class"), "heading"),
            *(
                Box(title, "heading_caption")
                for title in (roc.TRULY_POSITIVE, roc.TRULY_NEGATIVE, None)
            ),
        ],
        [
            Box(roc.VALUE, "caption"),
            *(Box(label, "input_caption") for label in ("column_1", "column_2")),
            Box(Message("Total"), "caption"),
        ],
        *blocks.listing(
            [*(Box(item.name, "input") for item in cutoff_classes.LIST), Box("animals", "total")],
            roc.MOST_CLASSES,
        ),
        show(
            Message("Total"),
            "total_positives",
            "total_negatives",
            "total",
            look="total",
            label_width=1,
        ),
    ],
    right=[
        heading(Message("Costs")),
        ask(cutoff_classes.COST_RATIO, Message("times that of a false negative"), label_width=3),
        ask(cutoff_classes.PREVALENCE, Message("50% if empty"), label_width=3),
        ask(common.CONFIDENCE, common.CONFIDENCE_HINT, label_width=3),
        [
            Box(Message("Results"), "heading", 3),
            *(Box(title, "heading_caption", 2) for title in blocks.limit_captions()),
        ],
        show(roc.CUTOFF, "cutoff", None, None, look="key", width=2),
        show(common.SENSITIVITY.label, *with_limits("sensitivity"), width=2),
        show(common.SPECIFICITY.label, *with_limits("specificity"), width=2),
        show(roc.AUC, *with_limits("auc"), width=2),
        *blocks.chart(_CHART, 10),
    ],
    sentences=[First(("rising", _rule(Message("or more"))), otherwise=_rule(Message("or less")))],
    warnings=[
        ("NOT(rising)", LOW_IS_POSITIVE),
        (f"MIN(cost) >= MIN(false_positive, false_negative)*(1 - {TINY})", NO_BETTER_THAN_NO_TEST),
        (
            "NOT(auc_varies)",
            Message("There are too few animals or values for the area to have limits."),
        ),
        (
            "TRUE",
            Message(
                "The cut-off was chosen on these same animals, so it will tend to do less well "
                "in others."
            ),
        ),
    ],
    warning_lines=4,
    method=Message(
        "Method: least expected cost among the classes; Wilson limits, and DeLong's for the area "
        "(Newcombe's if it is 1). "
        "The example that comes with this form is table I of V. M. Astudillo's thesis "
        "(Universidade Federal de Minas Gerais, 1980): mouse protection index of cattle, and "
        "their protection against foot-and-mouth disease."
    ),
)
