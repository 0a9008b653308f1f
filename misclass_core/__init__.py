"""Statistics for imperfect diagnostic tests, and the spreadsheets and reports built on them."""

__version__ = "0.3.0"
