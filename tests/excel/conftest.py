import zipfile

import pytest

from misclass_addin.excel.settings import Settings
from misclass_addin.excel.xlam import build_xlam
from support import wine

# Stands where Excel would: sends each value as the kind of VARIANT that VBA sends.
CLIENT = """
import datetime, json, os, sys
import pythoncom
from win32com.client import VARIANT
from misclass_addin.excel.connection import running_server
from misclass_addin.excel.location import settings_in
from misclass_addin.excel.settings import Settings

def variant(value):
    if isinstance(value, list):
        rows = [list(map(variant, r)) if isinstance(r, list) else variant(r) for r in value]
        return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, rows)
    if isinstance(value, dict):
        return datetime.datetime.fromisoformat(value["date"] + "+00:00")
    if value is None:
        return VARIANT(pythoncom.VT_EMPTY, None)
    if value == -2147352572:
        return VARIANT(pythoncom.VT_ERROR, value)
    # pywin32 can send no other error as such. It reads one as its code, so the code is sent.
    return float(value) if type(value) is int and value > -2**30 else value

settings = settings_in(sys.argv[1]) if sys.argv[1:] else Settings.current()
# On Windows the DLL itself garbles what it passes on, by way of this code page. Under Wine, we do.
if code_page := os.environ.get("GARBLE_WITH"):
    for name, value in list(os.environ.items()):
        os.environ[name] = value.encode(code_page, "replace").decode("cp1252", "replace")

with running_server(settings) as ask:
    for line in sys.stdin:
        module, function, arguments = json.loads(line)
        try:
            answer = ask(module, function, [variant(argument) for argument in arguments])
        except pythoncom.com_error as error:
            answer = {"raised": str(error)}
        print(json.dumps(answer))
"""


@pytest.fixture(scope="session")
def settings():
    folder = "C:\\Users\\João Łąka 田中\\misclass"
    python, script = f"{folder}\\python.exe", f"{folder}\\start_server.py"
    return Settings("1.2.3", "0.37.8", python, "-I", folder, script)


@pytest.fixture(scope="session")
def addin(settings, tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "misclass.xlam"
    path.write_bytes(build_xlam(settings))
    return path


@pytest.fixture(scope="session")
def windows(tmp_path_factory):
    wine.require_wine()
    with wine.running_windows(tmp_path_factory.mktemp("wine")) as system:
        yield system


@pytest.fixture(scope="session")
def download(windows):
    """The bundle, unpacked where a user would unpack it."""
    folder = windows.profile / "Downloads" / "misclass (cópia nova)"
    archive = windows.drive / "misclass-windows.zip"
    wine.build_bundle(archive)
    with zipfile.ZipFile(archive) as bundle:
        bundle.extractall(folder)
    return folder


@pytest.fixture(scope="session")
def bundled(windows, download):
    """The bundle's Python with its packages, compiled, but without the rest of an install."""
    folder = wine.linked_copy(download / "program/python", windows.profile / "bundled")
    with zipfile.ZipFile(download / "program/packages.zip") as packages:
        packages.extractall(folder / "Lib/site-packages")
    imports = "import scipy.optimize, misclass_addin.udfs, misclass_addin.excel.actions"
    result = windows.run(folder / "python.exe", "-c", imports)
    assert result.returncode == 0, result.stdout
    return folder / "python.exe"


@pytest.fixture(scope="session")
def connect(windows):
    """`connect(python, [add-in])` gives `ask([module, function, arguments])`."""
    return lambda python, *addin, **options: windows.conversation(python, CLIENT, *addin, **options)
