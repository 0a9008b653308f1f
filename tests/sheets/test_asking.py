"""When the reader stops the user, what it then asks, and the figures that it must not give."""

import pytest

from misclass_core.messages import InputError, Message
from misclass_core.reports import Request, open_source
from misclass_core.sheets.asking import Findings
from misclass_core.sheets.questions import Rival, choose
from reports.sheets import (
    answered,
    asked,
    by_test,
    column,
    counts,
    figures,
    remarks,
    rivals,
    save_csv,
    save_xlsx,
    warned,
)

SICK = [n % 4 == 0 for n in range(40)]
WORDS = [("negative", "positive")[sick] for sick in SICK]
CODES = list(map(int, SICK))
FLAGS = [n % 3 % 2 for n in range(40)]
TAGS = [f"T{100 + n}" for n in range(40)]


def sheet(folder, save=save_csv, **columns):
    return save(folder, [list(columns), *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize(
    ("falsifies", "evidence", "answer", "outcome"),
    [
        (True, "strong", None, "questions"),
        (True, "some", None, "warnings"),
        (True, "possible", None, "remarks"),
        (True, "strong", "given", "remarks"),
        (False, "strong", None, "remarks"),
    ],
)
def test_only_a_falsifying_rival_with_strong_evidence_stops(falsifies, evidence, answer, outcome):
    text, found = Message("none"), Findings()
    question = choose(text, "result", ["A"]) if falsifies else None
    found.weigh(question, Rival(text, text, {}), evidence, answer)
    filled = {name for name, items in vars(found).items() if items}
    assert filled == {outcome} | (set() if outcome == "questions" else {"rivals"})


@pytest.mark.parametrize(
    "columns",
    [
        {"dewormed_hex": FLAGS, "MAT_res": WORDS},
        {"MULTIPAR": FLAGS, "POS": CODES},
        {"Lesion_1Pos_0Neg": CODES, "NumberOfPosTissues": [n % 7 * c for n, c in enumerate(CODES)]},
        {"s.n": range(1, 41), "difference": [n % 9 / 2 for n in range(40)], "": WORDS},
        {"innoc": FLAGS, "delete": ["PN"[flag] for flag in FLAGS], "status": WORDS},
        {"Heard of brucellosis": [("no", "yes")[flag] for flag in FLAGS], "RBT": WORDS},
        {"Result": WORDS, "Notes": ["PCR pending", "repeat ELISA", "Brucella?", "lame"] * 10},
        {"Result": WORDS, "N serovar": [n % 3 * c for n, c in enumerate(CODES)]},
        {
            "Result": WORDS,
            "Parasite": [
                ("none", "Giardia", "Eimeria")[c + c * n % 3 % 2] for n, c in enumerate(CODES)
            ],
        },
    ],
    ids=" ".join,
)
def test_files_that_the_first_version_read_are_read_with_no_question(tmp_path, columns):
    assert counts(figures(sheet(tmp_path, Tag=TAGS, **columns))) == (10, 40, 0, 0)


def test_ids_that_start_again_at_another_place_stop_nothing(tmp_path):
    tags, places = [*TAGS[:35], *TAGS[1:4], *TAGS[5:7]], ["Sul"] * 35 + ["Bur"] * 5
    codes = CODES[:35] + [0] * 5
    data = figures(sheet(tmp_path, SH=places, Animal=tags, Result=codes))
    assert counts(data) == (9, 40, 0, 0)
    assert warned(data, "Some ids are repeated")
    assert asked(sheet(tmp_path, SH=places, Animal=tags, Result=CODES)).field == "replicates"


def test_what_the_user_has_named_is_not_asked_about_again(tmp_path):
    rows = [["Farm", "Test", "Drug", "Resistant", "Total"]]
    rows += [["A", "Disc", "Gen", 2, 20], ["A", "Disc", "Tet", 8, 20], ["B", "MIC", "Gen", 5, 23]]
    request = {"count_positive": "Resistant", "test_column": "Drug"}
    assert by_test(figures(save_csv(tmp_path, rows), **request)) == {"Gen": (7, 43), "Tet": (8, 20)}
    assert 'column "Test"' in remarks(save_csv(tmp_path, rows), **request)


def test_egg_counts_that_the_user_cuts_are_not_taken_for_groups(tmp_path):
    larvae, flies = [n % 5 for n in range(40)], [50 + 3 * (n % 11) for n in range(40)]
    path = sheet(tmp_path, idanimal=[10061 + 3 * n for n in range(40)], dh=larvae, calli=flies)
    assert counts(figures(path, result="dh", cutoff="1")) == (32, 40, 0, 0)


FINDINGS = ["Eimeria sp.", "Nada visto", "Moniezia", "nada visto", "Nada visto", "Eimeria sp.", ""]


def test_one_question_lists_every_unknown_word_and_others_answers_for_the_rest(tmp_path):
    path = column(tmp_path, FINDINGS)
    question = asked(path)
    assert question.words == {"Nada visto": 3, "Eimeria sp.": 2, "Moniezia": 1}
    assert '"Nada visto" (3), "Eimeria sp." (2), "Moniezia" (1)' in question.render()
    assert counts(figures(path, negative=("nada visto",), others="positive")) == (3, 6, 0, 1)
    assert counts(answered(path, "negative", "others positive")) == (3, 6, 0, 1)


def test_the_words_of_several_tests_are_in_one_question(tmp_path):
    path = sheet(tmp_path, Tag=TAGS, ELISA=["weak", *WORDS[1:]], PCR=["late", *WORDS[1:]])
    assert list(asked(path).words) == ["weak", "late"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "16-Jan"])
def test_others_makes_no_positive_of_a_damaged_cell(tmp_path, cell):
    path = column(tmp_path, ["pos", "neg", "weak", cell])
    assert asked(path, others="positive").word == cell
    assert counts(figures(path, others="missing")) == (1, 2, 0, 2)


def test_others_does_not_turn_a_footer_into_an_animal(tmp_path):
    rows = [["Tag", "Result"], *zip(TAGS, WORDS, strict=True), [], ["Signed by:", "the laboratory"]]
    assert counts(figures(save_csv(tmp_path, rows), others="positive")) == (10, 40, 0, 0)


def test_the_columns_offered_have_the_one_in_words_and_no_postcodes(tmp_path):
    closed = [("Ruled out", "Upheld")[sick] for sick in SICK]
    codes, km = [13010 + 977 * (n % 17) for n in range(40)], [n % 13 * 1.7 for n in range(40)]
    assert asked(sheet(tmp_path, PLZ=codes, km=km, Closed=closed)).choices == ("Closed", "km")


def test_sheets_of_counts_are_read_together_and_an_empty_form_is_no_rival(tmp_path):
    north = [["Mês", "Exames feitos", "Aves reagentes"], ["M1", 400, 39], ["M2", 697, 24]]
    path = save_xlsx(tmp_path, north, Sul=[north[0], ["M1", 200, 35]])
    assert counts(figures(path, all_sheets=True)) == (98, 1297, 0, 0)
    path = save_xlsx(tmp_path, [["Tag", "EPG"], ["a", 0], ["b", 350]], Later=[["Tag", "Day 7"]])
    assert asked(path).field == "cutoff"


@pytest.mark.parametrize("request_", [{}, {"result": "Cases"}, {"result": "Cases", "cutoff": "1"}])
@pytest.mark.parametrize("other", ["Population", "Year", "Running"])
def test_cases_with_no_number_tested_are_led_to_no_cutoff_or_denominator(tmp_path, request_, other):
    numbers = {"Population": [900, 4100, 760, 5200, 330], "Year": [2021] * 5}
    numbers["Running"] = [2, 3, 7, 10, 15]
    path = sheet(tmp_path, Part=list("abcde"), Cases=[2, 1, 4, 3, 5], **{other: numbers[other]})
    question = asked(path, **request_)
    assert "no column says how many animals were tested" in question.render()
    assert question.choices == ("animals",)


def test_cases_by_year_are_not_offered_as_the_positives_of_their_total(tmp_path):
    years = {"2019": [4, 11, 2], "2020": [7, 3, 9], "Total": [11, 14, 11]}
    with pytest.raises(InputError, match="Cases alone") as raised:
        figures(sheet(tmp_path, Town=list("abc"), **years))
    assert "--count-positive" not in raised.value.render()


def test_positives_come_before_other_cases(tmp_path):
    columns = {"Dogs examined": [40, 52], "Dogs positive": [3, 9], "Human cases": [0, 2]}
    assert counts(figures(sheet(tmp_path, Year=[2020, 2021], **columns))) == (12, 92, 0, 0)


@pytest.mark.parametrize("step", [1, -1])
def test_a_running_total_is_refused_as_the_number_tested(tmp_path, step):
    path = sheet(tmp_path, New=[2, 1, 4, 0, 3][::step], Total=[2, 3, 7, 7, 10][::step])
    with pytest.raises(InputError, match='"Total" is a running total of column "New"'):
        figures(path, count_positive="New", count_tested="Total")


def test_running_totals_of_positives_and_tested_are_not_added_up(tmp_path):
    positives, tested = [1, 3, 4, 8, 9, 12, 14], [20, 45, 61, 90, 118, 140, 171]
    path = sheet(tmp_path, Week=[f"w{n}" for n in range(7)], Positive=positives, Tested=tested)
    assert counts(answered(path, "skip")) == (14, 171, 0, 0)


def test_a_list_of_positives_alone_is_warned_of(tmp_path):
    assert warned(figures(column(tmp_path, ["positive"] * 12)), "only the cases")


@pytest.mark.parametrize(("cutoff", "positives"), [("1:100", 3), ("1:200", 2)])
def test_gaps_beside_titres_may_be_the_negatives(tmp_path, cutoff, positives):
    path = column(tmp_path, ["", 400, "", "", 100, "", 800, ""], "Titre")
    assert counts(answered(path, "negative", cutoff=cutoff)) == (positives, 8, 0, 0)
    assert counts(figures(path, cutoff=cutoff, others="negative")) == (positives, 8, 0, 0)
    assert asked(path, cutoff=cutoff, others="missing").word == ""


def test_the_gaps_of_a_confirming_test_are_no_question_but_those_of_a_serovar_are(tmp_path):
    confirmed = ["positive" if sick else "" for sick in SICK]
    data = figures(sheet(tmp_path, Tag=TAGS, RBT=WORDS, CFT=confirmed))
    assert by_test(data) == {"RBT": (10, 40), "CFT": (10, 10)}
    some = confirmed[:16] + [""] * 24
    assert asked(sheet(tmp_path, Tag=TAGS, MAT=WORDS, Hardjo=some)).word == ""


@pytest.mark.parametrize("cutoff", ["1:50", ("2-ME=1:50",)])
def test_titres_that_overturn_a_screen_are_its_confirmation(tmp_path, cutoff):
    titres = iter(["Negativo", "1:100", "1:25", "1:200", "Negativo", *["1:50"] * 5])
    retests = [next(titres) if sick else "" for sick in SICK]
    path = sheet(tmp_path, Tag=TAGS, AAT=WORDS, **{"2-ME": retests})
    assert asked(path).field == "cutoff"
    assert by_test(figures(path, cutoff=cutoff)) == {"AAT": (10, 40), "2-ME": (7, 10)}


def test_the_cutoff_of_a_confirmation_that_no_animal_needed_is_no_fault(tmp_path):
    path = sheet(tmp_path, Tag=TAGS, RBT=["negative"] * 40, CFT=[""] * 40)
    data = figures(path, result=("RBT", "CFT"), cutoff=("CFT=1:50",), combine="confirm")
    assert counts(data)[:2] == (0, 40)


@pytest.mark.parametrize(
    ("total", "agrees"), [((17, 105), True), ((15, 70), False), ((13, 87), False)]
)
def test_a_total_that_disagrees_with_its_rows_is_pointed_out(tmp_path, total, agrees):
    rows = [["Farm", "Positive", "Tested"], ["A", 4, 18], ["B", 11, 52], ["C", 2, 35]]
    data = figures(save_csv(tmp_path, [*rows, ["Total", *total]]))
    assert counts(data) == (17, 105, 0, 0)
    assert warned(data, "is not the sum of its rows") != agrees


@pytest.mark.parametrize("request_", [{}, {"replicates": "separate"}, {"by": "Visit"}])
def test_visits_are_results_and_not_animals(tmp_path, request_):
    path = sheet(tmp_path, Cow=TAGS[:10] * 4, Visit=[1 + n // 10 for n in range(40)], Result=WORDS)
    assert "Results read: 40" in remarks(path, **request_)
    assert "of 40 animals" not in " ".join(figures(path, **request_)["answer"])


def test_retests_of_the_positives_are_no_visits(tmp_path):
    days = ["2026-03-02"] * 40 + ["2026-04-06"] * 10
    path = sheet(tmp_path, Cow=TAGS + TAGS[::4], Date=days, Result=WORDS + WORDS[:10])
    assert counts(answered(path, "any")) == (10, 40, 0, 0)


def targets(folder, control, values):
    rows = [
        [tag, "BTV", 24.5 if sick else "Undetermined"] for tag, sick in zip(TAGS, SICK, strict=True)
    ]
    others = [[tag, control, value] for tag, value in zip(TAGS, values, strict=True)]
    return save_csv(folder, [["Sample", "Target", "Ct"], *others, *rows])


@pytest.mark.parametrize("control", ["GAPDH", "beta-actin", "IC", "Contrôle interne"])
def test_an_internal_control_is_no_test(tmp_path, control):
    path = targets(tmp_path, control, [20.5 + n / 10 for n in range(40)])
    assert by_test(figures(path, cutoff="<35")) == {"BTV": (10, 40)}
    assert "is an internal control" in remarks(path, cutoff="<35")
    assert warned(figures(path, cutoff="<35", only=(f"Target={control}",)), "no prevalence")


def test_a_gene_that_few_samples_have_is_a_parasites(tmp_path):
    path = targets(tmp_path, "18S", [31.5 if flag else "Undetermined" for flag in FLAGS])
    assert by_test(figures(path, cutoff="<35")) == {"18S": (13, 40), "BTV": (10, 40)}


def test_an_internal_control_beside_the_test_or_alone(tmp_path):
    host, own = [20.5 + n / 10 for n in range(40)], [24.5 if s else "No Ct" for s in SICK]
    path = sheet(tmp_path, Tag=TAGS, **{"GAPDH Ct": host, "BTV Ct": own})
    assert by_test(figures(path, cutoff="<35")) == {"BTV Ct": (10, 40)}
    with pytest.raises(InputError, match="internal control"):
        figures(sheet(tmp_path, Tag=TAGS, Target=["GAPDH"] * 40, Ct=host), cutoff="<35")


def test_a_repeated_condition_on_one_column_takes_either_value(tmp_path):
    path = sheet(tmp_path, Tag=TAGS, Pen=list("abcd") * 10, Sex=list("FFFFMMMM") * 5, Result=WORDS)
    assert counts(figures(path, only=("Pen=a", "Pen=b", "Sex=F"))) == (5, 10, 0, 0)


def test_counting_each_animal_once_is_offered_where_a_few_ids_repeat(tmp_path):
    path = sheet(tmp_path, Tag=[*TAGS[:39], TAGS[0]], Result=WORDS)
    assert counts(figures(path, **rivals(path)["any"])) == (10, 39, 0, 0)


@pytest.mark.parametrize(
    "above",
    [
        [["Regional Laboratory"], ["Brucella iELISA"], ["Farm:", "Oakhill", "Date:", "12/03/2026"]],
        [["Brucella iELISA"], ["Farm: Oakhill - Date: 12/03/2026"], []],
    ],
)
def test_the_letterhead_gives_the_title_the_farm_and_the_date(tmp_path, above):
    path = save_csv(tmp_path, [*above, ["Tag", "Result"], *zip(TAGS, WORDS, strict=True)])
    reading = open_source(path).reading(Request())
    assert (reading.title, reading.farm, reading.date) == (
        "Brucella iELISA",
        "Oakhill",
        "12/03/2026",
    )


def test_a_positive_animal_has_the_value_beside_its_word(tmp_path):
    ratios = [round(0.1 + sick + n / 100, 2) for n, sick in enumerate(SICK)]
    path = sheet(tmp_path, save_xlsx, Tag=TAGS, Ratio=ratios, Result=WORDS)
    assert float(figures(path)["positive_animals"][1]["value"]) == 1.14
