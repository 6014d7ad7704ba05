"""The paper's alternative to training: one pair of PME parameters for all iterations, found on a grid."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np

from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import whole_snr
from gbcd_hls.gbcd.qam import grid_energy, modulate, pam_size
from gbcd_hls.limits import bits_per_symbol
from gbcd_hls.link.channels import Channel
from gbcd_hls.link.sampling import complex_normal

Pme = Callable[[reference.Array, float, float, int], reference.Array]  # (x, ρ or ω, β, qam) -> z

# Of equally good pairs the first wins, so each grid starts from the values that give BOX, or come nearest to it.
RHO_GRID = (1.0, 1.15, 1.3, 1.5, 2.0, 3.0, 0.75, 0.5)
OMEGA_GRID = (0.6, 0.8, 1.0, 1.3, 1.7, 2.5, 0.45, 0.3)
BETA_GRID = (1.0, 0.98, 1.02, 0.96, 1.04)

_SEED = 0x67726964  # a built-in channel then gives other drops than those that the result is judged on
_DROPS = 80
_CHANNELS = 320
_VECTORS = 12


def tuned_snr(snr_db: float) -> int:
    """The SNR whose parameters serve this one."""
    return max(int(whole_snr(snr_db)), 0)


class GridSearch:
    """Judges a denoiser by the wrong hard decisions that it leaves on a fixed sample of the channel."""

    def __init__(self, channel: Channel, design: Design, qam: int) -> None:
        self._design, self._qam = design, qam
        rng = np.random.default_rng(_SEED)
        drops = range(min(_DROPS, channel.drops or _DROPS))
        H = np.concatenate([rng.permutation(channel.drop(drop, _SEED))[: _CHANNELS // len(drops)] for drop in drops])
        bits = rng.integers(0, 2, (len(H), _VECTORS, design.U, bits_per_symbol(qam)))
        self._sent = modulate(bits).astype(np.complex64)
        self._gram = reference.gram_matrix(H)
        self._noise = reference.matched_filter(H, complex_normal(rng, (len(H), _VECTORS, design.B)))

    def piecewise_linear(self, snrs_db: Iterable[float]) -> dict[int, tuple[float, float]]:
        """The best (ρ, β) for each `tuned_snr`."""
        return {snr: self._best(reference.piecewise_linear_pme, RHO_GRID, snr) for snr in set(map(tuned_snr, snrs_db))}

    def exact(self, snrs_db: Iterable[float]) -> dict[int, tuple[float, float]]:
        """The best (ω, β) for each `tuned_snr`."""
        return {snr: self._best(reference.exact_pme, OMEGA_GRID, snr) for snr in set(map(tuned_snr, snrs_db))}

    def _best(self, pme: Pme, slopes: Iterable[float], snr_db: int) -> tuple[float, float]:
        design, qam = self._design, self._qam
        N0 = design.U / 10 ** (snr_db / 10)
        noise = np.full(len(self._gram), N0)
        channel = reference.prepare(self._gram, noise, design.K, design.L, design.order, design.init)
        y_mf = reference.to_update_order(self._sent @ self._gram.mT + N0**0.5 * self._noise, channel)
        sent = self._decide(reference.to_update_order(self._sent, channel))

        def errors(pair: tuple[float, float]) -> int:
            v, _ = reference.equalize(channel, y_mf, qam, design.K, lambda x, _: pme(x, *pair, qam))
            return int(np.count_nonzero(self._decide(v) != sent))

        return min(itertools.product(slopes, BETA_GRID), key=errors)

    def _decide(self, symbols: reference.Array) -> reference.Array:
        half = pam_size(self._qam) // 2
        parts = np.stack([symbols.real, symbols.imag]) * grid_energy(self._qam) ** 0.5
        return np.clip(np.floor(parts / 2), -half, half - 1)
