"""The training and validation sets. Samples are kept in the Gram domain, where they serve every SNR and modulation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol
from gbcd_hls.link.channels import Channel
from gbcd_hls.link.sampling import Stream, complex_normal, drop_generator

BATCH_SIZE = 100
SAMPLES_PER_DROP = 10  # on as many subbands; one user's share of them stands for a codeword

# A model's drops are numbered from here, so that `bler` never tests on them, whatever the seeds.
_FIRST_DROP = 1 << 40


class Samples(NamedTuple):
    """N channel matrices with a transmission each. The samples of a drop are consecutive."""

    gram: NDArray[np.complex64]  # (N, U, U)
    noise: NDArray[np.complex64]  # Hᴴ n for N0 = 1, (N, 1, U)
    bits: NDArray[np.int8]  # enough for the largest constellation, (N, 1, U, 8)


class Transmissions(NamedTuple):
    """Samples at one SNR and modulation. Users are in the order of their updates."""

    channel: reference.Preprocessed
    y_mf: reference.Array  # (N, 1, U)
    bits: reference.Array  # (N, 1, U, log2 Q)


def draw_samples(channel: Channel, count: int, seed: int) -> tuple[Samples, Samples]:
    """A training set and a validation set of `count` samples each, which have no drop in common.

    A file's even drops train and its odd drops validate. If they run out, they are used again with new bits and noise.
    """
    if channel.drops is not None and channel.drops < 2:
        raise InputError(f"{channel.name} has one drop, but training and validation need different ones. Add drops")
    drops = count // SAMPLES_PER_DROP

    def draw(parity: int) -> Samples:
        parts = [_draw_drop(channel, parity, number, drops, seed) for number in range(drops)]
        return Samples(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    return draw(0), draw(1)


def preprocess(samples: Samples, design: Design, snr_db: float) -> reference.Preprocessed:
    N0 = np.full(len(samples.gram), _noise_variance(samples, snr_db), np.float32)
    return reference.prepare(samples.gram, N0, design.K, design.L, design.order, design.init)


def transmit(samples: Samples, channel: reference.Preprocessed, qam: int, snr_db: float) -> Transmissions:
    """y_MF = G s + Hᴴ n, for a channel that was preprocessed at the same SNR."""
    bits = samples.bits[..., : bits_per_symbol(qam)]
    symbols = modulate(bits).astype(np.complex64)
    y_mf = symbols @ samples.gram.mT + _noise_variance(samples, snr_db) ** 0.5 * samples.noise
    return Transmissions(channel, reference.to_update_order(y_mf, channel), reference.to_update_order(bits, channel))


def _noise_variance(samples: Samples, snr_db: float) -> float:
    return samples.gram.shape[-1] / 10 ** (float(snr_db) / 10)


def _draw_drop(channel: Channel, parity: int, number: int, drops: int, seed: int) -> Samples:
    index = _FIRST_DROP + 2 * number + parity
    rng = drop_generator(seed, index, Stream.DATA)
    if channel.drops is not None:
        # Spread over the whole file, which may be sorted by something that matters.
        available = (channel.drops + 1 - parity) // 2
        index = 2 * (number * available // drops) + parity
    H = channel.drop(index, seed)
    H = H[np.resize(rng.permutation(len(H)), SAMPLES_PER_DROP)]
    noise = reference.matched_filter(H, complex_normal(rng, (SAMPLES_PER_DROP, 1, channel.B)))
    bits = rng.integers(0, 2, (SAMPLES_PER_DROP, 1, channel.U, bits_per_symbol(max(QAM_ORDERS))), np.int8)
    return Samples(reference.gram_matrix(H), noise, bits)
