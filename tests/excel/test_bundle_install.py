"""The bundle's life under Wine, as its user lives it. The tests share one install, in order."""

import re
import shutil
import subprocess
import zipfile
from contextlib import contextmanager, nullcontext

import pytest

from misclass_addin.excel.location import settings_in
from misclass_core import __version__
from support import page, wine
from support.vba import Excel

APP_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\misclass"
SECURITY_KEY = r"HKCU\Software\Microsoft\Office\16.0\Excel\Security"
DEFENDER_KEY = (
    r"HKLM\Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
)
BLOCKED = b"raise ImportError('DLL load failed: An Application Control policy has blocked this')"
BYTECODE = f"cpython-{wine.PYTHON_VERSION.replace('.', '')}.pyc"
ANIMALS = "Animal;Resultado\n" + "".join(
    f"{number};{'Reagente' if number < 20 else 'Não reagente'}\n" for number in range(120)
)


class Computer:
    def __init__(self, windows, download, connect):
        self.windows, self.download, self.connect = windows, download, connect
        self.home = windows.profile / "AppData/Local/Programs/misclass"
        self.addin = windows.profile / "AppData/Roaming/Microsoft/Excel/XLSTART/misclass.xlam"
        self.shortcut = windows.profile / "Desktop/misclass report.lnk"

    def double_click(self, name, *dropped, **options):
        return self.windows.double_click(self.download / name, *dropped, **options)

    @property
    def python(self):
        return self.windows.find(settings_in(self.addin).interpreter)

    def state(self):
        current = (self.home / "current.txt").read_text(encoding="ascii")
        return sorted(self.home.iterdir()), current, self.addin.read_bytes()

    def true_prevalence(self):
        """Through the interpreter and the DLL that the installed add-in names."""
        with self.connect(self.python, self.addin) as ask:
            return ask(["misclass_addin.udfs", "CORRECT_PREV", [20, 120, 0.9, 0.99]])

    @contextmanager
    def repacked(self, change=lambda _, content: content):
        """Meanwhile the download holds `change(name, content)` for each file, or None for none.

        So that a further install is quick, others' modules come as the bytecode that the install
        in use has made of them, and those that it never loaded are left out.
        """
        packages, installed = self.download / "program/packages.zip", self.python.parent
        with replaced(packages, None) as whole:
            with zipfile.ZipFile(whole) as old, zipfile.ZipFile(packages, "w") as new:
                for name in old.namelist():
                    source = installed / "Lib/site-packages" / name
                    content = change(name, original := source.read_bytes())
                    if content == original and re.fullmatch(r"(?!misclass_).*\.py", name):
                        compiled = source.parent / "__pycache__" / f"{source.stem}.{BYTECODE}"
                        name = f"{name}c"
                        content = compiled.read_bytes() if compiled.exists() else None
                    if content is not None:
                        new.writestr(name, content)
            yield

    def search_paths(self):
        return self.windows.run("cmd", "/c", "echo", "%PATH% %PYTHONPATH%").stdout

    @contextmanager
    def holding_open(self, path):
        """As Excel holds the add-in, and an installer its lock."""
        hold = "import sys; file = open(sys.argv[1]); input(); print(1); sys.stdin.read()"
        bare_python = self.download / "program/python/python.exe"
        with self.windows.conversation(bare_python, hold, path) as ask:
            ask("ready?")
            yield


@pytest.fixture(scope="module")
def computer(windows, download, connect):
    computer = Computer(windows, download, connect)
    before = computer.search_paths()
    assert "install.cmd first" in computer.double_click("report.cmd").stdout
    result = computer.double_click("install.cmd")
    assert result.returncode == 0, result.stdout
    assert "misclass is installed" in result.stdout
    assert computer.search_paths() == before
    return computer


@contextmanager
def replaced(path, content):
    """With None for content, the file is missing meanwhile. Gives where the original waits."""
    original = path.rename(path.with_name("set aside"))
    if content is not None:
        path.write_bytes(content)
    try:
        yield original
    finally:
        original.replace(path)


def test_the_install_works_from_a_profile_with_a_space_and_an_accent(computer):
    assert "\\João Silva\\" in settings_in(computer.addin).interpreter
    assert computer.python.parent.parent == computer.home
    assert computer.true_prevalence() == pytest.approx((20 / 120 - 0.01) / 0.89)
    assert computer.python.parent.name.encode("utf-16-le") in computer.shortcut.read_bytes()
    assert "uninstall.cmd" in computer.windows.run("reg", "query", APP_KEY).stdout


def test_the_doctor_finds_no_fault(computer):
    result = computer.windows.double_click(computer.home / "check.cmd")
    assert result.returncode == 0, result.stdout
    for line in ("numpy 1.26.4", f"Add-in {__version__}", "through the xlwings DLL", "No fault"):
        assert line in result.stdout
    assert "Defender" not in result.stdout


def test_the_doctor_names_each_fault_with_its_remedy(computer, addin):
    second = computer.addin.parents[2] / "AddIns" / computer.addin.name
    second.parent.mkdir(exist_ok=True)
    shutil.copy(addin, second)
    setting = (SECURITY_KEY, "/v", "RequireAddinSig", "/f")
    computer.windows.run("reg", "add", *setting, "/t", "REG_DWORD", "/d", "1")
    dll = next(computer.python.parent.glob("xlwings32-*.dll"))
    with replaced(computer.addin, addin.read_bytes()), replaced(dll, None):
        result = computer.double_click("check.cmd")
    computer.windows.run("reg", "delete", *setting)
    second.unlink()

    lines = result.stdout.splitlines()
    faults = [f"{line} {lines[n + 1]}" for n, line in enumerate(lines) if line.startswith("FAIL")]
    expected = [
        (dll.name, "install.cmd"),
        ("made for misclass 1.2.3", "install.cmd"),
        ("second copy", "delete"),
        ("to be signed", "Trust Center"),
    ]
    assert result.returncode == 1
    assert len(faults) == len(expected), result.stdout
    for fault, (cause, remedy) in zip(faults, expected, strict=True):
        assert cause in fault
        assert remedy in fault.partition("What to do")[2]


def test_when_excel_may_not_start_python_the_cell_names_a_check_that_finds_the_rule(computer):
    excel = Excel(computer.addin)
    excel.system.refusal = (5, "Access is denied.")
    check = computer.home / "check.cmd"
    assert f"double-click {computer.windows.spell(check)}" in excel.app.evaluate("YOUDEN(1, 1)")
    rule = (DEFENDER_KEY, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/f")
    computer.windows.run("reg", "add", *rule, "/t", "REG_SZ", "/d", "1")
    result = computer.windows.double_click(check)
    computer.windows.run("reg", "delete", *rule)
    assert 'creating child processes" is on' in result.stdout


@pytest.fixture
def sheet(computer):
    path = computer.windows.profile / "Documents" / "São João & filhos (2).csv"
    path.write_text(ANIMALS, encoding="cp1252")
    return path


def test_a_file_dropped_on_report_cmd_is_served_until_the_page_is_closed(computer, sheet):
    command = ("cmd", "/c", "call", computer.download / "report.cmd", sheet, "--no-browser")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with computer.windows.start(*command, **pipes) as process, page.chromium() as browser:
        try:
            with page.visiting(browser, page.first_line(process)) as visitor:
                visitor.accuracy("90", "99")
                assert "17.6%" in page.pdf_text(visitor.download())
                visitor.drop(sheet)
                visitor.click("Yes, use these")
                assert "17.6%" in visitor.answer.inner_text()
                visitor.page.goto("about:blank")
                assert process.wait(page.SECONDS) == 0
        finally:
            process.kill()
    assert (computer.windows.profile / "AppData/Roaming/misclass/page.json").exists()
    assert "misclass_addin page".encode("utf-16-le") in computer.shortcut.read_bytes()


def test_a_file_dropped_on_questions_cmd_becomes_a_pdf(computer, sheet):
    result = computer.double_click("questions.cmd", sheet, typed="2\n\n90\n99\n" + "\n" * 7)
    assert result.returncode == 0, result.stdout
    assert "17,6%" in result.stdout
    assert sheet.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("fault", ["cut short", "no NumPy", "Excel is open"])
def test_a_failed_install_leaves_the_earlier_one_as_it_was(computer, fault):
    packages, holding = computer.download / "program/packages.zip", nullcontext()
    if fault == "Excel is open":
        trouble, cause = computer.repacked(), "Close every Excel window"
        holding = computer.holding_open(computer.addin)
    elif fault == "cut short":
        trouble, cause = replaced(packages, packages.read_bytes()[:10_000]), "damaged"
    else:
        trouble = computer.repacked(lambda name, data: None if name.startswith("numpy/") else data)
        cause = "No module named 'numpy'"
    before = computer.state()
    with trouble, holding:
        result = computer.double_click("install.cmd")
    assert result.returncode == 1
    assert cause in result.stdout
    assert "The earlier install still works" in result.stdout
    assert computer.state() == before


def test_a_blocked_install_points_to_the_standalone_forms(computer):
    def block(name, content):
        return BLOCKED if name == "scipy/optimize/__init__.py" else content

    before = computer.state()
    with computer.repacked(block):
        result = computer.double_click("install.cmd")
    assert result.returncode == 1
    assert "Smart App Control" in result.stdout
    assert "templates\\standalone" in result.stdout
    assert "install.cmd again" not in result.stdout
    assert computer.state() == before


@pytest.mark.parametrize(
    ("script", "sign"),
    [("install.cmd", "reached"), ("check.cmd", "No module"), ("uninstall.cmd", "No module")],
)
def test_an_exclamation_mark_in_a_path_survives_delayed_expansion(windows, download, script, sign):
    """Each script must reach a bare Python, which then has little to say."""
    folder = windows.profile / f"Olá! {script}"
    home = folder / "Programs/misclass"
    for place in (folder / "program/python", home / "app-1"):
        wine.linked_copy(download / "program/python", place)
    (folder / "program/setup.py").write_text("print('reached')", encoding="ascii")
    (home / "current.txt").write_bytes(b"app-1\r\n")
    shutil.copy(download / script, folder)
    start = (
        "import os, subprocess, sys; os.environ['LOCALAPPDATA'] = os.getcwd(); "
        "subprocess.call(['cmd', '/v:on', '/c', sys.argv[1]])"
    )
    result = windows.run(home / "app-1/python.exe", "-c", start, script, cwd=folder)
    assert sign in result.stdout


def test_a_second_double_click_leaves_the_first_to_finish(computer):
    before = computer.state()
    with computer.holding_open(computer.home / "install.lock"):
        result = computer.double_click("install.cmd")
    assert result.returncode == 1
    assert "another window" in result.stdout
    assert computer.state() == before


def test_installing_a_later_version_upgrades(computer):
    def later(name, content):
        is_version = name == "misclass_core/__init__.py"
        return content.replace(__version__.encode(), b"99.0") if is_version else content

    earlier = computer.python
    with computer.repacked(later):
        result = computer.double_click("install.cmd")
    assert result.returncode == 0, result.stdout
    assert settings_in(computer.addin).version == "99.0"
    assert not earlier.exists()
    assert list(computer.home.glob("app-*")) == [computer.python.parent]
    assert computer.true_prevalence() == pytest.approx((20 / 120 - 0.01) / 0.89)


def test_uninstalling_waits_for_excel_to_close(computer):
    before = computer.state()
    with computer.holding_open(computer.addin):
        result = computer.double_click("uninstall.cmd")
    assert result.returncode == 1
    assert "Close every Excel window" in result.stdout
    assert computer.state() == before


def test_uninstalling_removes_what_is_ours_and_no_more(computer):
    theirs = [computer.addin.with_name("PERSONAL.XLSB"), computer.home / "my herd.xlsx"]
    for path in theirs:
        path.write_bytes(b"the user's")
    result = computer.windows.double_click(computer.home / "uninstall.cmd")
    assert result.returncode == 0, result.stdout
    assert [*computer.addin.parent.iterdir(), *computer.home.iterdir()] == theirs
    assert not computer.shortcut.exists()
    assert computer.windows.run("reg", "query", APP_KEY).returncode == 1
    assert "not installed" in computer.double_click("uninstall.cmd").stdout


def test_install_cmd_run_from_inside_the_zip_says_to_extract_it(windows, download):
    alone = windows.profile / "install.cmd"  # Explorer unpacks only the file that was clicked
    shutil.copy(download / "install.cmd", alone)
    result = windows.double_click(alone)
    assert result.returncode == 1
    assert "Extract All" in result.stdout
