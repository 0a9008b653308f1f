"""Two tests and a reference on the same animals: which test is the better?

Every difference is the first test's figure less the second's.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import ROUNDING
from misclass_core.stats.binomial import at_most, proportion
from misclass_core.stats.measure import (
    DEFAULT_CONF,
    Interval,
    Measure,
    chi_square_p,
    first_accepted,
    wald,
    z_for,
)
from misclass_core.stats.roc import BestCutoff
from misclass_core.stats.table import Table

FEW_FOR_AREAS = 30

_NO_DISEASED = Message("no animal is positive by the reference, so sensitivity cannot be measured")
_NO_HEALTHY = Message("no animal is negative by the reference, so specificity cannot be measured")


@dataclass(frozen=True)
class ComparedResults:
    """In each table, rows are the first test and columns the second, positive first."""

    diseased: Table
    healthy: Table
    conf: float = DEFAULT_CONF

    @property
    def sensitivities(self) -> tuple[Measure, Measure]:
        return _shares(self._found, self.conf)

    @property
    def specificities(self) -> tuple[Measure, Measure]:
        return _shares(self._cleared, self.conf)

    @cached_property
    def sensitivity_diff(self) -> Measure:
        return _difference(self._found, self.conf)

    @cached_property
    def specificity_diff(self) -> Measure:
        return _difference(self._cleared, self.conf)

    @property
    def sensitivity_p(self) -> float:
        return _mid_p(self._found)

    @property
    def specificity_p(self) -> float:
        return _mid_p(self._cleared)

    @property
    def notes(self) -> list[Message]:
        if not (self.diseased.total and self.healthy.total):
            return []
        pairs = zip(self.sensitivities, self.specificities, strict=True)
        worse = [se.limits.upper + sp.limits.upper < 1 for se, sp in pairs]
        note = Message(
            "A test is wrong more often than chance would be: check that its positives and "
            "negatives, and the reference's, are not reversed."
        )
        return [note] if any(worse) else []

    @property
    def _found(self) -> Table:
        if not self.diseased.total:
            raise UndefinedError(_NO_DISEASED)
        return self.diseased

    @property
    def _cleared(self) -> Table:
        """With the right result first, as among the diseased."""
        if not self.healthy.total:
            raise UndefinedError(_NO_HEALTHY)
        return Table(*self.healthy[::-1])


def _shares(table: Table, conf: float) -> tuple[Measure, Measure]:
    first, second = table.row_totals[0], table.column_totals[0]
    return proportion(first, table.total, conf), proportion(second, table.total, conf)


def _difference(table: Table, conf: float) -> Measure:
    def limits() -> Interval:
        return Interval(_tango_lower(table, conf), -_tango_lower(table.transposed(), conf))

    return Measure((table.b - table.c) / table.total, limits)


def _tango_lower(table: Table, conf: float) -> float:
    """Tango 1998: the least difference that the score test does not reject."""
    only_first, only_second = table.b / table.total, table.c / table.total
    observed = only_first - only_second

    def accepted(difference: float) -> bool:
        # The likeliest share of disagreements, were that the difference, solves a quadratic.
        half = (only_first + only_second + observed * difference) / 2
        product = observed * difference - (1 - only_first - only_second) * difference**2
        disagreeing = half + math.sqrt(max(half**2 - product, 0))
        variance = (disagreeing - difference**2) / table.total
        return (observed - difference) ** 2 <= z_for(conf) ** 2 * variance

    return first_accepted(accepted, -1.0, observed)


def _mid_p(table: Table) -> float:
    """McNemar's, by Fagerland, Lydersen & Laake 2013: splits as uneven as this one count half."""
    fewer, pairs = min(table.b, table.c), table.b + table.c
    if pairs == 0:
        return 1.0
    return min(at_most(fewer, pairs, 0.5), 0.5) + at_most(fewer - 1, pairs, 0.5)


@dataclass(frozen=True)
class ComparedValues:
    """The areas under two ROC curves (DeLong, DeLong & Clarke-Pearson 1988).

    Each test has its own direction, so that a Ct can be set against a titre.
    """

    first: Sequence[float]
    second: Sequence[float]
    status: Sequence[bool]
    counts: Sequence[int] | None = None
    conf: float = DEFAULT_CONF

    @cached_property
    def curves(self) -> tuple[BestCutoff, BestCutoff]:
        for animals, reason in zip(self._group_sizes, (_NO_DISEASED, _NO_HEALTHY), strict=True):
            if not animals:
                raise UndefinedError(reason)
        first, second = (
            BestCutoff(values, self.status, counts=self.counts, conf=self.conf)
            for values in (self.first, self.second)
        )
        return first, second

    @cached_property
    def auc_diff(self) -> Measure:
        first, second = (curve.auc for curve in self.curves)
        if first.value == second.value == 1:  # either may truly be as low as its lower limit
            return Measure(0.0, lambda: Interval(first.limits.lower - 1, 1 - second.limits.lower))
        difference = first.value - second.value
        difference = 0.0 if abs(difference) < ROUNDING else difference
        return Measure(difference, lambda: wald(difference, self._variance, self.conf).limits)

    @property
    def auc_p(self) -> float:
        if (difference := self.auc_diff.value) == 0:
            return 1.0
        if self._variance == 0:
            raise UndefinedError(
                Message("there are too few animals, or too few different values, for a p-value")
            )
        return chi_square_p(difference**2 / self._variance)

    @property
    def notes(self) -> list[Message]:
        lower = (
            Message("Low values of the first test were taken as positive, as the data show."),
            Message("Low values of the second test were taken as positive, as the data show."),
        )
        notes = [note for note, c in zip(lower, self.curves, strict=True) if not c.high_is_positive]
        if min(self._group_sizes) < FEW_FOR_AREAS:
            diseased, healthy = self._group_sizes
            notes.append(
                Message(
                    "With only {diseased:count} diseased and {healthy:count} healthy animals, the "
                    "interval and p for the areas are rough: aim for 50 of each.",
                    diseased=diseased,
                    healthy=healthy,
                )
            )
        return notes

    @cached_property
    def _group_sizes(self) -> tuple[float, float]:
        healthy, diseased = np.bincount(np.array(self.status, int), self.counts, 2).tolist()
        return diseased, healthy

    @cached_property
    def _variance(self) -> float:
        first, second = self.curves
        variance = first.delong_variance(first.placements - second.placements)
        return 0.0 if variance < ROUNDING**2 else variance
