"""Whether a sample of the input follows y = H s + n, which data that was misread or scaled wrongly does not.

The part of y outside the span of H is noise, and what the part inside has beyond that is signal. Both are compared with
what H and N0 predict. A finding must be large, beyond chance, and more than a channel estimate's errors can cause.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.detector.inputs import Inputs
from gbcd_hls.errors import ModelWarning

_SYMBOLS = 768  # in the sample, which then measures a power to about 0.15 dB
_LEAST_BLOCKS = 4
_SINGLE_VECTORS = 16  # so many such calls are checked, and then one in so many
_EVIDENCE = 14.0  # chance gives this much less often than once in a million calls
_FACTOR = 1.7  # on the signal's power. The smallest common mistake is a factor of 2
_LEAST_DB = 1.5  # on the whole power
_SPIKE = 30.0  # a vector this much stronger than most says nothing of the others
_ESTIMATE_ERROR = 3.0  # at most, in an entry of H, as a multiple of N0. Least squares on one pilot gives 1


@dataclass(frozen=True)
class Fit:
    """Mean powers at an antenna, as shares of what H and N0 predict for y."""

    B: int
    U: int
    vectors: int
    N0: float
    power: float  # of y
    rank: float  # of H
    noise: float | None  # in y outside the span of H; None if too little lies outside to tell
    freedom: float  # as many independent entries as would make the power inside the span vary as it does

    @property
    def finding(self) -> str | None:
        decibels = 10 * math.log10(self.power)
        if self.noise is not None and self._leaves_span(self.noise):
            share, expected = (x * (1 - self.rank / self.B) for x in (self.noise / self.power, self.N0))
            return (
                f"y does not fit H: {share:.0%} of its power lies outside the span of H, where N0 predicts "
                f"{expected:.1%}. Check the order of y's axes, antennas and blocks, that H is not transposed or "
                "conjugated, and that the noise covers any interference"
            )
        if decibels > _LEAST_DB and self._is_too_strong():
            return (
                f"y is {decibels:.0f} dB above what H and N0 predict. Check that the symbols have unit energy, that "
                "H includes every gain, and that N0 is a variance at the same scale"
            )
        if decibels < -_LEAST_DB and self._is_too_weak():
            return (
                f"y is {-decibels:.0f} dB below what H and N0 predict. Check that each user's symbols have unit energy "
                "and not 1/U, that H includes every gain, and that N0 is a variance at the same scale"
            )
        return None

    @property
    def _signal(self) -> float:
        """As H predicts it."""
        return 1 - self.N0

    @property
    def _hidden(self) -> float:
        """The most signal that an estimate misses, if it shrinks towards 0 as an LMMSE estimate does."""
        error = self.U * self.N0
        return min(error, math.sqrt(error * self._signal))

    def _gain(self, noise: float) -> float:
        """The signal's power over the predicted, given the noise; 1 if chance could explain the difference."""
        inside = self.power - noise * (1 - self.rank / self.B)
        noise_inside = noise * self.rank / self.B
        expected = self._signal + noise_inside
        variance = 1 / self.freedom
        if self.noise is not None:
            variance += (noise_inside / expected) ** 2 / (self.vectors * (self.B - self.rank))
        return max(self.power - noise, 0) / self._signal if _is_evident(inside / expected, 1 / variance) else 1.0

    def _leaves_span(self, noise: float) -> bool:
        excess, freedom = noise - self.N0, self.vectors * (self.B - self.rank)
        # The errors of a least-squares estimate put at most a quarter of the predicted signal outside.
        allowed = 1.25 * self.N0 + self._signal / 4
        if noise > allowed and _is_evident(noise / allowed, freedom) and self._gain(noise) < 0.5:
            return True
        allowed = 2 * (self.N0 + 2 * self._hidden)
        return noise > allowed and excess > self.power / 4 and _is_evident(noise / allowed, freedom)

    def _is_too_strong(self) -> bool:
        if self.noise is not None:
            noise = max(self.noise, self.N0)
            if self._gain(noise) > _FACTOR * (1 + 3 * min(noise - self.N0, self._hidden) / self._signal):
                return True
        ratio = self.power / (1 + self._hidden)
        return ratio > _FACTOR and _is_evident(ratio, self.freedom)

    def _is_too_weak(self) -> bool:
        # A caller may have counted the estimate's errors in N0, though they are in H and not in y.
        least = max(self.N0 - 4 * self._signal, self.N0 / (1 + _ESTIMATE_ERROR * self.U))
        if self.power < least / 2 and _is_evident(self.power / least, self.vectors * self.B):
            return True
        gain = self._gain(self.noise) if self.noise is not None else self._gain(0)
        if gain > 1 / _FACTOR:
            return False
        # Were the share 1 − a of H's power its errors, the gain would be a², and a (1 − a) would show as noise.
        a = math.sqrt(gain) if self.noise is not None else gain
        if (1 - a) * self._signal > _ESTIMATE_ERROR * self.U * self.N0:
            return True
        return self.noise is not None and self.B >= 3 * self.U and self.noise < 0.55 * a * (1 - a) * self._signal


def _is_evident(ratio: float, freedom: float) -> bool:
    """Chernoff's bound on a mean of `freedom` Gaussian powers being `ratio` times its expectation."""
    ratio = max(ratio, 1e-9)
    return freedom * (ratio - 1 - math.log(ratio)) > _EVIDENCE


def measure_fit(H: NDArray[Any], y: NDArray[Any], N0: NDArray[np.float64]) -> Fit | None:
    """Of finite H (N, B, U), y (N, T, B) and N0 (N,), in which every block counts alike. None if they say nothing."""
    _, B, U = H.shape
    with np.errstate(all="ignore"):
        H, y = H.astype(np.complex128), y.astype(np.complex128)
        conjugate = H.conj()
        G = conjugate.mT @ H
        trace = G.trace(axis1=1, axis2=2).real
        predicted = trace + B * N0
        power = np.vecdot(y, y).real / predicted[:, None]
        # Vectors of zeros are padding, and blocks at the ends of floating point cannot be squared.
        counted = (power > 0) & (power < 1e100) & ((trace > 1e-250) & (predicted < 1e250))[:, None]
        if not counted.any():
            return None
        if power[counted].max() > _SPIKE:
            counted &= power <= _SPIKE * max(np.median(power[counted]), 1)
        if not counted.all():
            kept = counted.any(axis=1)
            G, conjugate, trace, predicted, N0, counted = (
                x[kept] for x in (G, conjugate, trace, predicted, N0, counted)
            )
            y, power = np.where(counted[..., None], y[kept], 0), np.where(counted, power[kept], 0)

        # Projects onto the span of H, also if users are silent or alike.
        loading = 1e-10
        G /= trace[:, None, None]
        inverse = np.linalg.inv(G + loading * np.eye(U))
        y_mf = y @ conjugate / (np.sqrt(trace) * np.sqrt(predicted))[:, None, None]
        inside = float(np.vecdot(y_mf, y_mf @ inverse.mT).real.sum())

        counts = counted.sum(axis=1)
        vectors, signal, flat = int(counts.sum()), trace / predicted, G.reshape(len(G), -1)
        ranks = U - loading * inverse.trace(axis1=1, axis2=2).real
        noise = (1 - signal) / B
        # The trace of the span's covariance, and the sum of its squared eigenvalues.
        energy = signal + ranks * noise
        squares = signal**2 * np.vecdot(flat, flat).real + noise * (2 * signal + ranks * noise)
        share, rank, energy, squares = (np.array([signal, ranks, energy, squares]) @ counts / vectors).tolist()
    total, outside = float(power.sum()), vectors * (B - rank)
    measured = max(total - inside, 0) * B / outside if outside >= 15.5 else None
    return Fit(B, U, vectors, 1 - max(share, 1e-12), total / vectors, rank, measured, vectors * energy**2 / squares)


class ModelWatch:
    """Checks every call, but only some in a stream of single vectors, which the check would slow by half."""

    def __init__(self, U: int) -> None:
        self._U, self._single_vectors = U, 0

    def observe(self, inputs: Inputs) -> None:
        if inputs.N * inputs.T == 1:
            self._single_vectors += 1
            if self._single_vectors > _SINGLE_VECTORS and self._single_vectors % _SINGLE_VECTORS:
                return
        check_model(inputs, self._U)


def check_model(inputs: Inputs, U: int) -> None:
    """Warn if evenly spread blocks and vectors do not follow the model."""
    if not inputs.N or not inputs.T:
        return
    vectors = _SYMBOLS // U
    blocks = min(inputs.N, max(_LEAST_BLOCKS, min(vectors // inputs.T, vectors // 3)))
    run = inputs.run(_spread(inputs.N, blocks))
    fit = measure_fit(run.H, run.y(_spread(inputs.T, -(-vectors // blocks))), run.N0)
    if fit and (finding := fit.finding):
        warnings.warn(finding, ModelWarning, stacklevel=4)


def _spread(length: int, count: int) -> slice:
    step = max(length // count, 1)
    return slice(step // 2, step * count, step)
