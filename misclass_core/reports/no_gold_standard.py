"""From the records of several tests to a latent class analysis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from misclass_core.formulas import kinds
from misclass_core.messages import InputError, Message
from misclass_core.phrases import sentences
from misclass_core.reports.clustering import clustering_of
from misclass_core.reports.combining import by_animal, result_of
from misclass_core.reports.document import Section
from misclass_core.reports.request import Request
from misclass_core.reports.sections.latent_class import latent_class_section
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Reading, TestRecords, total
from misclass_core.sheets.choices import by_test, flag_of
from misclass_core.sheets.groups import split_records
from misclass_core.sheets.questions import choose
from misclass_core.stats.latent_class import (
    MOST_POPULATIONS,
    MOST_TESTS,
    LatentClass,
    Pattern,
    Validation,
)

_OTHER_ANALYSES = (
    "reference", "exposure", "factors", "combine", "design_prevalence", "herd_size", "what_if",
    "method", "no_region",
)  # fmt: skip
_VALIDATION = {
    "sensitivity": kinds.RATE,
    "n_se": kinds.SIZE,
    "specificity": kinds.RATE,
    "n_sp": kinds.SIZE,
}
_SIGNS: dict[str | None, bool] = {"positive": True, "negative": False}


def latent_class_report(
    tests: Sequence[TestRecords], reading: Reading, request: Request
) -> Section:
    _check(tests, reading, request)
    names, heading = [test.name for test in tests], request.by and reading.heading(request.by)
    counts, warnings = _patterns(tests, request.by, heading or "")
    result = LatentClass(
        counts,
        names,
        _validations(request, names),
        _dependent(request, names),
        Settings(vars(request)).conf,
    )
    if not result.is_identified:
        raise _ask_for_more(result, reading, request)
    section = latent_class_section(result, heading or "")
    section.warnings += warnings + _assumed(tests, reading, request)
    return section


def _check(tests: Sequence[TestRecords], reading: Reading, request: Request) -> None:
    if other := next((name for name in _OTHER_ANALYSES if getattr(request, name)), None):
        problem = Message("{flag} cannot be used with --latent-class.", flag=flag_of(other))
        raise InputError(problem)
    if any(found.layout.has_counts for found in reading.tables):
        raise InputError(
            Message(
                "With no gold standard it takes each animal's results side by side, or the number "
                "of animals with each combination. Totals for each test are not enough."
            )
        )
    if not 2 <= len(tests) <= MOST_TESTS:
        raise InputError(
            Message(
                "With no gold standard it takes 2 to {most} tests on the same animals, not "
                "{count:count}. Name each with --result.",
                most=MOST_TESTS,
                count=len(tests),
            )
        )


def _patterns(
    tests: Sequence[TestRecords], by: str | None, heading: str
) -> tuple[dict[str, Counter[Pattern]], list[Message]]:
    """The animals with each combination of results, by population; and warnings on the names."""
    animals, patterns = [], {}
    for animal in by_animal(tests):
        pattern = tuple(each and _SIGNS.get(result_of(each.counts)) for each in animal)
        if set(pattern) != {None}:
            animals.append(first := next(filter(None, animal)))
            patterns[id(first)] = pattern
    groups, warnings = {"": animals}, list[Message]()
    if by:
        groups, warnings = split_records(
            animals, replace(tests[0], records=animals).cells(by), heading
        )
    counts: dict[str, Counter[Pattern]] = {name: Counter() for name in groups}
    for name, records in groups.items():
        for record in records:
            counts[name][patterns[id(record)]] += sum(record.counts)
    return counts, warnings


def _validations(request: Request, names: Sequence[str]) -> list[Validation]:
    given = {field: by_test(getattr(request, field), names) for field in _VALIDATION}
    if bare := next((field for field, values in given.items() if None in values), None):
        raise InputError(
            Message(
                'Say which test was validated, as in {flag} "{test}={value}".',
                flag=flag_of(bare),
                test=names[0],
                value=str(given[bare][None]),
            )
        )
    each = (Settings({field: own.get(name) for field, own in given.items()}) for name in names)
    return [Validation(*(own.optional(*field) for field in _VALIDATION.items())) for own in each]


def _dependent(request: Request, names: list[str]) -> tuple[int, int] | None:
    if not request.dependent:
        return None
    pair = [
        names.index(name or "") for name in by_test((*map("{}=".format, request.dependent),), names)
    ]
    if len(pair) != 2:
        raise InputError(
            Message("Give --dependent twice, for two different tests that detect the same thing.")
        )
    return pair[0], pair[1]


def _ask_for_more(result: LatentClass, reading: Reading, request: Request) -> InputError:
    problem = Message("These results cannot tell the tests' errors from the prevalence.")
    if result.dependent:
        problem = Message(
            "With two tests that err together, these results cannot tell their errors from the "
            "prevalence."
        )
    others = Message(
        "Or add another test, or one test's sensitivity and specificity with the sizes of its "
        "validation."
    )
    unused = reading.tables[0].layout.unused("group", "herd")
    columns = [column.name for column in unused if 2 <= column.levels <= MOST_POPULATIONS]
    if request.by or not columns:
        more = Message("It takes more populations that differ in prevalence (--by).")
        return InputError(sentences(problem, more, others))
    prompt = Message("Which column has populations that differ in prevalence?")
    return choose(sentences(problem, prompt), "by", columns, or_else=others)


def _assumed(tests: Sequence[TestRecords], reading: Reading, request: Request) -> list[Message]:
    warnings = []
    if any(total(test.records).inconclusive for test in tests):
        warnings.append(
            Message("Leaving out inconclusive results makes a test look better than it is.")
        )
    if any(test.has_visits for test in tests):
        warnings.append(Message("Each visit of an animal was taken for another animal."))
    clustering = clustering_of(tests[0].records, reading)
    if clustering.herds > 1 and not (request.by and reading.groups_are_herds):
        warnings.append(
            Message(
                "The limits of prevalence hold only for the {units} in the sample.",
                units=clustering.unit,
            )
        )
    return warnings
