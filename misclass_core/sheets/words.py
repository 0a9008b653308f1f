"""Moved."""

from misclass_core.sheets.vocabulary.words import *  # noqa: F403
