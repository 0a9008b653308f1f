"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from misclass_core.figures import Language
from misclass_core.messages import InputError, Message
from misclass_core.phrases import Text, listed, quoted, sentences
from misclass_core.sheets.choices import OTHERS, Choices, each, flag_of

Answered = TypeVar("Answered")  # Choices, or any dataclass with its fields
Changes = dict[str, Any]  # by field: a tuple is added to what is there, anything else replaces it
MOST_LISTED, MOST_FLAGS = 80, 12


class Option(NamedTuple):
    label: Text
    changes: Changes


class Rival(NamedTuple):
    """Another reading, which stops nothing: it is named under Data, and the page offers it."""

    remark: Message
    label: Message
    changes: Changes  # each replaces what the field holds

    def taken(self, request: Answered) -> Answered:
        return replace(request, **self.changes)  # type: ignore[type-var]


class Question(InputError):  # noqa: N818 - it is asked, not only reported
    """The file can be read in more than one way, and only the user knows which.

    The command prints it with the flag to add. A dialogue shows `prompt` and `labels`, and
    tries again with `answer`. Without `choices`, the answer is free text.
    """

    columns: tuple[int, ...] = ()  # that it is about, counted from 0
    rows: tuple[int, ...] = ()
    takes_several = False  # whether `answer` may be given a list of choices
    replaces = False  # whether the answer takes the place of all that was given before
    test: str | None = None  # the one among several tests that the answer is for
    corrects: str | None = None  # the mistaken name that the answer replaces

    def __init__(
        self,
        prompt: Message,
        way_out: Message,
        field: str,
        choices: Sequence[str] | Mapping[str, Option] = (),  # a plain choice is the field's value
    ) -> None:
        super().__init__(sentences(prompt, way_out))
        self.prompt, self.way_out, self.field, self.choices = prompt, way_out, field, tuple(choices)
        self._options = choices if isinstance(choices, Mapping) else {}

    def about(self, *columns: int, rows: Sequence[int] = ()) -> "Question":
        self.columns, self.rows = columns, tuple(rows)
        return self

    def labels(self, language: Language = "en") -> tuple[str, ...]:
        labels = (self._option(choice).label for choice in self.choices)
        return tuple(text if isinstance(text, str) else text.render(language) for text in labels)

    def answer(self, request: Answered, choice: str | Sequence[str]) -> Answered:
        is_one = isinstance(choice, str)
        changes = dict(self._option(str(choice)).changes) if is_one else {self.field: tuple(choice)}
        for field, value in () if self.replaces else changes.items():
            before = getattr(request, field)
            if value is not None and (isinstance(before, tuple) or isinstance(value, tuple)):
                changes[field] = (*(x for x in each(before) if x != self.corrects), *each(value))
        return replace(request, **changes)  # type: ignore[type-var]

    def _option(self, choice: str) -> Option:
        value = choice if self.test is None else (f"{self.test}={choice}",)
        plain = Option(CHOICE_LABELS.get(self.field, {}).get(choice, choice), {self.field: value})
        return self._options.get(choice, plain)


class WordQuestion(Question):
    """About the meaning of `word`, or of all the `words` at once."""

    def __init__(
        self, problem: Message, words: dict[str, int], row: int, likeliest: str = "positive"
    ) -> None:
        self.words, self.word = words, next(iter(words))  # each with its number of rows
        options = {name: Option(label, {name: (self.word,)}) for name, label in MEANINGS.items()}
        if len(words) == 1:
            prompt = Message("What does it mean?")
            way_out = Message(
                'Correct the cell, or add {flag}="{word}" (or {others}); if it is not an animal, '
                "--skip-row {row}.",
                flag=flag_of(likeliest),
                others=", ".join(flag_of(name) for name in MEANINGS if name != likeliest),
                word=self.word,
                row=row,
            )
        else:
            prompt = Message("What does {word} mean?", word=quoted(self.word))
            way_out = Message(
                'Give any of them with --positive="WORD", --negative, --inconclusive or --missing, '
                "and all the rest with --others positive, negative or missing."
            )
            for name in OTHERS:
                label = Message("each of these words means {meaning}", meaning=MEANINGS[name])
                options[f"others {name}"] = Option(label, {"others": name})
        super().__init__(sentences(problem, prompt), way_out, "word", options)


def choose(
    prompt: Message,
    field: str,
    choices: Sequence[str],
    *,
    several: bool = False,
    or_else: Message | None = None,
) -> Question:
    way_out = Message(
        "Add {flag} with one of: {choices}.",
        flag=flag_of(field),
        choices=listed([f'"{choice}"' for choice in choices], most=MOST_LISTED),
    )
    if several:
        way_out = sentences(way_out, Message("Repeat it to report several tests."))
    if or_else:
        way_out = sentences(way_out, or_else)
    question = Question(prompt, way_out, field, choices)
    question.takes_several = several
    return question


def offer(prompt: Message, field: str, options: Mapping[str, Option]) -> Question:
    """Each choice stands for other flags, which the way out gives with its label."""
    ways = [
        Message("{flags} ({label})", flags=flags_for(changes), label=label)
        for label, changes in options.values()
    ]
    return Question(
        prompt, Message("Add one of: {ways}.", ways=listed(ways, MOST_LISTED)), field, options
    )


def flags_for(changes: Changes) -> str:
    given = [(flag_of(field), one) for field, value in changes.items() for one in each(value)]
    flags = [f'{flag}{"=" if one in ("", "-") else " "}"{one}"' for flag, one in given]
    return " ".join(flags[:MOST_FLAGS]) + (" …" if len(flags) > MOST_FLAGS else "")


MEANINGS = {
    "positive": Message("a positive result"),
    "negative": Message("a negative result"),
    "inconclusive": Message("an inconclusive result"),
    "missing": Message("no result"),
}
REPLICATE_LABELS = {
    "any": Message("one animal, positive if any of its results is"),
    "majority": Message("one animal, with the result that most of its rows have"),
    "mean": Message("one animal, judged by the mean of its values"),
    "separate": Message("each row counts on its own"),
}
ROW_LABELS = {
    "animals": Message("each row is one animal"),
    "counts": Message("each row is a group, with numbers of animals"),
}
CHOICE_LABELS: dict[str, Mapping[str, Message]] = {
    "direction": {
        "high": Message("high values are positive"),
        "low": Message("low values are positive"),
    },
    "decimal_mark": {
        "point": Message("the point (1.5 is one and a half)"),
        "comma": Message("the comma (1,5 is one and a half)"),
    },
    "replicates": REPLICATE_LABELS,
    "rows": ROW_LABELS,
    "others": MEANINGS,
}


def refuse_unknown_words(choices: Choices) -> None:
    """Of the fields that take one of a few words. A direction may be given for one test."""
    for field, labels in CHOICE_LABELS.items():
        for word in each(getattr(choices, field)):
            if word.rpartition("=")[2] not in labels:
                question = choose(
                    Message("{word} is not a choice here.", word=quoted(word)), field, list(labels)
                )
                question.corrects = word
                raise question
