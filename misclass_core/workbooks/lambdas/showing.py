"""From a recipe's answers to the output that was asked for, by the rules of `formulas.outputs`.

The request is `place`, which counts the recipe's outputs, and `part`, such as "lower" or "".
"""

import string
from types import SimpleNamespace

from misclass_core.formulas import meaning
from misclass_core.formulas.function import FAULT
from misclass_core.formulas.outputs import Output
from misclass_core.workbooks.formula.wording import quoted
from misclass_core.workbooks.lambdas.bindings import Bindings
from misclass_core.workbooks.lambdas.chain import chain
from misclass_core.workbooks.lambdas.names import Lambda, call
from misclass_core.workbooks.lambdas.recipe import Answer, Recipe, Wording
from misclass_core.workbooks.lambdas.speech import by_word, figure, first, literal, spoken

REQUEST = ("place", "part")
_ENDS = ("estimate", "lower", "upper")
PARTS = (*_ENDS, "ci", "text")


def shown(recipe: Recipe) -> tuple[Bindings, str]:
    """Bindings to add to the recipe's, and the result."""
    outputs = {o.name: o for o in recipe.function.outputs.listed if o.name in recipe.answers}
    answers = {_found(o): _answer(o, recipe.answers[name]) for name, o in outputs.items()}
    choices = [_part(o, "part") if o.has_limits else _found(o) for o in outputs.values()]
    if "text" in recipe.offered:
        choices.append(_sentence(recipe, outputs))
    return answers, first(*recipe.checks, otherwise=call("CHOOSE", "place", *choices))


def _found(output: Output) -> str:
    return f"found_{output.name}"


def _answer(output: Output, answer: Answer) -> str:
    if output.is_block:
        return f'IF({answer.refused} = "", {answer.figures[0]}, {answer.refused})'
    if output.has_limits:
        reasons = answer.refused, answer.no_estimate, answer.no_limits
        return call("MEASURE", *reasons, *answer.figures)
    return call("UNLESS", answer.refused, *answer.figures)


def _part(output: Output, part: str) -> str:
    return call("PART_OF", _found(output), part, quoted(output.style), "conf")


def _text(output: Output) -> str:
    return _part(output, '"text"') if output.has_limits else figure(_found(output), output.style)


def _sentence(recipe: Recipe, outputs: dict[str, Output]) -> str:
    def worded(wording: Wording) -> str:
        sentence = recipe.function.outputs.sentence
        text = sentence(SimpleNamespace(**wording.traits)) if callable(sentence) else sentence
        named = [field for _, field, _, _ in string.Formatter().parse(text) if field]
        fields = {name: call("OR_UNDEFINED", _text(outputs[name])) for name in named}
        for number, (written, formula) in enumerate(wording.figures.items()):
            text = text.replace(written, f"{{figure_{number}}}")
            fields[f"figure_{number}"] = formula
        return spoken(text, **fields)

    main = _text(recipe.function.outputs.listed[0])
    *cases, (_, last) = [(wording.holds, worded(wording)) for wording in recipe.wordings]
    return first((f"FAILED({main})", main), *cases, otherwise=last)


def _phrase() -> str:
    estimate, lower, upper = (call("FIGURE", end, "style") for end in _ENDS)
    fields = {"estimate": estimate, "lower": lower, "upper": upper, "conf": "conf"}

    def by_ends(value: str | None) -> str:
        def bound(least: str | None, most: str | None) -> str:
            return spoken(meaning.bound(least, most, "conf", value), **fields)

        return first(
            ("AND(open_below, open_above)", bound(None, None)),
            ("open_below", bound(None, "upper")),
            ("open_above", bound("lower", None)),
            otherwise=bound("lower", "upper"),
        )

    return first(
        ("says_nothing", "estimate"),
        ("FAILED(lower)", f'{estimate}&" (no confidence limits)"'),
        ("FAILED(estimate)", by_ends(None)),
        otherwise=by_ends("estimate"),
    )


_MEASURE = {
    **{end: f"INDEX(found, 1, {place})" for place, end in enumerate(_ENDS, 1)},
    # As `meaning.phrase` has them.
    "open_below": 'OR(lower = "-Inf", '
    'IF(style = "number", lower = 0, AND(FAILED(estimate), lower = -1)))',
    "open_above": 'OR(upper = "Inf", AND(style <> "number", FAILED(estimate), upper = 1))',
    "says_nothing": "AND(FAILED(estimate), OR(FAILED(lower), AND(open_below, open_above)))",
}
HELPERS = (
    Lambda(
        "UNLESS",
        ("reason", "found"),
        f'IFERROR(IF(reason = "", found, reason), {literal(f"{FAULT}; please report it")})',
    ),
    Lambda(
        "MEASURE",
        ("refused", "no_estimate", "no_limits", *_ENDS),
        "HSTACK(UNLESS(refused, UNLESS(no_estimate, estimate)), "
        "UNLESS(refused, UNLESS(no_limits, lower)), UNLESS(refused, UNLESS(no_limits, upper)))",
    ),
    *chain(
        "PART_OF",
        ("found", "part", "style", "conf"),
        _MEASURE,
        by_word(
            "part",
            {
                "lower": "lower",
                "upper": "upper",
                "ci": "IF(says_nothing, estimate, found)",
                "text": _phrase(),
            },
            otherwise="estimate",
        ),
    ),
    Lambda("OR_UNDEFINED", ("found",), 'IF(FAILED(found), "undefined", found)'),
)
