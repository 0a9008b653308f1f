"""How good are the tests, when none of them is a gold standard?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from misclass_core.formulas import kinds, ranges, results
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.catalogue.common import CONF, COUNTS, animals_left_out
from misclass_core.formulas.catalogue.diagnosis import TOPIC
from misclass_core.formulas.function import Example, WorksheetFunction
from misclass_core.formulas.outputs import Output, Outputs
from misclass_core.formulas.ranges import TypedCells
from misclass_core.messages import InputError, Message
from misclass_core.stats.latent_class import LatentClass, Validation, check_test_count
from misclass_core.stats.measure import Measure


@dataclass(frozen=True)
class _Selection:
    """The whole analysis, and the test or population that a cell asks for."""

    fit: LatentClass
    which: int
    left_out: int

    @property
    def conf(self) -> float:
        return self.fit.conf

    @property
    def sensitivity(self) -> Measure:
        place = self._place(self.fit.tests, "tests")
        return self.fit.sensitivity[place]

    @property
    def specificity(self) -> Measure:
        place = self._place(self.fit.tests, "tests")
        return self.fit.specificity[place]

    @property
    def prevalence(self) -> Measure:
        place = self._place(list(self.fit.counts), "populations")
        return self.fit.prevalence[place]

    @property
    def notes(self) -> list[Message | str]:
        notes: list[Message | str] = [*self.fit.notes, *animals_left_out(self.left_out)]
        names = list(self.fit.counts)
        if any(name.isdigit() and name != str(number) for number, name in enumerate(names, 1)):
            notes.append(
                '"which" counts the populations in order of appearance, not by their own numbers: '
                f"{', '.join(names)}."
            )
        return [*notes, self.fit.assumptions]

    def _place(self, names: Sequence[str], what: str) -> int:
        if self.which > len(names):
            raise InputError(
                f"which is {self.which}, but the number of {what} is {len(names)}; count them from "
                "1, in order of appearance"
            )
        return self.which - 1


def _latent_class(
    columns: tuple[TypedCells, ...],
    which: int,
    populations: TypedCells | None,
    counts: TypedCells | None,
    validation: tuple[Validation, ...] | None,
    dependent: tuple[int, int] | None,
    conf: float,
) -> _Selection:
    tests, given = len(columns), validation or ()
    check_test_count(tests)
    if given and (len(given) < tests or any(map(any, given[tests:]))):
        raise InputError(
            f"validation needs a row for each of the {tests} tests, but has {len(given)}; leave a "
            "test's row empty if it has none"
        )
    if dependent and max(dependent) > tests:
        raise InputError(f"dependent names test {max(dependent)}, but results has only {tests}")
    patterns = results.read_patterns(columns, populations, counts)
    pair = dependent and (dependent[0] - 1, dependent[1] - 1)
    fit = LatentClass(patterns.counts, patterns.tests, given[:tests], pair, conf)
    if which > max(tests, len(fit.counts)):
        raise InputError(f"which is {which}, but no test or population has that number")
    return _Selection(fit, which, patterns.left_out)


_SENSITIVITY, _SPECIFICITY, _PREVALENCE = (
    Output(name, name.capitalize(), "given_percent", has_limits=True)
    for name in ("sensitivity", "specificity", "prevalence")
)


def _every_figure(result: _Selection) -> Iterator[Output]:
    fit = result.fit

    def row(output: Output, name: str, measure: Measure) -> Output:
        label = f"{output.label}, {name}" if name else output.label
        return replace(output, label=label, get=lambda _: measure)

    for name, se, sp in zip(fit.tests, fit.sensitivity, fit.specificity, strict=True):
        yield from (row(_SENSITIVITY, name, se), row(_SPECIFICITY, name, sp))
    for name, prevalence in zip(fit.counts, fit.prevalence, strict=True):
        yield row(_PREVALENCE, name, prevalence)


def _sentence(result: _Selection) -> str:
    name = result.fit.tests[result.which - 1].replace("{", "{{").replace("}", "}}")
    doubt = '; in doubt, see "note"' if result.fit.notes else ""
    return f"For {name}: sensitivity {{sensitivity}}, specificity {{specificity}}{doubt}"


FUNCTIONS = (
    WorksheetFunction(
        name="LATENT_CLASS",
        topic=TOPIC,
        summary="Sensitivity, specificity and prevalence from two to four imperfect tests on the "
        "same animals, with no gold standard.",
        details="It needs three tests, or two tests in populations whose prevalences differ, or "
        'two and a validation. "table" has every test and population; read its notes. The '
        "figures come from a seeded simulation that takes a second or two, and are rounded to "
        "the digits that it supports.",
        required=(
            Argument(
                "results",
                ranges.COLUMNS,
                'A column for each test: 1 or "positive", 0 or "negative", or empty if the animal '
                "did not have that test. A heading may be included.",
            ),
        ),
        optional=(
            Argument(
                "which",
                replace(kinds.SIZE, advice="type the number of a test or population, from 1"),
                "The number of the test, or for a prevalence of the population, in order of "
                "appearance; 1 if left empty.",
                required=False,
                default=1,
            ),
            Argument(
                "populations",
                ranges.LIST,
                "A column with each row's herd, region or other population; at most 20 of them.",
                required=False,
            ),
            COUNTS,
            Argument(
                "validation",
                results.VALIDATIONS,
                "What earlier studies found, in a row for each test: sensitivity, the known "
                "positives that it was measured on, specificity, and the known negatives. Leave "
                "empty what is not known.",
                required=False,
            ),
            Argument(
                "dependent",
                results.TWO_NUMBERS,
                "Two cells with the numbers of two tests that may err together because they detect "
                "the same thing, such as antibodies.",
                required=False,
            ),
            CONF,
        ),
        analyse=_latent_class,
        outputs=Outputs(
            (_SENSITIVITY, _SPECIFICITY, _PREVALENCE),
            _sentence,
            title=lambda _: "No gold standard",
            rows=_every_figure,
        ),
        example=Example(
            "Two tests in two populations, as counts of each pair of results. How sensitive is the "
            "first?",
            (
                [[1, 1], [1, 0], [0, 1], [0, 0]] * 2,
                "sensitivity",
                1,
                [["A"]] * 4 + [["B"]] * 4,
                [[14], [4], [9], [528], [887], [31], [37], [367]],
            ),
            0.9664,
            0.002,
            "JAGS, on the counts of Hui & Walter 1980",
        ),
    ),
)
