"""A test's values: a histogram with the cut-off on it, and the geometric mean of titres."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from statistics import geometric_mean

from misclass_core.messages import Message
from misclass_core.phrases import Text, shortened
from misclass_core.reports.combining import result_of
from misclass_core.reports.document import Bin, Figure, Grid, Histogram, Section
from misclass_core.reports.sections.findings import RESULT_WORDS
from misclass_core.sheets import TestRecords
from misclass_core.sheets.results.measures import TITRE_FORMS, Cutoff, Measure

_FEWEST_DRAWN = 5
_MOST_BINS = 14
_OUTLYING = 0.01  # this share at each end may join the outer bins
_Tally = Counter[tuple[Measure | None, str]]  # of animals, by their value and result
_Placing = tuple[Callable[[Measure], int], Callable[[int], Text], range]


def values_section(test: TestRecords) -> Section:
    tally: _Tally = Counter()
    alike = Counter((r.measure, r.counts) for r in test.records) if test.cutoff else {}
    for (measure, counts), times in alike.items():
        if (result := result_of(counts)) and (measure or counts.tested):
            tally[measure, result] += times * sum(counts)
    measures = Counter({m: n for (m, _), n in tally.items() if m})
    if not (measures and test.cutoff):
        return Section()
    are_titres = _are_titres(set(measures), test.cutoff)
    section = _mean_titre(test.name, tally) if are_titres else Section()
    if measures.total() >= _FEWEST_DRAWN:
        few = are_titres and len(measures) <= _MOST_BINS
        placing = (_each_titre if few else _even_steps)(measures, test.cutoff)
        section.charts.append(_histogram(test, test.cutoff, tally, placing, are_titres=are_titres))
    return section


def _are_titres(measures: set[Measure], cutoff: Cutoff) -> bool:
    """Written as such, or bare dilutions: 0, 100, 200, 400."""
    if any(each.form in TITRE_FORMS for each in (*measures, cutoff.limit)):
        return True
    values = {each.value for each in measures if each.value > 0 and not each.sign}
    are_doubled = all(v >= 2 and math.log2(v / min(values)).is_integer() for v in values)
    return len(values) > 2 and are_doubled and cutoff.high_is_positive


def _mean_titre(name: str, tally: _Tally) -> Section:
    positives = Counter(
        {m: n for (m, r), n in tally.items() if m and m.value > 0 and r == "positive"}
    )
    if not positives:
        return Section(data={"geometric_mean": None})
    mean = geometric_mean(each.value for each in positives.elements())
    shown = Measure(round(mean, 1 if mean < 10 else None), form="titre").written("")
    header = [
        Message("Titres of the positives"),
        Message("With a titre"),
        Message("Geometric mean"),
    ]
    grid = Grid(header, [[name, Figure(positives.total(), "count"), shown]])
    at_limit = Message("In the geometric mean, a titre written with > or < counts as its limit.")
    return Section(
        grids=[grid],
        methods=[at_limit] * any(each.sign for each in positives),
        data={"geometric_mean": mean},
    )


def _each_titre(measures: Counter[Measure], cutoff: Cutoff) -> _Placing:
    """A dilution that no animal had keeps its place, where the series doubles."""

    def rank(measure: Measure) -> float:
        return next(end for end in measure.extremes() if math.isfinite(end))

    titres = {rank(each): each for each in measures}
    exact = {each.value for each in measures if each.value > 0 and not each.sign} or {1.0}
    series = {min(exact) * 2**n for n in range(_MOST_BINS) if min(exact) * 2**n <= max(exact)}
    titres = {value: Measure(value) for value in series if exact <= series} | titres
    sides = {at: _is_above(each, cutoff) for at, each in titres.items()}
    places = {at: n - [*sides.values()].count(False) for n, at in enumerate(sorted(titres))}
    labels = {
        places[at]: each._replace(form="titre" if each.value else "").written(each.sign)
        for at, each in titres.items()
    }
    return lambda m: places[rank(m)], labels.__getitem__, range(min(labels), max(labels) + 1)


def _is_above(measure: Measure, cutoff: Cutoff) -> bool:
    return (cutoff.classify(measure) == "positive") == cutoff.high_is_positive


def _even_steps(measures: Counter[Measure], cutoff: Cutoff) -> _Placing:
    """Counted from the cut-off, so that no bin lies across it."""
    values, origin = sorted(each.value for each in measures.elements()), cutoff.limit.value
    outlying = int(_OUTLYING * len(values))
    low, high = min(values[outlying], origin), max(values[-1 - outlying], origin)
    least = (high - low or abs(origin) or 1) / (_MOST_BINS - 2)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if unit * factor >= least)

    def steps_to(value: float) -> int:
        return math.floor(round((value - origin) / step, 9))

    places = range(min(steps_to(low), -1), steps_to(high) + 1)

    def place(measure: Measure) -> int:
        own = min(max(steps_to(measure.value), places[0]), places[-1])
        return max(own, 0) if _is_above(measure, cutoff) else min(own, -1)

    def label(place: int) -> Text:
        start, end = (round(origin + step * n, 12) for n in (place, place + 1))
        if place == places[0] and values[0] < start:
            return Measure(end).written("<")
        if place == places[-1] and values[-1] >= end:
            return Measure(start).written("≥")
        start = max(start, 0) if values[0] >= 0 < end else start
        return Message("{start:given}–{end:given}", start=start, end=end)

    return place, label, places


def _histogram(
    test: TestRecords, cutoff: Cutoff, tally: _Tally, placing: _Placing, *, are_titres: bool
) -> Histogram:
    """Place 0 is the first above the cut-off. Results in words stand at the two ends."""
    place, label, places = placing
    found: dict[int, Counter[str]] = defaultdict(Counter, {n: Counter() for n in places})
    for (measure, result), animals in tally.items():
        is_above = (result == "positive") == cutoff.high_is_positive
        beyond = max(places.stop, 0) if is_above else min(places.start, 0) - 1
        found[place(measure) if measure else beyond][result] += animals
    bins = [
        Bin(
            label(n) if n in places else RESULT_WORDS[next(iter(results))],
            results.total(),
            max(results, key=results.__getitem__, default="negative"),
        )
        for n, results in sorted(found.items())
    ]
    return Histogram(
        Message("{test}: number of animals at each value", test=shortened(test.name)),
        Message("Titre") if are_titres else Message("Value"),
        bins,
        sum(n < 0 for n in found),
        Message("Positive: {rule}", rule=cutoff.rule),
    )
