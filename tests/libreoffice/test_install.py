"""What install and uninstall do to a profile."""

import os
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from misclass_addin import libreoffice
from misclass_addin.libreoffice import environments, profiles
from misclass_core.messages import InputError
from support import office

OWN_MACRO = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic">
Function TWICE(x)
    TWICE = TypeName(x) &amp; " " &amp; 2 * x
End Function
</script:module>
"""


@pytest.fixture
def profile(tmp_path):
    """A profile that LibreOffice set up, with a macro of the user's own."""
    made = office.new_profile(tmp_path)
    profiles.macro_index(made).with_name("Module1.xba").write_text(OWN_MACRO, encoding="utf-8")
    return made


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def results(profile, **options):
    with office.start(profile.parent, **options) as calc, calc.open() as book:
        book.type({"A1": 4})
        book.enter({"B1": "=YOUDEN(0.75,A1/4)", "C1": "=TWICE(A1)"})
        return book["B1:C1"][0]


def test_the_users_macros_work_as_before_with_and_after_ours(profile):
    assert libreoffice.install(profile) == libreoffice.installed(profile) == [profile]
    assert results(profile) == [0.75, "Double 8"]
    assert libreoffice.uninstall(profile) == [profile]
    assert results(profile) == [office.CellError("#NAME?"), "Double 8"]
    assert libreoffice.installed(profile) == libreoffice.uninstall(profile) == []


def test_an_active_environment_gets_a_message_or_works_but_never_crashes_calc(profile, tmp_path):
    shared = environments.shared_python()
    if not shared or shared.version != sysconfig.get_python_version():
        pytest.skip("needs a LibreOffice that shares Linux's Python, of the version that runs this")
    libreoffice.install(profile)
    active = tmp_path / "ambiente virtual"
    venv.create(active, symlinks=True)
    (packages,) = active.glob("lib/*/site-packages")
    terminal = {"PATH": f"{active / 'bin'}:{os.defpath}"}
    message, own_macro = results(profile, environment=terminal)
    assert message.startswith(f"#SETUP: LibreOffice was started with the Python in {active}")
    assert own_macro == "Double 8"
    environments.lend_uno(shared, packages)
    assert results(profile, environment=terminal) == [0.75, "Double 8"]
    environments.take_back_uno(packages)
    assert not any(packages.iterdir())


def test_installing_twice_is_as_once_and_uninstalling_restores_every_byte(profile):
    before = contents(profile)
    libreoffice.install(profile)
    once = contents(profile)
    libreoffice.install(profile)
    assert contents(profile) == once != before
    libreoffice.uninstall(profile)
    assert contents(profile) == before


def test_a_library_with_no_modules_takes_ours(profile):
    index = profiles.macro_index(profile)
    shutil.copy(index.with_name("dialog.xlb"), index)
    assert "<library:element" not in index.read_text(encoding="utf-8")
    libreoffice.install(profile)
    assert results(profile)[0] == 0.75


def test_a_running_libreoffice_is_left_alone(profile):
    libreoffice.install(profile)
    with office.start(profile.parent) as calc, calc.open():
        for change in (libreoffice.install, libreoffice.uninstall):
            with pytest.raises(InputError, match="LibreOffice is running"):
                change(profile)
    assert libreoffice.uninstall(profile) == [profile]


@pytest.mark.parametrize(
    ("name", "reason"),
    [("MisclassFunctions.xba", "module of your own"), ("script.xlb", "is damaged")],
)
def test_a_file_that_is_not_as_expected_is_not_overwritten(profile, name, reason):
    profiles.macro_index(profile).with_name(name).write_text("mine", encoding="utf-8")
    before = contents(profile)
    with pytest.raises(InputError, match=reason):
        libreoffice.install(profile)
    assert libreoffice.uninstall(profile) == []
    assert contents(profile) == before


def test_nothing_is_installed_when_the_helper_cannot_start(profile, monkeypatch):
    before = contents(profile)
    monkeypatch.setattr(sys, "executable", str(profile / "no python"))
    with pytest.raises(InputError, match=r"Nothing was installed.*no python"):
        libreoffice.install(profile)
    assert contents(profile) == before


@pytest.mark.skipif(sys.platform != "linux", reason="moves the home folder as Linux does")
def test_the_users_profile_is_made_if_libreoffice_never_ran(tmp_path, monkeypatch):
    office.require()
    home = tmp_path / "João Silva"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    assert libreoffice.uninstall() == []
    assert libreoffice.install() == libreoffice.uninstall() == [home / ".config/libreoffice/4"]


def test_without_libreoffice_the_message_says_where_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    with pytest.raises(InputError, match=r"not found.*libreoffice\.org"):
        libreoffice.install(tmp_path)


@pytest.mark.parametrize(
    ("platform", "place"),
    [
        ("win32", "Roaming/LibreOffice/4"),
        ("darwin", "Library/Application Support/LibreOffice/4"),
        ("linux", "xdg/libreoffice/4"),
    ],
)
def test_profile_places(tmp_path, monkeypatch, platform, place):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "xdg"))
    assert profiles.usual_places(platform)[0] == tmp_path / place
