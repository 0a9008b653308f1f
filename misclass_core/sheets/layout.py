"""Moved."""

from misclass_core.sheets.columns.layout import *  # noqa: F403
