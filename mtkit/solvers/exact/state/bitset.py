"""Sets of places as bits in an array of 64-bit words. A set starts at word `base` of the array."""

from typing import Any

import numpy as np

from ...._arrays import Bools, Ints
from ...._loops import highest_bit, inlined, lowest_bit

_SIGN = -(2**63)


def as_flags(words: Ints) -> Bools:
    """Return a flag for each bit of some words."""
    return np.unpackbits(words.astype("<i8", copy=False).view(np.uint8), bitorder="little").view(
        bool
    )


@inlined
def bit(place: int) -> int:
    """Return the word that has only the bit of a place."""
    return _SIGN if place & 63 == 63 else 1 << (place & 63)


@inlined
def first_in(words: Any, base: int, start: int, stop: int) -> int:
    """Return the first member from `start` on, or at least `stop` if none comes before that."""
    if start >= stop:
        return stop
    index, last = start >> 6, (stop - 1) >> 6
    word = words[base + index] & (-1 << (start & 63))
    while word == 0:
        if index == last:
            return stop
        index += 1
        word = words[base + index]
    return (index << 6) + lowest_bit(word)


@inlined
def last_in(words: Any, start: int, stop: int) -> int:
    """Return the last member before `stop`, or less than `start` if none comes from there on."""
    index, first = stop >> 6, start >> 6
    word = words[index] & ~(-1 << (stop & 63))
    while word == 0:
        if index == first:
            return -1
        index -= 1
        word = words[index]
    return (index << 6) + highest_bit(word)
