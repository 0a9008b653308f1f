"""The guards of the real server, and its stopping."""

import http.client
import json
import os
import shlex
import socket
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode, urlsplit

import pytest

from misclass_core.page import attendance
from misclass_core.page.given_files import LARGEST_UPLOAD
from misclass_core.page.server import STATIC, listening_socket
from misclass_core.workbooks import looks
from page.tabs import animals
from support import page


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with page.serving(tmp_path_factory.mktemp("settings")) as printed:
        yield urlsplit(printed)


def ask(address, path, body=None, **headers):
    """A path that does not start with a slash lies under the key."""
    with closing(http.client.HTTPConnection(address.netloc, timeout=page.SECONDS)) as connection:
        path = path if path.startswith("/") else address.path + path
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers


def test_it_listens_on_this_computer_only(address):
    assert address.hostname == "127.0.0.1"
    with listening_socket() as listener:
        assert (listener.family, listener.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


@pytest.mark.parametrize(
    ("path", "body"), [("", None), ("main.js", None), ("memory", '{"language": "en"}')]
)
def test_every_request_needs_the_key_our_host_and_our_origin(address, path, body):
    assert ask(address, path, body, Origin=f"http://{address.netloc}")[0] == 200
    key = address.path.strip("/")
    for wrong in ("/", f"/{key[:-1]}/", f"/{key}x/", "/%C3%A9/", f"/x/{key}/"):
        assert ask(address, wrong + path, body)[0] == 403
    for host in (f"example.invalid:{address.port}", f"localhost:{address.port}", "127.0.0.1"):
        assert ask(address, path, body, Host=host)[0] == 403
    for origin in ("http://example.invalid", "null", "http://127.0.0.1"):
        status, text, _ = ask(address, path, body, Origin=origin)
        assert (status, key in text) == (403, False)


def test_the_page_may_load_nothing_from_elsewhere(address):
    headers = ask(address, "")[2]
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("path", ["../server.py", "..%2Fserver.py", "..%5Cserver.py", "_file"])
def test_only_the_pages_own_files_are_served(address, path):
    assert ask(address, path)[0] in (404, 405)


def test_a_path_in_a_request_is_neither_read_nor_written(address, tmp_path):
    path = tmp_path / "private.csv"
    path.write_text(animals())

    def view(file):
        return json.loads(ask(address, "view", json.dumps({"file": file, "language": "en"}))[1])

    assert "no longer open" in view(str(path))["refusal"]
    received = json.loads(ask(address, f"upload?{urlencode({'name': path})}", animals(5))[1])
    assert received["name"] == "private.csv"
    assert "5 of 120" in view(received["id"])["answer"]["sentences"][0]
    assert path.read_text() == animals()


def test_too_large_an_upload_is_refused_before_it_is_sent(address):
    assert ask(address, "upload?name=a.csv", "", Content_Length=str(LARGEST_UPLOAD + 1))[0] == 413


@pytest.mark.parametrize("body", ["{", '{"language": "xx"}'])
def test_a_malformed_call_is_refused(address, body):
    assert ask(address, "memory", body)[0] == 400


def test_it_opens_the_browser_and_stops_when_the_page_is_closed(address, tmp_path):
    leave = (
        "import sys, urllib.request as u; o = u.build_opener(u.ProxyHandler({})); "
        "o.open(sys.argv[1] + 'pulse?tab=1&closing=1', b'')"
    )
    environment = os.environ | {"BROWSER": f"{shlex.join([sys.executable, '-c', leave])} %s"}
    impatient = (
        "from misclass_core import cli; from misclass_core.page import attendance; "
        "attendance.AFTER_CLOSING = 1; raise SystemExit(cli.main(['page']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", impatient],
        env=environment,
        capture_output=True,
        timeout=page.SECONDS,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(b"http://127.0.0.1:")
    assert address.path.encode() not in done.stdout


def test_it_waits_for_a_first_visit_but_not_for_ever():
    tabs = attendance.Attendance()
    assert tabs.tick(attendance.FIRST_VISIT - 1)
    assert not tabs.tick(1)


def test_it_outlives_a_reload_and_the_closing_of_one_tab_of_two():
    tabs = attendance.Attendance()
    tabs.closed("before the reload")
    assert tabs.tick(2)
    tabs.seen("after it")
    tabs.closed("another")
    assert tabs.tick(attendance.AFTER_SILENCE - 1)
    assert not tabs.tick(1)


def test_the_colours_are_those_of_the_forms():
    style = (STATIC / "page.css").read_text(encoding="utf-8")
    for name in ("ink", "muted", "rule", "accent", "tint", "alert", "shade"):
        assert f"--{name}: {getattr(looks, name.upper()).lower()};" in style
