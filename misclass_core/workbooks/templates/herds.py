"""True prevalence in each of a list of herds."""

from misclass_core.formulas import meaning
from misclass_core.formulas.kinds import LARGEST_COUNT
from misclass_core.messages import Message
from misclass_core.stats.herd_prevalence import LEANS_ON_SPECIFICITY, NO_REACTOR, TOO_FEW_REACTORS
from misclass_core.stats.survey import ENOUGH_HERDS, RESTS_ON_FEW
from misclass_core.workbooks import blocks, kinds
from misclass_core.workbooks.blocks import ask, heading, show
from misclass_core.workbooks.declaration import (
    Box,
    Chart,
    Input,
    Names,
    Section,
    Series,
    Step,
    Template,
    with_limits,
)
from misclass_core.workbooks.formula.wording import First, quoted
from misclass_core.workbooks.kinds import is_empty
from misclass_core.workbooks.native import prevalence, survey
from misclass_core.workbooks.native.measure import CONFIDENCE_STEPS
from misclass_core.workbooks.native.prevalence import APPARENT, TRUE
from misclass_core.workbooks.native.steps import TINY, flag
from misclass_core.workbooks.templates import common
from misclass_core.workbooks.templates.common import OFF_CHART

MOST_HERDS = 200
EVERY_SIZE = Message("Give the size of every herd, or of none.")

_NAMES = Input("names", Message("Herd"), kinds.WORDS, [*"ABCDEFGH"], False, rows=MOST_HERDS)
_POSITIVES = Input(
    "positives", Message("Positive"), kinds.COUNT, [20, 3, 0, 14, 7, 31, 2, 9], rows=MOST_HERDS
)
_TESTED = Input(
    "tested", Message("Tested"), kinds.SIZE, [120, 45, 60, 52, 80, 95, 38, 150], rows=MOST_HERDS
)

_SIZES = Input(
    "herd_sizes",
    Message("Herd size"),
    kinds.SIZE,
    required=False,
    help=Message(
        "All the animals in the herd, if known. In the region, each herd then counts by its size "
        "and not by its sample."
    ),
    rows=MOST_HERDS,
    is_later=True,
)
_LIST = (_NAMES, _POSITIVES, _TESTED, _SIZES)

_ALL_VALID = (
    f"AND({kinds.COUNT.accepts('positives')}, {kinds.SIZE.accepts('tested')}, "
    f"OR({is_empty('herd_sizes')}, {kinds.SIZE.accepts('herd_sizes')}))"
)
_ROW_CHECKS = [
    ("positives > tested", Message("more positive than tested")),
    (
        "IF(ISNUMBER(herd_sizes), tested > herd_sizes, FALSE)",
        Message("more tested than the herd has"),
    ),
]
_SHOWN = "AND(answered, usable = 1)"

_NOTE = First(
    (
        "left_out = 1",
        First(
            ("COUNT(positives, tested) < 2", Message("Left out: type a number in both cells.")),
            *((case, Message("Left out: {fault}.", fault=fault)) for case, fault in _ROW_CHECKS),
            otherwise=Message("Left out: type whole numbers, with at least 1 tested."),
        ),
    ),
    (f"NOT({_SHOWN})", '""'),
    ("misfit < 0", Message("Too few positives for the stated specificity: do not rely on this.")),
    ("misfit > 0", Message("Too many positives for the stated sensitivity: do not rely on this.")),
    (f"raw < -{TINY}", Message("Cut to 0%. This does not show that the disease is absent.")),
    (f"raw > 1 + {TINY}", Message("Cut to 100%.")),
)
# These stand apart from the lists that wait for `ready`. LibreOffice works out neighbouring
# columns together, and would report a circle.
_LIST_CHECKS = [
    Step(
        "usable",
        Message("1 if the row can be used"),
        f"IF({_ALL_VALID}, IF(OR({', '.join(case for case, _ in _ROW_CHECKS)}), 0, 1), 0)",
        when=None,
    ),
    Step(
        "left_out",
        Message("1 if the row is left out"),
        f"IF(AND({', '.join(is_empty(item.name) for item in _LIST)}), 0, 1 - usable)",
        when=None,
    ),
    Step(
        "sized",
        Message("1 if the herd has a size"),
        "IF(ISNUMBER(herd_sizes), usable, 0)",
        when=None,
    ),
]
_EACH_HERD = [
    *prevalence.steps("", "positives", "tested", when="AND(ready, usable = 1)"),
    Step(
        "place", Message("The row's number, if it is in use"), "row*(usable + left_out)", when=None
    ),
    Step("notes", Message("Note"), _NOTE, "text", when=None),
    Step("point_x", Message("Herd number"), "row", when=_SHOWN, otherwise="1"),
    Step("point_y", TRUE, "estimate", when=_SHOWN, otherwise=OFF_CHART),
    Step("point_top", Message("Upper limit"), "upper", when=_SHOWN, otherwise=OFF_CHART),
    Step("point_below", Message("Bar below"), "estimate - lower", when=_SHOWN, otherwise="0"),
    Step("point_above", Message("Bar above"), "upper - estimate", when=_SHOWN, otherwise="0"),
]
_ALL = Message("All herds together")
_POOLED = [
    Step("count", Message("Herds"), "SUM(usable)", "count", when=None),
    Step("total_positives", _POSITIVES.label, "SUMIF(usable, 1, positives)", "count", when=None),
    Step("total_tested", _TESTED.label, "SUMIF(usable, 1, tested)", "count", when=None),
    Step("total_herd_sizes", _SIZES.label, "SUMIF(usable, 1, herd_sizes)", "count", when=None),
    flag("weighted", Message("The herds count by their sizes"), "SUM(sized) > 0", None),
    Step("last_row", Message("Last row in use"), "MAX(1, MAX(place))", when=None),
    *prevalence.steps("pooled_", "total_positives", "total_tested"),
    Step(
        "above_zero",
        Message("Herds whose whole interval is above 0%"),
        "SUMPRODUCT(usable, (lower > 0)*1)",
        when="answered",
    ),
    Step(
        "doubtful",
        Message("Herds that do not fit the stated sensitivity and specificity"),
        "SUMPRODUCT(misfit, misfit)",
        when="answered",
    ),
]
_NAMED = 50  # as many as the chart has room for
_IS_NAMED = "AND(answered, named <= last_row)"
_NAME_STEPS = [
    Step("named", Message("Herd number"), f"row*ROUNDUP(last_row/{_NAMED}, 0)", when=None),
    Step("name_x", Message("Herd number"), "named", when=_IS_NAMED, otherwise="1"),
    Step("name_y", TRUE, "0", when=None),
    Step(
        "name",
        _NAMES.label,
        'IF(ISERROR(INDEX(names.all, named)), "", TRIM(INDEX(names.all, named)))',
        "text",
        when=_IS_NAMED,
    ),
    # Long names often start alike, so their ends are kept. The last space clears the axis.
    Step(
        "short_name",
        _NAMES.label,
        'IF(name = "", named, IF(LEN(name) <= 13, name, '
        'LEFT(name, 4)&"…"&MID(name, LEN(name) - 7, 8)))&"\u00a0\u00a0"',
        "text",
        when=_IS_NAMED,
        otherwise='" "',  # for no name at all, a program makes one up
    ),
]
_CHART = Chart(
    Names("short_name", "name_x", "name_y"),
    TRUE,
    [
        Series(TRUE, "point_x", "point_y", "points", "point_below", "point_above"),
        # LibreOffice scales the axis to the points and not to their bars.
        Series(Message("Upper limit"), "point_x", "point_top", "unseen"),
    ],
    x_axis={"min": 0},
    y_axis={"num_format": '[>1]"";[<0.1]0.0%;0%'},
    legend="none",
)
_COLUMNS = [
    (None, Box(1, "row_number")),
    (_NAMES.label, Box("names", "input")),
    (_POSITIVES.label, Box("positives", "input")),
    (_TESTED.label, Box("tested", "input")),
    (_SIZES.label, Box("herd_sizes", "input")),
    (None, Box(None, "result")),
    (Message("Apparent"), Box("apparent", "result")),
    (Message("True"), Box("estimate", "key")),
    (Message("Lower limit"), Box("lower", "result")),
    (Message("Upper limit"), Box("upper", "result")),
    (None, Box("notes", "note", 0)),
]


_AT_MOST = meaning.bound(None, meaning.figure("herd_prevalence_upper", "percent"), "conf")
_HERD_NOTES = (TOO_FEW_REACTORS, NO_REACTOR, LEANS_ON_SPECIFICITY)


def _infected(share: Message) -> Message:
    return Message("The share of the region's herds that are infected is {share}.", share=share)


def _method(limits: str) -> Message:
    return Message(
        "Method: Rogan–Gladen estimates, with {limits} limits. For the region, limits after Korn "
        "and Graubard (1998), and herds infected after Branscum et al. (2004); both suppose herds "
        "drawn at random. With no herd sizes, each tested animal counts alike, and herds are taken "
        "as much larger than their samples.",
        limits=quoted(limits),
    )


HERDS = Template(
    name="herds",
    title=Message("True prevalence by herd"),
    question=Message("What is the prevalence in each herd, and in the region?"),
    purpose=Message(
        "Up to 200 herds, one in each row of the list below, tested with the same test."
    ),
    inputs=[
        *common.LETTERHEAD,
        common.SENSITIVITY,
        common.SPECIFICITY,
        *common.FURTHER_INPUTS,
        *_LIST,
    ],
    checks=[
        *common.TEST_CHECKS,
        ("count = 0", Message("Fill in the list: the animals positive and tested in each herd.")),
        (f"MAX(total_tested, total_herd_sizes) > {LARGEST_COUNT}", kinds.TOO_MANY_ANIMALS),
        ("AND(weighted, SUM(sized) < count)", EVERY_SIZE),
    ],
    row_checks=_ROW_CHECKS,
    sections=[
        CONFIDENCE_STEPS,
        prevalence.TEST_STEPS,
        Section(_ALL, _POOLED),
        Section(Message("Checks of the list"), _LIST_CHECKS, rows=MOST_HERDS),
        Section(Message("Each herd"), _EACH_HERD, rows=MOST_HERDS),
        *survey.sections(MOST_HERDS),
        Section(Message("For the chart"), _NAME_STEPS, _NAMED),
    ],
    left=[
        heading(Message("The test")),
        ask(common.SENSITIVITY),
        ask(common.SPECIFICITY),
        *common.FURTHER_ROWS,
        heading(_ALL),
        blocks.captions(*blocks.limit_captions(), label_width=1),
        show(APPARENT, "pooled_apparent", None, None, label_width=1),
        show(Message("True, in these herds"), *with_limits("pooled_estimate"), label_width=1),
        show(
            Message("True, in the region"),
            *with_limits("region_estimate"),
            look="key",
            label_width=1,
        ),
        show(
            Message("Herds infected (with the add-in)"),
            *with_limits("herd_prevalence"),
            look="key",
            label_width=1,
        ),
        show(survey.DESIGN_EFFECT, "design_effect", None, None, label_width=1),
    ],
    right=blocks.chart(_CHART, 13),
    below=[
        [
            Box(title, "heading" if title is _NAMES.label else "heading_caption", box.width)
            for title, box in _COLUMNS
        ],
        *blocks.listing([box for _, box in _COLUMNS], MOST_HERDS),
    ],
    sentences=[
        First(
            (
                "IF(has_region, region_misfit >= 1, pooled_misfit <> 0)",
                Message(
                    "In all, {total_positives:count} of {total_tested:count} tested positive. That "
                    "does not fit the stated sensitivity and specificity: check them."
                ),
            ),
            (
                "has_region",
                Message(
                    "If these {count:count} herds were drawn at random, the true prevalence in "
                    "their region is {region}. Among the animals tested, where "
                    "{total_positives:count} of {total_tested:count} were positive, it is "
                    "{pooled}.",
                    region=common.interval("region_estimate"),
                    pooled=common.interval("pooled_estimate"),
                ),
            ),
            otherwise=Message(
                "In all, {total_positives:count} of {total_tested:count} tested positive: a true "
                "prevalence of {result} among these animals.",
                result=common.interval("pooled_estimate"),
            ),
        ),
        First(
            (
                f"AND(has_herd_prevalence, NOT({survey.says(TOO_FEW_REACTORS)}))",
                First(
                    ("total_positives = 0", _infected(_AT_MOST)),
                    otherwise=_infected(common.interval("herd_prevalence")),
                ),
            ),
            (
                "count > 1",
                Message(
                    "The herds' estimates run from {least:percent} to {most:percent}. The whole "
                    "interval is above 0% in {above_zero:count} of the {count:count} herds; that "
                    "does not show any other herd to be free of disease.",
                    least="MIN(estimate)",
                    most="MAX(estimate)",
                ),
            ),
        ),
    ],
    warnings=[
        (
            "SUM(left_out) > 0",
            Message(
                "Rows left out: {rows:count}. The first is number {first:count}; see the note "
                "beside each.",
                rows="SUM(left_out)",
                first="MATCH(1, left_out, 0)",
            ),
        ),
        (
            "doubtful > 0",
            Message(
                "Herds that do not fit the stated sensitivity and specificity: {doubtful:count}. "
                "See the note beside each."
            ),
        ),
        (
            "SUBTOTAL(102, tested) < COUNT(tested)",
            Message("Some herds are in hidden rows. They are counted, but do not print."),
        ),
        (
            "count > 1",
            First(
                (
                    "NOT(has_region)",
                    Message(
                        "The interval is for these herds alone. One for a region, which allows for "
                        "clustering and herd sizes, takes at least {herds} herds.",
                        herds=str(ENOUGH_HERDS),
                    ),
                ),
                ("AND(rests_on_few, region_misfit < 1)", RESTS_ON_FEW),
            ),
        ),
        ("has_herd_prevalence", First(*((survey.says(note), note) for note in _HERD_NOTES))),
        ("TRUE", common.TAKEN_AS_EXACT),
    ],
    sentence_lines=3,
    warning_lines=5,
    format=2,  # 0.2.0 would pass over the herd sizes
    method=First(
        ("estimated", _method("Lang–Reiczigel")),
        otherwise=_method("Wilson"),
    ),
)
