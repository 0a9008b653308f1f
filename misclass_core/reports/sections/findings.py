"""Collecting estimates into a table, a chart and JSON, with the reason for each that is lacking."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from misclass_core.figures import Style
from misclass_core.formulas import meaning
from misclass_core.messages import Message, UndefinedError
from misclass_core.phrases import Text, listed, named
from misclass_core.reports.document import NO_FIGURE, Bar, Content, Figure, Grid, IntervalChart
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.measure import Interval, Measure, Unestimated
from misclass_core.stats.procedure import Procedure
from misclass_core.stats.table import Table

POSITIVE, NEGATIVE, TOTAL = Message("Positive"), Message("Negative"), Message("Total")
SENSITIVITY, SPECIFICITY = Message("Sensitivity"), Message("Specificity")
RESULTS = Message("Results")
RESULT_WORDS = {
    "positive": Message("positive"),
    "negative": Message("negative"),
    "inconclusive": Message("inconclusive"),
    "missing": Message("no result"),
}
# The least and the greatest limit that is written out, and the end of the scale.
_ENDS = {"percent": (1e-4, 1 - 1e-4, 1), "number": (1e-3, 1e4, math.inf)}


class Finding(NamedTuple):
    """What is undefined is None."""

    label: Text
    style: Style
    conf: float
    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def figures(self) -> list[Content]:
        values = (self._finite, self.lower, self.upper)
        lower, upper = self._short_limits
        words = None, lower, Message("no limit") if self.upper == math.inf else upper
        return [
            NO_FIGURE if value is None else word or Figure(value, self.style)
            for value, word in zip(values, words, strict=True)
        ]

    @property
    def _finite(self) -> float | None:
        """An infinite estimate says no more than its bound does."""
        return None if self.estimate == math.inf else self.estimate

    @property
    def _short_limits(self) -> tuple[Message | None, Message | None]:
        """At the far end of a wide interval, digits such as 0.0000053% say nothing."""
        if self.lower is None or self.upper is None or self.style not in _ENDS:
            return None, None
        least, most, end = _ENDS[self.style]
        is_wide = self.upper - self.lower > 10 * least
        is_tiny, is_huge = 0 < self.lower < least, most < self.upper < end and self.lower < most
        if self.style == "percent":
            below = Message("< {share:given_percent}", share=least)
            above = Message("> {share:given_percent}", share=most)
        else:
            below = Message("< {value:given}", value=least)
            above = Message("> {value:count}", value=most)
        return below if is_wide and is_tiny else None, above if is_wide and is_huge else None

    @property
    def data(self) -> dict[str, float | None]:
        return {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}

    @property
    def bars(self) -> list[Bar]:
        if self.lower is None or self.upper is None:
            return []
        return [Bar(self.label, self.estimate, self.lower, self.upper)]

    @property
    def phrase(self) -> Message:
        """As in "17.6% (95% CI 11.3% to 26.2%)"."""
        if self.lower is not None and self.upper is not None:
            limits = Interval(self.lower, self.upper)
            if self._finite is not None and any(self._short_limits) and self.upper < math.inf:
                estimate, lower, upper = (
                    meaning.figure(*each) if isinstance(each, Figure) else each
                    for each in self.figures
                )
                return meaning.interval(estimate, lower, upper, self.conf)
            return meaning.phrase(self._finite, limits, self.style, self.conf)
        if self.estimate is None:
            return Message("undefined")
        return meaning.figure(self.estimate, self.style)


class Findings:
    def __init__(self, conf: float) -> None:
        self.conf = conf
        self.data: dict[str, Any] = {}
        self._rows: list[list[Content]] = []
        self._key_rows: list[int] = []
        self._lacking: dict[str, tuple[Text, list[Text]]] = {}

    def find(self, label: Text, get: Callable[[], Measure | float], style: Style) -> Finding:
        finding = Finding(label, style, self.conf)
        try:
            found = get()
            if not isinstance(found, Measure):
                return finding._replace(estimate=found)
            if not isinstance(found, Unestimated):  # for that, the result's notes give the reason
                finding = finding._replace(estimate=found.value)
            return finding._replace(lower=found.limits.lower, upper=found.limits.upper)
        except UndefinedError as error:
            self._lacking.setdefault(error.render(), (error.reason, []))[1].append(label)
            return finding

    def measure(
        self,
        name: str,
        label: Text,
        get: Callable[[], Measure],
        style: Style = "percent",
        *,
        is_key: bool = False,
    ) -> Finding:
        finding = self.find(label, get, style)
        self.data[name] = finding.data
        self._add_row([label, *finding.figures], is_key)
        return finding

    def value(
        self,
        name: str,
        label: Text,
        get: Callable[[], float],
        style: Style,
        *,
        is_key: bool = False,
    ) -> float | None:
        """A figure that has no interval."""
        finding = self.find(label, get, style)
        self.data[name] = finding.estimate
        self._add_row([label, finding.figures[0], "", ""], is_key)
        return finding.estimate

    def _add_row(self, row: list[Content], is_key: bool) -> None:
        self._key_rows += [len(self._rows)] if is_key else []
        self._rows.append(row)

    def grid(self, title: Text = RESULTS) -> Grid:
        if all(row[-1] == "" for row in self._rows):
            return Grid([title, ""], [row[:2] for row in self._rows], self._key_rows)
        return Grid([title, Message("Estimate"), *self.limit_headings], self._rows, self._key_rows)

    @property
    def limit_headings(self) -> tuple[Message, Message]:
        return (
            Message("Lower {conf:given_percent}", conf=self.conf),
            Message("Upper {conf:given_percent}", conf=self.conf),
        )

    @property
    def warnings(self) -> list[Message]:
        return [
            Message("{measures}: {reason}.", measures=listed(labels, most=4), reason=reason)
            for reason, labels in self._lacking.values()
        ]

    def chart(
        self, subject: Message, findings: Sequence[Finding], *, of_ratios: bool = False
    ) -> list[IntervalChart]:
        bars = [bar for finding in findings for bar in finding.bars]
        title = Message(
            "{subject}, with {conf:given_percent} confidence intervals",
            subject=subject,
            conf=self.conf,
        )
        return [IntervalChart(title, bars, of_ratios)] if bars else []


class Labels(NamedTuple):
    """Of a 2x2 table."""

    rows: tuple[Text, Text]
    columns: tuple[Text, Text]

    def grid(self, title: Text, table: Table, *, with_totals: bool = True) -> Grid:
        lines = [*zip(self.rows, table.rows, strict=True)]
        lines += [(TOTAL, list(table.column_totals))] if with_totals else []
        rows = [
            [label, *(Figure(round(count, 9), "count") for count in (*counts, sum(counts)))]
            for label, counts in lines
        ]
        return Grid([title, *self.columns, TOTAL], rows)


def describe_test(test: Accuracy) -> Message:
    def with_size(share: float, size: int | None) -> Message:
        if size is None:
            return Message("{share:given_percent} (taken as exact)", share=share)
        if isinstance(test, Procedure):
            return Message(
                "{share:given_percent} (as sure as if measured on {size:count} animals)",
                share=share,
                size=size,
            )
        return Message(
            "{share:given_percent} (measured on {size:count} animals)", share=share, size=size
        )

    described = Message(
        "Sensitivity {se}, specificity {sp}.",
        se=with_size(test.sensitivity, test.n_se),
        sp=with_size(test.specificity, test.n_sp),
    )
    return named(Message("Whole procedure") if isinstance(test, Procedure) else "", described)
