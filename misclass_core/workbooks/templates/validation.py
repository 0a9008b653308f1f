"""A new test (rows) against a reference (columns)."""

from misclass_core.messages import Message
from misclass_core.workbooks import blocks, kinds
from misclass_core.workbooks.blocks import GAP, ask, heading, show
from misclass_core.workbooks.declaration import (
    Box,
    Chart,
    Input,
    Section,
    Series,
    Step,
    Template,
    with_limits,
)
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import diagnostic, paired
from misclass_core.workbooks.native.accuracy import NPV, PPV, predictive_formulas, predictive_steps
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.table import TABLE_STEPS
from misclass_core.workbooks.templates import common
from misclass_core.workbooks.templates.common import OFF_CHART

_PREVALENCE = Input(
    "prevalence",
    Message("Prevalence where it will be used"),
    kinds.SHARE,
    required=False,
    help=Message(
        "The true prevalence you expect in the field. It gives the predictive values there."
    ),
)
_TABULATED = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
_CURVE_POINTS = 51


_PREDICTIVE = Message("Predictive values by prevalence")
_AT = Message("Prevalence")
_IN_THE_FIELD = "AND(informative, ISNUMBER(prevalence))"
_TABLE_STEPS = [
    Step("by_prevalence", _AT, f"CHOOSE(row, {str(_TABULATED)[1:-1]})", "given_share", when=None),
    *predictive_steps("by_prevalence", "by_prevalence", "informative"),
]
_CURVE_STEPS = [
    # Closer together near the ends, where the curves bend, and never at 0 or 1.
    Step("along", Message("Position along the curve"), f"row/{_CURVE_POINTS + 1}", when=None),
    Step("curve_x", _AT, "along^2*(3 - 2*along)", when=None),
    *(
        Step(name, label, formula, when="AND(answered, informative)", otherwise=OFF_CHART)
        for name, label, formula in zip(
            ("curve_ppv", "curve_npv"), (PPV, NPV), predictive_formulas("curve_x"), strict=True
        )
    ),
]
_CHART = Chart(
    Message("True prevalence"),
    Message("Predictive value"),
    [
        Series(Message("Of a positive"), "curve_x", "curve_ppv", "line"),
        Series(Message("Of a negative"), "curve_x", "curve_npv", "second_line"),
    ],
    common.SHARE_AXIS,
    common.SHARE_AXIS,
    legend="bottom",
)
_PREDICTIVE_TABLE = [
    [Box(title, "caption") for title in (_AT, Message("Of a positive"), Message("Of a negative"))],
    *blocks.listing([Box(step.name, "result") for step in _TABLE_STEPS], len(_TABULATED)),
    GAP,
    [Box(_PREVALENCE.label, "corner", 3)],
    [Box(symbol, "key") for symbol in ("field_prevalence", "field_ppv", "field_npv")],
]
_SHOWN = diagnostic.LABELS | {"kappa": paired.KAPPA}
_KEY = ("sensitivity", "specificity")

TEST_VALIDATION = Template(
    name="test_validation",
    title=Message("Validation of a test"),
    question=Message("How good is a new test?"),
    purpose=Message("A new test against a reference that is taken to be right."),
    inputs=[
        *common.LETTERHEAD,
        *common.table_inputs(
            [[88, 6], [12, 194]],
            [
                Message("New test +"),
                Message("New test −"),
                Message("Reference +"),
                Message("Reference −"),
            ],
        ),
        _PREVALENCE,
        common.CONFIDENCE,
    ],
    checks=[common.NOT_EMPTY],
    sections=[
        CONFIDENCE_STEPS,
        TABLE_STEPS,
        diagnostic.STEPS,
        *paired.KAPPA_SECTIONS,
        Section(
            _PREVALENCE.label,
            [
                Step("field_prevalence", _AT, "prevalence", "given_share", when=_IN_THE_FIELD),
                *predictive_steps("field", "prevalence", _IN_THE_FIELD),
            ],
        ),
        Section(_PREDICTIVE, _TABLE_STEPS, rows=len(_TABULATED)),
        Section(Message("For the chart"), _CURVE_STEPS, rows=_CURVE_POINTS),
    ],
    left=[
        heading(Message("Animals, each counted once")),
        *blocks.table_of_counts(Message("Positives first")),
        ask(_PREVALENCE),
        ask(common.CONFIDENCE, common.CONFIDENCE_HINT),
        [Box(Message("Results"), "heading")]
        + [Box(title, "heading_caption") for title in blocks.limit_captions()],
        *(
            show(label, *with_limits(name), look="key" if name in _KEY else "result", label_width=1)
            for name, label in _SHOWN.items()
        ),
    ],
    right=[heading(_PREDICTIVE), *blocks.chart(_CHART, 16, beside=_PREDICTIVE_TABLE)],
    sentences=[
        First(
            (
                "column_1_total > 0",
                Message(
                    "The test found {result} of the reference's positives.",
                    result=common.interval("sensitivity"),
                ),
            ),
            otherwise=Message("No animal is positive by the reference, so sensitivity is unknown."),
        ),
        First(
            (
                "column_2_total > 0",
                Message(
                    "It cleared {result} of the reference's negatives.",
                    result=common.interval("specificity"),
                ),
            ),
            otherwise=Message("No animal is negative by the reference, so specificity is unknown."),
        ),
        First(
            (
                _IN_THE_FIELD,
                Message(
                    "At those estimates and a prevalence of {prevalence:given_percent}, "
                    "{field_ppv:percent} of positive results and {field_npv:percent} of negative "
                    "results would be right."
                ),
            )
        ),
    ],
    warnings=[
        (
            "AND(has_both, NOT(informative))",
            Message(
                "In this sample the test is no better than chance. Check that the positives come "
                "first, in the rows and in the columns."
            ),
        ),
        (
            "margins > 0",
            Message(
                "The predictive values under Results hold only at this sample's prevalence "
                "({share:percent}). Those by prevalence take sensitivity and specificity as exact.",
                share="column_1_total/total",
            ),
        ),
        common.ZERO_CELL,
        common.ROUGH_KAPPA,
    ],
    warning_lines=4,
    method=Message(
        "Method: Wilson limits for shares, Wald limits on the log scale for likelihood ratios, "
        "Newcombe's for Youden's index, and Fleiss, Cohen and Everitt's for kappa. With a zero "
        "cell, score limits for the ratios and Donner and Eliasziw's for kappa."
    ),
)
