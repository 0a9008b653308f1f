"""From a dropped file to a downloaded report, in Chromium, against the real command."""

import io
import re
from contextlib import ExitStack

import openpyxl
import pytest
from playwright.sync_api import expect

from page.tabs import animals, commands_pdf
from support import page
from support.built import blank
from support.page import pdf_text

ACCURACY = ("--se", "90", "--sp", "99")
COUNTS = "Herd,Tested,Positive\nNorth,50,12\nSouth,70,8\nTotal,120,20\n"
MARKUP = "<img src=x onerror=document.title='run'><b>&amp;</b>"


def test_a_clean_list_takes_two_clicks(visitor, saved):
    path = saved(animals())
    with visitor.page.expect_file_chooser() as chooser:
        visitor.click("Choose a file")
    chooser.value.set_files(path)
    expect(visitor.heading("ELISA")).to_contain_text("results")
    expect(visitor.page.locator(".cells td.positive")).to_have_count(20)
    visitor.accuracy("90", "99")
    expect(visitor.answer).to_contain_text("17.6% (95% CI 11.3% to 26.2%)")
    expect(visitor.answer.locator("figure circle")).to_have_count(2)
    assert pdf_text(visitor.download()) == commands_pdf(path, *ACCURACY)
    assert visitor.clicks == 2


def test_a_download_has_what_was_typed_a_moment_before(visitor, saved):
    visitor.drop(saved(animals()))
    visitor.accuracy("80", "99")
    visitor.box("Sensitivity (%)").fill("90")
    book = openpyxl.load_workbook(io.BytesIO(visitor.download("Download the workbook")))
    figures = [cell for row in book.active.values for cell in row if isinstance(cell, float)]
    assert pytest.approx((20 / 120 - 0.01) / 0.89) in figures


def test_a_table_of_counts_by_herd(visitor, saved):
    visitor.drop(path := saved(COUNTS))
    expect(visitor.page.locator("tr.out")).to_contain_text("a total")
    visitor.accuracy("90", "99")
    visitor.tick("By group")
    expect(visitor.answer).to_contain_text("20 of 120")
    assert pdf_text(visitor.download()) == commands_pdf(path, *ACCURACY, "--by", "Herd")


def test_two_tests_each_have_their_own_figures(visitor, saved):
    rows = (f"{n},{'pos' if n < 20 else 'neg'},{'pos' if n < 9 else 'neg'}\n" for n in range(120))
    visitor.drop(path := saved("Animal,ELISA,PCR\n" + "".join(rows)))
    expect(visitor.page.locator("thead .result")).to_have_count(2)
    visitor.accuracy("90", "99", visitor.page.get_by_label("The test in “ELISA”"))
    visitor.accuracy("75", "100", visitor.page.get_by_label("The test in “PCR”"))
    text = pdf_text(visitor.download())
    assert "17.6%" in text
    assert "10.0%" in text  # 9 / 120 / 0.75
    flags = "--result ELISA --result PCR --se ELISA=90 --sp ELISA=99 --se PCR=75 --sp PCR=100"
    assert text == commands_pdf(path, *flags.split())


def test_a_qpcr_export_is_asked_about_step_by_step(visitor, saved):
    wells = [("NTC", "NTC", "Undetermined"), ("1e4", "STANDARD", "20.3")]
    for n in range(10):
        pair = ("28.1", "28.4") if n < 2 else ("34.2", "Undetermined") if n == 2 else None
        wells += [(f"EW{n}", "UNKNOWN", ct) for ct in pair or ("Undetermined",) * 2]
    rows = (f"{'AB'[n // 12]}{n % 12 + 1},{','.join(well)}\n" for n, well in enumerate(wells))
    visitor.drop(path := saved("Instrument,Cycler 1\n\nWell,Sample,Task,Cq\n" + "".join(rows)))
    expect(visitor.page.locator("tr.out", has_text="a control")).to_have_count(2)
    visitor.question.get_by_role("textbox").fill("37")
    visitor.click("Confirm")
    visitor.click("low values are positive")
    visitor.click("one animal, positive if any of its results is")
    expect(visitor.answer).to_contain_text("3 of 10")
    flags = ("--cutoff", "37", "--direction", "low", "--replicates", "any")
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags)


def test_a_wrong_guess_is_put_right_and_can_be_undone(visitor, saved):
    rows = (f"{n},{'pos' if n < 30 else 'neg'},{'AB'[n >= 20]}\n" for n in range(120))
    visitor.drop(path := saved("Animal,Old result,Now\n" + "".join(rows)))
    expect(visitor.answer).to_contain_text("30 of 120")
    visitor.choose(visitor.heading("Now"), "results")
    expect(visitor.page.locator("tr.asked + tr #question")).to_contain_text("A (20)")
    visitor.click("a positive result", visitor.question.get_by_role("group", name="A (20)"))
    visitor.audit()
    visitor.click("a positive result")
    expect(visitor.answer).to_contain_text("120 of 120")
    visitor.choose(visitor.page.locator(".legend button", has_text="B"), "a negative result")
    visitor.choose(visitor.row(2).locator("th button"), "Leave this row out")
    expect(visitor.answer).to_contain_text("19 of 119")
    visitor.click("Undo")
    expect(visitor.answer).to_contain_text("20 of 120")
    flags = ("--result", "Now", "--positive", "A", "--negative", "B")
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags)


def test_unknown_words_are_one_question_with_an_answer_for_the_rest(visitor, saved):
    words = ["Growth"] * 12 + ["Spilt"] * 3 + [f"Flora {kind}" for kind in "ABCD"] * 17
    rows = (f"A{n},{word}\n" for n, word in enumerate(words))
    visitor.drop(path := saved("Animal,Result\n" + "".join(rows)))
    expect(visitor.question.get_by_role("group")).to_have_count(7)
    visitor.audit()
    for line, meaning in (
        ("Growth (12)", "a positive result"),
        ("Spilt (3)", "no result"),
        ("All these 4 words", "a negative result"),
    ):
        visitor.click(meaning, visitor.question.get_by_role("group", name=line))
    expect(visitor.answer).to_contain_text("12 of 80")
    flags = "--positive Growth --missing Spilt --others negative"
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags.split())


def test_a_rival_reading_is_offered_and_stops_nothing(visitor, saved):
    rows = (f"A{n},{'pos' if n < 20 else 'neg'},{int(n % 4 == 0)}\n" for n in range(120))
    visitor.drop(saved("Animal,ELISA,MULTIPAR\n" + "".join(rows)))
    expect(visitor.answer).to_contain_text("20 of 120")
    visitor.audit()
    visitor.press(visitor.page.locator(".rivals button", has_text="MULTIPAR"))
    expect(visitor.answer.locator("tr", has_text="MULTIPAR").first).to_contain_text("25.0%")


def test_risk_factors_with_a_chosen_baseline(visitor, saved):
    visitor.drop(path := saved(animals()))
    visitor.tick("Risk factors")
    expect(visitor.button("Download the PDF")).to_be_disabled()
    visitor.click("Show the first of them")
    expect(visitor.page.get_by_label("Sex", exact=True)).to_be_focused()
    visitor.tick("Sex")
    visitor.tick("Breed")
    visitor.select("Breed: compared with", "Nelore")
    flags = ("--factor", "Sex", "--factor", "Breed", "--baseline", "Breed=Nelore")
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags)


def test_a_validation_draws_its_curve(visitor, saved):
    rows = (f"{n},{n / 40},{'pos' if n > 24 or n == 18 else 'neg'}\n" for n in range(1, 41))
    visitor.drop(path := saved("Animal,OD,Culture\n" + "".join(rows)))
    visitor.choose(visitor.heading("Culture"), "results of the reference")
    expect(visitor.answer).to_contain_text("94.1%")  # 16 of the 17 with a positive culture
    expect(visitor.answer.locator(".lines polyline")).to_have_count(2)
    assert pdf_text(visitor.download()) == commands_pdf(path, "--reference", "Culture")


def test_the_second_visit_is_one_yes_and_a_download(browser, visitor, served, saved):
    visitor.drop(saved(animals(words=("X", "neg"), header="Animal,Sex,Breed,Result")))
    visitor.click("a positive result")
    visitor.accuracy("90", "99")
    visitor.type("Name of the test", "Brucella")
    visitor.type("Veterinarian", "Dr. Vet")
    visitor.type("Date", "March")
    visitor.download()

    april = saved(animals(30, words=("X", "neg"), header="Animal,Sex,Breed,Result"), "april.csv")
    with page.serving(served[1], april) as address, page.visiting(browser, address) as later:
        expect(later.page.locator(".recall")).to_contain_text("Sensitivity 90, Specificity 99")
        flags = ("--positive", "X", "--test", "Brucella", "--veterinarian", "Dr. Vet")
        later.audit()
        later.click("Yes, use these")
        text = pdf_text(later.download())
        assert "27.0%" in text  # (30 / 120 - 0.01) / 0.89
        assert text == commands_pdf(april, *ACCURACY, *flags)
        assert later.clicks == 2
        later.click("Remembered")
        expect(later.page.locator("#memory")).to_contain_text("Dr. Vet")
        later.audit()
        later.click("Forget everything")
        later.click("Close")
        later.drop(april)
        expect(later.question).to_contain_text('"X"')
        expect(later.box("Sensitivity (%)")).to_have_value("")


@pytest.mark.parametrize("reply", [None, "No, do not"])
def test_one_farms_disease_is_not_carried_to_the_next(visitor, saved, reply):
    visitor.drop(saved(animals(), "oakhill.csv"))
    visitor.accuracy("90", "99")
    visitor.type("Name of the test", "Brucella iELISA")
    expect(visitor.box("Farm")).to_be_in_viewport()
    visitor.type("Farm", "Oakhill")
    assert "Oakhill" in pdf_text(visitor.download())
    visitor.drop(path := saved(animals(24), "johnes.csv"))
    expect(visitor.page.locator(".recall")).to_contain_text("Brucella iELISA")
    if reply:
        visitor.click(reply)
    text = pdf_text(visitor.download())
    assert not re.search("Oakhill|Brucella|21.3%", text)  # (24 / 120 - 0.01) / 0.89
    assert text == commands_pdf(path)


def test_codes_that_are_reversed_in_the_next_sheet_are_asked_about_again(visitor, saved):
    def explain(positive, negative):
        for word, meaning in ((positive, "a positive result"), (negative, "a negative result")):
            visitor.choose(
                visitor.page.locator(f'.cells td > button:text-is("{word}")').first, meaning
            )
        visitor.accuracy("90", "99")

    visitor.drop(saved(animals(2, words=("A", "B"), header="Animal,Sex,Breed,Result")))
    explain("A", "B")
    visitor.download()
    visitor.drop(saved(animals(18, words=("B", "A"), header="Animal,Sex,Breed,Result"), "next.csv"))
    expect(visitor.button("Download the PDF")).to_be_disabled()
    expect(visitor.page.locator(".recall")).to_contain_text("102 of 120")
    visitor.click("No, do not")
    expect(visitor.button("Download the PDF")).to_be_disabled()
    explain("B", "A")
    expect(visitor.answer).to_contain_text("15.7%")  # (18 / 120 - 0.01) / 0.89


def test_a_damaged_file_is_named_and_leaves_no_old_figures(visitor, saved):
    visitor.drop(saved(animals()))
    visitor.drop(saved(blank("prevalence")[:3000], "São João.xlsx"))
    expect(visitor.page.locator(".problem")).to_contain_text("São João.xlsx is damaged")
    expect(visitor.answer).to_have_count(0)
    visitor.drop(saved(animals()))
    expect(visitor.answer).to_contain_text("20 of 120")


def test_markup_in_a_cell_stays_text(visitor, saved):
    sheet = animals(header=f"Animal,Sex,{MARKUP},ELISA").replace("Gir", MARKUP)
    visitor.drop(path := saved(sheet.replace("neg", MARKUP, 1)))
    expect(visitor.question).to_contain_text(MARKUP)
    visitor.click("a negative result")
    visitor.choose(visitor.heading(MARKUP), "group")
    expect(visitor.answer.locator(".grid")).to_contain_text([MARKUP])
    assert pdf_text(visitor.download()) == commands_pdf(path, "--negative", MARKUP, "--by", "C")
    visitor.click("Remembered")
    expect(visitor.page.locator("#memory")).to_contain_text(MARKUP)
    expect(visitor.page.locator("img")).to_have_count(0)


def test_a_filled_form_in_portuguese_survives_a_reload(visitor, saved):
    visitor.drop(path := saved(blank("prevalence"), "form.xlsx"))
    visitor.page.get_by_label("Language / Idioma").select_option("pt")
    expect(visitor.answer).to_contain_text("17,6%")
    visitor.page.reload()
    visitor.settle()
    assert pdf_text(visitor.download("Baixar o PDF")) == commands_pdf(path, "--lang", "pt")


def test_the_sheet_is_changed_by_keyboard_alone(visitor, saved):
    visitor.drop(saved(animals()))
    visitor.heading("Animal").focus()
    for key in ("ArrowDown", "ArrowLeft", "Enter", "Enter"):  # leaves the first row out
        visitor.page.keyboard.press(key)
    expect(visitor.answer).to_contain_text("19 of 119")
    visitor.box("Sensitivity (%)").focus()
    for key in ("9", "0", "Tab", "9", "9"):
        visitor.page.keyboard.press(key)
    expect(visitor.answer).to_contain_text("16.8%")  # (19 / 119 - 0.01) / 0.89
    expect(visitor.box("Specificity (%)")).to_be_focused()


def test_a_file_is_dragged_onto_a_narrow_spanish_window(browser, served):
    (served[1] / "page.json").unlink(missing_ok=True)
    phone = {"viewport": {"width": 360, "height": 700}, "locale": "es-AR"}
    drag = (
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d }"
    )
    with page.visiting(browser, served[0], **phone) as visitor:
        dragged = visitor.page.evaluate_handle(drag, animals())
        visitor.page.dispatch_event("body", "drop", {"dataTransfer": dragged})
        expect(visitor.answer).to_contain_text("16,7%")
        assert visitor.page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_page_whose_program_has_stopped_says_so(browser, settings, saved):
    with ExitStack() as program:
        address = program.enter_context(page.serving(settings, saved(animals())))
        with page.visiting(browser, address) as visitor:
            program.close()
            visitor.type("Sensitivity (%)", "90")
            expect(visitor.page.locator("#notices")).to_contain_text("misclass has stopped")
