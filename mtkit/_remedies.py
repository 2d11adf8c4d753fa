"""Messages that carry the options which they advise as data, for each front end to spell."""

import ast
import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any, LiteralString, NamedTuple

import numpy as np


class Remedy(NamedTuple):
    """An option that mends an error or settles a doubt.

    Attributes
    ----------
    name : str
        Its name as an argument in Python.
    value : object
        The value that is advised, or ``...`` if that is the user's to choose.
    """

    name: str
    value: Any = ...
    python: str = ""  # what a program writes, where that is not this argument

    def __str__(self) -> str:
        value = "..." if self.value is ... else repr(self.value)
        return self.python or f"`{self.name}={value}`"


class Message(str):
    """Text in Python's words, which remembers the remedies in it.

    Join messages with ``+`` or `joined`. An f-string would keep the words and lose the remedies.
    """

    parts: tuple[str | Remedy, ...]

    def __new__(cls, *parts: str | Remedy) -> "Message":
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(one for part in parts for one in getattr(part, "parts", [part]))
        return message

    def __add__(self, other: str) -> str:
        return Message(self, other)

    def __radd__(self, other: str) -> str:
        return Message(other, self)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The remedies, in the order in which they are named."""
        return tuple(part for part in self.parts if isinstance(part, Remedy))

    def spelled(self, spell: Callable[[Remedy], str]) -> str:
        """Return the text with each remedy in another front end's words."""
        return "".join(spell(part) if isinstance(part, Remedy) else part for part in self.parts)


def option(name: str, value: Any = ..., python: str = "") -> Message:
    """Return the part of a message that names an option, with a value that is found at run time."""
    plain = value.item() if isinstance(value, np.generic) else value
    return Message(Remedy(name, plain, python))


def advice(text: LiteralString) -> Message:
    """Return a message that names options as in "pass `kind='grid'`" or "choose `columns=...`".

    The text is written in the source. Users' text never passes through here, so it stays text.
    """
    words = re.split(r"`([a-z_]+)=([^`]*)`", text)
    remedies = map(Remedy, words[1::3], map(ast.literal_eval, words[2::3]))
    return Message(words[0], *itertools.chain(*zip(remedies, words[3::3], strict=True)))


def joined(separator: str, parts: Iterable[str]) -> Message:
    """Return what `str.join` would, without losing remedies."""
    return Message(*[piece for part in parts for piece in (separator, part)][1:])


def message_of(problem: object) -> Message:
    """Return the message of an error or a warning, or any text as one."""
    args = problem.args if isinstance(problem, BaseException) else (problem,)
    return args[0] if len(args) == 1 and isinstance(args[0], Message) else Message(str(problem))
