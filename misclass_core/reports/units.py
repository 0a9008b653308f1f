"""What to call the sampled unit: a column headed "Farm" has farms, not herds.

Each name is a plural whose gender varies, so sentences give it no article and no adjective.
"""

import re

from misclass_core.messages import Message
from misclass_core.phrases import quoted
from misclass_core.sheets.cells.sheet import folded

HERDS, ANIMALS = Message("herds"), Message("animals")
_UNITS = {
    "herd rebanho rebano hato rodeo": HERDS,
    "farm fazenda finca granja": Message("farms"),
    "holding propriedade predio": Message("holdings"),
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
    words = set(re.findall(r"[a-z]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))
    words |= {word.removesuffix("s") for word in words}
    known = (unit for names, unit in _UNITS.items() if not words.isdisjoint(names.split()))
    return next(known, Message("{column} groups", column=quoted(heading)) if heading else HERDS)
