"""The measures of effect corrected for a test's errors, with score or delta-method limits.

Takes the steps of `misclassification` and `measure`, `has_risks`, `n_se` and `n_sp`.
"""

from dataclasses import dataclass

from misclass_core.messages import Message
from misclass_core.stats import effects as core
from misclass_core.stats.corrected import CLEAR_OF_ZERO, FEW_ANIMALS, WELL_CLEAR_OF_ZERO
from misclass_core.workbooks.declaration import Section, Step
from misclass_core.workbooks.native import effects, score
from misclass_core.workbooks.native.measure import log_variance, measure, variance, wald, wald_ratio
from misclass_core.workbooks.native.misclassification import DATA, GROUPS, of_group, turned
from misclass_core.workbooks.native.steps import flag
from misclass_core.workbooks.native.table import CELLS


@dataclass(frozen=True)
class Effect:
    """In its formulas {a} to {d} are the true cells; `slopes` are the derivatives by each."""

    name: str
    label: Message
    of_core: core.Effect
    value: str
    slopes: tuple[str, str, str, str]
    applies: str

    @property
    def stem(self) -> str:
        return "".join(word[0] for word in self.name.split("_"))


EFFECTS = (
    Effect(
        "odds_ratio",
        effects.ODDS_RATIO,
        core.ODDS_RATIO,
        "{a}*{d}/({b}*{c})",
        ("1/{a}", "-1/{b}", "-1/{c}", "1/{d}"),
        "fits",
    ),
    Effect(
        "risk_ratio",
        effects.RISK_RATIO,
        core.RISK_RATIO,
        "({a}/({a} + {b}))/({c}/({c} + {d}))",
        ("{b}/({a}*({a} + {b}))", "-1/({a} + {b})", "-{d}/({c}*({c} + {d}))", "1/({c} + {d})"),
        "AND(fits, has_risks)",
    ),
    Effect(
        "risk_diff",
        effects.RISK_DIFFERENCE,
        core.RISK_DIFFERENCE,
        "{a}/({a} + {b}) - {c}/({c} + {d})",
        ("{b}/({a} + {b})^2", "-{a}/({a} + {b})^2", "-{d}/({c} + {d})^2", "{c}/({c} + {d})^2"),
        "AND(fits, has_risks)",
    ),
)
_TRUE = {cell: f"true_{cell}" for cell in CELLS}
_NOISE = dict(zip(CELLS, turned("noise_1", "noise_1", "noise_2", "noise_2"), strict=True))
_CHOICE = [
    flag(
        "plenty",
        Message("No validation sizes, and no small corrected cell"),
        f"AND(COUNT(n_se, n_sp) = 0, MIN({', '.join(_TRUE.values())}) >= {FEW_ANIMALS} - 1E-9)",
        "fits",
    ),
    *(
        Step(
            f"noise_{g}",
            of_group(Message("Variance from the test's errors"), g),
            f"(yes_{g}*se_{g}*(1 - se_{g}) + no_{g}*sp_{g}*(1 - sp_{g}))/j_{g}^2",
            when="plenty",
        )
        for g in GROUPS
    ),
]


def _delta_steps(effect: Effect, name: str) -> list[Step]:
    """Ends with the flag that says whether the delta method is used."""
    slopes = turned(*(slope.format(**_TRUE) for slope in effect.slopes))
    steps, by_count = [], []
    for g, (by_yes, by_no) in zip(GROUPS, (slopes[:2], slopes[2:]), strict=True):
        u, v = f"{effect.stem}_u{g}", f"{effect.stem}_v{g}"
        steps += [
            Step(u, of_group(Message("Slope by the truly positive"), g), by_yes, when="plenty"),
            Step(v, of_group(Message("Slope by the truly negative"), g), by_no, when="plenty"),
        ]
        by_count.append(
            f"(x_{g}*({u}*sp_{g} - {v}*(1 - se_{g}))^2"
            f" + y_{g}*({v}*se_{g} - {u}*(1 - sp_{g}))^2)/j_{g}^2"
        )
    total, holds = variance, "OR(by_outcome, or_by_delta)"
    if effect.of_core.is_ratio:
        noise = " + ".join(f"{_NOISE[cell]}/true_{cell}^2" for cell in effect.of_core.vital)
        borne = f"MIN(MAX({name}_variance/2, 1/{WELL_CLEAR_OF_ZERO}^2), 1/{CLEAR_OF_ZERO}^2)"
        total, holds = log_variance, f"{noise} <= {borne}"
    return [
        *steps,
        total(name, effect.label, " + ".join(by_count), "plenty"),
        flag(f"{effect.stem}_by_delta", Message("The delta method is sound"), holds, "plenty"),
    ]


def _estimate(effect: Effect) -> tuple[str, str]:
    """Its formula, and when it exists. A ratio that a zero would spoil has the half added."""

    def of(tag: str) -> tuple[str, str]:
        true = {cell: f"true_{cell}{tag}" for cell in CELLS}
        needed = [*(true[cell] for cell in vital), "{a} + {b}, {c} + {d}".format(**true)]
        return effect.value.format(**true), f"AND(possible{tag}, MIN({', '.join(needed)}) > 0)"

    vital = effect.of_core.vital
    (value, exists), (halved, halved_exists) = of(""), of("_half")
    if not vital:
        return value, exists
    is_halved = f"MIN({', '.join(vital)}) = 0"
    return (
        f"IF({is_halved}, {halved}, {value})",
        f"IF({is_halved}, AND(possible, half_holds, {halved_exists}), {exists})",
    )


def _sections(effect: Effect) -> list[Section]:
    name, by_delta = f"{effect.name}_corrected", f"{effect.stem}_by_delta"
    lists, least, inverse = score.limits(
        effect.stem, effect.label, f"AND({effect.applies}, NOT({by_delta}))"
    )
    value, exists = _estimate(effect)
    if effect.of_core.is_ratio:
        style, (_, lower, upper) = "ratio", wald_ratio(name, value)
        by_score = least, effects.turned_over(inverse)
    else:
        style, (_, lower, upper) = "difference", wald(name, value)
        by_score = f"({least} - 1)/({least} + 1)", f"(1 - {inverse})/(1 + {inverse})"
    steps = [
        *_delta_steps(effect, name),
        flag(f"has_{name}", Message("It exists"), exists, effect.applies),
        *measure(
            name,
            effect.label,
            (
                value,
                f"IF({by_delta}, {lower}, {by_score[0]})",
                f"IF({by_delta}, {upper}, {by_score[1]})",
            ),
            f"{name.upper()}({DATA}, {{}}, misclassified_word, confidence, n_se, n_sp)",
            style,
            when=f"has_{name}",
            limits_when=effect.applies,
        ),
    ]
    return [Section(Message("{measure}, corrected", measure=effect.label), steps), *lists]


SECTIONS = (
    *score.SECTIONS,
    Section(Message("Choice of limits"), _CHOICE),
    *(section for effect in EFFECTS for section in _sections(effect)),
)
