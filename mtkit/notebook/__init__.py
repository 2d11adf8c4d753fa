"""The widgets and the %mtdist magic. Nothing is imported here: the magic needs no ipywidgets."""
