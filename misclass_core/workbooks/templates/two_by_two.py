"""Exposure (rows) against outcome (columns): crude and corrected measures, and a test."""

from misclass_core.messages import Message
from misclass_core.workbooks import blocks, kinds
from misclass_core.workbooks.blocks import ask, heading, show
from misclass_core.workbooks.declaration import (
    Box,
    Input,
    Rows,
    Section,
    Step,
    Template,
    with_limits,
)
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import (
    association,
    corrected,
    fisher,
    independence,
    misclassification,
)
from misclass_core.workbooks.native.accuracy import NO_SKILL
from misclass_core.workbooks.native.effects import RISK_RATIO
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.misclassification import TABLE_TITLE
from misclass_core.workbooks.native.table import TABLE_STEPS
from misclass_core.workbooks.templates import common, two_by_two_wording

_DESIGN = Input(
    "design",
    Message("Study design"),
    kinds.Choice(
        {
            "cohort": Message("cohort"),
            "cross-sectional": Message("cross-sectional"),
            "case-control": Message("case-control"),
        }
    ),
    "cohort",
    help=Message(
        "Cohort: groups chosen by exposure and followed. Cross-sectional: one sample at one time. "
        "Case-control: animals chosen because they were diseased or not."
    ),
)
_MISCLASSIFIED = Input(
    "misclassified",
    Message("The test measures"),
    kinds.Choice(
        {
            "outcome": Message("the outcome (columns)"),
            "exposure": Message("the exposure (rows)"),
        }
    ),
    "outcome",
    help=Message(
        "Outcome: the imperfect test decided who is diseased, as is usual. Exposure: it decided "
        "who was exposed."
    ),
)
_SE, _SP = common.OPTIONAL_SE, common.OPTIONAL_SP
_SECOND_HELP = Message(
    "Only if the test performs differently in the second group: the second row when it measures "
    "the outcome, the second column when it measures the exposure."
)
_SE_2, _SP_2 = (
    Input(
        f"{item.name}_2",
        Message("{label}, group {group}", label=item.label, group="2"),
        kinds.ACCURACY,
        required=False,
        help=_SECOND_HELP,
    )
    for item in (_SE, _SP)
)
_RR_HELP = Message(
    "How many times likelier an exposed animal is to be admitted than an unexposed one, in this "
    "group."
)
_RR_CASES, _RR_CONTROLS = (
    Input(name, label, kinds.RATIO, required=False, help=_RR_HELP)
    for name, label in (
        ("rr_cases", Message("Relative risk of admission, cases")),
        ("rr_controls", Message("Relative risk of admission, controls")),
    )
)
_LABELS_AGAIN = [
    Step(f"corrected_{label}", TABLE_TITLE, f'{label}&""', "text", when=None)
    for label in ("row_1", "row_2", "column_1", "column_2")
]
# The sentence calls it so too.
_RATIO_NAME = Step(
    "risk_ratio_label",
    Message("Labels"),
    First(('design_word = "cross-sectional"', Message("Prevalence ratio")), otherwise=RISK_RATIO),
    "text",
    when=None,
)
_NO_CORRECTED = (None, None, None)

_LEFT: Rows = [
    heading(Message("Observed")),
    *blocks.table_of_counts(Message("Exposed and diseased first")),
    ask(_DESIGN),
    ask(common.CONFIDENCE, common.CONFIDENCE_HINT),
    [
        Box(Message("The test (optional)"), "heading", 2),
        Box(Message("Group 2, if different"), "heading_hint", 2),
    ],
    *(
        [Box(first.label, "label"), Box(first.name, "input"), Box(second.name, "input")]
        for first, second in ((_SE, _SE_2), (_SP, _SP_2))
    ),
    ask(_MISCLASSIFIED),
    ask(common.N_SE),
    ask(common.N_SP),
    heading(Message("Hospital controls (optional)")),
    ask(_RR_CASES),
    ask(_RR_CONTROLS),
]
_RIGHT: Rows = [
    heading(TABLE_TITLE),
    [Box(None, "caption", 3), *(Box(f"corrected_column_{n}", "caption") for n in (1, 2))],
    *(
        [Box(f"corrected_row_{n}", "result_label", 3), *(Box(cell, "result") for cell in cells)]
        for n, cells in enumerate(misclassification.RANGES["corrected_table"], 1)
    ),
    [
        Box(Message("Measures"), "heading", 3),
        Box(Message("Crude"), "heading_caption"),
        *(Box(title, "heading_caption") for title in blocks.limit_captions()[1:]),
        Box(Message("Corrected"), "heading_caption"),
        *(Box(title, "heading_caption") for title in blocks.limit_captions()[1:]),
    ],
    *(
        show(
            _RATIO_NAME.name if effect.label is RISK_RATIO else effect.label,
            *with_limits(effect.name),
        )
        + [Box(symbol, "key") for symbol in with_limits(f"{effect.name}_corrected")]
        for effect in corrected.EFFECTS
    ),
    show(association.RISK_1, *with_limits("risk_exposed"), *_NO_CORRECTED),
    show(association.RISK_2, *with_limits("risk_unexposed"), *_NO_CORRECTED),
    show(association.AF_EXPOSED, *with_limits("af_exposed"), *_NO_CORRECTED),
    show(association.AF_POPULATION, "af_population", None, None, *_NO_CORRECTED),
    show(association.HOSPITAL, *_NO_CORRECTED, *with_limits("odds_ratio_hospital")),
    heading(independence.TITLE),
    [
        *blocks.captions(independence.FISHER, independence.YATES, width=2, label_width=2),
        Box(independence.RECOMMENDED, "caption", 3),
    ],
    [
        *show(Message("p, two-sided"), "fisher_p", "yates_p", width=2, label_width=2),
        Box("recommended_test", "key", 2),
        Box("p", "key"),
    ],
]


TWO_BY_TWO = Template(
    name="two_by_two",
    title=Message("Exposure and disease: 2×2 table"),
    question=Message("Is an exposure associated with the disease?"),
    purpose=Message("The strength of an association, crude and corrected for the test's errors."),
    inputs=[
        *common.LETTERHEAD,
        *common.table_inputs(
            [[45, 55], [20, 80]],
            [
                Message("Exposed"),
                Message("Not exposed"),
                Message("Diseased"),
                Message("Not diseased"),
            ],
        ),
        *(_DESIGN, common.CONFIDENCE, _SE, _SP, _SE_2, _SP_2, _MISCLASSIFIED),
        *(common.N_SE, common.N_SP, _RR_CASES, _RR_CONTROLS),
    ],
    checks=[
        (
            "margins = 0",
            Message(
                "A row or a column of the table has no animals, so there is nothing to compare."
            ),
        ),
        common.both_or_neither(_SE, _SP),
        (
            "AND(NOT(corrects), COUNT(sensitivity_2, specificity_2, n_se, n_sp) > 0)",
            Message("Fill in: {label}.", label=_SE.label),
        ),
        (f"IF(corrects, MIN(j_1, j_2) <= {NO_SKILL}, FALSE)", common.NO_BETTER_THAN_CHANCE),
        common.both_or_neither(_RR_CASES, _RR_CONTROLS),
    ],
    sections=[
        CONFIDENCE_STEPS,
        TABLE_STEPS,
        association.STEPS,
        independence.STEPS,
        *misclassification.SECTIONS,
        Section(Message("Labels"), [*_LABELS_AGAIN, _RATIO_NAME]),
        *corrected.SECTIONS,
        *fisher.SECTIONS,
        two_by_two_wording.STEPS,
    ],
    ranges=misclassification.RANGES,
    left=_LEFT,
    right=_RIGHT,
    sentences=two_by_two_wording.SENTENCES,
    sentence_lines=3,
    warnings=two_by_two_wording.WARNINGS,
    warning_lines=6,
    method=Message(
        "Method: correction after Klein and Costa (1987). Wald or delta-method limits for large "
        "counts; score limits for small ones, and with validation sizes. Inf means no upper limit. "
        "A case-control study gives no risks. Attributable fractions assume cause, and are not "
        "shown for a protective exposure."
    ),
)
