"""Captures and channel files, checked and brought into Python's layout. See docs/files.md."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.io.array_formats import ArrayFile, read_arrays
from gbcd_hls.io.layouts import CAPTURE, CHANNELS, Reading, arrange
from gbcd_hls.io.llr_file import check_llr_path, write_llrs
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol

__all__ = ["Capture", "check_llr_path", "read_capture", "read_channels", "write_llrs"]


@dataclass(frozen=True)
class Capture:
    """H (N, B, U), y (N, T, B), N0 (N,) and perhaps the sent bits (N, T, U, log2 Q). H and y may be real."""

    H: NDArray[np.inexact]
    y: NDArray[np.inexact]
    N0: NDArray[np.float64]
    bits: NDArray[Any] | None
    axes: str  # those of N and T that y has in the file

    @property
    def B(self) -> int:
        return self.H.shape[1]

    @property
    def U(self) -> int:
        return self.H.shape[2]

    @property
    def qam(self) -> int | None:
        """The modulation, if the bits tell."""
        return None if self.bits is None else 1 << self.bits.shape[-1]

    def bit_errors(self, llr: NDArray[np.floating]) -> int:
        """How many of the sent bits the LLRs' signs get wrong. An LLR of 0 decides for 0."""
        if self.bits is None or self.bits.shape != llr.shape:
            raise InputError(f"the capture has no bits for LLRs of shape {llr.shape}")
        return sum(int(np.count_nonzero((block > 0) != sent)) for block, sent in zip(llr, self.bits, strict=True))


def read_capture(path: str | Path, axes: str | None = None, B: int | None = None, U: int | None = None) -> Capture:
    """Read a capture. `axes` is the `--axes` flag, and B and U, if given, are what the file must have."""
    file = read_arrays(path, ("H", "y", "N0"), optional=("bits",))
    reading = CAPTURE.read(file, axes, {"B": B, "U": U})
    return Capture(
        H=arrange(_finite(file, "H"), reading.forms["H"], "NBU"),
        y=arrange(_finite(file, "y"), reading.forms["y"], "NTB"),
        N0=_noise(file, reading.sizes["N"]),
        bits=_bits(file, reading) if "bits" in file.arrays else None,
        axes="".join(axis for axis in "NT" if axis in reading.forms["y"]),
    )


def read_channels(
    path: str | Path, axes: str | None = None, B: int | None = None, U: int | None = None
) -> NDArray[np.inexact]:
    """H (drops, subbands, B, U), in the file's precision. The arguments are those of `read_capture`.

    A large uncompressed file is mapped, so that processes share it and it may be larger than memory.
    """
    file = read_arrays(path, ("H",), mapped=True)
    reading = CHANNELS.read(file, axes, {"B": B, "U": U})
    return arrange(_finite(file, "H"), reading.forms["H"], "DSBU")


def _finite(file: ArrayFile, name: str) -> NDArray[np.inexact]:
    array = file.arrays[name]
    array = array.astype(np.result_type(array, np.float32), copy=False)
    with np.errstate(all="ignore"):
        suspect = not np.isfinite(array.sum())  # unlike a mask, a sum takes no memory
    if suspect:
        file.check_entries(name, ~np.isfinite(array), "Every entry must be finite: repair or remove it")
    return array


def _noise(file: ArrayFile, N: int) -> NDArray[np.float64]:
    N0 = _finite(file, "N0")
    if N0.size not in (1, N) or N0.squeeze().ndim > 1:
        raise InputError(
            f"{file.path}: N0 is {file.shape('N0')}, but expected one number, or one for each of {N} blocks"
        )
    file.check_entries("N0", (N0.real < 0) | (N0.imag != 0), "N0 is a variance: give it as a real power, not in dB")
    return np.full(N, N0.real.ravel(), np.float64)


def _bits(file: ArrayFile, reading: Reading) -> NDArray[Any]:
    """Bits are laid out as y is, with U and log2 Q (called Q here) in place of B; or else in one of the usual ways."""
    bits = file.arrays["bits"]
    sizes = dict(reading.sizes)
    sizes["Q"] = bits.size // (sizes["N"] * sizes["T"] * sizes["U"])
    y_form = reading.forms["y"]
    like_y = y_form.replace("B", "QU" if y_form.startswith("B") and len(y_form) > 1 else "UQ")
    lengths = [length for length in bits.shape if length > 1]
    for full_form in (like_y, "NTUQ", "QUTN", "UQTN"):
        form = "".join(axis for axis in full_form if sizes[axis] > 1)
        if [sizes[axis] for axis in form] == lengths and sizes["Q"] in map(bits_per_symbol, QAM_ORDERS):
            if bits.dtype.kind not in "bu" or bits.max() > 1:
                file.check_entries("bits", (bits != 0) & (bits != 1), "Bits must be 0 or 1")
            return arrange(bits.squeeze(), form, "NTUQ")
    expected = ", ".join("log2 Q" if axis == "Q" else f"{axis} = {sizes[axis]}" for axis in like_y)
    raise InputError(
        f"{file.path}: bits is {file.shape('bits')}, but expected ({expected}). Reshape it, or leave it out"
    )
