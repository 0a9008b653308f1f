"""The top of a report, which says what was counted."""

import datetime
import re
from collections.abc import Mapping
from typing import Any

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.phrases import quoted, shortened
from misclass_core.reports.request import Request
from misclass_core.reports.settings import Settings
from misclass_core.sheets import Reading
from misclass_core.sheets.cells.sheet import folded
from misclass_core.sheets.vocabulary.headings import Heading, subject

DETAILS = {
    "laboratory": Message("Laboratory"),
    "farm": Message("Farm"),
    "date": Message("Date"),
    "test": Message("Test"),
    "veterinarian": Message("Veterinarian"),
}
Details = dict[str, tuple[Message, str]]


def details_of(values: Mapping[str, Any], language: Language) -> Details:
    def written(name: str) -> str:
        if isinstance(date := values.get(name), datetime.date):
            return date.strftime("%Y-%m-%d" if language == "en" else "%d/%m/%Y")
        return Settings(values).text(name)

    return {name: (label, written(name)) for name, label in DETAILS.items()}


def sheet_details(reading: Reading, request: Request, title: Message) -> Details:
    """What the user typed, or else what the sheet says of itself."""
    own = {"farm": request.farm or reading.farm, "date": request.date or reading.date}
    details = details_of(vars(request) | own, request.language or "en")
    if reading.title not in title.render():
        details["subject"] = Message("Subject"), reading.title
    return details


def test_name(name: str, request: Request) -> str:
    """A heading such as "Result" names no test."""
    return request.test or (name if subject(name) and len(name) > 1 else "")


def sheet_title(names: list[str], reading: Reading, request: Request) -> Message:
    """`names` are those of the tests that the report is about."""
    if request.latent_class:
        title = Message("Test accuracy report")
    elif request.reference:
        title = Message("Test validation report")
    elif request.factors:
        title = Message("Risk factors report")
    elif request.exposure:
        title = Message("Exposure and disease report")
    elif request.design_prevalence is not None:
        title = Message("Freedom from disease report")
    else:
        title = Message("Prevalence report")
    name = request.test or (", ".join(names) if len(names) > 1 else test_name(names[0], request))
    if name := name or reading.title:
        title = Message("{title}: {test}", title=title, test=shortened(name, 60))
    if request.only:
        only = shortened("; ".join(request.only), 80)
        title = Message("{title} (only {rows})", title=title, rows=only)
    return title


def other_farm(reading: Reading, request: Request) -> list[Message]:
    """ "Oakhill" and "Oak Hill Farm" are one."""

    def letters(name: str) -> str:
        words = re.findall(r"[^\W_]+", folded(name))
        return "".join([word for word in words if not Heading(word).says("herd")] or words)

    # A title such as "Riverside Farm, Johne's ELISA" is no farm's name, but it holds one.
    own = reading.farm or (reading.title if Heading(reading.title).says("herd") else "")
    shorter, longer = sorted((letters(request.farm or ""), letters(own)), key=len)
    if re.search(rf"(?<!\d){re.escape(shorter)}(?!\d)", longer):
        return []
    warning = Message(
        "The heading names the farm {typed}, but the sheet names {own}. Check that this is the "
        "right file.",
        typed=quoted(request.farm or ""),
        own=quoted(own),
    )
    return [warning]
