"""An odds ratio with its p, and what may be said of it: the same for an exposure and a factor."""

import math
from typing import NamedTuple

from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.phrases import Text
from misclass_core.reports.sections.findings import Finding, Findings
from misclass_core.stats.adjusted import AdjustedModel


class Ratio(NamedTuple):
    finding: Finding
    p: float | None

    @property
    def has_limit(self) -> bool:
        return bool(self.finding.lower) or self.finding.upper not in (None, math.inf)

    @property
    def is_significant(self) -> bool:
        return self.p is not None and meaning.is_significant(self.p, self.finding.conf)

    @property
    def excludes_one(self) -> bool:
        lower, upper = self.finding.lower, self.finding.upper
        return lower is not None and upper is not None and not lower <= 1 <= upper

    @property
    def is_shown(self) -> bool:
        return self.is_significant and self.excludes_one

    def verdict(self, test: Text = "") -> Message:
        p = 1.0 if self.p is None else self.p
        return meaning.verdict(
            meaning.by_test(test, p) if test else Message("p {p:p}", p=p),
            is_shown=self.is_significant,
            is_disputed=self.is_significant != self.excludes_one,
        )


def ratio_of(model: AdjustedModel, term: int, label: Text, findings: Findings) -> Ratio:
    """`findings` keeps the reason if there is none."""
    finding = findings.find(label, lambda: model.odds_ratio(term), "number")
    return Ratio(finding, None if finding.lower is None else model.p(term))


def allowed_for(model: AdjustedModel, units: Message, *others: Text) -> Text:
    """What the odds ratio allows for, or empty text."""
    causes = list(others)
    if model.test.youden < 1:
        causes.append(Message("the test's errors"))
    if model.herds is not None:
        causes.append(
            Message(
                "differences between {count:count} {units}", count=model.herd_count, units=units
            )
        )
    if len(causes) > 2:
        causes[:2] = [Message("{items}, {item}", items=causes[0], item=causes[1])]
    if len(causes) > 1:
        causes = [Message("{one} and {other}", one=causes[0], other=causes[1])]
    return Message(", allowing for {causes}", causes=causes[0]) if causes else ""


def few_herds(names: Text, units: Message) -> Message:
    return Message(
        "{names}: one side of the comparison comes from only a handful of {units}, so the "
        "interval is wide. More {units} would narrow it; more animals from the same would not.",
        names=names,
        units=units,
    )


def model_methods(model: AdjustedModel, units: Message) -> list[Message]:
    methods = [
        Message(
            "Logistic regression after Magder and Hughes (1997), with profile-likelihood limits "
            "where data are sparse or validation sizes are given."
        )
    ]
    by_herds = Message(
        "The odds ratios allow for {units} by leaving out one at a time, with Welch's degrees of "
        "freedom.",
        units=units,
    )
    return methods + [by_herds] * (model.herds is not None)
