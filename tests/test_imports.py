"""Imports point one way, as docs/development.md describes."""

import ast
import re
from pathlib import Path

import pytest

import misclass_core

CORE = Path(misclass_core.__file__).parent
# Each part, and those that it may import. The modules directly in the core serve all of them.
BELOW = {
    "stats": set(),
    "sheets": set(),
    "formulas": {"stats"},
    "workbooks": {"formulas", "stats"},
    "reports": {"sheets", "workbooks", "formulas", "stats"},
    "page": {"reports", "sheets", "workbooks", "formulas", "stats"},
    "commands": {"page", "reports", "sheets", "workbooks", "formulas", "stats"},
}
ENTRY_POINTS = {"cli", "__main__"}
READER = (
    "cells", "vocabulary", "choices", "questions", "asking", "tables", "columns", "rows",
    "results", "reading", "reader", "records", "groups", "__init__",
)  # fmt: skip


def imported_parts(source):
    parts = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape this test"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for package, _, rest in (name.partition(".") for name in names):
            parts.add(rest.partition(".")[0] if package == "misclass_core" else package)
    return parts & {*BELOW, *ENTRY_POINTS, "misclass_addin"}


def test_every_form_of_import_is_seen():
    source = (
        "import misclass_core.stats.table, os\nfrom misclass_core import sheets\n"
        "def late():\n    from misclass_addin.cli import main"
    )
    assert imported_parts(source) == {"stats", "sheets", "misclass_addin"}


def test_the_reader_imports_only_from_its_earlier_steps():
    for path in (CORE / "sheets").rglob("*.py"):
        own = path.relative_to(CORE / "sheets").parts[0].removesuffix(".py")
        used = re.findall(r"misclass_core\.sheets\.(\w+)", path.read_text(encoding="utf-8"))
        assert set(used) <= set(READER[: READER.index(own) + 1]), path.name


def test_every_package_has_its_place():
    assert {path.parent.name for path in CORE.glob("*/__init__.py")} == set(BELOW)


@pytest.mark.parametrize("part", [*BELOW, None])
def test_a_part_imports_only_those_below_it(part):
    shared = [path for path in CORE.glob("*.py") if path.stem not in ENTRY_POINTS]
    allowed = {part, *BELOW.get(part, ())}
    wrong = {
        path.name: found
        for path in ((CORE / part).rglob("*.py") if part else shared)
        if (found := imported_parts(path.read_text(encoding="utf-8")) - allowed)
    }
    assert wrong == {}
