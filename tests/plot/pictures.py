"""Reading back what a plot has drawn."""

import xml.etree.ElementTree as ET

import numpy as np
from matplotlib.colors import same_color
from matplotlib.figure import Figure

import mtkit as mt
from mtkit.plot import render

AWKWARD = ["<b>x</b>", "$a$ & $\\frac", 'it\'s "q"', "Ωμέγα ж", "_50%"]


def awkward_tree(shift=0.0):
    height = np.array([0, 1, 2, 3, 1.5, 4, 5, 6, 7]) + shift
    return mt.MergeTree([5, 5, 6, 7, 8, 6, 7, 8, -1], height, AWKWARD)


def new_axes():
    return Figure((9, 5)).subplots()


def svg_texts(svg):
    """Return the texts that a browser would show. A formula would come as separate glyphs."""
    texts = ET.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [text.text for text in texts if text.text]


def texts(ax):
    return svg_texts(render.svg(ax.figure))


def caption(ax):
    return ax.get_xlabel().replace("\n", " ")


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def dots(ax, colour, marker="o"):
    """Return the points that have a marker of some colour."""
    found = [
        line.get_xydata()
        for line in ax.lines
        if line.get_marker() == marker and same_color(line.get_color(), colour)
    ]
    return np.vstack([np.empty((0, 2)), *found])


def segments(ax, colour):
    """Return the straight pieces of the lines of some colour, as rows (x0, y0, x1, y1)."""
    found = [np.empty((0, 4))]
    for line in ax.lines:
        if line.get_linestyle() != "None" and same_color(line.get_color(), colour):
            points = line.get_xydata()
            found.append(np.hstack([points[:-1], points[1:]]))
    pieces = np.vstack(found)
    return pieces[~np.isnan(pieces).any(axis=1)]
