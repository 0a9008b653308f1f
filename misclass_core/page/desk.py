"""The page's whole logic, as calls that take and return plain data."""

import base64
import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from misclass_core.figures import LANGUAGE_NAMES, LANGUAGES, Language
from misclass_core.messages import InputError, Message, MisclassError
from misclass_core.page import forms, recall
from misclass_core.page.changes import changed
from misclass_core.page.draft import Draft
from misclass_core.page.examples import EXAMPLES, marked
from misclass_core.page.given_files import LARGEST_UPLOAD, GivenFile
from misclass_core.page.shapes import Json, ShapeError, from_json, to_json
from misclass_core.page.store import Memory, Store
from misclass_core.page.validated import validated_kit
from misclass_core.page.views.answer import answer_view
from misclass_core.page.views.form import form_view
from misclass_core.page.views.kits import KEEP
from misclass_core.page.views.memory import memory_view, without
from misclass_core.page.views.offer import ACCEPT, DECLINE, offer_view
from misclass_core.page.views.sheet import Window, sheet_view
from misclass_core.page.views.texts import TEXTS
from misclass_core.page.views.wording import written
from misclass_core.page.work import Work, work_out
from misclass_core.reports import Source
from misclass_core.reports.making import report_file

_UPLOADS_KEPT = 5
_ENDINGS = (".pdf", ".xlsx")


class Desk:
    """Not for use by two threads at once, except for `share_read`."""

    def __init__(
        self,
        store: Store,
        paths: Sequence[Path] = (),
        language: Language | None = None,
        suggested: Language | None = None,
    ) -> None:
        self._store, self._language, self._suggested = store, language, suggested
        self._numbers = map(str, itertools.count(1))
        self._given = {next(self._numbers): GivenFile(path.name, path) for path in paths}
        self._uploads: dict[str, GivenFile] = {}

    def start(self, preferred: Sequence[str] = (), chosen: str | None = None) -> Json:
        """`preferred` are the browser's languages, and `chosen` is the user's own choice."""
        if chosen:
            language = _as_language(chosen)
            is_saved = self._store.update(lambda memory: replace(memory, language=language))
            self._language = None if is_saved else language
        wishes = (self._language, self._store.read().language, self._suggested, *preferred, "en")
        language = _as_language(next(w[:2] for w in wishes if w and w[:2] in LANGUAGES))
        start = {
            "language": language,
            "languages": LANGUAGE_NAMES,
            "texts": TEXTS,
            "largest": LARGEST_UPLOAD,
            "examples": [{"name": name, "title": each.title} for name, each in EXAMPLES.items()],
            "forms": forms.CHOICES,
            "files": [{"id": number, "name": file.name} for number, file in self._given.items()],
        }
        return self._reply(start, language)

    def receive(self, name: str, content: bytes) -> Json:
        return self._keep(GivenFile(name, content))

    def example(self, language: str, name: str) -> Json:
        if name not in EXAMPLES:
            raise ShapeError(f"no such example: {name}")
        spoken, example = _as_language(language), EXAMPLES[name]
        title = example.title.render(spoken)
        file = GivenFile(f"{title}.csv", example.content(spoken), example.draft(spoken))
        return self._reply({"file": self._keep(file)}, spoken)

    def share_read(self, file: str) -> float | None:
        found = (self._given | self._uploads).get(file)
        return found.share_read if found else None

    def view(
        self,
        file: str,
        language: str,
        draft: Json | None = None,
        change: Json | None = None,
        window: Json | None = None,
    ) -> Json:
        """All that there is to show of a file, after one change to the draft."""
        spoken = _as_language(language)
        memory = self._store.read()
        try:
            given = self._file(file)
            said = _first_draft(given, memory) if draft is None else from_json(Draft, draft)
            if change:
                said = _after(change, given.source(said.encoding), said, memory)
            work = self._worked_out(file, said, spoken)
            if change and change["do"] == KEEP and (kit := validated_kit(work, change["test"])):
                self._store.update(lambda old: recall.with_kits(old, kit))
                memory = self._store.read()
        except MisclassError as error:
            return self._reply({"refusal": error.reason}, spoken)
        view = {
            "draft": to_json(said),
            "sheet": sheet_view(work, from_json(Window, window or {})),
            "form": form_view(work, memory),
            "answer": answer_view(work),
            "recall": None if given.example else offer_view(work, memory),
        }
        return self._reply(view, spoken)

    def download(self, file: str, language: str, draft: Json, ending: str) -> Json:
        if ending not in _ENDINGS:
            raise ShapeError(f"no such kind of file: {ending}")
        spoken = _as_language(language)
        try:
            work = self._worked_out(file, from_json(Draft, draft), spoken)
            if work.report is None:
                raise InputError(Message("There is no report yet."))
            content, warnings = report_file(work.report, ending)
        except MisclassError as error:
            return self._reply({"notices": [error.reason]}, spoken)
        is_own_list = not (work.source.template or self._file(file).example)
        is_kept = is_own_list and self._store.update(lambda old: recall.with_report(old, work))
        name = Message("{file} report", file=PurePath(self._file(file).name).stem)
        download = {
            "name": name.render(spoken) + ending,
            "content": base64.b64encode(content).decode(),
            "notices": warnings,
            "remembered": is_kept,
        }
        return self._reply(download, spoken)

    def form(self, language: str, name: str, typed: Json | None = None) -> Json:
        spoken, heading = _as_language(language), self._store.read().heading
        remembered = {field: heading[field] for field in recall.KEPT_HEADING if field in heading}
        return self._reply(forms.view(name, typed, spoken) | {"remembered": remembered}, spoken)

    def form_download(self, language: str, name: str, typed: Json, ending: str) -> Json:
        spoken = _as_language(language)
        return self._reply(forms.download(name, typed, ending, spoken), spoken)

    def memory(self, language: str, forget: str | None = None) -> Json:
        if forget:
            self._store.update(lambda memory: without(memory, forget))
        return self._reply({"groups": memory_view(self._store.read())}, _as_language(language))

    def _file(self, number: str) -> GivenFile:
        if file := (self._given | self._uploads).get(number):
            return file
        raise InputError(Message("This file is no longer open. Drop it on the page again."))

    def _keep(self, file: GivenFile) -> Json:
        number = next(self._numbers)
        kept = list(self._uploads.items())[1 - _UPLOADS_KEPT :]
        self._uploads = dict(kept) | {number: file}
        return {"id": number, "name": file.name}

    def _worked_out(self, file: str, draft: Draft, language: Language) -> Work:
        given = self._file(file)
        work = work_out(given.source(draft.encoding), draft, language)
        if given.example and work.report:
            work.report = marked(work.report)
        return work

    def _reply(self, content: Json, language: Language) -> Json:
        notices = [*content.get("notices", ()), *self._store.take_notices()]
        reply: Json = written(content | {"notices": notices}, language)
        return reply


def _first_draft(file: GivenFile, memory: Memory) -> Draft:
    if file.source(None).template:  # a form has a heading of its own
        return Draft()
    return file.example or recall.first_draft(memory)


def _after(change: Json, source: Source, draft: Draft, memory: Memory) -> Draft:
    if change["do"] == KEEP:  # which changes only what is remembered
        return draft
    if change == DECLINE:
        return recall.declined(draft, memory)
    if change == ACCEPT:
        layouts = recall.layouts_like(source, draft, memory)
        return recall.accepted(draft, recall.offered(draft, layouts)) if layouts else draft
    return changed(source, draft, change)


def _as_language(code: str) -> Language:
    for language in LANGUAGES:
        if language == code:
            return language
    raise ShapeError(f"no such language: {code}")
