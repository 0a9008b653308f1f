"""Writing a view in the user's language, with the page's controls in place of flags."""

import re
from typing import Any

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.page.draft import Purpose
from misclass_core.phrases import Text
from misclass_core.reports.combining import RULE_LABELS
from misclass_core.reports.explanation import ROLES
from misclass_core.reports.grouping import ORDER_LABELS, PERIOD_LABELS
from misclass_core.sheets.choices import OTHERS
from misclass_core.sheets.questions import CHOICE_LABELS, MEANINGS
from misclass_core.workbooks.templates.common import N_SE, N_SP

HEADER_ROW = Message("The headings are in this row")
LEAVE_OUT = Message("Leave this row out")
COUNT_IT = Message("Count this row")
ONLY = Message("Read only the rows with this value")
WORDS = {
    "positive": Message("positive"),
    "negative": Message("negative"),
    "inconclusive": Message("inconclusive"),
    "missing": Message("no result"),
}
LABELS = {
    "encoding": Message("Alphabet of the file"),
    "replicates": Message("Rows with the same id"),
    "rows": Message("What each row is"),
    "fill_down": Message("An empty herd or test means the one above"),
    "skip_hidden": Message("Leave out hidden rows"),
    "decimal_mark": Message("Decimal mark"),
    "cutoff": Message("Cut-off"),
    "direction": Message("Which values are positive"),
    "inconclusive_from": Message("Inconclusive from"),
    "exposed": Message("Taken as exposed"),
    "factors": Message("Risk factors"),
    "baselines": Message("Compared with"),
    "design": Message("Kind of study"),
    "cost_ratio": Message("Cost of a false positive, against a false negative"),
    "confidence": Message("Confidence level"),
    "method": Message("Method"),
    "others": Message("All the other words"),
    "combine": Message("One result from several"),
    "herd_size": Message("Column with each herd's size"),
    "no_region": Message("The herds were not drawn at random: no figure for the region"),
    "no_animal_list": Message("Leave the list of animals off the page"),
    "design_prevalence": Message("Design prevalence"),
    "period": Message("Period"),
    "date_order": Message("Order of the dates"),
    "classes": Message("Classes"),
    "dependent": Message("Tests that detect the same thing"),
    "what_if": Message("What if? Show the result for other values"),
}
PURPOSES: dict[Purpose, Message] = {
    "prevalence": Message("Prevalence"),
    "groups": Message("By group"),
    "time": Message("Over time"),
    "freedom": Message("Free of disease?"),
    "factors": LABELS["factors"],
    "exposure": Message("One exposure"),
    "validation": Message("Against a reference"),
    "cutoff": Message("Find the best cut-off"),
    "latent": Message("No gold standard"),
}
CHOICES: dict[str, dict[str, Text]] = {
    **{field: dict(labels) for field, labels in CHOICE_LABELS.items()},
    "others": {meaning: MEANINGS[meaning] for meaning in OTHERS},
    "design": {
        "": Message("cross-sectional"),
        "cohort": Message("cohort"),
        "case-control": Message("case-control"),
    },
    "combine": {"": Message("no: each test on its own"), **dict(RULE_LABELS.items())},
    "period": {"": Message("each date"), **dict(PERIOD_LABELS.items())},
    "date_order": dict(ORDER_LABELS.items()),
}
_CONTROLS = {f"--{field.replace('_', '-')}": label for field, label in LABELS.items()} | {
    "--header-row": HEADER_ROW,
    "--skip-row": LEAVE_OUT,
    "--keep-row": COUNT_IT,
    "--only": ONLY,
    "--factor": LABELS["factors"],
    "--baseline": LABELS["baselines"],
    "--result": ROLES["result"],
    "--reference": ROLES["reference"],
    "--count-positive": ROLES["positives"],
    "--count-tested": ROLES["tested"],
    "--count-negative": ROLES["negatives"],
    "--test-column": ROLES["test"],
    "--control-column": ROLES["kind"],
    "--herd": ROLES["herd"],
    "--by": ROLES["group"],
    "--latent-class": PURPOSES["latent"],
    "--se": Message("Sensitivity"),
    "--sp": Message("Specificity"),
    "--n-se": N_SE.label,
    "--n-sp": N_SP.label,
}
_FLAG = re.compile(r"(--[a-z][a-z-]*)(?: \{row\})?")


def _with_controls(wording: str, language: Language) -> str:
    def control(flag: re.Match[str]) -> str:
        return f"“{_CONTROLS[flag[1]].render(language)}”" if flag[1] in _CONTROLS else flag[0]

    return _FLAG.sub(control, wording)


def written(view: Any, language: Language) -> Any:
    if isinstance(view, Message):
        return view.render(language, lambda wording: _with_controls(wording, language))
    if isinstance(view, dict):
        return {key: written(item, language) for key, item in view.items()}
    if isinstance(view, list | tuple):
        return [written(item, language) for item in view]
    return view
