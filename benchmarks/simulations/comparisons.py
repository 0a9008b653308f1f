"""Two groups: the crude measures with a perfect test, and the corrected ones without.

For speed, the corrected limits of all runs are worked out at once. In each setting some runs also
go one at a time through the worksheet function's own route, and must give the same.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from misclass_core.stats import effects
from misclass_core.stats.accuracy import SMALLEST_YOUDEN
from misclass_core.stats.corrected import (
    CLEAR_OF_ZERO,
    FEW_ANIMALS,
    WELL_CLEAR_OF_ZERO,
    CorrectedEffect,
)
from misclass_core.stats.measure import DEFAULT_CONF, z_for
from misclass_core.stats.misclassification import Misclassification
from misclass_core.stats.score import Score
from misclass_core.stats.table import Table
from simulations import (
    EXACT,
    GIVEN,
    SAMPLES,
    SENSITIVITIES,
    SPECIFICITIES,
    VALIDATIONS,
    Outcome,
    each_once,
    judged,
)

RISKS = ((0.1, 0.05), (0.3, 0.02), (0.3, 0.1), (0.3, 0.3), (0.7, 0.4))
EXPOSED = (0.5, 0.25)
TWO_SENSITIVITIES = (0.9, 0.7)
EFFECTS = {
    "odds ratio": effects.ODDS_RATIO,
    "risk ratio": effects.RISK_RATIO,
    "risk difference": effects.RISK_DIFFERENCE,
}
_CHECKED_RUNS = 8


def _true_shares(risks: tuple[float, float], exposed: float) -> np.ndarray:
    return np.array([[risk, 1 - risk] for risk in risks]) * [[exposed], [1 - exposed]]


class Crude(NamedTuple):
    risks: tuple[float, float]
    exposed: float
    sample: int

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        true = _true_shares(self.risks, self.exposed).ravel()
        counts = random.multinomial(2 * self.sample, true, runs)
        for name, effect in EFFECTS.items():
            limits = each_once(counts, lambda *t, e=effect: e.crude(Table(*t), DEFAULT_CONF).limits)
            shares = judged(limits, effect.value(Table(*true)))
            yield Outcome("perfect", f"crude {name}", True, *shares, self)


class Corrected(NamedTuple):
    validation: int | None
    risks: tuple[float, float]
    exposed: float
    sample: int
    misclassified: str
    se: tuple[float, ...]
    sp: float

    def run(self, runs: int, random: np.random.Generator) -> Iterator[Outcome]:
        true = _true_shares(self.risks, self.exposed)
        by_group = true if self.misclassified == "outcome" else true.T
        se = np.resize(self.se, 2)
        positive = by_group[:, 0] * se + by_group[:, 1] * (1 - self.sp)
        shares = np.column_stack([positive, by_group.sum(axis=1) - positive]).ravel()
        counts = random.multinomial(2 * self.sample, shares, runs).T.astype(float)
        rates = np.tile([*self.se, self.sp], (runs, 1)).T
        if self.validation:
            rates = random.binomial(self.validation, rates) / self.validation
        draws = np.vstack([counts, rates])
        knowledge = GIVEN if self.validation else EXACT
        for (name, effect), limits in zip(EFFECTS.items(), self._all_at_once(draws), strict=True):
            alone = each_once(draws.T[:_CHECKED_RUNS], lambda *run, e=effect: self._one(e, run))
            np.testing.assert_allclose(limits[:, :_CHECKED_RUNS], alone, 1e-6, 1e-9)
            found = judged(limits, effect.value(Table(*true.ravel())))
            yield Outcome(knowledge, f"corrected {name}", True, *found, self)

    def _one(self, effect: effects.Effect, run: tuple[float, ...]) -> tuple[float, float]:
        size = self.validation
        errors = Misclassification(run[4:-1], run[-1:], self.misclassified, size, size)
        return CorrectedEffect(effect, self._turned(Table(*run[:4])), errors).estimate.limits

    def _turned(self, table: Table) -> Table:
        return table if self.misclassified == "outcome" else table.transposed()

    def _all_at_once(self, draws: np.ndarray) -> Iterator[np.ndarray]:
        groups, se, sp, size = Table(*draws[:4]), list(draws[4:-1]), draws[-1], self.validation
        with np.errstate(all="ignore"):
            score = Score(
                groups, DEFAULT_CONF, se, [sp], size, size, self.misclassified != "outcome"
            )
            is_valid = (np.min(se, axis=0) + sp - 1 > SMALLEST_YOUDEN) & (score.misfits.max(0) < 1)
            is_valid &= np.minimum(*groups.row_totals) > 0
            for effect in EFFECTS.values():
                limits = np.array(score.limits(effect.fraction))
                if not size:
                    limits = np.where(*self._by_delta(effect, draws[:4]), limits)
                yield np.where(is_valid, limits, np.nan)

    def _unmixed(self, counts: np.ndarray) -> Table:
        cells = []
        for positive, negative, se in zip(
            counts[::2], counts[1::2], np.resize(self.se, 2), strict=True
        ):
            affected = (positive - (positive + negative) * (1 - self.sp)) / (se + self.sp - 1)
            cells += [affected, positive + negative - affected]
        return self._turned(Table(*cells))

    def _by_delta(self, effect: effects.Effect, counts: np.ndarray) -> tuple[np.ndarray, ...]:
        """Where the default takes the delta method, and its limits, by complex-step slopes."""

        def scaled(cells: np.ndarray) -> np.ndarray:
            value = effect.value(self._unmixed(cells))
            return np.log(value) if effect.is_ratio else value

        slopes = [scaled(counts + 1e-20j * step[:, None]).imag * 1e20 for step in np.eye(4)]
        variance = (np.square(slopes) * counts).sum(axis=0)
        margin = z_for(DEFAULT_CONF) * np.sqrt(variance)
        limits = scaled(counts) + np.array([-margin, margin])
        true = self._unmixed(counts)
        applies = np.min(true, axis=0) >= FEW_ANIMALS - 1e-9
        cells, se, sp = np.array(self._turned(true)), np.resize(self.se, (2, 1)), self.sp
        noise = np.sqrt(cells[::2] * se * (1 - se) + cells[1::2] * sp * (1 - sp)) / (se + sp - 1)
        errors = self._turned(Table(*noise.repeat(2, axis=0)))
        relative = sum((getattr(errors, cell) / getattr(true, cell)) ** 2 for cell in effect.vital)
        applies &= relative <= np.clip(variance / 2, WELL_CLEAR_OF_ZERO**-2, CLEAR_OF_ZERO**-2)
        if not effect.is_ratio and self.misclassified == "exposure":
            applies = self._by_delta(effects.ODDS_RATIO, counts)[0]
        return applies, np.exp(limits) if effect.is_ratio else limits.clip(-1, 1)


def settings() -> Iterator[Crude | Corrected]:
    yield from (Crude(*point) for point in product(RISKS, EXPOSED, SAMPLES))
    sensitivities = [*((se,) for se in SENSITIVITIES), TWO_SENSITIVITIES]
    sides = ("outcome", "exposure")
    grid = product(
        (None, *VALIDATIONS), RISKS, EXPOSED, SAMPLES, sides, sensitivities, SPECIFICITIES
    )
    yield from (Corrected(*point) for point in grid)
