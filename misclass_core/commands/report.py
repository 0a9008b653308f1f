"""misclass report: from a laboratory's sheet, or a filled template, to a page to sign."""

import argparse
import json
import sys
import time
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from misclass_core.figures import LANGUAGES, Language
from misclass_core.messages import Message
from misclass_core.reports import (
    Request,
    Source,
    make_report,
    open_source,
    save_report,
    write_json,
    write_summary,
)
from misclass_core.reports.explanation import reading_data, write_reading
from misclass_core.reports.making import check_output
from misclass_core.reports.request import Combine, DateOrder, Period
from misclass_core.sheets.cells import collector_paused
from misclass_core.sheets.choices import REPLICATE_RULES, ROW_KINDS
from misclass_core.stats.association import Design
from misclass_core.stats.prevalence import Method

_QUIET_SECONDS = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, help="results (.xlsx, .xls, .ods, .csv, .txt) or a filled template"
    )
    several = 'With several tests, repeat a flag with the name of each: --se "ELISA=90".'
    _add_test(parser.add_argument_group("the test", several).add_argument)
    _add_analyses(parser.add_argument_group("columns (by heading or letter)").add_argument)
    _add_programme(parser.add_argument_group("a control programme").add_argument)
    _add_counts(parser.add_argument_group("a table of counts").add_argument)
    _add_results(parser.add_argument_group("results").add_argument)
    _add_sheet(parser.add_argument_group("the sheet").add_argument)
    _add_output(parser.add_argument_group("the report").add_argument)


def _add_test(add: Any) -> None:
    add(
        "--se",
        dest="sensitivity",
        metavar="X",
        action="append",
        help="sensitivity: 0.9, 90 or 90%%",
    )
    add("--sp", dest="specificity", metavar="X", action="append", help="specificity")
    add(
        "--n-se",
        metavar="N",
        action="append",
        help="known positives on which sensitivity was measured",
    )
    add(
        "--n-sp",
        metavar="N",
        action="append",
        help="known negatives on which specificity was measured",
    )
    add("--what-if", action="store_true", help="the result at other plausible Se and Sp")
    add("--latent-class", action="store_true", help="estimate Se and Sp with no gold standard")
    add(
        "--dependent",
        metavar="COL",
        action="append",
        help="give it twice: two tests that detect the same thing",
    )
    add("--conf", dest="confidence", metavar="X", help="confidence level (95%%)")
    add("--method", metavar="NAME", help=f"for prevalence: {', '.join(get_args(Method))}")


def _add_analyses(add: Any) -> None:
    add("--result", metavar="COL", action="append", help="the results; repeat it for several tests")
    add("--test-column", metavar="COL", action="append", help="names the test in each row; or none")
    add("--by", metavar="COL", help="any grouping: a prevalence for each group")
    add("--herd", metavar="COL", help="the herd, flock or other unit that was sampled; or none")
    add("--exposure", metavar="COL", help="compare exposed with unexposed animals")
    add("--exposed", metavar="LEVEL", action="append", help="which level is exposed (repeatable)")
    add(
        "--factor",
        dest="factors",
        metavar="COL",
        action="append",
        help="a risk factor (repeatable)",
    )
    add(
        "--baseline",
        dest="baselines",
        metavar="COL=LEVEL",
        action="append",
        help="a factor's reference level",
    )
    add("--design", metavar="NAME", help=f"{', '.join(get_args(Design))} (cross-sectional)")
    add("--reference", metavar="COL", help="the true status: validate the test")
    add("--cost-ratio", metavar="X", help="cost of a false positive against a false negative (1)")
    add("--id", metavar="COL", help="the animals' ids, to check for repeats; or none")
    add("--control-column", metavar="COL", help="marks controls and standards; or none")


def _add_programme(add: Any) -> None:
    add(
        "--combine",
        type=str.lower,
        choices=get_args(Combine),
        help="one result from several; with confirm, the first --result is the screen",
    )
    add("--herd-size", metavar="COL", help="the number of animals in each herd, to weight it")
    add("--no-region", action="store_true", help="the herds were not drawn at random")
    add("--design-prevalence", metavar="X", help="free of disease at this prevalence? 0.1 or 10%%")
    add("--period", type=str.lower, choices=get_args(Period), help="groups a column of dates")
    add("--date-order", type=str.lower, choices=get_args(DateOrder), help="what comes first")
    add(
        "--classes",
        metavar="COL=X,Y",
        action="append",
        help="groups a column of amounts: below X, X to below Y, Y or more (repeatable)",
    )
    add("--no-animal-list", action="store_true", help="leave the list of animals off the page")


def _add_counts(add: Any) -> None:
    add("--count-positive", metavar="COL", action="append", help="the number of positives")
    add("--count-tested", metavar="COL", action="append", help="the number of animals tested")
    add("--count-negative", metavar="COL", action="append", help="or the number of negatives")
    add("--rows", type=str.lower, choices=ROW_KINDS, help="what each row holds")


def _add_results(add: Any) -> None:
    add(
        "--cutoff",
        metavar="X",
        action="append",
        help='positive from this value: 0.4, 1:80, or ">0.4" for above',
    )
    add(
        "--direction",
        metavar="high|low",
        type=str.lower,
        action="append",
        help="which are positive",
    )
    add(
        "--inconclusive-from",
        metavar="X",
        action="append",
        help="values from here to the cut-off are inconclusive",
    )
    for result in ("positive", "negative", "inconclusive", "missing"):
        add(
            f"--{result}", metavar="WORD", action="append", help=f"WORD means {result} (repeatable)"
        )
    add(
        "--others",
        type=str.lower,
        choices=("positive", "negative", "missing"),
        help="the meaning of every word that has none yet",
    )
    add("--replicates", type=str.lower, choices=REPLICATE_RULES, help="for rows with the same id")
    add("--decimal-mark", choices=("point", "comma"), help="needed for a number such as 1.280")


def _add_sheet(add: Any) -> None:
    add("--sheet", metavar="NAME", help="which sheet to read")
    add("--all-sheets", action="store_true", help="read all; --by sheet makes each a herd")
    add("--header-row", metavar="N", type=int, help="the row of headings; 0 if there is none")
    add("--skip-row", dest="skip_rows", metavar="N", type=int, action="append", help="(repeatable)")
    add("--keep-row", dest="keep_rows", metavar="N", type=int, action="append", help="count it")
    add("--skip-hidden", action="store_true", help="leave out hidden and filtered rows")
    add("--only", metavar="COL=VALUE", action="append", help="read only these rows (repeatable)")
    add("--fill-down", action="store_true", help="an empty herd or test means the one above")
    add("--encoding", metavar="NAME", help="of a text file, such as cp850 or mac-roman")


def _add_output(add: Any) -> None:
    for detail in ("laboratory", "farm", "date", "test", "veterinarian"):
        add(f"--{detail}", metavar="TEXT", help="printed at the top")
    add("--lang", type=str.lower, choices=LANGUAGES, help="en, or the template's")
    add("-o", "--output", metavar="FILE", type=Path, action="append", help=".pdf or .xlsx, or both")
    add("--force", action="store_true", help="replace an existing file")
    add("--explain", action="store_true", help="print how the file is read, and stop")
    add("--json", action="store_true", help="print JSON instead of the summary")


@collector_paused()
def run(options: argparse.Namespace) -> int:
    outputs = list(dict.fromkeys(options.output or ()))
    for path in outputs:
        check_output(path, options.file, replace=options.force)
    source = open_source(options.file, _Progress(options.lang or "en"), options.encoding)
    if options.explain:
        return _explain(source, options)
    report = make_report(source, _request(options))
    notices = []
    for path in outputs:
        notices += save_report(report, path, replace=options.force)
        notices.append(Message("Saved {file}", file=str(path)))
    print(write_json(report) if options.json else write_summary(report))
    if notices:
        stream = sys.stderr if options.json else sys.stdout
        print("", *report.write_all(notices), sep="\n", file=stream)
    return 0


def _explain(source: Source, options: argparse.Namespace) -> int:
    reading = source.reading(_request(options))
    language: Language = options.lang or "en"
    if options.json:
        print(json.dumps({"reading": reading_data(reading, language)}, indent=2))
    else:
        print(write_reading(reading, language))
    return 0


def _request(options: argparse.Namespace) -> Request:
    typed = vars(options) | {"language": options.lang}
    given: dict[str, Any] = {}
    for item in fields(Request):
        if (value := typed[item.name]) is not None:
            given[item.name] = tuple(value) if isinstance(value, list) else value
    return Request(**given)


class _Progress:
    """Silent for an ordinary file; then a line for each further tenth."""

    def __init__(self, language: Language) -> None:
        self._language: Language = language
        self._start = time.monotonic()
        self._tenths = -1

    def __call__(self, share: float) -> None:
        if time.monotonic() - self._start > _QUIET_SECONDS and int(10 * share) > self._tenths:
            self._tenths = int(10 * share)
            line = Message("Reading: {percent}%", percent=int(100 * share))
            print(line.render(self._language), file=sys.stderr, flush=True)
