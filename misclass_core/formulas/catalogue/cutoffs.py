"""Where should the cut-off be?"""

from misclass_core.formulas import kinds, ranges
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import CONF, COUNTS, STATUS, choice, share
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.outputs import Output, Outputs
from misclass_core.formulas.ranges import TypedCells
from misclass_core.formulas.titres import read_titres
from misclass_core.stats.costs import EVEN_COSTS, Costs
from misclass_core.stats.normal_cutoff import Method, NormalCutoff
from misclass_core.stats.roc import BestCutoff

TOPIC = "Cut-offs"

_COSTS = (
    Argument(
        "cost_ratio",
        kinds.POSITIVE,
        "How many times worse a false positive is than a false negative; 1 if left empty.",
        required=False,
        default=EVEN_COSTS.cost_ratio,
    ),
    Argument(
        "prevalence",
        kinds.SHARE_INSIDE,
        "The share of true positives where the test will be used; 50% if left empty.",
        required=False,
        default=EVEN_COSTS.prevalence,
    ),
)
_DIRECTION = Output(
    "direction",
    "Positive side of the cut-off (at or above, at or below)",
    get=lambda result: "at or above" if result.high_is_positive else "at or below",
)
_SENTENCE = "Positive {direction} {cutoff}: sensitivity {sensitivity}, specificity {specificity}"
_LOW_VALUES = (
    "If the positive animals have the lower values (blocking ELISA, PCR Ct), a value at or below "
    'the cut-off is positive; "direction", "text" and "note" say so.'
)


def _group(suffix: str, animals: str) -> tuple[Argument, Argument]:
    mean, spread = f"mean of the {animals}", f"standard deviation of the {animals}"
    return (
        Argument(f"mean_{suffix}", kinds.NUMBER, f"The {mean}.", meaning=mean),
        Argument(f"sd_{suffix}", kinds.POSITIVE, f"The {spread}.", meaning=spread),
    )


def _best_cutoff(
    values: TypedCells,
    status: TypedCells,
    cost_ratio: float,
    prevalence: float,
    counts: TypedCells | None,
    conf: float,
) -> BestCutoff:
    titres = read_titres(values, status, counts)
    costs = Costs(cost_ratio, prevalence)
    return BestCutoff(titres.values, titres.status, costs, titres.counts, conf)


FUNCTIONS = (
    WorksheetFunction(
        name="CUTOFF_NORMAL",
        topic=TOPIC,
        summary="The cut-off between negative and positive animals whose values are bell-shaped.",
        details=_LOW_VALUES,
        required=(
            *_group("neg", "truly negative animals"),
            *_group("pos", "truly positive animals"),
        ),
        optional=(
            choice(
                "method",
                Method,
                '"equal-error" (the default) makes sensitivity equal specificity; "min-cost" '
                "uses cost_ratio and prevalence.",
            ),
            *_COSTS,
        ),
        analyse=lambda mean_neg, sd_neg, mean_pos, sd_pos, method, *costs: NormalCutoff(
            mean_neg, sd_neg, mean_pos, sd_pos, method, Costs(*costs)
        ),
        outputs=Outputs(
            (
                Output("cutoff", "Cut-off"),
                Output("sensitivity", "Sensitivity", "percent"),
                Output("specificity", "Specificity", "percent"),
                _DIRECTION,
            ),
            f"{_SENTENCE}, if the values are normally distributed",
            title=lambda result: f"Cut-off ({result.method})",
        ),
        example=Example(
            "Unprotected cattle average 0.91 (SD 0.72), protected cattle 3.52 (SD 1.42).",
            (0.91, 0.72, 3.52, 1.42),
            1.8,
            0.05,
            "Astudillo 1980, table IV",
        ),
    ),
    WorksheetFunction(
        name="BEST_CUTOFF",
        topic=TOPIC,
        summary="The observed value that best separates positives from negatives, and the AUC.",
        details=f"For grouped titres, list each class twice, once for each status. {_LOW_VALUES}",
        required=(
            Argument("values", ranges.LIST, "A column of titres or readings, one row an animal."),
            STATUS,
        ),
        optional=(
            *_COSTS,
            COUNTS,
            CONF,
        ),
        analyse=_best_cutoff,
        outputs=Outputs(
            (
                Output("cutoff", "Cut-off", "given"),
                share("sensitivity", "Sensitivity"),
                share("specificity", "Specificity"),
                Output("auc", "Area under the ROC curve", has_limits=True),
                _DIRECTION,
                Output(
                    "roc",
                    "Every cut-off with its sensitivity and specificity (fills 3 columns)",
                    is_block=True,
                    get=lambda result: [("Cut-off", "Sensitivity", "Specificity"), *result.roc],
                ),
            ),
            f"{_SENTENCE} in these animals; AUC {{auc}}",
        ),
        example=Example(
            "Titres of six animals, three of them truly positive.",
            ([[10], [20], [40], [80], [160], [320]], [[0], [0], [1], [0], [1], [1]], "auc"),
            8 / 9,
            1e-9,
            "8 of the 9 pairs of a positive and a negative are in the right order",
        ),
    ),
)
