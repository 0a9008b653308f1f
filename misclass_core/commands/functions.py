"""`misclass functions`: the list of worksheet functions, help on one, or the reference page."""

import argparse
import textwrap
from itertools import groupby

from misclass_core.commands.calc import written
from misclass_core.formulas import CATALOGUE, WorksheetFunction
from misclass_core.formulas.notation import find_function, write_call

_WIDTH = 100
_INTRODUCTION = """# Function reference

<!-- Generated: misclass functions --markdown > docs/reference/functions.md -->

Arguments in [brackets] may be left out. [Formulas](../using.md) explains `output`, tables,
columns of herds and messages. Where a list of outputs says "has limits", add `.lower`, `.upper`,
`.ci` or `.text` to that name."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    wanted = parser.add_mutually_exclusive_group()
    wanted.add_argument("name", nargs="?", metavar="NAME", help="the function to explain")
    wanted.add_argument("--markdown", action="store_true", help="print the whole reference page")


def run(options: argparse.Namespace) -> int:
    if options.markdown:
        print(reference_page())
    else:
        print(_help(find_function(options.name)) if options.name else _listing())
    return 0


def reference_page() -> str:
    parts = [_INTRODUCTION]
    for topic, functions in _by_topic():
        parts += [f"## {topic}", *map(_reference_entry, functions)]
    return "\n\n".join(parts)


def _by_topic() -> list[tuple[str, list[WorksheetFunction]]]:
    groups = groupby(CATALOGUE.values(), lambda function: function.topic)
    return [(topic, list(functions)) for topic, functions in groups]


def _listing() -> str:
    parts = [
        f"{topic}\n{_terms([(function.name, function.summary) for function in functions])}"
        for topic, functions in _by_topic()
    ]
    return "\n\n".join([*parts, "For help and an example: misclass functions NAME"])


def _help(function: WorksheetFunction) -> str:
    parts = [
        function.signature,
        textwrap.fill(f"{function.summary} {function.details}", _WIDTH),
        f"Arguments\n{_terms([(argument.name, argument.help) for argument in function.arguments])}",
    ]
    if outputs := _outputs(function):
        parts.append(f"Outputs\n{_terms(outputs)}")
    example = f"{function.example.story}\n{_worked_example(function)}"
    return "\n\n".join([*parts, f"Example\n{textwrap.indent(example, '  ')}"])


def _reference_entry(function: WorksheetFunction) -> str:
    parts = [
        f"### {function.name}",
        f"`{function.signature}`",
        f"{function.summary} {function.details}".strip(),
        _markdown_table("argument", [(a.name, a.help) for a in function.arguments]),
    ]
    if outputs := _outputs(function):
        parts.append(_markdown_table("output", outputs))
    return "\n\n".join([*parts, function.example.story, f"```\n{_worked_example(function)}\n```"])


def _outputs(function: WorksheetFunction) -> list[tuple[str, str]]:
    if not function.outputs.sentence:
        return []
    return [
        (output.name, output.label + ("; has limits" if output.has_limits else ""))
        for output in function.outputs.listed
    ]


def _worked_example(function: WorksheetFunction) -> str:
    arguments = function.example.arguments
    return f"{write_call(function.name, arguments)}\n{written(function(*arguments))}"


def _terms(pairs: list[tuple[str, str]]) -> str:
    return "\n".join(
        textwrap.fill(text, _WIDTH, initial_indent=f"  {term:<22}", subsequent_indent=" " * 24)
        for term, text in pairs
    )


def _markdown_table(heading: str, pairs: list[tuple[str, str]]) -> str:
    rows = [f"| `{term}` | {text} |" for term, text in pairs]
    return "\n".join([f"| {heading} | meaning |", "| --- | --- |", *rows])
