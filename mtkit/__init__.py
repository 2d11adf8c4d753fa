"""Exact interleaving distances between merge trees, with the couplings that explain them.

`__init__.pyi` lists the public names. Each is imported when it is first used.
"""

import typing as _typing

import lazy_loader as _lazy_loader

# Importing the folder `pairwise` binds its name here, so that must be over before the function
# of that name is looked up.
from . import pairwise as _folder  # noqa: F401

del globals()["pairwise"]
__getattr__, __dir__, _names = _lazy_loader.attach_stub(__name__, __file__)
# The transformers are left out, so that `import *` works without scikit-learn.
__all__ = sorted(set(_names) - {"InterleavingDistance", "MergeTreeTransformer"})


def load_ipython_extension(shell: _typing.Any) -> None:
    """Register the %mtdist magic. IPython calls this on ``%load_ext mtkit``."""
    from .notebook.magic import MtkitMagics

    shell.register_magics(MtkitMagics)
