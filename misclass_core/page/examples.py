"""Invented sheets for someone who has no file at hand, made afresh in the user's language."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.page.draft import Draft, Kit
from misclass_core.page.views.wording import WORDS, written
from misclass_core.phrases import Text
from misclass_core.reports import Report
from misclass_core.reports.document import Section

_Rows = Iterator[list[Text | int]]
_ANIMAL, _HERD = Message("Animal"), Message("Herd")
_SEX, _BOUGHT = Message("Sex"), Message("Bought in")
_RESULTS = {True: WORDS["positive"], False: WORDS["negative"]}
_ELISA = Kit(sensitivity="90", specificity="99", n_se="200", n_sp="1000")
_RBT = replace(_ELISA, sensitivity="97", specificity="96")
_CFT = replace(_ELISA, sensitivity="95")


class Example(NamedTuple):
    title: Message
    rows: Callable[[Random], _Rows]
    draft: Callable[[Language], Draft]

    def content(self, language: Language) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerows(written(list(self.rows(Random(1))), language))
        return text.getvalue().encode()


def _herd_list(chance: Random) -> _Rows:
    yield [_ANIMAL, "ELISA"]
    for number in range(80):
        is_doubtful = number in (7, 52)
        yield [
            f"A{101 + number}",
            WORDS["inconclusive"] if is_doubtful else _RESULTS[chance.random() < 0.15],
        ]


def _screened(chance: Random) -> _Rows:
    yield [_HERD, _ANIMAL, "RBT", "CFT"]
    for herd in range(1, 21):
        for number in range(1, 21):
            is_infected = herd % 5 == 1 and chance.random() < 0.2
            reacts = is_infected or chance.random() < 0.04
            confirmed = _RESULTS[is_infected] if reacts else ""
            yield [f"H{herd:02}", f"A{100 * herd + number}", _RESULTS[reacts], confirmed]


def _with_factors(chance: Random) -> _Rows:
    yield [_HERD, _ANIMAL, _SEX, _BOUGHT, "ELISA"]
    for herd in range(1, 21):
        usual = 0.05 + 0.1 * chance.random()
        for number in range(1, 21):
            is_bought = chance.random() < 0.3
            yield [
                f"H{herd:02}",
                f"A{100 * herd + number}",
                Message("female") if chance.random() < 0.6 else Message("male"),
                Message("yes") if is_bought else Message("no"),
                _RESULTS[chance.random() < usual * (3 if is_bought else 1)],
            ]


def _factors_draft(language: Language) -> Draft:
    factors = (_SEX.render(language), _BOUGHT.render(language))
    return Draft(purpose="factors", kits={"ELISA": _ELISA}).changed(factors=factors)


EXAMPLES = {
    "herd": Example(
        Message("One herd's results"), _herd_list, lambda _: Draft(kits={"ELISA": _ELISA})
    ),
    "confirmed": Example(
        Message("Screening, then confirmation"),
        _screened,
        lambda _: Draft(kits={"RBT": _RBT, "CFT": _CFT}),
    ),
    "factors": Example(Message("Risk factors"), _with_factors, _factors_draft),
}


def marked(report: Report) -> Report:
    """So that nobody signs it."""
    warning = Message("This is an example. Its animals, results and tests' figures are invented.")
    return replace(
        report,
        title=Message("Example – {title}", title=report.title),
        body=Section(warnings=[warning]) + report.body,
    )
