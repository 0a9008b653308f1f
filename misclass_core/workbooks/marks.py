"""The hidden names that mark a workbook as one of ours."""

VERSION_NAME = "misclass_format_version"
LANGUAGE_NAME = "misclass_language"
