"""`as_tree` and `as_trees`."""

from typing import Any

from ..errors import warn_of_input
from ..tree import MergeTree
from .interpreter import Input, Interpreter, by_name
from .notes import Notes
from .settings import Settings, checked_settings


def as_tree(x: Any, **options: Any) -> MergeTree:
    """Return the merge tree of any value or file, by the rules of ``%mtdist``.

    Every function that takes trees also takes these inputs and options.

    Parameters
    ----------
    x : object
        A path; an array, a pandas or polars table, an xarray or a sparse matrix; a GUDHI complex;
        a fitted clustering; a meshio or PyVista mesh; or a tree, which is returned as it is. A list
        of arrays is one array.
    kind : {"signal", "image", "volume", "grid", "points", "distances", "linkage"}, optional
        What the numbers are. A grid has any number of axes. By default the format, the names of
        the columns and the shape decide.
    superlevel, diagonals, periodic, mask : optional
        For signals and grids, as in `from_array`. `superlevel` and `mask` are for meshes too. With
        a mask, missing cells are left out as well.
    cech : bool, default False
        For points: Čech radii instead of Rips distances.
    metric : str or callable, optional
        For points, as in `from_points`.
    prune : float, optional
        Remove the branches whose persistence is below this.
    leaves : int, optional
        Or keep this many of the most persistent branches.
    min_size, floor : optional
        Before either, remove small components and the values beyond a floor, as in `prune`.
    columns, header, index, delimiter, decimal, encoding, skip_lines : optional
        For tables, as in `read_data`.
    missing, nodata, key, channel, grey : optional
        As in `read_data`. With ``missing="mask"``, missing cells are left out of the tree.

    Returns
    -------
    MergeTree

    Warns
    -----
    ReadingWarning
        If something was left out unasked, or the data could also mean something else. The message
        names the option that settles it.

    See Also
    --------
    as_trees : The same for several inputs.

    Examples
    --------
    >>> import pandas as pd
    >>> tide = pd.DataFrame({"time": [0, 1, 2.5, 4], "level": [3, 1, 4, 2]})
    >>> as_tree(tide)
    <MergeTree: 2 leaves, value 1 to 4>
    >>> as_tree([[0, 0], [3, 4], [3, 5]], cech=True)
    <MergeTree: 3 leaves, radius 0 to 2.5>
    """
    return one_input("the input", x, checked_settings(**options)).tree


def as_trees(x: Any, **options: Any) -> dict[str, MergeTree]:
    """Return the trees of several inputs by their names, ready for `pairwise`.

    Parameters
    ----------
    x : object
        A list, dict or generator of what `as_tree` takes; a pattern of paths, such as
        ``"runs/*.csv"``; a file of several trees; or one table or stack, with `each` or `by`.
    each : str or int, optional
        Make a tree of each "row" or "column", or of each slice along an axis: by its name, by its
        number from 0, or "time". One stack of images with a time axis, or with ``kind="image"``, is
        split without being asked.
    by : str or int, optional
        Make a tree of the rows that share each value of this column.
    **options
        As for `as_tree`.

    Returns
    -------
    dict of MergeTree
        The names are the keys, the paths, or those of the rows, columns or groups. Slices are
        named by their coordinates, such as their dates.

    See Also
    --------
    as_tree : One tree.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"site": list("aabb"), "time": [0, 1, 0, 1], "level": [3, 1, 4, 6]})
    >>> as_trees(long, by="site")
    {'a': <MergeTree: 1 leaf, value 1 to 1>, 'b': <MergeTree: 1 leaf, value 4 to 4>}
    """
    notes = Notes(warn_of_input, quiet=True)
    inputs = Interpreter(checked_settings(**options), notes).trees([("input", x)])
    notes.flush()
    return by_name(inputs)


def one_input(name: str, value: Any, settings: Settings) -> Input:
    """Return the one input that a value is, with its data, and warn of what is in doubt."""
    notes = Notes(warn_of_input, quiet=True)
    interpreter = Interpreter(settings, notes, keep_data=True)
    (found,) = interpreter.finished([interpreter.one(name, value)])
    notes.flush()
    return found
