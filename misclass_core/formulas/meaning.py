"""What a result means, in the words that cells, forms and reports all use.

A figure here is a number, or in a form the symbol of the cell that holds it.
"""

import math

from misclass_core.figures import Style
from misclass_core.messages import Message
from misclass_core.stats.accuracy import ROUNDING
from misclass_core.stats.measure import Interval

Term = float | str | Message

ASSOCIATION = Message("an association")
ONE_MORE_OFTEN = Message("a difference in the share of positives")


def is_significant(p: float, conf: float) -> bool:
    """1 - 0.95 is a shade over 0.05 in binary, and a p of exactly 0.05 must not pass under it."""
    return p < 1 - conf - ROUNDING


def significant_in_a_form(p: str, conf: float | str = "conf") -> str:
    return f"{p} < 1 - {conf} - {ROUNDING:G}"


def claim(subject: Message, *, is_shown: bool) -> Message:
    """A large p never shows that there is no effect, and the wording must not suggest it."""
    if is_shown:
        return Message("evidence of {subject}", subject=subject)
    return Message("{subject} is neither shown nor ruled out", subject=subject)


def verdict(basis: Message, *, is_shown: bool, is_disputed: bool = False) -> Message:
    """On an association. `is_disputed` is for an interval that leans the other way."""
    said = claim(ASSOCIATION, is_shown=is_shown)
    sentence = Message("There is {claim}", claim=said)
    if not is_shown:
        sentence = Message("On these data, {claim}", claim=said)
    opening = Message("{sentence} ({basis})", sentence=sentence, basis=basis)
    if is_shown and is_disputed:
        return Message("{opening}, though the interval still includes no effect.", opening=opening)
    if is_shown:
        return Message("{opening}, which by itself does not show cause.", opening=opening)
    if is_disputed:
        return Message("{opening}, though the interval suggests one.", opening=opening)
    return Message("{opening}.", opening=opening)


def by_test(test: Term, p: Term) -> Message:
    return Message("{test}, p {p:p}", test=test, p=p)


def interval(estimate: Term, lower: Term, upper: Term, conf: Term) -> Message:
    return Message(
        "{estimate} ({conf:given_percent} CI {lower} to {upper})",
        estimate=estimate,
        conf=conf,
        lower=lower,
        upper=upper,
    )


def bound(
    lower: Term | None, upper: Term | None, conf: Term, estimate: Term | None = None
) -> Message:
    """Limits of which an open end is None, with or without an estimate between them."""
    if lower is None:
        if upper is None:
            if estimate is None:
                return Message("unknown size")
            return Message("{estimate} (the data set no limit)", estimate=estimate)
        size = Message("at most {upper}", upper=upper)
    elif upper is None:
        size = Message("at least {lower}", lower=lower)
    elif estimate is None:
        size = Message("{lower} to {upper}", lower=lower, upper=upper)
    else:
        return interval(estimate, lower, upper, conf)
    if estimate is None:
        return Message("{size} ({conf:given_percent} confidence)", size=size, conf=conf)
    return Message(
        "{estimate} ({size}, with {conf:given_percent} confidence)",
        estimate=estimate,
        size=size,
        conf=conf,
    )


def figure(value: Term, style: Style) -> Message:
    if style == "percent":
        return Message("{share:percent}", share=value)
    if style == "given_percent":
        return Message("{share:given_percent}", share=value)
    return Message("{value:number}", value=value)


def phrase(estimate: float | None, limits: Interval, style: Style, conf: float) -> Message:
    """As in "17.6% (95% CI 11.3% to 26.2%)", or "at least 4.33 (95% confidence)"."""
    lower, upper = (figure(limit, style) for limit in limits)
    # A ratio stops at 0, and a difference at -100%. Beside an estimate, 100% is a limit like any.
    reach = 1 if estimate is None else math.inf
    least, most = (0, math.inf) if style == "number" else (-reach, reach)
    return bound(
        None if limits.lower in (least, -math.inf) else lower,
        None if limits.upper == most else upper,
        conf,
        None if estimate is None else figure(estimate, style),
    )
