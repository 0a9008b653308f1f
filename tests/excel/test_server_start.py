"""Starting the real xlwings server under Wine, when Windows makes that hard."""

import json
import shutil
import zipfile
from pathlib import Path

import pip
import pytest

from support import wine
from support.vba import Excel

# What "João" becomes by way of the console's code page, in Brazil and in the United States.
GARBLED = {"cp850": "JoÆo Silva", "cp437": "Jo?o Silva"}
REFUSED_START = """
import ctypes, dataclasses, json, pathlib, sys
import pythoncom  # starts COM
from misclass_addin.excel import checks, connection, settings, xlam

a_folder = dataclasses.replace(settings.Settings.current(), interpreter=sys.prefix)
pathlib.Path(sys.argv[1]).write_bytes(xlam.build_xlam(a_folder))
answer = connection._Variant()
activate = ctypes.WinDLL(a_folder.dll_path(64)).XLPyDLLActivateAuto
activate(ctypes.byref(answer), a_folder.command.encode("mbcs"), 1)
print(json.dumps([ctypes.wstring_at(answer.pointer), checks.check_server(a_folder).text]))
"""
BLOCKED_DLL = """
import ctypes, pythoncom, win32com.client
from misclass_addin.excel import checks, settings

def refuse(path):
    raise OSError(22, "An Application Control policy has blocked this file", None, 4551)

ctypes.WinDLL = refuse
print(checks.check_server(settings.Settings.current()))
"""


@pytest.fixture(scope="module")
def with_pip_user(windows, bundled, tmp_path_factory):
    """An ordinary Python for all users, with our packages in this user's APPDATA."""
    folder = windows.drive / "Python311"
    with zipfile.ZipFile(wine.embeddable_python()) as archive:
        archive.extractall(unpacked := tmp_path_factory.mktemp("python"))
    shutil.move(next(unpacked.rglob("python.exe")).parent, folder)
    next(folder.glob("*._pth")).unlink()
    shutil.copytree(Path(pip.__file__).parent, folder / "Lib/site-packages/pip")
    # These two put files outside site-packages, so pip must place them. The rest are only copied.
    placed = ("xlwings", "pywin32")
    wheels = [shutil.copy(next(wine.windows_wheels().glob(f"{n}-*")), folder) for n in placed]
    install = ["-m", "pip", "install", "--user", "--no-index", "--no-deps", "--no-compile", "-q"]
    result = windows.run(folder / "python.exe", *install, *map(Path, wheels))
    assert result.returncode == 0, result.stdout
    roaming = windows.profile / "AppData/Roaming/Python"
    for package in (bundled.parent / "Lib/site-packages").iterdir():
        if not (copy := roaming / "Python311/site-packages" / package.name).exists():
            (wine.linked_copy if package.is_dir() else shutil.copy)(package, copy)
    # The user's packages must also come first, as they do for the doctor.
    (folder / "Lib/site-packages/numpy.py").write_text("raise ImportError('old')", "ascii")
    yield folder / "python.exe"
    shutil.rmtree(roaming)


@pytest.mark.parametrize("code_page", GARBLED)
@pytest.mark.parametrize("install", ["bundled", "with_pip_user"])
def test_the_server_works_with_a_garbled_environment(windows, connect, request, install, code_page):
    # A file in its place, as a user may not make a folder in C:\Users and Wine's root may.
    windows.profile.with_name(GARBLED[code_page]).touch()
    python = request.getfixturevalue(install)
    with connect(python, environment={"GARBLE_WITH": code_page}) as ask:
        answer = ask(["misclass_addin.udfs", "CORRECT_PREV", [20, 120, 0.9, 0.99]])
        written = ask(["misclass_addin.excel.actions", "write_workbook", ["self-check"]])
    assert answer == pytest.approx((20 / 120 - 0.01) / 0.89)
    assert windows.find(written).is_relative_to(windows.profile)
    assert zipfile.is_zipfile(windows.find(written))


def test_the_dlls_own_refusal_is_explained_in_this_windows_wording(windows, bundled):
    """Wine's wording is none of those that we know, so it stands for any other language."""
    addin = windows.drive / "refused.xlam"
    result = windows.run(bundled, "-I", "-c", REFUSED_START, addin)
    from_dll, from_doctor = json.loads(result.stdout)
    excel = Excel(addin)
    excel.system.dll_says = from_dll
    answer = excel.app.evaluate("YOUDEN(0.9, 0.9)")
    assert "creating child processes" in answer
    assert answer.endswith("(Could not create Python process. Access denied.)")
    assert from_doctor.endswith("Could not create Python process. Access denied.")


def test_a_blocked_xlwings_dll_points_to_the_standalone_forms(windows, bundled):
    finding = windows.run(bundled, "-I", "-c", BLOCKED_DLL).stdout
    assert "Windows blocked the trial call: [WinError 4551]" in finding
    assert "standalone" in finding
