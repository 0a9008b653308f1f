"""Serving the desk to this computer's browser, and to nothing else."""

import json
import logging
import secrets
import socket
import threading
import time
import traceback
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import bottle
from waitress.server import create_server

from misclass_core.figures import Language
from misclass_core.messages import InputError, Message
from misclass_core.page.attendance import Attendance
from misclass_core.page.desk import Desk
from misclass_core.page.given_files import LARGEST_UPLOAD
from misclass_core.page.shapes import Json, ShapeError
from misclass_core.page.store import Store, settings_folder

HOST = "127.0.0.1"
STATIC = Path(__file__).with_name("static")
# Stated here, since Windows' registry may call a script plain text.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_TICK = 1.0


class Site:
    """The routes. Each lies under the key, which only the printed address has."""

    def __init__(self, desk: Desk, port: int) -> None:
        self.attendance = Attendance()
        self._desk, self._one_at_a_time = desk, threading.Lock()
        self._host, self._key = f"{HOST}:{port}", secrets.token_urlsafe(24)
        self.address = f"http://{self._host}/{self._key}/"
        self._files = {path.name: path for path in STATIC.iterdir() if path.suffix in _TYPES}
        self.app = app = bottle.Bottle()
        app.default_error_handler = _plain_error
        app.add_hook("before_request", self._guard)
        app.add_hook("after_request", lambda: bottle.response.headers.update(_HEADERS))
        app.route("/<_>", "GET", lambda _: bottle.redirect(self.address))
        app.route("/<_>/", "GET", self._static)
        app.route("/<_>/<name>", "GET", self._static)
        app.route("/<_>/upload", "POST", self._upload)
        app.route("/<_>/pulse", "POST", self._pulse)
        app.route(
            "/<_>/<call:re:start|example|view|download|memory|form|form_download>",
            "POST",
            self._call,
        )

    def _guard(self) -> None:
        environ = bottle.request.environ
        key = environ["PATH_INFO"].lstrip("/").partition("/")[0]
        origin = f"http://{self._host}"
        if not (
            environ.get("HTTP_HOST") == self._host
            and environ.get("HTTP_ORIGIN", origin) == origin
            and secrets.compare_digest(key.encode(errors="replace"), self._key.encode())
        ):
            bottle.abort(403, "Open the whole address that misclass printed.")

    def _static(self, _: str, name: str = "index.html") -> bytes:
        if name not in self._files:
            bottle.abort(404, "There is no such file.")
        path = self._files[name]
        bottle.response.content_type = f"{_TYPES[path.suffix]}; charset=utf-8"
        return path.read_bytes()

    def _upload(self, _: str) -> Json:
        name = bottle.request.query.getunicode("name", "")
        return self._at_the_desk(lambda: self._desk.receive(name, _body()))

    def _pulse(self, _: str) -> Json:
        """Answered even while the desk is busy."""
        query = bottle.request.query
        (self.attendance.closed if query.closing else self.attendance.seen)(query.tab)
        return {"share": self._desk.share_read(query.file)}

    def _call(self, _: str, call: str) -> Json:
        return self._at_the_desk(lambda: getattr(self._desk, call)(**json.loads(_body())))

    def _at_the_desk(self, job: Callable[[], Json]) -> Json:
        try:
            with self._one_at_a_time:
                return job()
        except (ShapeError, json.JSONDecodeError) as error:
            raise bottle.HTTPError(400, f"Not a request of this page: {error}") from error
        except Exception as error:
            traceback.print_exc()
            raise bottle.HTTPError(500, f"{type(error).__name__}: {error}") from error


def _body() -> bytes:
    """Straight from the server, which has it whole; Bottle would make another copy on disk."""
    request = bottle.request
    content: bytes = request.environ["wsgi.input"].read(max(request.content_length, 0))
    return content


def _plain_error(error: Any) -> str:
    bottle.response.content_type = "text/plain; charset=utf-8"
    return str(error.body)


def listening_socket() -> socket.socket:
    try:
        return socket.create_server((HOST, 0))
    except OSError as error:
        problem = Message(
            "This computer did not let misclass serve its page ({cause}). A firewall or an "
            "antivirus program may be the cause.",
            cause=error.strerror or "",
        )
        raise InputError(problem) from error


def serve(
    files: Sequence[Path],
    language: Language | None = None,
    *,
    suggested: Language | None = None,
    open_browser: bool,
) -> None:
    """Until the page has been left. A language that is only suggested yields to a chosen one."""
    desk = Desk(Store(settings_folder()), files, language, suggested)
    listener = listening_socket()
    site = Site(desk, listener.getsockname()[1])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short wait is no fault
    server = create_server(
        site.app, sockets=[listener], threads=8, max_request_body_size=LARGEST_UPLOAD + 1
    )
    threading.Thread(target=server.run, daemon=True).start()
    advice = Message(
        "If your browser does not open, paste the address above into it. Leave this window "
        "open: misclass stops by itself when you close the page."
    )
    print(site.address, advice.render(language or suggested or "en"), sep="\n", flush=True)
    if open_browser:  # some browsers keep their caller waiting
        threading.Thread(target=webbrowser.open, args=[site.address], daemon=True).start()
    while site.attendance.tick(_TICK):
        time.sleep(_TICK)
