"""Carries out the steps of `office.py`, one JSON line each, in a Python that has `uno`."""

import contextlib
import json
import re
import sys
import time
import traceback
from functools import cache

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.sheet import CellFlags, FormulaResult

CONTENTS = CellFlags.VALUE | CellFlags.DATETIME | CellFlags.STRING | CellFlags.FORMULA
IN_VALUES = 1
FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8", "pdf": "calc_pdf_Export"}


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while True:  # office.py ends this process when it has waited long enough
        with contextlib.suppress(NoConnectException, DisposedException):
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.getByName("/singletons/com.sun.star.frame.theDesktop")
        time.sleep(0.05)


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


@cache
def find(book, place):
    if book.NamedRanges.hasByName(place):
        return book.NamedRanges.getByName(place).getReferredCells()
    sheet, _, address = place.rpartition("!")
    if not re.fullmatch(r"[A-Z$]+\d+(:[A-Z$]+\d+)?", address):
        raise KeyError(f"{place} is neither a defined name nor an address")
    sheets = book.Sheets
    return (sheets.getByName(sheet.strip("'")) if sheet else sheets[0]).getCellRangeByName(address)


def put(area, rows):
    cells = [value for row in rows for value in row]
    if len(cells) > 1 and all(type(value) in (int, float) for value in cells):
        block = area.getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1)
        block.setData(tuple(tuple(map(float, row)) for row in rows))
        return
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if isinstance(value, bool):
                area.getCellByPosition(c, r).FormulaLocal = str(value).upper()
            elif isinstance(value, str):
                area.getCellByPosition(c, r).setString(value)
            elif value is not None:
                area.getCellByPosition(c, r).setValue(value)


def rows_of(area):
    failed = area.queryFormulaCells(FormulaResult.ERROR).Cells or ()
    rows = [list(row) for row in area.getDataArray()]
    corner = area.RangeAddress
    for gap in area.queryEmptyCells().RangeAddresses:
        for r in range(gap.StartRow, gap.EndRow + 1):
            for c in range(gap.StartColumn, gap.EndColumn + 1):
                rows[r - corner.StartRow][c - corner.StartColumn] = None
    for cell in failed:
        at = cell.CellAddress
        rows[at.Row - corner.StartRow][at.Column - corner.StartColumn] = {"#": cell.String}
    return rows


def in_calc_notation(formula):
    separators = {",": ";", ";": "|", "!": "."}
    return re.sub(r'"[^"]*"|[,;!]', lambda found: separators.get(found[0], found[0]), formula)


@cache
def letters(column):
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


class Steps:
    def __init__(self, desktop):
        self.desktop = desktop
        self.books = []

    def open(self, url):
        book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
        if book is None:
            raise OSError(f"LibreOffice could not open {url}")
        self.books.append(book)
        return len(self.books) - 1

    def quit(self):
        with contextlib.suppress(DisposedException):
            self.desktop.terminate()

    def close(self, book):
        book.close(True)

    def type(self, book, inputs):
        for place, content in inputs.items():
            area = find(book, place)
            if area.Spreadsheet.isProtected() and area.CellProtection.IsLocked:
                raise PermissionError(f"{place} is locked, so nobody could type there")
            area.clearContents(CONTENTS)
            put(area, content if isinstance(content, list) else [[content]])

    def fill(self, book, inputs):
        """Calc would otherwise calculate after each place."""
        book.enableAutomaticCalculation(False)
        try:
            self.type(book, inputs)
        finally:
            book.enableAutomaticCalculation(True)
        book.calculateAll()

    def enter(self, book, formulas):
        for place, formula in formulas.items():
            if formula.startswith("{"):
                find(book, place).setArrayFormula(in_calc_notation(formula[1:-1]))
            else:
                find(book, place).getCellByPosition(0, 0).setFormula(in_calc_notation(formula))

    def macro(self, book, name):
        frame = book.CurrentController.Frame
        frame.ContainerWindow.setVisible(True)  # a hidden workbook is never ThisComponent
        frame.activate()
        script = f"vnd.sun.star.script:Standard.{name}?language=Basic&location=application"
        book.ScriptProvider.getScript(script).invoke((), (), ())

    def recalculate(self, book):
        book.calculateAll()

    def read(self, book, places):
        if places is None:
            places = [name for name in book.NamedRanges.ElementNames if find(book, name)]
        found = {place: rows_of(find(book, place)) for place in places}
        return {
            place: rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
            for place, rows in found.items()
        }

    def shown(self, book, place):
        return find(book, place).getCellByPosition(0, 0).String

    def failures(self, book):
        found = []
        for sheet in book.Sheets:
            search = sheet.createSearchDescriptor()
            search.SearchString, search.SearchRegularExpression = r"\A#", True
            search.SearchType = IN_VALUES
            for cells in (sheet.queryFormulaCells(FormulaResult.ERROR), sheet.findAll(search)):
                found += cells.ElementNames if cells else ()
        return sorted(set(found))

    def cells(self, book, count):
        found = {}
        for sheet in list(book.Sheets)[:count]:
            cursor, name = sheet.createCursor(), sheet.Name
            cursor.gotoEndOfUsedArea(True)
            for r, row in enumerate(rows_of(cursor), 1):
                for c, value in enumerate(row):
                    if value is not None:
                        found[f"{name}!{letters(c)}{r}"] = value
        return found

    def save(self, book, url):
        book.storeToURL(url, properties(FilterName=FILTERS[url.rpartition(".")[2]]))


def main():
    steps = Steps(connect(sys.argv[1]))
    for line in sys.stdin:
        step, *arguments = json.loads(line)
        if step not in ("open", "quit"):
            arguments[0] = steps.books[arguments[0]]
        try:
            answer = [None, getattr(steps, step)(*arguments)]
        except Exception:
            answer = [traceback.format_exc(), None]
        print(json.dumps(answer), flush=True)


main()
