"""The standalone forms in IronCalc, a second engine that follows Excel more closely."""

import ironcalc
import pytest

from misclass_core.figures import LANGUAGES
from misclass_core.workbooks import TEMPLATES, calculate
from support.built import blank, stored_results
from support.engines import IronCalc, without_stored_results
from workbooks import core, filling
from workbooks.scenarios import FAULTS, IN_HIDDEN_ROWS, emptied, scenarios

every_template = pytest.mark.parametrize("name", TEMPLATES)
# IronCalc, unlike Excel, takes numbers less than about 2e-16 apart for equal.
INDISTINCT = 1e-15


class Form(filling.Form):
    def __init__(self, name, language="en"):
        content = blank(name, standalone=True, language=language)
        self.stored, wiped = stored_results(content), without_stored_results(content)
        assert wiped.count(b"<v>#N/A</v>") == len(self.stored)  # it is not compressed
        super().__init__(IronCalc.load(wiped), name)

    def run(self, inputs):
        results = super().run(inputs)
        errors = [at for at in self.stored if self.engine.is_error(at)]
        assert [(at, self.engine.model.get_cell_formula(*at)) for at in errors[:3]] == [], inputs
        return results


def vanishing_p_values(name, inputs, results):
    """The core's, where both it and the form's are too small for IronCalc to tell apart."""
    return {
        field: p
        for field, p in core.EXPECTED[name](inputs).items()
        if field.endswith("_p")
        and all(isinstance(x, float) and 0 <= x < INDISTINCT for x in (p, results[field]))
    }


def test_ironcalc_still_needs_the_allowance_for_vanishing_p_values():
    model = ironcalc.create("trial", "en", "UTC")
    model.set_user_input(0, 1, 1, f"=AND({INDISTINCT / 10:E}=0,{INDISTINCT:E}>0)")
    model.evaluate()
    assert model.get_cell_value(0, 1, 1) is True


@pytest.mark.parametrize("language", LANGUAGES)
@every_template
def test_every_stored_result_is_found_again(name, language):
    form = Form(name, language)
    form.run({})
    for place, stored in form.stored.items():
        found, formula = form.engine[place], form.engine.model.get_cell_formula(*place)
        if stored is None or isinstance(stored, str):
            assert found == (stored or ""), formula
        else:
            assert found == pytest.approx(stored, rel=1e-9, abs=1e-12), formula


@every_template
def test_typed_inputs_give_the_cores_results_and_the_stored_wording(name):
    form = Form(name)
    for inputs in scenarios(name, seeded=12):
        results = form.run(inputs)
        core.assert_matches(name, inputs, results | vanishing_p_values(name, inputs, results))
        stored = calculate(name, inputs, standalone=True)
        for field in ("sentence", "warnings", "method_note"):
            assert results[field].replace(IN_HIDDEN_ROWS, "") == stored[field]


@every_template
def test_empty_or_faulty_inputs_give_a_prompt_and_no_result(name):
    form, stored = Form(name), calculate(name)
    example = {item.name: stored[item.name] for item in TEMPLATES[name].inputs}
    fields = core.EXPECTED[name](example)
    for change, prompt in [(emptied(name), "Fill in"), *FAULTS[name]]:
        results = form.run(example | change)
        assert prompt in results["sentence"], change
        shown = {cell for field in fields for cell in core.cells_of(results[field])}
        assert shown <= set(core.NOTHING_SHOWN), change
