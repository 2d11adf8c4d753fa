"""Tables as they are stored: rows of cells in text, and columns of text or numbers."""
