"""Inputs for each template: hard cases first, then seeded ones. A field left out is empty."""

import random

from misclass_core.workbooks import TEMPLATES

# A form that is written with many herds shows their rows; one that is typed into does not.
IN_HIDDEN_ROWS = "Some herds are in hidden rows. They are counted, but do not print."
TEST = {"sensitivity": 0.9, "specificity": 0.99}
COHORT = {"design": "cohort", "misclassified": "outcome"}
SERIES = {"rule": "series"}
ODD_TABLES = [
    [[0, 10], [7, 12]],
    [[9, 0], [7, 12]],
    [[9, 4], [0, 12]],
    [[9, 4], [7, 0]],
    [[10, 0], [0, 12]],
    [[0, 8], [8, 0]],
    [[0, 8], [5, 0]],
    [[0, 10], [1, 999]],
    [[999, 1], [10, 0]],
    [[1, 1], [1, 1]],
    [[6, 2], [1, 4]],
    [[3, 30], [1, 60]],
    [[5100, 4900], [4900, 5100]],
    [[6400, 3600], [3600, 6400]],
]
EMPTY_MARGINS = [[[0, 0], [5, 7]], [[0, 4], [0, 9]], [[12, 0], [0, 0]], [[3, 0], [8, 0]]]


def _classes(*rows):
    return dict(zip(("values", "positives", "negatives"), zip(*rows, strict=True), strict=True))


HARD = {
    "prevalence": [
        {"positives": x, "tested": n, **TEST, **more}
        for x, n in [(0, 30), (1, 100), (2, 2000), (19, 20), (990, 1000), (1, 1), (10**8, 10**9)]
        for more in ({}, {"n_se": 50, "n_sp": 200}, {"sensitivity": 100, "specificity": 1})
    ]
    + [{"positives": 12, "tested": 80}],
    "two_by_two": [
        {"table": table, **COHORT, **more}
        for table in ODD_TABLES
        for more in (
            TEST,
            {"sensitivity": 1, "specificity": 1, "n_se": 30},
            {"design": "case-control", "rr_cases": 2, "rr_controls": 0.5},
        )
    ]
    + [
        {"table": [[10, 90], [30, 70]], **COHORT, "sensitivity": 0.8, "specificity": 0.9},
        {"table": [[80, 20], [30, 70]], **COHORT, "sensitivity": 0.8, "specificity": 0.9},
        {"table": [[10001, 89999], [3000, 7000]], **COHORT, **TEST, "specificity": 0.9, "n_sp": 5},
        *(
            {"table": table, **COHORT, **TEST, "specificity": sp, "misclassified": side}
            for side in ("outcome", "exposure")
            for table, sp in (([[12, 38], [0, 95]], 0.962), ([[3000, 7000], [1010, 8990]], 0.9))
        ),
        {"table": [[30, 170], [18, 22]], **COHORT, "sensitivity": 0.95, "specificity": 0.9},
        {"table": [[91, 607], [206, 2377]], **COHORT, "misclassified": "exposure"}
        | {"sensitivity": 1, "specificity": 0.8},
    ],
    "test_validation": [
        {"table": table, "prevalence": 0.1} for table in ODD_TABLES + EMPTY_MARGINS
    ],
    "paired": [{"table": table} for table in ODD_TABLES + EMPTY_MARGINS],
    "herds": [
        {"positives": [0, 0, 20, 990, 5], "tested": [10, 2000, 20, 1000, 500], **TEST},
        {"positives": [3, None, 9, "x", 2.5, 4, 1], "tested": [40, None, 8, 9, 9, None, 7], **TEST},
        {"names": ["=1+1", "No counts"], "positives": [1], "tested": [5000], **TEST},
        {"positives": range(200), "tested": [250] * 200, **TEST, "n_se": 40, "n_sp": 90},
        {"positives": [0] * 6, "tested": [30] * 6, **TEST},
        {"positives": [0] * 6, "tested": [900] * 6, **TEST, "specificity": 0.9},
        {"positives": [1, 1, 1, 1, 4], "tested": [10, 10, 10, 10, 40], **TEST},
        {"positives": [0, 0, 0, 31, 0, 1, 0], "tested": [40] * 7, **TEST, "n_sp": 50},
        {"positives": [30, 30, 28, 2, 30], "tested": [30] * 5, **TEST, "n_se": 50},
        {"positives": [0] * 6, "tested": [10] * 6, "herd_sizes": [2000] + [20] * 5, **TEST},
        {"positives": [9, 1, 0, 4, 2, 7, 1], "tested": [30] * 7, **TEST, "n_sp": 90}
        | {"herd_sizes": [900, 30, 29, 55, 140, 61, 300]},
    ],
    "cutoff": [
        _classes((1, 0, 5), (2, 7, 0)),
        _classes((1, 7, 0), (2, 0, 5)),
        _classes((1, 3, 3), (2, 4, 4), (3, 1, 1)),
        _classes((3, 5, 0), (1, 0, 5), (2, 2, 2), (4, 0, 0)),
        _classes((-1.5, 1, 4), (0, 0, 6)) | {"cost_ratio": 50},
        _classes((10, 1, 9), (None, None, None), (20, 4, 3), (40, 9, 1)),
        _classes(*((2**power, power, 16 - power) for power in range(16))),
    ],
    "planning": [
        {**TEST, **SERIES, "design_prevalence": 0.07, "population": 100},
        {**TEST, **SERIES, "design_prevalence": 0.01, "population": 20, "sensitivity": 0.5},
        {**TEST, **SERIES, "design_prevalence": 0.5, "cutpoint": 40},
        {**TEST, **SERIES, "design_prevalence": 0.000001, "cleared": 0.95},
        {**TEST, **SERIES, "design_prevalence": 0.1, "cleared": 0.95, "specificity": 1},
        {**TEST, **SERIES, "expected": 0.01, "precision": 0.1, "population": 1},
        {**TEST, **SERIES, "expected": 0.2, "precision": 0.01, "population": 200},
        {"sensitivity": 1, "specificity": 1, **SERIES, "design_prevalence": 0.1, "tested": 5},
        *(
            {**TEST, **SERIES, "design_prevalence": 0.1, "reactors": reactors, "tested": tested}
            | more
            for reactors, tested in [(0, 1), (0, 60), (3, 60), (9, 300), (12, 60), (5, 5)]
            for more in (
                {},
                {"population": 300},
                {"population": 10**9, "sensitivity": 1, "specificity": 1},
            )
        ),
        {**TEST, **SERIES, "design_prevalence": 0.2, "reactors": 90, "tested": 400}
        | {"population": 5000},
        {**TEST, "rule": "parallel", "sensitivity_2": 80, "specificity_2": 100},
    ],
}


class _Dice(random.Random):
    def perhaps(self, value):
        return value if self.random() < 0.5 else None

    def rate(self):
        tenths = self.randint(700, 1000)
        return tenths / self.choice([1000, 1000, 10])

    def share(self):
        return self.randint(1, 600) / 1000

    def table(self):
        most = self.choice([6, 40, 400, 5000])
        table = [[self.randint(1, most) for _ in range(2)] for _ in range(2)]
        if self.random() < 0.2:
            table[self.randint(0, 1)][self.randint(0, 1)] = 0
        return table

    def accuracy(self):
        return {"sensitivity": self.rate(), "specificity": self.rate()}

    def validated(self):
        sizes = {size: self.perhaps(self.randint(10, 500)) for size in ("n_se", "n_sp")}
        return self.accuracy() | sizes

    def prevalence(self):
        tested = self.randint(1, self.choice([20, 300, 100_000]))
        return {"tested": tested, "positives": self.randint(0, tested), **self.validated()}

    def two_by_two(self):
        admission = {"rr_cases": self.randint(1, 40) / 10, "rr_controls": self.randint(1, 40) / 10}
        return {
            "table": self.table(),
            "design": self.choice(["cohort", "cross-sectional", "case-control"]),
            "misclassified": self.choice(["outcome", "exposure"]),
            "sensitivity_2": self.perhaps(self.rate()),
            "specificity_2": self.perhaps(self.rate()),
            **self.validated(),
            **(self.perhaps(admission) or {}),
        }

    def test_validation(self):
        return {"table": self.table(), "prevalence": self.perhaps(self.share())}

    def paired(self):
        return {"table": self.table()}

    def herds(self):
        tested = [self.randint(1, 300) for _ in range(self.randint(1, 12))]
        positives = [self.randint(0, size) for size in tested]
        return {"positives": positives, "tested": tested, **self.validated()}

    def cutoff(self):
        values = self.sample(range(-20, 200), self.randint(2, 16))
        rows = [(value / 8, self.randint(0, 9), self.randint(0, 9)) for value in values[2:]]
        rows += [(values[0] / 8, 3, 1), (values[1] / 8, 1, 2)]
        costs = {"cost_ratio": self.randint(1, 30) / 10, "prevalence": self.share()}
        return _classes(*rows) | {name: self.perhaps(value) for name, value in costs.items()}

    def planning(self):
        tested = self.perhaps(self.randint(1, 300))
        return {
            **self.accuracy(),
            "reactors": tested and self.perhaps(min(self.randint(0, 12), tested)),
            "population": self.perhaps(self.randint(300, 5000)),
            "expected": self.share(),
            "precision": self.randint(1, 20) / 100,
            "design_prevalence": self.share(),
            "tested": tested,
            "cutpoint": self.perhaps(self.randint(1, 4)),
            "sensitivity_2": self.rate(),
            "specificity_2": self.rate(),
            "per_herd": self.randint(1, 60),
            "icc": self.randint(0, 50) / 100,
            "cleared": self.choice([None, 0.9, 0.95, 99]),
            "rule": self.choice(["series", "parallel"]),
        }


def completed(name, values):
    """Every input, with lists as rows. Labels keep their example."""
    inputs = {}
    for item in TEMPLATES[name].inputs:
        value = values.get(item.name)
        if item.rows and value is not None:
            value = [[cell] for cell in value]
        if item.name in values or not item.name.startswith(("row_", "column_")):
            inputs[item.name] = value
    return inputs


def scenarios(name, seeded):
    dice = _Dice(name)
    drawn = [
        getattr(dice, name)() | {"confidence": dice.choice([None, 0.9, 0.95, 99])}
        for _ in range(seeded)
    ]
    return [completed(name, values) for values in HARD[name] + drawn]


def emptied(name):
    return dict.fromkeys(item.name for item in TEMPLATES[name].inputs)


# Changes to a template's example, and what the prompt must then say.
FAULTS = {
    "prevalence": [
        ({"tested": None}, "Fill in: Animals tested"),
        ({"positives": " "}, "Fill in: Animals positive"),
        ({"positives": "twenty"}, "Animals positive: type a whole number"),
        ({"positives": 2.5}, "Animals positive: type a whole number"),
        ({"positives": -1}, "Animals positive: type a whole number"),
        ({"tested": 0}, "Animals tested: type a whole number, 1 or more"),
        ({"tested": 2e9}, "Animals tested: type a whole number"),
        ({"positives": 121}, "more animals positive than tested"),
        ({"sensitivity": 5}, "Sensitivity: type a percentage"),
        ({"specificity": "0,99"}, "Specificity: type a percentage"),
        ({"sensitivity": 0.7, "specificity": 0.3}, "no better than chance"),
        ({"confidence": 0.05}, "Confidence level: type a percentage from 50%"),
        ({"confidence": 1}, "Confidence level: type a percentage from 50%"),
        ({"n_se": 0}, "Known positives in the validation: type a whole number"),
        ({"n_se": 1, "specificity": 0.3}, "validation study is too small"),
        ({"specificity": None}, "Fill in both “Sensitivity” and “Specificity”"),
        ({"sensitivity": None, "specificity": None, "n_sp": 9}, "Fill in: Sensitivity"),
        ({"method": "guess"}, "Method: choose from the list"),
        ({"method": "wilson", "n_sp": 80}, "cannot use the validation sizes"),
    ],
    "two_by_two": [
        ({"table": [[1, 2], [None, 4]]}, "Fill in all four counts"),
        ({"table": [[1, 2], [3, "4"]]}, "Counts: type a whole number"),
        *(({"table": table}, "nothing to compare") for table in EMPTY_MARGINS),
        ({"design": None}, "Fill in: Study design"),
        ({"misclassified": 1}, "The test measures: choose from the list"),
        ({"specificity": None}, "Fill in both “Sensitivity” and “Specificity”"),
        ({"sensitivity": None, "specificity": None, "n_se": 9}, "Fill in: Sensitivity"),
        ({"specificity_2": 0.1}, "no better than chance"),
        ({"rr_cases": 2}, "or neither"),
        ({"rr_cases": 2, "rr_controls": 0}, "type a number above 0"),
    ],
    "test_validation": [
        ({"table": [[0, 0], [0, 0]]}, "no animals"),
        ({"table": [[-1, 2], [3, 4]]}, "Counts: type a whole number"),
        ({"prevalence": 20}, "above 0% and below 100%"),
    ],
    "paired": [
        ({"table": [[0, 0], [0, 0]]}, "no animals"),
        ({"table": [[1, "b"], [3, 4]]}, "Counts: type a whole number"),
    ],
    "herds": [
        ({"positives": [[9]], "tested": [[3]], "names": None}, "Fill in the list"),
        ({"positives": [[1], [1]], "tested": [[1e9], [9]], "names": None}, "add up to more"),
        (
            {"positives": [[1], [1]], "tested": [[9], [9]], "herd_sizes": [[40]], "names": None},
            "size of every herd",
        ),
        ({"sensitivity": "high"}, "Sensitivity: type a percentage"),
        ({"specificity": 0.1}, "no better than chance"),
    ],
    "cutoff": [
        *(
            ({k: [[x] for x in column] for k, column in _classes(*rows).items()}, prompt)
            for rows, prompt in [
                ([(1, 2, 3), ("1:80", 2, 3)], "Class 2 needs a number"),
                ([(1, 2, None), (2, 2, 3)], "Class 1 needs a number"),
                ([(1.5, 2, 3), (2, 1, 1), (1.5, 2, 3)], "1.5 is in more than one row"),
                ([(1, 2, 0), (2, 5, 0)], "both truly positive and truly negative"),
                ([(1, 2, 3), (2, 0, 0)], "at least two classes"),
            ]
        ),
        ({"cost_ratio": 0}, "type a number above 0"),
    ],
    "planning": [
        ({"precision": None}, "or neither"),
        ({"icc": None}, "or neither"),
        ({"icc": 15}, "a number from 0 to 1"),
        ({"precision": 5}, "from 0.01% to 50%"),
        ({"specificity_2": 0.02}, "no better than chance"),
        ({"design_prevalence": None, "tested": 9}, "Fill in: Design prevalence (lowest to detect)"),
        ({"design_prevalence": 1}, "above 0% and below 100%"),
        ({"reactors": 3}, "Fill in: Animals tested in a herd"),
        ({"reactors": 61, "tested": 60}, "more animals positive than tested"),
        ({"population": 50, "tested": 51}, "more animals tested than there are"),
        (emptied("planning") | TEST | SERIES, "Fill in at least one part"),
    ],
}
