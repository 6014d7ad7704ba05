"""Simulate an uplink with 128 antennas, 16 users and 256-QAM, and save it as a capture for `gbcd-hls detect`.

python examples/make_capture.py capture.npz    (or capture.mat)
"""

import argparse
from pathlib import Path

import numpy as np
from scipy.io import savemat

from gbcd_hls.link.channels import open_channel

B, U, T, BITS_PER_SYMBOL, SNR_DB = 128, 16, 100, 8, 24


def amplitude(bits: np.ndarray) -> np.ndarray:
    """The odd integer that 3GPP TS 38.211 gives to the bits, on the last axis, of a real or an imaginary part."""
    sign, count = 1 - 2 * bits[..., 0], bits.shape[-1]
    return sign if count == 1 else sign * (2 ** (count - 1) - amplitude(bits[..., 1:]))


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("file", type=Path, help="a new .npz or .mat file")
path = parser.parse_args().file
if path.suffix not in (".npz", ".mat") or path.exists():
    parser.error(f"{path} must end in .npz or .mat, and must not exist yet")

rng = np.random.default_rng(1)
H = open_channel("umi-nlos", B, U).drop(0, seed=1)  # (N, B, U): each of N subbands is a coherence block
bits = rng.integers(0, 2, (len(H), T, U, BITS_PER_SYMBOL))
grid_energy = 2 * (2**BITS_PER_SYMBOL - 1) / 3
s = (amplitude(bits[..., 0::2]) + 1j * amplitude(bits[..., 1::2])) / np.sqrt(grid_energy)  # (N, T, U)

N0 = np.sum(np.abs(H) ** 2) / (len(H) * B) / 10 ** (SNR_DB / 10)
noise = np.sqrt(N0 / 2) * (rng.normal(size=(len(H), T, B)) + 1j * rng.normal(size=(len(H), T, B)))
y = s @ H.mT + noise  # (N, T, B)

path.parent.mkdir(parents=True, exist_ok=True)
if path.suffix == ".mat":  # in MATLAB's layout, the coherence block is the last axis
    savemat(path, {"H": H.transpose(1, 2, 0), "y": y.T, "N0": N0, "bits": bits.T})
else:
    np.savez(path, H=H, y=y, N0=N0, bits=bits)
print(f"Wrote {path}: {len(H)} coherence blocks of {T} receive vectors, at {SNR_DB} dB")
