"""What a validation found, as a test that later reports can use."""

import re
from dataclasses import replace

from misclass_core.figures import write_figure
from misclass_core.page.draft import AGAINST_REFERENCE, Kit
from misclass_core.page.work import Work, cutoff_of

_THREE_DECIMALS = re.compile(r"(?<=\.\d{3})$")  # 1.285, which a later sheet may take for thousands


def validated_kit(work: Work, test: str) -> Kit | None:
    """With the cut-off at which those figures hold."""
    if work.draft.purpose not in AGAINST_REFERENCE or not work.report:
        return None
    several = {each["name"]: each for each in work.data["tests"]}
    found = work.data if len(work.tests) == 1 else several.get(test, {})
    if not (accuracy := found.get("validation", {}).get("accuracy")):
        return None
    language, said = work.report.language, work.draft.kit(test)
    kit = Kit(
        name=said.name.strip() or test,
        sensitivity=write_figure(round(100 * accuracy["sensitivity"], 2), "given", language),
        specificity=write_figure(round(100 * accuracy["specificity"], 2), "given", language),
        n_se=str(round(accuracy["n_se"])),
        n_sp=str(round(accuracy["n_sp"])),
    )
    cutoff = cutoff_of(work, test)
    if "cutoff" not in cutoff and (best := found.get("best_cutoff")):
        cutoff = {"cutoff": _THREE_DECIMALS.sub("0", best["rule"]), "direction": best["direction"]}
    return replace(kit, **cutoff)
