"""The report of a filled template, computed afresh from its inputs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from typing import Any

from misclass_core.formulas import kinds, ranges
from misclass_core.messages import InputError, Message
from misclass_core.phrases import Text, listed, quoted, sentences, shortened
from misclass_core.reports.document import Figure, Grid, Section
from misclass_core.reports.sections.association import Comparison, association_section
from misclass_core.reports.sections.cutoff import cutoff_section
from misclass_core.reports.sections.findings import NEGATIVE, POSITIVE, TOTAL, Labels
from misclass_core.reports.sections.form_words import Form
from misclass_core.reports.sections.planning import planning_section
from misclass_core.reports.sections.prevalence import (
    Estimator,
    Grouping,
    Herd,
    clustering_warning,
    groups_section,
    prevalence_section,
)
from misclass_core.reports.sections.survey import Herds, Survey, with_region
from misclass_core.reports.sections.validation import paired_section, validation_section
from misclass_core.reports.settings import Settings
from misclass_core.reports.units import HERDS
from misclass_core.sheets.groups import herd_key
from misclass_core.sheets.results.measures import Measure
from misclass_core.stats.misclassification import Misclassification, Misclassified
from misclass_core.stats.prevalence import check_survey
from misclass_core.stats.reactors import check_sample
from misclass_core.stats.roc import BestCutoff
from misclass_core.stats.survey import ENOUGH_HERDS
from misclass_core.stats.table import Table
from misclass_core.workbooks import TEMPLATES
from misclass_core.workbooks.native.prevalence import APPARENT
from misclass_core.workbooks.templates.herds import EVERY_SIZE

_SIZES_UNUSED = Message(
    "The herds' sizes were not used: they are for a region, which takes at least {herds} herds.",
    herds=ENOUGH_HERDS,
)


def _prevalence(inputs: Settings) -> Section:
    counts = inputs.required("positives", kinds.COUNT), inputs.required("tested", kinds.SIZE)
    return prevalence_section(*counts, Estimator(inputs.test_if_given, inputs.method, inputs.conf))


def _two_by_two(inputs: Settings) -> Section:
    errors = admission = None
    if inputs.test_if_given or inputs.has("sensitivity_2") or inputs.has("specificity_2"):
        test = inputs.test
        errors = Misclassification(
            _for_each_group(test.sensitivity, inputs.optional("sensitivity_2", kinds.RATE)),
            _for_each_group(test.specificity, inputs.optional("specificity_2", kinds.RATE)),
            inputs.optional("misclassified", kinds.one_of(Misclassified), "outcome"),
            test.n_se,
            test.n_sp,
        )
    if inputs.has("rr_cases", "rr_controls"):
        admission = (
            inputs.required("rr_cases", kinds.POSITIVE),
            inputs.required("rr_controls", kinds.POSITIVE),
        )
    labels = _labels(inputs, Message("Exposed"), Message("Not exposed"))
    design = inputs.design if inputs.has("design") else "cohort"
    return association_section(
        Comparison(_table(inputs), labels, design, inputs.conf, errors, admission=admission)
    )


def _for_each_group(first: float, second: float | None) -> tuple[float, ...]:
    return (first,) if second is None else (first, second)


def _test_validation(inputs: Settings) -> Section:
    prevalence = inputs.optional("prevalence", kinds.SHARE)
    return validation_section(_table(inputs), _labels(inputs), inputs.conf, prevalence)


def _paired(inputs: Settings) -> Section:
    return paired_section(_table(inputs), _labels(inputs), inputs.conf)


def _herds(inputs: Settings) -> Section:
    def read(number: int, row: Settings) -> tuple[Herd, int | None]:
        herd = Herd(
            row.text("names") or f"#{number}",
            row.required("positives", kinds.COUNT),
            row.required("tested", kinds.SIZE),
        )
        check_survey(herd.positives, herd.tested)
        size = row.optional("herd_sizes", kinds.SIZE)
        check_sample(herd.tested, size)
        return herd, size

    listing = _read_list(inputs, read, ("positives", "tested"), "names", "herd_sizes")
    herds, sizes = [herd for herd, _ in listing], [size for _, size in listing if size]
    if 0 < len(sizes) < len(herds):
        raise InputError(EVERY_SIZE)
    estimator = Estimator(inputs.test, None, inputs.conf)
    section = groups_section(herds, estimator, Grouping(Message("Herd"), HERDS, is_sorted=False))
    if len(herds) >= ENOUGH_HERDS:
        survey = Survey(Herds([herd[1:3] for herd in herds], sizes or None))
        section = with_region(section, survey, estimator)
    else:
        section.warnings += [clustering_warning(len(herds))] * (len(herds) > 1)
        section.warnings += [_SIZES_UNUSED] * bool(sizes)
    keys = [herd_key(herd.name) for herd in herds]
    if repeated := [quoted(h.name) for n, h in enumerate(herds) if keys[n] in keys[:n]]:
        section.warnings.append(
            Message("These herds are listed more than once: {names}.", names=listed(repeated))
        )
    rows = _rows(inputs, ("names", "positives", "tested"))
    if idle := [quoted(r.text("names")) for _, r in rows if _is_only_named(r)]:
        section.warnings.append(
            Message("These herds have no counts and were left out: {names}.", names=listed(idle))
        )
    return section


def _is_only_named(row: Settings) -> bool:
    return row.has("names") and not row.has("positives") and not row.has("tested")


def _cutoff(inputs: Settings) -> Section:
    def read(_: int, row: Settings) -> tuple[float, int, int]:
        counts = (row.required(name, kinds.COUNT) for name in ("positives", "negatives"))
        return row.required("values", kinds.NUMBER), next(counts), next(counts)

    classes = sorted(_read_list(inputs, read, ("values", "positives", "negatives")))
    values, positives, negatives = zip(*classes, strict=True)
    status = [True] * len(classes) + [False] * len(classes)
    best = BestCutoff(values * 2, status, inputs.costs, positives + negatives, inputs.conf)
    section = cutoff_section(best, Measure(best.cutoff))
    rows = [
        [Figure(value, "given"), *(Figure(n, "count") for n in (*counts, sum(counts)))]
        for value, *counts in classes
    ]
    section.grids.append(Grid([Message("Class"), *_labels(inputs).columns, TOTAL], rows))
    return section


def _read_list(
    inputs: Settings, read: Callable[[int, Settings], Any], needed: tuple[str, ...], *more: str
) -> list[Any]:
    items = []
    for number, row in _rows(inputs, (*needed, *more)):
        try:
            items += [read(number, row)] if any(map(row.has, needed)) else []
        except InputError as error:
            place = Message("Line {number} of the list:", number=number)
            raise InputError(sentences(place, error.reason)) from error
    if not items:
        raise InputError(Message("The list in the template is empty. Fill it in and save it."))
    return items


def _rows(inputs: Settings, names: tuple[str, ...]) -> Iterator[tuple[int, Settings]]:
    lines = zip_longest(*(inputs.values.get(name) or () for name in names), fillvalue=[None])
    for number, cells in enumerate(lines, 1):
        yield number, Settings({name: cell for name, [cell] in zip(names, cells, strict=True)})


def _table(inputs: Settings) -> Table:
    table: Table = inputs.required("table", ranges.TABLE)
    if table.total == 0:
        raise InputError(
            Message("The table in the template has no animals. Fill it in and save it.")
        )
    return table


def _labels(inputs: Settings, first: Message = POSITIVE, second: Message = NEGATIVE) -> Labels:
    def label(name: str, usual: Message) -> Text:
        return shortened(inputs.text(name)) or usual

    return Labels(
        (label("row_1", first), label("row_2", second)),
        (label("column_1", POSITIVE), label("column_2", NEGATIVE)),
    )


def _with_the_forms_sentence(
    name: str, analyse: Callable[[Settings], Section], inputs: Settings
) -> Section:
    """A list that has outgrown its form keeps the answer that any list would get."""
    section, form = analyse(inputs), Form(name, inputs.values)
    if not section.answer:  # only a form asks these questions, so all their wording is its own
        section.warnings += form.warnings
    with suppress(InputError):
        if form.value("example_warning"):
            section.warnings.insert(0, form.says("example_warning"))
        if not (form.value("problem") and section.answer):
            section.answer = [form.says()]
    return section


def template_title(name: str, section: Section) -> Message:
    """The form's own, unless it was used for something that this would misname."""
    if "freedom" in section.data:
        return Message("Freedom from disease")
    is_corrected = section.data.get("prevalence", {}).get("corrected", True)
    return TEMPLATES[name].title if is_corrected else APPARENT


TEMPLATE_SECTIONS: dict[str, Callable[[Settings], Section]] = {
    name: partial(_with_the_forms_sentence, name, analyse)
    for name, analyse in (
        ("prevalence", _prevalence),
        ("two_by_two", _two_by_two),
        ("test_validation", _test_validation),
        ("paired", _paired),
        ("herds", _herds),
        ("cutoff", _cutoff),
        ("planning", planning_section),
    )
}
