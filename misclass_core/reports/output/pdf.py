"""The report as a PDF: one A4 page where that can be done legibly."""

import io
from itertools import zip_longest
from typing import Any

from reportlab.lib.colors import white
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from misclass_core.messages import Message
from misclass_core.phrases import quoted, shortened
from misclass_core.reports import document
from misclass_core.reports.document import Chart, Content, Grid, Histogram, LineChart, Report
from misclass_core.reports.output.fonts import BOLD, PLAIN, Typesetter
from misclass_core.reports.output.pdf_charts import (
    ACCENT,
    ALERT,
    INK,
    MUTED,
    RULE,
    TINT,
    draw_histogram,
    draw_intervals,
    draw_lines,
    draw_periods,
)

_MARGIN = 44.0
_WIDTH = A4[0] - 2 * _MARGIN
_SCALES = (1.0, 0.92, 0.84)  # of the type, tried in turn to fit one page
_ROWS_ON_A_PAGE = 50
_ROWS_KEPT_TOGETHER = 15
_MOST_EVEN_COLUMNS = 6
_ROWS_IN_A_TABLE = 300  # ReportLab takes quadratic time to split a longer one
_LONGEST_CELL = 200
_ALL = ((0, 0), (-1, -1))


def write_pdf(report: Report) -> tuple[bytes, list[Message]]:
    """The file, and a warning if some letters could not be printed."""
    is_short = sum(len(grid.rows) for grid in report.body.grids) <= _ROWS_ON_A_PAGE
    attempts = (_Layout(report, scale).build() for scale in _SCALES if is_short)
    chosen = next((attempt for attempt in attempts if attempt.pages == 1), None)
    chosen = chosen or _Layout(report, _SCALES[0], warns_first=True).build()
    return chosen.content.getvalue(), chosen.print_warnings


class _Layout:
    def __init__(self, report: Report, scale: float, *, warns_first: bool = False) -> None:
        self._warns_first = warns_first  # so that no warning is buried on a later page
        self.content = io.BytesIO()
        self.pages = 0
        self.print_warnings: list[Message] = []
        self._report, self._scale = report, scale
        self._typesetter = Typesetter()
        self._gap = 11 * scale**3

    def build(self) -> "_Layout":
        report = self._report
        frame = Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN + 8, 0, 0, 0, 0)
        BaseDocTemplate(
            self.content,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=self._footer)],
            title=report.write(report.title),
            author=report.details["laboratory"][1],
            subject="",
            creator="misclass",
            lang=report.language,
        ).build(self._story())
        return self

    def _story(self) -> list[Flowable]:
        report, body = self._report, self._report.body
        title = self._text(report.title, 16, fontName=BOLD, textColor=white)
        answer = [self._text(sentence, 10.5) for sentence in report.write_all(body.answer)]
        story = [self._band([title], ACCENT), self._details(), self._space()]
        story += [self._band(answer, TINT), self._space()]
        results = [part for grid in body.grids for part in (*self._grid(grid), self._space())]
        results += [self._chart(chart) for chart in body.charts]
        remarks = self._text(" ".join(report.write_all(body.remarks)), 8)
        story += self._warnings() + results if self._warns_first else results + self._warnings()
        story += [self._heading(document.DATA), remarks, self._space()]
        method = self._text(" ".join([*report.write_all(body.methods), report.made_with]), 8)
        story.append(KeepTogether([self._heading(document.METHOD), method, self._signature()]))
        return story

    def _text(self, content: Content, size: float = 9, **style: Any) -> Paragraph:
        size *= self._scale
        style = {"fontName": PLAIN, "textColor": INK, "leading": 1.28 * size, **style}
        markup = self._typesetter.markup(self._report.write(content))
        bullet = "•" if "bulletFontSize" in style else None
        return Paragraph(markup, ParagraphStyle("", fontSize=size, **style), bulletText=bullet)

    def _space(self) -> Flowable:
        return Spacer(0, self._gap)

    def _heading(self, text: Message, colour: Any = ACCENT) -> Flowable:
        return self._text(text, fontName=BOLD, textColor=colour, spaceAfter=2, keepWithNext=True)

    def _band(self, paragraphs: list[Paragraph], colour: Any) -> Flowable:
        commands: list[Any] = [
            ("BACKGROUND", *_ALL, colour),
            *_padding(top=1, bottom=2, left=8, right=8),
            ("TOPPADDING", (0, 0), (0, 0), 7 * self._scale),
            ("BOTTOMPADDING", (0, -1), (0, -1), 8 * self._scale),
        ]
        return Table([[p] for p in paragraphs], [_WIDTH], style=commands, spaceAfter=2)

    def _details(self) -> Flowable:
        """A detail that was not given leaves a line to write on."""
        cells = [
            [self._text(label, 8, textColor=MUTED), self._text(shortened(text, _LONGEST_CELL))]
            for label, text in self._report.details.values()
        ]
        pairs = zip_longest(cells[::2], cells[1::2], fillvalue=["", ""])
        blanks = [(1 + 2 * (index % 2), index // 2) for index in range(len(cells))]
        commands: list[Any] = [
            *_padding(top=5 * self._scale, bottom=1.5, left=4, right=4),
            *(("LINEBELOW", cell, cell, 0.5, RULE) for cell in blanks),
        ]
        widths = [share * _WIDTH for share in (0.13, 0.37, 0.13, 0.37)]
        return Table([[*left, *right] for left, right in pairs], widths, style=commands)

    def _grid(self, grid: Grid) -> list[Flowable]:
        figures = len(grid.header) - 1
        figure_width = min(0.15, 0.72 / figures) * _WIDTH
        widths = [figure_width] * figures
        if figures > _MOST_EVEN_COLUMNS:
            columns = list(zip(*grid.rows, strict=True))[1:]
            texts = [map(self._report.write, column) for column in columns]
            widths = [max(50, 8 + max(stringWidth(t, BOLD, 9) for t in each)) for each in texts]
        widths.insert(0, _WIDTH - sum(widths))
        tables = [
            self._table(grid, range(start, min(start + _ROWS_IN_A_TABLE, len(grid.rows))), widths)
            for start in range(0, len(grid.rows), _ROWS_IN_A_TABLE)
        ]
        return [KeepTogether(tables)] if len(grid.rows) <= _ROWS_KEPT_TOGETHER else tables

    def _table(self, grid: Grid, rows: range, widths: list[float]) -> Flowable:
        header = [
            self._text(
                shortened(self._report.write(text)),
                8 if column else 9,
                fontName=BOLD,
                textColor=ACCENT,
                alignment=TA_RIGHT if column else TA_LEFT,
            )
            for column, text in enumerate(grid.header)
        ]
        cells: list[list[Any]] = [header]
        commands: list[Any] = [
            *_padding(top=2.2 * self._scale**3, bottom=2.2 * self._scale**3, left=4, right=4),
            ("FONT", *_ALL, PLAIN, 9 * self._scale, 11.5 * self._scale),
            ("TEXTCOLOR", *_ALL, INK),
            ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
            ("LINEBELOW", (0, 1), (-1, -1), 0.5, RULE),
            ("LINEBELOW", (0, 0), (-1, 0), 1, ACCENT),
        ]
        for line, index in enumerate(rows, 1):
            label, *figures = map(self._report.write, grid.rows[index])
            font = BOLD if index in grid.key_rows else PLAIN
            cells.append([self._text(shortened(label, _LONGEST_CELL), fontName=font), *figures])
            if font == BOLD:
                commands.append(("FONTNAME", (1, line), (-1, line), BOLD))
        return Table(cells, widths, style=commands, repeatRows=1)

    def _chart(self, chart: Chart) -> Flowable:
        report, height = self._report, 150 * self._scale**2
        if isinstance(chart, LineChart):
            picture = draw_lines(chart, report, _WIDTH, height)
        elif isinstance(chart, Histogram):
            picture = draw_histogram(chart, report, _WIDTH, 0.8 * height)
        elif chart.periods:
            picture = draw_periods(chart, report, _WIDTH, height)
        else:
            picture = draw_intervals(
                chart, report, lambda text: self._text(text, 8, alignment=TA_RIGHT), _WIDTH
            )
        return KeepTogether([self._heading(chart.title), picture, self._space()])

    def _warnings(self) -> list[Flowable]:
        """Called after the user's text has been set, when every unprintable letter is known."""
        texts = self._report.write_all(self._report.body.warnings)
        for text in texts:
            self._typesetter.markup(text)
        if self._typesetter.unprintable:
            warning = Message(
                "The PDF shows some letters as codes such as [U+4E2D], because no font on this "
                "computer can print them. The workbook (.xlsx) keeps them. Example: {text}.",
                text=quoted(min(self._typesetter.unprintable, key=len)),
            )
            self.print_warnings = [warning]
            texts.append(self._report.write(warning))
        items = [self._text(text, 8.5, leftIndent=9, bulletFontSize=8) for text in texts]
        return [self._heading(document.WARNINGS, ALERT), *items, self._space()] if items else []

    def _signature(self) -> Flowable:
        signer = self._report.details["veterinarian"][1]
        sign = self._report.write(document.SIGNATURE)
        labels = (document.PLACE_AND_DATE, "", f"{sign}: {shortened(signer)}" if signer else sign)
        commands: list[Any] = [("LINEABOVE", (c, 0), (c, 0), 0.6, MUTED) for c in (0, 2)]
        return Table(
            [[self._text(label, 8, textColor=MUTED) for label in labels]],
            [share * _WIDTH for share in (0.4, 0.1, 0.5)],
            style=commands,
            spaceBefore=38 * self._scale**2,
        )

    def _footer(self, canvas: Canvas, _: BaseDocTemplate) -> None:
        self.pages += 1
        if self.pages > 1:
            page = Message("{title}, page {page}", title=self._report.title, page=self.pages)
            canvas.setFont(PLAIN, 7.5)
            canvas.setFillColor(MUTED)
            canvas.drawRightString(A4[0] - _MARGIN, _MARGIN / 2, self._report.write(page))


def _padding(**sides: float) -> list[Any]:
    return [(f"{side.upper()}PADDING", *_ALL, points) for side, points in sides.items()]
