"""True prevalence in a region, from a sample of its herds. `stats.survey` explains the method.

Takes the lists `usable`, `positives`, `tested` and `herd_sizes`; `count`, `total_positives`,
`total_tested`, `total_herd_sizes` and `weighted`; and the steps of `prevalence` for the test.
"""

from misclass_core.messages import Message
from misclass_core.stats.survey import ENOUGH_HERDS, FEW_HERDS_WORTH, FEWEST_FREEDOM
from misclass_core.workbooks.declaration import Section, Step
from misclass_core.workbooks.formula.wording import NOTHING, quoted
from misclass_core.workbooks.native.binomial import wilson
from misclass_core.workbooks.native.effects import score_root
from misclass_core.workbooks.native.measure import measure
from misclass_core.workbooks.native.steps import bisection, cut_to_share, flag

REGION = Message("In the region")
DESIGN_EFFECT = Message("Design effect")
HERDS_INFECTED = Message("Herds infected")
_WHEN = "has_region"
_ARGUMENTS = (
    "sent_positives, sent_tested, sensitivity, specificity, {}, confidence, n_se, n_sp, "
    "sent_herd_sizes"
)
_CALL = f"SURVEY_PREV({_ARGUMENTS})"
# On many degrees of freedom TINV is rough in some programs, or hangs; Fisher's series is not.
_T_OF_ANIMALS = (
    "IF(total_tested <= 1000, TINV(1 - conf, total_tested - 1), z + (z^3 + z)/4/(total_tested - 1)"
    " + (5*z^5 + 16*z^3 + 3*z)/96/(total_tested - 1)^2"
    " + (3*z^7 + 19*z^5 + 17*z^3 - 15*z)/384/(total_tested - 1)^3)"
)
_DEPARTURE = Message("Squared departure from the whole")
_DOWN, _UP = Message("Step to its lower limit"), Message("Step to its upper limit")


def _side(side: str, share: str, leans: str) -> tuple[list[Step], Section, str]:
    """Clopper and Pearson's lower limit of that share, at the effective size."""
    size = f"size_{side}"
    freedom = f"IF({leans}, skewed_freedom, count - 1)"
    widening = f"TINV(1 - conf, {freedom})/animals_t"
    formula = (
        f"MIN(MIN(total_tested/MAX(clustering, 1), kish)/({widening})^2, kish/plain_clustering)"
    )
    tail = f"BETADIST({{x}}, {size}*{share}, {size}*(1 - {share}) + 1)"
    holds = f"IF({share} = 0, TRUE, {tail} <= (1 - conf)/2)"
    search, limit = bisection(f"region_{side}", REGION, "0", share, holds, _WHEN)
    return [Step(size, Message("As many single animals"), formula, when=_WHEN)], search, limit


def _rate_steps(rate: str) -> list[Step]:
    size = f"n_{rate}"
    _, lower, upper = wilson(f"({rate}*{size})", size)
    return [
        Step(f"{rate}_down", _DOWN, f"IF(ISNUMBER({size}), {rate} - {lower}, 0)", when=_WHEN),
        Step(f"{rate}_up", _UP, f"IF(ISNUMBER({size}), {upper} - {rate}, 0)", when=_WHEN),
    ]


def _odds(name: str, top: str, bottom: str, step: str, own: str, other: str) -> list[Step]:
    moves = [(step, step), (f"{own}_down", ""), ("", f"{other}_up")]
    stretched = [(f and f"region_stretch*{f}", r and f"region_stretch*{r}") for f, r in moves]
    return score_root(name, f"MAX({top}, 0)", bottom, stretched, _WHEN)


def says(note: Message) -> str:
    """Whether HERD_PREV has that note. A cell answers in English, and the form in its language."""
    return f'SUBSTITUTE(herd_prevalence_note, {quoted(note.render())}, "") <> herd_prevalence_note'


def _herd_prevalence() -> list[Step]:
    """Its grid is far too large for cells, so only the add-in has it."""
    call, when = f"HERD_PREV({_ARGUMENTS})", "has_herd_prevalence"
    return [
        flag(when, Message("It exists"), "has_addin", _WHEN),
        *measure("herd_prevalence", HERDS_INFECTED, [NOTHING] * 3, call, when=when),
        Step("herd_prevalence_note", Message("Note"), NOTHING, "text", call.format('"note"'), when),
    ]


def sections(herds: int) -> list[Section]:
    lower_size, lower_search, lower = _side("below", "seen", "seen > 0.5")
    upper_size, upper_search, upper = _side("above", "(1 - seen)", "seen <= 0.5")
    kurtosis = "6*alike*(1/seen_spread - 5 - alike)/((1 + alike)*(1 + 2*alike))"
    freedom = f"IF(seen_spread = 0, 0, INT((count - 1)/(1 + MAX({kurtosis}, 0)/2) + 0.5))"
    positive, negative = "(j*region_raw)", "(j*(1 - region_raw))"
    working = [
        ("total_weight", Message("Total"), "SUM(weight)"),
        ("seen", Message("Apparent prevalence"), "SUM(weighed_positives)/total_weight"),
        ("region_raw", Message("True prevalence, not cut to 0–100%"), "(seen + sp - 1)/j"),
        ("seen_spread", Message("Variance of one animal's result"), "seen*(1 - seen)"),
        (
            "between",
            Message("Variance, from the herds"),
            "SUM(departure)*count/(count - 1)/total_weight^2",
        ),
        ("clustering", DESIGN_EFFECT, "IF(seen_spread = 0, 1, between*total_tested/seen_spread)"),
        (
            "plain_clustering",
            Message("{label}, without weights", label=DESIGN_EFFECT),
            "IF(seen_spread = 0, 1, MAX(1, SUM(plain_departure)*count/(count - 1)"
            "/total_positives/(1 - pooled_apparent)))",
        ),
        ("kish", Message("Kish's effective size"), "1/SUM(heaviness)"),
        (
            "alike",
            Message("How alike the animals of a herd are"),
            "MIN(clustering*count/total_tested, 1)",
        ),
        (
            "skewed_freedom",
            Message("Degrees of freedom, towards 50%"),
            f"MIN(MAX({freedom}, {FEWEST_FREEDOM}), count - 1)",
        ),
        ("animals_t", Message("Student's t, for the number of animals"), _T_OF_ANIMALS),
        ("seen_down", _DOWN, f"seen - {lower}"),
        ("seen_up", _UP, f"1 - seen - {upper}"),
        (
            "region_misfit",
            Message("How far it is below zero, as a part of that"),
            f"IF(region_raw < 0, -{positive}/SQRT(seen_up^2 + sp_up^2), "
            f"IF(region_raw > 1, -{negative}/SQRT(seen_down^2 + se_up^2), 0))",
        ),
        ("region_stretch", Message("Widening of the steps"), "MAX(1, region_misfit + SQRT(2) - 1)"),
    ]
    formulas = (
        cut_to_share("region_raw"),
        "region_odds/(1 + region_odds)",
        "1/(1 + region_inverse)",
    )
    steps = [
        flag(_WHEN, Message("There are enough herds"), f"count >= {ENOUGH_HERDS}"),
        *(Step(*step, when=_WHEN) for step in working),
        *lower_size,
        *upper_size,
        *_rate_steps("se"),
        *_rate_steps("sp"),
        *_odds("region_odds", positive, negative, "seen_down", "sp", "se"),
        *_odds("region_inverse", negative, positive, "seen_up", "se", "sp"),
        *measure("region_estimate", REGION, formulas, _CALL, when=_WHEN),
        Step(
            "design_effect",
            DESIGN_EFFECT,
            "clustering",
            "index",
            _CALL.format('"design_effect"'),
            f"IF({_WHEN}, seen_spread > 0, FALSE)",
        ),
        flag(
            "rests_on_few",
            Message("The herds are few for this prevalence"),
            f"count*MIN(region_raw, 1 - region_raw) < {FEW_HERDS_WORTH}",
            _WHEN,
        ),
    ]
    each_herd = [
        ("weight", Message("Animals that the herd stands for"), "IF(weighted, herd_sizes, tested)"),
        ("weighed_positives", Message("Positives among those"), "positives*weight/tested"),
        ("departure", _DEPARTURE, "(weighed_positives - seen*weight)^2"),
        (
            "plain_departure",
            Message("{label}, without weights", label=_DEPARTURE),
            "(positives - pooled_apparent*tested)^2",
        ),
        (
            "heaviness",
            Message("Part of the inverse of Kish's effective size"),
            "(weight/total_weight)^2/tested",
        ),
    ]
    # The totals go last, so that the function never takes the last herd for them.
    sent = [
        Step(
            f"sent_{name}",
            Message("The herds as the add-in takes them"),
            f"IF(row > {herds}, total_{name}, IF(INDEX(usable.all, row) = 1, INDEX({name}.all, "
            f'row), ""))',
            when=when,
        )
        for name, when in (("positives", "ready"), ("tested", "ready"), ("herd_sizes", "weighted"))
    ]
    return [
        Section(REGION, steps),
        Section(HERDS_INFECTED, _herd_prevalence()),
        lower_search,
        upper_search,
        Section(REGION, [Step(*s, when=f"AND({_WHEN}, usable = 1)") for s in each_herd], herds),
        Section(Message("The herds as the add-in takes them"), sent, herds + 1),
    ]
