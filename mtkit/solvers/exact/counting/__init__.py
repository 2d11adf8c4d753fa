"""Refutations that count leaves over whole trees. They never find a matching."""
