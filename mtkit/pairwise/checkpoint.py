"""The checkpoint of a matrix: a header line, and one appended line of JSON for each chunk."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._files import strict_json as js
from .._files.disk import MIB, about, require_writable, system_errors, write_bytes
from ..errors import InputError
from ..methods import Settings
from ..tree import MergeTree
from .chunk import Chunk

FORMAT, VERSION = "mtkit-checkpoint", 1
_REMEDY = "name another checkpoint, or delete this one to start again"


def fingerprint(trees: Sequence[MergeTree], with_names: bool = False) -> str:
    """Return a digest of all that distances and couplings depend on, alike on every machine."""
    digest = hashlib.sha256()
    for tree in trees:
        digest.update(np.array([tree.n_vertices], "<i8").tobytes())
        digest.update(tree.parent.astype("<i8").tobytes())
        digest.update(tree.height.astype("<f8").tobytes())
        if with_names:
            digest.update(json.dumps(tree.labels).encode())
    return digest.hexdigest()


def settings_record(settings: Settings) -> dict[str, Any]:
    """Return the options of a matrix as they are written in files."""
    return {
        "method": settings.method,
        "time_limit": js.plain_floats(settings.time_limit),
        "tolerance": js.plain_floats(settings.tolerance),
        "max_leaves": settings.max_leaves,
    }


class Checkpoint:
    """A file of finished chunks. It is created if need be, and refused if it is another job's."""

    def __init__(
        self,
        path: Path,
        trees: Sequence[MergeTree],
        others: Sequence[MergeTree] | None,
        settings: Settings,
    ) -> None:
        self.path = path
        self.shape = (len(trees), len(others or trees))
        named = settings.method == "labelled"
        self.inputs = {
            "trees": fingerprint(trees, named),
            "others": others and fingerprint(others, named),
        }
        self.options = settings_record(settings)

    def prepare(self) -> None:
        """Start the file, or check that it belongs to this job."""
        with system_errors("use the checkpoint", self.path):
            require_writable(self.path)
            if self.path.exists() and not self.path.is_file():
                raise InputError(f"the checkpoint {self.path} is not a regular file; name one")
            if not self.path.exists() or not self.path.stat().st_size:
                header = {"format": FORMAT, "version": VERSION} | self.inputs | self.options
                write_bytes(self.path, js.dumps(header).encode() + b"\n")
            with self.path.open("rb") as file, about(self.path):
                self._check_header(file.readline(MIB))

    def resume(self) -> Iterator[Chunk]:
        """Yield the chunks on file, and drop a last line that a crash left unfinished."""
        self.prepare()
        with system_errors("use the checkpoint", self.path), self.path.open("r+b") as file:
            file.readline()
            for number, line in enumerate(iter(file.readline, b""), 2):
                if not line.endswith(b"\n"):
                    file.truncate(file.tell() - len(line))
                    return
                try:
                    chunk = self._chunk(js.loads(line.decode(errors="replace")))
                except InputError as error:
                    raise InputError(
                        f"{self.path}: line {number} is damaged; delete that line, and its "
                        "entries will be computed again"
                    ) from error
                yield chunk

    def append(self, chunk: Chunk) -> None:
        """Put a chunk on the disk."""
        record = {
            "rows": chunk.entries[:, 0].tolist(),
            "columns": chunk.entries[:, 1].tolist(),
            "lower": js.plain_floats(chunk.lower),
            "upper": js.plain_floats(chunk.upper),
            "couplings": [{"entry": k, "pairs": p.tolist()} for k, p in chunk.couplings.items()],
        }
        with system_errors("write the checkpoint", self.path), self.path.open("ab") as file:
            file.write(js.dumps(record).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def _check_header(self, line: bytes) -> None:
        try:
            header = js.loads(line.decode(errors="replace"))
        except InputError:
            header = None
        if not (isinstance(header, dict) and header.get("format") == FORMAT and line[-1:] == b"\n"):
            raise InputError("it is not a checkpoint, and was left as it is; name another file")
        js.require_version(header, VERSION)
        for key, value in self.options.items():
            if header.get(key) != value:
                raise InputError(
                    f"it was made with {key} {header.get(key)!r:.40}, not {value!r}; use the same "
                    f"options, {_REMEDY}"
                )
        if any(header.get(key) != digest for key, digest in self.inputs.items()):
            raise InputError(f"it was made for other trees, or another order of them; {_REMEDY}")

    def _chunk(self, record: Any) -> Chunk:
        rows, columns = (js.integers(js.field(record, key), key) for key in ("rows", "columns"))
        lower, upper = (js.floats(js.field(record, key), key) for key in ("lower", "upper"))
        if not len(rows) == len(columns) == len(lower) == len(upper):
            raise js.damaged("rows", "as long as the other arrays")
        entries = np.column_stack([rows, columns])
        if ((entries < 0) | (entries >= self.shape)).any() or ((lower < 0) | (lower > upper)).any():
            raise js.damaged("rows", "entries of the matrix, each with an interval")
        couplings = {
            js.field(kept, "entry", int): js.vertex_pairs(kept)
            for kept in js.field(record, "couplings", list)
        }
        if not all(0 <= k < len(entries) for k in couplings):
            raise js.damaged("entry", "a position in the chunk")
        return Chunk(entries, lower, upper, couplings, 0.0)
