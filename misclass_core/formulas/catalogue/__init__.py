"""Every worksheet function, declared once. Each host derives its functions and help from here."""

from misclass_core.formulas.catalogue import (
    comparison,
    correction,
    cutoffs,
    diagnosis,
    latent_class,
    planning,
    prevalence,
    programmes,
    significance,
    surveys,
    two_tests,
)
from misclass_core.formulas.function import WorksheetFunction

CATALOGUE: dict[str, WorksheetFunction] = {
    function.name: function
    for topic in (
        prevalence,
        correction,
        comparison,
        surveys,
        programmes,
        significance,
        diagnosis,
        two_tests,
        latent_class,
        cutoffs,
        planning,
    )
    for function in topic.FUNCTIONS
}
