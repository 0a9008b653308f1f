"""The summary for the terminal, and the JSON."""

import json
import math
import textwrap
from typing import Any

from misclass_core import __version__
from misclass_core.messages import Message
from misclass_core.phrases import shortened, with_advice
from misclass_core.reports.document import DATA, WARNINGS, Grid, Report

_WIDTH = 100
_MOST_ROWS = 30
_ANIMALS = "positive_animals"


def write_summary(report: Report) -> str:
    body = report.body
    blocks = [
        "\n".join([report.write(report.title), *_details(report)]),
        "\n".join(_wrapped(sentence) for sentence in report.write_all(body.answer)),
        *(_aligned(report, grid) for grid in body.grids + body.printed_lists),
    ]
    for heading, messages in ((WARNINGS, _warnings(report)), (DATA, body.remarks)):
        if messages:
            items = (_wrapped(text, "- ") for text in report.write_all(messages))
            blocks.append("\n".join([report.write(heading), *items]))
    return "\n\n".join(blocks)


def _details(report: Report) -> list[str]:
    details = report.details.values()
    return [f"{report.write(label)}: {shortened(text)}" for label, text in details if text]


def write_json(report: Report) -> str:
    body = report.body
    content = {
        "groups": [],
        **body.data,
        "title": report.write(report.title),
        "details": {name: text or None for name, (_, text) in report.details.items()},
        "answer": report.write_all(body.answer),
        "warnings": report.write_all(_warnings(report)),
        "language": report.language,
        "version": __version__,
    }
    if not content.get(_ANIMALS):
        return json.dumps(_finite(content), indent=2, allow_nan=False)
    # A line for each animal is easier to read, and several times quicker to write.
    animals = ",\n    ".join(map(json.dumps, content.pop(_ANIMALS)))
    rest = json.dumps(_finite(content), indent=2, allow_nan=False).removesuffix("\n}")
    return f'{rest},\n  "{_ANIMALS}": [\n    {animals}\n  ]\n}}'


def _warnings(report: Report) -> list[Message]:
    """Whoever reads these typed the command, and can use the advice on flags."""
    return [with_advice(warning) for warning in report.body.warnings]


def _finite(value: Any) -> Any:
    """JSON has no infinity; the worksheet functions write it as text too."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return "Inf" if value == math.inf else "-Inf" if value == -math.inf else value


def _wrapped(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return textwrap.fill(
        text, _WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False
    )


def _aligned(report: Report, grid: Grid) -> str:
    rows = [[shortened(report.write(c)) for c in r] for r in (grid.header, *grid.rows[:_MOST_ROWS])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if n < grid.labels else str.rjust for n in range(len(widths))]
    lines = [
        "  ".join(
            pad(text, width) for pad, text, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]
    if len(grid.rows) > _MOST_ROWS:
        rest = len(grid.rows) - _MOST_ROWS
        more = Message("More rows in the PDF, workbook or JSON: {rest:count}.", rest=rest)
        lines.append(report.write(more))
    return "\n".join(lines + ([_wrapped(report.write(grid.note))] if grid.note else []))
