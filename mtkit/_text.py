"""Users' text, made safe to print."""

import unicodedata
from typing import Any


def printable(text: Any) -> str:
    """Return text as typed, but for control characters, which get their backslash escapes."""
    if (text := str(text)).isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c
        for c in text
    )
