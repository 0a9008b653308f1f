"""What a cell means: words, values, titres, cut-offs and numbers of animals."""
