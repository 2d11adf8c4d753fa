"""What GDAL and ImageJ state in a TIFF file about its values and its axes."""

from typing import Any
from xml.etree import ElementTree

import numpy as np

from ...tree.description import Axis
from .common import spacing

_PIXEL_SCALE, _TRANSFORMATION, _GDAL_METADATA = 33550, 34264, 42112
_GDAL_ROLES = {"scale": "scale_factor", "offset": "add_offset", "unittype": "units"}
_STRAIGHT_LINE = 0  # among ImageJ's calibration functions


def calibration(file: Any, page: Any, channel: int | None, doubts: list[str]) -> dict[str, Any]:
    """Return the scale, the offset and the unit of a channel, as attributes of CF's."""
    stated = file.imagej_metadata or {}
    if stated.get("cf") == _STRAIGHT_LINE:
        unit = str(stated.get("vunit", "")).removeprefix("Gray Value")
        return {
            "add_offset": stated.get("c0", 0),
            "scale_factor": stated.get("c1", 1),
            "units": unit,
        }
    if "c0" in stated:
        doubts.append(
            "its stored numbers were read without their calibration, which is a curve; to apply "
            "it, convert the image to 32 bits in ImageJ"
        )
    text = page.tags.valueof(_GDAL_METADATA, "")
    return {
        _GDAL_ROLES[item.attrib["role"]]: item.text
        for item in (ElementTree.fromstring(text) if "role=" in text else ())
        if item.get("role") in _GDAL_ROLES and int(item.get("sample", 0)) + 1 == (channel or 1)
    }


def placed_axes(file: Any, page: Any) -> dict[str, Axis]:
    """Return the axes that have a step or a direction, by tifffile's letters for them."""
    if (stated := file.imagej_metadata or {}).get("unit"):
        unit = str(stated["unit"]).replace("\\u00B5", "µ")
        steps = [
            *(density and 1 / density for density in page.resolution),
            stated.get("spacing", 1),
        ]
        return {a: Axis(spacing=spacing(step, unit)) for a, step in zip("XYZ", steps, strict=True)}
    if len(scale := np.ravel(page.tags.valueof(_PIXEL_SCALE, ()))) > 1:
        east, north = scale[0], -scale[1]
    elif len(matrix := np.ravel(page.tags.valueof(_TRANSFORMATION, ()))) == 16 and not matrix[1]:
        east, north = matrix[0], matrix[5]
    else:
        return {}
    return {
        "X": Axis(spacing=spacing(east), toward="west" if east < 0 else "east"),
        "Y": Axis(spacing=spacing(north), toward="north" if north > 0 else "south"),
    }
