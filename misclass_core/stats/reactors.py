"""How many of a sample from an affected herd test positive (Cameron & Baldock 1998)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from misclass_core.messages import InputError, Message
from misclass_core.stats.accuracy import ROUNDING, Accuracy, Floats
from misclass_core.stats.binomial import at_least, at_most
from misclass_core.stats.fisher import FisherExact
from misclass_core.stats.table import Table

SIMPLE_SAMPLE = Message(
    "This is for a simple random sample, with sensitivity and specificity exact."
)


def round_up(animals: float) -> int:
    """7% of 100 is 7.000000000000001 in binary, and must not become 8."""
    return max(math.ceil(animals * (1 - ROUNDING)), 1)


def check_sample(tested: int, population: int | None) -> None:
    if population is not None and tested > population:
        raise InputError(
            Message(
                "tested ({tested:count}) cannot be more than the population ({population:count})",
                tested=tested,
                population=population,
            )
        )


@dataclass(frozen=True)
class AffectedHerd:
    design_prevalence: float
    test: Accuracy
    population: int | None = None

    @property
    def diseased(self) -> int:
        """In a herd of known size."""
        return round_up(self.design_prevalence * (self.population or 0))

    def at_least(self, reactors: int, tested: int) -> float:
        """The chance of that many reactors, or more."""
        if reactors > tested or reactors <= 0:
            return float(reactors <= 0)
        if self.population is None:
            return at_least(reactors, tested, self.test.apparent(self.design_prevalence))
        return self._reacting.at_least(reactors, tested)

    def at_most(self, reactors: int, tested: int) -> float:
        """Worked out from the negatives, since 1 less the other tail would lose a small chance."""
        if self.population is None or reactors >= tested:
            return at_most(reactors, tested, self.test.apparent(self.design_prevalence))
        passing = self._marked(1 - self.test.sensitivity, self.test.specificity)
        return passing.at_least(tested - reactors, tested)

    @cached_property
    def _reacting(self) -> "_Marked":
        return self._marked(self.test.sensitivity, 1 - self.test.specificity)

    def _marked(self, if_diseased: float, if_healthy: float) -> "_Marked":
        size = self.population or 0
        true_from, true = _binomial(self.diseased, if_diseased)
        false_from, false = _binomial(size - self.diseased, if_healthy)
        length = len(true) + len(false) - 1
        padded = 1 << length.bit_length()
        chances = np.fft.irfft(np.fft.rfft(true, padded) * np.fft.rfft(false, padded))[:length]
        fewest, enough = true_from + false_from, chances[::-1].cumsum()[::-1].clip(0, 1)
        if fewest < length:  # a longer sum is then quicker than a tail of its own
            return _Marked(size, 0, np.concatenate([np.ones(fewest), enough]))
        return _Marked(size, fewest, enough)


class _Marked(NamedTuple):
    """How many of the whole herd would give a certain result: the least count that can occur, and
    the chance of each count or more.
    """

    size: int
    fewest: int
    enough: Floats

    def at_least(self, wanted: int, tested: int) -> float:
        # Line the herd up with the marked animals first. There are enough of them in the sample
        # if its `wanted`-th animal stands among them.
        size, fewest, enough = self
        others, earlier = tested - wanted, _drawn_at_least(wanted, tested, fewest, size)
        first, last = max(fewest + 1, wanted), min(fewest + len(enough) - 1, size - others)
        if first > last:
            return earlier
        start = _log_ways(first - 1, wanted - 1) + _log_ways(size - first, others)
        places = np.arange(first, last, dtype=float)
        steps = places * (size - others - places) / ((places - (wanted - 1)) * (size - places))
        logs = np.concatenate([[start - _log_ways(size, tested)], np.log(steps)]).cumsum()
        return min(earlier + float(np.exp(logs) @ enough[first - fewest : last - fewest + 1]), 1.0)


def _log_ways(among: int, chosen: int) -> float:
    return -math.log1p(among) - float(betaln(among - chosen + 1.0, chosen + 1.0))


def _binomial(trials: int, chance: float) -> tuple[int, Floats]:
    """The first count that is not vanishingly rare, and the chances from there."""
    if trials == 0 or chance in (0, 1):
        return round(trials * chance), np.ones(1)
    mean, reach = trials * chance, 30 + 8 * math.sqrt(trials * chance * (1 - chance))
    counts = np.arange(max(int(mean - reach), 0), min(int(mean + reach), trials) + 1)
    steps = np.log((trials - counts[:-1]) * chance / (counts[1:] * (1 - chance)))
    logs = np.concatenate([[0], steps.cumsum()])
    chances = np.exp(logs - logs.max())
    return int(counts[0]), chances / chances.sum()


def _drawn_at_least(count: int, drawn: int, marked: int, size: int) -> float:
    """The hypergeometric tail."""
    if count > marked or count <= drawn + marked - size:
        return float(count <= marked)
    return FisherExact(
        Table(count, drawn - count, marked - count, size - drawn - marked + count)
    ).greater
