"""Measures of effect corrected for misclassification, with score or delta-method limits."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.effects import ODDS_RATIO, Effect, counting_variance
from misclass_core.stats.measure import DEFAULT_CONF, Interval, Measure, Unestimated
from misclass_core.stats.misclassification import Misclassification
from misclass_core.stats.score import Score
from misclass_core.stats.table import Table

Method = Literal["auto", "score", "delta"]

# Past these two, the delta method misses the truth too often.
FEW_ANIMALS = 10
WEAK_VALIDATION = 0.05  # variance from Se and Sp, against that from the counts
# How far a ratio's corrected cells must stand from zero, in standard deviations of the test's
# errors: always, and when those errors are most of its variance.
CLEAR_OF_ZERO, WELL_CLEAR_OF_ZERO = 3, 4
FEW_IN_A_CELL = Message(
    "A cell of the corrected table is too small for the delta method. Leave the method empty."
)
SMALL_VALIDATION = Message(
    "The validation study is small for this table, where the delta method is unreliable. "
    "Leave the method empty."
)
_CELL_EXPLAINED = Message("the test's errors alone would explain a whole cell of the table")


class _Slopes(NamedTuple):
    """Derivatives of the measure by each observed count, and by each group's Se and Sp."""

    counts: Table
    sensitivity: list[float]
    specificity: list[float]


@dataclass(frozen=True)
class CorrectedEffect:
    effect: Effect
    table: Table
    errors: Misclassification
    conf: float = DEFAULT_CONF
    choice: Method = "auto"

    @cached_property
    def method(self) -> Literal["score", "delta"]:
        if self.choice != "auto":
            return self.choice
        return "score" if self.errors.tests()[0].is_estimated or self._has_small_cell else "delta"

    @cached_property
    def crude(self) -> Measure:
        return self.effect.crude(self.table, self.conf)

    @cached_property
    def estimate(self) -> Measure:
        if self.method == "delta":
            return self._by_delta
        if self._by_outcome:
            self.table.require_rows()
        else:
            self.table.require_columns()
        if self._is_contradicted:
            raise UndefinedError(self.errors.explain(self.table, self._worst_group))
        try:
            return Measure(self._value(), self._score_limits)
        except UndefinedError as error:
            return Unestimated(error.reason, self._score_limits)

    @property
    def is_half_added(self) -> bool:
        if self.method == "delta":
            return self.effect.is_ratio and self.table.has_zero
        return self.effect.needs_half(self.table) and not isinstance(self.estimate, Unestimated)

    @property
    def notes(self) -> list[Message]:
        try:
            estimate = self.estimate
        except UndefinedError as error:
            return [Message("No corrected result: {reason}.", reason=error.reason)]
        notes = self.table.ratio_notes if self.is_half_added else []
        if isinstance(estimate, Unestimated):
            notes = [Message("There are limits but no estimate: {reason}.", reason=estimate.reason)]
        if self.choice == "delta":
            notes += self._delta_warnings
        return notes + self.errors.tests()[0].notes

    @property
    def _by_outcome(self) -> bool:
        return self.errors.misclassified == "outcome"

    @property
    def _groups(self) -> Table:
        return self.errors.by_group(self.table)

    @cached_property
    def _score(self) -> Score:
        errors = self.errors
        rates = errors.sensitivity, errors.specificity, errors.n_se, errors.n_sp
        return Score(self._groups, self.conf, *rates, are_columns=not self._by_outcome)

    def _score_limits(self) -> Interval:
        return self.effect.score_limits(self._score)

    @property
    def _is_contradicted(self) -> bool:
        return bool(self._score.misfits.max() >= 1)

    @property
    def _worst_group(self) -> int:
        return 1 + int(self._score.misfits.argmax()) // 2

    def _value(self) -> float:
        if min(self.errors.unmixed(self.table)) < 0:
            raise UndefinedError(self.errors.explain(self.table, self._worst_group, by_chance=True))
        true = self.errors.correct(self.effect.for_estimate(self.table))
        if self.effect.needs_half(true) or 0 in true.row_totals:
            raise UndefinedError(_CELL_EXPLAINED)
        return self.effect.value(true)

    @property
    def _has_small_cell(self) -> bool:
        true = self.errors.unmixed(self.table)
        return min(true) < FEW_ANIMALS - 1e-9 or self._hangs_on_errors(true)

    def _hangs_on_errors(self, true: Table) -> bool:
        """A cell of 12 may be what is left of 1,000 false positives. On such cells the delta
        method fails as it does below 10 animals.
        """
        if not self.effect.is_ratio:
            # With the exposure corrected, each risk is itself a ratio of corrected cells.
            return not self._by_outcome and replace(self, effect=ODDS_RATIO)._hangs_on_errors(true)
        variances: list[float] = []
        groups = self.errors.by_group(true).rows
        for (affected, free), test in zip(groups, self.errors.tests(), strict=True):
            se, sp = test.sensitivity, test.specificity
            variances += [(affected * se * (1 - se) + free * sp * (1 - sp)) / test.youden**2] * 2
        noise = self.errors.by_group(Table(*variances))
        relative: float = sum(getattr(noise, c) / getattr(true, c) ** 2 for c in self.effect.vital)
        borne = np.clip(self._counting_variance / 2, WELL_CLEAR_OF_ZERO**-2, CLEAR_OF_ZERO**-2)
        return bool(relative > borne)

    @cached_property
    def _by_delta(self) -> Measure:
        variance = self._counting_variance + self._validation_variance()
        return self.effect.with_variance(self._true, variance, self.conf)

    @property
    def _delta_warnings(self) -> list[Message]:
        if self._has_small_cell:
            return [FEW_IN_A_CELL]
        # Padded, since a test that made no error in its study would add no variance at all.
        is_weak = self._validation_variance(padding=2) > WEAK_VALIDATION * self._counting_variance
        return [SMALL_VALIDATION] if is_weak else []

    @cached_property
    def _true(self) -> Table:
        # Corrected first as it stands: an added half must not hide counts that are impossible.
        true = self.errors.correct(self.table)
        observed = self.effect.prepare(self.table)
        return true if observed is self.table else self.errors.correct(observed)

    @cached_property
    def _slopes(self) -> _Slopes:
        """The chain rule, from the true cells back to what was observed."""
        errors = self.errors
        try:
            by_cell = errors.by_group(self.effect.slopes(self._true))
        except ZeroDivisionError:
            raise UndefinedError(_CELL_EXPLAINED) from None
        by_count: list[float] = []
        by_se, by_sp = [], []
        for test, (affected, free), (by_affected, by_free) in zip(
            errors.tests(), errors.by_group(self._true).rows, by_cell.rows, strict=True
        ):
            se, sp, youden = test.sensitivity, test.specificity, test.youden
            by_count += [
                (by_affected * sp - by_free * (1 - se)) / youden,
                (by_free * se - by_affected * (1 - sp)) / youden,
            ]
            by_se.append((by_free - by_affected) * affected / youden)
            by_sp.append((by_affected - by_free) * free / youden)
        return _Slopes(errors.by_group(Table(*by_count)), by_se, by_sp)

    @property
    def _counting_variance(self) -> float:
        counts = self._slopes.counts
        return counting_variance(self.effect.prepare(self.table), counts)

    def _validation_variance(self, padding: int = 0) -> float:
        """`padding` adds that many right and wrong results to each validation study."""
        errors, variance = self.errors, 0.0
        for shares, slopes, size in (
            (errors.sensitivity, self._slopes.sensitivity, errors.n_se),
            (errors.specificity, self._slopes.specificity, errors.n_sp),
        ):
            if size is None:
                continue
            # A share that both groups have in common is one parameter, so its slopes add up.
            for share, slope in zip(shares, slopes if shares[1:] else [sum(slopes)], strict=True):
                right, wrong = size * share + padding, size * (1 - share) + padding
                variance += slope**2 * right * wrong / (right + wrong) ** 3
        return variance
