"""Several tests as one procedure, whose accuracy carries the uncertainty of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from misclass_core.messages import Message
from misclass_core.stats.accuracy import Accuracy, Rule
from misclass_core.stats.binomial import wilson_lower
from misclass_core.stats.corrected_share import CorrectedShare
from misclass_core.stats.measure import Measure, z_for
from misclass_core.stats.prevalence import TruePrevalence


@dataclass(frozen=True)
class Procedure(Accuracy):
    """`n_se` and `n_sp` are the sizes of one validation that would leave as much doubt."""


def procedure_of(tests: Sequence[Accuracy], rule: Rule, conf: float) -> Procedure:
    """The tests are taken to err independently, as in `CombinedTests`."""
    in_series = rule == "series"
    se, n_se = _joined([(t.sensitivity, t.n_se) for t in tests], conf, needs_all=in_series)
    sp, n_sp = _joined([(t.specificity, t.n_sp) for t in tests], conf, needs_all=not in_series)
    return Procedure(se, sp, n_se, n_sp)


def _joined(
    rates: Sequence[tuple[float, int | None]], conf: float, *, needs_all: bool
) -> tuple[float, int | None]:
    """As in the score limits: each rate moves to its lower Wilson limit, and the steps of the
    joined rate add in squares. The size is the one whose own Wilson limit takes that step.
    """

    def join(shares: Sequence[float]) -> float:
        return math.prod(shares) if needs_all else 1 - math.prod(1 - each for each in shares)

    stated = [rate for rate, _ in rates]
    lowest = [wilson_lower(rate * n, n, conf) if n else rate for rate, n in rates]
    rate, z = join(stated), z_for(conf)
    steps = (rate - join([*stated[:n], low, *stated[n + 1 :]]) for n, low in enumerate(lowest))
    # Two rates of 100% hide each other's doubt unless they move together.
    step = math.hypot(*steps) or (rate - join(lowest)) / z
    if step <= 0:
        return rate, None
    limit = max(rate - step, rate / 2)
    return rate, max(round(z * z * limit * (1 - limit) / step**2), 1)


class ProcedurePrevalence(TruePrevalence):
    """With score limits, on which a procedure's validation sizes are based."""

    @cached_property
    def estimate(self) -> Measure:
        return self._corrected.estimate

    @property
    def contradiction(self) -> Message | None:
        return self._corrected.contradiction

    @cached_property
    def _corrected(self) -> CorrectedShare:
        return CorrectedShare(self.apparent, self.test, self.conf)
