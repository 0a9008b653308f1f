"""Which of two tests is the better, against a reference?"""

from dataclasses import dataclass

import numpy as np

from misclass_core.figures import Style
from misclass_core.formulas import meaning, ranges, results
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import CONF, COUNTS, STATUS, animals_left_out
from misclass_core.formulas.catalogue.diagnosis import TOPIC
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.outputs import Output, Outputs, Result
from misclass_core.formulas.ranges import TypedCells
from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.table import Table
from misclass_core.stats.two_tests import ComparedResults, ComparedValues


@dataclass(frozen=True)
class _Selection:
    compared: ComparedResults | ComparedValues
    conf: float
    left_out: int

    @property
    def has_values(self) -> bool:
        return isinstance(self.compared, ComparedValues)

    @property
    def notes(self) -> list[Message]:
        return self.compared.notes + animals_left_out(self.left_out)

    def figure(self, name: str) -> Result:
        if name.startswith("auc") == self.has_values:
            return getattr(self.compared, name)
        if self.has_values:
            raise UndefinedError(
                'the tests have values, which need a cut-off for that; ask for "auc_diff", '
                "or give both tests as positive and negative"
            )
        raise UndefinedError(
            'both tests are positive or negative, with no values; ask for "sensitivity_diff" or '
            '"specificity_diff"'
        )


def _compare(
    first: TypedCells,
    second: TypedCells,
    status: TypedCells,
    counts: TypedCells | None,
    conf: float,
) -> _Selection:
    pairs = results.read_pairs(first, second, status, counts)
    if not pairs.has_values:
        cells = 7 - (4 * pairs.status + 2 * pairs.first + pairs.second).astype(int)
        animals = [int(count) for count in np.bincount(cells, pairs.counts, 8)]
        tables = Table(*animals[:4]), Table(*animals[4:])
        return _Selection(ComparedResults(*tables, conf), conf, pairs.left_out)
    one, other, truth, weights = (column.tolist() for column in pairs[:4])
    return _Selection(ComparedValues(one, other, truth, weights, conf), conf, pairs.left_out)


def _output(name: str, label: str, style: Style) -> Output:
    return Output(
        name,
        label,
        style,
        has_limits=style != "p",
        get=lambda result: result.figure(name),
        applies=lambda result: name.startswith("auc") == result.has_values,
    )


def _sentence(result: _Selection) -> str:
    def clause(measure: str, label: str, better: str) -> str:
        try:
            p, difference = (result.figure(f"{measure}_{part}") for part in ("p", "diff"))
        except UndefinedError:
            return f"{label} undefined"
        is_shown = meaning.is_significant(p, result.conf)
        said = "a difference is neither shown nor ruled out"
        if is_shown:
            said = f"evidence that the {'first' if difference.value > 0 else 'second'} {better}"
        if difference.value and is_shown == (
            difference.limits.lower <= 0 <= difference.limits.upper
        ):
            said += ", though the interval leans the other way"
        return f"{label} {{{measure}_diff}}, p {{{measure}_p}}: {said}"

    clauses = (
        [clause("auc", "AUC", "discriminates better")]
        if result.has_values
        else [
            clause("sensitivity", "sensitivity", "is more sensitive"),
            clause("specificity", "specificity", "is more specific"),
        ]
    )
    return f"Differences, first less second: {'; '.join(clauses)}"


def _test(name: str) -> Argument:
    return Argument(
        name,
        ranges.LIST,
        f'A column with the {name} test\'s results (1 or "positive", 0 or "negative"), or with '
        "its titres or readings.",
    )


FUNCTIONS = (
    WorksheetFunction(
        name="COMPARE_TESTS",
        topic=TOPIC,
        summary="Which of two tests is the more sensitive and the more specific, against a "
        "reference on the same animals.",
        details="Every difference is the first test less the second. With titres or readings it "
        "compares the areas under the ROC curves, and finds for each test whether high or low "
        "values are positive. A heading may be included; an animal with an empty cell is left "
        "out and counted.",
        required=(_test("first"), _test("second"), STATUS),
        optional=(COUNTS, CONF),
        analyse=_compare,
        outputs=Outputs(
            (
                Output(
                    "estimate",
                    "The difference in sensitivity or, with values, in AUC",
                    has_limits=True,
                    get=lambda r: r.figure("auc_diff" if r.has_values else "sensitivity_diff"),
                    applies=lambda _: False,
                ),
                _output("sensitivity_diff", "Sensitivity, first less second", "percent"),
                _output("sensitivity_p", "p for sensitivity (two-sided)", "p"),
                _output("specificity_diff", "Specificity, first less second", "percent"),
                _output("specificity_p", "p for specificity (two-sided)", "p"),
                _output("auc_diff", "Area under the ROC curve, first less second", "number"),
                _output("auc_p", "p for the areas (two-sided)", "p"),
            ),
            _sentence,
        ),
        example=Example(
            "Of 100 healthy animals, 2 react to the first test alone and 8 to the second alone. "
            "How much more specific is the first?",
            (
                [[1], [1], [0], [0]],
                [[1], [0], [1], [0]],
                [[1], [0], [0], [0]],
                "specificity_diff",
                [[50], [2], [8], [90]],
            ),
            0.06,
            1e-9,
            "98% less 92%",
        ),
    ),
)
