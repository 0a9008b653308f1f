"""Writing a view in the user's language, with the page's controls in place of flags."""

import re
from typing import Any

from misclass_core.figures import Language
from misclass_core.messages import Message
from misclass_core.reports.explanation import ROLES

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
