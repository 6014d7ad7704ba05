"""Square QAM with the labelling of 3GPP TS 38.211: even bits pick the real part, odd bits the imaginary part."""

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol


def check_qam(qam: object) -> int:
    if isinstance(qam, bool) or not isinstance(qam, int | np.integer) or qam not in QAM_ORDERS:
        raise InputError(f"qam must be 4, 16, 64 or 256, not {qam!r}")
    return int(qam)


def pam_size(qam: int) -> int:
    """√Q, the number of levels of each real part."""
    return 1 << bits_per_symbol(qam) // 2


def grid_energy(qam: int) -> float:
    """The mean symbol energy on the odd-integer grid ±1, ±3, …"""
    return 2 * (qam - 1) / 3


def pam_levels(bits: NDArray[np.integer]) -> NDArray[np.int64]:
    """Map one real part's bits, on the last axis, to the odd-integer grid."""
    signs = 1 - 2 * bits.astype(np.int64)
    level = signs[..., -1]
    for depth in range(1, bits.shape[-1]):
        level = signs[..., -1 - depth] * (2**depth - level)
    return level


def pam_labels(qam: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Every level of one real part (√Q,), and its bits (√Q, log2 √Q)."""
    count = bits_per_symbol(qam) // 2
    labels = np.arange(pam_size(qam))[:, None] >> np.arange(count - 1, -1, -1) & 1
    return pam_levels(labels), labels


def modulate(bits: NDArray[np.integer]) -> NDArray[np.complex128]:
    """Map bits (…, log2 Q) to symbols (…) of unit mean energy."""
    grid = pam_levels(bits[..., 0::2]) + 1j * pam_levels(bits[..., 1::2])
    return grid / np.sqrt(grid_energy(1 << bits.shape[-1]))
