"""True prevalence in one survey."""

from dataclasses import replace

from misclass_core.messages import Message
from misclass_core.workbooks import blocks, kinds
from misclass_core.workbooks.blocks import GAP, ask, heading, show
from misclass_core.workbooks.declaration import (
    Chart,
    Input,
    Section,
    Series,
    Step,
    Template,
    with_limits,
)
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import prevalence
from misclass_core.workbooks.native.binomial import wilson
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.prevalence import APPARENT, TRUE
from misclass_core.workbooks.native.steps import TINY, flag
from misclass_core.workbooks.templates import common
from misclass_core.workbooks.templates.common import OFF_CHART

_POSITIVES = Input("positives", Message("Animals positive"), kinds.COUNT, 20)
_TESTED = Input("tested", Message("Animals tested"), kinds.SIZE, 120)
_SE, _SP = common.OPTIONAL_SE, common.OPTIONAL_SP
_METHODS = kinds.Choice(
    {
        "wilson": Message("Wilson"),
        "exact": Message("exact"),
        "blaker": Message("Blaker"),
        "sterne": Message("Sterne"),
        "bayes": Message("Bayes"),
    }
)
_METHOD = Input(
    "method",
    Message("Method"),
    _METHODS,
    required=False,
    help=Message(
        "Usually left empty: Wilson, or Lang–Reiczigel when a validation size is given. In a "
        "workbook, the others need the add-in."
    ),
)
_IS_BAYES = 'method_word = "bayes"'
_HAS_OWN_LIMITS = f'AND(method_word <> "", NOT({_IS_BAYES}))'

_SHOWN = "AND(answered, has_method)"
_TEST_STEPS = [
    flag(
        "corrects", Message("This part is filled in"), "COUNT(sensitivity, specificity) = 2", None
    ),
    *(
        replace(step, formula=f"IF(corrects, {step.formula}, 1)")
        if step.name in ("se", "sp")
        else step
        for step in prevalence.TEST_STEPS.steps
    ),
]
_STEPS = [
    flag(
        "has_method",
        Message("The method can be used here"),
        'OR(has_addin, method_word = "", method_word = "wilson")',
        "AND(ready, corrects)",
    ),
    *(
        step if step.name == "apparent" else replace(step, when="has_method")
        for step in prevalence.steps("", "positives", "tested", "method_word")
    ),
    *(
        Step(name, APPARENT, formula, "percent")
        for name, formula in zip(
            with_limits("apparent")[1:], wilson("positives", "tested")[1:], strict=True
        )
    ),
    flag(
        "too_few",
        Message("Fewer positives than the specificity allows"),
        f"IF({_HAS_OWN_LIMITS}, upper = 0, misfit < 0)",
        when=_SHOWN,
    ),
    flag(
        "too_many",
        Message("More positives than the sensitivity allows"),
        f"IF({_HAS_OWN_LIMITS}, lower = 1, misfit > 0)",
        when=_SHOWN,
    ),
    Step("point_x", APPARENT, "apparent", when=_SHOWN, otherwise="0"),
    Step("point_y", TRUE, "estimate", when=_SHOWN, otherwise=OFF_CHART),
    Step("point_below", Message("Bar below"), "estimate - lower", when=_SHOWN, otherwise="0"),
    Step("point_above", Message("Bar above"), "upper - estimate", when=_SHOWN, otherwise="0"),
]
_LINES = [
    Step("ends", Message("A perfect test"), "row - 1", when=None),
    Step("line_x", APPARENT, "ends*j + 1 - sp", otherwise="0"),
    Step("line_y", TRUE, "ends", when="AND(ready, corrects)", otherwise=OFF_CHART),
]
_CHART = Chart(
    APPARENT,
    TRUE,
    [
        Series(Message("A perfect test"), "ends", "ends", "guide"),
        Series(Message("This test"), "line_x", "line_y", "line"),
        Series(Message("This survey"), "point_x", "point_y", "point", "point_below", "point_above"),
    ],
    common.SHARE_AXIS,
    common.SHARE_AXIS,
)


def _with_limits_by(author: Message) -> Message:
    return Message(
        "Method: Rogan–Gladen estimate, with {author} limits. The apparent prevalence has Wilson "
        "limits. Both assume a random sample.",
        author=author,
    )


PREVALENCE = Template(
    name="prevalence",
    title=TRUE,
    question=Message("How many animals are truly affected?"),
    purpose=Message("The share of animals truly affected, allowing for the test's errors."),
    inputs=[*common.LETTERHEAD, _POSITIVES, _TESTED, _SE, _SP, *common.FURTHER_INPUTS, _METHOD],
    checks=[
        ("positives > tested", common.MORE_THAN_TESTED),
        common.both_or_neither(_SE, _SP),
        (
            'AND(NOT(corrects), OR(COUNT(n_se, n_sp) > 0, method_word <> ""))',
            Message("Fill in: {label}.", label=_SE.label),
        ),
        *common.TEST_CHECKS,
        (
            'AND(COUNT(n_se, n_sp) > 0, method_word <> "", method_word <> "bayes")',
            Message("This method cannot use the validation sizes. Empty the Method cell."),
        ),
    ],
    sections=[
        CONFIDENCE_STEPS,
        replace(prevalence.TEST_STEPS, steps=_TEST_STEPS),
        Section(TRUE, _STEPS),
        Section(Message("For the chart"), _LINES, rows=2),
    ],
    left=[
        heading(Message("The survey")),
        ask(_POSITIVES),
        ask(_TESTED),
        GAP,
        heading(Message("The test")),
        *(ask(item, Message("empty if unknown")) for item in (_SE, _SP)),
        *common.FURTHER_ROWS,
        GAP,
        ask(_METHOD),
    ],
    right=[
        heading(Message("Results")),
        blocks.captions(*blocks.limit_captions(), width=2),
        show(APPARENT, *with_limits("apparent"), width=2),
        show(TRUE, *with_limits("estimate"), look="key", width=2),
        *blocks.chart(_CHART, 13),
    ],
    sentences=[
        Message("Positive to the test: {positives:count} of {tested:count} ({apparent:percent})."),
        First(
            (
                "NOT(corrects)",
                Message(
                    "That is an apparent prevalence of {result}, not corrected for the test's "
                    "errors.",
                    result=common.interval("apparent"),
                ),
            ),
            (
                "NOT(has_method)",
                Message(
                    "This method needs the misclass add-in and its edition of the form. Empty the "
                    "Method cell to use the usual one."
                ),
            ),
            (
                "OR(too_few, too_many)",
                Message(
                    "That does not fit the stated sensitivity and specificity, so the true "
                    "prevalence above cannot be relied on."
                ),
            ),
            (
                _IS_BAYES,
                Message(
                    "Allowing for the test's errors, the true prevalence is estimated at "
                    "{estimate:percent} ({conf:given_percent} credible interval {lower:percent} "
                    "to {upper:percent})."
                ),
            ),
            otherwise=Message(
                "Allowing for the test's errors, the true prevalence is estimated at {result}.",
                result=common.interval("estimate"),
            ),
        ),
        First(
            (
                "IF(corrects, AND(estimate = 0, NOT(too_few)), positives = 0)",
                Message("This does not show that the disease is absent."),
            )
        ),
    ],
    warnings=[
        (
            f"OR(too_few, AND(has_method, raw < -{TINY}, NOT({_IS_BAYES})))",
            First(
                (
                    "too_few",
                    Message(
                        "The data contradict the stated specificity: false positives alone would "
                        "give about {floor:given_percent} positives. Check the specificity.",
                        floor="1 - sp",
                    ),
                ),
                otherwise=Message(
                    "There are fewer positives than the {floor:given_percent} expected from false "
                    "positives alone, so the estimate was cut to 0%.",
                    floor="1 - sp",
                ),
            ),
        ),
        (
            f"OR(too_many, AND(has_method, raw > 1 + {TINY}, NOT({_IS_BAYES})))",
            First(
                (
                    "too_many",
                    Message(
                        "The data contradict the stated sensitivity: with every animal affected, "
                        "about {se:given_percent} would test positive. Check the sensitivity."
                    ),
                ),
                otherwise=Message(
                    "There are more positives than the {se:given_percent} expected with every "
                    "animal affected, so the estimate was cut to 100%."
                ),
            ),
        ),
        (
            "TRUE",
            First(("NOT(corrects)", common.NOT_CORRECTED), ("has_method", common.TAKEN_AS_EXACT)),
        ),
    ],
    warning_lines=2,
    method=First(
        ("NOT(corrects)", Message("Method: Wilson limits, which assume a random sample.")),
        (
            _IS_BAYES,
            Message(
                "Method: Bayesian posterior mean and central interval, with a uniform prior on the "
                "prevalence. It assumes a random sample."
            ),
        ),
        ('method_word = "exact"', _with_limits_by(Message("Clopper–Pearson"))),
        *(
            (f'method_word = "{w}"', _with_limits_by(_METHODS.options[w]))
            for w in ("blaker", "sterne")
        ),
        ("estimated", _with_limits_by(Message("Lang–Reiczigel"))),
        otherwise=_with_limits_by(_METHODS.options["wilson"]),
    ),
)
