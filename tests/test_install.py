"""The commands, installed in an environment of their own and run far from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from misclass_addin.bundle.packages import own_files
from support import page

ROOT = Path(__file__).parents[1]


def run(*command, folder):
    done = subprocess.run(
        [str(part) for part in command], cwd=folder, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what is packaged, as it stands now, committed or not."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("misclass_core", "addin"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", "--without-pip", folder, folder=folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(source, folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, source, folder=folder)
    return next(folder.glob("*.whl"))


def git_url(source, _):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (("init",), ("add", "."), (*identity, "commit", "--no-gpg-sign", "-m", "copy")):
        run("git", *words, folder=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_installed_commands_work(package, source, programs, tmp_path):
    def command(name, *words):
        return run(programs / name, *words, folder=tmp_path)

    pip = (sys.executable, "-m", "pip", "--python", programs.parent)
    run(*pip, "uninstall", "--yes", "misclass", folder=tmp_path)
    run(*pip, "install", "--no-compile", package(source, tmp_path), folder=tmp_path)
    packages = next(programs.parent.rglob("site-packages"))
    assert [name for name, _ in own_files() if not (packages / name).is_file()] == []

    answer = command("misclass", "calc", '=CORRECT_PREV(20,120,90%,99%,"text")')
    assert answer == "17.6% (95% CI 11.3% to 26.2%)\n"
    assert "FISHER_EXACT" in command("misclass", "functions")

    filled = ("--set", "positives=30", "--lang", "pt", "-o", "survey.xlsx")
    command("misclass", "template", "prevalence", *filled)
    expected = pytest.approx((30 / 120 - 0.01) / 0.89)
    book = openpyxl.load_workbook(tmp_path / "survey.xlsx", data_only=True)
    ((sheet, cell),) = book.defined_names["prevalence_estimate"].destinations
    assert book[sheet][cell].value == expected

    report = command("misclass", "report", "survey.xlsx", "-o", "report.pdf", "--json")
    assert json.loads(report)["prevalence"]["estimate"] == expected
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")

    settings, program = tmp_path / "settings", [programs / "misclass"]
    with (
        page.serving(settings, "survey.xlsx", program=program, cwd=tmp_path) as address,
        page.chromium() as browser,
        page.visiting(browser, address) as visitor,
    ):
        assert "27.0%" in page.pdf_text(visitor.download())

    command("misclass-addin", "build", "-o", "misclass.xlam")
    with zipfile.ZipFile(tmp_path / "misclass.xlam") as addin:
        assert "xl/vbaProject.bin" in addin.namelist()
