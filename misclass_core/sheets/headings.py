"""Moved."""

from misclass_core.sheets.vocabulary.headings import *  # noqa: F403
