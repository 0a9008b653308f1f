"""The colours of a histogram, which differ in black and white too."""

from misclass_core.workbooks.looks import ACCENT, MUTED, RULE

RESULT_COLOURS = {"negative": RULE, "inconclusive": MUTED, "positive": ACCENT}
