"""Which herds are infected?"""

from dataclasses import dataclass, replace

from misclass_core.formulas import kinds, lists, ranges
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import (
    CONF,
    DESIGN_PREVALENCE,
    HERD_COUNTS,
    N_SE,
    N_SP,
    POPULATION,
    POSITIVES,
    SENSITIVITY,
    SPECIFICITY,
    TESTED,
    design_taken,
    share,
    total_left_out,
    unless_contradicted,
)
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.outputs import Output, Outputs
from misclass_core.formulas.ranges import TypedCells
from misclass_core.messages import Message
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.freedom_verdict import LABELS, FreedomTest
from misclass_core.stats.herd_prevalence import HerdPrevalence

TOPIC = "Control programmes"


@dataclass(frozen=True)
class _SelectedHerds(HerdPrevalence):
    total_row: int | None = None

    @property
    def notes(self) -> list[Message]:
        return total_left_out(self.total_row) + super().notes


def _herd_prevalence(
    positives: TypedCells,
    tested: TypedCells,
    se: float,
    sp: float,
    conf: float,
    n_se: int | None,
    n_sp: int | None,
    herd_sizes: TypedCells | None,
    within: float | None,
) -> _SelectedHerds:
    herds, test = lists.read_herds(positives, tested, herd_sizes), Accuracy(se, sp, n_se, n_sp)
    return _SelectedHerds(
        herds.positives, herds.tested, test, conf, herds.sizes, within, herds.total_row
    )


FUNCTIONS = (
    WorksheetFunction(
        name="HERD_PREV",
        topic=TOPIC,
        summary="The share of a region's herds that are infected, allowing for false positives "
        "and for infected herds that the sample missed.",
        details="One row for each herd. The herds are taken as a random sample of many. The "
        "result leans heavily on the specificity, so give n_sp. A last row that adds up the "
        "others is left out as their total.",
        required=(*HERD_COUNTS, SENSITIVITY, SPECIFICITY),
        optional=(
            CONF,
            N_SE,
            N_SP,
            Argument(
                "herd_sizes",
                ranges.LIST,
                "A column: how many animals each herd has. Give it when much of a herd was "
                "tested. Left empty, herds are taken as very large.",
                required=False,
            ),
            Argument(
                "within",
                kinds.SHARE_INSIDE,
                "The mean prevalence that you expect in an infected herd: 0.2 or 20%. Left empty, "
                "the data choose it, between 2% and 80%.",
                required=False,
                meaning="prevalence in an infected herd",
            ),
        ),
        analyse=_herd_prevalence,
        outputs=Outputs(
            (
                share("estimate", "Herds infected"),
                share("apparent", "Herds with a reactor"),
                share("within", "Prevalence in an infected herd"),
                Output("herds", "Herds", "count"),
            ),
            unless_contradicted(
                "Herds infected: {estimate}, from {herds} herds; with a reactor: {apparent}"
            ),
        ),
        example=Example(
            "Eight herds of which three are heavily infected, with 200 animals tested in each.",
            ([[90], [0], [2], [104], [1], [0], [3], [85]], [[200]] * 8, 0.9, 0.99),
            0.38,
            0.01,
            "hardly any herd's status is in doubt, so it is near the median of Beta(3.5, 5.5)",
        ),
    ),
    WorksheetFunction(
        name="FREEDOM_TEST",
        topic=TOPIC,
        summary="Whether the reactors found show a herd to be free of disease, or infected.",
        details='"text" gives the verdict. The herd is free at the design prevalence when '
        "p_diseased is below 1 - conf, and infected when p_free is. With both, it is infected at "
        "a lower prevalence; with neither, too few animals were tested.",
        required=(
            replace(POSITIVES, name="reactors"),
            TESTED,
            replace(
                DESIGN_PREVALENCE, help="The prevalence that you want to rule out: 0.05 or 5%."
            ),
            SENSITIVITY,
            SPECIFICITY,
        ),
        optional=(CONF, POPULATION),
        analyse=lambda reactors, tested, design, se, sp, conf, population: FreedomTest(
            reactors, tested, design, Accuracy(se, sp), conf, population
        ),
        outputs=Outputs(
            (
                Output("p_diseased", "Chance of so few reactors at the design prevalence", "p"),
                Output("p_free", "Chance of so many reactors with no disease", "p"),
                Output("verdict", "Verdict", get=lambda result: str(LABELS[result.finding])),
            ),
            lambda result: str(result.verdict),
            title=lambda result: f"Freedom at {design_taken(result.affected)}",
        ),
        example=Example(
            "3 reactors in 60, with 90% sensitivity and 98% specificity. Could 10% be diseased?",
            (3, 60, 0.1, 0.9, 0.98),
            0.09985802,
            1e-8,
            "the binomial chance of 3 or fewer in 60, at 10.8%",
        ),
    ),
)
