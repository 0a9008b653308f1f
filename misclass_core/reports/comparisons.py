"""From the records of one test to comparisons: with an exposure, risk factors or a reference."""

from collections.abc import Mapping
from dataclasses import replace

from misclass_core.messages import InputError, Message, UndefinedError
from misclass_core.phrases import Advised, quoted, shortened
from misclass_core.reports.clustering import Clustering, counted_by, herds_of, model_of
from misclass_core.reports.document import Section, fit_the_answer
from misclass_core.reports.factors import find_factors
from misclass_core.reports.request import Request
from misclass_core.reports.sections.association import (
    Comparison,
    association_section,
    measure_names,
)
from misclass_core.reports.sections.findings import NEGATIVE, POSITIVE, Labels
from misclass_core.reports.sections.prevalence import Estimator
from misclass_core.reports.sections.risk_factors import RiskFactors, risk_factors_section
from misclass_core.reports.sections.validation import validation_section
from misclass_core.reports.sections.verification import with_verification
from misclass_core.reports.sections.what_if import what_if_section
from misclass_core.reports.settings import Settings
from misclass_core.reports.thresholds import best_cutoff
from misclass_core.sheets import Reading, Record, TestRecords, total
from misclass_core.sheets.groups import find_exposure
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.adjusted import AdjustedModel, outcome_errors
from misclass_core.stats.corrected import CorrectedEffect
from misclass_core.stats.diagnostic import CHECK_THE_ORDER
from misclass_core.stats.effects import RISK_RATIO
from misclass_core.stats.table import Table
from misclass_core.stats.verification import PartlyVerified

# Nobody typed this table, so its order cannot be the cause.
_CHECK_THE_WORDS = Message(
    "In this sample the test is no better than chance. Check which results were read as positive."
)
_SIDES: dict[bool | None, str] = {True: "exposed", False: "unexposed"}
_TEST_LABELS = Labels(
    (Message("Test positive"), Message("Test negative")),
    (Message("Reference positive"), Message("Reference negative")),
)


def exposure_section(
    test: TestRecords,
    groups: Mapping[str, list[Record]],
    reading: Reading,
    request: Request,
    settings: Settings,
    clustering: Clustering,
) -> Section:
    name = request.exposure or ""
    column, index = reading.heading(name), test.groups.index(name)
    exposure = find_exposure(test.cells(name), column, request.exposed)

    def tabulate(records: list[Record]) -> Table:
        sides = counted_by(records, [exposure.is_exposed.get(r.groups[index]) for r in records])
        (a, exposed), (c, unexposed) = (sides.get(side, (0, 0)) for side in (True, False))
        return Table(a, exposed - a, c, unexposed - c)

    errors = outcome_errors(settings.test) if settings.test_if_given else None
    strata = [tabulate(records) for records in groups.values()]
    table = tabulate(test.records)
    first, second = (f"{shortened(column)}: {shortened(level)}" for level in exposure.levels)
    labels = Labels((first, second), (POSITIVE, NEGATIVE))
    study = Comparison(table, labels, settings.design, settings.conf, errors, strata)
    if request.by:
        study = replace(study, grouping=quoted(reading.heading(request.by)))
    # Within herds, their differences cancel. Any other comparison must allow for them.
    is_within_herds = (
        request.by and reading.groups_are_herds and not all(t.has_empty_margin for t in strata)
    )
    sides = [_SIDES.get(exposure.is_exposed.get(cell)) for cell in test.cells(name)]
    others = groups
    if clustering.applies and not is_within_herds:
        others = {} if not request.by or reading.groups_are_herds else groups
        study = replace(
            study,
            strata=strata if others else (),
            unit=clustering.unit,
            model=_model(test, sides, quoted(first), others, settings),
        )
    section = association_section(study)
    if request.what_if:
        model = replace(_model(test, sides, quoted(first), others, settings), herds=None)
        section += _what_if(study, section.data["association"]["lead"], model, settings)
    left_out, warnings = _left_out(test, table, column)
    taken = Message("Taken as exposed: {level}.", level=f'"{first}"')
    (section.answer if fit_the_answer([taken, *section.answer]) else section.remarks).insert(
        0, taken
    )
    herd = reading.columns.get("herd")
    if (
        not request.by
        and herd not in (None, column)
        and clustering.herds > 1
        and _varies_within_herds(test, name)
    ):
        warning = Message(
            "Both exposure and disease may differ between {units}, which distorts the comparison.",
            units=clustering.unit,
        )
        advice = Message("To adjust for herd, add --by {column}.", column=quoted(herd or ""))
        warnings.append(Advised(warning, advice))
    section.warnings = exposure.warnings + warnings + section.warnings
    section.data["association"] |= {
        "exposed": exposure.levels[0],
        "unexposed": exposure.levels[1],
        "excluded": left_out,
    }
    return section


def _what_if(
    study: Comparison, lead: str | None, model: AdjustedModel, settings: Settings
) -> Section:
    """Of the measure that leads the report. `model` adjusts for what that one does."""
    if study.design == "case-control":
        raise InputError(
            Message("Cases and controls were chosen by their result, so leave out --what-if.")
        )
    is_risk = (lead or "").startswith("risk")

    def estimate(test: Accuracy) -> float:
        if is_risk:
            return CorrectedEffect(RISK_RATIO, study.table, outcome_errors(test)).estimate.value
        return replace(model, test=test).odds_ratio(0).value

    shares = [a / (a + b) for a, b in study.table.rows if a + b]
    note = Message(
        "At a specificity of {specificity:percent}, every positive in the less affected group "
        "would be false. A dash means that the test's errors would explain a whole group.",
        specificity=1 - min(shares),
    )
    measure = measure_names(study.design)["risk_ratio" if is_risk else "odds_ratio"]
    section = what_if_section(measure, estimate, "number", settings.test_if_given, note)
    section.data["what_if"]["all_false_specificity"] = 1 - min(shares)
    return section


def _varies_within_herds(test: TestRecords, name: str) -> bool:
    pairs = set(zip(herds_of(test.records), test.cells(name), strict=True))
    return len(pairs) > len({herd for herd, _ in pairs})


def _correcting(settings: Settings) -> Accuracy | None:
    """Cases and controls were chosen by their result, so a correction of it does not hold."""
    return None if settings.design == "case-control" else settings.test_if_given


def _model(
    test: TestRecords,
    sides: list[str | None],
    exposed: str,
    groups: Mapping[str, list[Record]],
    settings: Settings,
) -> AdjustedModel:
    """Of the exposure, allowing for herds, and for any groups."""
    accuracy = _correcting(settings) or Accuracy(1.0, 1.0)
    columns, terms = [sides], [(0, "exposed", exposed)]
    if groups:
        usable = [name for name, records in groups.items() if total(records).tested]
        names = {id(record): name for name in usable for record in groups[name]}
        columns.append([names.get(id(record)) for record in test.records])
        terms += [(1, name, quoted(name)) for name in usable[1:]]
    return model_of(test.records, columns, terms, accuracy, settings.conf, by_herds=True)


def factors_section(
    test: TestRecords,
    reading: Reading,
    request: Request,
    settings: Settings,
    clustering: Clustering,
) -> Section:
    estimator = Estimator(_correcting(settings), None, settings.conf)
    factors = find_factors(test, reading, request.baselines, estimator.test or Accuracy(1.0, 1.0))
    has_prevalence = settings.design != "case-control"
    section = risk_factors_section(
        RiskFactors(test.records, factors, estimator, clustering, has_prevalence)
    )
    if settings.test_if_given and not estimator.test:
        section.warnings.append(
            Message(
                "Cases and controls were chosen by their result, so these odds ratios are not "
                "corrected for the test's errors."
            )
        )
    return section


def validation_sections(test: TestRecords, reading: Reading, settings: Settings) -> list[Section]:
    """Without a cut-off of their own, the records get their results from the best one."""
    column = reading.columns["reference"]
    if not any(record.reference in ("positive", "negative") for record in test.records):
        raise InputError(
            Message("Column {column} has no positive or negative result.", column=quoted(column))
        )
    best = _best_cutoff(test, settings)
    sick, healthy = (
        total(record for record in test.records if record.reference == status)
        for status in ("positive", "negative")
    )
    table = Table(sick.positive, healthy.positive, sick.negative, healthy.negative)
    section = validation_section(table, _TEST_LABELS, settings.conf)
    section.warnings = [_CHECK_THE_WORDS if w is CHECK_THE_ORDER else w for w in section.warnings]
    left_out, warnings = _left_out(test, table, column)
    counts = total(test.records)
    if counts.inconclusive:
        warnings.append(
            Message("Leaving out inconclusive results makes a test look better than it is.")
        )
    section.remarks.append(Message("Reference: column {column}.", column=quoted(column)))
    section.data["validation"]["excluded"] = left_out
    if test.cutoff:
        title = Message("Given cut-off: {rule}", rule=test.cutoff.rule)
        grid = section.grids[-1]
        section.grids[-1] = replace(grid, header=[title, *grid.header[1:]])
    study = PartlyVerified(table, counts.positive, counts.negative, settings.conf)
    section = with_verification(section, study)
    section.warnings += warnings
    if study.is_biased and best.answer:
        best.answer = []  # it would state the biased figures
        best.warnings.append(
            Message("The best cut-off was chosen among the verified animals only, without weights.")
        )
    elif best.answer:
        section.charts = []
        if not test.cutoff:
            section.answer = []  # it would repeat the figures of the best cut-off
            return [best, section]
    return [section, best]


def _best_cutoff(test: TestRecords, settings: Settings) -> Section:
    if not any(record.measure for record in test.records):
        return Section()
    try:
        best, classified = best_cutoff(test, settings)
    except UndefinedError as error:
        reason = Message("There is no best cut-off: {reason}.", reason=error.reason)
        if test.cutoff is None:
            raise UndefinedError(reason) from error
        return Section(warnings=[reason])
    if test.cutoff is None:
        test.records = classified
    return best


def _left_out(test: TestRecords, table: Table, column: str) -> tuple[int, list[Message]]:
    count = total(test.records).tested - int(table.total)
    warning = Message(
        "Animals with a result but no usable value in column {column} were left out of the "
        "comparison: {count:count}.",
        column=quoted(column),
        count=count,
    )
    return count, [warning] if count else []
