"""A factor whose data are sparse is still the finding, and says the same wherever it is asked."""

import numpy as np
import openpyxl
import pytest
from scipy import stats

from misclass_core.formulas import CATALOGUE
from misclass_core.reports import save_report
from reports.sheets import figures, report_of, save_csv, warned

HEADINGS = ("Farm", "Bought", "Sex", "Result")
TEST = {"sensitivity": 0.9, "specificity": 0.99}


def herds(bought, home_bred, each=(10, 20)):
    """The positives of each kind in each herd."""
    return [
        (f"F{herd}", kind, "FM"[(n + herd) % 2], "positive" if n < positives else "negative")
        for herd, both in enumerate(zip(bought, home_bred, strict=True))
        for kind, positives, tested in zip(("yes", "no"), both, each, strict=True)
        for n in range(tested)
    ]


BOUGHT_IN = herds((3, 0, 2, 1, 4, 0, 2, 1, 3, 0, 2, 1), (1,) + (0,) * 11)  # 19 of 120, 1 of 240


def test_buying_in_is_the_finding_and_sex_is_adjusted_on_every_animal(tmp_path):
    data = figures(save_csv(tmp_path, [HEADINGS, *BOUGHT_IN]), factors=("Sex", "Bought"), **TEST)
    first = data["answer"][0]
    assert '"Bought: yes" against "no": the odds ratio is at least' in first
    assert "differences between 12 farms" in first
    assert "Inf" not in " ".join(data["answer"])
    assert not warned(data, "leave out")
    assert not warned(data, "chance could explain")


@pytest.mark.parametrize("sizes", [{}, {"n_se": 50, "n_sp": 200}])
@pytest.mark.parametrize("herd", ["Farm", "none"])
def test_cell_exposure_and_factor_agree(tmp_path, herd, sizes):
    path, asked = save_csv(tmp_path, [HEADINGS, *BOUGHT_IN]), {"herd": herd, **TEST, **sizes}
    farm, bought, _, result = map(list, zip(*BOUGHT_IN, strict=True))
    rest = (None, farm if herd == "Farm" else None, None, *sizes.values())
    lower, p = (
        CATALOGUE["ODDS_RATIO_ADJUSTED"](result, bought, 0.9, 0.99, output, *rest)
        for output in ("lower", "p")
    )
    factor = figures(path, factors=("Bought",), **asked)["factors"][0]["levels"][1]["odds_ratio"]
    exposure = figures(path, exposure="Bought", **asked)["association"]
    ratio, own_p = ("odds_ratio_clustered", "clustered_p")
    if herd == "none":
        ratio, own_p = ("odds_ratio_corrected", "p")
    assert [factor["lower"], exposure[ratio]["lower"]] == pytest.approx([lower] * 2, rel=1e-5)
    assert [factor["p"], exposure[own_p]] == pytest.approx([p] * 2, rel=1e-4)


def test_validation_sizes_widen_the_limits_in_herds(tmp_path):
    rows = herds((6, 2, 9, 4, 5, 3, 8, 1) * 4, (2, 1, 3, 2) * 8, each=(20, 20))
    path, test = save_csv(tmp_path, [HEADINGS, *rows]), {"sensitivity": 0.9, "specificity": 0.95}
    exact, estimated = (
        figures(path, exposure="Bought", **test, **sizes)["association"]["odds_ratio_clustered"]
        for sizes in ({}, {"n_se": 50, "n_sp": 50})
    )
    assert estimated["estimate"] == pytest.approx(exact["estimate"])
    assert estimated["lower"] < exact["lower"]
    assert (exact["upper"] < 20, estimated["upper"]) == (True, "Inf")


def test_where_p_and_limits_differ_the_answer_says_so(tmp_path):
    path = save_csv(tmp_path, [HEADINGS, *herds((12,), (4,), each=(60, 60))])
    data = figures(path, factors=("Bought",), sensitivity=0.9, specificity=0.95)
    ratio = data["factors"][0]["levels"][1]["odds_ratio"]
    assert (ratio["lower"] > 1, ratio["p"] > 0.05) == (True, True)
    assert "though the interval suggests one" in data["answer"][1]


def test_a_finding_that_is_only_just_shown_among_several_may_be_chance(tmp_path):
    path = save_csv(tmp_path, [HEADINGS, *herds((16,), (7,), each=(60, 60))])
    data = figures(path, factors=("Bought", "Sex"))
    assert 0.05 / 2 < data["factors"][0]["levels"][1]["odds_ratio_adjusted"]["p"] < 0.05
    assert warned(data, 'With 2 comparisons made, chance could explain "Bought: yes"')


def test_the_workbook_holds_limits_and_p_as_numbers(tmp_path):
    rows = herds((6, 2, 9, 4, 5, 3, 8, 1), (2, 1, 3, 2) * 2, each=(20, 20))
    report = report_of(save_csv(tmp_path, [HEADINGS, *rows]), factors=("Bought", "Sex"), **TEST)
    save_report(report, tmp_path / "report.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "report.xlsx").active.values
    numbers = [cell for row in cells for cell in row if isinstance(cell, float)]
    level = report.body.data["factors"][0]["levels"][1]
    for figure in (*level["sample"].values(), *level["odds_ratio_adjusted"].values()):
        assert pytest.approx(figure) in numbers


@pytest.mark.parametrize("seed", range(25))
def test_a_level_that_fisher_finds_clear_is_never_without_a_limit(tmp_path, seed):
    random = np.random.default_rng([18, seed])
    se, sp = random.choice([0.7, 0.9, 1]), random.choice([0.97, 0.99, 1])
    sizes = {"n_se": 100, "n_sp": 100} if seed % 3 == 0 else {}
    while True:
        risks = random.permutation([random.choice([0, 0.005, 0.05]), random.choice([0.15, 0.5, 1])])
        count, each = random.integers(6, 25), random.integers(4, 20, 2)
        positives = random.binomial(each, 1 - sp + (se + sp - 1) * risks, (count, 2))
        table = np.c_[positives.sum(0), count * each - positives.sum(0)]
        if stats.fisher_exact(table).pvalue < 0.001:
            break
    path = save_csv(tmp_path, [HEADINGS, *herds(*positives.T, each)])
    data = figures(path, factors=("Sex", "Bought"), sensitivity=se, specificity=sp, **sizes)
    level = data["factors"][1]["levels"][1]
    for ratio in (level["odds_ratio"], level["odds_ratio_adjusted"]):
        assert ratio["lower"] > 1 if risks[0] > risks[1] else ratio["upper"] < 1
    assert "Bought" in " ".join(data["answer"])


def test_an_infinite_ratio_within_herds_is_given_as_its_bound(tmp_path):
    path = save_csv(tmp_path, [HEADINGS, *herds((3, 0, 2, 4), (0, 0, 0, 0))])
    answer = " ".join(figures(path, exposure="Bought", by="Farm")["answer"])
    assert "the odds ratio is at least" in answer
    assert "Inf" not in answer


@pytest.mark.parametrize(("herd", "is_warned"), [(None, True), ("Pen", False), ("none", False)])
def test_pens_that_were_not_allowed_for_are_pointed_out(tmp_path, herd, is_warned):
    path = save_csv(tmp_path, [("Pen", *HEADINGS[1:]), *BOUGHT_IN])
    assert warned(figures(path, exposure="Bought", herd=herd), 'add --herd "Pen"') == is_warned
