"""Which sheet is read, where its header is, and what each column holds."""
