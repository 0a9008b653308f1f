"""Risk factors: each level's prevalence, and its odds ratio alone and adjusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from misclass_core.formulas import meaning
from misclass_core.messages import Message
from misclass_core.phrases import Text, all_quoted, listed, quoted, shortened
from misclass_core.reports.clustering import Clustering, by_herd, model_of
from misclass_core.reports.document import NO_FIGURE, Content, Figure, Grid, IntervalChart, Section
from misclass_core.reports.factors import Factor
from misclass_core.reports.sections.findings import POSITIVE, Finding, Findings
from misclass_core.reports.sections.odds import (
    Ratio,
    allowed_for,
    few_herds,
    model_methods,
    ratio_of,
)
from misclass_core.reports.sections.prevalence import MOST_BARS, Estimator, Herd
from misclass_core.sheets import Record
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.adjusted import AdjustedModel

_ALONE, _ADJUSTED = Message("Odds ratio"), Message("Adjusted odds ratio")
_MOST_NAMED = 3


@dataclass(frozen=True)
class RiskFactors:
    """Without a test in `estimator`, the figures are those of the test results."""

    records: Sequence[Record]
    factors: Sequence[Factor]
    estimator: Estimator
    clustering: Clustering
    has_prevalence: bool

    def model(self, factors: Sequence[Factor]) -> AdjustedModel:
        terms = [
            (place, level, quoted(factor.name_of(level)))
            for place, factor in enumerate(factors)
            for level in factor.compared
        ]
        return model_of(
            self.records,
            [factor.of_records for factor in factors],
            terms,
            self.estimator.test or Accuracy(1.0, 1.0),
            self.estimator.conf,
            by_herds=self.clustering.applies,
        )


class _Compared(NamedTuple):
    """One level against its factor's reference, by one model."""

    factor: Factor
    level: str
    ratio: Ratio
    model: AdjustedModel
    term: int

    @property
    def name(self) -> str:
        return self.factor.name_of(self.level)


def risk_factors_section(study: RiskFactors) -> Section:
    findings, factors, unit = Findings(study.estimator.conf), study.factors, study.clustering.unit
    alone = [each for factor in factors for each in _compare(study, [factor], findings)]
    adjusted = _compare(study, factors, findings) if len(factors) > 1 else []
    kinds = [alone, adjusted] if adjusted else [alone]
    # A level that cannot be adjusted may differ most of all, so it stands in unadjusted.
    leading = [
        last if last.ratio.has_limit else first
        for first, last in zip(alone, kinds[-1], strict=True)
    ]
    section = Section(
        answer=_answer(study, leading, adjusted),
        grids=[_ratios_grid(kinds, findings), _levels_grid(study, findings)],
        charts=[*_chart(kinds[-1], _ADJUSTED if adjusted else _ALONE, findings)],
        data={"factors": [_data(study, factor, kinds) for factor in factors]},
    )
    section.warnings = findings.warnings + _warnings(study, leading, adjusted)
    section.methods = [Message("Each level is compared with its factor's reference level.")]
    if adjusted or study.clustering.applies:
        section.methods += model_methods(alone[0].model, unit)
    if cut := [factor.heading for factor in factors if factor.is_cut]:
        section.methods.append(
            Message(
                "Numbers were cut into classes of about equal size in {columns}.",
                columns=all_quoted(cut),
            )
        )
    return section


def _compare(study: RiskFactors, factors: Sequence[Factor], findings: Findings) -> list[_Compared]:
    model = study.model(factors)
    levels = [(factor, level) for factor in factors for level in factor.compared]
    return [
        _Compared(
            factor, level, ratio_of(model, term, factor.name_of(level), findings), model, term
        )
        for term, (factor, level) in enumerate(levels)
    ]


def _clearest(compared: Sequence[_Compared]) -> list[_Compared]:
    """Of those that the data say anything about, first the ones that p and limits both show."""
    return sorted(
        (each for each in compared if each.ratio.has_limit),
        key=lambda each: (not each.ratio.is_shown, each.ratio.p),
    )


def _answer(
    study: RiskFactors, leading: list[_Compared], adjusted: list[_Compared]
) -> list[Message]:
    if not (ranked := _clearest(leading)):
        claim = meaning.claim(meaning.ASSOCIATION, is_shown=False)
        return [Message("These data set no limit on any odds ratio: {claim}.", claim=claim)]

    def is_adjusted(compared: _Compared) -> bool:
        return bool(adjusted) and compared.model is adjusted[0].model

    def pair(compared: _Compared) -> Message:
        level, reference = quoted(compared.name), quoted(compared.factor.reference)
        return Message("{level} against {reference}", level=level, reference=reference)

    def size(compared: _Compared) -> Message:
        phrase, is_alone = compared.ratio.finding.phrase, adjusted and not is_adjusted(compared)
        return Message("{ratio} unadjusted", ratio=phrase) if is_alone else phrase

    first, *rest = ranked
    others = [Message("the other factors")] * is_adjusted(first)
    finding = Message(
        "the odds ratio is {ratio}{allowed}",
        ratio=size(first),
        allowed=allowed_for(first.model, study.clustering.unit, *others),
    )
    opening = Message("For {pair}, {finding}.", pair=pair(first), finding=finding)
    if rest:
        opening = Message(
            "The clearest difference is {pair}: {finding}.", pair=pair(first), finding=finding
        )
    answer = [opening, first.ratio.verdict()]
    if more := [
        Message("{pair}, odds ratio {ratio}", pair=pair(each), ratio=size(each))
        for each in rest
        if each.ratio.is_shown
    ]:
        named = listed(more, _MOST_NAMED)
        answer.append(Message("There is also evidence for {levels}.", levels=named))
    return answer


def _warnings(
    study: RiskFactors, leading: list[_Compared], adjusted: list[_Compared]
) -> list[Message]:
    warnings, ranked = [], _clearest(leading)
    alpha = 1 - study.estimator.conf
    # By Bonferroni's rule: a finding that would survive it needs no such warning.
    if doubtful := [
        each.name
        for each in ranked
        if each.ratio.is_shown and (each.ratio.p or 0) * len(ranked) > alpha
    ]:
        warnings.append(
            Message(
                "With {count:count} comparisons made, chance could explain {levels}.",
                count=len(ranked),
                levels=all_quoted(doubtful, 5),
            )
        )
    if few := [each.name for each in ranked if each.model.has_few_herds(each.term)]:
        warnings.append(few_herds(all_quoted(few, 5), study.clustering.unit))
    if misfits := [
        factor.name_of(level)
        for factor in study.factors
        for level, counts in factor.counts.items()
        if study.estimator.of(*counts).contradiction
    ]:
        warnings.append(
            Message(
                "The data contradict the stated sensitivity or specificity in {herds}. Do not "
                "rely on those results.",
                herds=all_quoted(misfits, 5),
            )
        )
    if any(each.ratio.has_limit for each in adjusted):
        model = adjusted[0].model
        warnings += model.notes
        if lacking := sum(record.counts.tested for record in study.records) - model.tested.sum():
            warnings.append(
                Message(
                    "The adjusted odds ratios leave out {count:count} animals that lack a factor.",
                    count=lacking,
                )
            )
    return warnings


def _levels_grid(study: RiskFactors, findings: Findings) -> Grid:
    header: list[Text] = [Message("Factor"), Message("Tested"), POSITIVE]
    if study.has_prevalence:
        header += [study.estimator.label, *findings.limit_headings]
    rows: list[list[Content]] = []
    key_rows = []
    for factor in study.factors:
        key_rows.append(len(rows))
        rows.append([shortened(factor.heading)])
        for level, (positives, tested) in factor.counts.items():
            figures = _prevalence(study, factor, level).figures
            rows.append([level, Figure(tested, "count"), Figure(positives, "count"), *figures])
        if factor.lacking:
            rows.append([Message("(not given)"), Figure(factor.lacking, "count")])
    rows = [[*row, *[""] * len(header)][: len(header)] for row in rows]
    unit, has_note = study.clustering.unit, study.clustering.applies and study.has_prevalence
    note = Message("These limits hold only for the {units} in the sample.", units=unit)
    return Grid(header, rows, key_rows, note=note if has_note else None)


def _prevalence(study: RiskFactors, factor: Factor, level: str) -> Finding:
    estimator, (positives, tested) = study.estimator, factor.counts[level]
    counts = Herd(level, positives, tested * study.has_prevalence)
    return estimator.find(counts, level, Findings(estimator.conf))


def _ratios_grid(kinds: list[list[_Compared]], findings: Findings) -> Grid:
    header: list[Text] = [Message("Factor")]
    for title in (_ALONE, _ADJUSTED)[: len(kinds)]:
        header += [title, *findings.limit_headings, "p"]
    rows: list[list[Content]] = []
    key_rows = []
    for same in zip(*kinds, strict=True):
        factor, level = same[0].factor, same[0].level
        if level == factor.compared[0]:
            key_rows.append(len(rows))
            title = Message(
                "{factor}, against {reference}",
                factor=shortened(factor.heading),
                reference=quoted(factor.reference),
            )
            rows.append([title, *[""] * (len(header) - 1)])
        rows.append([level, *(cell for each in same for cell in _figures(each.ratio))])
    return Grid(header, rows, key_rows)


def _figures(ratio: Ratio) -> list[Content]:
    return [*ratio.finding.figures, NO_FIGURE if ratio.p is None else Figure(ratio.p, "p")]


def _chart(compared: list[_Compared], subject: Message, findings: Findings) -> list[IntervalChart]:
    drawn = [each for each in compared if each.ratio.has_limit]
    if len(drawn) > MOST_BARS:
        drawn = _clearest(drawn)[:MOST_BARS]
        subject = Message("{subject}: the {most} clearest", subject=subject, most=MOST_BARS)
    return findings.chart(subject, [each.ratio.finding for each in drawn], of_ratios=True)


def _data(study: RiskFactors, factor: Factor, kinds: list[list[_Compared]]) -> dict[str, Any]:
    levels = []
    for level, (positives, tested) in factor.counts.items():
        about: dict[str, Any] = {"name": level, "positives": positives, "tested": tested}
        about |= _with_herds(study, factor, level).data
        about["sample"] = _prevalence(study, factor, level).data
        for key, compared in zip(("odds_ratio", "odds_ratio_adjusted"), kinds, strict=False):
            ratios = (c.ratio for c in compared if c.factor is factor and c.level == level)
            about[key] = next((ratio.finding.data | {"p": ratio.p} for ratio in ratios), None)
        levels.append(about)
    return {
        "name": factor.heading,
        "reference": factor.reference,
        "levels": levels,
        "excluded": factor.lacking,
    }


def _with_herds(study: RiskFactors, factor: Factor, level: str) -> Finding:
    estimator, pairs = study.estimator, zip(study.records, factor.of_records, strict=True)
    applies = study.clustering.applies and study.has_prevalence
    herds = by_herd([record for record, own in pairs if own == level]) if applies else []
    if len(herds) < 2:
        return _prevalence(study, factor, level)
    return Findings(estimator.conf).find("", lambda: estimator.of_herds(herds).estimate, "percent")
