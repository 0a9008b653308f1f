"""Two results on the same animals: McNemar's test and agreement."""

from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.stats.paired import FEW_DISCORDANT
from misclass_core.workbooks import blocks
from misclass_core.workbooks.blocks import GAP, ask, heading, show
from misclass_core.workbooks.declaration import Template, with_limits
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import paired
from misclass_core.workbooks.native.binomial import LARGEST_BINOMIAL
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.table import TABLE_STEPS
from misclass_core.workbooks.templates import common

PAIRED = Template(
    name="paired",
    title=Message("Two tests on the same animals"),
    question=Message("Do two tests agree?"),
    purpose=Message("How well two results agree, and whether one is positive more often."),
    inputs=[
        *common.LETTERHEAD,
        *common.table_inputs(
            [[42, 19], [7, 82]],
            [
                Message("First test +"),
                Message("First test −"),
                Message("Second test +"),
                Message("Second test −"),
            ],
        ),
        common.CONFIDENCE,
    ],
    checks=[common.NOT_EMPTY],
    sections=[CONFIDENCE_STEPS, TABLE_STEPS, *paired.SECTIONS],
    left=[
        heading(Message("Animals, each counted once")),
        *blocks.table_of_counts(Message("Positives first")),
        GAP,
        ask(common.CONFIDENCE, common.CONFIDENCE_HINT),
    ],
    right=[
        heading(paired.AGREEMENT),
        blocks.captions(*blocks.limit_captions(), width=2),
        show(Message("Same result in both"), *with_limits("agreement"), width=2),
        show(paired.KAPPA, *with_limits("kappa"), look="key", width=2),
        show(paired.PABAK, "pabak", None, None, width=2),
        GAP,
        heading(paired.MCNEMAR),
        show(paired.FIRST, "first_positive", None, None, width=2),
        show(paired.SECOND, "second_positive", None, None, width=2),
        show(paired.DISCORDANT, *with_limits("discordant"), width=2),
        show(paired.STATISTIC, "statistic", None, None, width=2),
        show(paired.P, "p", None, None, look="key", width=2),
        show(paired.EXACT_P, "exact_p", None, None, width=2),
    ],
    sentences=[
        Message(
            "The two results agree in {result} of the animals.",
            result=common.interval("agreement"),
        ),
        First(
            (
                "has_kappa",
                Message(
                    "Kappa, the agreement beyond chance, is {result}.",
                    result=common.interval("kappa", "number"),
                ),
            )
        ),
        Message(
            "The first test is positive in {first_positive:percent} and the second in "
            "{second_positive:percent}."
        ),
        First(
            (
                f"NOT({paired.DISAGREE})",
                Message("They never disagree, so McNemar's test has nothing to compare."),
            ),
            (
                meaning.significant_in_a_form("chosen_p"),
                Message(
                    "That is {claim} (McNemar, p {chosen_p:p}). It does not show which is right.",
                    claim=meaning.claim(meaning.ONE_MORE_OFTEN, is_shown=True),
                ),
            ),
            otherwise=Message(
                "On these data, {claim} (McNemar, p {chosen_p:p}).",
                claim=meaning.claim(meaning.ONE_MORE_OFTEN, is_shown=False),
            ),
        ),
    ],
    warnings=[
        (
            f"AND({paired.DISAGREE}, disagreements < {FEW_DISCORDANT})",
            Message("There are fewer than 25 disagreements, so the sentence uses the exact p."),
        ),
        (
            f"disagreements > {LARGEST_BINOMIAL}",
            Message("There are too many disagreements for the exact p. Use that from chi-square."),
        ),
        ("NOT(has_kappa)", Message("Kappa needs both positive and negative results.")),
        common.ROUGH_KAPPA,
    ],
    sentence_lines=3,
    warning_lines=2,
    method=Message(
        "Method: Cohen's kappa with the limits of Fleiss, Cohen and Everitt (1969), or with a zero "
        "cell of Donner and Eliasziw (1992); Wilson limits for shares; McNemar's test, two-sided. "
        "Agreement is not accuracy: both tests can be wrong."
    ),
)
