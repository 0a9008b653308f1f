"""How much less a comparison is worth when its animals come in herds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from misclass_core.stats.accuracy import Floats

_MANY_HERDS = 1000  # beyond this, no one herd pulls the fit enough to matter
_RIDGE = 1e-11
_LOST = 1e6  # times the variance, for a coefficient that the other rows cannot tell


def crossed(design: Floats, weights: Floats) -> Floats:
    return design.T @ (design * weights[:, None])


def inverted(information: Floats, ridge: float) -> Floats:
    """Of one matrix or several. The ridge makes what they cannot tell huge, and not an error."""
    ridge += 1e-14 * information.max()
    return np.linalg.inv(information + ridge * np.eye(information.shape[-1])).astype(float)


def left_out_variances(
    design: Floats, weights: Floats, scores: Floats, herds: NDArray[np.intp]
) -> Floats:
    """From how far a fit would move without each herd (Mancl & DeRouen 2001), which holds with
    fewer herds than the plain sandwich does. Infinite for a coefficient that hangs on one herd.
    """
    count, information = int(herds.max()) + 1, crossed(design, weights)
    ridge = _RIDGE * information.max()
    inverse = inverted(information, ridge)
    pulls = np.array([np.bincount(herds, scores * x, count) for x in design.T]).T
    if count > _MANY_HERDS:
        return np.asarray(np.square(pulls @ inverse).sum(axis=0))
    members = np.split(np.argsort(herds), np.bincount(herds).cumsum()[:-1])
    without = inverted(information - [crossed(design[m], weights[m]) for m in members], ridge)
    is_lost = np.einsum("hii->hi", without).max(axis=0) > _LOST * np.diag(inverse)
    return np.where(is_lost, np.inf, np.square(without @ pulls[..., None]).sum(axis=(0, 2)))


@dataclass(frozen=True, eq=False)
class Contrasts:
    """A straight-line fit to the test results themselves. Unlike the logistic one it always
    exists, so it can say what each coefficient compares, and how much herds differ in that.
    """

    design: Floats
    positives: Floats
    tested: Floats
    herds: NDArray[np.intp]

    def is_redundant(self, column: int) -> bool:
        """Whether the column is constant, or follows from the others."""
        return bool(self._inverse[column, column] * self.tested.sum() > 1e-3 / _RIDGE)

    def design_effect(self, column: int) -> float:
        """At least 1, and infinite when the comparison hangs on one herd."""
        fitted, count = self._fitted, self.herds.max() + 1
        squares = self.positives * (1 - fitted) ** 2 + (self.tested - self.positives) * fitted**2
        single, between = squares @ self._leverage(column) ** 2, self._variances[column]
        if np.isinf(between):
            return np.inf
        return max(float(between * (count - 1) / count / (single + 1e-18)), 1.0)

    def freedom(self, column: int) -> float:
        """Welch's, from the herds on each side of the comparison. Unequal herds count as Kish's
        effective number, so that a few stray animals add no herds to a side.
        """
        leverage = self._leverage(column) * self.tested
        shares = [np.bincount(self.herds, np.maximum(sign * leverage, 0)) for sign in (1, -1)]
        sides = np.array([share.sum() ** 2 / (share @ share) for share in shares])
        welch = (1 / sides).sum() ** 2 / (1 / (sides**2 * np.maximum(sides - 1, 1e-9))).sum()
        return float(min(welch, self.herds.max()))

    def _leverage(self, column: int) -> Floats:
        """What one animal of each row adds to the coefficient by being positive."""
        return self.design @ self._inverse[:, column]

    @cached_property
    def _inverse(self) -> Floats:
        return inverted(crossed(self.design, self.tested), _RIDGE * self.tested.sum())

    @cached_property
    def _fitted(self) -> Floats:
        return self.design @ (self._inverse @ (self.positives @ self.design))

    @cached_property
    def _variances(self) -> Floats:
        residuals = self.positives - self.tested * self._fitted
        return left_out_variances(self.design, self.tested, residuals, self.herds)
