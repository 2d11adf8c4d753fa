"""Readers of the formats of other programs, each of which loads its library on use."""
