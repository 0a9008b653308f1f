"""Sensitivity, specificity and prevalence with no gold standard (Hui & Walter 1980, made Bayesian).

`model` says how likely the results are, `sampler` draws from it and `posterior` decides for how
long. `checks` looks for the ways in which a fit misleads; `result` gives the figures and words.
"""

from misclass_core.stats.latent_class.model import Pattern, Validation
from misclass_core.stats.latent_class.result import (
    METHOD,
    MOST_POPULATIONS,
    MOST_TESTS,
    LatentClass,
    check_test_count,
)

__all__ = [
    "METHOD",
    "MOST_POPULATIONS",
    "MOST_TESTS",
    "LatentClass",
    "Pattern",
    "Validation",
    "check_test_count",
]
