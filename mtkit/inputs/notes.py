"""What was assumed about the inputs, gathered so that a hundred files do not take a page."""

import contextlib
from collections.abc import Callable, Iterator

from .._remedies import joined, message_of
from .._warnings import diverted


class Notes:
    """Notes by input, for a writer of lines. Being `quiet` silences all but the warnings."""

    def __init__(self, write: Callable[[str], None], quiet: bool) -> None:
        self.write, self.quiet = write, quiet
        self._by_subject: dict[str, dict[str, None]] = {}

    def add(self, subject: str, note: str, important: bool = False) -> None:
        """Keep a note for `flush`. An important one tells of something left out or in doubt."""
        if important or not self.quiet:
            self._by_subject.setdefault(subject, {})[note] = None

    def flush(self) -> None:
        """Write the notes, with one line for all the inputs that have the same."""
        subjects: dict[str, list[str]] = {}
        for subject, notes in self._by_subject.items():
            subjects.setdefault(joined("; ", notes), []).append(subject)
        self._by_subject.clear()
        for text, names in subjects.items():
            more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
            self.write(f"{', '.join(names[:3])}{more}: " + text)

    def warn(self, message: object) -> None:
        """Write a warning."""
        self.write("warning: " + message_of(message))

    @contextlib.contextmanager
    def catching(self, subject: str = "") -> Iterator[None]:
        """Turn mtkit's warnings into notes on a subject, or into single lines."""
        with diverted(Warning) as caught:
            yield
        for message in dict.fromkeys(map(message_of, caught)):
            if subject:
                self.add(subject, message, important=True)
            else:
                self.warn(message)
