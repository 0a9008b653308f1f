"""Several tests or diseases in one file, side by side or one under another."""

import pytest

from misclass_core.messages import InputError
from reports.sheets import (
    answered,
    asked,
    by_test,
    counts,
    figures,
    remarks,
    report_of,
    rivals,
    save_csv,
    save_xlsx,
    warned,
)

TAGS = [f"BR{300 + 7 * n}" for n in range(20)]
FIRST, SECOND = [int(n < 12) for n in range(20)], [int(n % 5 == 0) for n in range(20)]
WORDS = ("negative", "positive")
STACKED = [
    [tag, name, WORDS[result]]
    for name, results in (("Maedi", FIRST), ("Orf", SECOND))
    for tag, result in zip(TAGS, results, strict=True)
]
BOTH = {"Maedi": (12, 20), "Orf": (4, 20)}


def beside(folder, first, second, headings=("ELISA", "PCR")):
    return save_csv(folder, [["Tag", *headings], *zip(TAGS, first, second, strict=True)])


@pytest.mark.parametrize("heading", ["Sero", "CAEV", "Anticorps"])
def test_plain_tests_get_a_row_each_and_one_accuracy_asks_which(tmp_path, heading):
    path = beside(tmp_path, FIRST, SECOND, (heading, "PCR"))
    assert by_test(figures(path)) == {heading: (12, 20), "PCR": (4, 20)}
    assert asked(path, sensitivity=90, specificity=99).choices == (heading, "PCR")
    assert counts(answered(path, "PCR", sensitivity=90, specificity=99)) == (4, 20, 0, 0)


def test_values_of_another_test_beside_words_are_noticed_but_the_words_own_are_not(tmp_path):
    words = [WORDS[result] for result in FIRST]
    own, other = (
        [0.1 + result + n % 4 / 100 for n, result in enumerate(r)] for r in (FIRST, SECOND)
    )
    assert not rivals(beside(tmp_path, words, own, ("Result", "OD")))
    assert list(rivals(beside(tmp_path, words, other, ("Result", "OD")))) == ["OD"]


def test_a_result_written_twice_is_one_test(tmp_path):
    path = beside(tmp_path, [WORDS[result] for result in FIRST], FIRST, ("Result", "Status"))
    assert counts(figures(path)) == (12, 20, 0, 0)


def test_each_test_has_its_own_accuracy_and_cutoff(tmp_path):
    ratios = [0.9 if result else 0.1 for result in FIRST]
    cycles = [24.5 if result else "Undetermined" for result in SECOND]
    data = figures(
        beside(tmp_path, ratios, cycles, ("ELISA S/P", "PCR Ct")),
        result=("ELISA S/P", "PCR Ct"),
        cutoff=("elisa=>=0,4", "PCR=<35"),
        sensitivity=("ELISA=90", "PCR=80"),
        specificity=("ELISA=95", "PCR=100"),
    )
    assert [test["estimate"] for test in data["tests"]] == pytest.approx([0.55 / 0.85, 0.2 / 0.8])
    assert [test["cutoff"] for test in data["tests"]] == ["≥ 0.4", "< 35"]
    assert "prevalence" not in data


def test_each_test_is_asked_for_its_own_cutoff(tmp_path):
    path = beside(
        tmp_path, [r + 0.1 for r in FIRST], [40 * r + 20 for r in SECOND], ("OD", "Titre")
    )
    assert '"OD=0.4"' in asked(path, result=("OD", "Titre")).render()
    data = answered(path, "0.5", "40", result=("OD", "Titre"))
    assert by_test(data) == {"OD": (12, 20), "Titre": (4, 20)}


def test_only_the_tests_with_an_accuracy_are_corrected(tmp_path):
    request = {"result": ("ELISA", "PCR"), "sensitivity": "PCR=80", "specificity": "PCR=100"}
    report = report_of(beside(tmp_path, FIRST, SECOND), **request)
    assert [test["corrected"] for test in report.body.data["tests"]] == [False, True]
    assert [[row[0] for row in grid.rows] for grid in report.body.grids] == [["PCR"], ["ELISA"]]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (
            {"sensitivity": 90, "specificity": 99},
            'Column "Disease" names several tests.*"Maedi=90"',
        ),
        ({"sensitivity": "BLV=90"}, '"BLV" is not the name of one test.*"Maedi", "Orf"'),
        ({"sensitivity": "Orf=90"}, '"Orf": sensitivity was given without specificity'),
        ({"only": ("disease=BLV",)}, 'That column holds: "Maedi", "Orf"'),
    ],
)
def test_one_accuracy_is_never_applied_to_several(tmp_path, request_, cause):
    with pytest.raises(InputError, match=cause):
        figures(save_csv(tmp_path, [["Tag", "Disease", "Result"], *STACKED]), **request_)


def test_one_under_another_is_read_when_clear_and_asked_about_when_not(tmp_path):
    path = save_csv(tmp_path, [["Tag", "Disease", "Result"], *STACKED])
    assert by_test(figures(path)) == by_test(figures(path, by="disease")) == BOTH
    assert by_test(figures(path, only=("disease=orf",))) == {"Orf": (4, 20)}
    path = save_csv(tmp_path, [["Tier", "Erreger", "Befund"], *STACKED])
    assert by_test(answered(path, "Erreger")) == BOTH


@pytest.mark.parametrize("first", [lambda n: "", lambda n: n + 1], ids=["no ids", "row numbers"])
def test_blocks_of_the_same_size_are_asked_about_without_ids(tmp_path, first):
    rows = [[first(n), *row[1:]] for n, row in enumerate(STACKED)]
    assert (
        by_test(answered(save_csv(tmp_path, [["", "Erreger", "Befund"], *rows]), "Erreger")) == BOTH
    )


def test_the_names_of_diseases_show_the_column_under_any_heading(tmp_path):
    names = {"Maedi": "Brucellosis", "Orf": "Neospora caninum"}
    rows = [["Tier", "Erreger", "Befund"], *([t, names[d], r] for t, d, r in STACKED)]
    assert by_test(figures(save_csv(tmp_path, rows))) == {names[d]: n for d, n in BOTH.items()}


def test_tests_on_different_animals_are_asked_about(tmp_path):
    rows = [[f"S{n}", *row[1:]] for n, row in enumerate(STACKED[1:])]
    path = save_csv(tmp_path, [["Sample", "Assay", "Result"], *rows])
    assert by_test(answered(path, "Assay")) == BOTH | {"Maedi": (11, 19)}
    assert counts(answered(path, "none")) == (15, 39, 0, 0)


def test_a_disease_and_a_method_together_name_the_test(tmp_path):
    rows = [[*row, method] for row in STACKED for method in ("ELISA", "PCR")]
    data = figures(save_csv(tmp_path, [["Tag", "Disease", "Result", "Method"], *rows]))
    assert by_test(data) == {f"{d} {m}": n for d, n in BOTH.items() for m in ("ELISA", "PCR")}


def test_a_test_named_once_for_its_block(tmp_path):
    rows = [
        ["Tag", "Test", "Result"],
        *([t, "" if n % 20 else d, r] for n, (t, d, r) in enumerate(STACKED)),
    ]

    def merge(sheet):
        sheet.merge_cells("B2:B21")
        sheet.merge_cells("B22:B41")

    assert by_test(figures(save_xlsx(tmp_path, rows, merge))) == BOTH
    with pytest.raises(InputError, match="--fill-down"):
        answered(save_csv(tmp_path, rows), "Test")
    assert by_test(figures(save_csv(tmp_path, rows), fill_down=True)) == BOTH


def test_sheets_with_different_tests_are_not_pooled(tmp_path):
    first, second = (
        [["Tag", name], *([t, r] for t, d, r in STACKED if d == name)] for name in BOTH
    )
    assert by_test(figures(save_xlsx(tmp_path, first, Other=second), all_sheets=True)) == BOTH


def test_each_test_has_its_groups(tmp_path):
    rows = [[*row, "AB"[n % 2]] for n, row in enumerate(STACKED)]
    data = figures(save_csv(tmp_path, [["Tag", "Test", "Result", "Herd"], *rows]), by="herd")
    assert [[g["positives"] for g in test["groups"]] for test in data["tests"]] == [[6, 6], [2, 2]]


def test_a_comparison_asks_for_one_test(tmp_path):
    rows = [[*row, ("yes", "no")[n % 2]] for n, row in enumerate(STACKED)]
    path = save_csv(tmp_path, [["Tag", "Test", "Result", "Housed"], *rows])
    assert answered(path, "Test=Orf", exposure="housed")["association"]["table"] == [[2, 8], [2, 8]]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("MVV", SECOND),
        ("Zweiter Befund", SECOND),
        ("nasal", [20.5 + n if r else "Undetermined" for n, r in enumerate(SECOND)]),
    ],
)
def test_what_may_be_a_second_test_is_named_and_offered(tmp_path, heading, cells):
    path = beside(tmp_path, [WORDS[result] for result in FIRST], cells, ("Result", heading))
    assert counts(figures(path)) == (12, 20, 0, 0)
    assert f'other results were not read: "{heading}"' in remarks(path)
    taken = rivals(path)[heading] | {"cutoff": ("nasal=<40",) if heading == "nasal" else None}
    assert by_test(figures(path, **taken)) == {"Result": (12, 20), heading: (4, 20)}


def test_blocks_under_the_names_of_tests_are_not_read_as_one_list(tmp_path):
    first, second = ([[f"{name}-{tag}", r] for tag, d, r in STACKED if d == name] for name in BOTH)
    rows = [["Brucella ELISA"], ["Tag", "Result"], *first, [], ["Leptospira MAT"], *second]
    with pytest.raises(InputError, match=r"different tests \(rows 1, 24\)"):
        figures(save_csv(tmp_path, rows))


def test_the_answers_of_a_questionnaire_are_no_second_test(tmp_path):
    answers = [("no", "yes")[answer] for answer in SECOND]
    path = beside(tmp_path, [WORDS[result] for result in FIRST], answers, ("Result", "Aborted"))
    assert counts(figures(path)) == (12, 20, 0, 0)


@pytest.mark.parametrize(("heading", "results"), [("Orf", SECOND), ("PCR", FIRST)])
def test_a_cutoff_does_not_pass_over_another_test_in_words(tmp_path, heading, results):
    ratios = [0.1 + result for result in FIRST]
    path = beside(tmp_path, ratios, [WORDS[r] for r in results], ("ELISA S/P", heading))
    data = figures(path, **rivals(path, cutoff="0.5")[heading])
    assert by_test(data) == {"ELISA S/P": (12, 20), heading: (sum(results), 20)}
    assert not warned(figures(path, cutoff="0.5"), "another result")


def test_a_cutoff_is_checked_against_the_words_of_its_own_test(tmp_path):
    ratios = [0.1 + result + n / 100 for n, result in enumerate(FIRST)]
    path = beside(tmp_path, ratios, [WORDS[r] for r in FIRST], ("ELISA S/P", "ELISA result"))
    data = figures(path, cutoff="1.115")
    assert counts(data) == (10, 20, 0, 0)
    assert warned(data, "for 2 of the animals (rows 2, 3)")


def test_nearly_equal_blocks_under_unknown_names_are_named_and_offered(tmp_path):
    rows = [["AB"[n % 20 // 10], *row[1:]] for n, row in enumerate(STACKED[:-3])]
    path = save_csv(tmp_path, [["Herd", "Erreger", "Befund"], *rows])
    assert 'column "Erreger" ("Maedi", "Orf") were counted together' in remarks(path)
    assert by_test(figures(path, **rivals(path)["Erreger"])) == {"Maedi": (12, 20), "Orf": (4, 17)}


def test_counts_of_tests_under_unknown_names_are_warned_of_and_offered(tmp_path):
    rows = [["Hof", "Erreger", "Positive", "Tested"]]
    rows += [["Au", "Maedi", 3, 21], ["Berg", "Maedi", 5, 34], ["Tal", "Maedi", 1, 12]]
    rows += [["Au", "Orf", 2, 19], ["Berg", "Orf", 9, 30]]
    path = save_csv(tmp_path, rows)
    assert warned(figures(path), '"Erreger" ("Maedi", "Orf") were counted together')
    assert by_test(figures(path, **rivals(path)["Erreger"])) == {"Maedi": (9, 67), "Orf": (11, 49)}


def test_remarks_that_mention_tests_name_none(tmp_path):
    remarks = {5: "confirm by PCR", 9: "ELISA repeated"}
    words = [WORDS[result] for result in FIRST]
    path = beside(tmp_path, words, [remarks.get(n, "") for n in range(20)], ("Result", "Notes"))
    assert counts(figures(path)) == (12, 20, 0, 0)


def test_days_of_sampling_may_head_the_results(tmp_path):
    days = ("2024-03-01", "2024-06-01")
    path = beside(tmp_path, *([WORDS[r] for r in results] for results in (FIRST, SECOND)), days)
    assert by_test(figures(path)) == {days[0]: (12, 20), days[1]: (4, 20)}


@pytest.mark.parametrize("label", ["Herd", "System"])
def test_a_code_that_follows_from_a_label_is_no_second_test(tmp_path, label):
    rows = [[tag, f"H{n % 4}", n % 2, WORDS[FIRST[n]]] for n, tag in enumerate(TAGS)]
    path = save_csv(tmp_path, [["Tag", label, "Open", "Result"], *rows])
    assert counts(figures(path)) == (12, 20, 0, 0)


def test_a_copy_in_codes_under_the_same_heading_is_the_same_test(tmp_path):
    data = figures(beside(tmp_path, FIRST, [WORDS[result] for result in FIRST], ("Orf", "orf")))
    assert counts(data) == (12, 20, 0, 0)
    assert len(data["tests"]) == 1


@pytest.mark.parametrize("animal", ["Tier", "Animal"])
def test_tests_are_not_pooled_when_each_sample_has_an_id_of_its_own(tmp_path, animal):
    rows = [[f"S{n}", *row] for n, row in enumerate(STACKED)]
    path = save_csv(tmp_path, [["Sample", animal, "Erreger", "Befund"], *rows])
    assert by_test(answered(path, "Erreger")) == BOTH


def test_a_list_without_ids_may_be_sorted_by_category(tmp_path):
    rows = [["Vaca" if n < 10 else "Novilha", WORDS[result]] for n, result in enumerate(FIRST)]
    path = save_csv(tmp_path, [["Categoria", "Resultado"], *rows])
    assert counts(figures(path)) == (12, 20, 0, 0)


def test_a_column_of_findings_does_not_hide_the_tests_that_it_sums_up(tmp_path):
    rows = [
        [tag, WORDS[a], b, f"x{'M' * a}{'O' * b}"]
        for tag, a, b in zip(TAGS, FIRST, SECOND, strict=True)
    ]
    assert "Orf" in rivals(save_csv(tmp_path, [["Tag", "Maedi", "Orf", "Found"], *rows]))


def test_halves_that_share_no_herd_are_not_the_same_animals(tmp_path):
    rows = [[f"H{n // 5}", ("dairy", "beef")[n // 10], WORDS[r]] for n, r in enumerate(FIRST)]
    path = save_csv(tmp_path, [["Herd", "Kind", "Result"], *rows])
    assert counts(figures(path)) == (12, 20, 0, 0)
