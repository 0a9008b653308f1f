import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misclass_core import __version__
from misclass_core.cli import main
from misclass_core.commands import report as command
from misclass_core.figures import LANGUAGES
from misclass_core.messages import MisclassError
from misclass_core.reports import save_report, write_json, write_summary
from misclass_core.reports.document import SIGNATURE
from misclass_core.reports.output import fonts
from misclass_core.workbooks import TEMPLATES
from reports.sheets import (
    SAMPLES,
    SURVEY,
    column,
    counts,
    pdf_pages,
    report_of,
    save_csv,
    xlsx_cells,
)
from support.built import blank

CLEAN = SAMPLES / "clean.csv"
TEST = {"sensitivity": 90, "specificity": 99}
KINDS = {
    "apparent": {},
    "true": TEST,
    "by herd": {"by": "herd", **TEST},
    "exposure": {"exposure": "vaccinated", **TEST},
    "validation": {"reference": "result", "cutoff": "0.8"},
    "best cut-off": {"reference": "result"},
}


def herds(folder, names):
    rows = [[name, result] for name in names for result in ("pos", "neg", "neg")]
    return save_csv(folder, [["Herd", "Result"], *rows])


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("kind", [*KINDS, *TEMPLATES])
def test_every_kind_fits_one_page_and_holds_no_formula(tmp_path, kind, language):
    path = CLEAN
    if kind in TEMPLATES:
        path = tmp_path / "form.xlsx"
        path.write_bytes(blank(kind, language=language))
    report = report_of(path, language=language, **KINDS.get(kind, {}))
    page, *later = pdf_pages(report, tmp_path)
    assert report.write(SIGNATURE) in page
    assert len(later) <= bool(report.body.lists)
    cells = xlsx_cells(report, tmp_path)
    for sentence in report.write_all(report.body.answer + report.body.warnings):
        assert sentence.replace(" ", "") in page.replace(" ", "")
        assert sentence in [cell.value for cell in cells]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    with zipfile.ZipFile(tmp_path / "report.xlsx") as package:
        assert "xl/charts/chart1.xml" in package.namelist()


def test_the_page_has_all_its_parts_in_portuguese(tmp_path):
    details = {"laboratory": "Lab Central", "farm": "Sítio", "date": "12/03/2024", "test": "iELISA"}
    page = pdf_pages(report_of(CLEAN, language="pt", **TEST, **details), tmp_path)[0]
    expected = [
        *details.values(),
        "11,9% (IC 95%: 6,3% a 20,8%)",
        "Prevalência aparente 11,6% 6,6% 19,6%",
        "tomadas como exatas",
        "Animais lidos: 105",
        "inconclusivos 6, sem resultado 4",
        "Rogan e Gladen",
        f"misclass {__version__}",
        "Assinatura",
    ]
    assert [text for text in expected if text not in page] == []


def test_the_workbook_holds_full_numbers(tmp_path):
    numbers = [
        c.value for c in xlsx_cells(report_of(CLEAN, **TEST), tmp_path) if c.data_type == "n"
    ]
    assert pytest.approx((11 / 95 - 0.01) / 0.89) in numbers


def test_a_users_text_stays_text(tmp_path):
    names = ["=1+1", "<b>", "A & B </para>", "{=A1}", "@SUM(1)", "http://a.b", "{x}", "<r>x</r>"]
    report = report_of(herds(tmp_path, names), by="herd", farm="=2+2", laboratory="<i>")
    page = " ".join(pdf_pages(report, tmp_path))
    cells = xlsx_cells(report, tmp_path)
    texts = {cell.value.strip() for cell in cells if cell.data_type == "s" and not cell.hyperlink}
    assert [name for name in (*names, "=2+2", "<i>") if name not in page or name not in texts] == []


def test_letters_beyond_western_europe_are_printed(tmp_path):
    report = report_of(herds(tmp_path, ["Łask", "Çiğli"]), by="herd")
    assert save_report(report, tmp_path / "a.pdf") == []
    page = pdf_pages(report, tmp_path)[0].replace(" ", "")
    assert "Łask" in page
    assert "Çiğli" in page


def test_a_letter_without_a_font_is_never_a_silent_box(tmp_path):
    report = report_of(herds(tmp_path, ["A\U0010fff0", "مزرعة"]), by="herd")
    [warning] = save_report(report, tmp_path / "a.pdf")
    [page] = pdf_pages(report, tmp_path)
    assert "A[U+10FFF0]" in page
    assert "[U+0645]" in page
    assert "shows some letters as codes" in warning.render()
    assert "shows some letters as codes" in page


def test_the_signs_that_reports_use_need_no_font_of_the_computers():
    assert {ord(sign) for sign in "≥≤−∞"} <= fonts._letters_of("vera.ttf")


def test_many_herds_follow_the_page_that_is_signed(tmp_path):
    names = [f"Herd {number:03}" for number in range(320)] + ["W" * 3000]
    report = report_of(herds(tmp_path, names), by="herd", **TEST)
    pages = pdf_pages(report, tmp_path)
    assert "were taken as exact" in pages[0].partition("Warnings")[2]
    assert all(name in " ".join(pages) for name in names[:-1])
    assert "Signature" in pages[0]
    assert "More rows in the PDF, workbook or JSON: 292." in write_summary(report)


CELLS = st.sampled_from(
    ["pos", "neg", "neg", "suspect", "", "1", "0", "0,45", "<10", "1:80", "Total", "yes", "no", "A"]
)


@settings(max_examples=120)
@given(
    st.lists(
        st.tuples(st.sampled_from("AB"), st.sampled_from(["yes", "no", ""]), CELLS), max_size=7
    ),
    st.sampled_from([{}, {"by": "herd"}]),
    st.sampled_from([{}, {"exposure": "factor"}, {"reference": "factor"}]),
    st.sampled_from([{}, TEST, {**TEST, "n_se": 2, "n_sp": 3}]),
    st.sampled_from([{}, {"cutoff": "10"}]),
)
def test_any_small_sheet_gives_a_whole_report_or_one_line(
    tmp_path_factory, rows, by, role, test, cut
):
    folder = tmp_path_factory.getbasetemp()
    path = save_csv(folder, [["Herd", "Factor", "Result"], *rows])
    try:
        report = report_of(path, result="result", language="es", **by, **role, **test, **cut)
    except MisclassError as error:
        assert "\n" not in error.render("es")  # noqa: PT017 - either outcome is right
        return
    data = json.loads(write_json(report))
    assert sum(counts(data)[1:]) + len(data["source"]["other_rows"]) == len(rows)
    assert "nan" not in write_summary(report).split()
    assert pdf_pages(report, folder)
    assert xlsx_cells(report, folder)


def run(capsys, *words):
    status = main(["report", *map(str, words)])
    printed = capsys.readouterr()
    return status, printed.out, printed.err


def test_the_command_prints_a_summary(capsys):
    status, out, err = run(capsys, CLEAN, "--se", "90", "--sp", "0.99", "--by", "herd")
    assert (status, err) == (0, "")
    assert "11.9% (95% CI 6.3% to 20.8%)" in " ".join(out.split())
    assert "Boa Vista 31 6 19.4%" in " ".join(out.split())


def test_json_is_alone_on_standard_output(capsys, tmp_path):
    outputs = ("-o", tmp_path / "a.PDF", "-o", tmp_path / "a.xlsx")
    _, out, err = run(capsys, CLEAN, "--json", "--se=90", "--sp=99", "--n-se=50", *outputs)
    data = json.loads(out)
    assert (counts(data), data["prevalence"]["method"]) == (SURVEY, "lang-reiczigel")
    assert "Specificity was taken as exact." in data["warnings"]
    assert err.count("Saved") == len(list(tmp_path.iterdir())) == 2


def test_a_refusal_is_one_line_in_the_chosen_language(capsys, tmp_path):
    path = column(tmp_path, ["pos", "re\npetir"])
    status, out, err = run(capsys, path, "--lang", "pt", "-o", tmp_path / "a.pdf")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert 'Linha 3, coluna "Result": "re petir" não é um resultado' in err
    assert not (tmp_path / "a.pdf").exists()
    assert run(capsys, path, "--missing=re petir")[0] == 0


def test_an_existing_file_is_replaced_only_on_request(capsys, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"mine")
    assert (
        "already exists"
        in run(capsys, CLEAN, "-o", tmp_path / "b.pdf", "-o", tmp_path / "a.xlsx")[2]
    )
    (tmp_path / "~$a.xlsx").touch()
    assert "open in Excel" in run(capsys, CLEAN, "-o", tmp_path / "a.xlsx", "--force")[2]
    (tmp_path / "~$a.xlsx").unlink()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]
    assert run(capsys, CLEAN, "-o", tmp_path / "a.xlsx", "--force")[0] == 0
    assert zipfile.is_zipfile(tmp_path / "a.xlsx")


def test_the_input_is_never_replaced(capsys, tmp_path):
    content = (SAMPLES / "lab-export.xlsx").read_bytes()
    (tmp_path / "lab.xlsx").write_bytes(content)
    (tmp_path / "sub").mkdir()
    same = tmp_path / "sub" / ".." / "lab.xlsx"
    assert "never changed" in run(capsys, tmp_path / "lab.xlsx", "-o", same, "--force")[2]
    assert "must end in .pdf or .xlsx" in run(capsys, CLEAN, "-o", tmp_path / "a.docx")[2]
    assert (tmp_path / "lab.xlsx").read_bytes() == content


def test_progress_is_shown_only_when_the_read_is_long(capsys, tmp_path, monkeypatch):
    path = column(tmp_path, ["neg"] * 4100)
    monkeypatch.setattr(command, "_QUIET_SECONDS", 3600)
    assert run(capsys, path)[2] == ""
    monkeypatch.setattr(command, "_QUIET_SECONDS", -1)
    assert run(capsys, path)[2] == "Reading: 48%\nReading: 97%\n"
