"""The one place that decides whether a rival reading stops the user.

A step with no reading at all raises its `Question`. A step that has one goes on with it, and
hands each rival to `Findings.weigh` with its evidence. No step decides what becomes of it.
"""

from dataclasses import dataclass, field
from typing import Literal

from misclass_core.messages import Message
from misclass_core.sheets.questions import Question, Rival

Evidence = Literal["possible", "some", "strong"]


@dataclass(kw_only=True)
class Findings:
    """What the user is to be asked, warned of, and told under Data."""

    questions: list[Question] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    rivals: list[Rival] = field(default_factory=list)

    def weigh(
        self,
        question: Question | None,  # only if the rival would make the figure false as labelled
        rival: Rival | None = None,  # how it is named and offered, if it is not asked about
        evidence: Evidence = "strong",
        answer: object = None,  # what the user has already said on the matter
    ) -> None:
        evidence = evidence if question and not answer else "possible"
        if question and evidence == "strong":
            self.questions.append(question)
        elif rival:
            self.rivals.append(rival)
            told = self.warnings if evidence == "some" else self.remarks
            told += [] if rival.remark in told else [rival.remark]
