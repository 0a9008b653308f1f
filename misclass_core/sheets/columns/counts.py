"""Telling a table of counts from a list of animals, and finding its columns."""

from misclass_core.messages import InputError, Message
from misclass_core.sheets.cells.sheet import Cell, Row, folded
from misclass_core.sheets.choices import Choices
from misclass_core.sheets.columns.count_evidence import ROWS_COMPARED, Pair, WholeNumbers
from misclass_core.sheets.columns.count_questions import (
    ask_for_pair,
    ask_for_positives,
    ask_for_size,
    ask_for_weight,
    refuse_fractions,
    refuse_groups_in_columns,
)
from misclass_core.sheets.columns.identity import is_headed_as_animal
from misclass_core.sheets.columns.layout import BY_HEADING, Layout
from misclass_core.sheets.columns.tests import is_measure, result_candidates
from misclass_core.sheets.tables.table import Table
from misclass_core.sheets.vocabulary import headings
from misclass_core.sheets.vocabulary.words import is_result_word

_MOST_SPARED = 6
_GIVE_PAIRS = Message(
    "Give each --count-positive one --count-tested or --count-negative, and leave out --result."
)


class CountFinder:
    def __init__(self, table: Table, layout: Layout, choices: Choices) -> None:
        self._table, self._layout, self._choices = table, layout, choices
        self._numbers = WholeNumbers(table, layout)

    def find(self) -> bool:
        """True if the rows are groups, with positives beside animals tested or negatives."""
        layout, choices = self._layout, self._choices
        if choices.rows == "animals" and layout.all("positives", "tested", "negatives"):
            raise InputError(Message("--rows animals contradicts the --count flags. Keep one."))
        if choices.rows == "animals" or (layout.results and not layout.has_counts):
            return False
        if not layout.has_counts:
            is_told = choices.rows == "counts" or layout.all("tested", "negatives")
            if not (self._find_positives() or is_told):
                return False
            if not layout.has_counts and self._has_results:
                return False  # the rows are counted by `check_list`
            if not layout.has_counts:
                raise ask_for_positives(
                    self._table, self._numbers.apart_from(*layout.all("tested", "negatives"))
                )
        self._find_partners()
        return True

    def check_list(self) -> None:
        """Results have been found or given. Could a row still stand for more than one animal?"""
        layout = self._layout
        if self._choices.rows == "animals":
            return
        if layout.all("negatives"):
            raise InputError(_GIVE_PAIRS)
        if (given := layout.one("tested")) is not None:
            layout.change(given, "tested", "weight")
            return
        for result in layout.results:
            refuse_fractions(self._table, result)
            if pairs := self._pairs_with(result):
                raise ask_for_pair(self._table, self._layout, pairs)
        if weights := [column for column in self._numbers.whole if self._may_be_weight(column)]:
            refuse_groups_in_columns(self._table, layout.results[0], weights, self._numbers)
            if len(weights) > 1 or not self._is_plain_weight(weights[0]):
                raise ask_for_weight(self._table, weights)
            layout.assign(weights[0], "weight", BY_HEADING)
        elif self._choices.rows == "counts":
            raise ask_for_size(self._table, layout)

    def _find_positives(self) -> bool:
        """By the headings if they are clear. Raises the question if counts are only likely."""
        table, layout, numbers = self._table, self._layout, self._numbers
        named = [column for column in numbers.named_positives if numbers.named_partners(column)]
        is_told = self._choices.rows == "counts"
        if named and not is_told and (self._has_words or self._has_specimens):
            raise ask_for_pair(table, layout, numbers.pairs(named))
        if named:
            partner = numbers.named_partners(named[0])[0].other
            others = (
                c for c in numbers.countable if c != partner and numbers.is_within(c, partner)
            )
            if len(rivals := {*named, *filter(numbers.names_a_test, others)}) > 1:
                raise ask_for_positives(table, sorted(rivals))
            layout.assign(named[0], "positives", BY_HEADING)
            return True
        if is_told or not self._are_counts_likely():
            return False
        tested = list(filter(numbers.names_tested, numbers.countable))
        if len(tested) != 1:
            raise ask_for_pair(table, layout, numbers.pairs(numbers.countable))
        raise ask_for_positives(table, numbers.apart_from(*tested))

    def _are_counts_likely(self) -> bool:
        table, numbers = self._table, self._numbers
        if self._has_words or self._has_animal_ids:
            return False
        if any(map(numbers.names_tested, numbers.countable)):
            return not self._has_results or not self._has_codes
        if len(numbers.countable) < 2:
            return False
        if any(numbers.is_above_one(c) or self._rows_are_herds for c in numbers.named_positives):
            return True
        others = (column for column in self._layout.free(table) if column not in numbers.countable)
        has_measure = any(is_measure(table, column) for column in others)
        return not (self._has_codes or has_measure)

    def _find_partners(self) -> None:
        """For each column of positives, that of the animals tested or of the negatives."""
        layout = self._layout
        positives, partners = layout.all("positives"), layout.all("tested", "negatives")
        if layout.results or len(partners) not in (0, 1, len(positives)):
            raise InputError(_GIVE_PAIRS)
        for column in () if partners else positives:
            pairs = self._numbers.named_partners(column)
            if len(pairs) != 1:
                raise ask_for_pair(
                    self._table, self._layout, pairs or self._numbers.pairs([column])
                )
            layout.assign(pairs[0].other, pairs[0].role, BY_HEADING)
        doubtful = [c for c in self._numbers.whole if self._numbers.is_inconclusive(c)]
        if len(doubtful) == len(positives) == 1:
            layout.assign(doubtful[0], "inconclusive", BY_HEADING)

    def _pairs_with(self, result: int) -> list[Pair]:
        """The readings in which that column of "results" counts the positives of a group."""
        contents, numbers = self._table.contents, self._numbers
        if not contents[result].holds_whole_numbers or numbers.says(headings.MEASURE, result):
            return []
        pairs = [pair for pair in numbers.pairs([result]) if numbers.is_above_one(pair.other)]
        if self._has_animal_ids or not (numbers.is_above_one(result) or self._rows_are_herds):
            return [p for p in pairs if p.role == "tested" and numbers.names_tested(p.other)]
        is_paired = any(
            p.role == "tested" or numbers.says(headings.NEGATIVE, p.other) for p in pairs
        )
        is_bare = len(set(numbers.countable) - {result}) == 1  # nothing else that a list would have
        return pairs if is_paired or is_bare or numbers.says(headings.POSITIVES, result) else []

    def _may_be_weight(self, column: int) -> bool:
        """In a table of frequencies each group has one row for each result, and never two."""
        table, numbers, result = self._table, self._numbers, self._layout.results[0]
        results, is_named = table.contents[result], numbers.is_named_weight(column)
        may_be_tallied = is_named or results.holds_titres or results.has_few_codes
        if self._has_animal_ids or (results.holds_numbers and not may_be_tallied):
            return False
        if column in self._layout.results or not numbers.is_above_one(column):
            return False
        identity = self._layout.one("id")
        if results.variety == 1 < results.levels and (
            is_named or identity in (None, *numbers.whole)
        ):
            return True
        apart = [c for c in table.columns() if c not in (column, result) and not self._is_share(c)]
        rows = [row for row in table.rows[:ROWS_COMPARED] if row.at(result) != ""]
        if is_named and identity in (None, column) and _is_tally(rows, result, apart, least=0):
            return True
        # One more column, such as the rows' numbers, need not belong to the groups.
        fewer = (
            [c for c in apart if c != spare] for spare in apart if 1 < len(apart) <= _MOST_SPARED
        )
        return _is_tally(rows, result, apart, least=1) or any(
            _is_tally(rows, result, key, least=len(rows) / 4) for key in fewer
        )

    def _is_plain_weight(self, column: int) -> bool:
        """With one row for each herd, the result may be the herd's and not each animal's."""
        table, result = self._table, self._layout.results[0]
        labels = [c for c in table.columns() if c not in (column, result) and not self._is_share(c)]
        has_one_row_each = any(table.contents[c].variety == 1 for c in labels)
        return self._numbers.is_named_weight(column) and not has_one_row_each

    def _is_share(self, column: int) -> bool:
        return self._table.contents[column].holds_fractions or self._numbers.says(
            headings.SHARE, column
        )

    @property
    def _rows_are_herds(self) -> bool:
        herd = self._layout.one("herd")
        return herd is not None and self._table.contents[herd].variety == 1

    @property
    def _has_animal_ids(self) -> bool:
        identity = self._layout.one("id")
        return is_headed_as_animal(self._table, identity) and identity not in self._numbers.whole

    @property
    def _has_specimens(self) -> bool:
        """A bare "ID" or "Name" may as well be a herd's."""
        identity = self._layout.one("id")
        kinds = (headings.ANIMAL, headings.SPECIMEN)
        return identity is not None and any(self._numbers.says(kind, identity) for kind in kinds)

    @property
    def _has_words(self) -> bool:
        """Also as in the "Test positive" and "Test negative" of a 2x2 table."""
        contents = (self._table.contents[c] for c in self._layout.free(self._table, "id"))
        return any(each.holds_words or each.mostly(_ends_in_result, 1) for each in contents)

    @property
    def _has_codes(self) -> bool:
        contents = self._table.contents
        free = (
            c for c in self._layout.free(self._table) if not self._numbers.says(headings.TRAIT, c)
        )
        return any(contents[c].holds_codes and not self._numbers.is_above_one(c) for c in free)

    @property
    def _has_results(self) -> bool:
        sure = result_candidates(self._table, self._layout, self._choices).sure
        return any(column not in self._numbers.countable or self._has_codes for column in sure)


def _ends_in_result(cell: Cell) -> bool:
    return is_result_word(folded(cell).rpartition(" ")[2])


def _is_tally(rows: list[Row], result: int, key: list[int], least: float) -> bool:
    """Whether no group has a result twice, and at least that many rows give a group a second."""
    lines: set[tuple[Cell, ...]] = set()
    for row in rows:
        if (line := tuple(map(row.at, (result, *key)))) in lines:
            return False
        lines.add(line)
    return len(lines) - len({line[1:] for line in lines}) >= least
