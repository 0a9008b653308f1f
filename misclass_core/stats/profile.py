"""Limits and p of one coefficient, by the profile likelihood."""

import math
from dataclasses import dataclass

from misclass_core.stats.logistic import Logistic

_FAR = 16.0  # a log odds ratio that stands for infinity


@dataclass(frozen=True)
class Profile:
    fit: Logistic
    column: int

    def distance(self, log: float) -> float:
        """The likelihood ratio against that value, on the scale of a t statistic."""
        return math.sqrt(self.fit.deviance_at(self.column, log))

    def limit(self, side: int, critical: float) -> float:
        """Below the estimate for a `side` of -1, above it for 1. It may be infinite."""
        from scipy.optimize import brentq  # slow to import

        known: dict[float, float] = {}

        def excess(log: float) -> float:
            if log not in known:
                known[log] = self.distance(log) - critical
            return known[log]

        near = float(self.fit.best.coefficients[self.column])
        known[near] = -critical
        step = min(critical * math.sqrt(self.fit.variances[self.column]), max(-side * near, 4))
        while excess(near + side * step) < 0:
            near, step = near + side * step, 2 * step
            if side * near >= _FAR:
                return side * math.inf
            step = min(step, _FAR + 0.5 - side * near)
        return float(brentq(excess, near, near + side * step, xtol=1e-7))
