"""The files that the page was given: on the command line, or dropped on it."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from misclass_core.messages import InputError, Message
from misclass_core.page.draft import Draft
from misclass_core.reports import Source, open_source
from misclass_core.sheets.cells.sheet import text_of

LARGEST_UPLOAD = 100_000_000  # bytes
TOO_LARGE = Message(
    "The file is larger than {size:count} MB. Delete the sheets and columns that are not needed, "
    "or drop it on the desktop shortcut instead.",
    size=LARGEST_UPLOAD // 1_000_000,
)
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\b", re.IGNORECASE)
_LONGEST_STEM = 60


class GivenFile:
    """Read when it is first needed, and again if its encoding is changed."""

    def __init__(self, name: str, content: Path | bytes, example: Draft | None = None) -> None:
        self.name = text_of(re.split(r"[/\\]", name)[-1]) or "file"
        self.example = example  # what an invented sheet opens with
        self.share_read: float | None = None  # while it is being read
        self._content = content
        self._opened: tuple[str | None, Source] | None = None

    def source(self, encoding: str | None) -> Source:
        if self._opened is None or self._opened[0] != encoding:
            self.share_read = 0
            try:
                self._opened = encoding, self._open(encoding)
            finally:
                self.share_read = None
        return self._opened[1]

    def _open(self, encoding: str | None) -> Source:
        if isinstance(self._content, Path):
            return open_source(self._content, self._note_progress, encoding)
        try:
            with tempfile.TemporaryDirectory(prefix="misclass-") as folder:
                copy = Path(folder, _harmless(self.name))
                copy.write_bytes(self._content)
                source = open_source(copy, self._note_progress, encoding)
        except OSError as error:
            problem = Message(
                "{file} could not be copied for reading ({cause}). Free some disk space.",
                file=self.name,
                cause=error.strerror or "",
            )
            raise InputError(problem) from error
        return replace(source, path=Path(self.name))

    def _note_progress(self, share: float) -> None:
        self.share_read = share


def _harmless(name: str) -> str:
    """Like the user's own, since messages quote it, but valid on any system."""
    path = Path(re.sub(r'[<>:"|?*]', "_", name).strip(". ") or "file")
    prefix = "_" if _DEVICE.match(path.name) else ""
    return prefix + path.stem[:_LONGEST_STEM] + path.suffix[:8]
