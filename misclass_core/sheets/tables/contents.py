"""Moved."""

from misclass_core.sheets.tables.column import Column

Contents = Column
