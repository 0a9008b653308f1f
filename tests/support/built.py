"""Each blank workbook is built once in a run, and parsed once in a process."""

import io
import os
import warnings
from functools import cache
from pathlib import Path

import openpyxl

from misclass_core.workbooks import build_workbook


def blank(name, *, standalone=False, language="en"):
    """The bytes of a template that holds its example."""
    path = Path(os.environ["MISCLASS_TEST_WORKBOOKS"], f"{name}-{standalone}-{language}.xlsx")
    if not path.exists():
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # XlsxWriter only warns when it leaves something out
            content = build_workbook(name, standalone=standalone, language=language)
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_bytes(content)
        draft.replace(path)
    return path.read_bytes()


@cache
def parsed(content, *, data_only=False):
    """As openpyxl reads it. Other tests get the same object, so change nothing in it."""
    return openpyxl.load_workbook(io.BytesIO(content), data_only=data_only)


def stored_results(content):
    """What is stored for each formula, by sheet number, row and column."""
    stored = parsed(content, data_only=True)
    return {
        (number, cell.row, cell.column): stored[sheet.title].cell(cell.row, cell.column).value
        for number, sheet in enumerate(parsed(content))
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    }
