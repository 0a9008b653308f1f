"""How many animals should be tested?"""

from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.planning import DetectionSampleSize, PrevalenceSampleSize
from misclass_core.workbooks.lambdas.bindings import bindings_of
from misclass_core.workbooks.lambdas.recipe import Recipe, single
from misclass_core.workbooks.lambdas.recipes import common
from misclass_core.workbooks.lambdas.speech import first, lacking, refusal
from misclass_core.workbooks.native import planning

_STEPS = bindings_of(*planning.SECTIONS)
_ENDLESS = f"NOT({planning.FINITE})"
_FOUND = "design_prevalence*se"

_NO_ESTIMATE = first(
    (
        "from_choice + from_errors = 0",
        refusal(lambda: PrevalenceSampleSize(0, 0.1, Accuracy(1, 1)).size),
    ),
    (
        "NOT(reachable)",
        refusal(
            lambda: PrevalenceSampleSize(0.5, 0.01, Accuracy(0.9, 0.9), population=9).size,
            population="population",
            reached="precision*SQRT(from_errors/(wanted*population))",
        ),
    ),
)
_NO_DETECTION = first(
    ("se = 0", refusal(lambda: DetectionSampleSize(0.1, 0).size)),
    # 1 minus so small a share has lost most of its digits.
    (
        f"AND({_ENDLESS}, {_FOUND} < 1E-9)",
        lacking("a disease found in under one animal in 1,000,000,000", "give the population"),
    ),
    (
        "NOT(feasible)",
        refusal(
            lambda: DetectionSampleSize(0.1, 0.5, population=9).size,
            population="population",
            reached="1 - (1 - se)^affected",
        ),
    ),
)

RECIPES = (
    Recipe(
        "SAMPLE_SIZE_PREV",
        _STEPS,
        {"size": single("IF(population = 1, 1, size_prevalence)", _NO_ESTIMATE)},
        checks=[common.no_skill()],
    ),
    Recipe(
        "SAMPLE_SIZE_DETECT",
        _STEPS,
        {"size": single("size_detection", _NO_DETECTION)},
    ),
)
