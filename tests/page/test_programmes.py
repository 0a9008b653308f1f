"""Which animals, which herds, and is it getting better: in Chromium, and at the desk."""

import pytest
from playwright.sync_api import expect

from page.tabs import Tab, animals, commands_pdf
from support.page import pdf_text


def screened(herds=40):
    """Two reactors in each herd of 15, and in every fifth herd both are confirmed."""
    rows = (
        f"F{herd:02},{40 + 7 * herd},{herd}-{n},{'positive' if n < 2 else 'negative'},"
        f"{('negative' if herd % 5 else 'positive') if n < 2 else ''}\n"
        for herd in range(herds)
        for n in range(15)
    )
    return "Farm,Cows,Tag,RBT,CFT\n" + "".join(rows)


def a_year(days=(3, 14, 25)):
    """Thirty animals a month, of which 2 are positive in January and 13 in December."""
    rows = (
        f"A{month}-{n},{days[n % 3]:02}/{month:02}/2025,{6 + (7 * n + month) % 80},"
        f"{'positive' if n <= month else 'negative'}\n"
        for n in range(30)
        for month in range(12, 0, -1)
    )
    return "Animal,Sampled,Age,ELISA\n" + "".join(rows)


SEROVARS = "Animal,Hardjo,Pomona\n" + "".join(
    f"A{n},{'pos' if n < 20 else 'neg'},{'pos' if 15 <= n < 24 else 'neg'}\n" for n in range(120)
)


def test_from_a_screened_survey_of_40_herds_to_its_pdf(visitor, saved):
    visitor.drop(path := saved(screened()))
    expect(visitor.answer.locator(".sentence")).to_contain_text("16 of 600")
    visitor.accuracy("97", "88", visitor.page.get_by_label("The test in “RBT”"))
    visitor.accuracy("95", "99", visitor.page.get_by_label("The test in “CFT”"))
    visitor.select("Column with each herd's size", "Cows")
    expect(visitor.answer.locator(".grid", has_text="35-1")).to_have_count(1)
    visitor.audit()
    flags = "--se RBT=97 --sp RBT=88 --se CFT=95 --sp CFT=99 --herd-size Cows"
    flags = f"--result RBT --result CFT --combine confirm {flags}".split()
    assert pdf_text(visitor.download()) == commands_pdf(path, *flags)


def test_the_region_is_switched_off_in_a_click(visitor, saved):
    visitor.drop(path := saved(screened()))
    expect(visitor.answer.locator(".sentence")).to_contain_text("region")
    visitor.press(visitor.page.get_by_label("not drawn at random"))
    expect(visitor.answer.locator(".sentence")).not_to_contain_text("region")
    assert pdf_text(visitor.download()) == commands_pdf(path, "--no-region")


def test_from_a_year_of_results_to_its_chart(visitor, saved):
    visitor.drop(path := saved(a_year()))
    visitor.tick("Over time")
    dots = visitor.answer.locator("figure circle")
    expect(dots).to_have_count(12)
    places = dots.evaluate_all("dots => dots.map(d => [d.cx.baseVal.value, -d.cy.baseVal.value])")
    for along in zip(*places, strict=True):  # later is further right, and here also higher
        assert list(along) == sorted(set(along))
    visitor.audit()
    assert pdf_text(visitor.download()) == commands_pdf(
        path, "--by", "Sampled", "--period", "month"
    )
    visitor.select("Period", "quarter")
    expect(dots).to_have_count(4)


def test_values_are_drawn_on_both_sides_of_their_cutoff(visitor, saved):
    visitor.drop(saved("Animal,OD\n" + "".join(f"A{n},{n / 50}\n" for n in range(1, 81))))
    visitor.question.get_by_role("textbox").fill("1.2")
    visitor.click("Confirm")
    line = visitor.answer.locator("line.cutoff").evaluate("line => line.x1.baseVal.value")
    negative, positive = (
        visitor.answer.locator(f"rect.{result}").evaluate_all(
            "all => all.map(r => r.x.baseVal.value)"
        )
        for result in ("negative", "positive")
    )
    assert max(negative) < line < min(positive)
    visitor.audit()


def test_dates_that_could_be_swapped_are_asked_about(settings):
    tab = Tab(settings, a_year(days=(1, 2, 3))).do("purpose", value="time")
    assert tab.view["answer"]["hasQuestion"]
    assert len(tab.reply("dmy").view["answer"]["charts"][0]["periods"]) == 12
    tab.do("set", field="date_order", value="mdy")
    assert len(tab.view["answer"]["charts"][0]["periods"]) == 3


def test_amounts_start_from_classes_which_leave_with_their_column(settings):
    tab = Tab(settings, a_year()).do("purpose", value="time").do("purpose", value="groups")
    tab.do("set", field="by", value="Age")
    assert len(tab.view["answer"]["grids"][0]["rows"]) < 10
    tab.send(tab.box("Age: classes start at")["change"] | {"value": "12; 36"})
    assert tab.labels[:3] == ["< 12", "12 – < 36", "≥ 36"]
    assert "2025-01" in tab.do("set", field="by", value="Sampled").labels
    assert "90 of 360" in tab.do("purpose", value="prevalence").answer


def test_a_baseline_goes_with_the_classes_that_it_was_one_of(settings):
    tab = (
        Tab(settings, a_year())
        .do("purpose", value="factors")
        .do("set", field="factors", value=["Age"])
    )
    tab.do("classes", column="Age", value="12; 36").do("baseline", factor="Age", value="≥ 36")
    assert tab.answer
    assert "≥ 50" in str(tab.do("classes", column="Age", value="50").view["answer"]["grids"])


@pytest.mark.parametrize(("rule", "positives"), [("any", 24), ("all", 5), ("confirm", 5)])
def test_one_result_from_several(settings, rule, positives):
    tab = Tab(settings, SEROVARS).do("set", field="combine", value=rule)
    assert f"{positives} of 120" in tab.answer


def test_a_rule_can_be_taken_back_when_only_one_test_is_left(settings):
    tab = Tab(settings, SEROVARS).do("set", field="combine", value="any").role("Pomona", "not used")
    assert "“One result from several”" in tab.view["answer"]["problem"]
    assert (
        "20 of 120" in tab.send(tab.box("One result from several")["change"] | {"value": ""}).answer
    )


def test_a_procedures_figures_do_not_pass_to_another_rule(settings):
    tab = Tab(settings, SEROVARS).do("set", field="combine", value="any").do("whole", value="whole")
    tab.kit(tab.box("Sensitivity")["change"]["test"], sensitivity="90", specificity="99")
    assert "21.3%" in tab.answer  # (24 / 120 - 0.01) / 0.89
    tab.download()
    assert "21.3%" in Tab(settings, SEROVARS).do("recall").answer
    assert "not corrected" in tab.do("set", field="combine", value="all").answer


def test_the_design_prevalence_is_typed_in_per_cent(settings):
    tab = Tab(settings, animals(0, 60)).kit(sensitivity="90", specificity="100")
    assert tab.do("purpose", value="freedom").box("Design prevalence")["fault"]
    verdicts = {
        typed: tab.do("set", field="design_prevalence", value=typed).answer
        for typed in ("10", "10%", "0,5")
    }
    assert verdicts["10"] == verdicts["10%"]
    assert "10%" in verdicts["10"]
    assert "0.5%" in verdicts["0,5"]
    assert tab.do("set", field="design_prevalence", value="150").box("Design prevalence")["fault"]


def test_the_list_of_animals_can_be_left_off(settings):
    tab = Tab(settings, animals())
    assert "BR0019" in str(tab.view["answer"]["grids"])
    tab.send(tab.box("Leave the list of animals off the page")["change"] | {"value": True})
    assert "BR0019" not in str(tab.view["answer"]["grids"])
