"""What is in view on a laptop and on a phone, in the language with the longest words."""

import pytest
from playwright.sync_api import expect

from reports.sheets import SAMPLES
from support import page

CUT_OFF = """() => [...document.querySelectorAll("#answer :is(td, .sentence)")]
    .filter(each => each.getBoundingClientRect().right > innerWidth
        || each.scrollWidth > each.clientWidth + 1)
    .map(each => each.textContent)"""


@pytest.fixture
def by_herd(browser, served, request):
    (served[1] / "page.json").unlink(missing_ok=True)
    with page.visiting(browser, served[0], viewport=request.param, locale="pt-BR") as visitor:
        visitor.drop(SAMPLES / "lab-export.xlsx")
        visitor.type("Sensibilidade (%)", "90")
        visitor.type("Especificidade (%)", "99")
        visitor.tick("Por grupo")
        assert visitor.page.evaluate(CUT_OFF) == []
        visitor.audit()
        yield visitor


@pytest.mark.parametrize("by_herd", [page.LAPTOP], indirect=True)
def test_a_laptop_shows_the_answer_its_table_and_the_heading_at_once(by_herd):
    first_row = by_herd.answer.locator(".grid tbody tr").first
    for part in (by_herd.answer.locator(".sentence"), first_row, by_herd.page.locator("footer")):
        expect(part).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("by_herd", [page.PHONE], indirect=True)
def test_a_phone_shows_the_results_and_has_download_after_the_figures(by_herd):
    assert by_herd.page.evaluate("document.documentElement.scrollWidth") == page.PHONE["width"]
    results = by_herd.page.locator("thead .result")
    results.evaluate("cell => scrollTo(0, scrollY + cell.getBoundingClientRect().top - 50)")
    expect(results).to_be_in_viewport(ratio=0.99)
    limits = by_herd.answer.locator(".key :is(.estimate, .estimate ~ td)")
    assert limits.count() == 3
    assert len({cell.bounding_box()["y"] for cell in limits.all()}) == 1
    answer, download = (
        part.bounding_box() for part in (by_herd.answer, by_herd.button("Baixar o PDF"))
    )
    assert download["y"] > answer["y"] + answer["height"]
