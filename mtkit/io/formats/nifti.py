"""NIfTI volumes, through nibabel."""

import math
from typing import Any

import numpy as np

from ..._checks import optional_module
from ...errors import InputError
from ...tree.description import Axis, Description
from ..data import Data, Options, require_size
from ..source import Source
from .common import caught_log, chosen_channel, library_errors, of_channel, spacing

_UNITS = {1: "m", 2: "mm", 3: "µm"}
_SIDES = (("left", "right"), ("posterior", "anterior"), ("inferior", "superior"))


def read_nifti(source: Source, options: Options) -> Data:
    """Return one volume, scaled as its header says. Further axes are channels, and not space."""
    nibabel = optional_module("nibabel", "nibabel", "reading NIfTI")
    kind = nibabel.Nifti1Image if source.start[344:348] == b"n+1\0" else nibabel.Nifti2Image
    with library_errors("NIfTI"), caught_log("nibabel.global"):
        holder = nibabel.FileHolder(fileobj=source.file)
        image = kind.from_file_map({"image": holder, "header": holder}, mmap=False)
        space, rest = image.shape[:3], image.shape[3:]
        if 3000 <= image.header["intent_code"] < 3100:
            raise InputError("it is a CIFTI file, not a volume; separate it with wb_command")
        require_size(space)
        if colours := image.get_data_dtype().names:
            require_size(image.shape)
            values = np.asarray(image.dataobj)[colours[chosen_channel(len(colours), options)]]
        else:
            volume = chosen_channel(math.prod(rest), options, "volumes")
            at = np.unravel_index(volume, rest, order="F") if rest else ()
            values = image.dataobj[(..., *map(int, at))]
        axes = _axes(nibabel, image, values.ndim)
    return of_channel(Data(values, description=Description("grid", axes)), options)


def _axes(nibabel: Any, image: Any, count: int) -> tuple[Axis, ...]:
    """Return the size of a voxel along each axis, and where the axis runs to in the body."""
    header = image.header
    unit = _UNITS.get(int(header["xyzt_units"]) % 8, "")
    is_placed = (header["sform_code"] or header["qform_code"]) and np.isfinite(image.affine).all()
    sides = nibabel.aff2axcodes(image.affine, _SIDES) if is_placed else [""] * 3
    return tuple(
        Axis(spacing=spacing(step, unit), toward=side or "")
        for step, side in zip(header.get_zooms()[:count], sides, strict=False)
    )
