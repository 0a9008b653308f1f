"""The add-in's VBA: the files in `vba/`, with their {{fields}} filled in."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from misclass_addin.excel.settings import ADDIN_NAME, REASON_LABEL, Settings, dll_name
from misclass_addin.excel.vba_messages import vba_messages
from misclass_addin.refusals import ACCESS_DENIED, BLOCKED
from misclass_addin.selfcheck import VERDICT_NAME
from misclass_core.figures import Language
from misclass_core.formulas import CATALOGUE, WorksheetFunction
from misclass_core.workbooks import TEMPLATES
from misclass_core.workbooks.marks import VERSION_NAME

SOURCES = Path(__file__).with_name("vba")
# A workbook with any of these names is ours. Some programs drop the first, which is hidden.
MARKS = (VERSION_NAME, VERDICT_NAME, *(f"{name}_sentence" for name in TEMPLATES))
# VBA allows 1023 characters on a line, and 24 continuations of it.
TERMS_ON_A_LINE = 16
_TERM = re.compile(r"(?P<plain>[ -~]{1,40})|.", re.DOTALL)


def vba_modules(settings: Settings, language: Language) -> dict[str, str]:
    """Source by file name. It is all ASCII, so that no code page can spoil it."""
    texts = {
        "addin_name": ADDIN_NAME,
        "interpreter": settings.interpreter,
        "options": settings.options,
        "command": settings.command,
        "function_names": " ".join(CATALOGUE),
        "marks": " ".join(MARKS),
        "reason_label": REASON_LABEL,
        "blocked_phrases": "|".join(BLOCKED.phrases()),
        "denied_phrases": "|".join(ACCESS_DENIED.phrases()),
    }
    texts |= {name: message.render(language) for name, message in vba_messages(settings).items()}
    fields = {name: literal(text) for name, text in texts.items()}
    for bits in (32, 64):
        fields[f"dll_name_{bits}"] = literal(dll_name(settings.xlwings_version, bits))
        fields[f"dll_path_{bits}"] = literal(settings.dll_path(bits))
    fields["record"] = "\n".join(
        f"' {name} = {json.dumps(value)}" for name, value in asdict(settings).items()
    )
    fields["wrappers"] = "\n\n".join(map(_wrapper, CATALOGUE.values()))
    fields["describe_each"] = "\n".join(f"    Describe_{name}" for name in CATALOGUE)
    fields["descriptions"] = "\n\n".join(map(_description, CATALOGUE.values()))
    return {path.name: _fill(path, fields) for path in sorted(SOURCES.iterdir())}


def literal(text: str) -> str:
    """A VBA expression for any text."""
    terms = [
        _quoted(match["plain"]) if match["plain"] else _wide_characters(match[0])
        for match in _TERM.finditer(text)
    ]
    lines = [
        " & ".join(terms[start : start + TERMS_ON_A_LINE])
        for start in range(0, len(terms), TERMS_ON_A_LINE)
    ]
    return " & _\n        ".join(lines) or '""'


def _fill(path: Path, fields: dict[str, str]) -> str:
    source = re.sub(r"{{(\w+)}}", lambda match: fields[match[1]], path.read_text(encoding="ascii"))
    return source.replace("\n", "\r\n")


def _wrapper(function: WorksheetFunction) -> str:
    names = [argument.name for argument in function.arguments]
    parameters = ", ".join(f"Optional {name} As Variant" for name in names)
    return (
        f"Public Function {function.name}({parameters}) As Variant\n"
        f'    {function.name} = Python.CellResult("{function.name}", Array({", ".join(names)}))\n'
        "End Function"
    )


def _description(function: WorksheetFunction) -> str:
    """A procedure for each, since one for all would outgrow the 64 KB that VBA can compile."""
    lines = [f"Dim hints(1 To {len(function.arguments)}) As String"]
    for place, argument in enumerate(function.arguments, start=1):
        lines.append(f"hints({place}) = {literal(argument.help)}")
    lines.append(f'Describe "{function.name}", {literal(function.summary)}, hints')
    return "\n    ".join([f"Private Sub Describe_{function.name}()", *lines]) + "\nEnd Sub"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wide_characters(character: str) -> str:
    units = memoryview(character.encode("utf-16-le")).cast("H")
    return " & ".join(f"ChrW({unit})" for unit in units)
