"""Records with some of their fields changed, for the steps between reading and analysis."""

from collections.abc import Iterable, Sequence
from typing import Any

from misclass_core.sheets import Record


def with_fields(records: Sequence[Record], **fields: Iterable[Any]) -> list[Record]:
    """Column by column, which is several times faster than record by record."""
    columns = dict(zip(Record._fields, zip(*records, strict=True), strict=False))
    return list(map(Record._make, zip(*(columns | fields).values(), strict=False)))
