"""The words of results and headings."""
