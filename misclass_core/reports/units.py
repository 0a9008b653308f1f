"""What to call the sampled unit: a column headed "Farm" has farms, not herds.

Each name is a plural whose gender varies, so sentences give it no article and no adjective.
"""

from collections.abc import Sequence

from misclass_core.messages import Message
from misclass_core.phrases import quoted
from misclass_core.sheets.vocabulary.headings import Heading, words_of

HERDS, ANIMALS = Message("herds"), Message("animals")
_UNITS = {
    "herd rebanho rebano hato rodeo": HERDS,
    "farm fazenda finca granja rancho": Message("farms"),
    "holding propriedade predio explotacion": Message("holdings"),
    "premises estabelecimento establecimiento": Message("establishments"),
    "flock plantel parvada": Message("flocks"),
    "pen baia corral": Message("pens"),
    "batch lote": Message("batches"),
    "village povoado aldea": Message("villages"),
    "household domicilio hogar": Message("households"),
    "pond viveiro estanque": Message("ponds"),
    "apiary apiario": Message("apiaries"),
    "site local sitio": Message("sites"),
}


def unit_of(heading: str) -> Message:
    """Any other heading is quoted."""
    if not heading:
        return HERDS
    return _known(heading) or Message("{column} groups", column=quoted(heading))


def names_a_unit(heading: str) -> bool:
    """Its numbers then name places, as those under "Herd size" do not."""
    return Heading(heading).says_only("herd", "cluster", "place") or is_sampled_unit(heading)


def is_sampled_unit(heading: str) -> bool:
    return len(words_of(heading)) == 1 and bool(_known(heading))


def _known(heading: str) -> Message | None:
    words = {form for word in words_of(heading) for form in (word, word.removesuffix("s"))}
    return next((unit for names, unit in _UNITS.items() if words & set(names.split())), None)


def about(unit: Message, notes: Sequence[Message]) -> list[Message]:
    """The statistics' notes speak of herds, in a field that may name another unit."""
    return [
        type(note)(note.text, **note.values | {"units": unit}) if "units" in note.values else note
        for note in notes
    ]
