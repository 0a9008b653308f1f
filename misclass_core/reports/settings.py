"""Reading typed settings by the rules of the worksheet functions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from misclass_core.formulas import kinds
from misclass_core.formulas.argument import Argument
from misclass_core.formulas.cells import is_empty
from misclass_core.formulas.kinds import Kind
from misclass_core.messages import InputError, Message
from misclass_core.phrases import all_quoted, quoted, sentences
from misclass_core.reports.request import Combine, Request
from misclass_core.sheets import Reading
from misclass_core.sheets.cells.sheet import text_of
from misclass_core.sheets.choices import by_test, flag_of
from misclass_core.stats.accuracy import Accuracy
from misclass_core.stats.association import Design
from misclass_core.stats.costs import Costs
from misclass_core.stats.measure import DEFAULT_CONF
from misclass_core.stats.prevalence import Method
from misclass_core.stats.procedure import procedure_of

_ACCURACY = ("sensitivity", "specificity", "n_se", "n_sp")


class Settings:
    """The fields of a request, or the inputs of a template, which have the same names."""

    def __init__(self, values: Mapping[str, Any], procedure: Accuracy | None = None) -> None:
        self.values = values
        self._procedure = procedure  # of several tests, in place of any accuracy in `values`

    def required(self, name: str, kind: Kind) -> Any:
        return Argument(name, kind, "").read(self.values.get(name))

    def optional(self, name: str, kind: Kind, default: Any = None) -> Any:
        return self.required(name, kind) if self.has(name) else default

    def text(self, name: str) -> str:
        value = self.values.get(name)
        return "" if value is None else text_of(value if isinstance(value, float) else str(value))

    def has(self, *names: str) -> bool:
        """Whether these were given; they only make sense together."""
        given = [name for name in names if not is_empty(self.values.get(name))]
        if 0 < len(given) < len(names):
            absent = next(name for name in names if name not in given)
            raise InputError(
                Message(
                    "{given} was given without {absent}. Give both, or neither.",
                    given=given[0],
                    absent=absent,
                )
            )
        return bool(given)

    @property
    def conf(self) -> float:
        return float(self.optional("confidence", kinds.CONFIDENCE, DEFAULT_CONF))

    @property
    def method(self) -> Method | None:
        method: Method | None = self.optional("method", kinds.one_of(Method))
        return method

    @property
    def design(self) -> Design:
        design: Design = self.optional("design", kinds.one_of(Design), "cross-sectional")
        return design

    @property
    def design_prevalence(self) -> float:
        return float(self.required("design_prevalence", kinds.SHARE_INSIDE))

    @property
    def costs(self) -> Costs:
        usual = Costs()
        return Costs(
            self.optional("cost_ratio", kinds.POSITIVE, usual.cost_ratio),
            self.optional("prevalence", kinds.SHARE_INSIDE, usual.prevalence),
        )

    @property
    def test(self) -> Accuracy:
        return self._procedure or Accuracy(
            self.required("sensitivity", kinds.RATE),
            self.required("specificity", kinds.RATE),
            self.optional("n_se", kinds.SIZE),
            self.optional("n_sp", kinds.SIZE),
        )

    @property
    def test_if_given(self) -> Accuracy | None:
        is_needed = self.has("sensitivity", "specificity") or self.has("n_se") or self.has("n_sp")
        return self.test if is_needed else self._procedure


def settings_by_test(request: Request, reading: Reading) -> list[Settings]:
    """One sensitivity and specificity are never applied to several tests."""
    tests = reading.test_names
    given = {name: by_test(getattr(request, name), tests) for name in (*_ACCURACY, "direction")}
    for name in _ACCURACY if len(tests) > 1 else ():
        if None in given[name]:
            raise _needs_a_name(name, str(given[name][None]), reading)
    settings = []
    for test in tests:
        own = {name: values.get(test, values.get(None)) for name, values in given.items()}
        settings.append(Settings(vars(request) | own))
        try:
            settings[-1].test_if_given  # noqa: B018 - read now, so that a fault names its test
        except InputError as error:
            if len(tests) == 1:
                raise
            opening = Message("{test}:", test=quoted(test))
            raise InputError(sentences(opening, error.reason)) from error
    return settings


def settings_of_procedure(
    request: Request, reading: Reading, rule: Combine
) -> tuple[Settings, list[Settings]]:
    """Those of the whole and of each test. A figure that names no test is the whole's."""
    given = {name: by_test(getattr(request, name), reading.test_names) for name in _ACCURACY}
    bare = {name: values.get(None) for name, values in given.items()}
    values = vars(request) | bare | {"direction": None}
    if all(own.keys() <= {None} for own in given.values()):
        method = None if request.sensitivity else request.method  # it may need their accuracy
        without = replace(
            request, sensitivity=None, specificity=None, n_se=None, n_sp=None, method=method
        )
        return Settings(values), settings_by_test(without, reading)
    way_out = Message(
        "Give the sensitivity and specificity of every test by its name, or only those of the "
        "whole procedure, with no name."
    )
    if any(None in own for own in given.values()):
        raise InputError(way_out)
    each = settings_by_test(request, reading)
    if lacking := [
        n for n, own in zip(reading.test_names, each, strict=True) if not own.test_if_given
    ]:
        problem = Message("The combined result depends on {test} too.", test=quoted(lacking[0]))
        raise InputError(sentences(problem, way_out))
    joined = procedure_of(
        [own.test for own in each], "parallel" if rule == "any" else "series", each[0].conf
    )
    return Settings(values, joined), each


def _needs_a_name(field: str, value: str, reading: Reading) -> InputError:
    tests = all_quoted(reading.test_names)
    problem = Message("There are several tests ({tests}).", tests=tests)
    if column := reading.columns.get("test"):
        problem = Message(
            "Column {column} names several tests ({tests}).", column=quoted(column), tests=tests
        )
    way_out = Message(
        'Each has its own sensitivity and specificity, so name it, as in {flag} "{test}={value}".',
        flag=flag_of(field),
        test=reading.test_names[0],
        value=value,
    )
    return reading.ask_for_one_test(sentences(problem, Message("Which is meant?")), way_out)
