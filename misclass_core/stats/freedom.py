"""A plan for showing freedom from disease with an imperfect test (Cameron & Baldock 1998)."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from misclass_core.messages import Message, UndefinedError
from misclass_core.stats.accuracy import ROUNDING, Accuracy
from misclass_core.stats.binomial import at_least
from misclass_core.stats.measure import DEFAULT_CONF
from misclass_core.stats.reactors import SIMPLE_SAMPLE, AffectedHerd

DEFAULT_HERD_SPECIFICITY = 0.95
LARGEST_PLAN = 1_000_000


@dataclass(frozen=True)
class FreedomSampleSize:
    """The fewest animals with which some cutpoint finds `conf` of the herds that are affected at
    the design prevalence, and clears `herd_specificity` of those that are free.
    """

    design_prevalence: float
    test: Accuracy
    conf: float = DEFAULT_CONF
    population: int | None = None
    herd_specificity: float = DEFAULT_HERD_SPECIFICITY

    @cached_property
    def size(self) -> int:
        # One more animal can spoil a plan, by forcing the cutpoint up. A rule that may toss a
        # coin at the cutpoint has no such steps and is never worse, so the search starts there.
        size = _least(lambda n: self._best_possible(n) >= self._wanted, 1, self._most)
        while size <= self._most:
            enough = self._enough_for(self._cutpoint_for(size), size)
            if enough == size:
                return size
            size = enough
        if self._most == self.population:
            raise UndefinedError(
                Message(
                    "even testing all {population:count} animals cannot tell that prevalence from "
                    "the test's errors; use a better test, or a higher design prevalence",
                    population=self._most,
                )
            )
        raise UndefinedError(
            Message(
                "telling that prevalence from the test's false positives would take more than a "
                "million animals; confirm positives with a second test, or use a higher design "
                "prevalence"
            )
        )

    @cached_property
    def cutpoint(self) -> int:
        """The least number of reactors that condemns the herd."""
        return self._cutpoint_for(self.size)

    @property
    def sensitivity(self) -> float:
        return self._affected.at_least(self.cutpoint, self.size)

    @property
    def specificity(self) -> float:
        return 1 - self._false_alarms(self.cutpoint, self.size)

    @property
    def notes(self) -> list[Message]:
        return [SIMPLE_SAMPLE]

    @cached_property
    def _affected(self) -> AffectedHerd:
        return AffectedHerd(self.design_prevalence, self.test, self.population)

    @property
    def _most(self) -> int:
        return min(self.population or LARGEST_PLAN, LARGEST_PLAN)

    @property
    def _wanted(self) -> float:
        return self.conf - ROUNDING

    def _false_alarms(self, cutpoint: int, size: int) -> float:
        return at_least(cutpoint, size, 1 - self.test.specificity) if cutpoint <= size else 0.0

    def _cutpoint_for(self, size: int) -> int:
        allowed = 1 - self.herd_specificity + ROUNDING
        return _least(lambda cutpoint: self._false_alarms(cutpoint, size) <= allowed, 1, size)

    def _enough_for(self, cutpoint: int, size: int) -> int:
        return _least(
            lambda n: self._affected.at_least(cutpoint, n) >= self._wanted, size, self._most
        )

    def _best_possible(self, size: int) -> float:
        cutpoint = self._cutpoint_for(size)
        safe, unsafe = (self._false_alarms(c, size) for c in (cutpoint, cutpoint - 1))
        found, more = (self._affected.at_least(c, size) for c in (cutpoint, cutpoint - 1))
        toss = (1 - self.herd_specificity + ROUNDING - safe) / (unsafe - safe)
        return found + toss * (more - found)


def _least(holds: Callable[[int], bool], first: int, last: int) -> int:
    """The least number for which a rising condition holds, or one past `last`. It looks near
    `first` before it looks far.
    """
    low, width = first, 1
    while low + width <= last and not holds(low + width - 1):
        low, width = low + width, 2 * width
    return low + bisect_left(range(low, min(low + width, last + 1)), True, key=holds)
