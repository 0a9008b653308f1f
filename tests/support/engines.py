"""Two spreadsheet engines that run in this process, behind one interface.

A place is a sheet's number from 0, and a row and a column from 1. An error reads as its text.
"""

import io
import re
import tempfile
import zipfile
from pathlib import Path

import formulon
import ironcalc

LOCALES = ("en_US", "pt_BR", "es_ES")
_STORED_RESULT = re.compile(rb'(<c [^>]*?)(?: t="\w+")?>(<f[ >][^<]*</f>)<v>[^<]*</v>')


def rewritten(content, pattern, replacement):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w") as target:
        for part in source.namelist():
            target.writestr(part, re.sub(pattern, replacement, source.read(part)))
    return changed.getvalue()


def without_stored_results(content):
    """Each becomes an error, so that a formula that is not computed cannot pass."""
    return rewritten(content, _STORED_RESULT, rb'\1 t="e">\2<v>#N/A</v>')


class IronCalc:
    def __init__(self, model):
        self.model = model

    @classmethod
    def load(cls, content):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "book.xlsx")
            path.write_bytes(content)
            return cls(ironcalc.load_from_xlsx(str(path), "en", "UTC"))

    def sheets(self):
        return [sheet["name"] for sheet in self.model.get_worksheets_properties()]

    def names(self):
        return {each["name"]: each["formula"] for each in self.model.get_defined_name_list()}

    def put(self, place, value):
        if value is None:
            self.model.clear_cell_contents(*place)
        elif isinstance(value, bool):
            self.model.update_cell_with_bool(*place, value)
        elif isinstance(value, str):
            self.model.update_cell_with_text(*place, value)
        else:
            self.model.update_cell_with_number(*place, value)

    def enter(self, place, formula):
        self.model.set_user_input(*place, formula)

    def recalculate(self):
        self.model.evaluate()

    def __getitem__(self, place):
        return self.model.get_cell_value(*place)

    def is_error(self, place):
        return self.model.get_cell_type(*place) == ironcalc.CellType.ErrorValue


class Formulon:
    """The first in a process takes some seconds, to compile the engine."""

    def __init__(self, content, locale):
        # It does not know how Excel stores an optional parameter of a LAMBDA.
        self.book = formulon.Workbook.load(rewritten(content, rb"_xlop\.(\w+)", rb"[_xlpm.\1]"))
        self.locale = locale
        # Its profiles for a Mac were measured against Excel; those for Windows are estimates.
        self.book.set_excel_profile_id(f"mac-365-{locale}")

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.book.close()

    def sheets(self):
        return [self.book.sheet_name(number) for number in range(self.book.sheet_count())]

    def names(self):
        return {each.name: each.formula for each in self.book.iter_defined_names()}

    def put(self, place, value):
        if value is None:
            self.book.set_blank(*_from_zero(place))
        elif isinstance(value, bool):
            self.book.set_bool(*_from_zero(place), value)
        elif isinstance(value, str):
            self.book.set_text(*_from_zero(place), value)
        else:
            self.book.set_number(*_from_zero(place), value)

    def enter(self, place, formula):
        self.book.set_formula(*_from_zero(place), formula)

    def recalculate(self):
        self.book.recalc()

    def __getitem__(self, place):
        value = self.book.get_value(*_from_zero(place))
        if value.error_code is None:
            return value.to_python()
        return self.book.get_display_text(*_from_zero(place))[0]


def _from_zero(place):
    sheet, row, column = place
    return sheet, row - 1, column - 1
