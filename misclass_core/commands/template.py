"""`misclass template`: a workbook to fill in, with its results stored."""

import argparse
from pathlib import Path

from misclass_core.figures import LANGUAGES
from misclass_core.files import write_whole
from misclass_core.messages import InputError
from misclass_core.workbooks import TEMPLATES, edition_of
from misclass_core.workbooks.calculation import Calculation, examples_kept
from misclass_core.workbooks.kinds import ACCURACY, FreeText
from misclass_core.workbooks.lambdas import WORKBOOK_NAME, build_functions_workbook
from misclass_core.workbooks.settings import read_settings
from misclass_core.workbooks.templates.common import LETTERHEAD
from misclass_core.workbooks.writing import write_workbook

_NAMES = (*TEMPLATES, WORKBOOK_NAME)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help=f"{', '.join(TEMPLATES)}; or {WORKBOOK_NAME}, a workbook in which the functions work "
        "in Excel 365 or 2024 with nothing installed",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="the .xlsx file (default: NAME.xlsx)"
    )
    parser.add_argument(
        "--set",
        metavar="FIELD=VALUE",
        action="append",
        default=[],
        help='fill an input: tested=120, "table=6,2;1,4", "positives=3;0;12"; FIELD= empties it',
    )
    parser.add_argument(
        "--standalone", action="store_true", help="the edition that works without the add-in"
    )
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="the form's language")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "fields, besides laboratory, farm, date, test and veterinarian:\n" + "\n".join(
        f"  {name}: {', '.join(item.name for item in template.inputs if item not in LETTERHEAD)}"
        for name, template in TEMPLATES.items()
    )


def run(options: argparse.Namespace) -> int:
    name = options.name.strip().lower().replace("-", "_")
    if name not in _NAMES:
        raise InputError(f"There is no template {name!r}. Choose from: {', '.join(_NAMES)}.")
    path = options.output or Path(f"{name}.xlsx")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"A template is an Excel workbook: give {path} the ending .xlsx.")
    if name == WORKBOOK_NAME:
        content, lines = _functions(options)
    else:
        content, lines = _form(name, options)
    write_whole(path, content, replace=options.force)
    print(*filter(None, lines), f"Wrote {path}", sep="\n")
    return 0


def _functions(options: argparse.Namespace) -> tuple[bytes, list[str]]:
    if options.set:
        raise InputError(f"The {WORKBOOK_NAME} workbook has no inputs to fill: leave out --set.")
    return build_functions_workbook(), [
        "Open it in Excel 365 or 2024. The functions work inside that workbook.",
        "" if options.lang == "en" else "It is in English only.",
    ]


def _form(name: str, options: argparse.Namespace) -> tuple[bytes, list[str]]:
    edition = edition_of(name, options.standalone, options.lang)
    values = read_settings(edition.template, options.set)
    calculation = Calculation(edition, values)
    kept = [
        field
        for field in examples_kept(edition, values)
        if not isinstance(edition.inputs[field].kind, FreeText)
    ]
    reminder = f"Still as in the example: {', '.join(kept)}." if values and kept else ""
    # Someone who empties a count or a rate wants a form to fill in later, prompt and all.
    emptied = [edition.inputs[field] for field, value in values.items() if value is None]
    is_blank = any(item.required or item.kind is ACCURACY for item in emptied)
    if calculation["problem"] and not is_blank:
        raise InputError(f"{calculation['problem']} {reminder}".rstrip())
    return write_workbook(calculation), [calculation["sentence"], calculation["warnings"], reminder]
