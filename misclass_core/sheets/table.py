"""Moved."""

from misclass_core.sheets.tables.table import *  # noqa: F403
