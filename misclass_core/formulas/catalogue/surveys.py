"""Animals come in herds: prevalence and odds ratios that allow for it."""

from dataclasses import dataclass

import numpy as np

from misclass_core.formulas import lists, ranges
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import (
    CONF,
    HERD_COUNTS,
    N_SE,
    N_SP,
    P_VALUE,
    SENSITIVITY,
    SPECIFICITY,
    share,
    total_left_out,
    unless_contradicted,
    verdict,
)
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.meaning import is_significant
from misclass_core.formulas.outputs import Output, Outputs
from misclass_core.formulas.ranges import TypedCells
from misclass_core.messages import Message
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.adjusted import AdjustedModel, AdjustedOddsRatio
from misclass_core.stats.survey import SurveyPrevalence

TOPIC = "Surveys of herds"


@dataclass(frozen=True)
class _SelectedSurvey(SurveyPrevalence):
    total_row: int | None = None

    @property
    def notes(self) -> list[Message]:
        return total_left_out(self.total_row) + super().notes


def _survey(
    positives: TypedCells,
    tested: TypedCells,
    se: float,
    sp: float,
    conf: float,
    n_se: int | None,
    n_sp: int | None,
    herd_sizes: TypedCells | None,
) -> _SelectedSurvey:
    herds, test = lists.read_herds(positives, tested, herd_sizes), Accuracy(se, sp, n_se, n_sp)
    return _SelectedSurvey(herds.positives, herds.tested, test, conf, herds.sizes, herds.total_row)


@dataclass(frozen=True)
class _SelectedAnimals(AdjustedOddsRatio):
    left_out: int = 0

    @property
    def animals(self) -> int:
        return len(self.model.tested)

    @property
    def notes(self) -> list[Message]:
        notes = super().notes
        if not self.model.terms[0].is_category:
            notes.append(Message("The exposure is a number: the odds ratio is for one unit more."))
        if self.left_out:
            notes.append(
                Message("Rows left out for an empty cell: {rows:count}.", rows=self.left_out)
            )
        return notes


def _adjusted(
    results: TypedCells,
    exposure: TypedCells,
    se: float,
    sp: float,
    adjust_for: tuple[TypedCells, ...] | None,
    herds: TypedCells | None,
    conf: float,
    n_se: int | None,
    n_sp: int | None,
) -> _SelectedAnimals:
    test = Accuracy(se, sp, n_se, n_sp)
    animals = lists.read_animals(results, exposure, adjust_for or (), herds)
    positives = animals.results
    model = AdjustedModel(
        positives, np.ones_like(positives), animals.terms, test, animals.herds, conf
    )
    return _SelectedAnimals(model, animals.left_out)


def _adjusted_sentence(result: _SelectedAnimals) -> str:
    unit = "" if result.model.terms[0].is_category else " for one unit more"
    herds = "" if result.model.herds is None else f" in {result.model.herd_count} herds"
    left_out = f", {result.left_out} left out" if result.left_out else ""
    said, (lower, upper) = verdict(result.p, result.conf), result.estimate.limits
    if is_significant(result.p, result.conf) == (lower <= 1 <= upper):
        said += ", though the interval leans the other way"
    return (
        f"Adjusted odds ratio{unit} {{estimate}}, p {{p}}: {said}; "
        f"{{animals}} animals{herds}{left_out}"
    )


FUNCTIONS = (
    WorksheetFunction(
        name="SURVEY_PREV",
        topic=TOPIC,
        summary="True prevalence in a region, from a sample of its herds, allowing for clustering.",
        details="One row for each herd. The herds are taken as a random sample of many. A last "
        "row that adds up the others is left out as their total.",
        required=(
            *HERD_COUNTS,
            SENSITIVITY,
            SPECIFICITY,
        ),
        optional=(
            CONF,
            N_SE,
            N_SP,
            Argument(
                "herd_sizes",
                ranges.LIST,
                "A column: how many animals each herd has. Give it when large and small herds had "
                "much the same number tested. Left empty, each tested animal counts the same.",
                required=False,
            ),
        ),
        analyse=_survey,
        outputs=Outputs(
            (
                share("estimate", "True prevalence in the region"),
                share("apparent", "Apparent prevalence"),
                Output("design_effect", "Design effect"),
                Output("icc", "Correlation within herds (ICC)"),
                Output("herds", "Herds", "count"),
            ),
            unless_contradicted("{estimate}, from {herds} herds"),
        ),
        example=Example(
            "Six herds. How much does clustering add to the variance?",
            (
                [[9], [0], [14], [2], [1], [6]],
                [[40], [25], [38], [30], [22], [45]],
                0.9,
                0.99,
                "design_effect",
            ),
            4.5141429,
            1e-6,
            "R package survey 4.1: the variance of svymean, over A(1 - A)/n",
        ),
    ),
    WorksheetFunction(
        name="ODDS_RATIO_ADJUSTED",
        topic=TOPIC,
        summary="The odds ratio from a list of animals, allowing for the test's errors, other "
        "factors and herds.",
        details="One row for each animal; a heading may be included. A row with an empty cell is "
        "left out and counted. Where one group has no disease there is no estimate, but there "
        "are a limit and a p.",
        required=(
            Argument(
                "results",
                ranges.LIST,
                'A column of test results: 1 or "positive", 0 or "negative".',
            ),
            Argument(
                "exposure",
                ranges.LIST,
                'A column: 1 or "yes" for the exposed, 0 or "no" for the others. For other '
                "numbers, such as age, the odds ratio is for one unit more.",
            ),
            SENSITIVITY,
            SPECIFICITY,
        ),
        optional=(
            Argument(
                "adjust_for",
                ranges.COLUMNS,
                "One or more columns of other factors. Numbers are taken as amounts and words as "
                "categories, so write codes such as breed 1, 2, 3 as words.",
                required=False,
            ),
            Argument(
                "herds",
                ranges.LIST,
                "A column with each animal's herd. Give it whenever several animals share a herd.",
                required=False,
            ),
            CONF,
            N_SE,
            N_SP,
        ),
        analyse=_adjusted,
        outputs=Outputs(
            (
                Output("estimate", "Adjusted odds ratio", has_limits=True),
                P_VALUE,
                Output("crude", "Crude odds ratio", has_limits=True),
                Output("animals", "Animals used", "count"),
                Output("left_out", "Rows left out for an empty cell", "count"),
            ),
            _adjusted_sentence,
        ),
        example=Example(
            "3 of 5 exposed animals and 1 of 5 others test positive.",
            ([[1], [1], [1], [0], [0], [1], [0], [0], [0], [0]], [[1]] * 5 + [[0]] * 5, 0.9, 0.95),
            8.5555556,
            1e-6,
            "(0.55/0.3)/(0.15/0.7)",
        ),
    ),
)
