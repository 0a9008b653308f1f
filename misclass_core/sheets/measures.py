"""Moved."""

from misclass_core.sheets.results.measures import *  # noqa: F403
