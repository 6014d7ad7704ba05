"""The terminated [133, 171] convolutional code, punctured as in IEEE 802.11.

Arrays are (bits, codewords): the decoder works on many codewords at once, one in each vector lane.
"""

import platform
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.tools.native import load_library

POLYNOMIALS = (0o133, 0o171)
MEMORY = 6
PUNCTURING = {"1/2": "11", "2/3": "1110", "3/4": "111001", "5/6": "1110011001"}  # 1 keeps a bit

Bits = NDArray[np.uint8]

# Far beyond any useful LLR, and far enough below the largest float that a path's sum stays finite.
_LLR_LIMIT = 1e20
_CDEF = """
long viterbi_scratch_bytes(long steps);
void viterbi(const float* llr, uint8_t* bits, long steps, long codewords, void* scratch);
"""


def check_rate(rate: object) -> str:
    """The rate's name, such as "5/6", from a fraction or from a decimal of at least two places."""
    try:
        value = Fraction(str(rate).replace(" ", ""))
    except (ValueError, ZeroDivisionError):
        value = Fraction(0)
    for name in PUNCTURING:
        if abs(value - Fraction(name)) < 0.005:
            return name
    raise InputError(f"rate must be one of {', '.join(PUNCTURING)}, not {rate!r}")


def info_length(coded_length: int, rate: str) -> int:
    """The information bits of a codeword, whose length must be a whole number of puncturing periods."""
    return len(_kept(coded_length, rate)) // 2 - MEMORY


def encode(info: Bits, rate: str) -> Bits:
    """Append the tail, encode and puncture."""
    steps = len(info) + MEMORY
    history = np.pad(info, ((MEMORY, MEMORY), (0, 0)))
    coded = np.zeros((len(POLYNOMIALS), steps, info.shape[1]), np.uint8)
    for output, polynomial in zip(coded, POLYNOMIALS, strict=True):
        for tap in range(MEMORY + 1):
            if polynomial >> tap & 1:
                output ^= history[tap : tap + steps]
    coded_length = int(steps / Fraction(rate))
    return coded.swapaxes(0, 1).reshape(2 * steps, -1).compress(_kept(coded_length, rate), axis=0)


def decode(llr: NDArray[np.floating], rate: str) -> Bits:
    """The most likely information bits, given log P(1)/P(0) of every transmitted bit."""
    kept = _kept(len(llr), rate)
    steps, codewords = len(kept) // 2, llr.shape[1]
    depunctured = np.zeros((len(kept), codewords), np.float32)
    depunctured[np.flatnonzero(kept)] = np.clip(llr, -_LLR_LIMIT, _LLR_LIMIT)
    bits = np.empty((steps, codewords), np.uint8)
    ffi, lib = _library()
    scratch = ffi.from_buffer(np.empty(lib.viterbi_scratch_bytes(steps), np.uint8))
    lib.viterbi(ffi.from_buffer("float[]", depunctured), ffi.from_buffer("uint8_t[]", bits), steps, codewords, scratch)
    return bits[:-MEMORY]


def _kept(coded_length: int, rate: str) -> NDArray[np.bool_]:
    """Which bits of the rate-1/2 codeword are transmitted."""
    period = np.array([flag == "1" for flag in PUNCTURING[rate]])
    periods, rest = divmod(coded_length, int(period.sum()))
    if rest:
        raise InputError(f"a codeword of rate {rate} must have a multiple of {period.sum()} bits, not {coded_length}")
    return np.tile(period, periods)


@cache
def _library() -> tuple[Any, Any]:
    source = (TEMPLATES / "link" / "viterbi.cpp").read_text(encoding="utf-8")
    native = "-march=native" if platform.machine().lower() in ("x86_64", "amd64") else "-mcpu=native"
    return load_library("viterbi", {"viterbi.cpp": source}, _CDEF, ["-O3", native])
