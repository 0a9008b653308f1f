"""A latent class analysis as a reader meets it: rounded figures, refusals and warnings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.phrases import Text, listed, sentences
from misclass_core.stats.accuracy import Accuracy, Floats
from misclass_core.stats.latent_class import checks
from misclass_core.stats.latent_class.model import UNTESTED, Model, Pattern, Population, Validation
from misclass_core.stats.latent_class.posterior import Posterior, fit
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, Unestimated

MOST_TESTS, MOST_POPULATIONS = 4, 20
_UNSTABLE_GAP = 0.04  # each run is then 0.02 from the figure that the two give together
_WEAK_YOUDEN, _UNLIKELY = 0.1, 0.05
_MOST_DECIMALS = 5

METHOD = Message(
    "No gold standard: a Bayesian latent class model (after Hui and Walter, 1980). Figures are "
    "posterior medians and central limits from two seeded simulations, rounded to the digits "
    "that those support."
)


@dataclass(frozen=True)
class LatentClass:
    """`counts` has the animals with each pattern of results, by the name of their population.

    `validations` is empty, or has one for each test. `dependent` has the places of two tests that
    may err together. Figures come in the order of `tests`, or of `counts`.
    """

    counts: Mapping[str, Mapping[Pattern, int]]
    tests: Sequence[str]
    validations: Sequence[Validation] = ()
    dependent: tuple[int, int] | None = None
    conf: float = DEFAULT_CONF

    def __post_init__(self) -> None:
        check_test_count(len(self.tests))
        if len(self.counts) > MOST_POPULATIONS:
            raise InputError(
                Message(
                    "there are {count:count} populations, and the most is 20; join them into "
                    "larger ones, such as regions, that differ in prevalence",
                    count=len(self.counts),
                )
            )
        seen = [codes for population in self._populations for codes, _ in population]
        for place, (name, validation) in enumerate(zip(self.tests, self._validations, strict=True)):
            if all(codes[place] == UNTESTED for codes in seen):
                raise InputError(Message("there are no results for {test}", test=name))
            _check_validation(name, validation)

    @property
    def is_identified(self) -> bool:
        """Whether there is an answer. A validation earns one, if need be with a warning."""
        return self._is_settled or any(map(any, self._validations))

    @cached_property
    def sensitivity(self) -> tuple[Measure, ...]:
        return tuple(map(self._measure, self._posterior.draws[self._model.rows.sensitivity]))

    @cached_property
    def specificity(self) -> tuple[Measure, ...]:
        return tuple(map(self._measure, self._posterior.draws[self._model.rows.specificity]))

    @cached_property
    def prevalence(self) -> tuple[Measure, ...]:
        draws = self._posterior.draws[self._model.rows.prevalence]
        untested = Unestimated(
            Message("no animal of this population has a result"), lambda: Interval(0.0, 1.0)
        )
        # Populations with the same counts share their draws, and so their figures.
        return tuple(
            self._measure(draws[[counts == other for other in self._model.populations]])
            if counts
            else untested
            for counts in self._populations
        )

    @cached_property
    def notes(self) -> list[Message]:
        notes = self._notes_on_design() + self._notes_on_tests()
        if self._posterior.predictive_p < _UNLIKELY:
            notes.append(
                Message(
                    "The model fits these results poorly, so do not rely on it yet. Check that any "
                    "validation applies to these animals, that each test works alike in every "
                    "population, and whether two tests detect the same thing."
                )
            )
        if self._posterior.gap > _UNSTABLE_GAP:
            notes.append(
                Message(
                    "The answer is unstable: two runs of the simulation differ by up to "
                    "{points:count} percentage points. Take the figures as rough, and add a "
                    "validation, another test or more animals.",
                    points=round(100 * self._posterior.gap),
                )
            )
        return notes

    @property
    def priors(self) -> Message:
        each = [
            Message(
                "{test}: sensitivity Beta({a:given}, {b:given}), "
                "specificity Beta({c:given}, {d:given}).",
                test=name,
                **dict(zip("abcd", np.ravel(validation.priors).round(1).tolist(), strict=True)),
            )
            for name, validation in zip(self.tests, self._validations, strict=True)
            if any(validation)
        ]
        usual = Message(
            "Priors: each sensitivity and specificity is Beta(1, 0.5) unless it was validated, and "
            "each test is better than chance. The prevalences share one beta distribution, whose "
            "mean is uniform and whose correlation is uniform on 0.01 to 0.5."
        )
        pair = Message("The dependent pair's two covariances are uniform from 0 to their greatest.")
        return sentences(usual, *([pair] if self.dependent else []), *each)

    @property
    def assumptions(self) -> Message:
        alike = Message("Each test is taken to work alike in every population.")
        if self.dependent is None:
            errors = Message(
                "The tests are taken to err independently, which the data cannot confirm: two "
                "that detect the same thing, such as antibodies, will look better than they are."
            )
        else:
            errors = Message(
                "{one} and {other} may err together; otherwise the tests are taken to err "
                "independently.",
                one=self.tests[min(self.dependent)],
                other=self.tests[max(self.dependent)],
            )
        return sentences(alike, errors)

    def _notes_on_design(self) -> list[Message]:
        if not self._is_settled:
            return [
                Message(
                    "Even with the validation given, these tests and populations cannot settle "
                    "every figure, so the priors decide some. Add another validation, test or "
                    "population."
                )
            ]
        if checks.needs_populations(self._model) and checks.homogeneity_p(self._model) > _UNLIKELY:
            return [
                Message(
                    "The limits are wide because the populations give much the same results, and "
                    "with these tests the method works from their differences. Add a population "
                    "of another prevalence, a validation or another test."
                )
            ]
        return []

    def _notes_on_tests(self) -> list[Message]:
        draws, rows = self._posterior.draws, self._model.rows
        least = np.quantile(draws[rows.sensitivity] + draws[rows.specificity] - 1, 0.025, axis=1)
        weak: list[Text] = [
            name for name, index in zip(self.tests, least, strict=True) if index < _WEAK_YOUDEN
        ]
        if not weak:
            return []
        return [
            Message(
                "May be little better than chance: {tests}. There are too few positives or "
                "negatives, or the tests detect different things: check the coding, and add "
                "animals from herds with and without the disease.",
                tests=listed(weak),
            )
        ]

    def _measure(self, draws: Floats) -> Measure:
        """The simulation's error is about a hundredth of the interval, so rounding follows that."""
        tail = (1 - self.conf) / 2
        low, high, lower, median, upper = np.quantile(
            draws, [0.025, 0.975, tail, 0.5, 1 - tail]
        ).tolist()
        decimals = min(1 - math.floor(math.log10(high - low + 1e-300)), _MOST_DECIMALS)
        lower, value, upper = (round(figure, decimals) for figure in (lower, median, upper))
        if value in (0, 1):  # a rare disease must not read as absent
            value = round(median, decimals + 1)
        return Measure(value, lambda: Interval(min(lower, value), max(upper, value)))

    @property
    def _validations(self) -> tuple[Validation, ...]:
        return tuple(self.validations) or (Validation(),) * len(self.tests)

    @cached_property
    def _populations(self) -> list[Population]:
        return [
            tuple(
                sorted(
                    (tuple(UNTESTED if result is None else int(result) for result in pattern), n)
                    for pattern, n in counts.items()
                    if n and set(pattern) != {None}
                )
            )
            for counts in self.counts.values()
        ]

    @cached_property
    def _model(self) -> Model:
        """In an order of its own, so that the order of the rows cannot change the draws."""
        pair = self.dependent and (min(self.dependent), max(self.dependent))
        return Model(tuple(sorted(filter(None, self._populations))), self._validations, pair)

    @cached_property
    def _is_settled(self) -> bool:
        return checks.is_identified(self._model)

    @cached_property
    def _posterior(self) -> Posterior:
        if not self.is_identified:
            raise UndefinedError(
                Message(
                    "these results cannot tell the tests' errors from the prevalence; add a "
                    "validation of one test, another test on the same animals, or another "
                    "population whose prevalence differs"
                )
            )
        return fit(self._model)


def check_test_count(tests: int) -> None:
    if not 2 <= tests <= MOST_TESTS:
        raise InputError(
            Message(
                "with no gold standard it takes the results of 2 to 4 tests, a column for each, "
                "not {tests:count}",
                tests=tests,
            )
        )


def _check_validation(test: str, validation: Validation) -> None:
    se, n_se, sp, n_sp = validation
    if (se is None) != (n_se is None) or (sp is None) != (n_sp is None):
        raise InputError(
            Message(
                "the validation of {test} needs each sensitivity or specificity together with the "
                "number of animals on which it was measured; give both, or neither",
                test=test,
            )
        )
    try:
        Accuracy(1 if se is None else se, 1 if sp is None else sp)
    except InputError as error:
        reason = Message("in the validation of {test}, {reason}", test=test, reason=error.reason)
        raise InputError(reason) from None
