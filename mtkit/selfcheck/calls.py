"""Calling a student's function under watch, and sending what it returns to the grader as JSON.

The grader runs this file afresh in the student's kernel, where the imported copy may have been
changed. So its imports are absolute, and it keeps no state.
"""

import base64
import contextlib
import copy
import gc
import json
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import CodeType, FrameType
from typing import Any

import numpy as np

from mtkit.tree import MergeTree

PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
TREE_FILE = MergeTree.meeting_heights.__code__.co_filename
MIME_TYPE = "text/x-mtkit-answer"
PERMITTED = {"trees": "only the attributes and methods of the trees", "nothing": "no part of mtkit"}


class RemoteFunction:
    """A function in a student's kernel, as the grader sees it."""

    def __init__(self, name: str, ask: Callable[..., tuple[Any, str]]) -> None:
        self.__name__, self._ask = name, ask

    def __call__(self, args: tuple[Any, ...], rules: dict[str, Any]) -> tuple[Any, str]:
        """Return what `call_watched` returns in the kernel."""
        return self._ask(self.__name__, (args, rules))


def call_watched(
    function: Any,
    args: tuple[Any, ...],
    without: list[str],
    using: str,
    read_only: bool,
    encoded: bool = False,
) -> tuple[Any, str]:
    """Return what a function gives for copies of the arguments, and its fault or ""."""
    named = _names(function.__code__) if hasattr(function, "__code__") else set()
    for name in named.intersection(without):
        return None, f"uses `{name}`. This step asks you to do the work without `{name}`."
    copies, value, fault = copy.deepcopy(args), None, ""
    with _watch(using) as barred:
        try:
            value = function(*copies)
            # A lazy value would do its work later, unwatched.
            if encoded:
                value = encode(value)
            elif isinstance(value, Iterator):
                value = list(value)
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)[1:]
            theirs = [frame.line for frame in frames if frame.filename == frames[0].filename]
            where = f"\nIt happened at: {theirs[-1]}" if theirs and theirs[-1] else ""
            fault = f"raised {type(error).__name__}: {error}{where}"
    if barred:
        return None, f"uses {barred[0]}. In this step, use {PERMITTED[using]}."
    if read_only and not fault and encode(copies) != encode(args):
        fault = "changes what it is given. Use a copy."
    return value, fault


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


@contextlib.contextmanager
def _watch(using: str) -> Iterator[list[str]]:
    """List the functions of mtkit that run although `using` does not permit them."""
    barred: list[str] = []
    if using == "mtkit":
        yield barred
        return

    # Freeing old garbage runs finalisers and unfinished generators, which are no student's doing.
    is_collecting = False

    def on_collection(phase: str, _: object) -> None:
        nonlocal is_collecting
        is_collecting = phase == "start"

    def on_event(frame: FrameType, event: str, _: object) -> None:
        code = frame.f_code
        if event != "call" or not code.co_filename.startswith(PACKAGE) or barred or is_collecting:
            return
        if code.co_filename == __file__ or code.co_name in ("__del__", "__getattr__"):
            return
        callers = (caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame))
        if using == "nothing" or TREE_FILE not in callers:
            name = code.co_qualname.removesuffix(".__init__")
            barred.append(f"mtkit's `{name}`")

    before = sys.getprofile(), threading.getprofile()
    gc.callbacks.append(on_collection)
    threading.setprofile(on_event)
    sys.setprofile(on_event)
    try:
        yield barred
    finally:
        if sys.getprofile() is not on_event:
            barred.append("a profiler, or recurses without end, so its calls cannot be checked")
        sys.setprofile(before[0])
        threading.setprofile(before[1])
        gc.callbacks.remove(on_collection)


def reply(scope: dict[str, Any], request: str) -> None:
    """In the student's kernel, display a variable, or what it returns if a call is requested."""
    from IPython.display import publish_display_data

    name, call = pickle.loads(base64.b64decode(request))
    if name not in scope:
        value, fault = None, "is not defined. Does the cell of the answer run without an error?"
    elif call is None:
        value, fault = encode(scope[name]), ""
    else:
        value, fault = call_watched(scope[name], call[0], **call[1], encoded=True)
    publish_display_data({MIME_TYPE: json.dumps([value, fault])})


def encode(value: Any) -> Any:
    """Return a value as JSON can hold it. A pickle would run the student's code in the grader."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if value is ...:
        return ["blank", None]
    if "mip" in sys.modules and isinstance(value, sys.modules["mip"].Model):
        columns = [[v.lb, v.ub, v.var_type] for v in value.vars]
        rows = [
            [[[v.idx, weight] for v, weight in e.expr.items()], e.const, e.sense]
            for e in (row.expr for row in value.constrs)
        ]
        return ["model", [columns, rows]]
    if callable(value):
        return ["function", None]
    if isinstance(value, Mapping):
        return ["dict", [[encode(key), encode(item)] for key, item in value.items()]]
    if hasattr(value, "__array__"):
        return ["array", encode(np.asarray(value).tolist())]
    if isinstance(value, Iterable):
        return ["tuple" if isinstance(value, tuple) else "list", list(map(encode, value))]
    return float(value) if hasattr(value, "__float__") else repr(value)
