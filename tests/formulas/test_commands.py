import json
from pathlib import Path

import pytest

from misclass_core.cli import main
from misclass_core.commands.functions import reference_page
from misclass_core.formulas import CATALOGUE
from misclass_core.formulas.notation import read_call, write_call


@pytest.mark.parametrize(
    "words",
    [
        ['=CORRECT_PREV(20,120,90%,99%,"text")'],
        ["correct_prev( 20; 120; 0,9; 0,99; “text” )"],
        ["'=CORRECT_PREV(20,", "120,0.9,0.99,text,,)'"],  # as the Windows prompt hands it over
    ],
)
def test_calc(words, capsys):
    assert main(["calc", *words]) == 0
    assert capsys.readouterr().out == "17.6% (95% CI 11.3% to 26.2%)\n"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=FISHER_EXACT({6,2;1,4})", 4 / 39),
        (r"=FISHER_EXACT({6\2;1\4};p)", 4 / 39),
        ('=FISHER_EXACT({"a,b",6,2;"c;}",1,4})', 4 / 39),
        ("=ODDS_RATIO_HOSPITAL(1.125,1,2)", 2.25),
        ("=ODDS_RATIO_HOSPITAL(1,125;1;2)", 2.25),
    ],
)
def test_calc_reads_tables_and_decimal_marks(formula, value, capsys):
    assert main(["calc", formula]) == 0
    assert float(capsys.readouterr().out) == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "says"),
    [
        ("=CORRECT_PREV(121,120,0.9,0.99)", "#INPUT: positives"),
        ("=CORRECT_PREV({20;121},120,0.9,0.99)", "#INPUT: positives"),
        ("=CORRECT_PREV(20;1.200;0,9;0,99)", "could be 1200"),
        ("=CORRECT_PREV(A1,120,0.9,0.99)", '"A1"'),
        ("=CORECT_PREV(20,120,0.9,0.99)", "Did you mean CORRECT_PREV?"),
        ("=CORRECT_PREV(20,120", "not a formula"),
        ("=YOUDEN(YOUDEN(1,1),1)", "Only one call"),
        ("=FISHER_EXACT({6,2;1,4)", "no partner"),
        ("=FISHER_EXACT({6,2;1})", "differ in length"),
    ],
)
def test_calc_fails_with_a_message(formula, says, capsys):
    assert main(["calc", formula]) == 1
    assert says in "".join(capsys.readouterr())


@pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)
def test_help_shows_an_example_that_calc_can_read(function, capsys):
    call = write_call(function.name, function.example.arguments)
    assert main(["functions", function.name.lower()]) == 0
    assert call in capsys.readouterr().out
    assert read_call(call) == (function, list(function.example.arguments))
    assert max(len(function.summary), *(len(a.help) for a in function.arguments)) <= 255


def test_functions_lists_them_all(capsys):
    assert main(["functions"]) == 0
    assert set(CATALOGUE) <= set(capsys.readouterr().out.split())


def test_the_docs_cover_the_catalogue():
    docs = Path(__file__).parents[2] / "docs"
    assert (docs / "reference" / "functions.md").read_text(
        encoding="utf-8"
    ).strip() == reference_page()
    guide = (docs / "README.md").read_text(encoding="utf-8")
    assert [name for name in CATALOGUE if f"`{name}`" not in guide] == []


def test_released_formulas_keep_working():
    """Add to released.json at each release. Nothing in it may change: workbooks depend on it."""
    released = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))
    for name, promised in released.items():
        function = CATALOGUE[name]
        count = len(promised["arguments"])
        assert [a.name for a in function.arguments[:count]] == promised["arguments"]
        assert not any(argument.required for argument in function.arguments[count:])
        for argument in function.arguments[:count]:
            assert argument.default == promised["defaults"].get(argument.name)
            accepted = (
                function.outputs.requests if argument.name == "output" else argument.kind.choices
            )
            assert set(promised["words"].get(argument.name, "").split()) <= set(accepted)
