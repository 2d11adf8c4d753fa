"""What the readers of formats share: choosing an array, and errors of their libraries."""

import contextlib
import logging
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import InputError, MtkitError
from ..data import require_size

_SAVE_AGAIN = "copy or save it again"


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
    raise InputError(f"it holds the {what} {known}{lacking}; choose one, as in `key={likely[0]!r}`")


@contextlib.contextmanager
def library_errors(format_: str, remedy: str = _SAVE_AGAIN) -> Iterator[None]:
    """Turn whatever a library raises for a bad file into one clear error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about metadata, which is not used
            yield
    except (MtkitError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise damaged(format_, cause, remedy) from error


@contextlib.contextmanager
def caught_log(name: str) -> Iterator[list[logging.LogRecord]]:
    """Collect what a library logs, instead of letting it be printed."""
    records: list[logging.LogRecord] = []
    logger, keep = logging.getLogger(name), records.append
    logger.addFilter(keep)  # type: ignore[arg-type]
    try:
        yield records
    finally:
        logger.removeFilter(keep)  # type: ignore[arg-type]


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
