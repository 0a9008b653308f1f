"""Reports from a laboratory's sheet or a filled template. See docs/reference/command.md."""

from misclass_core.reports.document import Report
from misclass_core.reports.making import Source, make_report, open_source, save_report
from misclass_core.reports.output.text import write_json, write_summary
from misclass_core.reports.request import Request
from misclass_core.sheets import Question

__all__ = [
    "Question",
    "Report",
    "Request",
    "Source",
    "make_report",
    "open_source",
    "save_report",
    "write_json",
    "write_summary",
]
