"""Drawing a declared chart."""

from collections.abc import Callable
from typing import Any

from misclass_core.figures import Language
from misclass_core.workbooks.declaration import Chart, Names, Series
from misclass_core.workbooks.looks import ACCENT, ALERT, MUTED, RULE

_FONT = {"name": "Calibri", "size": 9, "color": MUTED, "bold": False}
_NO_MARKER = {"marker": {"type": "none"}}


def _dots(colour: str, size: int) -> dict[str, Any]:
    paint = {"color": colour}
    marker = {"type": "circle", "size": size, "fill": paint, "border": paint}
    return {"line": {"none": True}, "marker": marker}


_SERIES_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"line": {"color": ACCENT, "width": 2}, **_NO_MARKER},
    "second_line": {"line": {"color": "#D98324", "width": 2}, **_NO_MARKER},
    "guide": {"line": {"color": MUTED, "width": 1, "dash_type": "dash"}, **_NO_MARKER},
    "unseen": {"line": {"none": True}, **_NO_MARKER},
    "point": _dots(ALERT, 8),
    "points": _dots(ACCENT, 5),
}


def draw(
    book: Any,
    chart: Chart,
    range_of: Callable[[str], str],
    cells_of: Callable[[str], list[str]],
    language: Language,
) -> Any:
    drawn = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for series in chart.series:
        drawn.add_series(_series(series, range_of, language))
    if isinstance(chart.x_title, Names):
        _add_names(drawn, chart.x_title, cells_of)
        across = {"label_position": "none", "major_tick_mark": "none"}
    else:
        across = {"name": chart.x_title.render(language)}
    drawn.set_x_axis(_axis(grid=False) | across | dict(chart.x_axis))
    shares = {"name": chart.y_title.render(language), "min": 0, "num_format": "0%"}
    drawn.set_y_axis(_axis(grid=True) | shares | dict(chart.y_axis))
    drawn.set_title({"none": True})
    drawn.set_legend({"position": chart.legend, "font": _FONT})
    drawn.set_chartarea({"border": {"none": True}})
    return drawn


def _series(series: Series, range_of: Callable[[str], str], language: Language) -> dict[str, Any]:
    name = series.name
    options: dict[str, Any] = {
        "name": range_of(name) if isinstance(name, str) else name.render(language),
        "categories": range_of(series.x),
        "values": range_of(series.y),
        **_SERIES_LOOKS[series.look],
    }
    if series.below:
        options["y_error_bars"] = {
            "type": "custom",
            "minus_values": range_of(series.below),
            "plus_values": range_of(series.above),
            "line": {"color": options["marker"]["fill"]["color"], "width": 1},
        }
    return options


def _add_names(drawn: Any, names: Names, cells_of: Callable[[str], list[str]]) -> None:
    """An axis of categories would keep room for every empty row. So each name is that of a series
    of one unseen point, which follows its cell in every program.
    """
    label = {"series_name": True, "position": "below", "font": _FONT | {"rotation": -90}}
    for text, x, y in zip(*map(cells_of, (names.text, names.x, names.y)), strict=True):
        point = {"name": text, "categories": x, "values": y, "data_labels": label}
        drawn.add_series(point | _SERIES_LOOKS["unseen"])
    drawn.set_plotarea({"layout": {"x": 0.09, "y": 0.04, "width": 0.89, "height": 0.63}})


def _axis(*, grid: bool) -> dict[str, Any]:
    return {
        "name_font": _FONT,
        "num_font": _FONT,
        "line": {"color": RULE},
        "crossing": "min",
        "major_gridlines": {"visible": grid, "line": {"color": RULE, "width": 0.5}},
    }
