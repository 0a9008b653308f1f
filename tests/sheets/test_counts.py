"""Tables whose rows are groups of animals."""

import pytest

from misclass_core.messages import InputError
from reports.sheets import answered, asked, by_test, counts, figures, left_out, save_csv, save_xlsx

FARMS = [
    ("Alto", 4, 35),
    ("Baixo", 0, 18),
    ("Cedro", 11, 52),
    ("Divisa", 2, 27),
    ("Estrela", 6, 44),
]
SUMS = (23, 176, 0, 0)
WITH_TESTED = [list(farm) for farm in FARMS]
WITH_NEGATIVES = [[name, positives, tested - positives] for name, positives, tested in FARMS]
HEADER = ["Farm", "Positive", "Tested"]


@pytest.mark.parametrize("save", [save_csv, save_xlsx])
@pytest.mark.parametrize(
    ("positives", "other", "rows"),
    [
        ("Positive", "Tested", WITH_TESTED),
        ("No. positive", "No. of animals examined", WITH_TESTED),
        ("nPos", "N", WITH_TESTED),
        ("Reagentes", "Amostras", WITH_TESTED),
        ("Seropositivos", "Animales muestreados", WITH_TESTED),
        ("Positive", "Negative", WITH_NEGATIVES),
        ("Reagentes", "Não reagentes", WITH_NEGATIVES),
        ("Infected", "Not infected", WITH_NEGATIVES),
    ],
)
def test_clear_headings_need_no_question(tmp_path, save, positives, other, rows):
    data = figures(save(tmp_path, [["Village", positives, other], *rows]), by="village")
    assert counts(data) == SUMS
    assert [(g["name"], g["positives"], g["tested"]) for g in data["groups"]] == FARMS


@pytest.mark.parametrize("request_", [{}, {"result": "krank", "cutoff": "1"}, {"result": "krank"}])
def test_other_headings_get_one_question_and_never_that_of_a_cutoff(tmp_path, request_):
    path = save_csv(tmp_path, [["Hof", "krank", "Tiere"], *WITH_TESTED])
    question = asked(path, **request_)
    assert question.choices[0] == '--count-positive "krank" --count-tested "Tiere"'
    assert "cut" not in question.render()
    assert counts(answered(path, question.choices[0], **request_)) == SUMS
    assert counts(figures(path, count_positive="B", count_negative="C")) == (23, 199, 0, 0)


def test_the_size_of_a_herd_is_not_taken_for_the_animals_tested(tmp_path):
    rows = [[name, 3 * tested, tested, positives] for name, positives, tested in FARMS]
    assert (
        counts(figures(save_csv(tmp_path, [["Herd", "Size", "Sampled", "Cases"], *rows]))) == SUMS
    )
    without = [["Herd", "Size", "Cases"], *([row[0], row[1], row[3]] for row in rows)]
    assert "--count-tested" in asked(save_csv(tmp_path, without)).render()


def test_egg_counts_stay_a_list_when_the_user_says_so(tmp_path):
    path = save_csv(tmp_path, [["Hof", "krank", "Tiere"], *WITH_TESTED])
    assert counts(answered(path, "animals", result="krank", cutoff="5")) == (2, 5, 0, 0)


def test_at_most_one_positive_in_each_herd_is_still_a_count(tmp_path):
    rows = [["A", 20, 1], ["B", 30, 0], ["C", 25, 1]]
    assert counts(figures(save_csv(tmp_path, [["Herd", "Tested", "Positive"], *rows]))) == (
        2,
        75,
        0,
        0,
    )
    assert "--count-" in asked(save_csv(tmp_path, [["Herd", "Birds", "Positive"], *rows])).render()


@pytest.mark.parametrize(
    "rows",
    [
        [*WITH_TESTED, ["TOTAL", 23, 176]],
        [*WITH_TESTED, ["", 23, 176], ["Source: district office"]],
        [["Total geral", 23, 176], *WITH_TESTED],
        [*WITH_TESTED[:2], ["Total north", 4, 53], *WITH_TESTED[2:], ["Total south", 19, 123]],
        [*WITH_TESTED[:2], HEADER, *WITH_TESTED[2:], ["Mean", 4.6, 35.2]],
    ],
)
def test_totals_are_left_out_and_listed(tmp_path, rows):
    data = figures(save_csv(tmp_path, [HEADER, *rows]))
    assert counts(data) == SUMS
    assert len(left_out(data)) == len(rows) - 5


def test_a_row_that_may_be_a_total_is_asked_about(tmp_path):
    path = save_csv(tmp_path, [HEADER, *WITH_TESTED, ["Paraná", 23, 176]])
    assert asked(path).rows == (7,)
    assert counts(answered(path, "skip")) == SUMS
    assert counts(answered(path, "keep")) == (46, 352, 0, 0)


def test_small_groups_that_add_up_by_chance_are_kept(tmp_path):
    rows = [["a", "Sus", 0, 1], ["b", "Ovis", 0, 2], ["c", "", 0, 3], ["d", "Sus", 2, 9]]
    data = figures(save_csv(tmp_path, [["Site", "Genus", "Positive", "Tested"], *rows]))
    assert counts(data) == (2, 15, 0, 0)


def test_the_same_animals_by_sex_and_then_by_age_are_not_added(tmp_path):
    rows = [["Male", 5, 40], ["Female", 12, 90], ["Young", 3, 55], ["Adult", 14, 75]]
    path = save_csv(tmp_path, [["Category", "Positive", "Tested"], *rows])
    assert counts(answered(path, "skip")) == (17, 130, 0, 0)
    assert counts(answered(path, "counts")) == (34, 260, 0, 0)


@pytest.mark.parametrize("columns", [(0, 1, 2, 3, 4), (0, 1, 2, 3), (0, 1, 3, 4)])
def test_inconclusive_results_are_left_out_as_in_a_list(tmp_path, columns):
    rows = [
        ["Herd", "Positive", "Negative", "Suspect", "Tested"],
        ["A", 3, 15, 2, 20],
        ["B", 5, 24, 1, 30],
    ]
    path = save_csv(tmp_path, [[row[c] for c in columns] for row in rows])
    assert counts(figures(path)) == (8, 47, 3, 0)


def test_negatives_and_tested_that_do_not_add_up_are_asked_about(tmp_path):
    rows = [["Herd", "Positive", "Negative", "Tested"], ["A", 3, 15, 20], ["B", 5, 24, 30]]
    assert len(asked(save_csv(tmp_path, rows)).choices) == 3  # either column, or animals


def test_numbers_as_papers_print_them(tmp_path):
    rows = [HEADER, ["A", "12 (1.0%)", "1,250"], ["B", "3 (7.5)", "4e+01"], ["C", "NA", "9"]]
    assert counts(figures(save_csv(tmp_path, rows))) == (15, 1290, 0, 9)


@pytest.mark.parametrize("gap", ["", "-"])
def test_a_gap_is_not_a_zero_until_the_user_says_so(tmp_path, gap):
    path = save_csv(tmp_path, [HEADER, *WITH_TESTED, ["Fundo", gap, 10]])
    assert counts(answered(path, "negative")) == (23, 186, 0, 0)
    assert counts(answered(path, "missing")) == (23, 176, 0, 10)


@pytest.mark.parametrize(
    ("row", "cause"),
    [(["F", 12, 10], r"Row 7 has more results \(12\)"), (["F", 2.5, 10], "not a whole number")],
)
def test_impossible_counts_name_their_row(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        figures(save_csv(tmp_path, [HEADER, *WITH_TESTED, row]))


def test_a_percentage_is_not_cut_like_a_test_value(tmp_path):
    rows = [["Herd", "Tested", "Positive (%)"], ["A", 40, 12.5], ["B", 30, 6.7], ["C", 20, 0]]
    with pytest.raises(InputError, match="a percentage is not enough"):
        figures(save_csv(tmp_path, rows))


def test_results_with_their_frequencies(tmp_path):
    rows = [
        ["A", "pos", 3],
        ["A", "neg", 17],
        ["B", "pos", 8],
        ["B", "neg", 67],
        ["B", "suspect", 5],
    ]
    assert counts(figures(save_csv(tmp_path, [["Herd", "Result", "Count"], *rows]))) == (
        11,
        95,
        5,
        0,
    )
    assert counts(answered(save_csv(tmp_path, [["Hof", "Befund", "Zahl"], *rows]), "Zahl")) == (
        11,
        95,
        5,
        0,
    )


def test_codes_with_their_frequencies_are_no_counts_of_one_positive(tmp_path):
    rows = [["F", 1, 9], ["F", 0, 51], ["M", 1, 2], ["M", 0, 33]]
    assert counts(figures(save_csv(tmp_path, [["Sex", "Positive", "n"], *rows]))) == (11, 95, 0, 0)


def test_two_herds_with_one_positive_between_them_are_counts(tmp_path):
    assert counts(figures(save_csv(tmp_path, [HEADER, ["A", 1, 20], ["B", 0, 30]]))) == (
        1,
        50,
        0,
        0,
    )


def test_frequencies_give_a_two_by_two_table(tmp_path):
    rows = [["pos", "pos", 45], ["pos", "neg", 10], ["neg", "pos", 5], ["neg", "neg", 90]]
    data = figures(save_csv(tmp_path, [["ELISA", "Culture", "n"], *rows]), reference="culture")
    assert data["validation"]["table"] == [[45, 10], [5, 90]]


def test_counts_give_an_exposure_table(tmp_path):
    rows = [
        ["Herd", "Housed", "Positive", "Tested"],
        ["A", "yes", 9, 30],
        ["B", "no", 2, 25],
        ["C", "yes", 4, 20],
    ]
    data = figures(save_csv(tmp_path, rows), exposure="housed")
    assert data["association"]["table"] == [[13, 37], [2, 23]]


def test_counts_of_several_tests_side_by_side(tmp_path):
    header = ["Herd", "ELISA tested", "ELISA positive", "PCR tested", "PCR positive"]
    path = save_csv(tmp_path, [header, ["A", 40, 9, 12, 2], ["B", 35, 4, 10, 3]])
    data = figures(path)
    assert by_test(data) == {"ELISA positive": (13, 75), "PCR positive": (5, 22)}


@pytest.mark.parametrize("heading", ["Disease", "Krankheit"])
def test_counts_of_several_diseases_are_never_pooled(tmp_path, heading):
    rows = [["A", "Rotz", 9, 40], ["B", "Rotz", 4, 35], ["A", "Pest", 20, 40], ["B", "Pest", 1, 35]]
    path = save_csv(tmp_path, [["Herd", heading, "Positive", "Tested"], *rows])
    data = figures(path) if heading == "Disease" else answered(path, heading)
    assert by_test(data) == {"Rotz": (13, 75), "Pest": (21, 75)}


@pytest.mark.parametrize(
    "other", ["Organs sampled", "Total time (min)", "Collar freq", "Litter size"]
)
@pytest.mark.parametrize("words", [("positive", "negative"), (1, 0)])
def test_a_number_beside_a_result_makes_no_table_of_counts(tmp_path, other, words):
    rows = [[f"K{70 + n}", words[n % 4 > 0], 2 + n % 3] for n in range(16)]
    data = figures(save_csv(tmp_path, [["Carcass", "Lesion result", other], *rows]))
    assert (counts(data), len(data["warnings"])) == ((4, 16, 0, 0), 1)  # that Se and Sp are lacking


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"count_positive": "Positive", "rows": "animals"}, "contradicts"),
        ({"count_negative": "Tested", "result": "Positive"}, "leave out --result"),
        ({"cutoff": "1"}, "leave out --cutoff"),
    ],
)
def test_flags_that_do_not_fit_counts(tmp_path, request_, cause):
    with pytest.raises(InputError, match=cause):
        figures(save_csv(tmp_path, [HEADER, *WITH_TESTED]), **request_)


def test_counts_in_one_cell_are_not_taken_for_titres(tmp_path):
    with pytest.raises(InputError, match="Put them in two columns"):
        figures(
            save_csv(tmp_path, [["Farm", "Result"], ["A", "1/40"], ["B", "3/20"], ["C", "0/12"]])
        )


@pytest.mark.parametrize(
    "rows",
    [
        [["", "Ref pos", "Ref neg"], ["Test pos", 45, 10], ["Test neg", 5, 90]],
        [
            ["Herd", "Animals tested", "Result"],
            ["A", 12, "pos"],
            ["B", 30, "neg"],
            ["C", 18, "neg"],
        ],
        [["Erreger", "Tested", "Positive"], ["Alpha", 120, 30], ["Beta", 120, 44]],
        [["Was", "Tested", "Positive"], ["Toxoplasma gondii", 120, 30], ["Brucellosis", 98, 3]],
    ],
    ids=["a 2x2 table", "a result for each herd", "the same animals", "diseases"],
)
def test_rows_that_may_not_be_separate_groups_are_asked_about(tmp_path, rows):
    assert asked(save_csv(tmp_path, rows)).choices


UPPER, LOWER, ALL = ["Serra", 15, 105], ["Vale", 8, 71], ["Estado", 23, 176]


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ([*WITH_TESTED[:3], UPPER, *WITH_TESTED[3:], LOWER], (5, 8)),
        ([*WITH_TESTED[:3], UPPER, *WITH_TESTED[3:], LOWER, ALL], (5, 8, 9)),
        ([ALL, UPPER, *WITH_TESTED[:3], LOWER, *WITH_TESTED[3:]], (2, 3, 7)),
        ([ALL, *WITH_TESTED[:3], UPPER, *WITH_TESTED[3:], LOWER], (2, 6, 9)),
        (
            [*WITH_TESTED[:2], ["Serra", 4, 53], *WITH_TESTED[2:4], ["Vale", 13, 79], FARMS[4]],
            (4, 7),
        ),
        ([*WITH_TESTED[:4], ["Serra", 17, 132], FARMS[4], ["Vale", 6, 44]], (6, 8)),
    ],
    ids=["below", "and overall", "above", "overall first", "one farm apart", "a block of one"],
)
def test_subtotals_under_any_name_get_one_question(tmp_path, rows, totals):
    path = save_csv(tmp_path, [HEADER, *rows])
    assert asked(path).rows == totals
    assert counts(answered(path, "skip")) == SUMS
    assert counts(answered(path, "keep"))[1] == sum(row[2] for row in rows)


def test_one_row_that_adds_up_by_chance_is_a_group(tmp_path):
    rows = [*WITH_TESTED[:2], ["Fonte", 4, 53], *WITH_TESTED[2:]]
    assert counts(figures(save_csv(tmp_path, [HEADER, *rows]))) == (27, 229, 0, 0)


def test_a_total_that_may_be_the_whole_herd_is_asked_about(tmp_path):
    rows = [[name, 3 * tested, tested, positives] for name, positives, tested in FARMS]
    path = save_csv(tmp_path, [["Herd", "Total", "Bled", "Positive"], *rows])
    assert counts(answered(path, '--count-positive "Positive" --count-tested "Bled"')) == SUMS


def test_herds_with_one_positive_at_most_are_not_taken_for_animals(tmp_path):
    rows = [[name, positives % 2, tested] for name, positives, tested in FARMS]
    path = save_csv(tmp_path, [["Herd", "Positive", "Bled"], *rows])
    data = answered(path, '--count-positive "Positive" --count-tested "Bled"')
    assert counts(data) == (1, 176, 0, 0)


def test_groups_in_columns_are_refused_with_the_way_out(tmp_path):
    rows = [["Result", "Alto", "Cedro"], ["Positive", 4, 11], ["Negative", 31, 41]]
    with pytest.raises(InputError, match="Transpose"):
        figures(save_csv(tmp_path, rows))
    assert counts(figures(save_csv(tmp_path, rows), count_tested="Cedro")) == (11, 52, 0, 0)


@pytest.mark.parametrize("heading", ["Herds tested", "Propriedades amostradas"])
def test_herds_tested_are_not_taken_for_the_animals_tested(tmp_path, heading):
    rows = [[name, 12, tested, positives] for name, positives, tested in FARMS]
    path = save_csv(tmp_path, [["Region", heading, "Sera", "Positive"], *rows])
    assert asked(path).choices[0] == '--count-positive "Positive" --count-tested "Sera"'
    assert counts(figures(path, count_tested="Sera")) == SUMS
    herds = save_csv(tmp_path, [["Region", heading, "Sera", "Positive herds"], *rows])
    assert counts(figures(herds)) == (23, 60, 0, 0)


@pytest.mark.parametrize(
    "rows",
    [
        [["Sex", "M", 5, 40], ["", "F", 12, 90], ["Age", "Young", 3, 55], ["", "Old", 13, 72]],
        [
            ["Age", "Young", 3, 55],
            ["Age", "Old", 14, 71],
            ["Sex", "M", 5, 40],
            ["Sex", "F", 12, 90],
        ],
        [["", "Sex"], ["", "M", 5, 40], ["", "F", 12, 90], [], ["", "Y", 3, 55], ["", "O", 13, 72]],
    ],
    ids=["named once", "fullest last", "under titles"],
)
def test_the_same_animals_are_not_added_when_a_few_lack_an_age(tmp_path, rows):
    path = save_csv(tmp_path, [["Variable", "Category", "Positive", "Tested"], *rows])
    assert counts(answered(path, "skip")) == (17, 130, 0, 0)


def test_regions_of_like_size_with_other_shares_are_other_animals(tmp_path):
    rows = [["Sul", "a", 5, 40], ["Sul", "b", 12, 90], ["Norte", "c", 3, 55], ["Norte", "d", 8, 72]]
    path = save_csv(tmp_path, [["Part", "Farm", "Positive", "Tested"], *rows])
    assert counts(figures(path)) == (28, 257, 0, 0)


@pytest.mark.parametrize("total", [["All farms", 23, 178], ["", 24, 176]])
def test_a_total_with_a_slip_is_not_counted_as_a_group(tmp_path, total):
    assert counts(answered(save_csv(tmp_path, [HEADER, *WITH_TESTED, total]), "skip")) == SUMS


@pytest.mark.parametrize(
    "under", [[["Least", 0, 18], ["Most", 11, 52]], [[], HEADER, ["Young", 3, 50], ["Old", 9, 70]]]
)
def test_rows_under_the_total_are_asked_about(tmp_path, under):
    path = save_csv(tmp_path, [HEADER, *WITH_TESTED, ["Total", 23, 176], *under])
    assert counts(answered(path, "skip")) == SUMS


@pytest.mark.parametrize("heading", ["N_postive", "Possitive", "Positvos", "Postiive"])
def test_a_slip_in_the_heading_of_the_positives(tmp_path, heading):
    rows = [[name, 1 + n % 2, *numbers] for n, (name, *numbers) in enumerate(FARMS)]
    assert (
        counts(figures(save_csv(tmp_path, [["Site", "Visit", heading, "Tested"], *rows]))) == SUMS
    )


def test_only_what_fits_within_the_animals_tested_is_offered_as_positives(tmp_path):
    rows = [[name, 20 + n % 2, *numbers] for n, (name, *numbers) in enumerate(FARMS)]
    path = save_csv(tmp_path, [["Site", "Zone", "Orf", "Tested"], *rows])
    assert asked(path).choices == ("Orf",)


def test_the_codes_of_places_are_not_offered_as_animals_tested(tmp_path):
    rows = [[3503901 + 807 * (n % 5), (0, 0, 1, 0, 2, 0)[n % 6]] for n in range(30)]
    path = save_csv(tmp_path, [["IBGE", "Desfecho"], *rows])
    assert counts(answered(path, "Desfecho", "inconclusive")) == (5, 25, 5, 0)


@pytest.mark.parametrize("scale", [1, 100])
def test_what_belies_the_prevalence_is_not_offered_as_positives(tmp_path, scale):
    rows = [[1 + n % 4, 20, scale * n / 20, n] for n in (18, 0, 11, 16, 3, 14)]
    header = ["Trial", "N", "Prevalence", "Orf"]
    assert asked(save_csv(tmp_path, [header, *rows])).choices == ("Orf",)
    with pytest.raises(InputError, match="a percentage is not enough"):
        figures(save_csv(tmp_path, [row[:3] for row in (header, *rows)]))
