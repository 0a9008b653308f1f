"""How many animals to test, and how a sample of animals classifies a herd."""

import math
from dataclasses import dataclass

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.binomial import at_most
from misclass_core.stats.measure import DEFAULT_CONF, z_for
from misclass_core.stats.reactors import SIMPLE_SAMPLE, AffectedHerd, check_sample
from misclass_core.stats.reactors import round_up as round_up

FEW_EXPECTED = 5
POOR_HERD_SPECIFICITY = 0.9
FEW_HERDS_PLANNED = 20
PLAN_MORE_HERDS = Message(
    "With fewer than 20 herds the interval will be wider than planned, and may miss the truth. "
    "Test fewer animals in each of more herds."
)
EVERY_ANIMAL = Message(
    "A design prevalence of 1 was taken as 100%: every animal diseased. For 1%, type 0.01 or 1%."
)


@dataclass(frozen=True)
class PrevalenceSampleSize:
    """Humphry, Cameron & Gunn 2004. `precision` is half the width of the wanted interval."""

    expected: float
    precision: float
    test: Accuracy
    conf: float = DEFAULT_CONF
    population: int | None = None

    @property
    def size(self) -> int:
        return round_up(self.unrounded)

    @property
    def unrounded(self) -> float:
        if (variance := self._variance) <= 0:
            raise UndefinedError(
                Message(
                    "every animal would give the same result at this prevalence; to show that a "
                    "disease is absent, use SAMPLE_SIZE_DETECT"
                )
            )
        wanted = (self.precision * self.test.youden / z_for(self.conf)) ** 2
        if (population := self.population) is None:
            return variance / wanted
        # Only the doubt about which animals were chosen shrinks; the test's errors do not.
        p, se, sp = self.expected, self.test.sensitivity, self.test.specificity
        choice = self.test.youden**2 * p * (1 - p)
        errors = p * se * (1 - se) + (1 - p) * sp * (1 - sp)
        if errors > wanted * population:
            raise UndefinedError(
                Message(
                    "testing all {population:count} animals would give a precision of only "
                    "±{reached:percent}, because of the test's errors; accept that, or use a "
                    "better test",
                    population=population,
                    reached=self.precision * math.sqrt(errors / (wanted * population)),
                )
            )
        if population == 1:
            return 1
        others = population - 1
        return (choice * population + errors * others) / (wanted * others + choice)

    @property
    def notes(self) -> list[Message]:
        notes = []
        if self.size * self._variance < FEW_EXPECTED:
            notes.append(
                Message(
                    "So few positives or negatives are expected that the interval may be wider "
                    "than planned: ask for a finer precision."
                )
            )
        return [*notes, SIMPLE_SAMPLE]

    @property
    def _variance(self) -> float:
        apparent = self.test.apparent(self.expected)
        return apparent * (1 - apparent)


@dataclass(frozen=True)
class HerdsSampleSize:
    """For a survey that tests `per_herd` animals in each of a sample of herds."""

    simple: PrevalenceSampleSize
    per_herd: int
    icc: float

    @property
    def design_effect(self) -> float:
        return 1 + (self.per_herd - 1) * self.icc

    @property
    def herds(self) -> int:
        return round_up(self.simple.unrounded * self.design_effect / self.per_herd)

    @property
    def animals(self) -> int:
        return self.herds * self.per_herd

    @property
    def notes(self) -> list[Message]:
        return [PLAN_MORE_HERDS] if self.herds < FEW_HERDS_PLANNED else []


@dataclass(frozen=True)
class DetectionSampleSize:
    """Enough animals to find at least one true positive if the disease is at the design level."""

    design_prevalence: float
    sensitivity: float
    conf: float = DEFAULT_CONF
    population: int | None = None

    @property
    def size(self) -> int:
        if self.sensitivity == 0:
            raise UndefinedError(Message("a test with sensitivity 0% never finds the disease"))
        missed = math.log1p(-self.conf)
        if self.population is None:
            found = self.design_prevalence * self.sensitivity
            return 1 if found == 1 else round_up(missed / math.log1p(-found))
        diseased = round_up(self.design_prevalence * self.population)
        size = round_up(-math.expm1(missed / diseased) * self.population / self.sensitivity)
        if size > self.population:
            raise UndefinedError(
                Message(
                    "testing all {population:count} animals would give only {reached:percent} "
                    "confidence; use a more sensitive test, or a higher design prevalence",
                    population=self.population,
                    reached=1 - (1 - self.sensitivity) ** diseased,
                )
            )
        return size

    @property
    def notes(self) -> list[Message]:
        return [Message("This takes specificity as 100%: confirm every positive result.")]


@dataclass(frozen=True)
class HerdTest:
    """The herd is called positive at `cutpoint` reactors or more among those tested."""

    tested: int
    design_prevalence: float
    test: Accuracy
    cutpoint: int = 1
    population: int | None = None

    def __post_init__(self) -> None:
        check_sample(self.tested, self.population)
        if self.cutpoint > self.tested:
            raise InputError(
                Message(
                    "the cutpoint ({cutpoint:count}) cannot be more than the number tested "
                    "({tested:count})",
                    cutpoint=self.cutpoint,
                    tested=self.tested,
                )
            )

    @property
    def affected(self) -> AffectedHerd:
        return AffectedHerd(self.design_prevalence, self.test, self.population)

    @property
    def sensitivity(self) -> float:
        return self.affected.at_least(self.cutpoint, self.tested)

    @property
    def specificity(self) -> float:
        return at_most(self.cutpoint - 1, self.tested, 1 - self.test.specificity)

    @property
    def notes(self) -> list[Message]:
        notes = [EVERY_ANIMAL] if self.design_prevalence == 1 else []
        if self.specificity >= POOR_HERD_SPECIFICITY:
            return notes
        return [
            *notes,
            Message(
                "False positives alone would make {share:percent} of disease-free herds test "
                "positive: confirm reactors, or raise the cutpoint.",
                share=1 - self.specificity,
            ),
        ]
