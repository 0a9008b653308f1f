"""Odds ratios that allow at once for the test's errors, for other factors and for herds."""

import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import Accuracy, Floats
from misclass_core.stats.between_herds import Contrasts
from misclass_core.stats.corrected import CorrectedEffect
from misclass_core.stats.effects import ODDS_RATIO
from misclass_core.stats.independence import RecommendedTest
from misclass_core.stats.logistic import Logistic
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, Unestimated, t_for
from misclass_core.stats.misclassification import Misclassification
from misclass_core.stats.prevalence import TruePrevalence
from misclass_core.stats.profile import Profile
from misclass_core.stats.table import Table

FEWEST_ON_A_SIDE = 2  # herds
FEW_PER_TERM = 5  # animals with the rarer result
MOST_TERMS = 100
_MOST_CELLS = 5_000_000
_WIDE = 0.4  # a standard error of the log, from which Wald limits go wrong
_BOUNDLESS = 100.0  # and one that leaves no estimate
_LITTLE_FREEDOM = 3.5


class SeparationError(UndefinedError):
    """`term` is the place of the one whose coefficient runs off to infinity."""

    def __init__(self, reason: Message, term: int) -> None:
        super().__init__(reason)
        self.term = term


class Term(NamedTuple):
    """One column of the model: a number for each row, or 1 for the rows in a category."""

    name: Message | str
    values: Floats

    @property
    def is_category(self) -> bool:
        return bool(((self.values == 0) | (self.values == 1)).all())


class _Inference(NamedTuple):
    """Both wait until asked for, and come from one statistic so that they agree."""

    limits: Callable[[], Interval]
    p_against: Callable[[float], float]


@dataclass(frozen=True, eq=False)
class AdjustedModel:
    """A row is an animal, or a group of alike animals. `herds` names each row's herd."""

    positives: Floats
    tested: Floats
    terms: Sequence[Term]
    test: Accuracy
    herds: Sequence[Hashable] | None = None
    conf: float = DEFAULT_CONF
    _inferences: dict[int, _Inference] = field(default_factory=dict, init=False, repr=False)

    def odds_ratio(self, term: int) -> Measure:
        """For one unit more of that term. With no finite estimate, it still has limits."""
        self.require_distinct(term)
        of_table = self._of_table(term)
        limits = of_table.find_limits if of_table else self._inference(term).limits
        try:
            log = self._log(term)
        except SeparationError as error:
            return Unestimated(error.reason, limits)
        # With validation sizes the likelihood may peak a little away from the stated test's.
        ratio = _ratio(log / self._scales[term])
        return Measure(ratio, lambda: _reaching(limits(), ratio))

    def p(self, term: int) -> float:
        self.require_distinct(term)
        table = self._table(term)
        return RecommendedTest(table).p if table else self.p_against(term, 1.0)

    def p_against(self, term: int, ratio: float) -> float:
        """By the model, that the odds ratio is that one."""
        return self._inference(term).p_against(math.log(ratio) * self._scales[term])

    def require_distinct(self, term: int) -> None:
        if self._contrasts.is_redundant(term + 1):
            raise UndefinedError(
                Message(
                    "{term} is the same for every animal, or follows from the other columns, "
                    "so its effect cannot be told apart; leave that column out",
                    term=self.terms[term].name,
                )
            )

    @property
    def notes(self) -> list[Message]:
        rarer = min(self.positives.sum(), (self.tested - self.positives).sum())
        note = Message(
            "There are few positive or few negative animals for so many factors, which "
            "exaggerates odds ratios. Adjust for fewer."
        )
        is_crowded = not self._is_one_factor and rarer < FEW_PER_TERM * len(self.terms)
        return [note] if len(self.terms) > 1 and is_crowded else []

    def has_few_herds(self, term: int) -> bool:
        """On one side of that comparison, which is what makes its interval wide."""
        return self._freedom(term) < _LITTLE_FREEDOM

    @property
    def rests_on_few(self) -> bool:
        return self.has_few_herds(0)

    @property
    def herd_count(self) -> int:
        return int(self._herd_numbers.max()) + 1

    @property
    def separating_term(self) -> int | None:
        """The first that has no finite estimate."""
        try:
            for term in range(len(self.terms)):
                self._log(term)
        except UndefinedError as error:
            return error.term if isinstance(error, SeparationError) else None
        return None

    def _log(self, term: int) -> float:
        if self._fit.variances[term + 1] > _BOUNDLESS**2:
            reason = Message(
                "{term} separates the results: on one side the test's errors would explain every "
                "positive, or every negative, so the odds ratio has at most one limit",
                term=self.terms[term].name,
            )
            raise SeparationError(reason, term)
        return float(self._fit.best.coefficients[term + 1])

    def _table(self, term: int) -> Table | None:
        """With nothing to adjust for, a level against the reference is a 2x2 table, and gets the
        limits and p that such a table has everywhere.
        """
        if self.herds is not None or not self._is_one_factor:
            return None
        reference = 1 - sum(each.values for each in self.terms)
        return self.tabulated(self.terms[term].values, np.asarray(reference))

    def _of_table(self, term: int) -> Measure | None:
        """None too if the table contradicts the test, where the likelihood still gives a bound."""
        table, test = self._table(term), self.test
        with suppress(UndefinedError):
            if table and test == Accuracy(1, 1):
                return ODDS_RATIO.crude(table, self.conf)
            if table:
                return CorrectedEffect(ODDS_RATIO, table, outcome_errors(test), self.conf).estimate
        return None

    def tabulated(self, *sides: Floats) -> Table:
        columns = self.positives, self.tested - self.positives
        return Table(*(float(side @ column) for side in sides for column in columns))

    def _inference(self, term: int) -> _Inference:
        if term not in self._inferences:
            self._inferences[term] = self._by_wald(term) or self._by_profile(term)
        return self._inferences[term]

    def _by_wald(self, term: int) -> _Inference | None:
        """Where the likelihood is as good as quadratic."""
        single, variance = self._fit.variances[term + 1], self._variances[term + 1]
        if self.test.is_estimated or max(single, variance) > _WIDE**2 or variance < single / 4:
            return None
        log, error = self._log(term), math.sqrt(variance)
        return self._inferring(
            term,
            lambda other: abs(log - other) / error,
            lambda side, critical: log + side * critical * error,
        )

    def _by_profile(self, term: int) -> _Inference:
        """The survey counts for as many single animals as it is worth (Rao & Scott 1984)."""
        effect = 1.0 if self.herds is None else self._contrasts.design_effect(term + 1)
        if math.isinf(effect):
            raise self._too_few_herds(term)
        design, positives, tested = self._merged
        profile = Profile(
            Logistic(design, positives / effect, tested / effect, self.test), term + 1
        )
        return self._inferring(term, profile.distance, profile.limit)

    def _inferring(
        self, term: int, distance: Callable[[float], float], limit: Callable[[int, float], float]
    ) -> _Inference:
        freedom, scale = self._freedom(term), self._scales[term]
        if freedom < 0.5:
            raise self._too_few_herds(term)
        critical = t_for(self.conf, freedom)
        return _Inference(
            lambda: Interval(*(_ratio(limit(side, critical) / scale) for side in (-1, 1))),
            lambda log: 2 * float(stdtr(freedom, -distance(log))),
        )

    def _too_few_herds(self, term: int) -> UndefinedError:
        return UndefinedError(
            Message(
                "there are too few herds to tell {term} from the herd: each group compared must "
                "be well spread over at least {each} of them",
                term=self.terms[term].name,
                each=FEWEST_ON_A_SIDE,
            )
        )

    def _freedom(self, term: int) -> float:
        return math.inf if self.herds is None else self._contrasts.freedom(term + 1)

    @cached_property
    def _is_one_factor(self) -> bool:
        are_categories = all(term.is_category for term in self.terms)
        return are_categories and bool(np.max(sum(term.values for term in self.terms)) <= 1)

    @cached_property
    def _herd_numbers(self) -> NDArray[np.intp]:
        herds = self.herds or [None]
        numbers = {herd: number for number, herd in enumerate(dict.fromkeys(herds))}
        return np.fromiter(map(numbers.__getitem__, herds), np.intp)

    @cached_property
    def _scales(self) -> list[float]:
        """A number is measured in two standard deviations, which is like a category's 0 and 1."""
        return [1.0 if t.is_category else 2 * float(t.values.std()) or 1.0 for t in self.terms]

    @cached_property
    def _design(self) -> Floats:
        check_size(len(self.tested), len(self.terms))
        if self.positives.sum() in (0, self.tested.sum()):
            raise UndefinedError(
                Message("every animal has the same result, so there is nothing to compare")
            )
        pairs = zip(self.terms, self._scales, strict=True)
        columns = [(term.values - term.values.mean()) / scale for term, scale in pairs]
        return np.array([np.ones(len(self.tested)), *columns]).T  # by columns, which is quicker

    @cached_property
    def _merged(self) -> tuple[Floats, Floats, Floats]:
        """Alike rows as one, since a profile takes many fits."""
        design, places = np.unique(self._design, axis=0, return_inverse=True)
        positives, tested = (np.bincount(places.ravel(), n) for n in (self.positives, self.tested))
        return design, positives.astype(float), tested.astype(float)

    @cached_property
    def _fit(self) -> Logistic:
        """The estimates take the test as stated, as a corrected prevalence does."""
        as_stated = replace(self.test, n_se=None, n_sp=None)
        return Logistic(self._design, self.positives, self.tested, as_stated)

    @cached_property
    def _contrasts(self) -> Contrasts:
        return Contrasts(self._design, self.positives, self.tested, self._herd_numbers)

    @cached_property
    def _variances(self) -> Floats:
        if self.herds is None:
            return self._fit.variances
        return self._fit.variances_between(self._herd_numbers)


def outcome_errors(test: Accuracy) -> Misclassification:
    rates = (test.sensitivity,), (test.specificity,)
    return Misclassification(*rates, "outcome", test.n_se, test.n_sp)


def _reaching(limits: Interval, ratio: float) -> Interval:
    return Interval(min(limits.lower, ratio), max(limits.upper, ratio))


def check_size(rows: int, terms: int) -> None:
    if terms > MOST_TERMS or rows * terms > _MOST_CELLS:
        raise UndefinedError(
            Message(
                "the factors have too many categories ({terms:count}); group the rarer ones, and "
                "do not adjust for an animal's or a herd's name",
                terms=terms,
            )
        )


def _ratio(log: float) -> float:
    return math.exp(log) if log < 700 else math.inf


@dataclass(frozen=True)
class AdjustedOddsRatio:
    """Of the model's first term, the exposure."""

    model: AdjustedModel

    @property
    def conf(self) -> float:
        return self.model.conf

    @cached_property
    def estimate(self) -> Measure:
        return self._distinct.odds_ratio(0)

    @cached_property
    def p(self) -> float:
        return self._distinct.p(0)

    @cached_property
    def crude(self) -> Measure:
        """Allowing for nothing."""
        if self._table:
            return ODDS_RATIO.crude(self._table, self.conf)
        plain = replace(self.model, terms=self.model.terms[:1], test=Accuracy(1, 1), herds=None)
        return plain.odds_ratio(0)

    @property
    def notes(self) -> list[Message]:
        model, notes = self.model, []
        if isinstance(self.estimate, Unestimated):
            reason = self.estimate.reason
            notes.append(Message("There are limits but no estimate: {reason}.", reason=reason))
        for positives, negatives in self._table.rows if self._table else ():
            side = TruePrevalence(int(positives), int(positives + negatives), model.test)
            notes += [side.contradiction] if side.contradiction else []
        if model.rests_on_few:
            notes.append(
                Message(
                    "The exposed or the others are in few herds, so the interval is wide. More "
                    "herds would narrow it; more animals from these would not."
                )
            )
        return notes + model.notes + (model.test.notes if model.test.is_estimated else [])

    @cached_property
    def _distinct(self) -> AdjustedModel:
        """A column that adds nothing was probably selected by mistake."""
        for term in reversed(range(len(self.model.terms))):
            self.model.require_distinct(term)
        return self.model

    @cached_property
    def _table(self) -> Table | None:
        exposure = self.model.terms[0]
        sides = exposure.values, 1 - exposure.values
        return self.model.tabulated(*sides) if exposure.is_category else None
