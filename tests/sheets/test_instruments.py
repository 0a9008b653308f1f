"""Exports of thermal cyclers and plate readers: controls, wells and repeats."""

import pytest

from misclass_core.messages import InputError
from reports.sheets import (
    answered,
    asked,
    by_test,
    column,
    counts,
    figures,
    left_out,
    save_csv,
    save_xlsx,
    warned,
)

NONE = "Undetermined"
AGREEING = {
    "OV11": (22.4, 22.6, 22.5),
    "OV12": (NONE,) * 3,
    "OV13": (31.2, 31.4, 31.9),
    "OV14": (NONE,) * 3,
}
DIVIDED = AGREEING | {"OV15": (34.5, NONE, NONE), "OV16": (34.1, 34.9, 39.2)}
HEADER = ["Well", "Sample", "Target", "Task", "Cq", "Cq SD"]
ANIMALS = [[200 + n, "positive" if n < 3 else "negative"] for n in range(14)]


def run(samples, target="BTV", first=0):
    wells = [("500 copies", "STANDARD", 19.5), ("water", "NTC", NONE), ("", "", NONE)]
    wells += [(name, "UNKNOWN", value) for name, values in samples.items() for value in values]
    return [
        [f"{'ABCDEFGH'[n // 12]}{n % 12 + 1}", name, target, task, value, 0.01 * n]
        for n, (name, task, value) in enumerate(wells, first)
    ]


@pytest.mark.parametrize("save", [save_csv, save_xlsx])
def test_wells_that_agree_are_joined_and_the_rest_is_listed(tmp_path, save):
    data = figures(save(tmp_path, [["Block", "96-well"], [], HEADER, *run(AGREEING)]), cutoff="<35")
    assert by_test(data) == {"BTV": (2, 4)}
    assert left_out(data) == {4: "control", 5: "control", 6: "no sample"}
    assert len(data["warnings"]) == 1  # that Se and Sp are lacking


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("any", (4, 6)), ("majority", (3, 6)), ("mean", (2, 6)), ("separate", (9, 18))],
)
def test_wells_that_disagree_are_asked_about_and_named(tmp_path, rule, expected):
    data = answered(save_csv(tmp_path, [HEADER, *run(DIVIDED)]), rule, cutoff="<35")
    assert counts(data)[:2] == expected
    named = 'disagree: "OV15" (rows 17, 18, 19), "OV16" (rows 20, 21, 22).'
    assert warned(data, named) == (rule != "separate")


def test_a_tie_is_inconclusive(tmp_path):
    path = save_csv(tmp_path, [HEADER, *run(AGREEING | {"OV15": (30.5, NONE)})])
    assert counts(figures(path, cutoff="<35", replicates="majority")) == (2, 4, 1, 0)


def test_titres_are_joined_by_their_geometric_mean(tmp_path):
    rows = [["Tag", "Titre"], ["a1", "1:20"], ["a1", "1:320"], ["a2", "1:80"], ["a2", "1:320"]]
    assert counts(figures(save_csv(tmp_path, rows), cutoff="1:160", replicates="mean")) == (
        1,
        2,
        0,
        0,
    )


def test_two_targets_on_one_plate(tmp_path):
    rows = [HEADER, *run(AGREEING), *run(dict.fromkeys(AGREEING, (25.5, 25.7)), "EHDV", 24)]
    assert by_test(figures(save_csv(tmp_path, rows), cutoff="<35")) == {
        "BTV": (2, 4),
        "EHDV": (4, 4),
    }


def test_an_omitted_well_is_left_out(tmp_path):
    rows = [[*row, str(row[4] == 30.5)] for row in run(AGREEING | {"OV15": (30.5, NONE)})]
    assert counts(figures(save_csv(tmp_path, [[*HEADER, "Omit"], *rows]), cutoff="<35")) == (
        2,
        5,
        0,
        0,
    )


@pytest.mark.parametrize("word", [NONE, "U", "neg"])
def test_values_like_ct_get_the_question_of_direction_under_any_heading(tmp_path, word):
    path = column(tmp_path, [21.4, word, 26.9, word, 38.2], "nasal")
    assert asked(path, cutoff="35").field == "direction"
    assert counts(answered(path, "low", cutoff="35", negative=("U",))) == (2, 5, 0, 0)


@pytest.mark.parametrize("gap", ["", "N/A", "NaN"])
def test_a_gap_among_ct_values_may_be_the_negatives(tmp_path, gap):
    path = column(tmp_path, [21.4, gap, 26.9, gap, gap], "Cq")
    assert counts(answered(path, "negative", cutoff="<35")) == (2, 5, 0, 0)


def test_a_list_that_marks_only_its_positives_is_not_all_positive(tmp_path):
    assert counts(answered(column(tmp_path, ["pos", "", "", "pos", ""]), "negative")) == (
        2,
        5,
        0,
        0,
    )


@pytest.mark.parametrize(
    "name",
    [
        "NC1",
        "PC 2",
        "Neg Ctrl",
        "Controle positivo",
        "C+",
        "Blank",
        "STD-10",
        "1e5",
        "H2O",
        "POS CTRL 1:100",
        "Kontrolle +",
        "Std 1 (10^6)",
        "NTC-BTV",
    ],
)
def test_a_control_among_the_ids(tmp_path, name):
    data = figures(save_csv(tmp_path, [["Sample", "Result"], [name, "positive"], *ANIMALS]))
    assert (counts(data), left_out(data)) == ((3, 14, 0, 0), {2: "control"})


@pytest.mark.parametrize(
    ("control", "others"),
    [
        ("Pos Ctrl", "Unkn-01"),
        ("positive control", ""),
        ("Std-01", "Sample"),
        ("Standard", "Serum"),
    ],
)
def test_a_control_named_in_another_column(tmp_path, control, others):
    rows = [
        ["Nr", "Result", "Art"],
        [199, "positive", control],
        *([*row, others] for row in ANIMALS),
    ]
    assert counts(figures(save_csv(tmp_path, rows))) == (3, 14, 0, 0)


def test_what_may_be_a_control_or_an_animal_is_asked_about(tmp_path):
    rows = [
        ["Nr", "Result", "Art"],
        [199, "positive", "control"],
        *([*r, "field"] for r in ANIMALS),
    ]
    path = save_csv(tmp_path, rows)
    assert counts(answered(path, "Art")) == (3, 14, 0, 0)
    assert counts(answered(path, "none")) == (4, 15, 0, 0)


@pytest.mark.parametrize(
    "labels",
    [("Control", "Treated"), ("NC", "SC", "GA", "VA", "TN"), ("Standard", "Toy", "Miniature")],
)
def test_a_group_a_state_or_a_breed_is_no_control(tmp_path, labels):
    rows = [[*row, labels[n % len(labels)]] for n, row in enumerate(ANIMALS)]
    assert counts(figures(save_csv(tmp_path, [["Tag", "Result", "Art"], *rows]))) == (3, 14, 0, 0)


def test_animals_numbered_like_controls_are_animals(tmp_path):
    rows = [[f"PC{n}", result] for n, (_, result) in enumerate(ANIMALS, 1)]
    assert counts(figures(save_csv(tmp_path, [["Tag", "Result"], *rows]))) == (3, 14, 0, 0)


def test_a_row_that_was_left_out_can_be_kept(tmp_path):
    path = save_csv(tmp_path, [["Sample", "Result"], ["NC1", "positive"], *ANIMALS])
    assert counts(figures(path, keep_rows=(2,))) == (4, 15, 0, 0)


def test_animals_tested_again_and_again_are_asked_about(tmp_path):
    rows = [["Tag", "Result"], *ANIMALS, *([tag, "negative"] for tag, _ in ANIMALS[:6])]
    path = save_csv(tmp_path, rows)
    assert counts(answered(path, "any")) == (3, 14, 0, 0)
    assert counts(answered(path, "separate")) == (3, 20, 0, 0)


def test_the_same_ids_in_other_herds_are_other_animals(tmp_path):
    rows = [[herd, *row] for herd in ("Oak", "Elm") for row in ANIMALS]
    assert counts(figures(save_csv(tmp_path, [["Farm", "Tag", "Result"], *rows]))) == (6, 28, 0, 0)
    path = save_csv(tmp_path, [["Hof", "Tag", "Result"], *rows])
    assert counts(answered(path, "herd")) == counts(figures(path, herd="hof")) == (6, 28, 0, 0)


def test_the_same_ids_in_other_groups_are_pointed_out(tmp_path):
    rows = [[shed, *row] for shed in (1, 2) for row in ANIMALS]
    data = figures(save_csv(tmp_path, [["Shed", "Tag", "Result"], *rows]), by="shed")
    assert warned(data, "count them more than once")


@pytest.mark.parametrize("above", [[], [["Reader 450 nm"], ["Plate 1"], []]])
@pytest.mark.parametrize("is_turned", [False, True])
def test_a_plate_is_named_in_the_refusal(tmp_path, above, is_turned):
    plate = [["", *range(1, 13)], *([row, *(0.1 + n / 9 for n in range(12))] for row in "ABCDEFGH")]
    plate = [list(line) for line in zip(*plate, strict=True)] if is_turned else plate
    with pytest.raises(InputError, match="96-well plate"):
        figures(save_xlsx(tmp_path, above + plate), cutoff="0.5")


def test_a_list_under_a_plate_is_read(tmp_path):
    plate = [["", *range(1, 13)], *([row, *[0.1] * 12] for row in "ABCDEFGH")]
    assert counts(figures(save_csv(tmp_path, [*plate, [], ["Sample", "Result"], *ANIMALS]))) == (
        3,
        14,
        0,
        0,
    )


def test_initials_among_numbered_animals_are_asked_about_and_a_name_is_counted(tmp_path):
    rows = [["Sample", "Result"], ["IPC", "positive"], ["Mimosa", "negative"], *ANIMALS]
    assert counts(answered(save_csv(tmp_path, rows), "Sample")) == (3, 15, 0, 0)


RATIOS = [[tag, 1.2 if word == "positive" else 0.1] for tag, word in ANIMALS]


@pytest.mark.parametrize("name", ["K+", "PosCon", "Buffer", "Puffer leer"])
def test_a_control_under_an_unknown_name_is_asked_about(tmp_path, name):
    path = save_csv(tmp_path, [["Sample", "S/P"], [name, 1.9], *RATIOS])
    assert asked(path, cutoff="0.5").rows == (2,)
    assert counts(answered(path, "Sample", cutoff="0.5")) == (3, 14, 0, 0)
    assert counts(answered(path, "none", cutoff="0.5")) == (4, 15, 0, 0)


def test_a_footer_among_the_ids_brings_no_question_about_controls(tmp_path):
    path = save_csv(tmp_path, [["Sample", "S/P"], *RATIOS, [], ["Mean", 0.34]])
    assert counts(figures(path, cutoff="0.5")) == (3, 14, 0, 0)


def test_an_unknown_kind_of_well_with_ids_of_its_own_is_asked_about(tmp_path):
    wells = [["L-1", "Eichreihe", 1.9], ["L-2", "Eichreihe", 0.9]]
    wells += [[tag, "Probe", ratio] for tag, ratio in RATIOS]
    rows = [[f"{'AB'[n // 8]}{n % 8 + 1}", *well] for n, well in enumerate(wells)]
    path = save_csv(tmp_path, [["Well", "Sample", "Art", "S/P"], *rows])
    assert counts(answered(path, "Art", cutoff="0.5")) == (3, 14, 0, 0)


@pytest.mark.parametrize("none", [40, 45, 999])
def test_a_number_that_stands_for_no_amplification_does_not_hide_a_ct(tmp_path, none):
    path = column(tmp_path, [21, none, 28, none, 33, none, none], "Gene")
    assert counts(answered(path, "low", cutoff="35", result="Gene")) == (3, 7, 0, 0)


def test_the_numbers_of_pools_are_no_test_values(tmp_path):
    rows = [[f"S{n}", 1 + n // 5, 1.2 if n < 3 else 0.1] for n in range(20)]
    path = save_csv(tmp_path, [["Sample", "Pool", "S/P"], *rows])
    assert counts(figures(path, cutoff="0.5")) == (3, 20, 0, 0)


def test_a_plate_is_asked_for_its_cutoff_and_not_for_its_column(tmp_path):
    rows = [[*row, "-" if row[3] == "NTC" else 1] for row in run(AGREEING)]
    assert counts(answered(save_csv(tmp_path, [[*HEADER, "Amount"], *rows]), "<35"))[:2] == (2, 4)


@pytest.mark.parametrize("code", [999, -999, -9, 99])
def test_a_code_for_no_result_among_the_values_is_asked_about(tmp_path, code):
    path = save_csv(tmp_path, [["Sample", "S/P"], *RATIOS, [214, code]])
    assert f'add --missing="{code}"' in asked(path, cutoff="0.5").render()
    assert counts(answered(path, "missing", cutoff="0.5")) == (3, 14, 0, 1)


def test_99_among_other_high_values_is_a_value(tmp_path):
    path = column(tmp_path, [12, 99, 5, 71, 20], "PI")
    assert counts(figures(path, cutoff="50")) == (2, 5, 0, 0)


def test_the_flag_offered_first_for_a_gap_is_that_of_a_negative(tmp_path):
    assert 'add --negative=""' in asked(column(tmp_path, ["pos", "", "", "pos", ""])).render()


def test_pools_are_pointed_out_unless_the_animals_have_their_own_rows(tmp_path):
    pools = [["Pool", "Result"], *([f"P{tag}", word] for tag, word in ANIMALS)]
    assert warned(figures(save_csv(tmp_path, pools)), "POOLED_PREV")
    animals = [["Animal", "Result", "Pool"], *([*row, f"P{row[0] // 5}"] for row in ANIMALS)]
    assert not warned(figures(save_csv(tmp_path, animals)), "POOLED_PREV")


def test_the_spread_of_a_mean_ct_is_no_other_test(tmp_path):
    rows = [[f"S{n}", 3, 24.5 + 3 * n, 0.1 * (n + 1)] for n in range(6)]
    path = save_csv(tmp_path, [["Sample", "Replicates", "Cq Mean", "Cq SD"], *rows])
    assert counts(figures(path, cutoff="<35")) == (4, 6, 0, 0)
