"""Is a tested herd free of disease? The two tails of Cameron & Baldock 1998."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.stats.accuracy import ROUNDING, Accuracy
from misclass_core.stats.binomial import at_least, at_most
from misclass_core.stats.freedom import FreedomSampleSize
from misclass_core.stats.measure import DEFAULT_CONF
from misclass_core.stats.reactors import SIMPLE_SAMPLE, AffectedHerd, check_sample

Finding = Literal["free", "infected", "below_design", "undecided"]

METHOD = Message(
    "Freedom from disease: the chances of so few reactors at the design prevalence, and of so "
    "many with no disease (Cameron and Baldock, 1998)."
)
LEANS_ON_MISSING_ERRORS = Message(
    "Even a disease-free herd would give more reactors at this specificity, so it is "
    "probably higher than stated. The verdict depends on it: try a higher one."
)
LABELS: dict[Finding, Message] = {
    "free": Message("Free at the design prevalence"),
    "infected": Message("Infection shown"),
    "below_design": Message("Infection below the design prevalence"),
    "undecided": Message("Too few tested to decide"),
}


def verdict(finding: Finding, design_prevalence: float | str, conf: float | str) -> Message:
    """A figure is a number, or in a form the symbol of the cell that holds it."""
    if finding == "free":
        return Message(
            "Free of disease at the design prevalence: a prevalence of {design:given_percent} or "
            "more is ruled out with {conf:given_percent} confidence.",
            design=design_prevalence,
            conf=conf,
        )
    if finding == "infected":
        return Message(
            "Infected: there are more reactors than false positives explain, with "
            "{conf:given_percent} confidence.",
            conf=conf,
        )
    if finding == "below_design":
        return Message(
            "Infected, at a prevalence below {design:given_percent}: there are more reactors than "
            "false positives explain, but fewer than that prevalence would give "
            "({conf:given_percent} confidence).",
            design=design_prevalence,
            conf=conf,
        )
    return Message(
        "Undecided: too few animals were tested to tell a prevalence of {design:given_percent} "
        "from no disease with {conf:given_percent} confidence.",
        design=design_prevalence,
        conf=conf,
    )


@dataclass(frozen=True)
class FreedomTest:
    reactors: int
    tested: int
    design_prevalence: float
    test: Accuracy
    conf: float = DEFAULT_CONF
    population: int | None = None

    def __post_init__(self) -> None:
        if self.reactors > self.tested:
            raise InputError(
                Message(
                    "reactors ({reactors:count}) cannot be more than the number tested "
                    "({tested:count}); give the reactors first",
                    reactors=self.reactors,
                    tested=self.tested,
                )
            )
        check_sample(self.tested, self.population)

    @property
    def affected(self) -> AffectedHerd:
        return AffectedHerd(self.design_prevalence, self.test, self.population)

    @cached_property
    def p_diseased(self) -> float:
        """The chance of so few reactors, at the design prevalence."""
        return self.affected.at_most(self.reactors, self.tested)

    @property
    def p_free(self) -> float:
        """The chance of so many reactors, with no disease."""
        return at_least(self.reactors, self.tested, 1 - self.test.specificity)

    @property
    def finding(self) -> Finding:
        is_below = self._is_unlikely(self.p_diseased)
        if self._is_unlikely(self.p_free):
            return "below_design" if is_below else "infected"
        return "free" if is_below else "undecided"

    @property
    def verdict(self) -> Message:
        return verdict(self.finding, self.design_prevalence, self.conf)

    @property
    def notes(self) -> list[Message]:
        if self.finding == "undecided":
            return [self._way_to_decide, SIMPLE_SAMPLE]
        if self.finding == "free" and self._leans_on_missing_errors:
            return [LEANS_ON_MISSING_ERRORS, SIMPLE_SAMPLE]
        return [SIMPLE_SAMPLE]

    @property
    def _leans_on_missing_errors(self) -> bool:
        """False positives that were expected, and did not come, count as evidence of freedom."""
        if not self._is_unlikely(at_most(self.reactors, self.tested, 1 - self.test.specificity)):
            return False
        return not self._is_unlikely(
            replace(self, test=Accuracy(self.test.sensitivity, 1)).p_diseased
        )

    @property
    def _way_to_decide(self) -> Message:
        plan = FreedomSampleSize(
            self.design_prevalence, self.test, self.conf, self.population, self.conf
        )
        try:
            size = plan.size
        except UndefinedError as error:
            return Message("More of the same will not settle it: {reason}.", reason=error.reason)
        if size <= self.tested:  # some sizes past the least one leave a count undecided
            return Message("A few more animals may settle it.")
        return Message("A sample of {size:count} animals would settle it.", size=size)

    def _is_unlikely(self, chance: float) -> bool:
        return chance < 1 - self.conf - ROUNDING
