"""From a file to a report, and from a report to a file."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from misclass_core.files import check_writable, write_whole
from misclass_core.messages import InputError, Message
from misclass_core.phrases import sentences
from misclass_core.reports.combining import ask_about_retests, retests
from misclass_core.reports.document import Report, Section
from misclass_core.reports.from_animals import sheet_report
from misclass_core.reports.heading import DETAILS, details_of, sheet_details
from misclass_core.reports.request import Request
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Choices, Reading, make_records, read_cells, read_sheets
from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.cells.formats import format_of
from misclass_core.sheets.cells.sheet import Progress, Sheet, text_of
from misclass_core.sheets.choices import flag_of
from misclass_core.sheets.tables.selection import choose_tables

if TYPE_CHECKING:
    from misclass_core.workbooks import FilledTemplate

# A setting that would have no effect is refused: the user expects one.
_NEEDS = {
    "exposed": ("exposure",),
    "design": ("exposure", "factors"),
    "baselines": ("factors",),
    "cost_ratio": ("reference",),
    "inconclusive_from": ("cutoff",),
    "direction": ("cutoff", "reference"),
    "period": ("by", "factors", "exposure"),
    "classes": ("by", "factors", "exposure"),
    "date_order": ("period",),
    "design_prevalence": ("sensitivity",),
    "dependent": ("latent_class",),
}
_READINGS_KEPT = 4
_SCREENS_TRIED = 3


@dataclass(frozen=True)
class Source:
    """A file that has been read: a filled template, or sheets with a list of animals."""

    path: Path
    template: "FilledTemplate | None" = None
    sheets: list[Sheet] = field(default_factory=list, repr=False)

    def columns(self, request: Request | None = None) -> list[str]:
        if self.template:
            return []
        table = choose_tables(self.sheets, (request or Request()).choices())[0]
        return [table.names[column] for column in table.columns()]

    def reading(self, request: Request | None = None) -> Reading:
        """How the sheets are read with that request, and which questions are still open."""
        if self.template:
            problem = Message(
                "{file} is a filled template, which is read by its named cells.",
                file=self.path.name,
            )
            raise InputError(problem)
        return self._read((request or Request()).choices())

    @cached_property
    def _read(self) -> Callable[[Choices], Reading]:
        """A dialogue asks for the same reading again and again, while other settings change."""
        return lru_cache(maxsize=_READINGS_KEPT)(partial(read_sheets, self.sheets))


def open_source(
    path: Path | str, progress: Progress | None = None, encoding: str | None = None
) -> Source:
    """`progress` is told, now and then, which share of the file has been read."""
    path = Path(path)
    if format_of(path) == "xlsx":
        from misclass_core.workbooks import read_filled  # the forms are slow to import

        if template := read_filled(path):
            return Source(path, template)
    return Source(path, sheets=read_cells(path, progress or (lambda _: None), encoding))


def make_report(source: Source, request: Request | None = None) -> Report:
    request = request or Request()
    file = text_of(source.path.name)
    if template := source.template:
        title, body = _from_template(template, request, file)
        language = request.language or template.language
        details = details_of({**template.values, **_given(request)}, language)
        return Report(title, details, body, language, source.path)
    _check_request(request)
    with collector_paused():
        reading = source.reading(request)
        title, body = sheet_report(reading, request, file)
        counts = body.data.get("prevalence", {}) | body.data.get("excluded", {})
        if counts.get("missing", 0) > counts.get("tested", 0):
            _ask_if_it_confirms(source, reading, request)
    details = sheet_details(reading, request, title)
    return Report(title, details, body, request.language or "en", source.path)


def _ask_if_it_confirms(source: Source, reading: Reading, request: Request) -> None:
    """A test that most animals lack may have been done on the positives of an unchosen one."""
    found, own = reading.tables[0], reading.columns["result"]
    if request.reference or request.combine or len(reading.test_names) > 1:
        return
    for other in (found.table.names[column] for column in found.possible_results[:_SCREENS_TRIED]):
        try:
            both = source.reading(replace(request, result=(other, own)))
            tests = make_records(both)
        except InputError:
            continue
        if pairs := [pair for pair in retests(tests) if pair[1].column == own]:
            raise ask_about_retests(pairs, tests, both)


def _check_request(request: Request) -> None:
    given = _given(request)
    for name, needed in _NEEDS.items():
        if name in given and given.keys().isdisjoint(needed):
            raise InputError(
                Message(
                    "{flag} has no effect without {other}.",
                    flag=flag_of(name),
                    other=flag_of(needed[0]),
                )
            )


def check_output(path: Path, source: Path, *, replace: bool) -> None:
    if path.exists() and source.exists() and path.samefile(source):
        raise InputError(
            Message(
                "{file} is the input, which is never changed. Choose another name.", file=path.name
            )
        )
    if path.suffix.lower() not in (".pdf", ".xlsx"):
        raise InputError(Message("The name {file} must end in .pdf or .xlsx.", file=path.name))
    check_writable(path, replace=replace)


def save_report(report: Report, path: Path | str, *, replace: bool = False) -> list[Message]:
    """As a PDF or a workbook, by the name's ending. Returns any warnings about that file."""
    path = Path(path)
    check_output(path, report.source, replace=replace)
    content, warnings = report_file(report, path.suffix.lower())
    write_whole(path, content, replace=replace)
    return warnings


def report_file(report: Report, ending: str) -> tuple[bytes, list[Message]]:
    """The content of a ".pdf" or an ".xlsx", and any warnings about it."""
    if ending == ".pdf":
        from misclass_core.reports.output.pdf import write_pdf as write  # slow to import
    else:
        from misclass_core.reports.output.xlsx import write_xlsx as write
    return write(report)


def _from_template(
    template: "FilledTemplate", request: Request, file: str
) -> tuple[Message, Section]:
    from misclass_core.reports.from_template import TEMPLATE_SECTIONS, template_title

    if unused := [name for name in _given(request) if name not in (*DETAILS, "language")]:
        raise InputError(
            Message(
                "{file} is a filled template, whose cells give all the figures. Leave out {flag}.",
                file=file,
                flag=flag_of(unused[0]),
            )
        )
    try:
        section = TEMPLATE_SECTIONS[template.name](Settings(template.values))
    except InputError as error:
        raise InputError(sentences(Message("In {file}:", file=file), error.reason)) from error
    origin = Message("Computed afresh from the inputs in {file}.", file=file)
    source = {"file": file, "template": template.name}
    body = Section(remarks=[origin], data={"source": source}) + section
    return template_title(template.name, section), body


def _given(request: Request) -> dict[str, Any]:
    values = {item.name: (getattr(request, item.name), item.default) for item in fields(request)}
    return {name: value for name, (value, default) in values.items() if value != default}
