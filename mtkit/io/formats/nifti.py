"""NIfTI volumes, through nibabel."""

import math

import numpy as np

from ..._checks import optional_module
from ...errors import InputError
from ..data import Data, Options, require_size
from ..selection import chosen_channel, narrowed
from ..source import Source
from .common import caught_log, library_errors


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
    return narrowed(Data(values, _kind="grid"), options)
