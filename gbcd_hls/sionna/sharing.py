"""Finding the resource elements that share a channel and its noise, which can go to the detector as one block."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def equal_columns(tables: Sequence[NDArray[Any]], wanted: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    """Sort the `wanted` columns into groups that are equal, bit for bit, in every table.

    A table is C-ordered, with entries of 8 or 16 bytes. Yields the columns (N, T) of the N groups of each size T.
    """
    words = [table.view(np.uint64).reshape(*table.shape, -1) for table in tables]
    sums = np.sum([table.sum(axis=0).sum(axis=-1) for table in words], axis=0)
    _, first, group = np.unique(sums[wanted], return_index=True, return_inverse=True)
    leaders = np.arange(len(sums))
    leaders[wanted] = wanted[first[group]]
    if len(first) < len(wanted):  # equal sums are only a hint
        differs = np.zeros(len(sums), bool)
        for table in words:
            for rows in np.array_split(table, -(-table.size >> 16)):  # a part at a time stays in the cache
                differs |= (rows.take(leaders, axis=1) != rows).any(axis=0).any(axis=-1)
        leaders[differs] = np.flatnonzero(differs)
    ordered = wanted[np.argsort(leaders[wanted], kind="stable")]
    sizes = np.bincount(leaders[wanted])[leaders[ordered]]
    for size in np.unique(sizes):
        yield ordered[sizes == size].reshape(-1, size)
