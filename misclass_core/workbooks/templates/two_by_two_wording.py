"""What a 2x2 table means: which measure leads, the verdict, and the warnings.

Reports take all three from here, for a filled form and for a list of animals alike.
"""

from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.workbooks.declaration import Section, Step, with_limits
from misclass_core.workbooks.formula.wording import First, Text
from misclass_core.workbooks.native.steps import flag
from misclass_core.workbooks.templates import common

_LEADS = (
    ("AND(has_risks, fits)", "risk_ratio_corrected"),
    ("has_risks", "risk_ratio"),
    ("in_hospital", "odds_ratio_hospital"),
    # Cases and controls were chosen by their outcome, so a correction of it does not hold.
    ("AND(fits, NOT(by_outcome))", "odds_ratio_corrected"),
    ("TRUE", "odds_ratio"),
)
_LEAD, _CRUDE = Message("The leading measure"), Message("Crude")
_BY_HOSPITAL = 'lead_word = "odds_ratio_hospital"'


def _phrase(name: str) -> First:
    estimate, lower, upper = with_limits(name)
    least, most = meaning.figure(lower, "number"), meaning.figure(upper, "number")

    def by_ends(value: Message | None) -> First:
        return First(
            (f"AND({lower} > 0, ISNUMBER({upper}))", meaning.bound(least, most, "conf", value)),
            (f"{lower} > 0", meaning.bound(least, None, "conf", value)),
            (f"ISNUMBER({upper})", meaning.bound(None, most, "conf", value)),
            otherwise=meaning.bound(None, None, "conf", value),
        )

    known = by_ends(meaning.figure(estimate, "number"))
    return First((f"ISNUMBER({estimate})", known), otherwise=by_ends(None))


def _figures(end: str) -> list[Step]:
    leading = First(*((f'lead_word = "{name}"', name + end) for _, name in _LEADS))
    return [
        Step(f"lead{end}", _LEAD, leading),
        Step(f"crude{end}", _CRUDE, f"IF(has_risks, risk_ratio{end}, odds_ratio{end})"),
    ]


def _misfits(group: int) -> list[tuple[str, Text]]:
    name = f'IF(by_outcome, row_{group}, column_{group})&""'
    observed = f"x_{group}/(x_{group} + y_{group})"
    too_few = Message(
        "“{name}” has {observed:percent} test positives, fewer than the "
        "{floor:given_percent} that false positives alone would give.",
        name=name,
        observed=observed,
        floor=f"1 - sp_{group}",
    )
    too_many = Message(
        "“{name}” has {observed:percent} test positives, more than a sensitivity "
        "of {se:given_percent} could find.",
        name=name,
        observed=observed,
        se=f"se_{group}",
    )
    return [(f"pos_{group}_misfit = misfit", too_few), (f"neg_{group}_misfit = misfit", too_many)]


_RESULT = First(
    (
        "lead_corrects",
        Message("{lead_text} after allowing for the test's errors, and {crude_text} before"),
    ),
    (
        _BY_HOSPITAL,
        Message("{lead_text} after allowing for admission bias alone, and {crude_text} before"),
    ),
    otherwise="crude_text",
)
STEPS = Section(
    Message("What the results mean"),
    [
        Step("lead_word", _LEAD, First(*((when, f'"{name}"') for when, name in _LEADS))),
        *(step for end in ("", "_lower", "_upper") for step in _figures(end)),
        Step("lead_text", _LEAD, _phrase("lead"), "text", when="answered"),
        Step("crude_text", _CRUDE, _phrase("crude"), "text", when="answered"),
        Step("result_text", _LEAD, _RESULT, "text", when="answered"),
        Step(
            "misfit_text",
            Message("Warning"),
            First(*_misfits(1), *_misfits(2)),
            "text",
            when="AND(ready, corrects)",
        ),
        flag(
            "lead_corrects",
            Message("It allows for the test's errors"),
            'OR(lead_word = "risk_ratio_corrected", lead_word = "odds_ratio_corrected")',
        ),
        flag(
            "unequal_errors",
            Message("The test errs differently in the two groups"),
            "IF(corrects, OR(se_1 <> se_2, sp_1 <> sp_2), FALSE)",
        ),
        flag(
            "biased",
            Message("A bias spoils the p-value"),
            f"OR(unequal_errors, IF({_BY_HOSPITAL}, rr_cases <> rr_controls, FALSE))",
        ),
        flag(
            "excludes_one",
            Message("Its interval leaves out no effect"),
            "OR(lead_lower > 1, lead_upper < 1)",
            "answered",
        ),
    ],
)


def _compared() -> First:
    def by_risks(measure: Message) -> Message:
        return Message(
            "“{column_1}” was found in {risk_exposed:percent} of “{row_1}” and "
            "{risk_unexposed:percent} of “{row_2}”: {measure} {result}.",
            measure=measure,
            result="result_text",
        )

    return First(
        ('design_word = "cohort"', by_risks(Message("a risk ratio of"))),
        ("has_risks", by_risks(Message("a prevalence ratio of"))),
        otherwise=Message(
            "“{row_1}” made up {cases:percent} of “{column_1}” and {controls:percent} of "
            "“{column_2}”: an odds ratio of {result}.",
            cases="a/column_1_total",
            controls="b/column_2_total",
            result="result_text",
        ),
    )


_BY_TEST = meaning.by_test("recommended_test", "p")
_BY_INTERVAL = Message("by the corrected interval, since the p-values ignore the bias")
_SIGNIFICANT = meaning.significant_in_a_form("p")
SENTENCES: list[Text] = [
    _compared(),
    First(
        (
            "AND(unequal_errors, NOT(lead_corrects))",
            Message(
                "The test's unequal errors can create or hide an association, and neither this "
                "figure nor the p-values allow for them."
            ),
        ),
        ("AND(biased, excludes_one)", meaning.verdict(_BY_INTERVAL, is_shown=True)),
        ("biased", meaning.verdict(_BY_INTERVAL, is_shown=False)),
        (f"AND({_SIGNIFICANT}, excludes_one)", meaning.verdict(_BY_TEST, is_shown=True)),
        (_SIGNIFICANT, meaning.verdict(_BY_TEST, is_shown=True, is_disputed=True)),
        ("excludes_one", meaning.verdict(_BY_TEST, is_shown=False, is_disputed=True)),
        otherwise=meaning.verdict(_BY_TEST, is_shown=False),
    ),
]


_ABOUT_THE_CORRECTION = First(
    ("NOT(corrects)", common.NOT_CORRECTED),
    (
        "NOT(fits)",
        Message("No correction: {misfit_text} Check the sensitivity and specificity."),
    ),
    (
        "NOT(possible)",
        Message(
            "{misfit_text} Chance can explain that, so the corrected measures have limits but "
            "no estimate."
        ),
    ),
    (
        "AND(half_holds, NOT(has_odds_ratio_corrected))",
        Message(
            "The test's errors alone would explain a whole cell of the table, so a corrected "
            "ratio has limits but no estimate."
        ),
    ),
)
WARNINGS: list[tuple[str, Text]] = [
    ("TRUE", _ABOUT_THE_CORRECTION),
    (
        "AND(fits, by_outcome, NOT(has_risks))",
        Message(
            "Cases and controls were chosen by their outcome, so a correction of the outcome "
            "does not hold here. Did the test measure the exposure?"
        ),
    ),
    (
        "AND(in_hospital, has_risks)",
        Message("The correction for admission bias is meant for a case-control study."),
    ),
    common.ZERO_CELL,
    (
        "NOT(fisher_fits)",
        Message(
            "This table is too large for Fisher's test without the add-in, which is needed above "
            "20,000 animals. Use chi-square."
        ),
    ),
    ("fits", common.TAKEN_AS_EXACT),
]
