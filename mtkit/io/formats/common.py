"""What the readers of formats share: choosing an array or a channel, and libraries' errors."""

import contextlib
import logging
import math
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._remedies import advice, option
from ..._warnings import silenced
from ...errors import InputError, MtkitError
from ...tree.description import Axis, Spacing
from ..data import Data, Options, require_size

_SAVE_AGAIN = "copy or save it again"
# netCDF4 crashes in two threads, and VTK, xarray and Astropy change settings of the whole process.
_ONE_READER = threading.RLock()


def chosen_key(
    keys: Sequence[str], key: str | None, what: str = "arrays", likely: Sequence[str] | None = None
) -> str:
    """Return the name that `key` means, or else the only one, or the only `likely` one."""
    if not keys:
        raise InputError(f"it holds no {what} of numbers; check the file, or export them as .npy")
    likely = likely or keys
    if key is None and len(likely) == 1:
        return likely[0]
    for fold in (str, lambda name: name.strip("/").casefold()):
        found = [] if key is None else [name for name in keys if fold(name) == fold(key)]
        if len(found) == 1:
            return found[0]
    known = ", ".join(map(repr, keys[:12])) + (", …" if len(keys) > 12 else "")
    lacking = "" if key is None else f", but not {key!r}"
    raise InputError(
        f"it holds the {what} {known}{lacking}; choose one, as in " + option("key", likely[0])
    )


def chosen_channel(count: int, options: Options, what: str = "channels") -> int:
    """Return the index of the channel to read. Channels are never slices of a volume."""
    if options.channel is None and count > 1:
        raise InputError(
            f"it has {count:,} {what}; " + advice("choose one, counted from 1, as in `channel=1`")
        )
    if (options.channel or 1) > count:
        raise InputError(f"there is no channel {options.channel}; it has {count:,}, counted from 1")
    return (options.channel or 1) - 1


def of_channel(data: Data, options: Options) -> Data:
    """Return data whose reader has chosen the channel, with that choice in its description."""
    if options.channel is None:
        return data
    channel = Axis("channel", np.array([options.channel]), role="channel")
    return data.described(frame=(*data.description.frame, channel))


@contextlib.contextmanager
def library_errors(format_: str, remedy: str = _SAVE_AGAIN) -> Iterator[None]:
    """Let one thread use a library, and turn what it raises for a bad file into a clear error."""
    try:
        with _ONE_READER, silenced():  # the readers check the facts themselves
            yield
    except (MtkitError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise damaged(format_, cause, remedy) from error


@contextlib.contextmanager
def caught_log(name: str) -> Iterator[list[logging.LogRecord]]:
    """Collect what a library logs in this thread, instead of letting it be printed."""
    records: list[logging.LogRecord] = []
    logger, ours = logging.getLogger(name), threading.get_ident()

    def passes(record: logging.LogRecord) -> bool:
        if threading.get_ident() != ours:
            return True
        records.append(record)
        return False

    logger.addFilter(passes)
    try:
        yield records
    finally:
        logger.removeFilter(passes)


def damaged(format_: str, cause: str, remedy: str = _SAVE_AGAIN) -> InputError:
    """Return the error for a file that cannot be read to its end."""
    return InputError(
        f"this {format_} file is cut short, damaged or of a rare kind ({cause:.100}); {remedy}"
    )


def checked_sparse(matrix: Any) -> Any:
    """Return a sparse matrix after checking its indices, which SciPy's loops would trust."""
    require_size(matrix.shape[:1])
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def spacing(step: Any, unit: str = "") -> Spacing | None:
    """Return the spacing that a file states, unless it is no length."""
    try:
        return Spacing(abs(float(step)), unit) if 0 < abs(float(step)) < math.inf else None
    except (TypeError, ValueError):
        return None
