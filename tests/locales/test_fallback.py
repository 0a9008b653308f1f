"""The add-in's forms on a computer without it, in Formulon under each of Excel's locales."""

import pytest

from misclass_core.workbooks import TEMPLATES, calculate
from support.built import blank
from support.engines import LOCALES, Formulon, without_stored_results
from workbooks import core
from workbooks.filling import Form
from workbooks.scenarios import scenarios

# A form keeps its language's decimal mark: so with the computer's, and against it both ways.
LANGUAGE = {"en_US": "pt", "pt_BR": "en", "es_ES": "es"}
NO_ADDIN = {"en": "is not answering", "pt": "não responde", "es": "no responde"}


@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize("name", TEMPLATES)
def test_a_form_gives_the_cores_results_in_its_own_words(name, locale):
    language, inputs = LANGUAGE[locale], scenarios(name, seeded=3)[-1 - LOCALES.index(locale)]
    expected = calculate(name, inputs, standalone=True, language=language)
    with Formulon(without_stored_results(blank(name, language=language)), locale) as book:
        results = Form(book, name).run({field: expected[field] for field in inputs})
    assert (results["sentence"], results["method_note"]) == (
        expected["sentence"],
        expected["method_note"],
    )
    assert results["warnings"].startswith(expected["warnings"])
    assert NO_ADDIN[language] in results["warnings"]
    in_english = calculate(name, inputs, standalone=True)["sentence"]
    core.assert_matches(name, inputs, results | {"sentence": in_english})
