"""All that the user has said about one file.

The browser holds it and sends it with each request, so a download is of what that tab shows.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from misclass_core.reports import Request

Purpose = Literal[
    "prevalence", "groups", "time", "freedom",
    "factors", "exposure",
    "validation", "cutoff", "latent",
]  # fmt: skip
AGAINST_REFERENCE: tuple[Purpose, ...] = ("validation", "cutoff")
ABOUT_THE_TEST: tuple[Purpose, ...] = (*AGAINST_REFERENCE, "latent")

_GROUPING = ("period", "date_order", "classes")
_SURVEY = ("combine", "herd_size", "no_region", "no_animal_list")
# The fields of a request that only some purposes use.
PURPOSE_FIELDS: dict[Purpose, tuple[str, ...]] = {
    "prevalence": (*_SURVEY, "what_if"),
    "groups": ("by", *_GROUPING, *_SURVEY, "what_if"),
    "time": ("by", *_GROUPING, *_SURVEY, "what_if"),
    "freedom": ("design_prevalence", "by", *_GROUPING, *_SURVEY),
    "factors": ("factors", "baselines", "design", *_GROUPING, *_SURVEY),
    "exposure": ("exposure", "exposed", "design", "by", *_GROUPING, *_SURVEY, "what_if"),
    "validation": ("reference", "cost_ratio"),
    "cutoff": ("reference", "cost_ratio"),
    "latent": ("by", "dependent", *_GROUPING),
}
NEEDED: dict[Purpose, str] = {
    "groups": "by",
    "time": "by",
    "freedom": "design_prevalence",
    "factors": "factors",
    "exposure": "exposure",
    "validation": "reference",
    "cutoff": "reference",
}
ACCURACY_FIELDS = ("sensitivity", "specificity", "n_se", "n_sp")
CUTOFF_FIELDS = ("cutoff", "direction", "inconclusive_from")
HEADING_FIELDS = ("farm", "date", "laboratory", "veterinarian")


@dataclass(frozen=True)
class Kit:
    """What is known of a test, as it was typed."""

    name: str = ""
    sensitivity: str = ""
    specificity: str = ""
    n_se: str = ""
    n_sp: str = ""
    cutoff: str = ""
    direction: str = ""
    inconclusive_from: str = ""


@dataclass(frozen=True)
class Draft:
    request: Request = field(default_factory=Request)
    purpose: Purpose = "prevalence"
    # By the test's name in the sheet, so that one test's figures never pass to another.
    kits: dict[str, Kit] = field(default_factory=dict)
    encoding: str | None = None
    offer: int | None = 0  # which remembered layout is on offer; None once that was answered

    def changed(self, **fields: Any) -> "Draft":
        """With other values in its request."""
        return replace(self, request=replace(self.request, **fields))

    def kit(self, test: str) -> Kit:
        return self.kits.get(test, Kit())

    def with_kit(self, test: str, kit: Kit) -> "Draft":
        return replace(self, kits=self.kits | {test: kit})

    def afresh(self) -> "Draft":
        """With nothing but the heading."""
        return Draft(part_of(self.request, *HEADING_FIELDS), encoding=self.encoding)

    def asked(self) -> Request:
        """The request, without what was chosen for another purpose."""
        unused = {name for names in PURPOSE_FIELDS.values() for name in names}
        unused -= set(PURPOSE_FIELDS[self.purpose])
        if not self.request.period:
            unused.add("date_order")
        request = part_of(self.request, *(vars(self.request).keys() - unused))
        return replace(request, latent_class=self.purpose == "latent")


def part_of(request: Request, *names: str) -> Request:
    return Request(**{name: getattr(request, name) for name in names})
