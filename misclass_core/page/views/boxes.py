"""A box to fill in, which carries the change that its value makes."""

from collections.abc import Iterable, Mapping
from typing import Any

from misclass_core.messages import Message
from misclass_core.page.shapes import Json
from misclass_core.page.work import Work
from misclass_core.phrases import Text

Options = dict[str, Text]
AUTOMATIC: Options = {"": Message("automatic")}
NONE: Options = {"": "—"}


def box(
    label: Text, value: Any, change: Json, options: Mapping[str, Text] | None = None, **more: Any
) -> Json:
    described = {"label": label, "value": value, "change": change, "kind": "text"}
    if options is not None:
        listed = [{"value": value, "label": label} for value, label in options.items()]
        described |= {"kind": "select", "options": listed}
    return described | more


def setting(
    work: Work, field: str, label: Text, options: Mapping[str, Text] | None = None, **more: Any
) -> Json:
    """The box of one field of the request."""
    value = getattr(work.draft.request, field)
    change, fault = {"do": "set", "field": field}, work.faults.get(("", field))
    return box(label, "" if value is None else value, change, options, fault=fault, **more)


def as_options(names: Iterable[str]) -> Options:
    return {name: name for name in names}


def note(text: Text) -> Json:
    return {"kind": "note", "label": text}
