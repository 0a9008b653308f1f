import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from support import office, schedule

# Workers would fight over the cores, and every program that a test starts would compile anew.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # the workers inherit it
        folder = tempfile.TemporaryDirectory()
        os.environ["MISCLASS_TEST_WORKBOOKS"] = folder.name
        config.add_cleanup(folder.cleanup)


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    """One LibreOffice with our functions, in a profile whose path has a space and an accent."""
    with office.start(tmp_path_factory.mktemp("São João 100%"), functions=True) as running:
        yield running


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """One LibreOffice without them."""
    with office.start(tmp_path_factory.mktemp("bare")) as running:
        yield running


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    schedule.group(items)
    yield
    schedule.longest_first(items)


def _fail_a_skip_in_ci(report):
    """CI installs Wine and LibreOffice, so a skip there means that something went untested."""
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI. {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_a_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_a_skip_in_ci((yield))
