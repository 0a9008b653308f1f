"""Whether the reactors found show a herd to be free. Takes the steps of `planning`, and `reactors`.

In a population the built-in formulas add one term for each number of diseased animals in the
sample and each number of those that react.
"""

from misclass_core.formulas.meaning import significant_in_a_form
from misclass_core.messages import Message
from misclass_core.stats.freedom_verdict import LABELS, Finding
from misclass_core.workbooks.declaration import Section, Step
from misclass_core.workbooks.formula.wording import First
from misclass_core.workbooks.native import accuracy
from misclass_core.workbooks.native.binomial import LARGEST_BINOMIAL
from misclass_core.workbooks.native.planning import FINITE
from misclass_core.workbooks.native.steps import flag

MOST_TERMS = 1000
TITLE = Message("Verdict")
P_DISEASED = Message("Chance of so few, if affected")
P_FREE = Message("Chance of so many, if disease-free")
FINDINGS: dict[Finding, str] = {
    "below_design": "AND(is_below, is_infected)",
    "free": "is_below",
    "infected": "is_infected",
    "undecided": "TRUE",
}
_CALL = (
    'FREEDOM_TEST(reactors, tested, design_prevalence, sensitivity, specificity, "{}", '
    "confidence, population)"
)
_IN_POPULATION = f"AND(judges, {FINITE})"


def _at_most(count: str, trials: str, chance: str) -> str:
    is_certain = f"OR({count} >= {trials}, {chance} = 0)"
    return f"IF({is_certain}, 1, BINOMDIST({count}, {trials}, {chance}, TRUE))"


_SPANS = [
    (
        "fewest_ill",
        Message("Fewest affected in the sample"),
        "MAX(0, tested + affected - population)",
    ),
    ("most_ill", Message("Most affected in the sample"), "MIN(tested, affected)"),
    ("span", Message("Terms for each such number"), "MIN(reactors, most_ill) + 1"),
    ("terms", Message("Terms in all"), "(most_ill - fewest_ill + 1)*span"),
]
_RESULTS = [
    flag("judges", Message("This part is filled in"), "ISNUMBER(reactors)"),
    accuracy.apparent("reacting", "design_prevalence", "judges"),
    *(Step(*step, when=_IN_POPULATION) for step in _SPANS),
    flag(
        "is_within_reach",
        Message("The built-in formulas have room for it"),
        f"AND(tested <= {LARGEST_BINOMIAL}, IF({FINITE}, terms <= {MOST_TERMS}, TRUE))",
        "judges",
    ),
    flag("has_verdict", Message("It exists"), "OR(has_addin, is_within_reach)", "judges"),
    flag("adds_terms", Message("The list below is used"), FINITE, "is_within_reach"),
    Step("likeliest", Message("Greatest of the logarithms"), "MAX(log_ways)", when="adds_terms"),
    Step(
        "p_diseased",
        P_DISEASED,
        f"IF({FINITE}, SUM(term)*span/SUM(ways), {_at_most('reactors', 'tested', 'reacting')})",
        "p",
        _CALL.format("p_diseased"),
        "has_verdict",
    ),
    Step(
        "p_free",
        P_FREE,
        "IF(reactors = 0, 1, IF(sp = 1, 0, BINOMDIST(tested - reactors, tested, sp, TRUE)))",
        "p",
        _CALL.format("p_free"),
        "has_verdict",
    ),
    flag("is_below", LABELS["free"], significant_in_a_form("p_diseased"), "has_verdict"),
    flag("is_infected", LABELS["infected"], significant_in_a_form("p_free"), "has_verdict"),
    Step(
        "verdict",
        TITLE,
        First(*((holds, LABELS[finding]) for finding, holds in FINDINGS.items())),
        "text",
        when="has_verdict",
        otherwise='"–"',
    ),
    flag(
        "lacks_errors",
        Message("The verdict rests on false positives that did not come"),
        f"AND({significant_in_a_form(_at_most('reactors', 'tested', '1 - sp'))}, "
        f"NOT({significant_in_a_form(_at_most('reactors', 'tested', 'design_prevalence*se'))}))",
        f"AND(is_below, tested <= {LARGEST_BINOMIAL})",
    ),
]
_FOUND = "IF(OR(se = 1, ill = 0), IF(found = ill, 1, 0), BINOMDIST(found, ill, se, FALSE))"
_FEW_FALSE = _at_most("reactors - found", "tested - ill", "1 - sp")
_TERMS = [
    ("ill", Message("Affected animals in the sample"), "fewest_ill + INT((row - 1)/span)"),
    ("found", Message("Those of them that react"), "row - 1 - (ill - fewest_ill)*span"),
    (
        "log_ways",
        Message("Logarithm of the ways to draw such a sample"),
        "log_ways.above + IF(AND(found = 0, row > 1), LN((affected - ill + 1)*(tested - ill + 1)"
        "/ill/(population - affected - tested + ill)), 0)",
    ),
    ("ways", Message("Those ways, against the most"), "EXP(MAX(log_ways - likeliest, -700))"),
    (
        "term",
        Message("Those ways, times the chance of so few reactors"),
        f"IF(found > ill, 0, ways*{_FOUND}*{_FEW_FALSE})",
    ),
]
SECTIONS = [
    Section(TITLE, _RESULTS),
    Section(
        TITLE, [Step(*t, when="IF(adds_terms, row <= terms, FALSE)") for t in _TERMS], MOST_TERMS
    ),
]
