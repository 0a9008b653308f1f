"""The functions workbook in Formulon, which reads and writes numbers as Excel does in a locale."""

import pytest

from lambdas.engine import differences, run
from lambdas.inputs import requests
from misclass_core.workbooks.lambdas import build_functions_workbook
from misclass_core.workbooks.lambdas.recipes import RECIPES
from support.engines import LOCALES, Formulon, without_stored_results

VERDICT = 0, 3, 1
HAS_COMMA = {"en_US": False, "pt_BR": True, "es_ES": True}


@pytest.fixture(scope="module", params=LOCALES)
def book(request):
    with Formulon(without_stored_results(build_functions_workbook()), request.param) as opened:
        yield opened


def test_the_locale_is_in_force(book):
    expected = ["0,5", 1200] if HAS_COMMA[book.locale] else ["0.5", 1.2]
    assert run(['=0.5&""', '=VALUE("1.200")'], book) == expected


def test_the_self_check_passes(book):
    book.recalculate()
    assert book[VERDICT].startswith("All ")


def test_a_number_typed_as_text_means_the_same_with_either_decimal_mark(book):
    rates = ["0,9", "0.9", "0.875", "0,875", "87,5", "87.5 %"]
    assert differences([("ROGAN_GLADEN", 0.2, rate, 0.99) for rate in rates], engine=book) == []
    two_ways = [("SAMPLE_SIZE_DETECT", 0.05, 0.9, None, None, size) for size in ("1.200", "1,200")]
    for found in run(two_ways, book):
        assert found.startswith("#INPUT: population")


def test_sentences_keep_their_figures(book):
    calls = [
        (name, *recipe.function.example.arguments[: len(recipe.function.required)], word)
        for name, recipe in RECIPES.items()
        for word in [word for word in requests(name) if str(word).endswith("text")][:1]
    ]
    calls.append(("CORRECT_PREV", 20, 120, 0.305, 0.6))
    assert len(calls) > len(RECIPES) / 2
    assert differences(calls, engine=book) == []


def test_a_refusal_quotes_a_number_as_its_cell_shows_it(book):
    (found,) = run([("ROGAN_GLADEN", 0.2, 1.5, 0.99)], book)
    assert found.startswith(f"#INPUT: sensitivity is {'1,5' if HAS_COMMA[book.locale] else '1.5'};")
