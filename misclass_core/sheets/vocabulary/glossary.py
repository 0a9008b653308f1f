"""The known words, and those that the user has explained, which come first."""

from collections.abc import Iterable, Mapping

from misclass_core.messages import InputError, Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import Cell
from misclass_core.sheets.vocabulary.words import (
    Result,
    code_meaning,
    looks_numeric,
    plain,
    split_result,
    word_meaning,
)


class Glossary:
    def __init__(self, explained: Mapping[Result, Iterable[str]]) -> None:
        self._taught: dict[str, Result] = {}
        for result, words in explained.items():
            for word in words:
                if self._taught.setdefault(plain(word), result) != result:
                    raise InputError(
                        Message("{word} was given two meanings. Keep one.", word=quoted(word))
                    )

    def taught(self, cell: Cell) -> Result | None:
        return self._taught.get(plain(cell))

    def has_other_number_for(self, meaning: Result) -> bool:
        return any(word.isdigit() and meant == meaning for word, meant in self._taught.items())

    def meaning(self, cell: Cell) -> Result | None:
        known = self.taught(cell) or word_meaning(cell) or code_meaning(cell)
        with_number = None if known else split_result(cell)
        return with_number[0] if with_number else known

    def is_result(self, cell: Cell) -> bool:
        return cell != "" and self.meaning(cell) is not None

    def is_result_or_number(self, cell: Cell) -> bool:
        return looks_numeric(cell) or self.is_result(cell)
