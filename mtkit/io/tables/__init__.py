"""Tables, in text or in memory: where their data are, and which columns hold them."""
