"""Which tests share a process when they run side by side, and in what order."""

from fnmatch import fnmatch
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
# Files that share something slow to set up, or are slow themselves; the longest group first.
# Any other file is a group of its own, and fills the gaps at the end.
GROUPS = {
    "wine": ("excel/test_bundle*", "excel/test_server*"),
    "calc": ("workbooks/test_recalculation.py",),
    "browser": ("page/*",),
    "formulon": ("locales/*",),
    "ironcalc": ("workbooks/test_ironcalc.py",),
    "install": ("test_install.py",),
    "lambdas": ("lambdas/*",),
    "libreoffice": ("libreoffice/*",),
    "forms": ("workbooks/*",),
}


def _group_of(item):
    file = item.path.relative_to(TESTS).as_posix() if item.path.is_relative_to(TESTS) else ""
    return next((n for n, files in GROUPS.items() if any(fnmatch(file, f) for f in files)), file)


def group(items):
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group_of(item)))


def longest_first(items):
    ranks = {name: rank for rank, name in enumerate(GROUPS)}
    items.sort(key=lambda item: ranks.get(_group_of(item), len(ranks)))
