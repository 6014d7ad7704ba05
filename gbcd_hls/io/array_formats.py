"""Opening .npy, .npz, .mat and HDF5 files. The content decides the format, not the suffix."""

import contextlib
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import GbcdError, InputError
from gbcd_hls.io.entries import Entries, Entry, holds_numbers

_MAP_FROM_BYTES = 1 << 25
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NEAR_MISSES = {
    b"# Created by Octave": "is in Octave's text format. Save it with save('-v7', ...)",
    b"# name:": "is in Octave's text format. Save it with save('-v7', ...)",
    b"Octave-1-": "is in Octave's binary format. Save it with save('-v7', ...)",
    b"\x1f\x8b": "is compressed with gzip. Unpack it first",
    b"version https://git-lfs": "is a Git LFS pointer. Fetch the data with git lfs pull",
}


def list_file(path: Path, stack: contextlib.ExitStack, mapped: bool = False) -> Entries:
    """The top level of a file, which stays open as long as `stack`. A .npy file's array has the file's stem as name.

    With `mapped`, a large array that is stored uncompressed loads as a read-only, perhaps unaligned, map of the file.
    """
    try:
        with path.open("rb") as stream:
            head = stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Give a .npz, .npy, .mat or .h5 file") from error
    with reading(path):
        return _lister(head)(path, stack, mapped)


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Name the file in whatever goes wrong."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (GbcdError, MemoryError, ImportError):
        raise
    except Exception as error:  # zipfile, zlib, numpy, scipy and h5py each fail in many ways of their own
        cause = str(error).strip().splitlines() or [type(error).__name__]
        raise InputError(f"{path} is damaged or cut short ({cause[0]:.120}). Copy or save it again") from error


def _lister(head: bytes) -> Callable[[Path, contextlib.ExitStack, bool], Entries]:
    if head.startswith(b"PK"):
        return _list_npz
    if head.startswith(np.lib.format.MAGIC_PREFIX):
        return _list_npy
    # HDF5 may follow a user block, where MATLAB v7.3 keeps its header.
    if any(head.startswith(_HDF5_SIGNATURE, offset) for offset in (0, 512, 1024, 2048)):
        return _list_hdf5
    if head.startswith(b"MATLAB") or head[126:128] in (b"IM", b"MI"):
        return _list_mat
    for start, explanation in _NEAR_MISSES.items():
        if head.startswith(start):
            raise InputError(f"the file {explanation}")
    problem = "not .npz, .npy, MATLAB v5 to v7.3, or HDF5" if head else "empty"
    raise InputError(f"the file is {problem}. Write it with numpy.savez, MATLAB's save, or h5py")


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    npy = np.lib.format
    return (npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0)(stream)


def _list_npy(path: Path, _stack: contextlib.ExitStack, mapped: bool) -> Entries:
    with path.open("rb") as stream:
        shape, _, dtype = _npy_header(stream)
    mode: Any = "r" if mapped and path.stat().st_size >= _MAP_FROM_BYTES else None
    return {path.stem: Entry("numpy", shape if holds_numbers(dtype) else None, lambda: np.load(path, mode, False))}


def _list_npz(path: Path, stack: contextlib.ExitStack, mapped: bool) -> Entries:
    archive = stack.enter_context(zipfile.ZipFile(path))
    if any(name.endswith("/data.pkl") for name in archive.namelist()):
        raise InputError("the file is from torch.save, and would have to be unpickled. Write it with numpy.savez")

    def load(member: zipfile.ZipInfo) -> NDArray[Any]:
        with archive.open(member) as stream:
            if mapped and member.compress_type == zipfile.ZIP_STORED and member.file_size >= _MAP_FROM_BYTES:
                array = _map_member(path, member, stream)
            else:
                array = np.lib.format.read_array(stream, allow_pickle=False)
            while stream.read(1 << 20):  # zipfile checks the CRC only at the end
                pass
        return array

    def entry(member: zipfile.ZipInfo) -> Entry:
        try:
            with archive.open(member) as stream:
                shape, _, dtype = _npy_header(stream)
        except Exception:  # damage matters only in an array that is wanted, and loading that will report it
            return Entry("numpy", () if member.filename.endswith(".npy") else None, partial(load, member))
        return Entry("numpy", shape if holds_numbers(dtype) else None, partial(load, member))

    return {member.filename.removesuffix(".npy"): entry(member) for member in archive.infolist()}


def _map_member(path: Path, member: zipfile.ZipInfo, stream: IO[bytes]) -> NDArray[Any]:
    shape, fortran_order, dtype = _npy_header(stream)
    # The member's 30-byte header ends with the lengths of the two fields that stand between it and the data.
    fields = np.fromfile(path, "<u2", count=2, offset=member.header_offset + 26)
    start = member.header_offset + 30 + int(fields.sum()) + stream.tell()
    return np.memmap(path, dtype, "r", start, shape, "F" if fortran_order else "C")


def _list_mat(path: Path, stack: contextlib.ExitStack, _mapped: bool) -> Entries:
    from gbcd_hls.io import mat_v5

    return mat_v5.list_file(path, stack)


def _list_hdf5(path: Path, stack: contextlib.ExitStack, mapped: bool) -> Entries:
    from gbcd_hls.io import hdf5

    return hdf5.list_file(path, stack, _MAP_FROM_BYTES if mapped else None)
