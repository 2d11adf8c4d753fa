import pytest

from mtkit._loops import signature
from mtkit.solvers.exact.complete.packer import _pack
from mtkit.solvers.exact.complete.packing import Packing
from mtkit.solvers.exact.local.decision import _advance


@pytest.fixture
def interpreted(monkeypatch):
    for loop in (_advance, _pack):
        monkeypatch.setattr(loop, "run", lambda c, *a, loop=loop, **_: loop.interpret(a, c.tick))


@pytest.fixture
def compiled(monkeypatch):
    def run(_clock, *args, **_):
        if _advance.compiled is None:
            _advance.compile(signature(args))
        return _advance.compiled(*args)

    monkeypatch.setattr(_advance, "run", run)
    _pack.compile(signature((Packing.room_for(1, 1), 0.0, 0)))
