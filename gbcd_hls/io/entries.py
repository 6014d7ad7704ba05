"""What an array file holds, whatever its format, and getting the numbers out of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError

Origin = Literal["numpy", "matlab", "hdf5"]
Entries = dict[str, "Entry"]

COMPLEX_PARTS = (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))
MOST_ELEMENTS = 4096  # of a struct array or a cell array that are looked into


@dataclass(frozen=True)
class Entry:
    """Something in a file: an array of numbers, which has a shape; a struct or a group, which has members; or neither.

    Nothing is read until it is asked for. The keys of members begin with their separator, as in ".H", "/iq" or "(2)".
    """

    origin: Origin
    shape: tuple[int, ...] | None = None  # as the file's author saw it
    load: Callable[[], Any] = lambda: None
    members: Callable[[], Entries] = dict


def load_numbers(name: str, entry: Entry) -> NDArray[Any]:
    """An entry's array, in this machine's byte order, and complex if it is stored as pairs."""
    if entry.shape is not None and 0 in entry.shape:
        raise InputError(f"{name} is empty. Save it with its data")
    array = None if entry.shape is None else entry.load()
    if not isinstance(array, np.ndarray) or not holds_numbers(array.dtype):
        raise InputError(f"{name} is not an array of numbers. Save it as a full numeric array, not as objects or text")
    if parts := _complex_fields(array.dtype):
        joined = np.result_type(*(array.dtype[part] for part in parts), np.complex64)
        # This is a view, unless the parts are integers or are stored in another order.
        packed = np.empty(0, joined).real.dtype
        array = array[parts].astype([(part, packed) for part in parts], copy=False).view(joined)
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def join_parts(real: NDArray[Any], imaginary: NDArray[Any]) -> NDArray[np.complexfloating]:
    joined = np.empty(real.shape, np.result_type(real, imaginary, np.complex64))
    joined.real, joined.imag = real, imaginary
    return joined


def _complex_fields(dtype: np.dtype[Any]) -> list[str]:
    fields = {field.lower(): field for field in dtype.names or () if dtype[field].kind in "iuf"}
    parts = next((parts for parts in COMPLEX_PARTS if set(parts) == set(fields) and len(dtype.names or ()) == 2), ())
    return [fields[part] for part in parts]


def holds_numbers(dtype: np.dtype[Any]) -> bool:
    return dtype.kind in "biufc" or bool(_complex_fields(dtype))
