"""The manual's links lead somewhere, and its worked case is what the product says."""

import argparse
import json
import re
import shlex
from pathlib import Path

import pytest

from misclass_core.commands import report

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """Each as a file and an anchor, which may be empty."""
    found = re.findall(r'\]\(([^)\s]+)\)|<img src="([^"]+)"', prose(page))
    targets = (("".join(link)).partition("#") for link in found)
    return [((page.parent / file).resolve() if file else page, at) for file, _, at in targets]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    assert [
        (file, at)
        for file, at in links(page)
        if not file.exists() or (at and at not in anchors(file))
    ] == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert set((ROOT / "docs").rglob("*.*")) - linked == set()


def test_pages_that_the_code_names_exist():
    folders = ("misclass_core", "addin", "benchmarks", "tests")
    sources = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    named = {n for s in sources for n in re.findall(r"docs/[\w/-]+\.md", s.read_text("utf-8"))}
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.fixture
def parser():
    report.add_arguments(parser := argparse.ArgumentParser(add_help=False))
    return parser


def test_every_flag_of_a_report_is_in_the_reference(parser):
    pages = (ROOT / "docs" / "reference" / name for name in ("command.md", "sheets.md"))
    listed = set(re.findall(r"--[a-z-]+", " ".join(map(prose, pages))))
    assert set(re.findall(r"--[a-z-]+", parser.format_usage())) - listed == set()


def test_the_worked_case_quotes_its_own_command(parser, capsys, monkeypatch):
    text = (ROOT / "docs" / "first-report.md").read_text(encoding="utf-8")
    [flags] = re.findall(r"^misclass report (.*) -o report.pdf$", text, flags=re.MULTILINE)
    monkeypatch.chdir(ROOT / "tests" / "reports" / "samples")
    report.run(parser.parse_args([*shlex.split(flags), "--json"]))
    quoted = " ".join(re.findall(r"^> (.*)", text, flags=re.MULTILINE))
    assert " ".join(json.loads(capsys.readouterr().out)["answer"]) == quoted
