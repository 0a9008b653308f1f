"""Dates in periods, amounts in classes, and the trend."""

import datetime
import math

import pytest

from misclass_core.formulas import CATALOGUE
from misclass_core.messages import InputError
from misclass_core.reports.grouping import usual_grouping
from reports.sheets import answered, asked, figures, report_of, save_csv, save_xlsx, warned

DAYS = [datetime.date(2026, 1, 3), datetime.date(2025, 11, 28), datetime.date(2026, 1, 15)]
MONTHLY = {"by": "When", "period": "month"}


def sheet(folder, cells, save=save_csv):
    rows = [[f"A{n}", cell, "neg" if n % 3 else "pos"] for n, cell in enumerate(cells)]
    return save(folder, [["Animal", "When", "Result"], *rows])


def sizes(data):
    return [(group["name"], group["tested"]) for group in data["groups"]]


@pytest.mark.parametrize(
    "form",
    ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y-%m-%d %H:%M", "%Y-%m-%dT08:30", "%Y/%m/%d", "%Y%m%d",
     "%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%a %d/%m/%Y", "%b-%y", "%m/%Y", "%Y-%m", "%B %Y"],
)  # fmt: skip
def test_dates_as_people_type_them(tmp_path, form):
    path = sheet(tmp_path, [day.strftime(form) for day in DAYS])
    assert sizes(figures(path, **MONTHLY)) == [("2025-11", 1), ("2026-01", 2)]


@pytest.mark.parametrize(
    "cells",
    [
        DAYS,
        [46025, 45989, 46037.5],
        ["3 de janeiro de 2026", "28/nov/25", "15 ene. 2026"],
        [DAYS[0], "28/11/2025", "15/1/26"],
    ],
)
def test_dates_in_a_workbook(tmp_path, cells):
    path = sheet(tmp_path, cells, save_xlsx)
    assert sizes(figures(path, **MONTHLY)) == [("2025-11", 1), ("2026-01", 2)]


@pytest.mark.parametrize(
    ("period", "names"),
    [
        ("week", ["2025-W48", "2026-W01", "2026-W03"]),
        ("quarter", ["2025-Q4", "2026-Q1"]),
        ("year", ["2025", "2026"]),
    ],
)
def test_the_other_periods(tmp_path, period, names):
    data = figures(sheet(tmp_path, DAYS), by="When", period=period)
    assert [name for name, _ in sizes(data)] == names


def test_day_and_month_are_asked_about_only_where_it_matters(tmp_path):
    path = sheet(tmp_path, ["03/04/2026", "05/04/2026", "05/06/2026"])
    assert "--date-order" in asked(path, **MONTHLY).render()
    assert sizes(answered(path, "dmy", **MONTHLY)) == [("2026-04", 2), ("2026-06", 1)]
    assert sizes(answered(path, "mdy", **MONTHLY)) == [("2026-03", 1), ("2026-05", 2)]
    assert sizes(figures(path, by="When", period="year")) == [("2026", 3)]


def test_dates_that_contradict_an_order(tmp_path):
    assert asked(sheet(tmp_path, ["13/04/2026", "04/13/2026"]), **MONTHLY).field == "date_order"
    with pytest.raises(InputError, match=r'"13/04/2026" .* is no date if the month comes first'):
        figures(sheet(tmp_path, ["13/04/2026", "01/04/2026"]), **MONTHLY, date_order="mdy")


def test_a_short_year_that_may_come_first_is_asked_about(tmp_path):
    path = sheet(tmp_path, ["25-12-03", "25-12-19", "26-01-07", "26-01-28", "26-02-11"])
    assert "ymd" in asked(path, **MONTHLY).choices
    data = figures(path, **MONTHLY, date_order="ymd")
    assert sizes(data) == [("2025-12", 2), ("2026-01", 2), ("2026-02", 1)]
    day_first = sheet(tmp_path, ["03-12-25", "19-12-25", "07-01-26", "28-01-26", "11-02-26"])
    assert sizes(figures(day_first, **MONTHLY)) == sizes(data)


def test_faulty_dates_are_named(tmp_path):
    data = figures(sheet(tmp_path, [*DAYS * 3, "31/02/2026", "", "2062-01-05"]), **MONTHLY)
    assert sizes(data)[-2:] == [("2062-01", 1), (None, 2)]
    assert warned(data, '"31/02/2026", "" (rows 11, 12)')
    assert warned(data, "no date between 2026-01 and 2062-01")
    swapped = ["2026-03-01", "2026-07-01", "2026-11-01", "13/01/2026", "20/01/2026", "28/01/2026"]
    assert warned(figures(sheet(tmp_path, swapped), **MONTHLY), "probably swapped")


@pytest.mark.parametrize(
    ("cells", "period", "words"),
    [
        (["Jan 15", "Jan 22", "Feb 12"], "month", "dates with their years"),
        (["north", "south", "east"], "month", "dates with their years"),
        (["2026-01", "2026-02", "2026-03"], "week", "Choose a longer period"),
    ],
)
def test_a_column_that_does_not_give_the_period(tmp_path, cells, period, words):
    with pytest.raises(InputError, match=words):
        figures(sheet(tmp_path, cells), by="When", period=period)


def test_the_trend_counts_the_months_that_have_no_results(tmp_path):
    """The odds are 1/8, 1/4 and, two months later, 1: they double each month."""
    rows = [["2026-01", 90, 10], ["2026-02", 100, 20], ["2026-04", 100, 50]]
    path = save_csv(tmp_path, [["When", "Tested", "Positive"], *rows])
    data = figures(path, **MONTHLY)
    assert data["trend"]["odds_ratio"]["estimate"] == pytest.approx(2)
    assert "the prevalence rose" in data["answer"][0]
    [chart] = report_of(path, **MONTHLY).body.charts
    assert chart.periods == ["2026-01", "2026-02", "2026-03", "2026-04"]


@pytest.mark.parametrize("unit", ["Herd", "Cow"])
def test_the_trend_allows_for_herds_and_for_repeated_tests_of_an_animal(tmp_path, unit):
    rows = [
        [f"C{cow}", f"2026-{month:02}-{day}", "pos" if (cow * day) % 9 > month else "neg"]
        for cow in range(24)
        for month in range(1, 7)
        for day in (14, 28)
    ]
    path = save_csv(tmp_path, [[unit, "When", "Result"], *rows])
    data = figures(path, **MONTHLY, **({"replicates": "separate"} if unit == "Cow" else {}))
    units, months, results = ([[f(row)] for row in rows] for f in PARTS)
    expected = CATALOGUE["ODDS_RATIO_ADJUSTED"](results, months, 1, 1, "ci", None, units)
    assert [[*data["trend"]["odds_ratio"].values()]] == [pytest.approx(expected[0])]
    assert "the prevalence fell" in data["answer"][0]
    assert ("results, from 24 animals" in " ".join(data["answer"])) == (unit == "Cow")


PARTS = (lambda row: row[0], lambda row: int(row[1][5:7]), lambda row: int(row[2] == "pos"))


@pytest.mark.parametrize(
    ("cells", "classes", "expected"),
    [
        ([36, 11.9, 12, 35, 80], "When=12,36", [("< 12", 1), ("12 – < 36", 2), ("≥ 36", 2)]),
        (["0,4", "1,5", "0,5"], "when=0,5;1,5", [("< 0,5", 1), ("0,5 – < 1,5", 1), ("≥ 1,5", 1)]),
        (
            ["8 months", "1 month", "30 months", "2 years"],
            "12",
            [("< 12", 2), ("≥ 12", 1), (None, 1)],
        ),
        (["<6", "7", "20", ">60", "<24"], "When=12", [("< 12", 2), ("≥ 12", 2), (None, 1)]),
    ],
)
def test_classes(tmp_path, cells, classes, expected):
    assert sizes(figures(sheet(tmp_path, cells), by="When", classes=(classes,))) == expected


@pytest.mark.parametrize(
    ("classes", "words"),
    [
        ("When=36,12", "not rising numbers"),
        ("When=0,5,1,5", "with decimal commas"),
        ("When=", "not rising numbers"),
        ("Weight=12", "names none of the columns"),
    ],
)
def test_faulty_classes(tmp_path, classes, words):
    with pytest.raises(InputError, match=words):
        figures(sheet(tmp_path, [1, 20, 40]), by="When", classes=(classes,))


def test_periods_and_classes_serve_as_factors_and_exposures(tmp_path):
    path = sheet(tmp_path, range(60))
    [factor] = figures(path, factors=("When",), classes=("When=10,50",))["factors"]
    assert [level["tested"] for level in factor["levels"]] == [10, 40, 10]
    split = figures(path, exposure="When", classes=("When=10",), exposed=("≥ 10",))
    assert split["association"]["table"] == [[16, 34], [4, 6]]
    path = sheet(tmp_path, [DAYS[1] + datetime.timedelta(n) for n in range(60)])
    data = answered(path, "month", factors=("When",))
    assert [level["tested"] for level in data["factors"][0]["levels"]] == [3, 31, 26]
    assert math.isfinite(data["trend"]["p"])


def test_a_bare_column_of_dates_or_amounts_is_in_order_and_points_to_the_flags(tmp_path):
    days = [f"{DAYS[1] + datetime.timedelta(9 * n):%d/%m/%Y}" for n in range(20)]
    for cells, flag in ((days, "--period month"), ([*map(str, range(5, 25))], '--classes "When=')):
        data = figures(sheet(tmp_path, reversed(cells)), by="When")
        assert [name for name, _ in sizes(data)] == cells
        assert warned(data, flag)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Herd", range(40)),
        ("Year", range(2005, 2025)),
        ("Zip", range(70100, 70140)),
        ("Parity", range(6)),
    ],
)
def test_codes_and_few_amounts_get_no_classes(heading, cells):
    assert usual_grouping(heading, [float(cell) for cell in cells]) == {}
