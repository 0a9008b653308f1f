"""Moved."""

from misclass_core.sheets.tables.selection import *  # noqa: F403
