"""What the worksheet functions give for a template's inputs, asked without the template's help."""

import pytest

from misclass_core.formulas import CATALOGUE
from misclass_core.formulas.outputs import is_failure

NOTHING_SHOWN = ("–", "")
WITHHELD = "#UNDEFINED: the form leaves this out"
TABULATED = [0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9]


def call(function, *cells):
    return CATALOGUE[function](*cells)


def _with_limits(field, function, before, after, measure=None):
    ends = ("lower", "upper")
    outputs = [measure, *(f"{measure}.{end}" for end in ends)] if measure else ["estimate", *ends]
    stem = field.removesuffix("estimate") if field.endswith("estimate") else f"{field}_"
    fields = [field, *(stem + end for end in ends)]
    return {
        name: call(function, *before, output, *after)
        for name, output in zip(fields, outputs, strict=True)
    }


def _true_prevalence(field, positives, tested, v):
    before = (positives, tested, v["sensitivity"], v["specificity"])
    after = (v.get("method"), v["confidence"], v["n_se"], v["n_sp"])
    return _with_limits(field, "CORRECT_PREV", before, after)


def prevalence(v):
    survey = (v["positives"], v["tested"])
    wilson = _with_limits("apparent", "CORRECT_PREV", (*survey, 1, 1), (None, v["confidence"]))
    return _true_prevalence("estimate", *survey, v) | wilson


def herds(v):
    counts = [[cell for [cell] in v[name] or []] for name in ("positives", "tested", "herd_sizes")]
    listed = list(zip(*(column + [None] * (200 - len(column)) for column in counts), strict=True))
    rows = [
        _true_prevalence("estimate", x, n, v) if (x or n) and not (size and size < n) else {}
        for x, n, size in listed
    ]
    used = [h for h, row in zip(listed, rows, strict=True) if row and not is_failure(row["lower"])]
    positives, tested, sizes = (
        None if None in column else [[count] for count in (*column, sum(column))]
        for column in zip(*used, strict=True)
    )
    pooled = _true_prevalence("pooled_estimate", positives[-1][0], tested[-1][0], v)
    before = (positives, tested, v["sensitivity"], v["specificity"])
    after = (v["confidence"], v["n_se"], v["n_sp"], sizes)
    region = _with_limits("region_estimate", "SURVEY_PREV", before, after)
    region["design_effect"] = call("SURVEY_PREV", *before, "design_effect", *after)
    region |= _with_limits("herd_prevalence", "HERD_PREV", before, after)
    pooled |= region if len(used) >= 5 else dict.fromkeys(region, WITHHELD)
    fields = ("estimate", "lower", "upper")
    return pooled | {field: [[row.get(field, WITHHELD)] for row in rows] for field in fields}


def two_by_two(v):
    table, conf = v["table"], v["confidence"]
    (a, b), (c, d) = table
    se, sp = (
        v[name] if v[f"{name}_2"] is None else [[v[name], v[f"{name}_2"]]]
        for name in ("sensitivity", "specificity")
    )
    true = call("CORRECT_TABLE", table, se, sp, v["misclassified"])
    found = {
        "fisher_p": call("FISHER_EXACT", table),
        "yates_p": call("CHI_SQUARE", table),
        "p": call("TEST_2X2", table),
        "corrected_table": true if isinstance(true, list) else [[true] * 2] * 2,
        "af_population": call("TWO_BY_TWO", table, "af_population", v["design"]),
    }
    for name in ("odds_ratio", "risk_ratio", "risk_diff"):
        after = (v["misclassified"], conf, v["n_se"], v["n_sp"])
        found |= _with_limits(
            f"{name}_corrected", f"{name.upper()}_CORRECTED", (table, se, sp), after
        )
    for name in (
        "odds_ratio",
        "risk_ratio",
        "risk_diff",
        "risk_exposed",
        "risk_unexposed",
        "af_exposed",
    ):
        found |= _with_limits(name, "TWO_BY_TWO", [table], (v["design"], conf), name)
    admission = (table, v["rr_cases"], v["rr_controls"])
    found |= _with_limits("odds_ratio_hospital", "ODDS_RATIO_HOSPITAL", admission, [conf])
    withheld = ("risk_",) * (v["design"] == "case-control") + ("af_",) * (a * d < b * c)
    return {name: WITHHELD if name.startswith(withheld) else x for name, x in found.items()}


def test_validation(v):
    table, conf = v["table"], v["confidence"]
    found = _with_limits("kappa", "KAPPA", [table], [conf])
    for name in (
        "sensitivity",
        "specificity",
        "ppv",
        "npv",
        "accuracy",
        "lr_pos",
        "lr_neg",
        "youden",
    ):
        found |= _with_limits(name, "DIAG_TEST", [table], (None, conf), name)
    test = (found["sensitivity"], found["specificity"])
    for output in ("ppv", "npv"):
        field = v["prevalence"]
        found[f"field_{output}"] = (
            call("PREDICTIVE_VALUE", field, *test, output) if field else WITHHELD
        )
        found[f"by_prevalence_{output}"] = [
            [call("PREDICTIVE_VALUE", share, *test, output)] for share in TABULATED
        ]
    return found


def paired(v):
    table, conf = v["table"], v["confidence"]
    return {
        **_with_limits("kappa", "KAPPA", [table], [conf]),
        **_with_limits("agreement", "KAPPA", [table], [conf], "agreement"),
        **_with_limits("discordant", "MCNEMAR", [table], (None, conf), "discordant"),
        "pabak": call("KAPPA", table, "pabak"),
        "statistic": call("MCNEMAR", table, "statistic"),
        "p": call("MCNEMAR", table),
        "exact_p": call("MCNEMAR", table, "p", "exact"),
    }


def cutoff(v):
    size = len(v["values"])
    before = (v["values"] * 2, [[1]] * size + [[0]] * size)
    after = (v["cost_ratio"], v["prevalence"], v["positives"] + v["negatives"], v["confidence"])
    found = {"cutoff": call("BEST_CUTOFF", *before, "cutoff", *after)}
    for name in ("sensitivity", "specificity", "auc"):
        found |= _with_limits(name, "BEST_CUTOFF", before, after, name)
    return found


def planning(v):
    test, after = (v["sensitivity"], v["specificity"]), (None, v["confidence"], v["population"])
    design, second = v["design_prevalence"], (v["sensitivity_2"], v["specificity_2"])
    size = call("SAMPLE_SIZE_DETECT", design, test[0], *after) if design else WITHHELD
    found = {"size_detection": size, "size_prevalence": WITHHELD}
    if v["expected"]:
        found["size_prevalence"] = call(
            "SAMPLE_SIZE_PREV", v["expected"], v["precision"], *test, *after
        )
    in_herds = (v["expected"], v["precision"], *test, v["per_herd"], v["icc"])
    for output in ("herds", "animals"):
        found[f"size_{output}"] = call("SAMPLE_SIZE_HERDS", *in_herds, output, v["confidence"])
    for output in ("size", "cutpoint"):
        plan = call("SAMPLE_SIZE_FREEDOM", design, *test, output, *after[1:], v["cleared"])
        found[f"{output}_freedom"] = plan if v["cleared"] else WITHHELD
    for output in ("p_diseased", "p_free"):
        cells = (v["reactors"], v["tested"], design, *test, output, *after[1:])
        found[output] = WITHHELD if v["reactors"] is None else call("FREEDOM_TEST", *cells)
    tested = v["tested"] or size
    for output in ("sensitivity", "specificity"):
        herd = call("HERD_TEST", tested, design, *test, output, v["cutpoint"])
        found[f"herd_{output}"] = herd if is_failure(tested) or tested <= 100_000 else WITHHELD
        found[f"combined_{output}"] = call("COMBINE_TESTS", *test, *second, output, v["rule"])
    return found


EXPECTED = {
    function.__name__: function
    for function in (prevalence, herds, two_by_two, test_validation, paired, cutoff, planning)
}


def cells_of(value):
    return [cell for row in value for cell in row] if isinstance(value, list) else [value]


def _left_to_the_addin(inputs, results, expectations):
    """The fields that a form's own formulas may lack."""
    if "plan for freedom needs the misclass add-in" in results["sentence"]:
        size = expectations["size_freedom"]
        assert inputs["population"] or is_failure(size) or size > 1000
        yield from ("size_freedom", "cutpoint_freedom")
    if "verdict on so many animals needs" in results["sentence"]:
        assert inputs["population"]
        assert inputs["reactors"] >= 4
        yield from ("p_diseased", "p_free")
    if results.get("herd_prevalence") in NOTHING_SHOWN:
        yield from (field for field in expectations if field.startswith("herd_prevalence"))


def assert_matches(name, inputs, results, *, with_addin=False):
    """A number agrees to 1e-9 of its size. Where the core has none, the form shows none."""
    expectations = EXPECTED[name](inputs)
    if not with_addin:
        expectations |= dict.fromkeys(_left_to_the_addin(inputs, results, expectations), WITHHELD)
    for field, expected in expectations.items():
        for wanted, shown in zip(cells_of(expected), cells_of(results[field]), strict=True):
            if is_failure(wanted):
                assert shown in NOTHING_SHOWN, (field, inputs, wanted)
            elif wanted == "Inf":
                assert shown == wanted, (field, inputs)
            else:
                # A p-value has no rounding error to excuse, until it underflows.
                floor = 1e-280 if field.endswith("p") else 1e-12
                assert shown == pytest.approx(wanted, rel=1e-9, abs=floor), (field, inputs)
