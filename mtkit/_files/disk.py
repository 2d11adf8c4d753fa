"""Reading files up to a limit, and writing them whole or not at all."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from .._remedies import message_of
from ..errors import InputError, InputTypeError, MtkitError

PathLike = str | os.PathLike[str]
MIB = 1 << 20
NO_SPACE = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def as_path(path: object, name: str = "path") -> Path:
    """Return a checked path, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"{name} must be a file name or a Path, not {type(path).__name__}")
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise InputError(f"{name} is {text!r}, which cannot name a file")
    return Path(os.path.expanduser(text))


@contextlib.contextmanager
def about(subject: object) -> Iterator[None]:
    """Start the message of any error in the input with the name of that input."""
    try:
        yield
    except (InputError, InputTypeError) as error:
        error.args = (f"{subject}: " + message_of(error),)
        raise


@contextlib.contextmanager
def system_errors(verb: str, path: Path) -> Iterator[None]:
    """Turn the operating system's refusals into errors that name the file."""
    try:
        yield
    except OSError as error:
        if isinstance(error, MtkitError | BrokenPipeError):
            raise
        raise system_error(verb, path, error) from error


def system_error(verb: str, subject: object, error: OSError) -> InputError:
    """Return the error for one of the operating system's refusals."""
    remedy = "free some space, or use another disk" if error.errno in NO_SPACE else "check the path"
    return InputError(
        f"cannot {verb} {subject}: {(error.strerror or str(error)).lower()}; {remedy}"
    )


def read_bytes(path: Path, limit: int, remedy: str) -> bytes:
    """Return the content of a file or pipe that is neither empty nor above `limit` bytes."""
    content = bytearray()
    with system_errors("read", path), path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        while size <= limit and (block := file.read(16 * MIB)):
            content += block
            size = max(size, len(content))
    if size > limit:
        raise InputError(f"{path} is larger than the limit of {limit // MIB:,} MiB; {remedy}")
    if not content:
        raise InputError(f"{path} is empty; check that it was written in full")
    return bytes(content)


def require_writable(path: Path) -> None:
    """Refuse a destination that is sure to fail, before any work goes into its content."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; name a file in it")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}; create it first")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied; choose another place")


def write_bytes(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old content or the new."""
    with system_errors("write", path):
        require_writable(path)
        if path.exists() and not path.is_file():  # a pipe or a device must stay what it is
            path.write_bytes(content)
            return
        target = path.resolve()
        draft = target.with_name(f".mtkit-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def utf8(text: str) -> bytes:
    """Encode text, refusing the lone surrogates that no strict reader accepts."""
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        around = text[max(error.start - 15, 0) : error.end + 15]
        raise InputError(f"a name near {around!r} is not valid Unicode; rename it") from error
