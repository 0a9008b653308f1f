"""The typed forms, without a browser."""

import base64
import zipfile
from itertools import chain

import pytest

from misclass_core.figures import LANGUAGES
from misclass_core.page import forms
from misclass_core.page.shapes import ShapeError
from misclass_core.page.views.wording import written
from misclass_core.workbooks import TEMPLATES, calculate, read_filled

TEST = {"sensitivity": "90", "specificity": "99"}
SURVEY = {"positives": "12", "tested": "80"} | TEST
TABLE = {"a": "45", "b": "55", "c": "20", "d": "80"}
HERD = {"positives": "3", "tested": "40"} | TEST


def shown(name, typed, language="en"):
    return written(forms.view(name, typed, language), language)


def parts(view):
    return [part for group in view["groups"] for part in group["parts"]]


def boxes(view):
    cells = chain(*(row for part in parts(view) for row in part.get("rows", ())))
    labelled = chain(view["heading"], *(part.get("boxes", ()) for part in parts(view)))
    return [*labelled, *(cell["box"] for cell in cells if "box" in cell)]


def faults(view):
    return {box["key"]: box["fault"] for box in boxes(view) if box["fault"]}


def filled(folder, name, typed, language="en"):
    reply = forms.download(name, typed, ".xlsx", language)
    path = folder / reply["name"]
    path.write_bytes(base64.b64decode(reply["content"]))
    return path


@pytest.mark.parametrize("name", TEMPLATES)
def test_an_empty_form_has_a_box_for_every_input_and_no_figure_of_the_example(name):
    view = shown(name, None)
    wanted = [ref.symbol for i in TEMPLATES[name].inputs for ref in chain(*i.refs) if not ref[1]]
    assert sorted(b["key"] for b in boxes(view) if "." not in b["key"]) == sorted(wanted)
    assert [box for box in boxes(view) if box["isNumber"] and box["default"]] == []
    assert view["answer"]["waiting"].startswith("Fill in")
    assert faults(view) == {}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", TEMPLATES)
def test_the_example_gives_the_workbooks_sentence_and_says_what_it_is(name, language):
    answer = shown(name, shown(name, None, language)["example"], language)["answer"]
    stored = calculate(name, language=language)
    assert answer["sentences"] == [stored["sentence"]]
    assert answer["warnings"]["items"][0] == stored["warnings"].splitlines()[0]


@pytest.mark.parametrize(
    ("name", "typed", "marked", "cause"),
    [
        ("prevalence", SURVEY | {"tested": "8o"}, {"tested"}, "type a whole number"),
        ("prevalence", SURVEY | {"tested": "1.200"}, {"tested"}, "could be two numbers"),
        ("prevalence", {"sensitivity": "5"}, {"sensitivity"}, "type a percentage"),
        ("prevalence", SURVEY | {"positives": "81"}, {"positives", "tested"}, "more animals"),
        ("prevalence", SURVEY | {"specificity": "10"}, set(TEST), "no better than chance"),
        ("prevalence", SURVEY | {"method": "exact", "n_sp": "9"}, {"method", "n_sp"}, "cannot use"),
        ("prevalence", SURVEY | {"farm": "x" * 300}, {"farm"}, "at most 255 characters"),
        ("two_by_two", TABLE | {"c": "-1"}, {"c"}, "Counts: type a whole number"),
        ("two_by_two", TABLE | {"a": "0", "b": "0"}, set(TABLE), "nothing to compare"),
        ("two_by_two", TABLE | {"rr_cases": "2"}, {"rr_cases"}, "or neither"),
        ("herds", HERD | {"names.2": "North"}, {"positives.2", "tested.2"}, ", row 3."),
        ("herds", HERD | {"positives": "41"}, {"positives", "tested"}, "Row 1: more positive"),
        ("herds", HERD | {"herd_sizes": "39"}, {"tested", "herd_sizes"}, "than the herd has"),
        ("cutoff", {"values": "1:80", "positives": "1", "negatives": "2"}, {"values"}, "type 80"),
        ("planning", TEST | {"design_prevalence": "100"}, {"design_prevalence"}, "below 100%"),
    ],
)
def test_a_bad_entry_is_marked_at_its_box_with_the_cause(name, typed, marked, cause):
    view = shown(name, typed)
    assert set(faults(view)) == marked
    assert all(cause in fault for fault in faults(view).values())
    assert list(view["answer"]) == ["waiting"]
    assert "content" not in forms.download(name, typed, ".pdf", "en")


def test_a_bare_number_beside_a_per_cent_sign_is_per_cent():
    for typed, said in (("1", "in 1% of"), ("0,5", "in 0.5% of"), ("5 %", "in 5% of")):
        [sentence] = shown("planning", TEST | {"design_prevalence": typed})["answer"]["sentences"]
        assert said in sentence


def test_the_results_come_before_the_counts_and_no_file_is_named():
    answer = shown("two_by_two", TABLE | TEST)["answer"]
    assert answer["grids"][0]["header"][1] == "Estimate"
    assert answer["notes"][0]["items"] == ["The figures were typed in, not read from a file."]


def test_totals_follow_before_the_table_is_whole():
    [table, *_] = parts(shown("two_by_two", {"a": "1 200", "b": "5", "c": "x"}))
    totals = [cell["total"] for row in table["rows"] for cell in row if "total" in cell]
    assert totals == ["1,205", "", "", "", ""]


def test_a_list_grows_as_it_is_filled_and_stops_at_the_forms_length():
    def length(typed):
        return len(parts(shown("herds", typed))[0]["rows"]) - 1

    assert [length({}), length({"names.9": "J"}), length({"names.199": "Z"})] == [6, 13, 200]


def test_counts_alone_give_the_apparent_prevalence_under_that_name():
    answer = shown("prevalence", {"positives": "12", "tested": "80"})["answer"]
    assert "15.0% (95% CI 8.8% to 24.4%)" in answer["sentences"][0]  # Wilson's limits
    assert answer["title"] == "Apparent prevalence"


def test_the_filled_form_needs_the_addin_only_for_what_the_other_edition_lacks(tmp_path):
    for method, needs in (("", False), ("blaker", True)):
        path = filled(tmp_path, "prevalence", SURVEY | {"method": method, "farm": "=1+1"})
        assert read_filled(path).values["farm"] == "=1+1"
        with zipfile.ZipFile(path) as book:
            assert (b"CORRECT_PREV" in book.read("xl/worksheets/sheet1.xml")) == needs


@pytest.mark.parametrize(
    "request_",
    [("incidence", {}, ".pdf"), ("paired", {"a": 1}, ".pdf"), ("paired", TABLE, ".exe")],
)
def test_what_the_page_never_sends_is_refused(request_):
    with pytest.raises(ShapeError):
        forms.download(*request_, "en")
