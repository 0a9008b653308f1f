"""One result from several tests. Expected figures are counted or worked out here."""

import math

import pytest
from scipy.optimize import brentq
from scipy.stats import binomtest

from misclass_core.messages import InputError
from reports.sheets import answered, asked, by_test, counts, figures, report_of, save_csv, warned

BOTH = {"result": ("RBT", "CFT")}
EACH = {"sensitivity": ("RBT=97", "CFT=95"), "specificity": ("RBT=96", "CFT=95")}


def programme(confirmed=12, cleared=20, waiting=0, negative=368):
    pairs = [("pos", "pos")] * confirmed + [("pos", "neg")] * cleared + [("pos", "")] * waiting
    pairs += [("neg", "")] * negative
    return [[f"F{n % 10}", f"T{n}", *pair] for n, pair in enumerate(pairs)]


def side_by_side(folder, rows):
    return save_csv(folder, [["Farm", "Tag", "RBT", "CFT"], *rows])


def stacked(folder, rows):
    lines = [
        [farm, tag, test, result]
        for farm, tag, *results in rows
        for test, result in zip(("RBT", "CFT"), results, strict=True)
        if result
    ]
    return save_csv(folder, [["Farm", "Tag", "Test", "Result"], *reversed(lines)])


@pytest.mark.parametrize(
    ("save", "request_"),
    [
        (side_by_side, {}),
        (side_by_side, {"result": ("CFT", "RBT")}),
        (stacked, {"test_column": "Test"}),
    ],
)
def test_a_test_done_on_the_positives_confirms_them_unasked(tmp_path, save, request_):
    data = figures(save(tmp_path, programme()), **request_)
    assert counts(data) == (12, 400, 0, 0)
    assert by_test(data) == {"RBT": (32, 400), "CFT": (12, 32)}
    assert data["combination"]["tests"] == ["RBT", "CFT"]
    assert "12 of 400" in data["answer"][0]
    assert "37.5%" not in " ".join(data["answer"] + data["warnings"])


def test_a_few_negatives_retested_as_a_check_stay_negative(tmp_path):
    rows = programme()
    for row, result in zip(rows[-6:], ["neg"] * 5 + ["pos"], strict=True):
        row[3] = result
    data = figures(side_by_side(tmp_path, rows), **BOTH)
    assert counts(data) == (12, 400, 0, 0)
    assert warned(data, 'negative to "RBT" but positive to a later test')


def test_a_second_test_on_a_random_part_is_a_test_of_its_own(tmp_path):
    rows = [[*row[:3], row[2] if n % 5 == 0 else ""] for n, row in enumerate(programme())]
    data = figures(side_by_side(tmp_path, rows), **BOTH)
    assert "combination" not in data
    assert by_test(data)["CFT"] == (7, 80)


def test_unconfirmed_positives_are_left_out_and_their_worst_case_is_given(tmp_path):
    data = figures(side_by_side(tmp_path, programme(waiting=8)), **BOTH)
    assert counts(data) == (12, 400, 8, 0)
    assert data["combination"]["if_all_positive"]["estimate"] == pytest.approx(20 / 408)
    assert (
        "were they all positive, the apparent prevalence in the sample would be 4.9%"
        in " ".join(data["answer"])
    )


def test_counts_of_a_screen_and_its_confirmation(tmp_path):
    rows = [["North", 100, 9, 9, 4], ["South", 200, 12, 10, 3]]
    path = save_csv(tmp_path, [["Area", "Sera", "RBT", "Retested", "CFT"], *rows])
    data = figures(path, count_positive=("RBT", "CFT"), count_tested=("Sera", "Retested"))
    assert counts(data) == (7, 298, 2, 0)
    with pytest.raises(InputError, match="takes a row for each animal"):
        figures(path, count_positive=("RBT", "CFT"), count_tested="Sera", combine="any")


def test_among_three_tests_the_confirmation_is_asked_for(tmp_path):
    rows = [[*row, "neg" if row[3] else ""] for row in programme()]
    path = save_csv(tmp_path, [["Farm", "Tag", "RBT", "CFT", "SAT"], *rows])
    request = {"result": ("RBT", "CFT", "SAT")}
    assert '--result "RBT" --result "CFT" --combine' in asked(path, **request).render()
    assert counts(answered(path, "RBT confirmed by CFT", **request)) == (12, 400, 0, 0)


def test_a_confirmation_chosen_alone_gives_no_prevalence(tmp_path):
    path = side_by_side(tmp_path, programme())
    assert asked(path, result="CFT").choices == ("RBT confirmed by CFT", "RBT")
    assert counts(answered(path, "RBT confirmed by CFT", result="CFT")) == (12, 400, 0, 0)
    assert counts(answered(path, "RBT", result="CFT")) == (32, 400, 0, 0)


def test_among_many_tests_a_confirmation_stops_nothing_and_has_no_row(tmp_path):
    rows = [
        [*row, *("neg" if n % k else "pos" for k in (3, 5, 7))] for n, row in enumerate(programme())
    ]
    path = save_csv(tmp_path, [["Farm", "Tag", "RBT", "CFT", "BVD", "IBR", "BLV"], *rows])
    report = report_of(path)
    assert [row[0] for row in report.body.grids[0].rows] == ["RBT", "BVD", "IBR", "BLV"]
    assert warned(
        figures(path), '(12 of 32) is no prevalence. For the confirmed result: --result "RBT"'
    )


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("any", (7, 10, 5, 1)), ("all", (1, 8, 7, 1)), ("confirm", (3, 10, 5, 1))],
)
def test_every_pair_of_results_under_each_rule(tmp_path, rule, expected):
    words = ("pos", "neg", "suspect", "")
    rows = [["F", f"T{a}{b}", x, y] for a, x in enumerate(words) for b, y in enumerate(words)]
    data = figures(side_by_side(tmp_path, rows), **BOTH, combine=rule)
    assert counts(data) == expected
    assert warned(data, "lacked one of the tests: 2") == (rule == "any")


def test_the_procedures_accuracy_is_given_whole_or_follows_from_each_tests(tmp_path):
    path = side_by_side(tmp_path, programme())
    each = figures(path, **BOTH, **EACH)
    whole = figures(path, **BOTH, sensitivity=0.97 * 0.95, specificity=1 - 0.04 * 0.05)
    truth = (12 / 400 - 0.002) / (0.9215 - 0.002)
    assert each["prevalence"]["estimate"] == pytest.approx(truth)
    assert whole["prevalence"]["estimate"] == pytest.approx(truth)
    assert (warned(each, "err independently"), warned(whole, "err independently")) == (True, False)
    assert each["tests"][0]["estimate"] == pytest.approx((32 / 400 - 0.04) / 0.93)
    with pytest.raises(InputError, match='depends on "CFT" too'):
        figures(path, **BOTH, sensitivity="RBT=97", specificity="RBT=96")
    with pytest.raises(InputError, match="or only those of the whole procedure"):
        figures(path, **BOTH, sensitivity=("RBT=97", "92"), specificity=("RBT=96", "99"))


def test_validation_sizes_enter_as_in_the_score_limits(tmp_path):
    """Against a search that moves each of the five shares to its own Wilson limits."""
    shares = [(12, 400), (97, 100), (96, 100), (95, 100), (95, 100)]

    def gap(prevalence, apparent, se1, sp1, se2, sp2):
        false = (1 - sp1) * (1 - sp2)
        return apparent - false - prevalence * (se1 * se2 - false)

    def excess(prevalence):
        stated = [x / n for x, n in shares]
        own, squares = gap(prevalence, *stated), 0
        for place, share in enumerate(shares):
            ends = binomtest(*share).proportion_ci(method="wilson")
            moved = [gap(prevalence, *stated[:place], end, *stated[place + 1 :]) for end in ends]
            squares += max(math.copysign(1, own) * (own - each) for each in moved) ** 2
        return own**2 - squares

    sizes = {"n_se": ("RBT=100", "CFT=100"), "n_sp": ("RBT=100", "CFT=100")}
    found = figures(side_by_side(tmp_path, programme()), **BOTH, **EACH, **sizes)["prevalence"]
    assert found["lower"] == pytest.approx(brentq(excess, 0, 0.03), abs=1e-4)
    assert found["upper"] == pytest.approx(brentq(excess, 0.031, 0.2), abs=1e-4)


@pytest.mark.parametrize("request_", [{"by": "Lot"}, {"exposure": "Lot"}, {"factors": ("Lot",)}])
def test_a_combined_result_feeds_an_analysis_as_a_column_of_its_own_would(tmp_path, request_):
    rows = [[*row, "yes" if n % 3 else "no"] for n, row in enumerate(programme())]
    test = {"sensitivity": 92, "specificity": 99.8, **request_}
    path = save_csv(tmp_path, [["Farm", "Tag", "RBT", "CFT", "Lot"], *rows])
    combined = figures(path, **BOTH, **test)
    final = [[farm, tag, cft or "neg", lot] for farm, tag, _, cft, lot in rows]
    alone = figures(save_csv(tmp_path, [["Farm", "Tag", "Result", "Lot"], *final]), **test)
    for key in ("prevalence", "survey", "herd_prevalence", "groups", "association", "factors"):
        assert combined.get(key) == alone.get(key)
    assert combined["groups"] or "association" in combined or combined["factors"]


def test_one_test_cannot_be_combined(tmp_path):
    with pytest.raises(InputError, match="takes two tests or more"):
        figures(side_by_side(tmp_path, programme()), result="RBT", combine="any")
