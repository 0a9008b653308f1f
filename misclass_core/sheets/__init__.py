"""Reading a laboratory's file, in three steps: cells, a reading, and records.

    sheets = read_cells(path, progress)
    reading = read_sheets(sheets, Choices(by="Herd"))
    tests = make_records(reading)

The folders are the steps, each using only those before it: `cells`, `vocabulary`, `tables`,
`columns`, `rows` and `results`. `asking` alone decides whether a doubt stops the user.

This package knows no statistics and no report.
"""

from misclass_core.sheets.cells import read_cells
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.questions import Question
from misclass_core.sheets.reader import read_sheets
from misclass_core.sheets.reading import Reading
from misclass_core.sheets.records import Record, TestRecords, make_records, total

__all__ = [
    "Choices",
    "Question",
    "Reading",
    "Record",
    "TestRecords",
    "make_records",
    "read_cells",
    "read_sheets",
    "total",
]
