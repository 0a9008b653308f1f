"""Where sensitivity and specificity come from: in Chromium, and at the desk."""

import pytest
from playwright.sync_api import expect
from scipy.stats import binomtest

from misclass_core.page.store import Store
from page.tabs import Tab, animals, commands_pdf
from support.page import pdf_text

# Culture is positive in 17 animals, of which 16 have the highest values, from 1.285 up.
CULTURED = "Animal,S/P,Culture\n" + "".join(
    f"A{n},{0.035 + n / 20:.3f},{'pos' if n > 24 or n == 18 else 'neg'}\n" for n in range(1, 41)
)
KEEP = "Keep these figures as a named test"


def patterns(header, counts):
    lines = (line for line, count in counts.items() for _ in range(count))
    return f"Animal,{header}\n" + "".join(f"A{n},{line}\n" for n, line in enumerate(lines))


TWO_AND_CULTURE = patterns(
    "ELISA,PCR,Culture",
    {"pos,pos,pos": 30, "pos,neg,pos": 15, "neg,neg,pos": 5, "pos,neg,neg": 4, "neg,neg,neg": 96},
)
TWO_REGIONS = patterns(
    "Region,ELISA,PCR",
    {"N,pos,pos": 14, "N,pos,neg": 9, "N,neg,pos": 4, "N,neg,neg": 173}
    | {"S,pos,pos": 70, "S,pos,neg": 20, "S,neg,pos": 9, "S,neg,neg": 101},
)


def test_a_validation_is_kept_in_a_click_and_corrects_the_next_sheet(visitor, saved):
    visitor.drop(path := saved(CULTURED))
    visitor.tick("Find the best cut-off")
    expect(visitor.question).to_have_count(0)
    test, reference = (visitor.box(label).bounding_box() for label in ("Test", "Reference"))
    assert test["y"] == reference["y"]
    visitor.audit()
    visitor.select("Reference", "Culture")
    expect(visitor.box("Cut-off")).to_have_count(0)
    expect(visitor.answer).to_contain_text("94.1%")
    assert pdf_text(visitor.download()) == commands_pdf(
        path, "--result", "S/P", "--reference", "Culture"
    )
    visitor.click(KEEP)
    expect(visitor.page.locator("#settings")).to_contain_text("Kept among the remembered tests")
    visitor.audit()

    sheet = animals(header="Animal,Sex,Breed,OD", words=('"1,29"', '"1,28"'))
    visitor.drop(path := saved(sheet, "herd.csv"))
    visitor.click("Use a remembered test")
    visitor.press(visitor.page.locator("#menu button"))
    expect(visitor.answer).to_contain_text("17.7%")  # 20 / 120 / (16 / 17)
    flags = "--cutoff 1,2850 --se 94.12 --sp 100 --n-se 17 --n-sp 23 --test S/P"
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags.split())


@pytest.mark.parametrize("purpose", ["validation", "cutoff"])
def test_values_are_never_offered_as_the_reference(settings, purpose):
    tab = Tab(settings, CULTURED).do("purpose", value=purpose)
    assert [each["value"] for each in tab.box("Reference")["options"]] == ["", "Culture"]
    assert "94.1%" in tab.do("set", field="reference", value="Culture").answer
    assert tab.box("Test")["value"] == "S/P"


def test_a_given_cutoff_is_kept_with_its_figures_but_plays_no_part_in_the_search(settings):
    tab = Tab(settings, CULTURED).do("purpose", value="validation")
    tab.do("set", field="reference", value="Culture").kit("S/P", cutoff="0.9", name="Kit")
    tab.send(tab.box(KEEP)["change"])
    [known] = tab.view["form"]["sections"][1]["menu"]["options"]
    figures = {"sensitivity": "100", "specificity": "73.91", "n_se": "17", "n_sp": "23"}
    assert known["change"]["kit"] == {"name": "Kit", "cutoff": "0.9", **figures}  # 17 of 23
    assert "73.9%" not in str(tab.do("purpose", value="cutoff").view["answer"])


def test_two_tests_against_one_reference(visitor, saved):
    visitor.drop(path := saved(TWO_AND_CULTURE))
    visitor.tick("Against a reference")
    visitor.select("Reference", "Culture")
    expect(visitor.box("A second test")).to_have_value("PCR")
    visitor.audit()
    flags = "--result ELISA --result PCR --reference Culture"
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags.split())
    visitor.click(KEEP, visitor.page.get_by_label("The test in “PCR”"))
    expect(visitor.page.locator("#settings")).to_contain_text(
        "PCR: Sensitivity 60, Specificity 100"
    )
    visitor.select("A second test", "—")
    expect(visitor.answer).to_contain_text("sensitivity is 90.0%")


def test_no_gold_standard(visitor, saved):
    visitor.drop(path := saved(TWO_REGIONS))
    visitor.tick("No gold standard")
    expect(visitor.page.locator("#settings")).to_contain_text("supposes")
    expect(visitor.button("Download the PDF")).to_be_disabled()
    visitor.select("Populations, such as herds or regions", "Region")
    visitor.audit()
    flags = "--result ELISA --result PCR --latent-class --by Region"
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags.split())
    visitor.tick("PCR", visitor.page.get_by_role("group", name="detect the same thing"))
    expect(visitor.page.locator(".fault")).to_have_text("Tick two, or none.")


def test_what_if_is_offered_beside_sensitivity_and_specificity(visitor, saved):
    visitor.drop(path := saved(animals()))
    expect(visitor.page.locator("#settings")).to_contain_text("leaflet")
    visitor.press(visitor.page.get_by_label("What if?"))
    expect(visitor.answer).to_contain_text("What if")
    assert pdf_text(visitor.download()) == commands_pdf(path, "--what-if")


def test_a_weighted_validation_is_kept_with_the_animals_that_it_is_worth(settings):
    counts = {"pos,pos": 45, "pos,neg": 15, "neg,pos": 2, "neg,neg": 48, "neg,": 450}
    tab = Tab(settings, patterns("ELISA,Culture", counts)).do("purpose", value="validation")
    tab.do("set", field="reference", value="Culture")
    tab.send(tab.box(KEEP)["change"])
    [kit] = Store(settings).read().kits
    assert (kit.sensitivity, kit.specificity) == ("69.23", "96.97")  # 45 / 65 and 480 / 495
    # The two false negatives stand for twenty, so the 47 infected animals say far less than 47 do.
    limits = binomtest(round(0.6923 * int(kit.n_se)), int(kit.n_se)).proportion_ci(method="wilson")
    assert list(limits) == pytest.approx([0.36, 0.90], abs=0.05)  # by Begg and Greenes' variance


def test_a_reference_that_became_a_test_is_asked_for_again(settings):
    tab = Tab(settings, TWO_AND_CULTURE).do("purpose", value="validation")
    tab.do("set", field="reference", value="Culture").do("purpose", value="prevalence")
    tab.role("Culture", "results of one more test").do("purpose", value="validation")
    assert tab.box("Reference")["fault"] == "Choose a column."
