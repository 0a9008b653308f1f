"""What is remembered, how it is offered, and what becomes of a store that is not right."""

import io
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from misclass_core.page.desk import Desk
from misclass_core.page.store import FORMAT, Store
from page.tabs import Tab, animals
from support.built import blank

FORMAT_1 = Path(__file__).with_name("format_1.json")  # as released: never change it
LETTER = "North Laboratory\nIssued 3 March 2025\n\n"
FORMAT_2 = FORMAT_1.with_stem("format_2")
CORRECTED = "17.6%"


def first_visit(settings, sheet, test="ELISA", **more):
    tab = Tab(settings, sheet).kit(test, **{"sensitivity": "90", "specificity": "99"} | more)
    assert tab.download()["remembered"]
    return tab


def remembered(settings, forget=None):
    groups = Desk(Store(settings)).memory("en", forget)["groups"]
    return {group["title"]: group["items"] for group in groups}


PLAIN = "Animal,Result\n" + "".join(f"{n},{'pos' if n < 20 else 'neg'}\n" for n in range(120))


def test_nothing_is_used_before_a_yes_even_on_the_very_same_sheet(settings):
    first_visit(settings, LETTER + animals(), name="Brucella")
    tab = Tab(settings, LETTER + animals())
    assert tab.view["recall"]["lines"] == ["Brucella: Sensitivity 90, Specificity 99"]
    assert "not corrected" in tab.answer
    assert "Brucella" not in json.dumps(tab.view["answer"])
    assert CORRECTED in tab.do("recall").answer
    assert tab.view["recall"] is None


def test_a_no_leaves_only_the_veterinarian(settings):
    tab = first_visit(settings, animals(), name="Brucella")
    for field in ("farm", "date", "laboratory", "veterinarian"):
        tab.do("set", field=field, value=f"my {field}")
    tab.do("purpose", value="groups").do("set", field="by", value="Sex").download()
    tab = Tab(settings, animals()).do("decline")
    assert tab.view["draft"] == {
        "request": {"veterinarian": "my veterinarian"},
        "kits": {},
        "offer": None,
    }
    assert tab.view["recall"] is None


def test_a_yes_keeps_what_was_typed_of_this_farm(settings):
    first_visit(settings, animals()).do("set", field="farm", value="Oakhill").download()
    assert "Oakhill" not in (settings / "page.json").read_text()
    tab = Tab(settings, animals()).do("set", field="farm", value="Riverside").do("recall")
    assert ["Farm", "Riverside"] in tab.view["answer"]["details"]


def test_the_farm_comes_from_the_sheet_and_does_not_pass_to_the_next_in_the_book(settings):
    book = openpyxl.Workbook()
    for farm in ("Oakhill", "Riverside"):
        sheet = book.create_sheet(farm[0])
        for line in f"Farm:,{farm}\n\n{animals()}".splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    tab = Tab(settings, content.getvalue()).reply("O")
    assert tab.view["form"]["heading"]["boxes"][0]["example"] == "Oakhill"
    tab.do("set", field="farm", value="Hilltop")
    assert "Oakhill" in str(tab.view["answer"]["warnings"])
    assert ["Farm", "Riverside"] in tab.do("sheet", value="R").view["answer"]["details"]


def test_each_test_that_a_layout_has_served_can_be_chosen(settings):
    first_visit(settings, animals(), name="BVD", sensitivity="50")
    first_visit(settings, animals(), name="BVD")
    first_visit(settings, animals(), name="IBR", sensitivity="70")
    tab = Tab(settings, animals())
    options = tab.view["recall"]["chooser"]["options"]
    assert [each["label"][:3] for each in options] == ["IBR", "BVD"]
    assert CORRECTED in tab.do("offer", value=options[1]["value"]).do("recall").answer


def test_there_is_no_question_when_nothing_was_said(settings):
    assert not Tab(settings, animals()).do("set", field="farm", value="Hill").download()["notices"]
    assert Tab(settings, animals()).view["recall"] is None


def test_a_test_of_the_same_name_lends_its_figures_to_no_other_sheet(settings):
    first_visit(settings, animals())
    other = animals(header="Tag,Sex,Breed,ELISA")
    assert Tab(settings, other).view["recall"] is None
    first_visit(settings, other, sensitivity="70")
    assert CORRECTED in Tab(settings, animals()).do("recall").answer
    assert len(remembered(settings)["Tests"]) == 2


def test_a_remembered_cutoff_is_not_applied_to_codes(settings):
    values = animals(header="Animal,Sex,Breed,OD", words=("1.5", "0.2"))
    first_visit(settings, values, "OD", cutoff="1.1", name="Kit")
    assert CORRECTED in Tab(settings, values).do("recall").answer
    tab = Tab(settings, animals(words=("1", "0")))
    [known] = tab.view["form"]["sections"][1]["menu"]["options"]
    assert CORRECTED in tab.send(known["change"]).answer


def test_last_months_sheet_is_not_chosen_again(settings):
    book = openpyxl.Workbook()
    for name, positives in (("March", 5), ("April", 20)):
        sheet = book.create_sheet(name)
        for line in animals(positives).splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    tab = Tab(settings, content.getvalue()).reply("March")
    tab.kit(sensitivity="90", specificity="99").download()
    tab = Tab(settings, content.getvalue())
    assert "Which sheet" in tab.prompt
    assert CORRECTED in tab.reply("April").do("recall").answer


def test_nothing_of_the_animals_or_of_one_file_is_kept(settings):
    tab = Tab(settings, LETTER + animals(), "Boa Vista.csv").do("row", row=9, counts=False)
    tab.do("only", column="Sex", text="F").do("set", field="date", value="Monday")
    tab.do("purpose", value="factors").do("set", field="factors", value=["Breed"])
    tab.do("baseline", factor="Breed", value="Nelore").download()
    kept = (settings / "page.json").read_text()
    assert "Breed" in kept
    for private in ("BR0", "Nelore", "Sex=F", "Monday", "North", "Boa Vista", "skip"):
        assert private not in kept
    assert "20 of 120" in json.dumps(Tab(settings, LETTER + animals()).do("recall").view["answer"])


def test_the_heading_serves_any_sheet_but_not_a_form(settings):
    Tab(settings, animals()).do("set", field="veterinarian", value="Dr. Vet").download()
    assert Tab(settings, PLAIN).view["answer"]["details"] == [["Veterinarian", "Dr. Vet"]]
    assert "Dr. Vet" not in json.dumps(Tab(settings, blank("prevalence")).view)


def test_a_forgotten_test_or_heading_does_not_return_with_its_layout(settings):
    tab = first_visit(settings, animals()).do("set", field="confidence", value="90")
    tab.do("set", field="laboratory", value="Hill").download()
    for group in ("Tests", "Heading of the report"):
        remembered(settings, forget=remembered(settings)[group][0]["tag"])
    tab = Tab(settings, animals()).do("recall")
    assert "not corrected" in tab.answer
    assert "Hill" not in json.dumps(tab.view)
    [layout] = remembered(settings)["Layouts of sheets"]
    assert remembered(settings, forget=layout["tag"]) == {}


@pytest.mark.parametrize("sample", [FORMAT_1, FORMAT_2], ids=lambda path: path.stem)
def test_every_format_opens_whole(settings, sample):
    settings.mkdir()
    shutil.copy(sample, settings / "page.json")
    assert Desk(Store(settings)).start(["es"])["language"] == "pt"
    tab = Tab(settings, LETTER + animals(header="Animal,Sex,Breed,OD", words=("1.5", "low")))
    assert CORRECTED in tab.do("recall").answer
    assert ["Test", "Brucella"] in tab.view["answer"]["details"]
    assert "São João" not in json.dumps(tab.view, ensure_ascii=False)  # the farm of that time
    assert "Risk factors" in Tab(settings, animals()).do("recall").view["answer"]["title"]

    assert Store(settings).update(lambda memory: memory)
    before, after = (json.loads(path.read_text()) for path in (sample, settings / "page.json"))
    for layout in before["layouts"]:  # no settings, but signs by which a layout was used unasked
        for name in ("letterhead", "words", "serves_several_tests"):
            layout.pop(name, None)
    assert after == before | {"format": FORMAT}


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"format": 1, "kits": [{"na',
        b"\xff\0\xfe",
        b"[]",
        b'{"format": 1, "layouts": [5]}',
        b'{"format": 1, "kits": [{"name": 5}]}',
    ],
)
def test_a_damaged_store_is_set_aside(settings, content):
    settings.mkdir()
    (settings / "page-damaged-1.json").write_bytes(b"earlier")
    (settings / "page.json").write_bytes(content)
    [notice] = Tab(settings, animals()).view["notices"]
    assert "page-damaged-2.json" in notice
    assert (settings / "page-damaged-2.json").read_bytes() == content
    assert (settings / "page-damaged-1.json").read_bytes() == b"earlier"
    first_visit(settings, animals())


def test_a_newer_versions_store_is_left_alone(settings):
    settings.mkdir()
    (settings / "page.json").write_text('{"format": 999}')
    reply = Tab(settings, animals()).download()
    assert "newer misclass" in reply["notices"][0]
    assert (settings / "page.json").read_text() == '{"format": 999}'


def test_settings_that_cannot_be_saved_do_not_stop_the_report(settings):
    settings.write_text("a file in the folder's place")
    reply = Tab(settings, animals()).download()
    assert not reply["remembered"]
    assert "could not be saved" in reply["notices"][0]
