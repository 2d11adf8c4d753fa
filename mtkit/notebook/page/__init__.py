"""A figure on its way to the browser, with all that the pointer can meet in it."""
