import os
import re

import pytest
from hypothesis import HealthCheck, settings

from mtkit import errors

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def remedies_stay_data(monkeypatch):
    """Fail any test in which an error or a warning names an option only in its words."""
    flattened = []

    def checked(self, *args):
        Exception.__init__(self, *args)
        written = set(re.findall(r"`([a-z_]+)=", str(self)))
        if written - {remedy.name for remedy in self.remedies}:
            flattened.append(str(self))

    for kind in (errors.MtkitError, errors.ReadingWarning, errors.InexactWarning):
        monkeypatch.setattr(kind, "__init__", checked)
    yield flattened
    assert not flattened
