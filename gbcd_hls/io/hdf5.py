"""HDF5 files: their entries, as h5py, MATLAB v7.3 and Octave write them, and creating one safely."""

import contextlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from gbcd_hls.io.entries import MOST_ELEMENTS, Entries, Entry, Origin, holds_numbers


def list_file(path: Path, stack: contextlib.ExitStack, map_from_bytes: int | None) -> Entries:
    # Without locking, a file that MATLAB still has open, or one on a network drive, can be read.
    file = stack.enter_context(h5py.File(path, "r", locking=False))
    return _Lister(path, file, map_from_bytes).members(file, "hdf5", "")


@dataclass(frozen=True)
class _Lister:
    path: Path
    file: Any
    map_from_bytes: int | None

    def members(self, group: Any, origin: Origin, separator: str) -> Entries:
        entries: Entries = {}
        for key in group:
            if key.startswith("#"):  # MATLAB's own
                continue
            node = group.get(key)  # None for a broken link
            if origin == "matlab" and _holds_references(node) and "MATLAB_class" not in node.attrs:
                entries |= {f"({number}).{key}": entry for number, entry in self._referred(node)}  # a struct array
            else:
                entries[separator + key] = Entry(origin)
                with contextlib.suppress(TypeError):  # HDF5 has types that numpy lacks
                    entries[separator + key] = self.entry(node, origin)
        return entries

    def entry(self, node: Any, origin: Origin) -> Entry:
        if not isinstance(node, h5py.Group | h5py.Dataset):
            return Entry(origin)
        marks = set(node.attrs)
        is_text = node.attrs.get("MATLAB_class") == b"char" or "MATLAB_object_decode" in marks
        origin = "matlab" if "MATLAB_class" in marks else origin
        if isinstance(node, h5py.Group) and len(node) <= 3 and set(node) - {"dims"} == {"type", "value"}:
            node, is_text, origin = node["value"], b"string" in bytes(node["type"][()]), "matlab"  # Octave's wrapping
        if is_text:
            return Entry(origin)
        if isinstance(node, h5py.Group):
            return Entry(origin, members=lambda: self.members(node, origin, "." if origin == "matlab" else "/"))
        if node.attrs.get("MATLAB_empty") or "OCTAVE_EMPTY_MATRIX" in {*marks, *node.attrs}:
            return Entry(origin, (0, 0))  # the data would be its dimensions
        if origin == "matlab" and _holds_references(node):
            return Entry(origin, members=lambda: {f"{{{number}}}": entry for number, entry in self._referred(node)})
        if node.shape is None or not holds_numbers(node.dtype):
            return Entry(origin)
        if origin == "matlab":  # MATLAB is column-major and HDF5 row-major, so the axes are stored in reverse
            shape = (*node.shape[::-1], 1, 1)[: max(node.ndim, 2)]
            return Entry(origin, shape, lambda: np.atleast_2d(self._load(node)).T)
        return Entry(origin, node.shape, lambda: self._load(node))

    def _referred(self, references: Any) -> list[tuple[int, Entry]]:
        targets = references[()].ravel()[:MOST_ELEMENTS]
        return [(number, self.entry(self.file[target], "matlab")) for number, target in enumerate(targets, 1)]

    def _load(self, dataset: Any) -> NDArray[Any]:
        if self.map_from_bytes is not None and dataset.nbytes >= self.map_from_bytes and self._is_mappable(dataset):
            return np.memmap(self.path, dataset.dtype, "r", dataset.id.get_offset(), dataset.shape)
        return np.asarray(dataset[()])

    def _is_mappable(self, dataset: Any) -> bool:
        stored = dataset.id
        contiguous = dataset.file == self.file and stored.get_offset() is not None and stored.get_storage_size() > 0
        return contiguous and stored.get_type() == h5py.h5t.py_create(dataset.dtype)


def _holds_references(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and h5py.check_ref_dtype(node.dtype) is not None


@contextlib.contextmanager
def create(path: Path, **options: Any) -> Iterator[Any]:
    """A new `h5py.File`. Any write that failed is raised on leaving."""
    with _Unfailing(path, "w+") as stream:
        try:
            with h5py.File(stream, "w", **options) as file:
                yield file
        finally:
            if stream.failure:
                raise stream.failure


class _Unfailing(io.FileIO):
    """Keeps its first failure from HDF5, which loses one that comes as it closes the file, and may then crash."""

    failure: BaseException | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        with self._noting_failure():
            while rest and not self.failure:
                rest = rest[super().write(rest) :]
        return size

    def truncate(self, size: int | None = None) -> int:
        with self._noting_failure():
            super().truncate(size)
        return size or 0

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:  # Ctrl-C too
            self.failure = self.failure or error
