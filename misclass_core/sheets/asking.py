"""The one place that decides whether a rival reading stops the user.

A step with no reading at all raises its `Question`. A step that has one goes on with it, and
offers each rival as a `Doubt`. No step decides what becomes of that.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from misclass_core.messages import Message
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.questions import Question, Rival


class Doubt(NamedTuple):
    question: Question | None  # only if the rival would make the figure false as it is labelled
    rival: Rival | None = None  # how it is named and offered, if it is not asked about
    evidence: Literal["possible", "some", "strong"] = "strong"
    answered_by: tuple[str, ...] = ()  # fields of `Choices`


@dataclass(kw_only=True)
class Findings:
    """What the user is to be asked, warned of, and told under Data."""

    questions: list[Question] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    rivals: list[Rival] = field(default_factory=list)

    def weigh(self, doubts: Iterable[Doubt], choices: Choices) -> None:
        for question, rival, evidence, answered_by in doubts:
            if any(getattr(choices, name) for name in answered_by):
                evidence = "possible"
            if question and evidence == "strong":
                self.questions.append(question)
            elif rival:
                self.rivals.append(rival)
                told = self.warnings if question and evidence == "some" else self.remarks
                told += [] if rival.remark in told else [rival.remark]
