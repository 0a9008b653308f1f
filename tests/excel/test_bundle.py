"""What the bundle holds, and what it refuses to be built from."""

import tomllib
import zipfile
from pathlib import Path, PurePosixPath

import pytest
from packaging.requirements import Requirement

from misclass_addin.bundle import build, packages
from misclass_addin.bundle.runtime import read_runtime
from misclass_addin.bundle.versions import FIXED, fixed_versions, package_in
from misclass_addin.cli import main
from misclass_core.figures import LANGUAGES
from misclass_core.messages import InputError
from misclass_core.workbooks import TEMPLATES, read_filled
from support import wine
from support.built import blank


def executable(machine):
    return b"MZ".ljust(0x3C, b"\0") + b"\x40\0\0\0PE\0\0" + machine.to_bytes(2, "little")


def write_zip(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.fixture(scope="module")
def packed(download):
    with zipfile.ZipFile(download / "program" / "packages.zip") as archive:
        return archive.namelist()


def test_every_package_comes_in_its_fixed_version_with_its_licence(download, packed):
    tops = {PurePosixPath(name).parts[0] for name in packed}
    found = {top.removesuffix(".dist-info").lower() for top in tops if ".dist-info" in top}
    others = {package for package in found if not package.startswith("misclass-")}
    assert others == {line.lower().replace("-", "_").replace("==", "-") for line in FIXED}
    licensed = {folder.name.lower() for folder in (download / "licences").iterdir()}
    assert licensed == others | {"python-3.11"}


@pytest.mark.parametrize("python", ["3.11", "3.13"])
def test_every_dependency_has_a_fixed_version_that_suits_it(python):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    fixed = fixed_versions(python)
    for needed in map(Requirement, project["project"]["dependencies"]):
        assert package_in(needed.name) in fixed, f"Add {needed.name} to bundle/versions.py"
        assert fixed[package_in(needed.name)].partition("==")[2] in needed.specifier


def test_a_pin_takes_the_place_of_the_fixed_version():
    usual = fixed_versions("3.12")
    pinned = fixed_versions("3.12", ["Et_Xmlfile==1.1.0"])
    assert pinned == usual | {"et-xmlfile": "Et_Xmlfile==1.1.0"}


@pytest.fixture
def offline(monkeypatch):
    wine.require_wine()
    monkeypatch.setenv("PIP_FIND_LINKS", wine.windows_wheels().as_uri())
    monkeypatch.setenv("PIP_NO_INDEX", "1")


@pytest.mark.usefixtures("offline")
def test_a_dependency_of_a_dependency_needs_a_fixed_version_too(tmp_path, monkeypatch):
    rest = {name: line for name, line in fixed_versions("3.11").items() if name != "pillow"}
    monkeypatch.setattr(packages, "fixed_versions", lambda *_: rest)
    with pytest.raises(InputError, match=r"needs pillow.* --pin pillow=="):
        packages.download_wheels("3.11", (), tmp_path)


@pytest.mark.usefixtures("offline")
def test_two_builds_are_the_same_to_the_byte(windows, download, monkeypatch):
    """The first was made by the command, in a process of its own."""
    monkeypatch.setattr(build, "build_workbook", blank)
    is_same = build.build_bundle(wine.embeddable_python()) == (
        (windows.drive / "misclass-windows.zip").read_bytes()
    )
    assert is_same  # or pytest would compare 90 MB to explain it


def test_nothing_of_xlwings_pro_is_passed_on(packed):
    assert "xlwings/udfs.py" in packed
    assert [name for name in packed if name.startswith(("xlwings/pro", "xlwings/xlwingslib"))] == []


def test_the_templates_are_there_in_each_edition_and_language(download):
    assert (download / "self-check.xlsx").is_file()
    for edition in ("templates", "templates/standalone"):
        for language in LANGUAGES:
            folder = download / edition / language
            assert {path.stem for path in folder.iterdir()} == set(TEMPLATES)
            assert read_filled(folder / "prevalence.xlsx").language == language


def test_the_scripts_suit_any_code_page(download):
    scripts = [path.read_bytes() for path in download.glob("*.cmd")]
    assert len(scripts) == 6
    for script in scripts:
        assert script.isascii()
        assert script.count(b"\n") == script.count(b"\r\n")


def test_the_flat_zip_of_python_org_is_opened_to_the_packages(tmp_path):
    files = {"python.exe": executable(0x8664), "python313._pth": "python313.zip\n.\n#import site"}
    runtime = read_runtime(write_zip(tmp_path / "embed.zip", files))
    assert runtime.version == "3.13"
    search_path = runtime.files["python313._pth"].decode().splitlines()
    assert search_path == ["python313.zip", ".", r"Lib\site-packages", "import site"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "does not exist"),
        (b"MZ an installer", "not a zip"),
        ({"notes.txt": ""}, "not an embeddable Python"),
        ({"python.exe": executable(0x8664), "python310._pth": ""}, "3.11 or later"),
        ({"python.exe": executable(0x014C), "python312._pth": ""}, "not for 64-bit"),
        ({"python.exe": b"", "python312._pth": ""}, "not for 64-bit"),
    ],
)
def test_a_wrong_python_is_refused_in_one_line(tmp_path, capsys, content, cause):
    given, target = tmp_path / "embed.zip", tmp_path / "bundle.zip"
    if isinstance(content, dict):
        write_zip(given, content)
    elif content:
        given.write_bytes(content)
    assert main(["bundle", "--python", str(given), "-o", str(target)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not target.exists()
