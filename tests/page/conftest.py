import pytest

from misclass_core.page.store import FOLDER_VARIABLE
from support import page


@pytest.fixture(autouse=True)
def settings(tmp_path, monkeypatch):
    """The folder of what is remembered; never the user's own."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "settings"))
    return tmp_path / "settings"


@pytest.fixture(scope="session")
def browser():
    with page.chromium() as chromium:
        yield chromium


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")
    with page.serving(folder) as address:
        page.fetch(f"{address}pulse?tab=kept", b"")  # or it would stop between two visitors
        yield address, folder


@pytest.fixture
def visitor(browser, served):
    address, folder = served
    (folder / "page.json").unlink(missing_ok=True)
    with page.visiting(browser, address) as someone:
        yield someone


@pytest.fixture
def saved(tmp_path):
    def save(content, name="results.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
