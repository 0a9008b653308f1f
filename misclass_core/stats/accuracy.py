"""What follows from a test's sensitivity and specificity alone (Klein & Costa 1987)."""

from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from misclass_core.messages import InputError, Message, UndefinedError

Floats = NDArray[np.float64]
Numbers = TypeVar("Numbers", float, Floats)
Rule = Literal["series", "parallel"]

# 0.7 + 0.3 - 1 is not quite zero in binary, and dividing by what is left gives nonsense.
SMALLEST_YOUDEN = 1e-9
ROUNDING = 1e-12

BOTH_EXACT = Message(
    "Sensitivity and specificity were taken as exact, so the interval leaves out any doubt about "
    "them. If they come from a small validation study, give its sizes."
)
SENSITIVITY_EXACT = Message("Sensitivity was taken as exact.")
SPECIFICITY_EXACT = Message("Specificity was taken as exact.")


@dataclass(frozen=True)
class Accuracy:
    """A test better than chance. `n_se` and `n_sp` are validation sizes; None means exact."""

    sensitivity: float
    specificity: float
    n_se: int | None = None
    n_sp: int | None = None

    def __post_init__(self) -> None:
        if self.youden <= SMALLEST_YOUDEN:
            raise InputError(
                Message(
                    "sensitivity {se:given_percent} and specificity {sp:given_percent} describe a "
                    "test no better than chance; together they must add up to more than 100%",
                    se=self.sensitivity,
                    sp=self.specificity,
                )
            )

    @property
    def youden(self) -> float:
        return self.sensitivity + self.specificity - 1

    @property
    def is_estimated(self) -> bool:
        return self.n_se is not None or self.n_sp is not None

    def apparent(self, prevalence: float) -> float:
        return prevalence * self.sensitivity + (1 - prevalence) * (1 - self.specificity)

    def true_share(self, apparent: float) -> float:
        """Rogan-Gladen, not cut to 0..1, but exactly 0 or 1 where only rounding says otherwise."""
        raw = rogan_gladen(apparent, self.sensitivity, self.specificity)
        return 0.0 if abs(raw) < ROUNDING else 1.0 if abs(raw - 1) < ROUNDING else raw

    @property
    def notes(self) -> list[Message]:
        if self.n_se is None and self.n_sp is None:
            return [BOTH_EXACT]
        if self.n_se is None:
            return [SENSITIVITY_EXACT]
        if self.n_sp is None:
            return [SPECIFICITY_EXACT]
        return []


def rogan_gladen(apparent: Numbers, sensitivity: Numbers, specificity: Numbers) -> Numbers:
    return (apparent - (1 - specificity)) / (sensitivity - (1 - specificity))


@dataclass(frozen=True)
class Youden:
    """Not built on `Accuracy`: this index is how one finds that a test is no better than chance."""

    sensitivity: float
    specificity: float

    @property
    def index(self) -> float:
        index = self.sensitivity + self.specificity - 1
        return 0.0 if abs(index) < ROUNDING else index

    @property
    def crossover(self) -> float:
        """The prevalence at which false positives and false negatives cancel out."""
        errors = (1 - self.sensitivity) + (1 - self.specificity)
        if errors == 0:
            raise UndefinedError(
                Message("with a perfect test, apparent and true prevalence are always equal")
            )
        return (1 - self.specificity) / errors

    @property
    def notes(self) -> list[Message]:
        return [] if self.index > 0 else [Message("The test is no better than chance.")]


@dataclass(frozen=True)
class PredictiveValues:
    """Bayes's rule, as in table VI of Astudillo 1980."""

    prevalence: float
    test: Accuracy

    @property
    def ppv(self) -> float:
        true_positive = self.prevalence * self.test.sensitivity
        false_positive = (1 - self.prevalence) * (1 - self.test.specificity)
        if true_positive + false_positive == 0:
            raise UndefinedError(Message("no animal would test positive at this prevalence"))
        return true_positive / (true_positive + false_positive)

    @property
    def npv(self) -> float:
        true_negative = (1 - self.prevalence) * self.test.specificity
        false_negative = self.prevalence * (1 - self.test.sensitivity)
        if true_negative + false_negative == 0:
            raise UndefinedError(Message("no animal would test negative at this prevalence"))
        return true_negative / (true_negative + false_negative)

    @property
    def wrong_positive(self) -> float:
        return 1 - self.ppv

    @property
    def wrong_negative(self) -> float:
        return 1 - self.npv


@dataclass(frozen=True)
class CombinedTests:
    """In series both must be positive; in parallel either is enough."""

    first: Accuracy
    second: Accuracy
    rule: Rule = "series"

    @property
    def sensitivity(self) -> float:
        combine = _both if self.rule == "series" else _either
        return combine(self.first.sensitivity, self.second.sensitivity)

    @property
    def specificity(self) -> float:
        combine = _either if self.rule == "series" else _both
        return combine(self.first.specificity, self.second.specificity)

    @property
    def notes(self) -> list[Message]:
        return [
            Message(
                "The two tests were taken to err independently. Tests of one kind, such as two "
                "antibody tests, often err together, and then gain less than this."
            )
        ]


def _both(first: float, second: float) -> float:
    return first * second


def _either(first: float, second: float) -> float:
    return 1 - (1 - first) * (1 - second)
