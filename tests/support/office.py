"""Real headless LibreOffice Calc for tests, on a profile of its own.

    with calc.open(workbook) as book:
        book.type({"prevalence_positives": 20, "Form!C5": "90%"})
        book.recalculate()
        book["prevalence_estimate"]

The fixtures `calc` and `bare` are shared. `start` is for a test that needs one of its own.
A place is a defined name, `Sheet!A1`, `Sheet!A1:B2`, or `A1` on the first sheet.
"""

import contextlib
import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from misclass_addin import libreoffice
from misclass_addin.libreoffice import profiles

DRIVER = Path(__file__).with_name("office_driver.py")
SECONDS_FOR_A_STEP = 180


@dataclass(frozen=True)
class CellError:
    """What an error cell shows. It is no `str`, so that it cannot pass for a message."""

    code: str


class OfficeError(Exception):
    """LibreOffice refused a step, died, or took too long."""


@cache
def _programs():
    soffice = shutil.which("soffice")
    if not soffice or sys.platform == "win32":
        return None
    beside = Path(soffice).resolve().with_name("python")
    for python in (beside, Path("/usr/bin/python3")):
        if python.exists():
            trial = subprocess.run([python, "-c", "import uno"], capture_output=True, timeout=60)
            if trial.returncode == 0:
                return soffice, python
    return None


def require():
    """The `soffice` program and a Python that can drive it; skips the test without them."""
    return _programs() or pytest.skip(
        "needs LibreOffice Calc and its Python bridge (Debian: libreoffice-calc, python3-uno)"
    )


@cache
def _model_profile(functions):
    """Made once, since a copy is much quicker than LibreOffice's first start and our install."""
    folder = tempfile.TemporaryDirectory()  # lasts as long as the cache
    profile = Path(folder.name, "profile")
    if functions:
        libreoffice.install(new_profile(Path(folder.name)))
    else:
        profiles.create(profile)
    return profile, folder


def new_profile(folder, *, functions=False):
    """`folder/profile`, as LibreOffice sets it up; with `functions`, ours are installed in it."""
    require()
    return Path(shutil.copytree(_model_profile(functions)[0], Path(folder, "profile")))


@contextlib.contextmanager
def start(folder, *, functions=False, environment=None):
    """Run LibreOffice on `folder/profile`, which is a `new_profile` unless it exists."""
    soffice, python = require()
    profile = Path(folder, "profile")
    if not profile.exists():
        new_profile(folder, functions=functions)
    pipe = f"misclass-test-{secrets.token_hex(8)}"
    command = [
        soffice,
        f"-env:UserInstallation={profile.as_uri()}",
        f"--accept=pipe,name={pipe};urp;",
        *("--headless", "--norestore", "--nologo", "--nodefault"),
    ]
    # As from the applications menu, whichever environment is active in this terminal.
    variables = os.environ | {"LC_ALL": "C.UTF-8", "PATH": os.defpath} | (environment or {})
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    talking = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with (
        _running(command, env=variables, cwd=folder, **quiet) as program,
        _running([python, "-I", DRIVER, pipe], encoding="utf-8", **talking) as driver,
    ):
        calc = Calc(Path(folder), driver)
        try:
            yield calc
        finally:
            with contextlib.suppress(OfficeError, subprocess.TimeoutExpired):
                calc.ask("quit", seconds=20)
                program.wait(20)


@contextlib.contextmanager
def _running(command, **options):
    process = subprocess.Popen(command, start_new_session=True, **options)
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        with contextlib.suppress(BrokenPipeError):
            process.communicate()


class Calc:
    def __init__(self, folder, driver):
        self.folder = folder
        self._driver = driver

    def open(self, workbook=None):
        """Open a path, the bytes of an .xlsx, or else a new workbook. Nothing is recalculated."""
        if isinstance(workbook, bytes):
            content, workbook = workbook, self.folder / f"{secrets.token_hex(4)}.xlsx"
            workbook.write_bytes(content)
        url = Path(workbook).resolve().as_uri() if workbook else "private:factory/scalc"
        return Book(self, self.ask("open", url))

    def ask(self, step, *arguments, seconds=SECONDS_FOR_A_STEP):
        watchdog = threading.Timer(seconds, self._driver.kill)
        watchdog.start()
        try:
            print(json.dumps([step, *arguments]), file=self._driver.stdin, flush=True)
            line = self._driver.stdout.readline()
        except BrokenPipeError:
            line = ""
        finally:
            watchdog.cancel()
        if not line:
            raise OfficeError(f"LibreOffice died, or took over {seconds} s to {step}")
        failure, answer = json.loads(line, object_hook=_restore_error)
        if failure:
            raise OfficeError(failure)
        return answer


def _restore_error(mapping):
    return CellError(mapping["#"]) if set(mapping) == {"#"} else mapping


class Book:
    """An open workbook. A cell reads as a float, a str, None when empty, or a `CellError`."""

    def __init__(self, calc, number):
        self._calc = calc
        self._number = number

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self._ask("close")

    def _ask(self, step, *arguments):
        return self._calc.ask(step, self._number, *arguments)

    def type(self, inputs):
        """Put a number, text (kept as text), bool or None in each place; rows for a range.

        A range is emptied first, so fewer rows than it holds will do, and None clears it.
        """
        self._ask("type", inputs)

    def enter(self, formulas):
        """Put formulas, written as in English Excel, in places; `{=...}` is an array formula."""
        self._ask("enter", formulas)

    def run_macro(self, name):
        """Run `Module.Name` of the profile's Standard library on this workbook."""
        self._ask("macro", name)

    def recalculate(self):
        """Compute every formula afresh, as Ctrl+Shift+F9 does."""
        self._ask("recalculate")

    def __getitem__(self, place):
        """The value of a single cell, or the rows of a range."""
        return self.read([place])[place]

    def read(self, places=None):
        """Values by place; without places, those of every defined name that is a range."""
        return self._ask("read", None if places is None else list(places))

    def fill(self, inputs):
        """Type, and only then recalculate."""
        self._ask("fill", inputs)

    def run(self, inputs, places=None):
        self.fill(inputs)
        return self.read(places)

    def shown(self, place):
        """The text of a cell as displayed, with its number format."""
        return self._ask("shown", place)

    def cells(self, sheets=None):
        """The value of every cell that is not empty, by `Sheet!A1`; of so many sheets, or all."""
        return self._ask("cells", sheets)

    def failures(self):
        """Where there is an error, or text that starts with #, without reading every cell."""
        return self._ask("failures")

    def errors(self):
        """The code that each error cell shows, by `Sheet!A1`."""
        return {at: cell.code for at, cell in self.cells().items() if isinstance(cell, CellError)}

    def save(self, path):
        """Write a copy as .xlsx, .ods or .pdf, by the ending of the path."""
        self._ask("save", Path(path).resolve().as_uri())
        return Path(path)
