"""A form in one of `support.engines`, filled in and read by its fields' names."""

from openpyxl.utils.cell import range_to_tuple

from workbooks.core import cells_of


class Form:
    def __init__(self, engine, name):
        self.engine, sheets = engine, engine.sheets()
        self.places = {
            field.removeprefix(f"{name}_"): _places(sheets, address)
            for field, address in engine.names().items()
            if field.startswith(f"{name}_")
        }

    def run(self, inputs):
        for field, value in inputs.items():
            places, values = cells_of(self.places[field]), cells_of(value)
            for place, cell in zip(places, values + [None] * len(places), strict=False):
                self.engine.put(place, cell)
        self.engine.recalculate()
        return {field: self._read(places) for field, places in self.places.items()}

    def _read(self, places):
        return list(map(self._read, places)) if isinstance(places, list) else self.engine[places]


def _places(sheets, address):
    sheet, (left, top, right, bottom) = range_to_tuple(address)
    rows = [
        [(sheets.index(sheet), row, column) for column in range(left, right + 1)]
        for row in range(top, bottom + 1)
    ]
    return rows if ":" in address else rows[0][0]
