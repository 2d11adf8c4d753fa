"""Libraries that have no wheel for every Python. A test is skipped where it needs an absent one."""

import importlib
import importlib.util

import pytest


class Absent:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        if attribute.startswith("_"):  # pytest looks for its own marks on all that a module holds
            raise AttributeError(attribute)
        pytest.skip(f"{self._name} is not installed")


def optional(name):
    return importlib.import_module(name) if importlib.util.find_spec(name) else Absent(name)
