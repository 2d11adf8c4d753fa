"""Reading an input while watching for its warnings."""

import warnings

import mtkit as mt


def watched(read, *arguments, **options):
    """Return what a function returns, and the text of all its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = read(*arguments, **options)
    assert all(warning.category is mt.ReadingWarning for warning in caught), caught[0].message
    return found, " ".join(str(warning.message) for warning in caught)


def silently(read, *arguments, **options):
    found, warned = watched(read, *arguments, **options)
    assert not warned, warned
    return found


def same(found, wanted):
    """Whether two trees have the same vertices at the same heights, whatever their labels."""
    fields = ("parent", "height")
    return found.unit == wanted.unit and all(
        getattr(found, name).tolist() == getattr(wanted, name).tolist() for name in fields
    )
