"""The entries of a MATLAB file before v7.3."""

import contextlib
import io
import struct
import warnings
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy.io import matlab

from gbcd_hls.io.entries import MOST_ELEMENTS, Entries, Entry, holds_numbers

_HEADER_BYTES = 128
_NUMBERS = {"double", "single", "logical", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))}


def list_file(path: Path, stack: contextlib.ExitStack) -> Entries:
    stream = stack.enter_context(path.open("rb"))
    if matlab.matfile_version(stream)[0] == 2:
        raise EOFError("a v7.3 header with nothing after it")

    @cache
    def load(name: str) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # scipy only warns of a variable that it cannot read
            warnings.simplefilter("ignore", RuntimeWarning)  # it joins the parts by a product, and 1j * inf warns
            return matlab.loadmat(stream, variable_names=[name])[name]

    def entry(name: str, shape: tuple[int, ...], matlab_class: str) -> Entry:
        if matlab_class in ("struct", "cell"):
            return Entry("matlab", members=lambda: _value(load(name)).members())
        return Entry("matlab", shape if matlab_class in _NUMBERS else None, partial(load, name))

    return {variable[0]: entry(*variable) for variable in _variables(stream)}


def _variables(stream: IO[bytes]) -> Iterator[tuple[str, tuple[int, ...], str]]:
    """scipy cannot list a file that has an object, such as a string, so it is shown one variable's start at a time."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    header = stream.read(_HEADER_BYTES)
    while (start := stream.tell()) < size:
        _, length = struct.unpack("<II" if header.endswith(b"IM") else ">II", tag := stream.read(8))
        if start + 8 + length > size:
            raise EOFError("a variable ends beyond the file")
        with contextlib.suppress(TypeError):  # an object has no shape
            variables = matlab.whosmat(io.BytesIO(header + tag + stream.read(min(length, 1 << 12))))
            yield from (variable for variable in variables if not variable[0].startswith("__"))
        stream.seek(start + 8 + length)


def _value(value: Any) -> Entry:
    """Of what `loadmat` returns. Its objects are subclasses of ndarray."""

    def members() -> Entries:
        elements = value.ravel(order="F")[:MOST_ELEMENTS]
        if not value.dtype.names:
            return {f"{{{number}}}": _value(cell) for number, cell in enumerate(elements, 1)}
        return {
            f"{f'({number})' * (value.size > 1)}.{field}": _value(element[field])
            for number, element in enumerate(elements, 1)
            for field in value.dtype.names
        }

    if type(value) is not np.ndarray:
        return Entry("matlab")
    if value.dtype.hasobject:
        return Entry("matlab", members=members)
    return Entry("matlab", value.shape if holds_numbers(value.dtype) else None, lambda: value)
