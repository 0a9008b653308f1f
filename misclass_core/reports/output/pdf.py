"""The report as a PDF: one A4 page to sign, and after it whatever is too long for that."""

import io
from collections.abc import Sequence
from itertools import islice, product, zip_longest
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
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from misclass_core.messages import Message
from misclass_core.phrases import listed, quoted, shortened
from misclass_core.reports import document
from misclass_core.reports.document import (
    Chart,
    Content,
    Grid,
    Histogram,
    LineChart,
    Report,
    Section,
)
from misclass_core.reports.output.fonts import BOLD, PLAIN, Typesetter, is_western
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
_ROWS_IN_A_TABLE = 300  # ReportLab takes quadratic time to split a longer one
_LONGEST_CELL = 200
_ALL = ((0, 0), (-1, -1))
_Part = Grid | Chart


def write_pdf(report: Report) -> tuple[bytes, list[Message]]:
    """The file, and a warning if some letters could not be printed."""
    layout = _Layout(report, _SCALES[0], report.body.printed_lists, warns_first=True)
    for later, scale in product(_ways_to_shorten(report.body), _SCALES):
        if _Layout(report, scale, later).build(with_later=False).pages == 1:
            layout = _Layout(report, scale, later)
            break
    return layout.build(with_later=True).content.getvalue(), layout.print_warnings


def _ways_to_shorten(body: Section) -> list[list[_Part]]:
    """The parts that may follow the signed page, least first."""
    lists, charts = body.printed_lists, body.charts
    long = [grid for grid in body.grids if len(grid.rows) > _ROWS_KEPT_TOGETHER]
    ways: list[list[_Part]] = [
        [],
        [*lists],
        [*charts[1:], *lists],
        [*long, *charts[1:], *lists],
        [*long, *charts, *lists],
    ]
    return [
        later
        for later in {len(way): way for way in ways}.values()
        if sum(len(g.rows) for g in body.grids + lists if not _is_among(g, later))
        <= _ROWS_ON_A_PAGE
    ]


def _is_among(part: _Part, parts: Sequence[_Part]) -> bool:
    return any(part is each for each in parts)


class _Layout:
    """The parts in `later` follow the signature, from a new page."""

    def __init__(
        self, report: Report, scale: float, later: Sequence[_Part], *, warns_first: bool = False
    ) -> None:
        self._warns_first = warns_first  # so that no warning is buried on a later page
        self.content = io.BytesIO()
        self.pages = 0
        self.print_warnings: list[Message] = []
        self._report, self._scale, self._later = report, scale, later
        self._typesetter = Typesetter()
        self._gap = 11 * scale**3

    def build(self, *, with_later: bool) -> "_Layout":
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
        ).build(self._story(with_later=with_later))
        return self

    def _story(self, *, with_later: bool) -> list[Flowable]:
        report, body = self._report, self._report.body
        title = self._text(report.title, 16, fontName=BOLD, textColor=white)
        answer = [self._text(sentence, 10.5) for sentence in report.write_all(body.answer)]
        story = [self._band([title], ACCENT), self._details(), self._space()]
        story += [self._band(answer, TINT), self._space()]
        results, lists = (
            self._parts([part for part in parts if not _is_among(part, self._later)])
            for parts in (body.grids + body.charts, body.printed_lists)
        )
        after = self._parts(self._later) if with_later else []
        if self._later:
            names = dict.fromkeys(report.write(self._name(part)) for part in self._later)
            follows = Message("On the following pages: {parts}.", parts=listed([*names], most=4))
            results += [self._text(follows, 8.5, textColor=MUTED), self._space()]
        remarks = self._text(" ".join(report.write_all(body.remarks)), 8)
        story += self._warnings() + results if self._warns_first else results + self._warnings()
        story += [*lists, self._heading(document.DATA), remarks, self._space()]
        method = self._text(" ".join([*report.write_all(body.methods), report.made_with]), 8)
        story.append(KeepTogether([self._heading(document.METHOD), method, self._signature()]))
        return [*story, PageBreak(), *after] if after else story

    def _name(self, part: _Part) -> Message:
        if not isinstance(part, Grid):
            return Message("charts")
        if _is_among(part, self._report.body.lists):
            return Message("the list of animals")
        return Message("the table {title}", title=quoted(self._report.write(part.header[0])))

    def _parts(self, parts: Sequence[_Part]) -> list[Flowable]:
        return [
            flowable
            for part in parts
            for flowable in (self._grid(part) if isinstance(part, Grid) else [self._chart(part)])
        ]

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
        texts = [[shortened(self._report.write(c), _LONGEST_CELL) for c in r] for r in grid.rows]
        widths = self._widths(grid, texts)
        tables = [
            self._table(
                grid, dict(islice(enumerate(texts), start, start + _ROWS_IN_A_TABLE)), widths
            )
            for start in range(0, len(texts), _ROWS_IN_A_TABLE)
        ]
        if grid.note:
            tables.append(self._text(grid.note, 8, textColor=MUTED, spaceBefore=2))
        return [
            *([KeepTogether(tables)] if len(texts) <= _ROWS_KEPT_TOGETHER else tables),
            self._space(),
        ]

    def _widths(self, grid: Grid, texts: list[list[str]]) -> list[float]:
        """Figures get even columns while there is room, and the labels share what is left."""
        needs = [
            min(max(self._width_of(text) for text in (*cells, *words)), _WIDTH / 3)
            for heading, *cells in zip(grid.header, *texts, strict=True)
            for words in [self._report.write(heading).split()]
        ]
        labels, figures = needs[: grid.labels], needs[grid.labels :]
        even = [max(need, min(0.15, 0.72 / len(figures)) * _WIDTH) for need in figures]
        figures = even if sum(labels) + sum(even) <= _WIDTH else figures
        squeeze = min((_WIDTH - min(sum(labels), _WIDTH / 6)) / sum(figures), 1)
        left = _WIDTH - squeeze * sum(figures)
        return [left * need / sum(labels) for need in labels] + [squeeze * w for w in figures]

    def _width_of(self, text: str) -> float:
        return stringWidth(text, BOLD, 9 * self._scale) + 9

    def _table(self, grid: Grid, rows: dict[int, list[str]], widths: list[float]) -> Flowable:
        sides = [TA_LEFT if column < grid.labels else TA_RIGHT for column in range(len(widths))]
        header = [
            self._text(
                shortened(self._report.write(text), 90),
                8 if column else 9,
                fontName=BOLD,
                textColor=ACCENT,
                alignment=sides[column],
            )
            for column, text in enumerate(grid.header)
        ]
        cells: list[list[Any]] = [header]
        commands: list[Any] = [
            *_padding(top=2.2 * self._scale**3, bottom=2.2 * self._scale**3, left=4, right=4),
            ("FONT", *_ALL, PLAIN, 9 * self._scale, 11.5 * self._scale),
            ("TEXTCOLOR", *_ALL, INK),
            ("ALIGN", (grid.labels, 0), (-1, -1), "RIGHT"),
            ("LINEBELOW", (0, 1), (-1, -1), 0.5, RULE),
            ("LINEBELOW", (0, 0), (-1, 0), 1, ACCENT),
        ]
        for line, (index, texts) in enumerate(rows.items(), 1):
            font = BOLD if index in grid.key_rows else PLAIN
            cells.append(
                [
                    text  # which is quicker, but can neither wrap nor borrow a letter
                    if is_western(text) and self._width_of(text) <= width + 0.01
                    else self._text(text, fontName=font, alignment=side)
                    for text, width, side in zip(texts, widths, sides, strict=True)
                ]
            )
            if font == BOLD:
                commands.append(("FONTNAME", (0, line), (-1, line), BOLD))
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
