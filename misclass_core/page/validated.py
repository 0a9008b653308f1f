"""What a validation found, as a test that later reports can use."""

import math
import re
from dataclasses import replace
from statistics import NormalDist

from misclass_core.figures import write_figure
from misclass_core.page.draft import AGAINST_REFERENCE, Kit
from misclass_core.page.shapes import Json
from misclass_core.page.work import Work, cutoff_of
from misclass_core.reports.settings import Settings

_THREE_DECIMALS = re.compile(r"(?<=\.\d{3})$")  # 1.285, which a later sheet may take for thousands


def validated_kit(work: Work, test: str) -> Kit | None:
    """With the cut-off at which those figures hold."""
    if work.draft.purpose not in AGAINST_REFERENCE or not work.report:
        return None
    several = {each["name"]: each for each in work.data["tests"]}
    found = work.data if len(work.tests) == 1 else several.get(test, {})
    if not (figures := _figures(found.get("validation"), Settings(vars(work.request)).conf)):
        return None
    (se, n_se), (sp, n_sp) = figures
    se_typed, sp_typed = (
        write_figure(round(100 * x, 2), "given", work.report.language) for x in (se, sp)
    )
    kit = Kit(work.draft.kit(test).name.strip() or test, se_typed, sp_typed, str(n_se), str(n_sp))
    cutoff = cutoff_of(work, test)
    if "cutoff" not in cutoff and (best := found.get("best_cutoff")):
        cutoff = {"cutoff": _THREE_DECIMALS.sub("0", best["rule"]), "direction": best["direction"]}
    return replace(kit, **cutoff)


def _figures(validation: Json | None, conf: float) -> list[tuple[float, int]]:
    """Sensitivity and specificity, each with its animals; none if they could correct nothing."""
    if validation is None:
        return []
    is_weighted = validation["verification_bias"]
    sizes = map(sum, zip(*validation["table"], strict=True))
    figures = []
    for name, size in zip(("sensitivity", "specificity"), sizes, strict=True):
        found = validation[f"{name}_weighted" if is_weighted else name]
        if found["estimate"] is None:
            return []
        worth = _worth(found["lower"], found["upper"], conf) if is_weighted else size
        figures.append((found["estimate"], round(min(size, worth))))
    return figures if sum(share for share, _ in figures) > 1 else []


def _worth(lower: float, upper: float, conf: float) -> float:
    """How many animals would give these limits without weights. It inverts Wilson's interval."""
    z = NormalDist().inv_cdf((1 + conf) / 2)
    return z**2 * (1 / (math.sqrt(upper * (1 - lower)) - math.sqrt(lower * (1 - upper))) ** 2 - 1)
