"""What a cell means: words, values, titres, cut-offs and numbers of animals."""

from misclass_core.sheets.results.meanings import named_cell as named_cell
