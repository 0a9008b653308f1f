"""Reading the inputs of a filled template, by their defined names."""

import warnings
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from misclass_core.figures import LANGUAGES, Language
from misclass_core.messages import InputError
from misclass_core.workbooks import marks
from misclass_core.workbooks.declaration import Input, Template
from misclass_core.workbooks.kinds import Choice
from misclass_core.workbooks.templates import TEMPLATES

_LARGEST_INDEX = 5_000_000  # bytes of workbook.xml; ours has a few thousand
_DAMAGE = (OSError, EOFError, KeyError, ValueError, SyntaxError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class FilledTemplate:
    """`values` has every input: what its cell holds, or rows. A choice is its English word."""

    name: str
    language: Language
    values: Mapping[str, Any]


def read_filled(path: Path | str) -> FilledTemplate | None:
    """None when the file is not one of our templates, or not a workbook at all."""
    path = Path(path)
    names = _defined_names(path)
    template = _template_of(names)
    _check_version(path, names.get(marks.VERSION_NAME), template.format if template else 1)
    if template is None:
        return None
    stated = names.get(marks.LANGUAGE_NAME, "").strip('"')
    language = next((language for language in LANGUAGES if language == stated), LANGUAGES[0])
    try:
        values = _read_inputs(path, template, names)
    except _DAMAGE as error:
        raise InputError(
            f"{path} is damaged. Open it in Excel or LibreOffice and save it again."
        ) from error
    return FilledTemplate(template.name, language, values)


def _defined_names(path: Path) -> dict[str, str]:
    """Without loading the workbook, which may be a laboratory's sheet of a million rows."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
            index = ElementTree.fromstring(part.read(_LARGEST_INDEX))
    except (*_DAMAGE, RuntimeError):  # zipfile's error for an encrypted archive
        return {}
    return {
        name.get("name", "").lower(): name.text or ""
        for name in index.iterfind(".//{*}definedName")
        if name.get("localSheetId") is None
    }


def _check_version(path: Path, version: str | None, newest: int) -> None:
    if version is not None and version not in map(str, range(1, newest + 1)):
        raise InputError(
            f"{path} was made by a newer misclass (template format {version}; this one reads up "
            f"to {newest}). Update misclass to read it."
        )


def _template_of(names: Mapping[str, str]) -> Template | None:
    """By its names alone, since some programs drop the hidden ones."""
    for template in TEMPLATES.values():
        found = [f"{template.name}_{i.name}" in names for i in template.inputs if not i.is_later]
        if all(found) or (any(found) and marks.VERSION_NAME in names):
            return template
    return None


def _read_inputs(path: Path, template: Template, names: Mapping[str, str]) -> dict[str, Any]:
    import openpyxl  # slow to import, and not needed to write a template

    with warnings.catch_warnings(), path.open("rb") as stream:
        warnings.simplefilter("ignore")  # about parts that it would drop on saving
        stored, typed = (
            openpyxl.load_workbook(stream, read_only=True, data_only=only) for only in (True, False)
        )
        values: dict[str, Any] = {}
        for item in template.inputs:
            name = f"{template.name}_{item.name}"
            if item.is_later and name not in names:
                values[item.name] = [] if item.rows else None
                continue
            place = _place(path, name, names.get(name), item)
            rows = _rows(stored, *place)
            if _lacks_a_result(rows, _rows(typed, *place)):
                raise InputError(
                    f"{path}: {name} holds a formula with no stored result. Type the value in "
                    "its place, or open the file in Excel or LibreOffice and save it again."
                )
            values[item.name] = rows if item.is_range else _single(path, item, rows[0][0])
    return _without_unused_rows(template, values)


def _place(path: Path, name: str, target: str | None, item: Input) -> tuple[str, range, range]:
    from openpyxl.utils.cell import range_to_tuple

    corners: Any  # a whole column has None for its rows, which `range` refuses
    try:
        sheet, corners = range_to_tuple(target or "")
        left, top, right, bottom = corners
        rows, columns = range(top, bottom + 1), range(left, right + 1)
    except (ValueError, TypeError):
        sheet, rows, columns = "", range(0), range(0)
    # A list may have gained or lost rows, and a merged cell may be named whole.
    fits = len(columns) == len(item.refs[0]) and (item.rows or len(rows) == len(item.refs))
    if not rows or (item.is_range and not fits):
        raise InputError(
            f"{path}: the cells named {name} have been deleted or changed in shape. "
            "Copy the inputs into a new template."
        )
    return sheet.replace("''", "'"), rows, columns


def _rows(book: Any, sheet: str, rows: range, columns: range) -> list[list[Any]]:
    found = book[sheet].iter_rows(rows[0], rows[-1], columns[0], columns[-1])
    cells = [[_content(cell) for cell in row] for row in found]
    return cells + [[None] * len(columns) for _ in range(len(rows) - len(cells))]


def _content(cell: Any) -> Any:
    """A formula that gave empty text reads as ""; that and a cell of spaces count as empty."""
    return "" if cell.value is None and cell.data_type == "str" else cell.value


def _lacks_a_result(stored: list[list[Any]], typed: list[list[Any]]) -> bool:
    pairs = (pair for rows in zip(stored, typed, strict=True) for pair in zip(*rows, strict=True))
    return any(value is None and formula for value, formula in pairs)


def _single(path: Path, item: Input, value: Any) -> Any:
    if _is_blank(value):
        return None
    if not isinstance(item.kind, Choice):
        return value
    if word := item.kind.word_for(value):
        return word
    raise InputError(f"{path}: {item.name} is {value!r}. Choose from the list in its cell.")


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _without_unused_rows(template: Template, values: dict[str, Any]) -> dict[str, Any]:
    for item in template.inputs:
        if item.is_range:
            rows = values[item.name]
            values[item.name] = [[None if _is_blank(c) else c for c in row] for row in rows]
    lists = [item.name for item in template.inputs if item.rows]
    used = [n for name in lists for n, row in enumerate(values[name], 1) if row != [None]]
    length = max(used, default=0)
    return values | {name: (values[name] + [[None]] * length)[:length] for name in lists}
