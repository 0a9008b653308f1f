"""A language is a file of words."""

from pathlib import Path
from typing import get_args

import pytest

from misclass_core.sheets import vocabulary
from misclass_core.sheets.vocabulary.headings import Heading, Kind
from misclass_core.sheets.vocabulary.words import RESULTS, word_meaning
from reports.sheets import column, counts, figures, left_out, save_csv


def test_every_list_is_one_that_the_reader_uses():
    """A misspelt name would leave its words unread."""
    files = Path(vocabulary.__file__).parents[1].rglob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in files).replace("'", '"')
    for language in vocabulary.LANGUAGES:
        assert set(language) <= {"results", "levels", "rows", "headings", "months"}
        assert set(language["headings"]) <= set(get_args(Kind))
        names = (name for section in ("results", "rows") for name in language[section])
        assert [name for name in names if f'"{name}"' not in source] == []


@pytest.mark.parametrize("result", RESULTS)
def test_no_language_gives_a_result_word_another_meaning(result):
    words = vocabulary.entries("results", result)
    assert [word for word in words if word_meaning(word) != result] == []


def test_a_french_laboratorys_list(tmp_path):
    results = ["Positif", "Négatif", "Non détecté", "Douteux", "Non réalisé", "Séropositif"]
    rows = [["Cheptel", "N° de boucle", "Résultat"], ["", "Témoin positif", "Positif"]]
    rows += [["Les Prés", f"FR61{n}", result] for n, result in enumerate(results)]
    data = figures(save_csv(tmp_path, [*rows, ["Sous-total", 6]]))
    assert (counts(data), left_out(data)) == ((2, 4, 1, 1), {2: "control", 9: "summary"})
    assert data["source"]["columns"] == {
        "result": "Résultat",
        "identity": "N° de boucle",
        "herd": "Cheptel",
    }


def test_french_counts_and_codes(tmp_path):
    rows = [["Élevage", "Nb d'animaux testés", "Positifs"], ["A", 40, 3], ["B", 25, 6]]
    assert counts(figures(save_csv(tmp_path, [*rows, ["Ensemble", 65, 9]]))) == (9, 65, 0, 0)
    assert counts(figures(column(tmp_path, ["oui", "non", "non"], "Brucellose"))) == (1, 3, 0, 0)


@pytest.mark.parametrize(
    ("heading", "kind", "says"),
    [
        ("LJResult", "result", True),
        ("IgG", "result", True),
        ("idanimal", "animal", True),
        ("Listeriosis", "disease", True),
        ("Diagnosis", "disease", False),
        ("Não reagentes", "positive", False),
        ("No. infected", "negative", False),
        ("Position", "positive", False),
        ("DO 450", "measure", True),
        ("Nome do animal", "measure", False),
    ],
)
def test_the_words_of_a_heading(heading, kind, says):
    assert Heading(heading).says(kind) == says
