"""Arguments and wording that several functions share."""

from collections.abc import Callable

from misclass_core.figures import write_figure
from misclass_core.formulas import kinds, meaning, ranges
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.outputs import Output, Result
from misclass_core.messages import Message
from misclass_core.stats.measure import DEFAULT_CONF
from misclass_core.stats.reactors import AffectedHerd
from misclass_core.stats.table import HALF_ADDED

POSITIVES = Argument("positives", kinds.COUNT, "How many animals tested positive.", is_count=True)
TESTED = Argument("tested", kinds.SIZE, "How many animals were tested.", is_count=True)
HERD_COUNTS = (
    Argument("positives", ranges.LIST, "A column: how many tested positive in each herd."),
    Argument("tested", ranges.LIST, "A column: how many were tested in each herd."),
)
SENSITIVITY = Argument(
    "sensitivity", kinds.RATE, "The share of diseased animals that test positive: 0.9, 90 or 90%."
)
SPECIFICITY = Argument(
    "specificity", kinds.RATE, "The share of healthy animals that test negative: 0.99, 99 or 99%."
)
PREVALENCE = Argument("prevalence", kinds.SHARE, "The true prevalence: 0.2 or 20%.")
# Not 1: beside a sensitivity of 90, whoever types it means 1%, or one animal.
DESIGN_PREVALENCE = Argument(
    "design_prevalence",
    kinds.SHARE_INSIDE,
    "The lowest true prevalence that you want to detect: 0.05 or 5%.",
)
POPULATION = Argument(
    "population",
    kinds.SIZE,
    "How many animals the herd or population has. Left empty, it is taken as very large.",
    required=False,
)
CONF = Argument(
    "conf",
    kinds.CONFIDENCE,
    "The confidence level; 95% if left empty.",
    required=False,
    default=DEFAULT_CONF,
    meaning="confidence level",
)
N_SE = Argument(
    "n_se",
    kinds.SIZE,
    "On how many known positive animals the sensitivity was measured. "
    "Left empty, the sensitivity is taken as exact.",
    required=False,
    meaning="animals on which sensitivity was measured",
)
N_SP = Argument(
    "n_sp",
    kinds.SIZE,
    "On how many known negative animals the specificity was measured. "
    "Left empty, the specificity is taken as exact.",
    required=False,
    meaning="animals on which specificity was measured",
)
STATUS = Argument(
    "status",
    ranges.LIST,
    'A column with the true status of each row: 1 or "positive", 0 or "negative".',
)
COUNTS = Argument(
    "counts",
    ranges.LIST,
    "If a row stands for several animals, a column with their number.",
    required=False,
)
TABLE = Argument(
    "table",
    ranges.TABLE,
    "The 2x2 counts. Rows are the groups (exposed first), columns the outcome (diseased first). "
    "Labels and totals may be included.",
)
TEST_TABLE = Argument(
    "table",
    ranges.TABLE,
    "The 2x2 counts. Rows are the test (positive first), columns the reference (positive first). "
    "Labels and totals may be included.",
)

P_VALUE = Output("p", "p (two-sided)", "p")
GREATER = Output("greater", "p (one-sided: more disease in row 1)", "p")
LESS = Output("less", "p (one-sided: less disease in row 1)", "p")


def choice(name: str, words: object, help_text: str) -> Argument:
    """An optional word from a `Literal` type, the first being the default."""
    kind = kinds.one_of(words)
    return Argument(name, kind, help_text, required=False, default=kind.choices[0])


def share(name: str, label: str) -> Output:
    """A proportion with confidence limits."""
    return Output(name, label, "percent", has_limits=True)


def design_taken(herd: AffectedHerd) -> str:
    taken = f"a design prevalence of {write_figure(herd.design_prevalence, 'given_percent')}"
    if herd.population is None:
        return taken
    return f"{taken} ({herd.diseased:,} of {herd.population:,} animals)"


def half_added(notes: list[Message]) -> str:
    """The end of a sentence that quotes a ratio."""
    return "; a zero cell makes the estimate rough (0.5 was added)" if HALF_ADDED in notes else ""


def total_left_out(row: int | None) -> list[Message]:
    note = Message(
        "Row {row} of the selection adds up the rows above it, so it was left out as their "
        "total. If it is not a total, move it up.",
        row=row or 0,
    )
    return [note] if row else []


def animals_left_out(animals: int) -> list[Message]:
    note = Message("Animals left out for want of a result: {animals:count}.", animals=animals)
    return [note] if animals else []


def unless_contradicted(sentence: str) -> Callable[[Result], str]:
    doubt = "; unreliable, as the data contradict the stated sensitivity or specificity"
    return lambda result: sentence + (doubt if result.contradiction else "")


def verdict(p: float, conf: float = DEFAULT_CONF, subject: Message = meaning.ASSOCIATION) -> str:
    is_shown = meaning.is_significant(p, conf)
    level = f", at the {write_figure(1 - conf, 'given_percent')} level" if is_shown else ""
    return f"{meaning.claim(subject, is_shown=is_shown)}{level}"
