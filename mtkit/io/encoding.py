"""From the bytes of a text file to its text."""

import codecs

from .._remedies import advice
from ..errors import (
    InputError,
    InputTypeError,
    warn_of_input,
)

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", errors="replace") for b in range(128, 256)}


def unicode_form(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or a zero in every other byte, gives away."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    even, odd = content[0:4096:2], content[1:4096:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 20 * letters.count(0) < len(letters):
            return name
    return None


def is_binary(start: bytes) -> bool:
    """Return whether the first bytes of a file show that it is not text."""
    return b"\0" in start and not unicode_form(start)


def decode(content: bytes, encoding: str | None) -> str:
    """Decode a file. Without a mark or an `encoding`, try UTF-8, and then warn of a guess."""
    if not isinstance(encoding, str | None):
        raise InputTypeError(f"encoding must be a name such as 'cp1252', not {encoding!r:.40}")
    known = unicode_form(content) or encoding
    if not known and b"\0" in content:
        raise InputError("it is not text, and not in a format that mtkit reads; export it as CSV")
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise InputError(
            f"there is no text encoding {encoding!r}; "
            + advice("name one such as `encoding='cp1252'`")
        ) from None
    except UnicodeError as error:
        reason = getattr(error, "reason", "")
        if known and reason in ("truncated data", "unexpected end of data"):
            raise InputError("it is cut short within a character; copy or save it again") from None
        if known:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"line {line} is not valid {known}; "
                + advice("name the right code page, as in `encoding='cp1252'`")
            ) from None
        if reason == "unexpected end of data" and content.startswith(b"{"):
            raise InputError("it is cut short within a character; copy or save it again") from None
        # Digits are the same in all these code pages, so a wrong guess can only garble names.
        # Whatever is valid UTF-8 stays so, for a file that was pasted together from both.
        text = content.decode("utf-8", errors="surrogateescape").translate(_STRAY_BYTES)
        warn_of_input(
            advice(
                "the file is not UTF-8, and was read as Windows-1252; if names look wrong, "
                "give its code page, as in `encoding='cp1251'`"
            )
        )
    return text.lstrip("\ufeff").rstrip("\x1a")  # old Windows programs end files with Ctrl-Z
