"""The steps that check a form's inputs, so that a fault gives a prompt and not a number."""

from collections.abc import Iterator
from itertools import chain

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.workbooks.declaration import Input, Section, Step, Template
from misclass_core.workbooks.formula.wording import NOTHING, First, Text
from misclass_core.workbooks.kinds import COUNT, SIZE, Choice, FreeText, Number, is_empty


def input_checks(template: Template, language: Language) -> Section:
    """Ends with `problem`, the first fault, and `ready`. A list is checked by its template."""
    single = [step for item in template.inputs for step in _steps_for(item, language)]
    faults: list[tuple[str, Text]] = [
        (f'{step.name} <> ""', step.name) for step in single if step.name.endswith("_check")
    ]
    problem = First(("NOT(valid)", "input_problem"), *template.checks)
    return Section(
        Message("Checks of the inputs (empty when all is well)"),
        [
            *single,
            Step(
                "input_problem", Message("First fault in a cell"), First(*faults), "text", when=None
            ),
            Step("valid", Message("Each input is valid"), 'input_problem = ""', "flag", when=None),
            Step("problem", Message("First fault found"), problem, "text", when=None),
            Step("ready", Message("The inputs can be used"), 'problem = ""', "flag", when=None),
        ],
    )


def example_warning(template: Template) -> First:
    """The example is known by its counts, or by all its numbers if the form takes no counts.

    Of a list it takes the last row, which is what remains under a shorter list typed over it.
    """
    numbers = [i for i in template.inputs if isinstance(i.kind, Number) and i.example is not None]
    cells: list[tuple[str, float]] = []
    for item in [i for i in numbers if i.required and i.kind in (COUNT, SIZE)] or numbers:
        if item.rows:
            cells.append((f"INDEX({item.name}, {len(item.example)})", item.example[-1]))
        elif item.parts:
            cells += zip(chain(*item.parts), chain(*item.example), strict=True)
        else:
            cells.append((item.name, item.example))
    same = ", ".join(f"IF(ISNUMBER({cell}), {cell} = {value}, FALSE)" for cell, value in cells)
    warning = Message(
        "The example's figures are still in this form. Unless they are yours too, replace them."
    )
    return First((f"AND({same})", warning))


def _steps_for(item: Input, language: Language) -> Iterator[Step]:
    kind = item.kind
    if isinstance(kind, FreeText) or item.rows:
        return
    if isinstance(kind, Choice):
        word = kind.word_formula(item.name, language)
        yield Step(f"{item.name}_word", item.label, word, "text", when=None)
    missing: Text = Message("Fill in: {label}.", label=item.label) if item.required else NOTHING
    if item.parts:
        missing = Message("Fill in all four counts of the table. Type 0 where there were none.")
    wrong = Message("{label}: {rule}.", label=item.label, rule=kind.rule)
    cases: list[tuple[str, Text]] = []
    for row in item.refs:
        for symbol, _ in row:
            cases += [(is_empty(symbol), missing), (f"NOT({kind.accepts(symbol)})", wrong)]
    yield Step(f"{item.name}_check", item.label, First(*cases), "text", when=None)
