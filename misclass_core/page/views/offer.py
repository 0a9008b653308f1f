"""The one question about what is remembered for a sheet with these headings."""

from misclass_core.messages import Message, MisclassError
from misclass_core.page import recall
from misclass_core.page.shapes import Json
from misclass_core.page.store import KnownLayout, Memory
from misclass_core.page.views.boxes import box
from misclass_core.page.views.memory import layout_lines
from misclass_core.page.work import Work, work_out
from misclass_core.phrases import Text, listed, sentences
from misclass_core.sheets import make_records, total

ACCEPT, DECLINE = {"do": "recall"}, {"do": "decline"}


def offer_view(work: Work, memory: Memory) -> Json | None:
    if not (layouts := recall.layouts_like(work.source, work.draft, memory)):
        return None
    layout = recall.offered(work.draft, layouts)
    names = {str(index): _name(each) for index, each in enumerate(layouts)}
    chooser = box(Message("Settings"), str(layouts.index(layout)), {"do": "offer"}, names)
    return {
        "title": sentences(
            Message("A sheet with these headings was read on {date}.", date=layout.used_on),
            Message("Is this the same laboratory and test?"),
        ),
        "chooser": chooser if len(layouts) > 1 else None,
        "lines": layout_lines(layout),
        "outcome": _outcome(work, layout),
        "buttons": [
            {"label": Message("Yes, use these"), "change": ACCEPT},
            {"label": Message("No, do not"), "change": DECLINE},
        ],
    }


def _name(layout: KnownLayout) -> Text:
    tests = [kit.name or test for test, kit in layout.kits.items()]
    return listed([name for name in (*tests, layout.request.laboratory, layout.used_on) if name])


def _outcome(work: Work, layout: KnownLayout) -> Message | None:
    """Codes that now mean the opposite show here, before they are agreed to."""
    trial = work_out(work.source, recall.accepted(work.draft, layout), "en", to_report=False)
    try:
        tests = make_records(trial.reading) if trial.reading else []
    except MisclassError:
        return None
    shares = [
        Message("{positives:count} of {tested:count}", positives=own.positive, tested=own.tested)
        for test in tests
        if (own := total(test.records)).tested
    ]
    if not shares:
        return None
    return Message("With these, the positives in this sheet are {shares}.", shares=listed(shares))
