import pytest

from mtkit._loops import signature
from mtkit.solvers.exact.local.decision import _advance


@pytest.fixture
def interpreted(monkeypatch):
    monkeypatch.setattr(_advance, "run", lambda clock, *a, **_: _advance.interpret(a, clock.tick))


@pytest.fixture
def compiled(monkeypatch):
    def run(_clock, *args, **_):
        if _advance.compiled is None:
            _advance.compile(signature(args))
        return _advance.compiled(*args)

    monkeypatch.setattr(_advance, "run", run)
