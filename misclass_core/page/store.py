"""What the page remembers between visits, in one small file. It holds nothing of any animal.

Every later version must open a file of an earlier format whole. So a change to these fields, or
to those of `Kit`, takes a new `FORMAT` and a step that converts the old one.
"""

import itertools
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_config_path

from misclass_core.figures import Language
from misclass_core.files import write_whole
from misclass_core.messages import InputError, Message
from misclass_core.page.draft import Kit, Purpose
from misclass_core.page.shapes import Json, ShapeError, from_json, to_json
from misclass_core.reports import Request

FORMAT = 2
FOLDER_VARIABLE = "MISCLASS_SETTINGS"


@dataclass(frozen=True)
class KnownLayout:
    """How a sheet with these headings was read, when a report was last made of one."""

    headings: tuple[str, ...]
    used_on: str
    request: Request
    purpose: Purpose
    kits: dict[str, Kit]


@dataclass(frozen=True)
class Memory:
    language: Language | None = None
    heading: dict[str, str] = field(default_factory=dict)
    kits: tuple[Kit, ...] = ()  # the newest first, as are the layouts
    layouts: tuple[KnownLayout, ...] = ()


def settings_folder() -> Path:
    given = os.environ.get(FOLDER_VARIABLE)
    return Path(given) if given else user_config_path("misclass", appauthor=False, roaming=True)


def _from_format_1(data: Json) -> Json:
    """Its layouts also held evidence for using them unasked."""
    layouts = data.get("layouts")
    for layout in layouts if isinstance(layouts, list) else ():
        for name in ("letterhead", "words", "serves_several_tests"):
            if isinstance(layout, dict):
                layout.pop(name, None)
    return data


class Store:
    """Read anew for each use, since a second page may be open. Its faults never stop a report."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "page.json"
        self._notices: list[Message] = []

    def read(self) -> Memory:
        return self._read() or Memory()

    def update(self, change: Callable[[Memory], Memory]) -> bool:
        """Whether the change was saved."""
        if (memory := self._read()) is None:
            return False
        text = json.dumps({"format": FORMAT, **to_json(change(memory))}, indent=1)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self.path, text.encode(), replace=True)
        except (OSError, InputError):
            self._tell(
                Message(
                    "Your settings could not be saved in {file}. The disk may be full, or the "
                    "folder protected.",
                    file=str(self.path),
                )
            )
            return False
        return True

    def take_notices(self) -> list[Message]:
        notices, self._notices = self._notices, []
        return notices

    def _read(self) -> Memory | None:
        """None if there is a file that must not be written over."""
        try:
            try:
                return self._parse(self.path.read_bytes())
            except (ValueError, RecursionError):
                self._set_aside()
                return Memory()
        except (FileNotFoundError, NotADirectoryError):
            return Memory()
        except OSError:
            unreadable = Message(
                "Your settings in {file} could not be read, so nothing is remembered for now.",
                file=str(self.path),
            )
            self._tell(unreadable)
            return None

    def _parse(self, content: bytes) -> Memory | None:
        data = json.loads(content)
        version = data.pop("format", None) if isinstance(data, dict) else None
        if version in (1, FORMAT):
            return from_json(Memory, _from_format_1(data) if version == 1 else data)
        if not isinstance(version, int) or version < FORMAT:
            raise ShapeError("no known format")
        self._tell(
            Message(
                "Your settings were saved by a newer misclass. They are left as they are, and "
                "this version remembers nothing."
            )
        )
        return None

    def _set_aside(self) -> None:
        places = (self.path.with_stem(f"page-damaged-{number}") for number in itertools.count(1))
        place = self.path.rename(next(path for path in places if not path.exists()))
        self._tell(
            Message(
                "Your settings were damaged, so misclass starts without them. The damaged file "
                "is kept as {file}.",
                file=str(place),
            )
        )

    def _tell(self, notice: Message) -> None:
        if all(notice.text != earlier.text for earlier in self._notices):
            self._notices.append(notice)
