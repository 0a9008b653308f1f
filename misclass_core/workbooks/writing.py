"""Writing an edition as an .xlsx file, each formula with its result."""

import io
import re
import zipfile
from datetime import date, datetime
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from misclass_core.messages import Message
from misclass_core.workbooks import charts, layout, looks, marks
from misclass_core.workbooks.calculation import Calculation
from misclass_core.workbooks.declaration import Chart, Input, Ref, Remark
from misclass_core.workbooks.formula.syntax import with_addresses
from misclass_core.workbooks.kinds import Choice, Number
from misclass_core.workbooks.layout import Placed, Sheet

_A4 = 9
_ROWS_SHOWN = 50  # of a list
_CREATED = datetime(2026, 1, 1)  # fixed, so that the same inputs give the same bytes
_EMPTY_RESULT = re.compile(rb"(<c [^>]*)(><f>[^<]*</f><v></v>)")


def write_workbook(calculation: Calculation) -> bytes:
    stream = io.BytesIO()
    options = {"in_memory": True, "default_format_properties": {"font_name": "Calibri"}}
    with xlsxwriter.Workbook(stream, options) as book:
        _Writer(book, calculation).write()
    return _mended(stream)


class _Writer:
    def __init__(self, book: Any, calculation: Calculation) -> None:
        self.book = book
        self.calculation = calculation
        self.edition = edition = calculation.edition
        self.language = edition.language
        self.form, self.working = layout.form_sheet(edition), layout.working_sheet(edition)
        self.formats: dict[tuple[str, str], Any] = {}
        self.places = {
            ref: (sheet, placed)
            for sheet in (self.form, self.working)
            for placed in sheet.placed
            if (ref := placed.box.ref)
        }
        self.input_at = {
            ref: item for item in edition.inputs.values() for row in item.refs for ref in row
        }

    def write(self) -> None:
        title = self.edition.template.title.render(self.language)
        self.book.set_properties({"title": title, "created": _CREATED})
        form = self._write_sheet(self.form)
        # An empty print area keeps the working out of a PDF of the whole workbook.
        self._write_sheet(self.working).print_area(self.working.end, 0, self.working.end, 1)
        self._guide_the_user(form)
        for name in self.edition.public:
            self.book.define_name(self._defined_name(name), self._range(name))
        # XlsxWriter has no public way to hide a name: the last item is its "hidden" flag.
        self.book.defined_names += [
            [marks.VERSION_NAME, -1, str(self.edition.template.format), True],
            [marks.LANGUAGE_NAME, -1, f'"{self.language}"', True],
        ]

    def _write_sheet(self, sheet: Sheet) -> Any:
        page = self.book.add_worksheet(sheet.name)
        for column, width in enumerate(sheet.widths):
            page.set_column_pixels(column, column, width)
        for row in range(sheet.end):
            page.set_row_pixels(row, sheet.heights.get(row, layout.ROW_HEIGHT))
        for placed in sheet.placed:
            self._write_box(page, sheet, placed)
        page.hide_gridlines(2)
        page.set_paper(_A4)
        page.set_landscape()
        page.set_margins(0.4, 0.4, 0.5, 0.5)
        page.center_horizontally()
        is_long = sheet is self.working or self.edition.template.below
        page.fit_to_pages(1, 0 if is_long else 1)
        page.protect("", {"format_columns": True, "format_rows": True})
        return page

    def _write_box(self, page: Any, sheet: Sheet, placed: Placed) -> None:
        content, row, column = placed.box.content, placed.row, placed.column
        if isinstance(content, Chart):
            drawn = charts.draw(self.book, content, self._range, self._each_cell, self.language)
            width = sum(sheet.widths[column : column + placed.width])
            drawn.set_size({"width": width, "height": placed.box.height * layout.ROW_HEIGHT - 2})
            title = content.y_title.render(self.language)
            page.insert_chart(row, column, drawn, {"y_offset": 1, "description": title})
            return
        ref = placed.box.ref
        look = self._format(placed.box.look, self._style(ref))
        if placed.width > 1:
            page.merge_range(row, column, row, column + placed.width - 1, "", look)
        if ref and ref not in self.input_at:
            formula = with_addresses(
                self.edition.formulas[ref.symbol], lambda symbol: self._address(symbol, ref)
            )
            page.write_formula(row, column, formula, look, self.calculation.cell(ref))
        elif isinstance(content, Message):
            page.write_string(row, column, content.render(self.language), look)
        elif isinstance(content, Remark):
            page.write_string(row, column, content.text, look)
        else:
            _write_value(page, placed, self.calculation.cell(ref) if ref else content, look)

    def _style(self, ref: Ref | None) -> str:
        if ref is None:
            return "text"
        if ref in self.input_at:
            return self.input_at[ref].kind.style
        return self.edition.steps[ref.symbol].style

    def _format(self, look: str, style: str) -> Any:
        if (look, style) not in self.formats:
            number = {"num_format": looks.number_format(style, self.language)}
            if style == "date":
                number["align"] = "left"
            self.formats[look, style] = self.book.add_format(
                looks.BASE | looks.LOOKS[look] | number
            )
        return self.formats[look, style]

    def _defined_name(self, name: str) -> str:
        return f"{self.edition.template.name}_{name}"

    def _address(self, symbol: str, within: Ref) -> str:
        meant = self.edition.resolve(symbol, within)
        if not isinstance(meant, Ref | list):
            return f"{meant:g}"
        name = symbol.partition(".")[0]
        is_in_a_list = isinstance(meant, Ref) and bool(self.edition.lengths.get(name))
        if name in self.edition.public and not is_in_a_list:
            return self._defined_name(name)
        refs = meant if isinstance(meant, list) else [[meant]]
        return self._cells(refs, seen_from=self.places[within][0], fixed=not is_in_a_list)

    def _cells(self, refs: list[list[Ref]], seen_from: Sheet | None, fixed: bool = True) -> str:
        corners = [self.places[ref] for ref in dict.fromkeys((refs[0][0], refs[-1][-1]))]
        cells = ":".join(xl_rowcol_to_cell(at.row, at.column, fixed, fixed) for _, at in corners)
        sheet = corners[0][0]
        return cells if sheet is seen_from else f"'{sheet.name}'!{cells}"

    def _range(self, name: str) -> str:
        return "=" + self._cells(self.edition.refs(name), seen_from=None)

    def _each_cell(self, name: str) -> list[str]:
        return ["=" + self._cells([row], seen_from=None) for row in self.edition.refs(name)]

    def _guide_the_user(self, page: Any) -> None:
        for item in self.edition.inputs.values():
            if rules := self._validation(item):
                page.data_validation(self._cells(item.refs, self.form, fixed=False), rules)
        at = self.places[Ref("sentence")][1]
        # No method is named until there is an answer. Google Sheets cannot look at another sheet.
        prompt = {"type": "formula", "format": self.book.add_format(looks.PROMPT)}
        method = self._cells([[Ref("method_note")]], self.form)
        page.conditional_format(
            at.row, at.column, at.row, at.column, prompt | {"criteria": f'={method}=""'}
        )
        first = next(item for item in self.edition.inputs.values() if item.required)
        start = self.places[first.refs[0][0]][1]
        if start.row < self.places[Ref("sentence")][1].row:
            page.set_selection(start.row, start.column, start.row, start.column)
        if self.edition.template.below:
            self._print_rows_in_use(page)
        else:
            page.print_area(0, 0, self.form.end - 1, len(self.form.widths) - 1)

    def _print_rows_in_use(self, page: Any) -> None:
        """Excel follows a print area that is a formula. LibreOffice prints every row that shows."""
        length = len(self.edition.template.below) - 1
        first = self.form.end - 1 - length
        page.repeat_rows(first - 1)
        for row in range(max(_ROWS_SHOWN, int(self.calculation["last_row"])), length):
            page.set_row_pixels(first + row, layout.ROW_HEIGHT, None, {"hidden": True})
        edge = xl_col_to_name(len(self.form.widths) - 1)
        sheet, last = f"'{self.form.name}'", self._cells([[Ref("last_row")]], seen_from=None)
        corner = f"INDEX({sheet}!${edge}${first + 1}:${edge}${first + length},{last})"
        self.book.defined_names.append(["_xlnm.Print_Area", 0, f"{sheet}!$A$1:{corner}", False])

    def _validation(self, item: Input) -> dict[str, Any] | None:
        kind = item.kind
        if isinstance(kind, Choice):
            rules = {"validate": "list", "source": list(kind.shown(self.language).values())}
        elif isinstance(kind, Number):
            rules = {"validate": "integer" if kind.whole else "decimal", "criteria": "between"}
            rules |= {"minimum": f"{kind.low:.10G}", "maximum": f"{kind.high:.10G}"}
        else:
            return None
        wrong = Message("{label}: {rule}.", label=item.label, rule=kind.rule)
        rules["error_message"] = wrong.render(self.language)
        if item.help:
            rules["input_message"] = item.help.render(self.language)
        return rules


def _write_value(page: Any, placed: Placed, value: Any, look: Any) -> None:
    """Never through `write`, which would turn a user's "=1+1" into a formula."""
    if isinstance(value, str) and value.startswith("<r>"):
        value = f" {value}"  # XlsxWriter would take it for the XML of formatted text
    if value is None:
        method = page.write_blank
    elif isinstance(value, str):
        method = page.write_string
    elif isinstance(value, bool):
        method = page.write_boolean
    else:
        method = page.write_datetime if isinstance(value, date) else page.write_number
    method(placed.row, placed.column, value, look)


def _mended(stream: io.BytesIO) -> bytes:
    """What XlsxWriter has no option for."""
    mended = io.BytesIO()
    with zipfile.ZipFile(stream) as source, zipfile.ZipFile(mended, "w") as target:
        for part in source.infolist():
            content = source.read(part)
            if part.filename.startswith("xl/worksheets/sheet"):
                # It stores a result of "" as no result at all, which a preview may show as 0.
                content = _EMPTY_RESULT.sub(rb'\1 t="str"\2', content)
            elif part.filename == "xl/workbook.xml":
                # A form saved beside the add-in links to it, and would ask a colleague about that.
                content = content.replace(b"<workbookPr ", b'<workbookPr updateLinks="never" ')
            target.writestr(part, content)
    return mended.getvalue()
