"""Users' text, made safe to print."""

import re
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


def naturally(text: str) -> list[Any]:
    """Return a key by which "a9" comes before "a10"."""
    parts = re.split(r"([0-9]{1,30})", text.casefold())
    return [*(int(part) if k % 2 else part for k, part in enumerate(parts)), -1, text]
