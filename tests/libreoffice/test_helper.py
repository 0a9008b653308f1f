"""The helper process as Calc uses it: only one, chosen by the install, and failing out loud."""

import json
import os
import signal
import sys
import time
from pathlib import Path

import pytest

from misclass_addin.libreoffice import helper
from misclass_addin.libreoffice.bridge.link import REPLY
from support import office

CALLS = {f"A{row}": "=YOUDEN(0.75,1)" for row in range(1, 21)}
SAY_READY = f"print({REPLY.decode()!r}, 0, flush=True)"


class Installed:
    """A profile with our functions, whose helper notes each start and can be made to misbehave."""

    def __init__(self, folder):
        self.folder = folder
        self.bridge = office.new_profile(folder, functions=True) / "user/misclass/misclass_bridge"

    def use(self, code, python=sys.executable, seconds=60):
        note = "import os; print(os.getpid(), file=open('started', 'a'), flush=True)\n"
        settings = {"command": [python, "-c", note + code], "seconds": seconds}
        (self.bridge / "settings.json").write_text(json.dumps(settings), encoding="utf-8")

    def use_the_real_helper(self):
        self.use(f"print(0.5, end='\\n0.', flush=True); import {helper.__name__} as h; h.serve()")

    def starts(self):
        note = self.bridge / "started"
        return list(map(int, note.read_text(encoding="utf-8").split())) if note.exists() else []


@pytest.fixture
def installed(tmp_path):
    return Installed(tmp_path)


def answers(book):
    book.recalculate()
    return set(book.cells().values())


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def has_ended(process):
    try:
        return ") Z " in Path(f"/proc/{process}/stat").read_text(encoding="utf-8")
    except FileNotFoundError:
        return True


def test_one_helper_serves_all_is_replaced_if_killed_and_ends_with_libreoffice(installed):
    installed.use_the_real_helper()
    with office.start(installed.folder) as calc:
        for _ in range(2):
            with calc.open() as book:
                book.enter(CALLS)
                assert answers(book) == {0.75}
        (first,) = installed.starts()
        os.kill(first, signal.SIGKILL)
        wait_until(lambda: has_ended(first))
        with calc.open() as book:
            book.enter(CALLS)
            assert answers(book) == {0.75}
        _, second = installed.starts()
        calc.ask("quit")
        wait_until(lambda: has_ended(second))


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"code": "", "python": "/gone/python"}, "could not start (/gone/python): No such file"),
        ({"code": "import not_scipy"}, "No module named 'not_scipy'"),
        ({"code": "input()", "seconds": 2}, "no answer in 2 seconds"),
        ({"code": f"{SAY_READY}; input(); input()", "seconds": 2}, "no answer in 2 seconds"),
        ({"code": f"{SAY_READY}; input(); raise MemoryError"}, "MemoryError"),
    ],
    ids=["missing", "broken", "hangs at start", "hangs in a call", "dies in a call"],
)
def test_a_failure_is_explained_in_the_cells_and_can_be_mended(installed, fault, reason):
    installed.use(**fault)
    with office.start(installed.folder) as calc, calc.open() as book:
        book.enter(CALLS)
        (message,) = answers(book)
        assert message.startswith("#SETUP")
        assert reason in message
        assert len(installed.starts()) < len(CALLS) / 2
        installed.use_the_real_helper()
        wait_until(lambda: answers(book) == {0.75})


@pytest.mark.parametrize(
    ("lost", "reason"),
    [("settings.json", "is missing or damaged"), ("component.py", "could not load misclass")],
)
def test_a_damaged_install_is_explained_in_the_cells(installed, lost, reason):
    (installed.bridge / lost).unlink()
    with office.start(installed.folder) as calc, calc.open() as book:
        book.enter({"A1": "=YOUDEN(0.75,1)"})
        assert book["A1"].startswith("#SETUP")
        assert reason in book["A1"]


def test_files_beside_a_workbook_are_never_run(installed):
    """LibreOffice is started in the workbook's folder, as a double click does."""
    folder = installed.folder
    modules = ("json", "numpy", "tempfile", "sitecustomize", "misclass_addin", "misclass_bridge")
    for module in modules:
        code = f"open({str(folder / 'ran')!r}, 'w')"
        (folder / f"{module}.py").write_text(code, encoding="utf-8")
    (folder / "settings.json").write_text('{"command": ["false"], "seconds": 9}', encoding="utf-8")
    with office.start(folder) as calc:
        with calc.open() as book:
            book.enter(CALLS)
            saved = book.save(folder / "received.xlsx")
        with calc.open(saved) as book:
            assert answers(book) == {0.75}
    assert not (folder / "ran").exists()


def test_the_python_path_of_libreoffice_does_not_reach_the_helper(installed):
    theirs = installed.folder / "their packages"
    theirs.mkdir()
    (theirs / "numpy.py").write_text("raise ImportError('not ours')", encoding="utf-8")
    environment = {"PYTHONPATH": str(theirs)}
    with office.start(installed.folder, environment=environment) as calc, calc.open() as book:
        book.enter(CALLS)
        assert answers(book) == {0.75}


def test_a_function_that_the_package_lacks_is_named():
    assert helper.answer("NEWER", []).startswith("#SETUP: the installed misclass has no function")
