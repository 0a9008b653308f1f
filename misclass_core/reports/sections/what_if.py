"""The result over plausible values of a sensitivity and specificity that are not well known."""

from collections.abc import Callable, Sequence
from typing import Any

from misclass_core.figures import Style
from misclass_core.messages import Message, MisclassError
from misclass_core.phrases import Text, named
from misclass_core.reports.document import NO_FIGURE, Content, Figure, Grid, Section
from misclass_core.reports.sections.prevalence import TRUE
from misclass_core.stats.accuracy import Accuracy

_SENSITIVITIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
_SPECIFICITIES = (0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 1.0)
_USUAL = Accuracy(0.8, 0.98)


def prevalence_what_if(data: dict[str, Any], stated: Accuracy | None, name: str = "") -> Section:
    """`data` is the JSON of the prevalence, in which a region's figure leads."""
    apparent = data["survey" if data.get("region") else "prevalence"]["apparent"]
    share, least = apparent["estimate"], data["prevalence"]["apparent"]["lower"]
    note = Message("There are no positives, so only the upper limit depends on the test.")
    if share:
        note = Message(
            "At a specificity of {specificity:percent}, every positive would be false; allowing "
            "for chance, that is possible up to {most:percent}.",
            specificity=1 - share,
            most=1 - min(least, share),
        )
    section = what_if_section(
        TRUE, lambda test: min(max(test.true_share(share), 0), 1), "percent", stated, note, name
    )
    section.data["what_if"]["all_false_specificity"] = 1 - share
    return section


def what_if_section(
    measure: Message,
    estimate: Callable[[Accuracy], float],
    style: Style,
    stated: Accuracy | None,
    note: Message,
    name: str = "",
) -> Section:
    def figure(sensitivity: float, specificity: float) -> float | None:
        try:
            return estimate(Accuracy(sensitivity, specificity))
        except MisclassError:
            return None

    centre = stated or _USUAL
    across = _around(centre.sensitivity, _SENSITIVITIES, above=2)
    down = sorted({*_around(centre.specificity, _SPECIFICITIES, above=1), 1.0})
    figures = [[figure(se, sp) for se in across] for sp in down]
    title = Message("What if? {measure}, without its limits", measure=measure)
    header: list[Text] = [named(name, title)]
    header += [Message("Sensitivity {share:given_percent}", share=se) for se in across]
    rows: list[list[Content]] = [
        [
            Message("Specificity {share:given_percent}", share=sp),
            *(NO_FIGURE if each is None else Figure(each, style) for each in row),
        ]
        for sp, row in zip(down, figures, strict=True)
    ]
    own = [down.index(stated.specificity)] if stated else []
    data = {"sensitivities": across, "specificities": down, "estimates": figures}
    return Section(grids=[Grid(header, rows, own, note=note)], data={"what_if": data})


def _around(value: float, steps: Sequence[float], above: int) -> list[float]:
    lower = [step for step in steps if step < value - 1e-9]
    higher = [step for step in steps if step > value + 1e-9]
    return [*lower[-2:], value, *higher[:above]]
