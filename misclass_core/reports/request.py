"""What the user asks of a report."""

from dataclasses import dataclass, fields
from typing import Any, Literal

from misclass_core.figures import Language
from misclass_core.sheets.choices import Choices, Names, PerTest

Typed = str | float | None
Combine = Literal["confirm", "any", "all"]
Period = Literal["week", "month", "quarter", "year"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True, kw_only=True)
class Request:
    """The flags of `misclass report`, as typed. docs/reference/command.md explains each."""

    sensitivity: PerTest = None
    specificity: PerTest = None
    n_se: PerTest = None
    n_sp: PerTest = None
    confidence: Typed = None
    method: str | None = None
    design: str | None = None
    cost_ratio: Typed = None

    result: Names = None
    by: str | None = None
    exposure: str | None = None
    exposed: tuple[str, ...] = ()
    reference: str | None = None
    id: str | None = None

    cutoff: PerTest = None
    direction: Names = None
    inconclusive_from: PerTest = None
    positive: tuple[str, ...] = ()
    negative: tuple[str, ...] = ()
    inconclusive: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()

    sheet: str | None = None
    all_sheets: bool = False
    header_row: int | None = None
    skip_rows: tuple[int, ...] = ()
    skip_hidden: bool = False
    only: tuple[str, ...] = ()
    fill_down: bool = False
    decimal_mark: str | None = None

    laboratory: str | None = None
    farm: str | None = None
    date: str | None = None
    test: str | None = None
    veterinarian: str | None = None
    language: Language | None = None

    herd: str | None = None
    rows: str | None = None
    count_positive: Names = None
    count_tested: Names = None
    count_negative: Names = None
    test_column: Names = None
    control_column: str | None = None
    replicates: str | None = None
    keep_rows: tuple[int, ...] = ()
    factors: tuple[str, ...] = ()
    baselines: tuple[str, ...] = ()

    others: str | None = None
    combine: str | None = None
    herd_size: str | None = None
    no_region: bool = False
    design_prevalence: Typed = None
    period: str | None = None
    date_order: str | None = None
    classes: tuple[str, ...] = ()
    no_animal_list: bool = False
    latent_class: bool = False
    dependent: tuple[str, ...] = ()
    what_if: bool = False

    def choices(self) -> Choices:
        """The part that concerns the reading of the file."""
        shared = (field.name for field in fields(Choices) if hasattr(self, field.name))
        return Choices(**{name: _frozen(getattr(self, name)) for name in shared})


def _frozen(value: Any) -> Any:
    """A program may give a list for a tuple, and readings are looked up by their choices."""
    return tuple(value) if isinstance(value, list | set) else value
