"""However a sheet is rearranged, it gives its true figures or a question, and never others."""

import random
from collections import Counter
from typing import NamedTuple

import pytest

from misclass_core.reports import Question
from reports.sheets import figures, save_csv

SEEDS = [*range(12), 15, 29, 45, 65, 80, 100, 335, 342]
WORDS = [("positive", "negative"), ("Reagente", "Não reagente"), ("POS", "NEG"), ("+", "-"), (1, 0)]
DISEASES = ("Maedi", "Orf", "Scrapie")  # names that the reader does not know


class Survey(NamedTuple):
    rows: list
    truth: list  # positives and tested, for each test
    request: dict = {}  # noqa: RUF012 - never changed


def animals(chance):
    """Tag, herd and whether positive. The first two make sure of both results."""
    size, share, herds = chance.randint(8, 70), chance.uniform(0.1, 0.7), chance.randint(3, 6)
    tag = chance.choice(["BR-{:04}".format, lambda n: n + 1, lambda n: 4100 + 3 * n, "K{}".format])
    names = ["Alto", "Baixo", "Cedro", "Divisa", "Estrela", "Fundo"]
    return [
        (tag(n), names[n % herds], n == 0 or (n > 1 and chance.random() < share))
        for n in range(size)
    ]


def tally(results):
    return sum(results), len(results)


def plain_list(chance):
    herd, words = animals(chance), chance.choice(WORDS)
    rows = [[tag, farm, words[not sick]] for tag, farm, sick in herd]
    return Survey([["Tag", "Farm", "Result"], *rows], [tally([a[2] for a in herd])])


def values(chance):
    herd = animals(chance)
    rows = [[tag, round(chance.uniform(0.01, 0.39) + sick, 3), farm] for tag, farm, sick in herd]
    return Survey([["Tag", "S/P", "Farm"], *rows], [tally([a[2] for a in herd])], {"cutoff": "0.4"})


def count_table(chance):
    herd, with_negatives = animals(chance), chance.random() < 0.5
    farms = {farm: tally([a[2] for a in herd if a[1] == farm]) for _, farm, _ in herd}
    rows = [[farm, sick, size - sick * with_negatives] for farm, (sick, size) in farms.items()]
    header = ["Farm", "Positive", "Negative" if with_negatives else "Tested"]
    return Survey([header, *rows], [tally([a[2] for a in herd])])


def frequency_table(chance):
    herd = animals(chance) + animals(chance) + animals(chance)
    cells = Counter((farm, WORDS[0][not sick]) for _, farm, sick in herd)
    rows = [[*cell, count] for cell, count in cells.items()]
    return Survey([["Farm", "Result", "Count"], *rows], [tally([a[2] for a in herd])])


def stacked(chance):
    herd, words = animals(chance), chance.choice(WORDS[:3])
    results = {
        name: [chance.random() < 0.4 for _ in herd] for name in DISEASES[: chance.randint(2, 3)]
    }
    rows = [
        [*a[:2], name, words[not sick]]
        for name in results
        for a, sick in zip(herd, results[name], strict=True)
    ]
    start = chance.choice([0, 0, 1])  # without the tags
    table = [row[start:] for row in (["Tag", "Farm", "Disease", "Result"], *rows)]
    return Survey(table, [tally(each) for each in results.values()])


def cycler(chance):
    herd, times = animals(chance)[:25], chance.randint(1, 3)
    wells = [("1000", "STANDARD", 18.2), ("blank", "NTC", "Undetermined")]
    wells += [
        (tag, "UNKNOWN", round(chance.uniform(18, 33), 2) if sick else "Undetermined")
        for tag, _, sick in herd
        for _ in range(times)
    ]
    rows = [[f"{'ABCDEFGH'[n // 12]}{n % 12 + 1}", *well] for n, well in enumerate(wells)]
    return Survey(
        [["Well", "Sample", "Task", "Cq"], *rows], [tally([a[2] for a in herd])], {"cutoff": "<35"}
    )


def shuffle_rows(rows, chance):
    return [rows[0], *chance.sample(rows[1:], len(rows) - 1)]


def shuffle_columns(rows, chance):
    order = chance.sample(range(len(rows[0])), len(rows[0]))
    return [[row[column] for column in order] for row in rows]


def nonsense(chance):
    return "".join(chance.choice("bdfgkvxz") + chance.choice("aeiou") for _ in range(4))


def rename(rows, chance):
    return [[nonsense(chance) for _ in rows[0]], *rows[1:]]


def rename_one(rows, chance):
    column = chance.randrange(len(rows[0]))
    return [[*rows[0][:column], nonsense(chance), *rows[0][column + 1 :]], *rows[1:]]


def add_column(rows, chance):
    heading, cell = chance.choice(
        [
            ("Age", lambda n: chance.randint(1, 12)),
            ("Weight", lambda n: round(chance.uniform(200, 600), 1)),
            ("Vaccinated", lambda n: chance.choice(["yes", "no"])),
            ("Housed", lambda n: chance.randint(0, 1)),
            ("Colour", lambda n: chance.choice(["red", "black", "white"])),
            ("Altitude", lambda n: chance.randint(100, 900)),
            ("Received", lambda n: f"2024-03-{chance.randint(10, 28)}"),
            ("", lambda n: n),
        ]
    )
    return [[*rows[0], heading], *([*row, cell(n)] for n, row in enumerate(rows[1:], 1))]


REMARKS = ["", "", "little serum", "repeat ELISA", "PCR pending", "lame", "sold in May, see letter"]


def add_unrelated(rows, chance):
    """Of 0 and 1, or of free text, under a heading that says nothing."""
    cell = chance.choice(
        [
            lambda: chance.randint(0, 1),
            lambda: chance.choice(REMARKS),
            lambda: " ".join(nonsense(chance) for _ in range(chance.randint(1, 4))),
        ]
    )
    place = chance.randint(0, len(rows[0]))
    cells = [nonsense(chance), *(cell() for _ in rows[1:])]
    return [[*row[:place], new, *row[place:]] for row, new in zip(rows, cells, strict=True)]


def everything(rows, chance):
    for change in (add_column, shuffle_rows, shuffle_columns, rename):
        rows = change(rows, chance)
    return rows


LAYOUTS = [plain_list, values, count_table, frequency_table, stacked, cycler]


def outcome(folder, rows, request):
    try:
        data = figures(save_csv(folder, rows), **request)
    except Question:
        return None
    return sorted((test["positives"], test["tested"]) for test in data["tests"])


@pytest.mark.parametrize(
    "change", [shuffle_rows, shuffle_columns, rename, rename_one, add_column, everything]
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_change_gives_the_true_figures_or_a_question(tmp_path, layout, change):
    for seed in SEEDS:
        chance = random.Random(seed)
        survey = layout(chance)
        found = outcome(tmp_path, change(survey.rows, chance), survey.request)
        assert found in (None, sorted(survey.truth)), f"seed {seed}"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_unrelated_column_changes_no_figure_and_brings_no_question(tmp_path, layout):
    for seed in SEEDS:
        chance = random.Random(seed)
        survey = layout(chance)
        found = outcome(tmp_path, add_unrelated(survey.rows, chance), survey.request)
        assert found == sorted(survey.truth), f"seed {seed}"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_questions_are_the_exception_while_the_headings_are_plain(tmp_path, layout):
    """Or the property above would hold for a reader that always asks."""
    answers = []
    for seed in SEEDS:
        chance = random.Random(seed)
        survey = layout(chance)
        rows = shuffle_columns(shuffle_rows(survey.rows, chance), chance)
        answers.append(outcome(tmp_path, rows, survey.request) == sorted(survey.truth))
    assert sum(answers) >= len(SEEDS) - 1
