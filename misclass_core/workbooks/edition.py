"""One edition of a template in one language: every formula that it holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.workbooks import checks
from misclass_core.workbooks.declaration import Box, Chart, Input, Ref, Section, Step, Template
from misclass_core.workbooks.formula.syntax import words
from misclass_core.workbooks.formula.wording import NOTHING, First, Text, as_formula
from misclass_core.workbooks.kinds import FreeText

DASH = "–"
_CLOSING = ("sentence", "warnings", "method_note")
_NO_ADDIN = Message(
    "The misclass add-in is not answering, so this form has used its built-in formulas. They give "
    "the same figures."
)


class Edition:
    def __init__(self, template: Template, *, standalone: bool, language: Language) -> None:
        self.template = template
        self.standalone = standalone
        self.language = language
        self.inputs: dict[str, Input] = {item.name: item for item in template.inputs}
        self.on_form = {*(box.ref.symbol for box in self._boxes() if box.ref), *_CLOSING}
        self.sections = [
            Section(Message("The add-in"), [self._probe()]),
            checks.input_checks(template, language),
            *template.sections,
            self._closing_section(),
        ]
        self.steps = {step.name: step for section in self.sections for step in section.steps}
        self.lengths = {item.name: item.rows for item in template.inputs} | {
            step.name: section.rows for section in self.sections for step in section.steps
        }
        self.formulas = {name: self._guarded(step) for name, step in self.steps.items()}

    def bare_formula(self, step: Step) -> str:
        built_in = as_formula(step.formula, self.language)
        if self.standalone or step.addin is None:
            return built_in
        return f"IF(has_addin, {as_formula(step.addin, self.language)}, {built_in})"

    def _probe(self) -> Step:
        """It refers to every input, so that it is tried again whenever a result is: the form may
        have been mailed to a computer with no add-in since it last ran.
        """
        counted = [
            name for name, item in self.inputs.items() if not isinstance(item.kind, FreeText)
        ]
        call = f"ISNUMBER(YOUDEN(1, 1 + 0*COUNT({', '.join(counted)})))"
        formula = "FALSE" if self.standalone else call
        return Step("has_addin", Message("The add-in answers"), formula, "flag", when=None)

    def _guarded(self, step: Step) -> str:
        if step.when is None:
            return self.bare_formula(step)
        otherwise = step.otherwise
        if otherwise is None:
            shows_dash = step.style != "text" and not self.lengths[step.name]
            otherwise = "FALSE" if step.style == "flag" else f'"{DASH}"' if shows_dash else NOTHING
        return f"IF({step.when}, {self.bare_formula(step)}, {otherwise})"

    def refs(self, name: str) -> list[list[Ref]]:
        """The cells that a name stands for, by row."""
        if name in self.inputs:
            return self.inputs[name].refs
        if name in self.template.ranges:
            return [[Ref(symbol) for symbol in row] for row in self.template.ranges[name]]
        return [[Ref(name, position)] for position in range(self.lengths.get(name) or 1)]

    def resolve(self, symbol: str, within: Ref) -> Ref | list[list[Ref]] | float:
        """What a symbol means in that cell's formula: a cell, a range or a constant."""
        name, _, which = symbol.partition(".")
        if name == "row":
            return within.position + 1
        if which == "above":
            start = float(self.steps[name].start)
            return Ref(name, within.position - 1) if within.position else start
        if self.lengths.get(name) and self.lengths[within.symbol] and which != "all":
            return Ref(name, within.position)
        refs = self.refs(name)
        return refs[0][0] if len(refs) * len(refs[0]) == 1 else refs

    @cached_property
    def used(self) -> set[str]:
        """The steps that the form or its charts depend on. The rest serve only the add-in."""
        wanted = [*self.on_form, *_charted(self._boxes()), "last_row"]
        return _reached(wanted, self.formulas) & self.steps.keys()

    def inputs_behind(self, formula: str) -> set[str]:
        """The inputs that its value comes from, leaving aside whether each step is worked out."""
        bare = {name: self.bare_formula(step) for name, step in self.steps.items()}
        found = _reached(words(formula, "symbol"), bare)
        return {i.name for i in self.inputs.values() if found & {i.name, *chain(*i.parts)}}

    @cached_property
    def public(self) -> list[str]:
        """The fields that have a defined name."""
        results = [name for name in self.steps if name in self.on_form]
        return [*self.inputs, *results, *self.template.ranges]

    def _boxes(self) -> Iterator[Box]:
        for rows in (self.template.left, self.template.right, self.template.below):
            for row in rows:
                yield from row

    def _closing_section(self) -> Section:
        template = self.template
        sentences = _numbered("sentence", Message("Sentence"), template.sentences)
        said = [*template.warnings, *([] if self.standalone else [("NOT(has_addin)", _NO_ADDIN)])]
        warnings = [
            Step("example_warning", Message("Warning"), checks.example_warning(template)),
            *_numbered("warning", Message("Warning"), [First(case) for case in said]),
        ]
        sentence = "TRIM(" + '&" "&'.join(step.name for step in sentences) + ")"
        lines = "&".join(f'IF({step.name} = "", "", CHAR(10)&{step.name})' for step in warnings)
        title = Message("Wording")
        closing = [
            Step("sentence", title, sentence, otherwise="problem&addin_problem"),
            Step("warnings", title, f"MID({lines}, 2, 9999)"),
            Step("method_note", title, template.method),
        ]
        steps = [*sentences, *warnings, *closing]
        return Section(
            title,
            [
                self._addin_problem(),
                Step("answered", Message("There are results"), 'addin_problem = ""', "flag"),
                *(replace(step, style="text", when="answered") for step in steps),
            ],
        )

    def _addin_problem(self) -> Step:
        """A message is too long for a result's cell, so the sentence repeats it."""
        called = [
            step.name
            for section in self.template.sections
            for step in section.steps
            if step.addin and not (section.rows or self.standalone)
        ]
        cases: list[tuple[str, Text]] = [(f'LEFT({name}, 1) = "#"', name) for name in called]
        return Step("addin_problem", Message("Message from the add-in"), First(*cases), "text")


def _reached(symbols: list[str], formulas: Mapping[str, str]) -> set[str]:
    found: set[str] = set()
    while symbols:
        name = symbols.pop().partition(".")[0]
        if name not in found:
            found.add(name)
            symbols += words(formulas.get(name, ""), "symbol")
    return found


def _numbered(prefix: str, label: Message, texts: Sequence[Text]) -> list[Step]:
    return [Step(f"{prefix}_{number}", label, text) for number, text in enumerate(texts, 1)]


def _charted(boxes: Iterable[Box]) -> Iterator[str]:
    for box in boxes:
        if isinstance(box.content, Chart):
            yield from box.content.symbols
