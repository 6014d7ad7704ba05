"""Getting named numeric arrays out of .npz, .mat and HDF5 files. The content decides the format, not the suffix."""

import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import GbcdError, InputError

_Arrays = dict[str, NDArray[Any]]
_Select = Callable[[Iterable[str]], dict[str, str]]

_MAP_FROM_BYTES = 1 << 25
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_COMPLEX_FIELDS = (("real", "imag"), ("re", "im"), ("r", "i"))
_NEAR_MISSES = {
    b"# Created by Octave": "is in Octave's text format. Save it with save('-v7', ...)",
    b"# name:": "is in Octave's text format. Save it with save('-v7', ...)",
    b"Octave-1-": "is in Octave's binary format. Save it with save('-v7', ...)",
    b"\x93NUMPY": "is one array without a name. Save it with numpy.savez(file, H=H, ...)",
    b"\x1f\x8b": "is compressed with gzip. Unpack it first",
    b"version https://git-lfs": "is a Git LFS pointer. Fetch the data with git lfs pull",
}


@dataclass(frozen=True)
class ArrayFile:
    """The arrays of a file, with the shapes that its author saw."""

    path: Path
    origin: Literal["numpy", "matlab", "hdf5"]
    arrays: _Arrays

    def shape(self, name: str) -> str:
        shape = self.arrays[name].shape
        return "×".join(map(str, shape)) if self.origin == "matlab" else str(shape)

    def check_entries(self, name: str, wrong: NDArray[np.bool_], remedy: str) -> None:
        """Name the first wrong entry, indexed as its author would."""
        if wrong.any():
            index = tuple(int(i) for i in np.unravel_index(wrong.argmax(), wrong.shape))
            entry = f"({', '.join(str(i + 1) for i in index)})" if self.origin == "matlab" else str(list(index))
            raise InputError(f"{self.path}: {name}{entry if index else ''} is {self.arrays[name][index]}. {remedy}")


def read_arrays(
    path: str | Path, required: Sequence[str], optional: Sequence[str] = (), mapped: bool = False
) -> ArrayFile:
    """Read these arrays and no others. Their names match in any letter case.

    With `mapped`, a large array that is stored uncompressed is a read-only, perhaps unaligned, map of the file.
    """
    return _read(Path(path), lambda stored: _match_names(list(stored), required, optional), mapped)


def array_names(path: str | Path) -> list[str]:
    """The names of everything at the top level of a file."""
    names: list[str] = []

    def select_none(stored: Iterable[str]) -> dict[str, str]:
        names.extend(stored)
        return {}

    _read(Path(path), select_none, False)
    return names


def _read(path: Path, select: _Select, mapped: bool) -> ArrayFile:
    try:
        with path.open("rb") as stream:
            head = stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Give a .npz, .mat or .h5 file") from error
    try:
        file = _reader(head)(path, select, mapped)
        return ArrayFile(path, file.origin, {name: _numeric(name, array) for name, array in file.arrays.items()})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (GbcdError, MemoryError, ImportError):
        raise
    except Exception as error:  # zipfile, zlib, numpy, scipy and h5py each fail in many ways of their own
        cause = str(error).strip().splitlines() or [type(error).__name__]
        raise InputError(f"{path} is damaged or cut short ({cause[0]:.120}). Copy or save it again") from error


def _reader(head: bytes) -> Callable[[Path, _Select, bool], ArrayFile]:
    if head.startswith(b"PK"):
        return _read_npz
    # HDF5 may follow a user block, where MATLAB v7.3 keeps its header.
    if any(head.startswith(_HDF5_SIGNATURE, offset) for offset in (0, 512, 1024, 2048)):
        return _read_hdf5
    if head.startswith(b"MATLAB") or head[126:128] in (b"IM", b"MI"):
        return _read_mat
    for start, explanation in _NEAR_MISSES.items():
        if head.startswith(start):
            raise InputError(f"the file {explanation}")
    problem = "not .npz, MATLAB v5 to v7.3, or HDF5" if head else "empty"
    raise InputError(f"the file is {problem}. Write it with numpy.savez, MATLAB's save, or h5py")


def _match_names(stored: list[str], required: Sequence[str], optional: Sequence[str]) -> dict[str, str]:
    names = {}
    for name in (*required, *optional):
        matches = [name] if name in stored else [other for other in stored if other.lower() == name.lower()]
        if len(matches) > 1:
            raise InputError(f"{' and '.join(matches)} could each be {name}. Keep only one")
        if matches:
            names[name] = matches[0]
    if missing := [name for name in required if name not in names]:
        held = ", ".join(stored[:20]) + (", …" if len(stored) > 20 else "")
        raise InputError(
            f"there is no array named {' or '.join(missing)}; the file holds {held or 'nothing'}. "
            f"Save {', '.join(required)} by name, outside any struct or group"
        )
    return names


def _not_numeric(name: str) -> InputError:
    return InputError(f"{name} is not an array of numbers. Save it as a full numeric array, not as objects or text")


def _empty(name: str) -> InputError:
    return InputError(f"{name} is empty. Save it with its data")


def _numeric(name: str, array: object) -> NDArray[Any]:
    if isinstance(array, np.ndarray) and array.dtype.names:
        array = _join_complex(name, array)
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "biufc":
        raise _not_numeric(name)
    if array.size == 0:
        raise _empty(name)
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _join_complex(name: str, pairs: NDArray[Any]) -> NDArray[Any]:
    fields = {field.lower(): field for field in pairs.dtype.names or ()}
    parts = next(([fields[part] for part in parts] for parts in _COMPLEX_FIELDS if set(parts) == set(fields)), None)
    if parts is None or any(pairs.dtype[part].kind not in "iuf" for part in parts):
        raise _not_numeric(name)
    joined = np.result_type(pairs.dtype[parts[0]], np.complex64)
    # This is a view, unless the parts are integers or are stored in another order.
    packed = np.empty(0, joined).real.dtype
    return pairs[parts].astype([(part, packed) for part in parts], copy=False).view(joined)


def _read_npz(path: Path, select: _Select, mapped: bool) -> ArrayFile:
    arrays: _Arrays = {}
    with zipfile.ZipFile(path) as archive:
        members = {member.removesuffix(".npy"): member for member in archive.namelist()}
        for name, stored in select(members).items():
            member = archive.getinfo(members[stored])
            mappable = member.compress_type == zipfile.ZIP_STORED and member.file_size >= _MAP_FROM_BYTES
            with archive.open(member) as stream:
                try:
                    if mapped and mappable:
                        arrays[name] = _map_member(path, member, stream)
                    else:
                        arrays[name] = np.lib.format.read_array(stream, allow_pickle=False)
                except ValueError as error:
                    if "allow_pickle" in str(error):
                        raise _not_numeric(name) from None
                    raise
                while stream.read(1 << 20):  # zipfile checks the CRC only at the end
                    pass
    return ArrayFile(path, "numpy", arrays)


def _map_member(path: Path, member: zipfile.ZipInfo, stream: IO[bytes]) -> NDArray[Any]:
    npy = np.lib.format
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, fortran_order, dtype = read_header(stream)
    if dtype.hasobject:
        raise _not_numeric(member.filename.removesuffix(".npy"))
    # The member's 30-byte header ends with the lengths of the two fields that stand between it and the data.
    fields = np.fromfile(path, "<u2", count=2, offset=member.header_offset + 26)
    start = member.header_offset + 30 + int(fields.sum()) + stream.tell()
    return np.memmap(path, dtype, "r", start, shape, "F" if fortran_order else "C")


def _read_mat(path: Path, select: _Select, _mapped: bool) -> ArrayFile:
    from scipy.io import matlab

    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("error")  # scipy only warns of a variable that it cannot read
        warnings.simplefilter("ignore", RuntimeWarning)  # it joins the parts by a product, and 1j * inf warns
        if matlab.matfile_version(stream)[0] == 2:
            raise EOFError("a v7.3 header with nothing after it")
        classes = {stored: matlab_class for stored, _, matlab_class in matlab.whosmat(stream)}
        names = select(classes)
        for name, stored in names.items():
            if classes[stored] in ("struct", "cell", "object"):
                raise _not_numeric(name)
        content = matlab.loadmat(stream, variable_names=list(names.values()))
    return ArrayFile(path, "matlab", {name: content[stored] for name, stored in names.items()})


def _read_hdf5(path: Path, select: _Select, mapped: bool) -> ArrayFile:
    import h5py

    arrays: _Arrays = {}
    # Without locking, a file that MATLAB still has open, or one on a network drive, can be read.
    with h5py.File(path, "r", locking=False) as file:
        from_matlab = False
        for name, stored in select(key for key in file if not key.startswith("#")).items():
            node = file[stored]
            attributes = dict(node.attrs)
            is_text = attributes.get("MATLAB_class") in (b"char", b"string")
            if isinstance(node, h5py.Group) and set(node) == {"type", "value"}:  # Octave wraps each variable so
                node, is_text, from_matlab = node["value"], b"string" in bytes(node["type"][()]), True
            from_matlab |= "MATLAB_class" in attributes
            if not isinstance(node, h5py.Dataset) or is_text:
                raise _not_numeric(name)
            if attributes.get("MATLAB_empty") or "OCTAVE_EMPTY_MATRIX" in {*attributes, *node.attrs}:
                raise _empty(name)  # the data would be its dimensions
            if mapped and node.nbytes >= _MAP_FROM_BYTES and _is_mappable(node, file):
                arrays[name] = np.memmap(path, node.dtype, "r", node.id.get_offset(), node.shape)
            else:
                arrays[name] = np.asarray(node[()])
    if from_matlab:  # MATLAB is column-major and HDF5 row-major, so the axes are stored in reverse
        return ArrayFile(path, "matlab", {name: np.atleast_2d(array).T for name, array in arrays.items()})
    return ArrayFile(path, "hdf5", arrays)


def _is_mappable(dataset: Any, file: Any) -> bool:
    from h5py import h5t

    contiguous = dataset.file == file and dataset.id.get_offset() is not None and dataset.id.get_storage_size() > 0
    return contiguous and not dataset.dtype.hasobject and dataset.id.get_type() == h5t.py_create(dataset.dtype)
