import pytest


@pytest.fixture
def sheet(calc):
    with calc.open() as book:
        yield book
