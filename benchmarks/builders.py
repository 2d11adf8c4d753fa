"""The builders beside their fastest rivals: `python -m benchmarks.builders`.

Three rivals are in no extra. They are timed after `pip install pylena cripser quitefastmst`.
"""

import os
import tempfile
from collections.abc import Callable
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import mtkit as mt

from .measure import best_of, duration, in_fresh_process, print_table


def noise(pixels: int) -> np.ndarray:
    """Return a square image of white noise."""
    side = round(pixels**0.5)
    return np.random.default_rng(0).normal(size=(side, side))


def smooth(pixels: int) -> np.ndarray:
    """Return a square image of blurred noise."""
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(noise(pixels), 8)


def scan(voxels: int) -> np.ndarray:
    """Return a volume of bytes like an MRI: smooth inside a ball, and 0 around it."""
    from scipy.ndimage import gaussian_filter

    side = round(voxels ** (1 / 3))
    field = gaussian_filter(np.random.default_rng(0).normal(size=(side,) * 3).astype("f4"), 3)
    radius = np.sqrt(sum(x**2 for x in np.ogrid[(slice(-1, 1, side * 1j),) * 3]))
    return ((128 + 35 * field / field.std()).clip(0, 255) * (radius < 0.8)).astype("u1")


def noisy_scan(voxels: int) -> np.ndarray:
    """Return the same in floats, with noise."""
    volume = scan(voxels)
    return (volume + np.random.default_rng(1).normal(0, 2, volume.shape)).astype("f4")


def with_regions(volume: np.ndarray) -> Any:
    """Return the leaf of each voxel in the tree of peaks, as a max-tree has its nodes."""
    return mt.from_array(volume, superlevel=True).regions()


def space(count: int) -> np.ndarray:
    """Return normal points in three dimensions."""
    return np.random.default_rng(0).normal(size=(count, 3))


def plane(count: int) -> np.ndarray:
    """Return normal points in the plane."""
    return np.random.default_rng(0).normal(size=(count, 2))


def blobs(count: int) -> np.ndarray:
    """Return 100 small clusters in the plane, which lists of neighbours do not connect."""
    rng = np.random.default_rng(1)
    return plane(count) + 1000 * rng.random((100, 2))[rng.integers(100, size=count)]


def fifty_dimensions(count: int) -> np.ndarray:
    """Return normal points in 50 dimensions."""
    return np.random.default_rng(0).normal(size=(count, 50))


def mesh(n_edges: int) -> Any:
    """Return the lower-star filtration of noise on a square grid, as a simplex tree."""
    import gudhi

    values = noise(n_edges // 2)
    ids = np.arange(values.size).reshape(values.shape)
    st = gudhi.SimplexTree()
    st.insert_batch(ids.reshape(1, -1), values.ravel())
    for tail, head in ((ids[1:], ids[:-1]), (ids[:, 1:], ids[:, :-1])):
        edges = np.array([tail.ravel(), head.ravel()])
        st.insert_batch(edges, values.ravel()[edges].max(axis=0))
    return st


def higra_min_tree(image: np.ndarray) -> Callable[[], Any]:
    """Return Higra's work on an image. Its graph is built beforehand, and is not timed."""
    import higra

    graphs = higra.get_4_adjacency_implicit_graph, higra.get_4_adjacency_graph
    runs = [
        lambda graph=make(image.shape): higra.component_tree_min_tree(graph, image)  # noqa: B008
        for make in graphs
    ]
    return min(runs, key=lambda run: best_of(run, repeats=2))


def pylena_max_tree(volume: np.ndarray) -> Callable[[], Any]:
    """Return pylena's work on a volume of bytes."""
    import pylena

    return lambda: pylena.morpho.maxtree3d(volume, 6)


def cubical_ripser(volume: np.ndarray) -> Callable[[], Any]:
    """Return Cubical Ripser's work on a volume, which gives the diagram but not the tree."""
    import cripser

    return lambda: cripser.computePH(volume, maxdim=0)


def spanning_tree(points: np.ndarray) -> Callable[[], Any]:
    """Return quitefastmst's work on a cloud, which gives the edges but not the tree."""
    import quitefastmst

    return lambda: quitefastmst.mst_euclid(points)


def single_linkage(points: np.ndarray) -> Callable[[], Any]:
    """Return SciPy's work on a point cloud."""
    from scipy.cluster.hierarchy import linkage

    return lambda: linkage(points, "single")


def gudhi_persistence(st: Any) -> Callable[[], Any]:
    """Return GUDHI's work on a graph, which gives the diagram but not the tree."""
    return lambda: st.copy().compute_persistence()


class Line(NamedTuple):
    """One row of the table."""

    name: str
    build: Callable[[Any], mt.MergeTree]
    make: Callable[[int], Any]
    size: int
    rival_name: str = ""
    rival: Callable[[Any], Callable[[], Any]] | None = None


LINES = [
    Line("1024 × 1024, smooth", mt.from_array, smooth, 1024**2, "Higra", higra_min_tree),
    Line("1024 × 1024, noise", mt.from_array, noise, 1024**2, "Higra", higra_min_tree),
    Line("206³ bytes", with_regions, scan, 206**3, "pylena", pylena_max_tree),
    Line("206³ floats, noisy", mt.from_array, noisy_scan, 206**3, "Cubical Ripser", cubical_ripser),
    Line("500,000 in 3-D", mt.from_points, space, 500_000, "quitefastmst", spanning_tree),
    Line("100,000 in 2-D", mt.from_points, plane, 100_000),
    Line("100,000 in 2-D, 100 clusters", mt.from_points, blobs, 100_000),
    Line("20,000 in 50-D", mt.from_points, fifty_dimensions, 20_000, "SciPy", single_linkage),
    Line("10⁶ edges", mt.from_simplex_tree, mesh, 10**6, "GUDHI", gudhi_persistence),
]


def measure(line: Line) -> list[str]:
    """Return the cells of one row."""
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        first = in_fresh_process(line.build, line.make, line.size)
    data = line.make(line.size)
    ours = best_of(line.build, data)
    rival = ratio = "–"
    if line.rival:
        try:
            theirs = best_of(line.rival(data))
            rival, ratio = f"{line.rival_name}: {duration(theirs)}", f"{ours / theirs:.2f}"
        except ModuleNotFoundError:
            rival = f"{line.rival_name}: not installed"
    growth = ours / best_of(line.build, line.make(line.size // 10))
    call = "from_array` with `regions" if line.build is with_regions else line.build.__name__
    name = f"`{call}`, {line.name}"
    memory = f"{first.megabytes:.0f} MB"
    return [name, duration(ours), rival, ratio, duration(first.seconds), memory, f"×{growth:.1f}"]


def main() -> None:
    """Print the table. A first call includes imports and compiling, with nothing cached."""
    header = [
        "Work",
        "Time",
        "Rival",
        "Ours / rival",
        "First call",
        "Peak memory",
        "From 1/10 size",
    ]
    print_table(header, map(measure, LINES))


if __name__ == "__main__":
    main()
