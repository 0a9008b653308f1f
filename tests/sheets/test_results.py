import datetime

import pytest

from misclass_core.messages import InputError, UndefinedError
from misclass_core.reports import Question, Request, make_report, open_source
from reports.sheets import SAMPLES, column, counts, figures, save_csv, save_xlsx, warned

WORDS = {
    (2, 3, 0, 0): "positive|POS|Pos.|+|+++|(+)|1|Reagente|REACTIVO|reativo|Detected|Detectado"
    "|detectável|Positiva|seropositive|soropositivo|Sim|TRUE|Positive (+)|Reagente (1:200)|ＰＯＳ"
    "|positif|positiv",
    (1, 3, 0, 0): "Negative|neg|-|–|0|Não reagente|NAO REAGENTE|não-reagente|Não\xa0reagente "
    "|No reactivo|non-reactive|Nonreactive|Not detected|no detectado|Não detectável|undetectable"
    "|indetectável|Ausente|NR|-ve|0.12 NEG|négatif|negatief",
    (1, 2, 1, 0): "Inconclusive|inconclusivo|Suspect|suspeito|Sospechoso|dudoso|duvidoso|Doubtful"
    "|equivocal|Indeterminado|+/-|±|no concluyente",
    (1, 2, 0, 1): "| |N/A|not tested|Não realizado|sin muestra|Amostra insuficiente|hemolisada",
}


@pytest.mark.parametrize(
    ("word", "expected"), [(word, n) for n, words in WORDS.items() for word in words.split("|")]
)
def test_result_words(tmp_path, word, expected):
    assert counts(figures(column(tmp_path, ["positive", word, "negative"]))) == expected


@pytest.mark.parametrize(
    "word",
    ["ND", "S", "2", "weak positive", "not positive", "pos?", "Undetermined", "neg (+)", "#N/A"],
)
def test_a_doubtful_word_stops_with_its_row_until_it_is_explained(tmp_path, word):
    source = open_source(column(tmp_path, ["positive", "negative", word, "negative"]))
    with pytest.raises(Question, match='Row 4, column "Result"') as asked:
        make_report(source)
    likeliest = "--missing" if word == "#N/A" else "--positive"
    assert f'{likeliest}="{word}"' in asked.value.render()
    assert "--" not in asked.value.prompt.render()
    report = make_report(source, asked.value.answer(Request(), "inconclusive"))
    assert counts(report.body.data) == (1, 3, 1, 0)


def test_explained_words_find_their_column_and_overrule_ours(tmp_path):
    path = column(tmp_path, ["krank", "gesund", "-"], heading="Befund")
    data = figures(path, positive=("KRANK",), negative=("gesund",), missing=("-",))
    assert counts(data) == (1, 2, 0, 1)
    with pytest.raises(InputError, match="two meanings"):
        figures(path, positive=("krank",), negative=("Krank",))


def test_numeric_codes_are_asked_about_and_not_cut(tmp_path):
    path = column(tmp_path, [1, 2, 2, 9])
    with pytest.raises(Question, match=r'not know: "2" \(2\), "9" \(1\)'):
        figures(path)
    assert counts(figures(path, negative=("2",), missing=("9",))) == (1, 3, 0, 1)


def test_a_dash_among_words_may_mean_not_tested(tmp_path):
    assert warned(figures(column(tmp_path, ["Reagente", "Não reagente", "-"])), "--missing")
    assert not warned(figures(column(tmp_path, ["+", "Neg", "-"])), "--missing")


def test_nothing_but_inconclusive_results(tmp_path):
    with pytest.raises(UndefinedError, match="None of the 2 animals"):
        figures(column(tmp_path, ["suspect", ""]))


@pytest.mark.parametrize(
    ("cells", "request_", "expected"),
    [
        (["0,45", "0.40", "0,399", "-0,02", ""], {"cutoff": "0,4"}, (2, 4, 0, 1)),
        (["0,45", "0.40", "0,399"], {"cutoff": ">0.4"}, (1, 3, 0, 0)),
        (["1:80", "1/160", "1:40", "<10", ">640", "1:1.280"], {"cutoff": "1:80"}, (4, 6, 0, 0)),
        (["<1:10", "≥ 1:640", "Negativo", "Reagente 1:20", 80], {"cutoff": 80}, (2, 5, 0, 0)),
        (["<10", 10, ">10"], {"cutoff": "10"}, (2, 3, 0, 0)),
        ([22.5, 35, 38, ">40", "Not detected"], {"cutoff": "35", "direction": "low"}, (2, 5, 0, 0)),
        ([22.5, 35, 38], {"cutoff": "<35"}, (1, 3, 0, 0)),
        ([0.5, 0.6, 0.65, 0.7, 0.8], {"cutoff": "<=0.6", "inconclusive_from": "0.7"}, (2, 3, 2, 0)),
        (["45%", "39,9 %", "40%"], {"cutoff": "40"}, (2, 3, 0, 0)),
        (["1,250", "0,300", "1.250,5"], {"cutoff": "2"}, (1, 3, 0, 0)),
        (["1.280", "640", "20"], {"cutoff": "80", "decimal_mark": "comma"}, (2, 3, 0, 0)),
        (["4E-1", "3.9e-1", "０.５"], {"cutoff": "0.4"}, (2, 3, 0, 0)),
    ],
)
@pytest.mark.parametrize("save", [save_csv, save_xlsx])
def test_numbers_and_titres_become_results(tmp_path, save, cells, request_, expected):
    assert counts(figures(column(tmp_path, cells, save=save), **request_)) == expected


@pytest.mark.parametrize(
    ("cells", "request_", "cause"),
    [
        (["<10", 20], {"cutoff": "8"}, 'Row 2.*"<10" could lie on either side'),
        (["≤10", 20], {"cutoff": "10"}, "either side"),
        ([20, ">640"], {"cutoff": "1:1280"}, 'Row 3.*">640" could lie on either side'),
        ([20, ">30"], {"cutoff": "35", "direction": "low"}, "either side"),
        (["1.280", "640"], {"cutoff": "80"}, "--decimal-mark"),
        ([0.5, "-", 0.2], {"cutoff": "0.4"}, 'Row 3.*"-" is not a result'),
        ([0.5, "about 0.3", 0.2], {"cutoff": "0.4"}, "Row 3"),
        ([0.5, "inf", 0.2], {"cutoff": "0.4"}, "Row 3"),
        ([0.5, "#DIV/0!", 0.2], {"cutoff": "0.4"}, "spreadsheet error"),
        (["1/32", "16-Jan", "1/64"], {"cutoff": "1/32"}, "is a date"),
        (["1:40", 0.0125], {"cutoff": "1:80"}, "not a titre"),
        (["45%", "12%"], {"cutoff": "0.4"}, "40% or 0.4%"),
        (["45%", 0.12], {"cutoff": "40%"}, "no % sign"),
        ([0.45, 0.12], {"cutoff": "40%"}, "40 or 0.4"),
        ([0.45, 0.12], {"cutoff": "high"}, "not a number or a titre"),
        ([0.45, 0.12], {"cutoff": ">0.4", "direction": "low"}, "contradicts"),
        ([0.45, 0.12], {"cutoff": "0.4", "inconclusive_from": "0.5"}, "negative side"),
        ([0.45, 0.12], {"cutoff": "0.4", "direction": "up"}, '"high", "low"'),
        ([0.45, 0.12], {}, "Add --cutoff"),
        (["pos", "neg"], {"cutoff": "0.4"}, "no column of test values"),
        (["pos", "neg"], {"cutoff": "0.4", "result": "Result"}, "holds no numbers"),
    ],
)
def test_a_value_that_cannot_be_classified_stops_the_run(tmp_path, cells, request_, cause):
    with pytest.raises(InputError, match=cause):
        figures(column(tmp_path, cells), **request_)


def test_a_ct_column_needs_its_direction_and_has_no_zero(tmp_path):
    with pytest.raises(Question, match="--direction"):
        figures(column(tmp_path, [22.5, 38], "Ct"), cutoff="35")
    with pytest.raises(Question, match="no amplification"):
        figures(column(tmp_path, [22.5, 0, 38], "Ct"), cutoff="35", direction="low")


def test_a_ct_with_three_decimals_is_not_in_the_thousands(tmp_path):
    path = column(tmp_path, ["22.153", "36.201"], "Ct")
    assert counts(figures(path, cutoff="<35.125")) == (1, 2, 0, 0)


def test_titres_that_excel_turned_into_times_are_read_back(tmp_path):
    # Typed 1:20, 1:40, 1:80, 1:160 and 1:1280: from 60 minutes on, Excel shows a bare fraction.
    times = [datetime.time(1, 20), datetime.time(1, 40), 140 / 1440, 220 / 1440, 1340 / 1440]
    as_text = ["01:20", "01:40:00", "0,097222222", "03:40", "0,930555556"]
    for path in (column(tmp_path, times, save=save_xlsx), column(tmp_path, as_text)):
        data = figures(path, cutoff="80")
        assert counts(data) == (3, 5, 0, 0)
        assert warned(data, "1:80, 1:160, 1:1280")


def test_a_titre_that_excel_turned_into_a_date_is_refused(tmp_path):
    path = column(tmp_path, ["1/64", datetime.date(2024, 1, 16), "1/128"], save=save_xlsx)
    with pytest.raises(InputError, match=r"Row 3.*is a date"):
        figures(path, cutoff="1/32")


@pytest.mark.parametrize(
    ("shown_as", "values", "cutoff"),
    [("0.0%", [0.57, 0.29], "57"), ("# ?/???", [1 / 80, 1 / 20], "1:80")],
)
def test_a_number_is_read_as_its_cell_shows_it(tmp_path, shown_as, values, cutoff):
    def show(sheet):
        sheet["B2"].number_format = sheet["B3"].number_format = shown_as

    path = save_xlsx(tmp_path, [["Tag", "Result"], *zip("ab", values, strict=True)], show)
    assert counts(figures(path, cutoff=cutoff)) == (1, 2, 0, 0)


def test_a_cutoff_on_the_wrong_scale_is_noticed():
    data = figures(SAMPLES / "clean.csv", cutoff="35")
    assert warned(data, "All values (0 to 1.58) lie on one side")
    assert warned(data, 'another result than column "result" for 17 of the animals')


def test_repeated_ids_are_counted_and_warned_of(tmp_path):
    rows = [["Brinco", "Resultado"], ["007", "pos"], ["7", "neg"], ["ab1", "neg"], ["AB1 ", "pos"]]
    data = figures(save_csv(tmp_path, rows))
    assert counts(data) == (2, 4, 0, 0)
    assert warned(data, 'Some ids are repeated: "ab1" (rows 4, 5).')


def test_herd_names_that_are_nearly_the_same(tmp_path):
    names = [
        "Boa Vista",
        "Boa Vista",
        "boa vista",
        "Boa  Vista ",
        "São João",
        "Sao Joao",
        "01",
        "1",
    ]
    data = figures(
        save_csv(tmp_path, [["Herd", "Result"], *([n, "neg"] for n in names)]), by="herd"
    )
    tested = {group["name"]: group["tested"] for group in data["groups"]}
    assert tested == {"Boa Vista": 4, "São João": 1, "Sao Joao": 1, "01": 1, "1": 1}
    assert warned(data, '"Boa Vista" = "boa vista" = "Boa··Vista·"')
    assert warned(data, 'kept apart: "São João" / "Sao Joao", "01" / "1"')


@pytest.mark.parametrize(
    "heading", ["Test negative", "Soronegativo", "Result (1=neg, 0=pos)", "Result: negative = 1"]
)
def test_codes_are_asked_about_when_the_heading_turns_them_round(tmp_path, heading):
    path = column(tmp_path, [1, 1, 0], heading)
    with pytest.raises(Question, match="may not have its usual meaning"):
        figures(path, result="B")
    assert counts(figures(path, result="B", positive=("0",), negative=("1",))) == (1, 3, 0, 0)


@pytest.mark.parametrize("heading", ["Result (1=pos, 0=neg)", "Result (0=negative)", "Pos/Neg"])
def test_a_heading_may_confirm_the_usual_codes(tmp_path, heading):
    assert counts(figures(column(tmp_path, [1, 1, 0], heading))) == (2, 3, 0, 0)


def test_one_is_not_taken_as_positive_where_two_is(tmp_path):
    path = column(tmp_path, [1, 1, 2])
    with pytest.raises(Question, match='"1" may not have its usual meaning'):
        figures(path, positive=("2",))
    assert counts(figures(path, positive=("2",), negative=("1",))) == (1, 3, 0, 0)
    assert counts(figures(path, negative=("2",))) == (2, 3, 0, 0)


def test_ct_values_are_found_among_many_words(tmp_path):
    path = column(tmp_path, [24.5, *["Undetermined"] * 9], "Ct")
    assert counts(figures(path, cutoff="<35", negative=("Undetermined",))) == (1, 10, 0, 0)


def test_a_result_may_name_what_was_sought(tmp_path):
    words = ["Antibodies detected", "Antibodies not detected", "Anticorpos não detectados"]
    assert counts(figures(column(tmp_path, words))) == (1, 3, 0, 0)
