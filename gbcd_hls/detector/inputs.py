"""Checks of the arrays that users pass to a detector."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gbcd_hls.errors import InputError


@dataclass(frozen=True, eq=False)
class Inputs:
    """Views of the user's arrays with every axis present. Their values are checked a piece at a time, later."""

    H: NDArray[Any]  # (N, B, U)
    y: NDArray[Any]  # (N, T, B)
    N0: NDArray[np.float64]  # (N,)
    missing_axes: int  # how many of N and T the user left out

    @classmethod
    def checked(cls, H: ArrayLike, y: ArrayLike, N0: ArrayLike, B: int, U: int) -> "Inputs":
        H, y = _numbers("H", H, "iufc"), _numbers("y", y, "iufc")
        if H.ndim not in (2, 3) or H.shape[-2:] != (B, U):
            raise InputError(f"H has the shape {H.shape}, but this detector takes ({B}, {U}) or (N, {B}, {U})")
        if H.ndim == 3 and (y.ndim != 3 or y.shape[::2] != (len(H), B)):
            raise InputError(f"y has the shape {y.shape}, but with H of {H.shape} it must be ({len(H)}, T, {B})")
        if H.ndim == 2 and (y.ndim not in (1, 2) or y.shape[-1] != B):
            raise InputError(f"y has the shape {y.shape}, but with H of {H.shape} it must be (T, {B}) or ({B},)")
        missing = 3 - y.ndim
        H = H if H.ndim == 3 else H[None]
        N0 = per_block("N0", N0, len(H))
        if (wrong := np.flatnonzero(~np.isfinite(N0) | (N0 < 0))).size:
            raise InputError(f"N0[{wrong[0]}] is {N0[wrong[0]]}, but a noise variance is finite and not negative")
        return cls(H, y[(None,) * missing], N0, missing)

    def not_finite(self) -> InputError:
        """The error for the first NaN or infinity, with the index as the user would write it."""
        for name, array, missing in (("H", self.H, min(self.missing_axes, 1)), ("y", self.y, self.missing_axes)):
            for block, values in enumerate(array):
                if (wrong := np.argwhere(~np.isfinite(values))).size:
                    index = (block, *wrong[0].tolist())
                    place = ", ".join(map(str, index[missing:]))
                    return InputError(f"{name}[{place}] is {array[index]}; every entry must be finite")
        return InputError("H or y has an entry beyond the range of double precision")


def per_block(name: str, value: ArrayLike, blocks: int) -> NDArray[np.float64]:
    """One real number for each block, from one for each or one for all."""
    array = _numbers(name, value, "iuf")
    if array.shape not in ((), (1,), (blocks,)):
        raise InputError(f"{name} has the shape {array.shape}, but must be a number, or ({blocks},) with one a block")
    return np.broadcast_to(array.astype(np.float64, copy=False), (blocks,))


def _numbers(name: str, value: ArrayLike, kinds: str) -> NDArray[Any]:
    wanted = "numbers" if "c" in kinds else "real numbers"
    try:
        array = np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be an array of {wanted}: {error}") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{name} must hold {wanted}, not values of type {array.dtype}")
    return array
