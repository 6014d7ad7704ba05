"""Transmissions that follow y = H s + n, for the tests of what takes users' data."""

import numpy as np

from gbcd_hls.gbcd.qam import modulate


def normal(rng, *shape):
    return rng.standard_normal((*shape, 2)) @ [1, 1j] / np.sqrt(2)


def transmission(blocks=(3,), T=6, B=16, U=4, N0=0.01, depth=4, seed=1, H=None):
    """H (…, B, U), y (…, T, B), N0 and bits (…, T, U, depth), by their names in a file."""
    rng = np.random.default_rng(seed)
    H = normal(rng, *blocks, B, U) if H is None else H
    bits = rng.integers(0, 2, (*blocks, T, U, depth), np.uint8)
    return {"H": H, "y": modulate(bits) @ H.mT + N0**0.5 * normal(rng, *blocks, T, B), "N0": N0, "bits": bits}


def interfered(blocks=(3,), T=6, B=16, U=4, seed=1):
    """The same with two strong interferers and uneven antennas, whose covariance is S."""
    rng = np.random.default_rng(seed + 1)
    arrays = transmission(blocks, T, B, U, 0, seed=seed)
    interferers, thermal = 3 * normal(rng, *blocks, B, 2), rng.uniform(0.01, 0.04, (*blocks, B))
    S = interferers @ interferers.conj().mT + thermal[..., None] * np.eye(B)
    y = arrays["y"] + normal(rng, *blocks, T, B) @ np.linalg.cholesky(S).mT
    return {"H": arrays["H"], "y": y, "S": S, "bits": arrays["bits"]}
