import pytest

from misclass_core.messages import InputError
from misclass_core.reports import Question, Request, open_source
from reports.sheets import (
    SURVEY,
    by_test,
    counts,
    figures,
    remarks,
    save_csv,
    save_xlsx,
    survey_rows,
    warned,
)

HEADER, *ANIMALS = survey_rows()
LETTERHEAD = [
    ["LABORATÓRIO DE SANIDADE ANIMAL"],
    ["Resultado de exame sorológico"],
    ["Proprietário:", "Cooperativa", "Propriedade:", "Várias", "Data:", "12/03/2024"],
    ["Amostras", 105, "Teste", "ELISA"],
    [],
]
FOOTER = [
    [],
    ["Positivos", 11],
    ["Negativos", 84],
    ["", "", "", "Positivo", 11],
    ["Cut-off", "", "", 0.35],
    ["Legenda:", "", "", "", "negative"],
    ["Responsável técnico", "", "", "", "____________"],
    ["Página 1 de 1"],
]
LAYOUTS = {
    "letterhead": [*LETTERHEAD, HEADER, *ANIMALS],
    "letterhead without a gap": [*LETTERHEAD[:-1], HEADER, *ANIMALS],
    "summary above": [["Positive", 11], ["Negative", 84], [], HEADER, *ANIMALS],
    "footer": [HEADER, *ANIMALS, *FOOTER],
    "footer without a gap": [HEADER, *ANIMALS, *FOOTER[1:]],
    "totals": [HEADER, *ANIMALS, ["TOTAL", 105, "", 22.5, 11]],
    "subtotals": [HEADER, *ANIMALS[:20], ["", "São João Total", "", 3.4, 1], *ANIMALS[20:]],
    "average": [HEADER, *ANIMALS, ["Média", "", "", 0.22]],
    "pages": [HEADER, *ANIMALS[:50], ["Page 1 of 2"], [], ["Serology"], HEADER, *ANIMALS[50:]],
    "controls": [
        HEADER,
        ["Positive control", "", "", 1.8, "positive"],
        ["CN", "", "", 0.01, "negative"],
        *ANIMALS,
    ],
    "units": [HEADER, ["", "", "", "(ratio)", "-"], *ANIMALS],
    "groups above": [["Animal", "", "", "ELISA", ""], HEADER, *ANIMALS],
    "two lines": [
        ["animal", "herd", "vaccinated", "ELISA", ""],
        ["", "", "", "S/P", "Result"],
        *ANIMALS,
    ],
    "offset": [[], *(["", "", *row] for row in (HEADER, *ANIMALS))],
    "reversed": [row[::-1] for row in (HEADER, *ANIMALS, ["Total", 105, "", "", ""])],
    "gaps": [HEADER, *(row for animal in ANIMALS for row in (animal, []))],
    "missing first and last": [
        HEADER,
        ANIMALS[5],
        *ANIMALS[:5],
        *ANIMALS[6:16],
        *ANIMALS[17:],
        ANIMALS[16],
    ],
    "numbered": [["", *HEADER], *([n, *row] for n, row in enumerate(ANIMALS, 1))],
    "a 0/1 column": [[*HEADER, "housed"], *([*row, n % 2] for n, row in enumerate(ANIMALS))],
    "a stray remark": [[*HEADER, "Obs"], [*ANIMALS[0], "suspeito"], *ANIMALS[1:]],
    "dashes for remarks": [[*HEADER, "Obs"], *([*row, "-"] for row in ANIMALS)],
    "ids like headings": [HEADER, *([f"Animal {row[0]}", *row[1:]] for row in ANIMALS)],
}


@pytest.mark.parametrize("save", [save_csv, save_xlsx])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_does_not_change_the_counts(tmp_path, layout, save):
    path = save(tmp_path, LAYOUTS[layout])
    by_words = figures(path, by="HERD ")
    by_numbers = figures(path, cutoff="0.35", inconclusive_from="0.3")
    assert counts(by_words) == counts(by_numbers) == SURVEY
    assert [group["tested"] for group in by_words["groups"]] == [18, 31, 21, 25]


def test_a_herd_under_the_heading_of_a_group_of_columns(tmp_path):
    rows = [["", "Details", "", "", "Values", ""], *(["", *row] for row in (HEADER, *ANIMALS))]
    rows[0][0] = "Sheet 1"
    assert figures(save_csv(tmp_path, rows))["source"]["columns"]["herd"] == "Details herd"


def test_rows_that_are_not_animals_are_listed(tmp_path):
    data = figures(save_csv(tmp_path, LAYOUTS["controls"] + FOOTER))
    assert [row["row"] for row in data["source"]["other_rows"]] == [
        "2",
        "3",
        *map(str, range(110, 117)),
    ]


def test_an_animal_or_herd_named_like_a_total_is_counted(tmp_path):
    rows = [
        ["Name", "Farm", "Result"],
        ["Soma", "Leite Total", "pos"],
        ["Max", "Leite Total", "neg"],
        ["Positiva", "Media Luna", "neg"],
    ]
    assert counts(figures(save_csv(tmp_path, rows))) == (1, 3, 0, 0)


@pytest.mark.parametrize("place", [0, 50, 104])
def test_a_strange_word_stops_the_run_wherever_it_is(tmp_path, place):
    animals = [row.copy() for row in ANIMALS]
    animals[place][4] = "repeat"
    with pytest.raises(Question, match=f'Row {place + 2}, column "result": "repeat"'):
        figures(save_csv(tmp_path, [HEADER, *animals]))


def test_a_list_without_a_header_keeps_its_first_animal(tmp_path):
    data = figures(save_csv(tmp_path, ANIMALS), by="B")
    assert counts(data) == SURVEY
    assert warned(data, "No header was found")


def test_the_header_and_rows_to_skip_can_be_given(tmp_path):
    path = save_csv(tmp_path, [HEADER, ["x", "y", "z", "v", "w"], *ANIMALS])
    assert counts(figures(path, header_row=2)) == counts(figures(path, skip_rows=(2,))) == SURVEY


def test_a_second_table_in_another_order_is_refused(tmp_path):
    rows = [HEADER, *ANIMALS[:50], [], *(row[::-1] for row in (HEADER, *ANIMALS[50:]))]
    with pytest.raises(InputError, match="Row 53 starts a second table"):
        figures(save_csv(tmp_path, rows), result="result")


def test_two_tests_are_named_by_their_whole_headings(tmp_path):
    rows = [
        ["", "Brucella", "", "Leptospira", ""],
        ["Tag", "OD", "Result", "Titre", "Result"],
        ["a", 0.9, "pos", "1:100", "neg"],
        ["b", 0.1, "pos", "1:400", "pos"],
    ]
    path = save_xlsx(tmp_path, rows)
    assert by_test(figures(path)) == {"Brucella Result": (2, 2), "Leptospira Result": (1, 2)}
    assert counts(figures(path, result="leptospira result")) == (1, 2, 0, 0)
    assert counts(figures(path, result="c")) == (2, 2, 0, 0)


def test_a_list_continued_beside_itself_is_not_half_read_in_silence(tmp_path):
    path = save_csv(
        tmp_path, [["Id", "Result", "Id", "Result"], [1, "pos", 3, "neg"], [2, "neg", 4, "neg"]]
    )
    assert by_test(figures(path)) == {"Result (B)": (1, 2), "Result (D)": (0, 2)}
    assert 'not read: "Result (D)"' in remarks(path, result="Result (B)")


@pytest.mark.parametrize(
    ("heading", "is_found"),
    [("ELISA", True), ("Resultado", True), ("housed", False), ("sex", False)],
)
def test_a_column_of_ones_and_zeros_is_the_result_only_if_its_heading_says_so(
    tmp_path, heading, is_found
):
    path = save_csv(tmp_path, [["id", heading, "vaccinated"], [1, 1, 0], [2, 0, 0], [3, 0, 1]])
    if not is_found:
        with pytest.raises(Question, match="No column clearly holds the results"):
            figures(path)
    assert counts(figures(path, result=None if is_found else heading)) == (1, 3, 0, 0)


def test_a_misspelt_column_lists_the_real_ones(tmp_path):
    with pytest.raises(Question, match=r'no column "hrd".*--by') as asked:
        figures(save_csv(tmp_path, survey_rows()), by="hrd")
    assert asked.value.choices == tuple(HEADER)
    assert asked.value.answer(Request(), "herd") == Request(by="herd")


def test_the_one_sheet_with_results_is_found(tmp_path):
    path = save_xlsx(tmp_path, [["Notes"], ["Sampled in March"]], Data=survey_rows(), Blank=[])
    data = figures(path)
    assert (counts(data), data["source"]["sheets"]) == (SURVEY, ["Data"])
    assert open_source(path).columns() == HEADER


def test_several_sheets_with_results_are_asked_about_or_joined(tmp_path):
    path = save_xlsx(
        tmp_path, [["Notes"]], North=[HEADER, *ANIMALS[:20]], South=[HEADER, *ANIMALS[20:]]
    )
    with pytest.raises(Question, match="--all-sheets") as asked:
        figures(path)
    assert asked.value.choices == ("North", "South")
    assert counts(figures(path, sheet="north")) == (1, 18, 0, 2)
    data = figures(path, all_sheets=True, by="sheet")
    assert counts(data) == SURVEY
    assert [(g["name"], g["tested"]) for g in data["groups"]] == [("North", 18), ("South", 77)]


def test_hidden_rows_are_counted_with_a_warning_unless_skipped(tmp_path):
    path = save_xlsx(
        tmp_path, survey_rows(), lambda sheet: sheet.row_dimensions.group(2, 3, hidden=True)
    )
    data = figures(path)
    assert counts(data) == SURVEY
    assert warned(data, "Hidden or filtered rows were counted too (rows 2, 3)")
    assert counts(figures(path, skip_hidden=True)) == (10, 93, 6, 4)


def test_a_herd_named_once(tmp_path):
    rows = [
        ["Farm", "Tag", "Result"],
        ["A", 1, "pos"],
        ["", 2, "neg"],
        ["B", 3, "neg"],
        ["", 4, "neg"],
    ]

    def tested(data):
        return {group["name"]: group["tested"] for group in data["groups"]}

    def merge(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("A4:A5")

    assert tested(figures(save_xlsx(tmp_path, rows, merge), by="farm")) == {"A": 2, "B": 2}
    plain = figures(save_csv(tmp_path, rows), by="farm")
    assert tested(plain) == {"A": 1, "B": 1, None: 2}
    assert warned(plain, "--fill-down")
    assert tested(figures(save_csv(tmp_path, rows), by="farm", fill_down=True)) == {"A": 2, "B": 2}


def test_a_pooled_result_is_not_spread_over_its_animals(tmp_path):
    rows = [["Tag", "Result"], [1, "pos"], [2, ""], [3, "neg"]]
    data = figures(save_xlsx(tmp_path, rows, lambda sheet: sheet.merge_cells("B2:B3")))
    assert counts(data) == (1, 2, 0, 1)
    assert warned(data, "pooled sample")


def test_a_repeated_heading_is_not_a_result(tmp_path):
    rows = [["Tag", "Positive"], [1, "no"], [2, "yes"], ["Tag", "Positive"], [3, "no"], [4, "yes"]]
    assert counts(figures(save_csv(tmp_path, rows))) == (2, 4, 0, 0)


def test_a_result_in_the_wrong_column_is_pointed_out(tmp_path):
    rows = [HEADER, *ANIMALS, ["0106", "Boa Vista", 0.9, "positive"]]
    assert warned(figures(save_csv(tmp_path, rows)), "wrong column, and was not counted (row 107)")


def test_controls_are_left_out_and_a_row_without_an_id_is_pointed_out(tmp_path):
    wells = [
        ["Neg", "neg"],
        ["Pos", "pos"],
        ["PC1", "pos"],
        [101, "neg"],
        ["", "neg"],
        [103, "pos"],
    ]
    data = figures(save_csv(tmp_path, [["Sample ID", "Result"], *wells]))
    assert counts(data) == (1, 3, 0, 0)
    assert warned(data, "were counted as animals (row 6)")


def test_a_sum_without_a_label_is_no_animal(tmp_path):
    data = figures(save_xlsx(tmp_path, [HEADER, *ANIMALS, ["", "", "", 22.5]]), cutoff="0.35")
    assert counts(data) == (11, 101, 0, 4)


def test_a_heading_may_be_a_result_word(tmp_path):
    path = save_csv(tmp_path, [["Tier", "Infected"], [1, "TRUE"], [2, "FALSE"]])
    assert counts(figures(path)) == (1, 2, 0, 0)


def test_tests_under_a_merged_heading(tmp_path):
    rows = [["Brinco", "Brucelose", ""], ["", "AAT", "2-ME"], [1, "NR", "neg"], [2, "R", "neg"]]
    assert counts(figures(save_csv(tmp_path, rows), result="aat")) == (1, 2, 0, 0)


def test_one_column_for_each_serovar_gets_a_row_each(tmp_path):
    rows = [["Animal", "Hardjo", "Pomona"], [1, "1:100", "-"], [2, "1:400", "-"], [3, "-", "1:200"]]
    path = save_csv(tmp_path, rows)
    data = figures(path, cutoff="1:100", negative=("-",))
    assert by_test(data) == {"Hardjo": (2, 3), "Pomona": (1, 3)}
    assert counts(figures(path, cutoff="1:100", result="pomona", negative=("-",))) == (1, 3, 0, 0)


def test_the_last_animal_is_not_taken_for_a_header(tmp_path):
    rows = [["Tier", "Hof", "Befund"], ["a", "X", "neg"], ["b", "Farm", "positive"], ["Total", 2]]
    assert counts(figures(save_csv(tmp_path, rows))) == (1, 2, 0, 0)


SHORT_LIST = [["Animal", "Resultado"], *([n, "R" if n < 3 else "NR"] for n in range(1, 13))]


@pytest.mark.parametrize("above", [[[]], [["Legenda"]], [[], ["Legenda"]]])
@pytest.mark.parametrize("codes", [("R", "NR"), (1, 0), ("+", "-")])
def test_a_key_under_the_list_is_not_counted(tmp_path, above, codes):
    key = zip(codes, ("Reagente", "Não reagente"), strict=True)
    data = figures(save_csv(tmp_path, [*SHORT_LIST, *above, *key]))
    assert counts(data) == (2, 12, 0, 0)
    assert not warned(data, "under the list")


def test_a_stranger_under_the_list_is_pointed_out_and_a_late_animal_counted(tmp_path):
    stranger = figures(save_csv(tmp_path, [*SHORT_LIST, [], ["Valor esperado", "Não reagente"]]))
    assert counts(stranger) == (2, 12, 0, 0)
    assert warned(stranger, "were not counted (row 15)")
    assert counts(figures(save_csv(tmp_path, [*SHORT_LIST, [], [13, "Reagente"]]))) == (3, 13, 0, 0)


def test_a_count_in_the_column_of_ids_is_no_animal(tmp_path):
    animals = [[n, 100 + n, "F", result] for n, result in SHORT_LIST[1:]]
    rows = [["Nº", "Brinco", "Sexo", "AAT"], *animals, [], ["Reagentes", 2], ["Não reagentes", 10]]
    assert counts(figures(save_xlsx(tmp_path, rows))) == (2, 12, 0, 0)
