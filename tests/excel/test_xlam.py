"""The built file, read by other tools than the one that wrote it."""

import re
import zipfile
from xml.etree import ElementTree

import pytest
from oletools.olevba import VBA_Parser
from pyvbaanalysis import analyze_loose_files, analyze_office_file

from misclass_addin.cli import main
from misclass_addin.excel.location import settings_in
from misclass_addin.excel.ribbon import ribbon_xml
from misclass_addin.excel.vba_source import vba_modules
from misclass_core.figures import LANGUAGES
from misclass_core.formulas import CATALOGUE
from misclass_core.workbooks import TEMPLATES

# The part of Microsoft's customUI 2009/07 schema that we use: children, and attributes.
RIBBON_SCHEMA = {
    "customUI": ({"ribbon"}, set()),
    "ribbon": ({"tabs"}, set()),
    "tabs": ({"tab"}, set()),
    "tab": ({"group"}, {"id", "label"}),
    "group": ({"button", "menu"}, {"id", "label"}),
    "menu": ({"button", "menu"}, {"id", "label", "imageMso"}),
    "button": (set(), {"id", "label", "supertip", "imageMso", "onAction", "tag", "size"}),
}
CUSTOM_UI = "{http://schemas.microsoft.com/office/2009/07/customui}"


@pytest.fixture(scope="module")
def modules(addin):
    parser = VBA_Parser(str(addin))
    found = {name: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    return found


def test_olevba_reads_back_what_was_written(modules, settings):
    written = vba_modules(settings, "en")
    assert set(modules) == {*written, "Sheet1.cls"}
    for name, source in written.items():
        assert modules[name].endswith(source), name


def test_the_settings_can_be_read_back(addin, settings):
    assert settings_in(addin) == settings


def test_the_static_check_finds_nothing(addin):
    findings = {name: list(found) for name, found in analyze_office_file(addin).items()}
    assert "PythonServer" in findings
    assert {name: found for name, found in findings.items() if found} == {}


def test_the_static_check_would_find_a_slip(modules, tmp_path):
    for name, code in modules.items():
        (tmp_path / name).write_bytes(code.replace("area.Value2", "aera.Value2").encode())
    findings = analyze_loose_files(sorted(tmp_path.iterdir()))
    assert any("aera" in finding.message for finding in findings["CellReader"])


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_source_keeps_within_the_limits_of_vba(settings, language):
    for name, source in vba_modules(settings, language).items():
        assert source.isascii(), name
        assert max(map(len, source.splitlines())) <= 1023, name
        assert not re.search(r"( _\r\n[^\r]*){25}", source), name
        # A procedure may compile to 64 KB, with two bytes to each character of text.
        assert max(map(len, re.split(r"\nEnd (?:Sub|Function|Property)", source))) < 30_000, name


def test_a_formula_can_reach_the_catalogue_and_nothing_else(modules):
    standard = "".join(code for name, code in modules.items() if name.endswith(".bas"))
    found = re.findall(r"^(?:\w+ )?Function (\w+)\((.*)\)", standard, re.MULTILINE)
    assert {name: re.findall(r"Optional (\w+)", listed) for name, listed in found} == {
        name: [argument.name for argument in function.arguments]
        for name, function in CATALOGUE.items()
    }


def test_the_package_is_an_addin_that_points_at_its_ribbon(addin):
    with zipfile.ZipFile(addin) as package:
        for name in package.namelist():
            if name.endswith((".xml", ".rels")):
                ElementTree.fromstring(package.read(name))
        assert b"addin.macroEnabled" in package.read("[Content_Types].xml")
        relationships = ElementTree.fromstring(package.read("_rels/.rels"))
        (ribbon,) = (r for r in relationships if r.get("Type").endswith("/ui/extensibility"))
        assert package.read(ribbon.get("Target")) == ribbon_xml("en")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_ribbon_is_valid_and_its_callbacks_exist(modules, language):
    root = ElementTree.fromstring(ribbon_xml(language))
    for element in root.iter():
        children, attributes = RIBBON_SCHEMA[element.tag.removeprefix(CUSTOM_UI)]
        assert element.tag.startswith(CUSTOM_UI)
        assert {child.tag.removeprefix(CUSTOM_UI) for child in element} <= children
        assert set(element.attrib) <= attributes
        assert all(0 < len(value) <= 1024 for value in element.attrib.values())
    assert root.findall(f".//{CUSTOM_UI}menu//*[@size]") == []
    ids = [element.get("id") for element in root.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids)
    assert all(name.isidentifier() for name in ids)

    buttons = root.findall(f".//{CUSTOM_UI}button")
    callback = r"^Public Sub (\w+)\(control As IRibbonControl\)"
    callbacks = re.findall(callback, modules["MisclassRibbon.bas"], re.MULTILINE)
    assert {button.get("onAction") for button in buttons} == set(callbacks)
    tags = {button.get("tag") for button in buttons}
    assert tags >= {f"{name}.{each}" for name in TEMPLATES for each in LANGUAGES}


def test_build_writes_a_file_and_does_not_replace_one_unasked(tmp_path, capsys):
    path = tmp_path / "my add-in.xlam"
    assert main(["build", "-o", str(path), "--lang", "pt"]) == 0
    with zipfile.ZipFile(path) as package:
        assert "Gerar laudo" in package.read("customUI/customUI14.xml").decode()
    first = path.read_bytes()
    assert main(["build", "-o", str(path), "--lang", "es"]) == 1
    assert "--force" in capsys.readouterr().err
    assert path.read_bytes() == first
    assert main(["build", "-o", str(path), "--lang", "es", "--force"]) == 0
    assert path.read_bytes() != first


def test_build_refuses_a_name_that_excel_would_not_load(tmp_path, capsys):
    assert main(["build", "-o", str(tmp_path / "misclass.xlsx")]) == 1
    assert ".xlam" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
